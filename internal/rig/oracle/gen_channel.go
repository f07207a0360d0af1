package oracle

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// channels returns code that reads a piece of state in public, and lets a secret work on
// that piece or on one beside it. Random statements seldom line up like that. What it
// keeps in g.late runs in the last stage.
func (g *generator) channels() code {
	var body code
	add := func(enabled bool, channel func(hit bool) (read, write code)) {
		if !enabled || g.chance(35) {
			return
		}
		read, write := channel(g.chance(35))
		if g.flip() {
			write = code{g.when(g.test(g.atom(true, 2)), write, nil)}
		}
		for _, part := range oneOf(g, []code{read, write}, []code{write, read}) {
			if g.chance(35) {
				g.late = append(g.late, part...)
			} else {
				body = append(body, part...)
			}
		}
	}
	add(g.registers, g.registerChannel)
	add(g.meters, g.meterChannel)
	add(g.externs && g.flip(), g.objectChannel)
	add(g.leftovers, g.leftoverChannel)
	add(g.leftovers || g.reshapes, g.validityChannel)
	return body
}

// which returns the index of the public piece of state if hit is set, and else the other.
func which(hit bool) int {
	if hit {
		return 0
	}
	return 1
}

// perhapsSecret returns a bit that is mostly constant, so that the branch around it matters.
func (g *generator) perhapsSecret() ir.Expr {
	if g.chance(25) {
		return g.atom(true, 1)
	}
	return g.constant(1)
}

func (g *generator) registerChannel(hit bool) (read, write code) {
	g.register(false)
	index := func(r *ir.Register, bit ir.Expr) ir.Expr {
		return ir.Resize(ir.NewBinary(ir.And, bit, ir.NewConst(1, uint64(r.Size-1))), ir.SizeBits)
	}
	from, to := g.prog.Registers[0], g.prog.Registers[which(hit)]
	slot := g.temp("loaded", from.Bits)
	value := ir.Resize(g.perhapsSecret(), to.Bits)
	load := &ir.Load{Origin: g.origin(), Dst: slot, Register: from, Index: index(from, g.atom(false, 1))}
	return code{load, g.write(g.target(false), slot)},
		code{&ir.Store{Origin: g.origin(), Register: to, Index: index(to, g.perhapsSecret()), Value: value}}
}

func (g *generator) meterChannel(hit bool) (read, write code) {
	return g.charge(g.meterArray(0), ir.Resize(g.atom(false, 1), ir.SizeBits), false),
		g.charge(g.meterArray(which(hit)), ir.Resize(g.perhapsSecret(), ir.SizeBits), true)[:1]
}

func (g *generator) objectChannel(hit bool) (read, write code) {
	return g.invoke(method(0), false, false), g.invoke(method(which(hit)), false, g.flip())[:2]
}

func (g *generator) leftoverChannel(hit bool) (read, write code) {
	slots := []*ir.Slot{g.temp("stale", 1), g.temp("stale", 1)}
	read = code{&ir.Leftover{Origin: g.origin(), Slots: slots}, g.write(g.target(false), slots[0])}
	if place := oneOf(g, nil, &g.late, &g.afterForks); place != nil { // the value tells how far the storage got
		*place = append(*place, g.assign(slots[0], ir.NewNot(slots[0])))
	}
	return read, code{g.assign(slots[which(hit)], oneOf(g, ir.True, g.perhapsSecret()))}
}

// validityChannel changes whether a header is there, and reads a field of it or of a later one.
func (g *generator) validityChannel(hit bool) (read, write code) {
	c := oneOf(g, g.fields...)
	h := g.headers[g.below(slices.Index(g.headers, c.header)+1)]
	write = code{g.assign(h.Valid, oneOf(g, ir.True, ir.True, ir.False))}
	if !hit {
		g.late, write = append(g.late, write...), nil
	}
	shown := g.write(g.target(c.high && g.flip()), c.expr())
	read = code{g.when(oneOf[ir.Expr](g, c.header.Valid, c.header.Valid, ir.True), code{shown}, nil)}
	if g.leftovers && c.slot != varbitOf(c.header).Slot && g.flip() { // for a later packet to find
		read = append(read, g.write(c, g.atom(true, c.bits)))
	}
	return read, write
}
