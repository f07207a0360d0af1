package oracle

import "github.com/p4ifc/p4ifc/ir"

func (g *generator) value(width int) ir.Value {
	v := ir.Uint(width, uint64(g.below(1<<min(width, liveBits))))
	if width == 8 {
		return ir.Uint(8, v.Uint64()<<g.shift|uint64(g.pad))
	}
	return v
}

func (g *generator) constant(width int) ir.Expr { return &ir.Const{Value: g.value(width)} }

// match returns a match that is not empty.
func (g *generator) match(width int) ir.Match {
	a, b := g.value(width), g.value(width)
	switch g.below(4) {
	case 0, 1:
		return ir.Exactly(a)
	case 2:
		return ir.Masked(a, b)
	}
	if a.Cmp(b) > 0 {
		a, b = b, a
	}
	return ir.Between(a, b)
}

func (g *generator) set(width int) ir.Set {
	set := ir.Set{g.match(width)}
	if width > 1 && g.chance(30) {
		set = append(set, g.match(width))
	}
	return set
}

// test compares x with constants.
func (g *generator) test(x ir.Expr) ir.Expr {
	switch g.below(8) {
	case 0, 1, 2:
		return ir.NewBinary(ir.Eq, x, g.constant(x.Width()))
	case 3:
		return ir.NewNot(ir.NewBinary(ir.Eq, x, g.constant(x.Width())))
	case 4:
		return ir.NewBinary(ir.Lt, x, &ir.Const{Value: ir.Or.Apply(g.value(x.Width()), g.value(x.Width()))})
	case 5:
		return ir.NewBinary(ir.Lt, &ir.Const{Value: ir.And.Apply(g.value(x.Width()), g.value(x.Width()))}, x)
	}
	return ir.NewIn(x, g.set(x.Width()))
}

// cell returns a high or a low cell, but for a slip.
func (g *generator) cell(high bool) cell {
	if high && g.chance(g.slip/2) || !high && g.chance(g.slip) {
		high = !high
	}
	var fitting []cell
	for _, c := range g.cells {
		if c.high == high {
			fitting = append(fitting, c)
		}
		if c.high == high && c.header == g.headers[0] { // which is there most often
			fitting = append(fitting, c)
		}
	}
	return oneOf(g, fitting...)
}

// atom reads a cell. If high is set it is mostly a secret one.
func (g *generator) atom(high bool, width int) ir.Expr {
	c := g.cell(high && !g.chance(12))
	switch {
	case width == 8 && c.slot.Bits == 8:
		return c.slot
	case width < c.bits:
		return ir.NewSlice(c.expr(), g.below(c.bits-width+1), width)
	}
	return ir.Resize(c.expr(), width)
}

// expr returns an expression that may read secrets if high is set.
func (g *generator) expr(high bool, width int) ir.Expr { return g.nested(high, width, 2) }

func (g *generator) nested(high bool, width, depth int) ir.Expr {
	sub := func(width int) ir.Expr { return g.nested(high, width, depth-1) }
	switch n := g.below(32); {
	case n < 5:
		return g.constant(width)
	case n < 16 || depth == 0:
		return g.atom(high, width)
	case n < 22:
		op := oneOf(g, ir.And, ir.Or, ir.Xor, ir.Add, ir.Sub, ir.And, ir.Add, oneOf(g, ir.Mul, ir.Div, ir.Rem))
		return ir.NewBinary(op, sub(width), sub(width))
	case n < 24:
		return ir.NewBinary(oneOf(g, ir.Shl, ir.Shr, ir.Sar), sub(width), sub(oneOf(g, 1, 2)))
	case n == 24:
		return ir.NewNot(sub(width))
	case n < 27:
		return ir.NewMux(g.condition(high, depth-1), sub(width), sub(width))
	case n == 27:
		return ir.NewSlice(ir.NewBinary(ir.Concat, sub(width), sub(2)), g.below(3), width)
	case n == 28:
		return ir.NewSlice(sub(width+oneOf(g, 1, 2, 6, 6, 70)), g.below(2), width)
	case n == 29:
		return ir.Resize(oneOf[ir.Expr](g, &ir.Length{}, g.condition(high, depth-1)), width)
	case g.hashes:
		return ir.Resize(ir.NewSlice(g.hash(high), oneOf(g, 0, 6, 14), 2), width)
	}
	return g.atom(high, width)
}

func (g *generator) hash(high bool) ir.Expr {
	h := &ir.Hash{Algorithm: ir.HashAlgorithm(g.below(int(ir.Identity) + 1)), Payload: !g.first && g.chance(25)}
	for range 1 + g.below(2) {
		part := ir.HashPart{Value: g.atom(high, oneOf(g, 2, 2, 8))}
		header := oneOf(g, g.headers...)
		switch varbit := varbitOf(header); {
		case varbit.Len != nil:
			part = ir.HashPart{Value: varbit.Slot, Len: varbit.Len}
		case g.chance(25):
			part.Len = ir.NewMux(oneOf[ir.Expr](g, header.Valid, g.atom(high, 1)), size(part.Value.Width()), size(0))
		}
		h.Parts = append(h.Parts, part)
	}
	return h
}

// cond returns a condition that may read secrets if high is set.
func (g *generator) cond(high bool) ir.Expr { return g.condition(high, 1) }

func (g *generator) condition(high bool, depth int) ir.Expr {
	switch n := g.below(16); {
	case n < 6:
		return g.test(g.cell(high).expr())
	case n < 8 && len(g.facts) > 0:
		return g.perhapsNot(oneOf(g, g.facts...))
	case n < 9:
		return g.test(g.nested(high, oneOf(g, 1, 2, 2, 8), depth))
	case n < 11:
		return g.perhapsNot(oneOf(g, g.headers...).Valid)
	case n == 11:
		return oneOf[ir.Expr](g, has(1), &ir.Has{Bytes: ir.Resize(g.atom(high, 2), ir.SizeBits)})
	case n < 14 || depth == 0:
		return ir.NewBinary(oneOf(g, ir.Eq, ir.Lt), g.nested(high, 2, depth), g.nested(high, 2, depth))
	}
	return ir.NewBinary(oneOf(g, ir.And, ir.Or), g.condition(high && g.flip(), depth-1), g.condition(high, depth-1))
}

func (g *generator) perhapsNot(cond ir.Expr) ir.Expr {
	if g.flip() {
		return ir.NewNot(cond)
	}
	return cond
}
