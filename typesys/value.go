package typesys

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// This file evaluates expressions abstractly. The result is a term that includes every value which the
// expression can have in a state. Slices, masks, shifts and concatenation keep the symbols of their operands,
// so a later test of the result also narrows the operand. Arithmetic gives a new symbol, whose range follows
// from the bounds of the operands (arithmetic.go).

// value returns the values that e may have in s: the value half of γ ⊢ e : τ.
func (t *stateTypes) value(s *state, e ir.Expr) term {
	switch e := e.(type) {
	case *ir.Const:
		return constant(e.Value)
	case *ir.Slot:
		return s.get(e)
	case *ir.Not:
		return t.binary(ir.Xor, t.value(s, e.X), constant(ir.Ones(e.Width())))
	case *ir.Slice:
		return t.value(s, e.X).slice(e.X.Width()-e.Lo-e.Bits, e.Bits)
	case *ir.Binary:
		return t.binary(e.Op, t.value(s, e.X), t.value(s, e.Y))
	case *ir.Mux:
		cond, decided := t.value(s, e.Cond).constant()
		switch {
		case !decided:
			return t.joinTerms(t.value(s, e.Then), t.value(s, e.Else))
		case cond.IsZero():
			return t.value(s, e.Else)
		}
		return t.value(s, e.Then)
	case *ir.In:
		return t.in(t.value(s, e.X), e)
	case *ir.Has:
		return t.value(s, t.enough(e))
	case *ir.Length:
		return s.get(t.length)
	case *ir.Peek:
		return s.get(t.rest).slice(e.Offset, e.Bits)
	case *ir.Hash:
		return unknown(e.Width())
	}
	panic(fmt.Sprintf("typesys: unexpected expression %T", e))
}

// enough spells out a Has, with a bit to spare so that the sum cannot wrap.
func (t *stateTypes) enough(e *ir.Has) ir.Expr {
	const wide = ir.SizeBits + 1
	end := ir.NewBinary(ir.Add, ir.Resize(t.cursor, wide), ir.Resize(e.Bytes, wide))
	return ir.NewNot(ir.NewBinary(ir.Lt, ir.Resize(t.length, wide), end))
}

func (d *domain) in(x term, e *ir.In) term {
	if v, ok := x.constant(); ok && len(e.Set) < 16 {
		return constant(ir.Bool(e.Set.Contains(v)))
	}
	if test := d.test(e); test.exact {
		if yes, no := d.part(x, test.set); yes == valueset.Empty || no == valueset.Empty {
			return constant(ir.Bool(no == valueset.Empty))
		}
	}
	return unknown(1)
}

// part returns sets that hold the values of x inside set, and those outside.
func (d *domain) part(x term, set valueset.Set) (yes, no valueset.Set) {
	all := d.setOf(x)
	if !d.Within(d.maxNodes, func() { yes, no = d.Intersect(all, set), d.Minus(all, set) }) {
		return all, all
	}
	return yes, no
}

// binary is T-SingleSliceBs, for operands of any slicing.
func (d *domain) binary(op ir.Op, x, y term) term {
	a, xConst := x.constant()
	b, yConst := y.constant()
	switch {
	case xConst && yConst:
		return constant(op.Apply(a, b))
	case (op == ir.Xor || op == ir.Sub) && x.identical(y):
		return constant(ir.Zero(x.width()))
	case op == ir.Concat:
		return slices.Concat(x, y)
	case op == ir.Eq || op == ir.Lt:
		return d.compare(op, x, y)
	case op == ir.And || op == ir.Or || op == ir.Xor:
		if xConst {
			return d.masked(op, y, a)
		} else if yConst {
			return d.masked(op, x, b)
		} else if packed := d.packed(x, y); packed != nil && op != ir.And {
			return packed
		}
		return d.bitwise(op, x, y)
	case xConst && a.IsZero() && (op == ir.Shl || op == ir.Shr || op == ir.Sar || op == ir.Mul):
		return x
	case yConst && (op == ir.Shl || op == ir.Shr || op == ir.Sar):
		return shift(op, x, b.Clamp(x.width()))
	case yConst && op == ir.Mul && powerOfTwo(b):
		return shift(ir.Shl, x, b.BitLen()-1)
	case yConst && b.IsZero() && (op == ir.Add || op == ir.Sub):
		return x
	case op == ir.Add || op == ir.Sub:
		return d.sum(op, x, y)
	}
	return d.arithmetic(op, x, y)
}

