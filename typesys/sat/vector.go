package sat

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Vec is a bit vector, least significant bit first. No function here changes one.
type Vec []Lit

// Const returns the bits of v.
func Const(v ir.Value) Vec {
	x := make(Vec, v.Width())
	for i := range x {
		if v.Bit(i) {
			x[i] = True
		}
	}
	return x
}

// Inputs returns width new inputs.
func (c *Circuit) Inputs(width int) Vec {
	x := make(Vec, width)
	for i := range x {
		x[i] = c.Input()
	}
	return x
}

// Not returns the complement of x.
func (x Vec) Not() Vec {
	y := make(Vec, len(x))
	for i, a := range x {
		y[i] = a.Not()
	}
	return y
}

// Select returns then if cond holds, else otherwise.
func (c *Circuit) Select(cond Lit, then, otherwise Vec) Vec {
	return bitwise(then, otherwise, func(a, b Lit) Lit { return c.Mux(cond, a, b) })
}

// Eq returns x == y. It starts at the top, so that tests of one prefix share their gates.
func (c *Circuit) Eq(x, y Vec) Lit {
	equal := True
	for i := len(x) - 1; i >= 0 && equal != False; i-- {
		equal = c.And(equal, c.Xor(x[i], y[i]).Not())
	}
	return equal
}

// Lt returns x < y, as unsigned numbers. Where the top bits of one are 0, those of the other
// are tested from the top, so that all comparisons of a length with offsets share that test.
func (c *Circuit) Lt(x, y Vec) Lit {
	low := len(x)
	xLarge, yLarge := False, False
	for ; low > 0 && x[low-1] == False; low-- {
		yLarge = c.Or(yLarge, y[low-1])
	}
	for ; low > 0 && y[low-1] == False; low-- {
		xLarge = c.Or(xLarge, x[low-1])
	}
	less := False
	for i := range low {
		less = c.majority(x[i].Not(), y[i], less)
	}
	return c.Or(yLarge, c.And(xLarge.Not(), less))
}

// Match returns whether m matches x.
func (c *Circuit) Match(x Vec, m ir.Match) Lit {
	if m.IsRange {
		return c.And(c.Lt(x, Const(m.A)).Not(), c.Lt(Const(m.B), x).Not())
	}
	return c.Eq(bitwise(x, Const(m.B), c.And), Const(m.A))
}

// In returns whether x is in set.
func (c *Circuit) In(x Vec, set ir.Set) Lit {
	in := False
	for _, m := range set {
		in = c.Or(in, c.Match(x, m))
	}
	return in
}

// Apply returns x op y, as ir.Op.Apply does for values.
func (c *Circuit) Apply(op ir.Op, x, y Vec) Vec {
	switch op {
	case ir.And:
		return bitwise(x, y, c.And)
	case ir.Or:
		return bitwise(x, y, c.Or)
	case ir.Xor:
		return bitwise(x, y, c.Xor)
	case ir.Add:
		return c.add(x, y, False)
	case ir.Sub:
		return c.add(x, y.Not(), True)
	case ir.Mul:
		return c.multiply(x, y)
	case ir.Div:
		quotient, _ := c.divide(x, y)
		return quotient
	case ir.Rem:
		_, remainder := c.divide(x, y)
		return remainder
	case ir.Shl:
		return reversed(c.shiftRight(reversed(x), y, False))
	case ir.Shr:
		return c.shiftRight(x, y, False)
	case ir.Sar:
		return c.shiftRight(x, y, x[len(x)-1])
	case ir.Eq:
		return Vec{c.Eq(x, y)}
	case ir.Lt:
		return Vec{c.Lt(x, y)}
	default:
		return slices.Concat(y, x)
	}
}

func bitwise(x, y Vec, f func(a, b Lit) Lit) Vec {
	z := make(Vec, len(x))
	for i := range z {
		z[i] = f(x[i], y[i])
	}
	return z
}

func reversed(x Vec) Vec {
	y := slices.Clone(x)
	slices.Reverse(y)
	return y
}

func (c *Circuit) majority(a, b, carry Lit) Lit {
	switch {
	case a <= True:
		return c.Mux(a, c.Or(b, carry), c.And(b, carry))
	case b <= True:
		return c.majority(b, a, carry)
	case carry <= True:
		return c.majority(carry, a, b)
	}
	return c.Mux(c.Xor(a, b), carry, a)
}

func (c *Circuit) add(x, y Vec, carry Lit) Vec {
	return bitwise(x, y, func(a, b Lit) Lit {
		sum := c.Xor(c.Xor(a, b), carry)
		carry = c.majority(a, b, carry)
		return sum
	})
}

func (c *Circuit) multiply(x, y Vec) Vec {
	product := make(Vec, len(x))
	for i, bit := range y {
		if bit != False {
			row := c.Select(bit, x[:len(x)-i], make(Vec, len(x)-i))
			copy(product[i:], c.add(product[i:], row, False))
		}
	}
	return product
}

// divide is long division, which by itself gives all ones and x for a divisor of 0.
func (c *Circuit) divide(x, y Vec) (quotient, remainder Vec) {
	used := len(y) // a remainder is below a divisor that cannot be 0, and so no wider
	for slices.Contains(y, True) && y[used-1] == False {
		used--
	}
	divisor := slices.Concat(y[:used], Vec{False})
	quotient, remainder = make(Vec, len(x)), make(Vec, used)
	for i := len(x) - 1; i >= 0; i-- {
		shifted := append(Vec{x[i]}, remainder...)
		quotient[i] = c.Lt(shifted, divisor).Not()
		remainder = c.Select(quotient[i], c.add(shifted, divisor.Not(), True), shifted)[:used]
	}
	return quotient, slices.Concat(remainder, make(Vec, len(x)-used))
}

func (c *Circuit) shiftRight(x, by Vec, fill Lit) Vec {
	filled := slices.Repeat(Vec{fill}, len(x))
	past := False
	for i := len(by) - 1; i >= 0; i-- {
		if i >= 31 || 1<<i >= len(x) {
			past = c.Or(past, by[i])
		} else if by[i] != False {
			x = c.Select(by[i], slices.Concat(x[1<<i:], filled[:1<<i]), x)
		}
	}
	return c.Select(past, filled, x)
}
