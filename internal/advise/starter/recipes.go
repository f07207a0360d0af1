package starter

// A recipe is a few lines for a question that operators ask. It is offered only where the
// program does something that the question is about.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/advise/flows"
	"github.com/p4ifc/p4ifc/internal/advise/inspect"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
)

// recipe has no lines if it does not fit the program.
type recipe struct {
	prose string
	lines []string
}

// survey is what the recipes know of a program.
type survey struct {
	prog    *ir.Program
	summary *inspect.Summary
	matrix  *flows.Matrix
}

func (s survey) recipes(b *strings.Builder) {
	for _, r := range []recipe{s.isolation(), s.filter(), s.rewriting(), s.telemetry(), s.integrity(), s.encryption()} {
		if len(r.lines) > 0 {
			prose := strings.ReplaceAll(strings.ReplaceAll(r.prose, "*/", "* /"), "\n", "\n * ")
			fmt.Fprintf(b, "\n/* %s */\n// %s\n", prose, strings.Join(r.lines, "\n// "))
		}
	}
}

// sinksOf returns where a source may show.
func (s survey) sinksOf(name string) []string {
	var sinks []string
	source := slices.IndexFunc(s.matrix.Sources, func(place flows.Place) bool { return place.Name == name })
	for sink := 0; source >= 0 && sink < len(s.matrix.Sinks); sink++ {
		if s.matrix.Outputs[0].Ways[source][sink] != flows.Nowhere {
			sinks = append(sinks, s.matrix.Sinks[sink].Name)
		}
	}
	return sinks
}

func (survey) isolation() recipe {
	return recipe{"Isolation: nothing from the first ports gets to the others, and they still reach each other.", []string{
		"let from_first = standard_metadata.ingress_port in 1..4;",
		"never crosses from from_first to standard_metadata.egress_port in 5..8;",
		"reach within from from_first to standard_metadata.egress_port in 1..4;",
	}}
}

// filtered has the fields that filters most often test, by the end of their names, and a value for each.
var filtered = []struct {
	suffix string
	bits   int
	value  string
}{
	{"dstport", 16, "23"}, {"dport", 16, "23"}, {"srcport", 16, "23"}, {"srcaddr", 32, "192.0.2.1"}, {"protocol", 8, "6"},
	{"dstaddr", 32, "192.0.2.1"}, {"ethertype", 16, "0x86dd"},
}

// filter tests a field that has a say in whether a packet leaves.
func (s survey) filter() recipe {
	test, rank := "", len(filtered)+1
	for _, h := range s.summary.Headers {
		for _, f := range h.Fields {
			if !h.Input || f.Varbit || !slices.Contains(s.sinksOf(f.Name), claim.SinkPresence) {
				continue
			}
			value, own := "0", len(filtered)
			for i, known := range slices.Backward(filtered) {
				if f.Bits == known.bits && !f.Signed && strings.HasSuffix(strings.ReplaceAll(strings.ToLower(f.Name), "_", ""), known.suffix) {
					value, own = known.value, i
				}
			}
			if own < rank {
				test, rank = policy.Spell(f.Name)+" == "+value, own
			}
		}
	}
	if test == "" {
		return recipe{}
	}
	return recipe{"A filter: no such packet leaves, on any port. Leave \"whole\" out to ask about packets\nthat are cut short after the field too.", []string{
		"let whole = standard_metadata.parser_error == error.NoError;",
		"never passes from whole && " + test + " to true;",
	}}
}

// rewriting compares the first field that the program may change with its value on arrival.
func (s survey) rewriting() recipe {
	assigned := map[string]bool{}
	s.prog.Walk(func(stmt ir.Stmt) {
		if assign, ok := stmt.(*ir.Assign); ok && assign.Pos.IsValid() {
			assigned[assign.Dst.Name] = true
		}
	})
	for _, h := range s.summary.Headers {
		for _, f := range h.Fields {
			isPadding := strings.Contains(f.Name, "._pad")
			if name := policy.Spell(f.Name); h.Input && h.Output && !f.Varbit && !isPadding && assigned[f.Name] {
				return recipe{"Rewriting: this field leaves as it came. With == for !=, it never does.", []string{
					"never rewritten from true to " + name + " != old(" + name + ");",
				}}
			}
		}
	}
	return recipe{}
}

