package oracle

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// policy writes all but the contracts, and marks the cells that it makes secret as high.
func (g *generator) policy() {
	g.pol.Lattice = g.lattice()
	for range oneOf(g, 1, 1, 1, 2) {
		g.input()
	}
	for g.chance(15) {
		g.pol.Releases = append(g.pol.Releases, policy.Cond{Pos: g.pos(), Expr: g.arrivalCond()})
	}
	if g.chance(15) {
		g.pol.Assumes = append(g.pol.Assumes, policy.Cond{Pos: g.pos(), Expr: g.arrivalCond()})
	}
	if g.chance(30) {
		g.close()
	}
	for i := 0; i < oneOf(g, 1, 1, 1, 2) && g.probes == nil; i++ {
		g.output(fmt.Sprint("out", i))
	}
	when := ir.True
	if g.probes != nil && g.chance(35) {
		// Packets for port 3 can do as they like, but for what they leave behind.
		port := ir.NewConst(g.spec.Bits, 3)
		when, g.unseen = ir.NewNot(ir.NewBinary(ir.Eq, g.prog.OutPort, port)), ir.NewBinary(ir.Eq, g.spec, port)
	}
	for i, probe := range g.probes {
		g.spotlight(fmt.Sprint("probe", i), when, g.slotRegion(policy.Field, probe))
	}
	if g.probes != nil && g.flip() {
		g.spotlight("spot", when, g.region())
	}
}

// spotlight adds an output that shows one region alone.
func (g *generator) spotlight(name string, when ir.Expr, r policy.Region) {
	rest := policy.Region{Name: "packet", Kind: policy.Packet}
	rest.Pos, rest.Label, r.Label = g.pos(), g.pol.Lattice.Top(), g.label(false)
	g.pol.Outputs = append(g.pol.Outputs, &policy.Output{Name: name, Pos: g.pos(), When: when, Regions: []policy.Region{rest, r}})
}

func (g *generator) lattice() *policy.Lattice {
	var names []string
	var order []policy.Below
	below := func(lower, upper policy.Label) { order = append(order, policy.Below{Lower: lower, Upper: upper}) }
	switch g.below(8) {
	case 6:
		names = []string{"top", "bottom", "middle"}
		below(1, 2)
		below(2, 0)
	case 7:
		names = []string{"left", "right", "bottom", "top"}
		for side := range policy.Label(2) {
			below(2, side)
			below(side, 3)
		}
	default:
		return policy.TwoPoint()
	}
	lattice, err := policy.NewLattice(names, order)
	if err != nil {
		panic(err)
	}
	return lattice
}

// label returns a label above the lowest if high is set, and else the lowest.
func (g *generator) label(high bool) policy.Label {
	lattice := g.pol.Lattice
	if !high {
		return lattice.Bottom()
	}
	return oneOf(g, slices.DeleteFunc(lattice.Labels(), func(l policy.Label) bool { return l == lattice.Bottom() })...)
}

func (g *generator) close() {
	conds := []ir.Expr{ir.NewNot(has(g.maxBytes + 1))}
	padded := ir.Set{ir.Masked(ir.Uint(8, uint64(g.pad)), ir.Uint(8, 3<<g.shift).Not())}
	for i := range g.maxBytes {
		conds = append(conds, ir.Some(ir.NewNot(has(i+1)), ir.NewIn(&ir.Peek{Offset: 8 * i, Bits: 8}, padded)))
	}
	g.closed = ir.All(conds...)
	g.pol.Assumes = append(g.pol.Assumes, policy.Cond{Pos: g.pos(), Expr: g.closed})
}

func (g *generator) input() {
	in := &policy.Input{Pos: g.pos(), When: ir.True}
	if g.chance(25) {
		in.When = g.arrivalCond()
	}
	for range oneOf(g, 1, 1, 1, 2) {
		r := g.region()
		switch {
		case g.selects && g.chance(75):
			r = policy.Region{Labelled: r.Labelled, Name: "payload", Kind: policy.Payload}
		case g.chance(20):
			r = g.metadataRegion()
		case r.Kind == policy.Payload:
			g.maxBytes = min(g.maxBytes+1, longest)
		}
		r.Label = g.label(!g.chance(3))
		in.Regions = append(in.Regions, r)
		g.markHigh(r)
	}
	g.pol.Inputs = append(g.pol.Inputs, in)
}

// markHigh marks the cells that r probably names, if the headers are parsed in order.
func (g *generator) markHigh(r policy.Region) {
	for i := range g.cells {
		c := &g.cells[i]
		switch r.Kind {
		case policy.Packet:
			c.high = c.high || c.header != nil
		case policy.Wire:
			index := slices.Index(g.headers, c.header)
			c.high = c.high || index >= r.Lo/8 && index <= (r.Lo+r.Bits-1)/8
		default:
			c.high = c.high || c.slot == r.Slot
		}
	}
}

func (g *generator) metadataRegion() policy.Region {
	in := oneOf(g, g.depth, g.depth, g.depth, g.prog.InPort)
	g.pol.Named[in] = true
	c := cell{slot: in.Slot, bits: in.Slot.Bits}
	if !slices.ContainsFunc(g.cells, func(other cell) bool { return other.slot == in.Slot }) {
		g.cells = append(g.cells, c)
	}
	return g.slotRegion(policy.Metadata, c)
}

