package oracle

import (
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// GoString keeps rapid from logging all of a case that is not yet cut down.
func (c *Case) GoString() string { return fmt.Sprintf("a case with %d slots", len(c.Program.Slots)) }

// String returns the program, the policy and what is installed.
func (c *Case) String() string {
	p := &printer{Case: c}
	if err := c.Program.Print(p); err != nil {
		return err.Error()
	}
	p.labelling()
	p.contracts()
	if c.Installed != nil {
		p.installed()
	}
	return p.Builder.String()
}

// Describe returns two runs and their outcomes, as STF.
func (c *Case) Describe(runs [2]*interp.Run) string {
	var b strings.Builder
	for i, run := range runs {
		fmt.Fprintf(&b, "--- run %d\n", i+1)
		outcomes, err := interp.New(c.Program, nil).Replay(run)
		if err == nil {
			err = stf.Write(&b, c.Program, run, outcomes)
		}
		if err != nil {
			fmt.Fprintln(&b, err)
		}
	}
	return b.String()
}

type printer struct {
	*Case
	strings.Builder
}

func (p *printer) linef(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

func (p *printer) labelling() {
	pol := p.Policy
	var order []string
	for _, a := range pol.Lattice.Labels() {
		for _, b := range pol.Lattice.Labels() {
			if a != b && pol.Lattice.Leq(a, b) {
				order = append(order, pol.Lattice.Name(a)+" < "+pol.Lattice.Name(b)+";")
			}
		}
	}
	p.linef("\nlabels { %s }", strings.Join(order, " "))
	block := func(head string, when ir.Expr, regions []policy.Region) {
		var lines []string
		for _, r := range regions {
			lines = append(lines, r.Name+" : "+pol.Lattice.Name(r.Label)+";")
		}
		p.linef("%s when %s { %s }", head, ir.ExprString(when), strings.Join(lines, " "))
	}
	for _, in := range pol.Inputs {
		block("input", in.When, in.Regions)
	}
	for _, cond := range pol.Assumes {
		p.linef("assume %s;", ir.ExprString(cond.Expr))
	}
	for _, cond := range pol.Releases {
		p.linef("release %s;", ir.ExprString(cond.Expr))
	}
	for _, out := range pol.Outputs {
		switch {
		case out.IsNever():
			p.linef("never %s from %s to %s;", out.Name, ir.ExprString(out.From), ir.ExprString(out.When))
		case out.Register != nil:
			p.linef("observe %s : %s;", out.Name, pol.Lattice.Name(out.PacketLabel(pol.Lattice)))
		default:
			block("output "+out.Name, out.When, out.Regions)
		}
	}
	for _, d := range pol.Declassifications {
		p.linef("declassify %s after %s : %s;", d.Fields[0].Name, d.After(), pol.Lattice.Name(d.Label))
	}
	for _, in := range p.Program.Inputs {
		if pol.Named[in] {
			p.linef("// names %s", in.Name)
		}
	}
}

func (p *printer) typed(name string, t policy.Type) string {
	return fmt.Sprintf("%s in %v : %s", name, t.Set, p.Policy.Lattice.Name(t.Label))
}

func (p *printer) contracts() {
	for _, r := range p.Program.Registers {
		if given, ok := p.Policy.Registers[r]; ok {
			p.linef("register %s : %s;", r.Name, p.Policy.Lattice.Name(given.Label))
		}
		if start, ok := p.Policy.Starts[r]; ok {
			p.linef("register %s in %v;", r.Name, start.Set)
		}
	}
	for _, r := range p.Policy.Replication {
		p.linef("%s %v -> %v;", r.Kind, r.IDs, r.Ports)
	}
	for _, t := range p.Program.Tables {
		if contract := p.Policy.Tables[t]; contract != nil {
			p.tableContract(t, contract)
		}
	}
	p.Program.Walk(func(s ir.Stmt) {
		if call, ok := s.(*ir.Call); ok {
			p.extern(call)
		}
	})
}

func (p *printer) tableContract(t *ir.Table, contract *policy.TableContract) {
	p.linef("table %s {", t.Name)
	for _, row := range contract.Rows {
		var calls []string
		for _, alt := range row.Alternatives {
			var args []string
			for i, arg := range alt.Args {
				args = append(args, p.typed(alt.Action.Params[i].Name, arg))
			}
			calls = append(calls, alt.On.Prefix()+alt.Action.Name+"("+strings.Join(args, ", ")+")")
		}
		p.linef("  %s -> %s;", ir.ExprString(row.Guard), strings.Join(calls, " | "))
	}
	p.linef("}")
}

func (p *printer) extern(call *ir.Call) {
	contract := p.Policy.Externs[call]
	if contract == nil {
		return
	}
	for _, row := range contract.Rows {
		var results []string
		for _, out := range interp.Outs(call) {
			if result, ok := row.Results[out]; ok {
				results = append(results, p.typed(out.Name, result))
			}
		}
		p.linef("extern %s { %s -> (%s); }", call.Extern.Name, ir.ExprString(row.Guard), strings.Join(results, ", "))
	}
}

func (p *printer) installed() {
	p.linef("\ninstalled:")
	for _, t := range p.Program.Tables {
		if contents := p.Installed.Table(t); contents.Unknown {
			p.linef("  %s: unknown", t.Name)
		} else {
			p.linef("  %s: %v, default %v", t.Name, contents.Entries, contents.Default)
		}
	}
	var groups []string
	for id, group := range p.Installed.Groups {
		groups = append(groups, fmt.Sprintf("  %s %d: %+v\n", id.Kind, id.ID, group.Replicas))
	}
	slices.Sort(groups)
	p.WriteString(strings.Join(groups, ""))
}
