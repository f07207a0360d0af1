package simpleswitch

import (
	"math/big"

	"github.com/p4ifc/p4ifc/ir"
)

// BMv2 computes on unbounded signed integers, and cuts a result only when it stores it.
// The IR has bit vectors. A Number bridges the two: it has bounds on the integer, and can
// spell any number of its low bits in two's complement.
//
// The low n bits of a sum, a product or a bitwise result depend only on the low n bits of
// the operands, so those are built at the width that is asked for. A comparison or a right
// shift asks for all the bits that the bounds allow. Both are exact. p4c's "(a + b) & 0xff"
// on bytes thus becomes one 8-bit addition, and "a + b > 255" a 9-bit one.

// Number is an integer as BMv2 computes it. It reads its slots where its bits are used, so
// it must be used before they are written, or be kept by [Machine.Keep].
type Number struct {
	min, max *big.Int
	zeros    int                    // how many low bits are known to be 0
	low      func(bits int) ir.Expr // for 1 to width bits
}

var one = big.NewInt(1)

func power(n int) *big.Int { return new(big.Int).Lsh(one, uint(n)) }

func unsignedMax(bits int) *big.Int { return new(big.Int).Sub(power(bits), one) }

func signedMin(bits int) *big.Int { return new(big.Int).Neg(power(bits - 1)) }

func signedMax(bits int) *big.Int { return unsignedMax(bits - 1) }

// Constant returns the number n.
func Constant(n *big.Int) Number {
	return Number{min: n, max: n, zeros: int(n.TrailingZeroBits()), low: func(bits int) ir.Expr {
		return &ir.Const{Value: ir.Big(bits, n)}
	}}
}

// Int returns the number n.
func Int(n int) Number { return Constant(big.NewInt(int64(n))) }

// Unsigned returns the value of e.
func Unsigned(e ir.Expr) Number {
	if v, ok := ir.ConstValue(e); ok {
		return Constant(v.Big())
	}
	return spelt(new(big.Int), unsignedMax(e.Width()), e)
}

// Signed returns the value of e in two's complement.
func Signed(e ir.Expr) Number {
	if e.Width() == 0 {
		return Int(0)
	}
	if v, ok := ir.ConstValue(e); ok {
		return Constant(v.Big()).Wrap(e.Width())
	}
	return spelt(signedMin(e.Width()), signedMax(e.Width()), e)
}

// signedIf returns the value of e, less 2^width if negative holds, which implies its top bit.
func signedIf(negative, e ir.Expr) Number {
	return Number{min: signedMin(e.Width()), max: unsignedMax(e.Width()), low: func(bits int) ir.Expr {
		if bits > e.Width() {
			return ir.NewBinary(ir.Concat, negative, e)
		}
		return ir.Resize(e, bits)
	}}
}

func spelt(lo, hi *big.Int, e ir.Expr) Number {
	return Number{min: lo, max: hi, low: func(bits int) ir.Expr { return ir.Resize(e, bits) }}
}

// bounded returns a number from its bounds and its bits, as a constant if the bounds meet.
func bounded(lo, hi *big.Int, low func(bits int) ir.Expr) Number {
	if lo.Cmp(hi) == 0 {
		return Constant(lo)
	}
	return Number{min: lo, max: hi, low: low}
}

// Value returns n if it is a constant.
func (n Number) Value() (*big.Int, bool) { return n.min, n.min.Cmp(n.max) == 0 }

// Width returns the fewest bits that hold every value of n, with a sign bit if it needs one.
func (n Number) Width() int {
	if n.mayBeNegative() {
		return n.signedWidth()
	}
	return max(1, n.max.BitLen())
}

func (n Number) mayBeNegative() bool { return n.min.Sign() < 0 }

func (n Number) signedWidth() int {
	magnitude := func(x *big.Int) int {
		if x.Sign() < 0 {
			return new(big.Int).Not(x).BitLen()
		}
		return x.BitLen()
	}
	return 1 + max(magnitude(n.min), magnitude(n.max))
}

// Fits reports whether every value of n is one of bit<bits>, or of int<bits> if signed.
func (n Number) Fits(bits int, signed bool) bool {
	if signed {
		return n.signedWidth() <= bits
	}
	return !n.mayBeNegative() && n.max.BitLen() <= bits
}

// Low returns the low bits of n.
func (n Number) Low(bits int) ir.Expr {
	width := n.Width()
	if v, known := n.Value(); known {
		return &ir.Const{Value: ir.Big(bits, v)}
	}
	if bits <= width {
		return n.low(bits)
	}
	if !n.mayBeNegative() {
		return ir.Resize(n.low(width), bits)
	}
	extra := bits - width
	atTop := ir.NewBinary(ir.Concat, n.low(width), ir.NewConst(extra, 0))
	return ir.NewBinary(ir.Sar, atTop, ir.NewConst(ir.SizeBits, uint64(extra)))
}

