package ir_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/ir"
)

// drawWidth favours the widths at which a Value changes its form.
func drawWidth(t *rapid.T) int {
	return rapid.OneOf(rapid.SampledFrom([]int{1, 8, 63, 64, 65, 72, 128}), rapid.IntRange(1, 200)).Draw(t, "width")
}

func power(n int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(n)) }

func wrapped(n *big.Int, width int) *big.Int { return new(big.Int).Mod(n, power(width)) }

// drawNumber returns a number of some width, often one near 0 or near the top.
func drawNumber(t *rapid.T, width int) *big.Int {
	n := new(big.Int).SetBytes(rapid.SliceOfN(rapid.Byte(), 0, width/8+1).Draw(t, "bytes"))
	if rapid.Bool().Draw(t, "negated") {
		n.Not(n)
	}
	return wrapped(n, width)
}

// same also checks that got has the one form that makes == work.
func same(t *rapid.T, what string, got ir.Value, width int, want *big.Int) {
	want = wrapped(want, width)
	if got.Width() != width || got.Big().Cmp(want) != 0 || got != ir.Bytes(width, want.Bytes()) {
		t.Fatalf("%s = %#v, want %d bits of %#x", what, got, width, want)
	}
}

func TestValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			width, other := drawWidth(t), drawWidth(t)
			n, m := drawNumber(t, width), drawNumber(t, other)
			v, lo := ir.Big(width, n), rapid.IntRange(0, width-1).Draw(t, "lo")
			same(t, "Big", v, width, n)
			same(t, "Big of a wider number", ir.Big(width, m), width, m)
			same(t, "Big of a negative number", ir.Big(width, new(big.Int).Neg(m)), width, new(big.Int).Neg(m))
			same(t, "Bytes", ir.Bytes(width, m.FillBytes(make([]byte, 30))), width, m)
			same(t, "Uint", ir.Uint(other, v.Uint64()), other, wrapped(n, 64))
			same(t, "Ones", ir.Ones(width), width, big.NewInt(-1))
			same(t, "Not", v.Not(), width, new(big.Int).Not(n))
			same(t, "Resize", v.Resize(other), other, n)
			same(t, "Slice", v.Slice(lo, min(other, width-lo)), min(other, width-lo), new(big.Int).Rsh(n, uint(lo)))
			clamped := 1000
			if n.Cmp(big.NewInt(1000)) < 0 {
				clamped = int(n.Int64())
			}
			parsed, _ := new(big.Int).SetString(v.String(), 0)
			for what, ok := range map[string]bool{
				"Bit": v.Bit(lo) == (n.Bit(lo) == 1), "BitLen": v.BitLen() == n.BitLen(), "IsZero": v.IsZero() == (n.Sign() == 0),
				"Cmp": v.Cmp(ir.Big(other, m)) == n.Cmp(m), "Clamp": v.Clamp(1000) == clamped, "String": parsed.Cmp(n) == 0,
				"Bytes": string(v.Bytes()) == string(n.FillBytes(make([]byte, (width+7)/8))),
			} {
				if !ok {
					t.Fatalf("%s is wrong for %d bits of %#x", what, width, n)
				}
			}
		}
	})
}

// reference returns a op b, before it is cut to its width.
func reference(op ir.Op, a, b *big.Int, width, other int) *big.Int {
	z, amount := new(big.Int), uint(width)
	if b.Cmp(big.NewInt(int64(width))) < 0 {
		amount = uint(b.Uint64())
	}
	truth := map[bool]*big.Int{false: big.NewInt(0), true: big.NewInt(1)}
	switch {
	case op == ir.Div && b.Sign() == 0:
		return big.NewInt(-1)
	case op == ir.Rem && b.Sign() == 0:
		return a
	case op == ir.Shl:
		return z.Lsh(a, amount)
	case op == ir.Sar && a.Bit(width-1) == 1:
		return z.Rsh(z.Sub(a, power(width)), amount)
	case op == ir.Shr, op == ir.Sar:
		return z.Rsh(a, amount)
	case op == ir.Eq:
		return truth[a.Cmp(b) == 0]
	case op == ir.Lt:
		return truth[a.Cmp(b) < 0]
	case op == ir.Concat:
		return z.Add(z.Mul(a, power(other)), b)
	}
	return map[ir.Op]func(a, b *big.Int) *big.Int{
		ir.And: z.And, ir.Or: z.Or, ir.Xor: z.Xor, ir.Add: z.Add, ir.Sub: z.Sub, ir.Mul: z.Mul, ir.Div: z.Div, ir.Rem: z.Mod,
	}[op](a, b)
}

func TestOp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for i := range 10 * (ir.Concat + 1) {
			op, width := i%(ir.Concat+1), drawWidth(t)
			other := width
			if op == ir.Shl || op == ir.Shr || op == ir.Sar || op == ir.Concat {
				other = drawWidth(t)
			}
			a, b := drawNumber(t, width), drawNumber(t, other)
			got := op.Apply(ir.Big(width, a), ir.Big(other, b))
			same(t, op.String(), got, op.Width(width, other), reference(op, a, b, width, other))
		}
	})
}
