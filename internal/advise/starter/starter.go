// Package starter writes a first policy for a program.
//
// What is not commented out makes a claim that is worth checking of any program: that it
// never looks at the payload. Prose is in block comments, and each line comment is policy
// that works once its slashes are gone.
package starter

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/advise/flows"
	"github.com/p4ifc/p4ifc/internal/advise/inspect"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
)

// Past these, a line for each field and a contract for each table would bury the recipes.
const (
	maxFields = 60
	maxTables = 8
)

// Write writes a commented starter policy for prog.
func Write(ctx context.Context, w io.Writer, prog *ir.Program) error {
	var b strings.Builder
	s := inspect.Summarize(prog)
	matrix, err := flows.Find(ctx, typesys.Problem{Program: prog})
	if err != nil {
		return err
	}
	fmt.Fprintf(&b, `/* A starter policy for %s. As it stands, it only says that the payload is
 * secret, and must not show in any header or decide where a packet goes.
 * Remove the // from the lines that you want, and run p4ifc check.
 *
 * First come recipes that fit this program; put in your own ports. Every output sees every
 * input, so one that labels something is best moved to a file of its own.
 * p4ifc flows shows what else may be worth a label. */
`, strings.ReplaceAll(policy.Spell(s.Program), "*/", "* /"))
	survey{prog, s, matrix}.recipes(&b)
	input(&b, s)
	output(&b, s)
	tables(&b, s.Tables)
	registers(&b, prog)
	externs(&b, s)
	_, err = io.WriteString(w, b.String())
	return err
}

func input(b *strings.Builder, s *inspect.Summary) {
	b.WriteString(`
/* What is secret when a packet arrives. Everything else is public.
 * For some packets only: input NAME when CONDITION { ... } */
input {
    payload : high;
`)
	count := 0
	for _, h := range s.Headers {
		count += len(h.Fields)
	}
	if count > maxFields {
		b.WriteString("    /* A single field can be labelled too; p4ifc inspect lists them. */\n")
	}
	for _, h := range s.Headers {
		switch {
		case !h.Input:
		case count > maxFields:
			whole(b, h)
		default:
			fields(b, h)
		}
	}
	for _, in := range s.Inputs {
		fmt.Fprintf(b, "    // %s : high;\n", policy.Spell(in.Name))
	}
	b.WriteString("}\n")
}

// fields offers each field of h, but for the later elements of a stack, which it offers whole.
func fields(b *strings.Builder, h inspect.Header) {
	if strings.Contains(h.Name, "[") && !strings.Contains(h.Name, "[0]") {
		whole(b, h)
		return
	}
	for _, f := range h.Fields {
		fmt.Fprintf(b, "    // %s : high;\n", policy.Spell(f.Name))
	}
}

func whole(b *strings.Builder, h inspect.Header) {
	fmt.Fprintf(b, "    // %s : high;\n", policy.Spell(h.Name))
}

func output(b *strings.Builder, s *inspect.Summary) {
	b.WriteString(`
/* Who sees what. The observer sees every packet that leaves, but for the parts marked high.
 * For some ports only: output outside when standard_metadata.egress_port in 10..20 { ... } */
output anywhere {
    packet : low;
    payload : high;
`)
	for _, h := range s.Headers {
		if h.Output {
			whole(b, h)
		}
	}
	b.WriteString("}\n")
}

func tables(b *strings.Builder, all []inspect.Table) {
	if len(all) == 0 {
		return
	}
	b.WriteString(`
/* What the control plane may install. A table with no contract may do anything, and so do
 * these until you narrow them: KEY in 10.0.0.0/8 -> ACTION(PARAMETER in 1..9) | ACTION();
 * p4ifc infer writes the contracts that a policy needs, and p4ifc derive those of installed entries. */
`)
	names := make([]string, len(all))
	for i, t := range all {
		names[i] = t.Name
	}
	if len(all) > maxTables {
		fmt.Fprintf(b, "/* Here are %d of the %d tables. p4ifc derive, given no entries, prints them all. */\n", maxTables, len(all))
	}
	for _, t := range all[:min(len(all), maxTables)] {
		fmt.Fprintf(b, "\n// table %s {\n", policy.Short(t.Name, names))
		for _, k := range t.Keys {
			fmt.Fprintf(b, "//     // key %s : %s, %s\n", policy.Spell(k.Name), k.Type(), k.Match)
		}
		fmt.Fprintf(b, "//     otherwise -> %s;\n// }\n", strings.Join(calls(t), "\n//                | "))
	}
}

func calls(t inspect.Table) []string {
	var names, calls []string
	for _, a := range t.Actions {
		names = append(names, a.Name)
	}
	for _, a := range t.Actions {
		var params []string
		for _, p := range a.Params {
			params = append(params, policy.Spell(p.Name))
		}
		calls = append(calls, policy.Short(a.Name, names)+"("+strings.Join(params, ", ")+")")
	}
	return calls
}

// registers offers a start value for those that the program writes, and a label for the others.
func registers(b *strings.Builder, prog *ir.Program) {
	if len(prog.Registers) > 0 {
		b.WriteString(`
/* What registers hold at the start: anything, unless you say "in SET", as a proof about a
 * firewall's state needs. Add ": high" if it is secret, such as a key. */
`)
	}
	stored := storedRegisters(prog)
	for _, r := range prog.Registers {
		start := ": high"
		if slices.Contains(stored, r) {
			start = "in 0"
		}
		fmt.Fprintf(b, "// register %s %s;\n", policy.Spell(r.Name), start)
	}
}

func externs(b *strings.Builder, s *inspect.Summary) {
	for _, e := range s.Externs {
		var results []string
		for _, p := range e.Params {
			if p.Written {
				results = append(results, policy.Spell(p.Name)+" : low")
			}
		}
		if !e.Builtin && len(results) > 0 {
			b.WriteString("\n/* This extern has no model. If its results give nothing away, say so. */\n")
			fmt.Fprintf(b, "// extern %s { otherwise -> (%s); }\n", policy.Spell(e.Name), strings.Join(results, ", "))
		}
	}
}
