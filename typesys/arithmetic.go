package typesys

import "github.com/p4ifc/p4ifc/ir"

// The result of arithmetic is a new symbol, whose set is one range that may wrap around. A sum
// reads each operand as signed if that makes its range shorter. In 8 bits, with x and y in -2..2,
//
//	x + y   is in 252..255 or 0..4,    though each of x and y is as low as 0 and as high as 255

// arc is the values from first up to span above it, which may wrap around.
type arc struct{ first, span ir.Value }

func (a arc) last() ir.Value { return ir.Add.Apply(a.first, a.span) }

// arcOf returns a short arc that holds every value of x.
func (d *domain) arcOf(x term) arc {
	lo, hi := d.bounds(x)
	unsigned := arc{lo, ir.Sub.Apply(hi, lo)}
	width := x.width()
	if lo.Bit(width-1) == hi.Bit(width-1) {
		return unsigned
	}
	sign := ir.Ones(width - 1).Resize(width).Not()
	biased := d.Flip(d.setOf(x), sign)
	lo, hi = d.Min(biased, width), d.Max(biased, width)
	if signed := (arc{ir.Xor.Apply(lo, sign), ir.Sub.Apply(hi, lo)}); signed.span.Cmp(unsigned.span) < 0 {
		return signed
	}
	return unsigned
}

// within returns a new value that is any of an arc.
func (d *domain) within(a arc) term {
	width := a.first.Width()
	if a.first.Cmp(a.last()) <= 0 {
		return d.fresh(width, d.Match(0, ir.Between(a.first, a.last())))
	}
	return d.fresh(width, d.Matches(0, ir.Set{ir.Between(a.first, ir.Ones(width)), ir.Between(ir.Zero(width), a.last())}))
}

// packed returns x + y if each bit is known to be 0 in at least one of them, and else nil. No bit then
// carries, so the sum, like x | y and x ^ y, has in each place the bit of the other operand. Its bits
// stay copies, so that the tenant can still be read from an index such as tenant*1024 + slot.
func (d *domain) packed(x, y term) term {
	zeros := func(x term) ir.Value {
		known := d.known(x)
		return ir.And.Apply(known.B, known.A.Not())
	}
	xZeros, yZeros := zeros(x), zeros(y)
	if !ir.Or.Apply(xZeros, yZeros).Not().IsZero() {
		return nil
	}
	var out term
	for at, width := 0, x.width(); at < width; {
		// Take the longest run of bits from an operand, for which the other one is 0.
		from, otherZeros := x, yZeros
		if zerosFrom(xZeros, at) > zerosFrom(yZeros, at) {
			from, otherZeros = y, xZeros
		}
		n := zerosFrom(otherZeros, at)
		out = append(out, from.slice(at, n)...)
		at += n
	}
	return out
}

// zerosFrom returns how many bits in a row a mask of zero bits has set, from an offset.
func zerosFrom(zeros ir.Value, at int) int {
	n := 0
	for at+n < zeros.Width() && zeros.Bit(zeros.Width()-1-at-n) {
		n++
	}
	return n
}

// sum returns x + y or x - y.
func (d *domain) sum(op ir.Op, x, y term) term {
	if x.unconstrained() || y.unconstrained() {
		return unknown(x.width())
	}
	if op == ir.Add {
		if packed := d.packed(x, y); packed != nil {
			return packed
		}
	}
	a, b := d.arcOf(x), d.arcOf(y)
	span := ir.Add.Apply(a.span, b.span)
	switch {
	case span.Cmp(a.span) < 0: // it goes all the way round
		return unknown(x.width())
	case op == ir.Sub:
		return d.within(arc{ir.Sub.Apply(a.first, b.last()), span})
	}
	return d.within(arc{ir.Add.Apply(a.first, b.first), span})
}

// arithmetic returns x op y, for an operator that is no sum, through the interval hulls.
func (d *domain) arithmetic(op ir.Op, x, y term) term {
	width := x.width()
	xLo, xHi := d.bounds(x)
	yLo, yHi := d.bounds(y)
	product := func(a, b ir.Value) ir.Value { return ir.Mul.Apply(a.Resize(2*width), b.Resize(2*width)) }
	var lo, hi ir.Value
	switch {
	case op == ir.Mul:
		lo, hi = product(xLo, yLo), product(xHi, yHi)
	case op == ir.Shr || op == ir.Div && !yLo.IsZero():
		lo, hi = op.Apply(xLo, yHi), op.Apply(xHi, yLo)
	case op == ir.Rem && !yLo.IsZero() && yHi.Cmp(xHi) <= 0:
		lo, hi = ir.Zero(width), ir.Sub.Apply(yHi, ir.Uint(width, 1))
	case op == ir.Rem:
		lo, hi = ir.Zero(width), xHi
	default:
		return unknown(width)
	}
	span := ir.Sub.Apply(hi, lo)
	if span.BitLen() > width {
		return unknown(width)
	}
	return d.within(arc{lo.Resize(width), span.Resize(width)})
}
