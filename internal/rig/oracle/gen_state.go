package oracle

import (
	"fmt"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// stateIndex returns which of two registers, meters or objects to use: the second is
// meant for secrets.
func (g *generator) stateIndex(high bool) int {
	if high != g.chance(g.slip) {
		return 1
	}
	return 0
}

func (g *generator) register(high bool) (*ir.Register, ir.Expr) {
	for i := len(g.prog.Registers); i < 2; i++ {
		r := &ir.Register{Name: fmt.Sprint("r", i), Pos: g.pos(), Bits: oneOf(g, 1, 2), Size: oneOf(g, 1, 2)}
		g.prog.Registers = append(g.prog.Registers, r)
		if g.chance(6 + 50*i) {
			g.pol.Registers[r] = policy.Labelled{Pos: g.pos(), Label: g.label(true)}
		}
	}
	r := g.prog.Registers[g.stateIndex(high)]
	if r.Size == 1 {
		return r, size(0)
	}
	return r, ir.Resize(g.nested(high, 1, 0), oneOf(g, 1, ir.SizeBits))
}

func (g *generator) load(pc bool) code {
	dst := g.target(pc || g.chance(30))
	r, index := g.register(dst.high)
	slot := g.temp("loaded", r.Bits)
	body := code{&ir.Load{Origin: g.origin(), Dst: slot, Register: r, Index: index}, g.write(dst, slot)}
	if g.flip() {
		body = append(body, g.store(pc)...)
	}
	return body
}

func (g *generator) store(pc bool) code {
	high := pc || g.chance(40)
	r, index := g.register(high)
	return code{&ir.Store{Origin: g.origin(), Register: r, Index: index, Value: g.expr(high, r.Bits)}}
}

func (g *generator) measure(pc bool) code {
	high := pc || g.chance(40)
	return g.charge(g.meterArray(g.stateIndex(high)), ir.Resize(g.nested(high, 1, 0), ir.SizeBits), high)
}

func (g *generator) meterArray(i int) *ir.Meter {
	var arrays []*ir.Meter
	for _, m := range g.prog.Meters {
		if m.Table == nil {
			arrays = append(arrays, m)
		}
	}
	for len(arrays) < 2 {
		arrays = append(arrays, g.meter(nil))
	}
	return arrays[i]
}

// meter returns a new meter, which is direct if table is set.
func (g *generator) meter(table *ir.Table) *ir.Meter {
	m := &ir.Meter{Name: fmt.Sprint("m", len(g.prog.Meters)), Pos: g.pos(), Size: 2, Bytes: g.chance(25), Table: table}
	g.prog.Meters = append(g.prog.Meters, m)
	return m
}

func (g *generator) charge(m *ir.Meter, index ir.Expr, high bool) code {
	s := &ir.Measure{Origin: g.origin(), Dst: g.temp("colour", 2), Meter: m, Index: index, Cost: size(1)}
	if m.Bytes {
		s.Cost = &ir.Length{}
	}
	return code{s, g.write(g.target(high), ir.NewSlice(s.Dst, len(g.prog.Slots)%2, 1))} // red or yellow
}

func (g *generator) call(pc bool) code {
	high := pc || g.flip()
	if g.chance(25) {
		return g.invoke(method(g.stateIndex(high)), pc, high)
	}
	return g.invoke(&ir.Extern{Name: "f", Builtin: g.flip()}, pc, high)
}

func method(object int) *ir.Extern {
	name := fmt.Sprint("object", object)
	return &ir.Extern{Name: name + ".f", Instance: name}
}

// invoke calls a new extern, on a secret if high is set.
func (g *generator) invoke(extern *ir.Extern, pc, high bool) code {
	extern.Name += fmt.Sprint(len(g.prog.Externs))
	g.prog.Externs = append(g.prog.Externs, extern)
	in, out := g.temp("x", 2), g.temp("y", oneOf(g, 1, 2))
	s := &ir.Call{Origin: g.origin(), Extern: extern, Args: []ir.Arg{
		{Name: "x", In: []ir.Expr{in}}, {Name: "return", Out: []*ir.Slot{out}},
	}}
	if extern.Builtin {
		s.Model = code{g.assign(out, ir.Resize(ir.NewBinary(oneOf(g, ir.Add, ir.And), in, g.constant(2)), out.Bits))}
	}
	body := code{g.assign(in, g.expr(high, 2)), s}
	if g.chance(25) {
		s.Args[0].Out = []*ir.Slot{in}
		body = append(body, g.write(g.target(high), in))
	}
	if g.chance(60) && (extern.Instance == "" || g.chance(25)) {
		high = g.externContract(s, in) || pc
	}
	return append(body, g.write(g.target(high), out))
}

// externContract gives a call a contract, and reports whether that is meant to make its
// result secret.
func (g *generator) externContract(s *ir.Call, in *ir.Slot) bool {
	contract, high := &policy.ExternContract{Pos: g.pos()}, g.chance(30)
	for range oneOf(g, 1, 1, 2) {
		row := policy.ExternRow{Pos: g.pos(), Guard: oneOf(g, ir.True, g.test(in)), Results: map[*ir.Slot]policy.Type{}}
		for _, arg := range s.Args {
			for _, out := range arg.Out {
				if !g.chance(20) {
					row.Results[out] = g.typeOf(out, high != g.chance(g.slip))
				}
			}
		}
		contract.Rows = append(contract.Rows, row)
	}
	g.pol.Externs[s] = contract
	return high
}

func (g *generator) typeOf(slot *ir.Slot, high bool) policy.Type {
	return policy.Type{Set: oneOf(g, ir.Set{ir.Any(slot.Bits)}, g.set(slot.Bits)), Label: g.label(high)}
}