// exact returns all the bits of n.
func (n Number) exact() ir.Expr { return n.Low(n.Width()) }

// lowBits returns an operation whose low bits depend only on those of x and y.
func lowBits(op ir.Op, x, y Number) func(int) ir.Expr {
	return func(bits int) ir.Expr { return ir.NewBinary(op, x.Low(bits), y.Low(bits)) }
}

// hull returns the least and the greatest of some integers.
func hull(all ...*big.Int) (lo, hi *big.Int) {
	lo, hi = all[0], all[0]
	for _, x := range all {
		if x.Cmp(lo) < 0 {
			lo = x
		}
		if x.Cmp(hi) > 0 {
			hi = x
		}
	}
	return lo, hi
}

// corners returns the bounds of an operation that is monotonic in each operand.
func corners(op func(z, x, y *big.Int) *big.Int, x, y Number) (lo, hi *big.Int) {
	return hull(op(new(big.Int), x.min, y.min), op(new(big.Int), x.min, y.max),
		op(new(big.Int), x.max, y.min), op(new(big.Int), x.max, y.max))
}

// Add returns n + y.
func (n Number) Add(y Number) Number {
	lo, hi := corners((*big.Int).Add, n, y)
	return bounded(lo, hi, lowBits(ir.Add, n, y))
}

// Sub returns n - y.
func (n Number) Sub(y Number) Number {
	lo, hi := corners((*big.Int).Sub, n, y)
	return bounded(lo, hi, lowBits(ir.Sub, n, y))
}

// Mul returns n * y.
func (n Number) Mul(y Number) Number {
	lo, hi := corners((*big.Int).Mul, n, y)
	return bounded(lo, hi, lowBits(ir.Mul, n, y))
}

// divide returns the quotient or the remainder, where n is not negative and y is positive.
func (n Number) divide(op ir.Op, y Number) Number {
	width := max(n.Width(), y.Width())
	return Unsigned(ir.NewBinary(op, n.Low(width), y.Low(width)))
}

// Not returns the complement, which is -n - 1.
func (n Number) Not() Number {
	return bounded(new(big.Int).Not(n.max), new(big.Int).Not(n.min), func(bits int) ir.Expr { return ir.NewNot(n.Low(bits)) })
}

// And returns n & y.
func (n Number) And(y Number) Number {
	result := n.bitwise(ir.And, (*big.Int).And, y)
	if _, known := result.Value(); known {
		return result
	}
	for _, operand := range []Number{n, y} {
		if !operand.mayBeNegative() {
			result.min = new(big.Int)
			result.max, _ = hull(result.max, operand.max)
		}
	}
	result.zeros = max(n.zeros, y.zeros)
	return result
}

// Or returns n | y.
func (n Number) Or(y Number) Number {
	result := n.bitwise(ir.Or, (*big.Int).Or, y)
	// p4c spells a ++ b as a << k | b. As a concatenation, the analyses see that each part is a copy.
	if k := n.zeros; k > 0 && y.Fits(k, false) {
		result.low = func(bits int) ir.Expr {
			if bits <= k {
				return y.Low(bits)
			}
			return ir.NewBinary(ir.Concat, above(n.Low(bits), k), y.Low(k))
		}
	}
	return result
}

// above returns e without its low k bits.
func above(e ir.Expr, k int) ir.Expr {
	if joined, ok := e.(*ir.Binary); ok && joined.Op == ir.Concat && joined.Y.Width() == k {
		return joined.X
	}
	return ir.NewSlice(e, k, e.Width()-k)
}

// Xor returns n ^ y.
func (n Number) Xor(y Number) Number { return n.bitwise(ir.Xor, (*big.Int).Xor, y) }

func (n Number) bitwise(op ir.Op, fold func(z, x, y *big.Int) *big.Int, y Number) Number {
	a, aKnown := n.Value()
	b, bKnown := y.Value()
	if aKnown && bKnown {
		return Constant(fold(new(big.Int), a, b))
	}
	if n.mayBeNegative() || y.mayBeNegative() {
		width := max(n.signedWidth(), y.signedWidth())
		return Number{min: signedMin(width), max: signedMax(width), low: lowBits(op, n, y)}
	}
	return Number{min: new(big.Int), max: unsignedMax(max(n.Width(), y.Width())), low: lowBits(op, n, y)}
}