// slotRegion names all of a cell's slot, the cell, or one bit of it.
func (g *generator) slotRegion(kind policy.RegionKind, c cell) policy.Region {
	r := policy.Region{Name: c.slot.Name, Kind: kind, Slot: c.slot, Bits: c.slot.Bits}
	r.Pos = g.pos()
	switch g.below(4) {
	case 2:
		r.Lo, r.Bits = c.lo, c.bits
	case 3:
		r.Lo, r.Bits = c.lo+g.below(c.bits), 1
	}
	if r.Bits < c.slot.Bits {
		r.Name += fmt.Sprintf("[%d:%d]", r.Lo+r.Bits-1, r.Lo)
	}
	return r
}

func (g *generator) region() policy.Region {
	r := policy.Region{}
	r.Pos = g.pos()
	switch n := g.below(32); {
	case n < 23:
		return g.slotRegion(policy.Field, g.fields[min(g.below(len(g.fields)), oneOf(g, 1, len(g.fields)))])
	case n < 28:
		peek := g.livePeek()
		if g.chance(30) {
			peek = &ir.Peek{Offset: peek.Offset / 8 * 8, Bits: oneOf(g, 8, 16)}
		}
		r.Kind, r.Lo, r.Bits = policy.Wire, peek.Offset, peek.Bits
		r.Name = fmt.Sprintf("packet.bits(%d, %d)", r.Lo, r.Bits)
	case n < 31:
		r.Kind, r.Name = policy.Payload, "payload"
	default:
		r.Kind, r.Name = policy.Packet, "packet"
	}
	return r
}

// livePeek returns some of the live bits of a byte.
func (g *generator) livePeek() *ir.Peek {
	offset := 8*g.below(g.maxBytes) + 8 - liveBits - g.shift
	if g.chance(30) {
		return &ir.Peek{Offset: offset + g.below(liveBits), Bits: 1}
	}
	return &ir.Peek{Offset: offset, Bits: liveBits}
}

// arrivalCond returns a condition on an arriving packet, and keeps it as a fact if the
// program can test it too.
func (g *generator) arrivalCond() ir.Expr {
	cond := g.packetCond(2, func() ir.Expr {
		in := oneOf(g, g.prog.Inputs...)
		g.pol.Named[in] = true
		return in.Slot
	})
	peeks := false
	ir.WalkExpr(cond, func(e ir.Expr) {
		_, peek := e.(*ir.Peek)
		peeks = peeks || peek
	})
	if !peeks {
		g.facts = append(g.facts, cond)
	}
	return cond
}

// packetCond returns a condition as a policy.Cond has it.
func (g *generator) packetCond(depth int, metadata func() ir.Expr) ir.Expr {
	if g.errors && g.chance(30) {
		return g.test(g.prog.ParserError)
	}
	a, b := oneOf(g, g.fields...), oneOf(g, g.fields...)
	switch n := g.below(16); {
	case n < 6 || depth == 0 && n >= 13:
		return ir.All(a.header.Valid, g.test(a.expr()))
	case n < 8:
		return g.test(metadata())
	case n < 10:
		peek := g.livePeek()
		return ir.All(has(peek.Offset/8+1), g.test(peek))
	case n == 10:
		return a.header.Valid
	case n == 11:
		compared := ir.NewBinary(oneOf(g, ir.Eq, ir.Lt), ir.Resize(a.expr(), 2), ir.Resize(b.expr(), 2))
		return ir.All(a.header.Valid, b.header.Valid, compared)
	case n == 12:
		return oneOf(g, has(g.maxBytes), ir.NewBinary(ir.Lt, &ir.Length{}, size(g.maxBytes)))
	case n == 13:
		return ir.NewNot(g.packetCond(depth-1, metadata))
	}
	return ir.NewBinary(oneOf(g, ir.And, ir.Or), g.packetCond(depth-1, metadata), g.packetCond(depth-1, metadata))
}

func (g *generator) output(name string) {
	out := &policy.Output{Name: name, Pos: g.pos(), When: ir.True}
	switch g.below(8) {
	case 4, 5, 6:
		ports := g.set(g.spec.Bits)
		if g.chance(65) {
			ports = append(ports, ir.Exactly(ir.Zero(g.spec.Bits)))
		}
		out.When, g.unseen = ir.NewIn(g.prog.OutPort, ports), ir.NewNot(ir.NewIn(g.spec, ports))
	case 7:
		out.When = g.packetCond(1, func() ir.Expr { return oneOf(g, g.prog.OutPort, g.depth.Slot, g.prog.InPort.Slot) })
	}
	add := func(r policy.Region, label policy.Label) {
		r.Pos, r.Label = g.pos(), label
		out.Regions = append(out.Regions, r)
	}
	if g.chance(25) {
		add(policy.Region{Name: "packet", Kind: policy.Packet}, g.label(true))
		for range 1 + g.below(4) {
			add(g.region(), g.label(g.chance(6)))
		}
	}
	// Secrets pass through to the output, so a policy that is to hold must hide them.
	for _, in := range g.pol.Inputs {
		for _, r := range in.Regions {
			if r.Kind != policy.Metadata && !g.chance(6) {
				add(r, oneOf(g, r.Label, g.pol.Lattice.Top()))
			}
		}
	}
	if g.chance(20) {
		add(g.region(), g.label(g.flip()))
	}
	g.pol.Outputs = append(g.pol.Outputs, out)
}