func (d *domain) compare(op ir.Op, x, y term) term {
	if x.identical(y) {
		return constant(ir.Bool(op == ir.Eq))
	}
	if op == ir.Eq {
		if x.unconstrained() || y.unconstrained() {
			return unknown(1)
		}
		if yes, _ := d.part(x, d.setOf(y)); yes == valueset.Empty {
			return constant(ir.Bool(false))
		}
		return unknown(1)
	}
	xLo, xHi := d.bounds(x)
	yLo, yHi := d.bounds(y)
	if always := xHi.Cmp(yLo) < 0; always || xLo.Cmp(yHi) >= 0 {
		return constant(ir.Bool(always))
	}
	return unknown(1)
}

// masked returns x op mask, in which the bits that pass unchanged are still copies.
func (d *domain) masked(op ir.Op, x term, mask ir.Value) term {
	width := mask.Width()
	if op == ir.Xor && !mask.IsZero() {
		return d.fresh(width, d.Flip(d.setOf(x), mask))
	}
	var out term
	for at := 0; at < width; {
		bit, n := mask.Bit(width-1-at), 1
		for at+n < width && mask.Bit(width-1-at-n) == bit {
			n++
		}
		if bit == (op == ir.And) {
			out = append(out, x.slice(at, n)...)
		} else {
			out = append(out, constant(mask.Slice(width-at-n, n))...)
		}
		at += n
	}
	return out
}

// bitwise returns x op y from the bits that are known of each.
func (d *domain) bitwise(op ir.Op, x, y term) term {
	a, b := d.known(x), d.known(y)
	mask := ir.And.Apply(a.B, b.B)
	switch op {
	case ir.And:
		mask = ir.Or.Apply(mask, ir.Or.Apply(ir.Xor.Apply(a.A, a.B), ir.Xor.Apply(b.A, b.B)))
	case ir.Or:
		mask = ir.Or.Apply(mask, ir.Or.Apply(a.A, b.A))
	}
	if mask.IsZero() {
		return unknown(mask.Width())
	}
	return d.fresh(mask.Width(), d.Match(0, ir.Masked(op.Apply(a.A, b.A), mask)))
}

func powerOfTwo(v ir.Value) bool {
	return !v.IsZero() && ir.And.Apply(v, ir.Sub.Apply(v, ir.Uint(v.Width(), 1))).IsZero()
}

func shift(op ir.Op, x term, by int) term {
	kept := x.width() - by
	switch op {
	case ir.Shl:
		return slices.Concat(x.slice(by, kept), constant(ir.Zero(by)))
	case ir.Shr:
		return slices.Concat(constant(ir.Zero(by)), x.slice(0, kept))
	default:
		return slices.Concat(slices.Repeat(x.slice(0, 1), by), x.slice(0, kept))
	}
}

// extent is the least and the greatest that a size may be, each at most endless.
type extent struct{ min, max int }

func (e extent) plus(f extent) extent {
	return extent{min(e.min+f.min, endless), min(e.max+f.max, endless)}
}

func (e extent) inBits() extent { return extent{min(8*e.min, endless), min(8*e.max, endless)} }

// fixed reports whether the size is known.
func (e extent) fixed() bool { return e.min == e.max && e.max < endless }

// extentOf returns the extent of e over states.
func (t *stateTypes) extentOf(e ir.Expr, states ...*state) extent {
	all := extent{endless, 0}
	for _, s := range states {
		lo, hi := t.bounds(t.value(s, e))
		all = extent{min(all.min, lo.Clamp(endless)), max(all.max, hi.Clamp(endless))}
	}
	return all
}

// anySize returns a new size that lies in e.
func (d *domain) anySize(e extent) term {
	hi := size(e.max)
	if e.max == endless {
		hi = ir.Ones(ir.SizeBits)
	}
	return d.fresh(ir.SizeBits, d.Match(0, ir.Between(size(e.min), hi)))
}

func size(n int) ir.Value { return ir.Uint(ir.SizeBits, uint64(n)) }