// shiftLeft returns n << by, for a distance that is small and not negative.
func (n Number) shiftLeft(by Number) Number {
	lo, hi := corners(func(z, x, k *big.Int) *big.Int { return z.Lsh(x, uint(k.Uint64())) }, n, by)
	distance, known := by.Value()
	if !known {
		return bounded(lo, hi, func(bits int) ir.Expr { return ir.NewBinary(ir.Shl, n.Low(bits), by.exact()) })
	}
	k := int(distance.Int64())
	if k == 0 {
		return n
	}
	result := bounded(lo, hi, func(bits int) ir.Expr {
		if bits <= k {
			return ir.NewConst(bits, 0)
		}
		return ir.NewBinary(ir.Concat, n.Low(bits-k), ir.NewConst(k, 0))
	})
	result.zeros = n.zeros + k
	return result
}

// shiftRight returns n >> by, rounded down, for a distance that is not negative.
func (n Number) shiftRight(by Number) Number {
	within := func(k *big.Int) int { return ir.Big(k.BitLen(), k).Clamp(n.Width()) }
	lo, hi := corners(func(z, x, k *big.Int) *big.Int { return z.Rsh(x, uint(within(k))) }, n, by)
	if distance, known := by.Value(); known {
		k := within(distance)
		return bounded(lo, hi, func(bits int) ir.Expr { return ir.NewSlice(n.Low(k+bits), k, bits) })
	}
	op := ir.Shr
	if n.mayBeNegative() {
		op = ir.Sar
	}
	return bounded(lo, hi, func(bits int) ir.Expr { return ir.Resize(ir.NewBinary(op, n.exact(), by.exact()), bits) })
}

// Wrap returns the int<bits> with the low bits of n: BMv2's two_comp_mod.
func (n Number) Wrap(bits int) Number {
	if n.Fits(bits, true) {
		return n
	}
	if v, known := n.Value(); known {
		wrapped := ir.Big(bits, v).Big()
		if wrapped.Bit(bits-1) == 1 {
			wrapped.Sub(wrapped, power(bits))
		}
		return Constant(wrapped)
	}
	return Number{min: signedMin(bits), max: signedMax(bits), zeros: n.zeros, low: n.Low}
}

// cut returns the bit<bits> with the low bits of n.
func (n Number) cut(bits int) Number {
	if n.Fits(bits, false) {
		return n
	}
	return n.And(Constant(unsignedMax(bits)))
}

// Pick returns then if cond holds, else otherwise.
func Pick(cond ir.Expr, then, otherwise Number) Number {
	if v, known := ir.ConstValue(cond); known {
		if v.IsZero() {
			return otherwise
		}
		return then
	}
	lo, hi := hull(then.min, then.max, otherwise.min, otherwise.max)
	return bounded(lo, hi, func(bits int) ir.Expr {
		a, b := then.Low(bits), otherwise.Low(bits)
		x, _ := ir.ConstValue(a)
		y, _ := ir.ConstValue(b)
		if x == ir.Bool(true) && y == ir.Bool(false) {
			return cond
		}
		return ir.NewMux(cond, a, b)
	})
}

// commonWidth returns the bits that hold both numbers, and whether the top one is a sign.
func commonWidth(x, y Number) (bits int, signed bool) {
	if x.mayBeNegative() || y.mayBeNegative() {
		return max(x.signedWidth(), y.signedWidth()), true
	}
	return max(x.Width(), y.Width()), false
}

// Equals returns the test n == y.
func (n Number) Equals(y Number) ir.Expr {
	if n.max.Cmp(y.min) < 0 || y.max.Cmp(n.min) < 0 {
		return ir.False
	}
	bits, _ := commonWidth(n, y)
	return ir.NewBinary(ir.Eq, n.Low(bits), y.Low(bits))
}

// Less returns the test n < y.
func (n Number) Less(y Number) ir.Expr {
	switch {
	case n.max.Cmp(y.min) < 0:
		return ir.True
	case n.min.Cmp(y.max) >= 0:
		return ir.False
	}
	bits, signed := commonWidth(n, y)
	a, b := n.Low(bits), y.Low(bits)
	if signed {
		// Flipping the sign bits turns the signed order into the unsigned one.
		sign := &ir.Const{Value: ir.Big(bits, signedMin(bits))}
		a, b = ir.NewBinary(ir.Xor, a, sign), ir.NewBinary(ir.Xor, b, sign)
	}
	return ir.NewBinary(ir.Lt, a, b)
}

// NotZero returns the test n != 0.
func (n Number) NotZero() ir.Expr { return ir.NewNot(n.Equals(Int(0))) }

func (n Number) negative() ir.Expr { return n.Less(Int(0)) }
