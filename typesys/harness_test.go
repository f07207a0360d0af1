package typesys

import (
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// toy is a switch in the paper's manner: variables in, one statement, variables out.
// The variables are the fields of one header, and every packet is sent.
type toy struct {
	testing.TB
	prog   *ir.Program
	pol    *policy.Policy
	header *ir.Header
	in     *policy.Input
	out    *policy.Output
}

func newToy(t testing.TB) *toy {
	p := &ir.Program{}
	p.OutPort = p.NewSlot("port", 9)
	p.InPort = &ir.Input{Name: "ingress_port", Slot: p.NewSlot("standard_metadata.ingress_port", 9)}
	p.Inputs = []*ir.Input{p.InPort}
	x := &toy{TB: t, prog: p, header: &ir.Header{Name: "hdr.h", Valid: p.NewSlot("hdr.h.$valid", 1)}}
	p.Headers = []*ir.Header{x.header}
	x.in, x.out = &policy.Input{When: ir.True}, &policy.Output{Name: "out", When: ir.True}
	x.pol = &policy.Policy{
		Lattice: policy.TwoPoint(), Inputs: []*policy.Input{x.in}, Outputs: []*policy.Output{x.out},
		Tables: map[*ir.Table]*policy.TableContract{}, Externs: map[*ir.Call]*policy.ExternContract{},
	}
	return x
}

func highField(s *ir.Slot) policy.Region {
	return policy.Region{Labelled: policy.Labelled{Label: policy.High}, Name: s.Name, Kind: policy.Field, Slot: s, Bits: s.Bits}
}

func (x *toy) public(name string, bits int) *ir.Slot {
	s := x.prog.NewSlot(name, bits)
	x.header.Fields = append(x.header.Fields, ir.Field{Slot: s})
	return s
}

// secret adds a variable that is high in the input and in the output.
func (x *toy) secret(name string, bits int) *ir.Slot {
	s := x.public(name, bits)
	x.in.Regions, x.out.Regions = append(x.in.Regions, highField(s)), append(x.out.Regions, highField(s))
	return s
}

func (x *toy) given(conds ...ir.Expr) {
	x.pol.Assumes = append(x.pol.Assumes, policy.Cond{Expr: ir.All(conds...)})
}

func (x *toy) problem(body ...ir.Stmt) Problem {
	if pad := -x.header.FixedBits() & 7; pad > 0 {
		x.public("pad", pad)
	}
	main := &ir.Stage{Name: "main", Body: append(slices.Clone(body), &ir.Send{Emits: []ir.Emit{{Header: x.header}}})}
	x.prog.Stages = []*ir.Stage{{Name: "arrive", Body: []ir.Stmt{
		&ir.Extract{Header: x.header, As: x.header}, &ir.Fork{Stage: main, InPlace: true},
	}}, main}
	return Problem{Program: x.prog, Policy: x.pol}
}

func (x *toy) check(p Problem) *Result {
	x.Helper()
	r, err := Check(x.Context(), p, Options{})
	if err != nil {
		x.Fatal(err)
	}
	return r
}

// wantSinks checks the program, and holds the sinks of its flows against a list.
func (x *toy) wantSinks(want string, body ...ir.Stmt) {
	x.Helper()
	x.wantSinksOf(want, x.problem(body...))
}

func (x *toy) wantSinksOf(want string, p Problem) {
	x.Helper()
	var got []string
	for _, f := range x.check(p).Flows {
		got = append(got, f.Sinks...)
	}
	if strings.Join(got, " ") != want {
		x.Errorf("sinks = %q, want %q", got, want)
	}
}

// typed is the set of final state types, Γ, of a toy's only input case.
type typed struct {
	testing.TB
	*typer
	classes []*class
}

func (x *toy) typed(body ...ir.Stmt) typed {
	// An output that reads the packet's bytes makes every value worth keeping.
	x.out.When = &ir.Has{Bytes: ir.NewConst(ir.SizeBits, 0)}
	m := newModel(x.problem(body...), Options{}.Limits.OrDefault(), registerValues{})
	t := newTyper(x.Context(), m, newDomain(m.limits.SetNodes), policy.Low, 64)
	t.carry(m.initiallyCarried(policy.Low))
	t.stage = m.stages[0]
	t.seq(t.stage.Body, []*class{t.start(t.inputCases()[0])})
	t.stage = m.stages[1]
	return typed{x.TB, t, t.seq(body, t.queued[t.stage])}
}

// want holds the type of e in one class against values, and labels written as "HHLL".
func (g typed) want(class int, e ir.Expr, values ir.Set, wantLabels string) {
	g.Helper()
	c, got := g.classes[class], valueset.Empty
	for _, s := range c.states {
		got = g.Union(got, g.setOf(g.value(s, e)))
	}
	if got != g.Matches(0, values) {
		g.Errorf("class %d has values from %v to %v that are not %v", class, g.Min(got, e.Width()), g.Max(got, e.Width()), values)
	}
	gotLabels := []byte(strings.Repeat("L", e.Width()))
	for _, s := range g.label(c, e) {
		copy(gotLabels[s.from:], strings.Repeat("H", s.to-s.from))
	}
	if string(gotLabels) != wantLabels {
		g.Errorf("class %d has labels %s, want %s", class, gotLabels, wantLabels)
	}
}

func (g typed) wantClasses(n int) {
	g.Helper()
	if len(g.classes) != n {
		g.Fatalf("got %d classes, want %d", len(g.classes), n)
	}
}

func interval(bits int, lo, hi uint64) ir.Set {
	return ir.Set{ir.Between(ir.Uint(bits, lo), ir.Uint(bits, hi))}
}

func within(e ir.Expr, lo, hi uint64) ir.Expr { return ir.NewIn(e, interval(e.Width(), lo, hi)) }

func with(e ir.Expr, op ir.Op, n uint64) ir.Expr {
	return ir.NewBinary(op, e, ir.NewConst(e.Width(), n))
}

func set(dst *ir.Slot, src ir.Expr) ir.Stmt { return &ir.Assign{Dst: dst, Src: src} }

func setTo(dst *ir.Slot, n uint64) ir.Stmt { return set(dst, ir.NewConst(dst.Bits, n)) }

func when(cond ir.Expr, then ...ir.Stmt) *ir.If { return &ir.If{Cond: cond, Then: then} }

func ifElse(cond ir.Expr, then, otherwise ir.Stmt) *ir.If {
	return &ir.If{Cond: cond, Then: []ir.Stmt{then}, Else: []ir.Stmt{otherwise}}
}

func concat(x, y ir.Expr) ir.Expr { return ir.NewBinary(ir.Concat, x, y) }

// table adds a table with one key and the default action drop.
func (x *toy) table(name string, keyBits int) *ir.Table {
	table := &ir.Table{Name: name, Keys: []ir.Key{{Name: "key", Kind: ir.Ternary, Slot: x.prog.NewSlot("key", keyBits)}}}
	x.prog.Tables = append(x.prog.Tables, table)
	table.Default = ir.Invocation{Action: x.action(table, "drop")}
	return table
}

func (x *toy) action(table *ir.Table, name string, paramBits ...int) *ir.Action {
	a := &ir.Action{Name: name, Index: len(table.Actions)}
	for _, bits := range paramBits {
		a.Params = append(a.Params, ir.Param{Name: "p", Slot: x.prog.NewSlot("p", bits)})
	}
	table.Actions = append(table.Actions, a)
	return a
}
