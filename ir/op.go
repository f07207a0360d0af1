package ir

import "math/big"

// Op is a binary operator. Operands are unsigned and, but for the shifts and Concat,
// of one width. Signed and saturating arithmetic is lowered to these.
type Op uint8

// The operators. And, Or and Xor also serve for booleans.
const (
	And Op = iota
	Or
	Xor
	Add
	Sub
	Mul
	Div    // x / 0 is all ones
	Rem    // x % 0 is x
	Shl    // by the width or more gives 0
	Shr    // logical
	Sar    // arithmetic: fills with the top bit
	Eq     // one bit wide
	Lt     // one bit wide
	Concat // x in the high bits
)

func (op Op) String() string {
	return [...]string{"&", "|", "^", "+", "-", "*", "/", "%", "<<", ">>", ">>>", "==", "<", "++"}[op]
}

// Width returns the width of the result for operands of widths x and y.
func (op Op) Width(x, y int) int {
	switch op {
	case Eq, Lt:
		return 1
	case Concat:
		return x + y
	default:
		return x
	}
}

// Apply returns x op y.
func (op Op) Apply(x, y Value) Value {
	width := op.Width(x.width, y.width)
	switch {
	case op == Eq:
		return Bool(x.Cmp(y) == 0)
	case op == Lt:
		return Bool(x.Cmp(y) < 0)
	case op == Div && y.IsZero():
		return Ones(width)
	case op == Rem && y.IsZero():
		return x
	case op == Sar && width > 0 && x.Bit(width-1):
		return Shr.Apply(x.Not(), y).Not()
	case width <= 64:
		return Uint(width, op.applySmall(x, y))
	}
	return Big(width, op.applyBig(x, y))
}

func (op Op) applySmall(x, y Value) uint64 {
	a, b := x.low, y.low
	switch op {
	case And:
		return a & b
	case Or:
		return a | b
	case Xor:
		return a ^ b
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Rem:
		return a % b
	case Shl:
		return a << y.Clamp(64)
	case Shr, Sar:
		return a >> y.Clamp(64)
	default:
		return a<<y.width | b
	}
}

func (op Op) applyBig(x, y Value) *big.Int {
	a, b := x.Big(), y.Big()
	switch op {
	case And:
		return a.And(a, b)
	case Or:
		return a.Or(a, b)
	case Xor:
		return a.Xor(a, b)
	case Add:
		return a.Add(a, b)
	case Sub:
		return a.Sub(a, b)
	case Mul:
		return a.Mul(a, b)
	case Div:
		return a.Quo(a, b)
	case Rem:
		return a.Rem(a, b)
	case Shl:
		return a.Lsh(a, uint(y.Clamp(x.width)))
	case Shr, Sar:
		return a.Rsh(a, uint(y.Clamp(x.width)))
	default:
		return a.Or(a.Lsh(a, uint(y.width)), b)
	}
}