// telemetry hides the queue depths and time stamps that may show.
func (s survey) telemetry() recipe {
	var lines, sinks []string
	for _, in := range s.prog.Inputs {
		if shown := s.sinksOf(in.Slot.Name); in != s.prog.InPort && len(shown) > 0 {
			lines, sinks = append(lines, "    "+policy.Spell(in.Slot.Name)+" : high;"), append(sinks, shown...)
		}
	}
	if len(lines) == 0 {
		return recipe{}
	}
	return recipe{
		"Stripping telemetry: what the switch measures, which may show in " + sinks[0] + ",\nstays off the ports at the edge.",
		slices.Concat([]string{"input telemetry {"}, lines, []string{"}", "output edge when standard_metadata.egress_port in 1..4 { packet : low; }"}),
	}
}

// integrity observes the registers that the program writes.
func (s survey) integrity() recipe {
	var lines []string
	for _, r := range storedRegisters(s.prog) {
		lines = append(lines, "observe register "+policy.Spell(r.Name)+" : low;")
	}
	if len(lines) == 0 {
		return recipe{}
	}
	return recipe{
		"Integrity of state: what the outside sends cannot decide what a register holds.\nHere high means untrusted.",
		slices.Insert(lines, 0, "input untrusted when standard_metadata.ingress_port in 3..4 { packet : high; }"),
	}
}

func storedRegisters(prog *ir.Program) []*ir.Register {
	stored := map[*ir.Register]bool{}
	prog.Walk(func(s ir.Stmt) {
		if store, ok := s.(*ir.Store); ok {
			stored[store.Register] = true
		}
	})
	return slices.DeleteFunc(slices.Clone(prog.Registers), func(r *ir.Register) bool { return !stored[r] })
}

// encryption declassifies what the first action that looks like a cipher writes.
func (s survey) encryption() (r recipe) {
	offer := func(action string, body []ir.Stmt) {
		if len(r.lines) > 0 || action == "" {
			return
		}
		if fields := strings.Join(s.scrambledFields(body), ", "); fields != "" {
			names := policy.Actions(s.prog)
			for _, t := range s.summary.Tables {
				names = append(names, t.Name)
			}
			r = recipe{"Encryption: these fields leave only as that action has rewritten them. The cipher is trusted;\nlabel its key too.", []string{
				"input plaintext { " + fields + " : high; }",
				"declassify " + fields + " after " + policy.Short(action, names) + " : low;",
				"output wire when standard_metadata.egress_port in 10..20 { packet : low; }",
			}}
		}
	}
	s.prog.Walk(func(stmt ir.Stmt) {
		//ir:partial only these run actions
		switch stmt := stmt.(type) {
		case *ir.Block:
			offer(stmt.Action, stmt.Body)
		case *ir.Apply:
			for i, arm := range stmt.Arms {
				offer(stmt.Table.Actions[i].Name, arm)
			}
		}
	})
	return r
}

// scrambledFields returns the fields, both read and sent, in which some code stores a hash or
// the exclusive or of two variables.
func (s survey) scrambledFields(body []ir.Stmt) []string {
	scrambled := map[string]bool{}
	ir.Walk(body, func(stmt ir.Stmt) {
		if assign, ok := stmt.(*ir.Assign); ok {
			ir.WalkExpr(assign.Src, func(e ir.Expr) {
				scrambled[assign.Dst.Name] = scrambled[assign.Dst.Name] || scrambles(e, scrambled)
			})
		}
	})
	var names []string
	for _, h := range s.summary.Headers {
		for _, f := range h.Fields {
			if h.Input && h.Output && !f.Varbit && scrambled[f.Name] {
				names = append(names, policy.Spell(f.Name))
			}
		}
	}
	return names
}

func scrambles(e ir.Expr, scrambled map[string]bool) bool {
	switch e := e.(type) {
	case *ir.Slot:
		return scrambled[e.Name]
	case *ir.Hash:
		return e.Algorithm != ir.Csum16 && e.Algorithm != ir.Identity
	case *ir.Binary:
		_, isConstant := ir.ConstValue(e.Y)
		return e.Op == ir.Xor && !isConstant
	}
	return false
}
