package valueset

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Cond returns the exact set of values for which the boolean e holds, where each slot
// starts at the position that at gives it. Run it under Within: arithmetic on wide
// slots can be too large, and so counts anything that is not a function of the slots.
func (s *Space) Cond(e ir.Expr, at map[*ir.Slot]int) Set {
	return blaster{s, at}.bits(e)[0]
}

// blaster gives each bit of an expression the set of values for which it is 1.
type blaster struct {
	*Space
	at map[*ir.Slot]int
}

// bits returns the bits of e, the least significant first.
func (b blaster) bits(e ir.Expr) []Set {
	switch e := e.(type) {
	case *ir.Const:
		return constantBits(e.Value)
	case *ir.Slot:
		if at, ok := b.at[e]; ok {
			return each(e.Bits, func(i int) Set { return b.Branch(at+e.Bits-1-i, Empty, Full) })
		}
	case *ir.Not:
		return b.complement(b.bits(e.X))
	case *ir.Slice:
		return b.bits(e.X)[e.Lo : e.Lo+e.Bits]
	case *ir.Mux:
		return b.mux(b.bits(e.Cond)[0], b.bits(e.Then), b.bits(e.Else))
	case *ir.In:
		return []Set{b.in(e)}
	case *ir.Binary:
		return b.binary(e.Op, b.bits(e.X), b.bits(e.Y))
	}
	panic(TooLarge{})
}

func (b blaster) in(e *ir.In) Set {
	if slot, ok := e.X.(*ir.Slot); ok {
		if at, ok := b.at[slot]; ok {
			return b.Matches(at, e.Set)
		}
	}
	x := b.bits(e.X)
	sets := make([]Set, len(e.Set))
	for i, m := range e.Set {
		if m.IsRange {
			sets[i] = b.Not(b.Union(b.less(x, constantBits(m.A)), b.less(constantBits(m.B), x)))
		} else {
			sets[i] = b.equal(b.binary(ir.And, x, constantBits(m.B)), constantBits(m.A))
		}
	}
	return b.UnionAll(sets)
}

func (b blaster) binary(op ir.Op, x, y []Set) []Set {
	switch op {
	case ir.And:
		return each(len(x), func(i int) Set { return b.Intersect(x[i], y[i]) })
	case ir.Or:
		return each(len(x), func(i int) Set { return b.Union(x[i], y[i]) })
	case ir.Xor:
		return each(len(x), func(i int) Set { return b.xor(x[i], y[i]) })
	case ir.Add:
		return b.add(x, y, Empty)
	case ir.Sub:
		return b.add(x, b.complement(y), Full)
	case ir.Mul:
		product := make([]Set, len(x))
		for i := range y {
			product = b.mux(y[i], b.add(product, shifted(x, i, Empty), Empty), product)
		}
		return product
	case ir.Div, ir.Rem:
		return b.divide(op, x, y)
	case ir.Eq:
		return []Set{b.equal(x, y)}
	case ir.Lt:
		return []Set{b.less(x, y)}
	case ir.Concat:
		return slices.Concat(y, x)
	default:
		return b.shift(op, x, y)
	}
}

func (b blaster) shift(op ir.Op, x, amount []Set) []Set {
	fill, direction := Empty, -1
	switch op {
	case ir.Shl:
		direction = 1
	case ir.Sar:
		fill = x[len(x)-1]
	}
	for i, bit := range amount {
		x = b.mux(bit, shifted(x, direction<<min(i, 30), fill), x)
	}
	return x
}

// divide is long division, which for a divisor of 0 gives what ir.Op specifies.
func (b blaster) divide(op ir.Op, x, y []Set) []Set {
	quotient, rest := make([]Set, len(x)), make([]Set, len(x)+1)
	y = append(slices.Clone(y), Empty)
	for i := len(x) - 1; i >= 0; i-- {
		rest = shifted(rest, 1, x[i])
		quotient[i] = b.Not(b.less(rest, y))
		rest = b.mux(quotient[i], b.binary(ir.Sub, rest, y), rest)
	}
	if op == ir.Div {
		return quotient
	}
	return rest[:len(x)]
}

func (b blaster) add(x, y []Set, carry Set) []Set {
	return each(len(x), func(i int) Set {
		differ := b.xor(x[i], y[i])
		sum := b.xor(differ, carry)
		carry = b.choose(differ, carry, x[i])
		return sum
	})
}

func (b blaster) equal(x, y []Set) Set {
	all := Full
	for i := range x {
		all = b.Minus(all, b.xor(x[i], y[i]))
	}
	return all
}

func (b blaster) less(x, y []Set) Set {
	less := Empty
	for i := range x {
		less = b.choose(b.xor(x[i], y[i]), y[i], less)
	}
	return less
}

func (b blaster) complement(x []Set) []Set {
	return each(len(x), func(i int) Set { return b.Not(x[i]) })
}

func (b blaster) mux(cond Set, x, y []Set) []Set {
	return each(len(x), func(i int) Set { return b.choose(cond, x[i], y[i]) })
}

func (b blaster) choose(cond, x, y Set) Set { return b.Union(b.Intersect(cond, x), b.Minus(y, cond)) }

func (b blaster) xor(x, y Set) Set { return b.Union(b.Minus(x, y), b.Minus(y, x)) }

// shifted moves x towards its most significant bit.
func shifted(x []Set, by int, fill Set) []Set {
	return each(len(x), func(i int) Set {
		if from := i - by; from >= 0 && from < len(x) {
			return x[from]
		}
		return fill
	})
}

func constantBits(v ir.Value) []Set {
	return each(v.Width(), func(i int) Set {
		if v.Bit(i) {
			return Full
		}
		return Empty
	})
}

func each(n int, bit func(int) Set) []Set {
	bits := make([]Set, n)
	for i := range bits {
		bits[i] = bit(i)
	}
	return bits
}
