package typesys

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// The oracle's operands have too few values to get here, as they are enumerated first.
func TestArithmeticLosesNoValue(t *testing.T) {
	const bits = 5
	rapid.Check(t, func(t *rapid.T) {
		d, width := newDomain(1<<20), bits+rapid.IntRange(0, 2).Draw(t, "extension")
		// operand returns a range that may wrap around, extended with its sign or with zeros.
		operand := func() (term, []ir.Value) {
			first, count := rapid.Uint64Range(0, 1<<bits-1).Draw(t, "first"), rapid.Uint64Range(1, 20).Draw(t, "count")
			op, by := rapid.SampledFrom([]ir.Op{ir.Shr, ir.Sar}).Draw(t, "extend"), ir.Uint(8, uint64(width-bits))
			var values []ir.Value
			set := valueset.Empty
			for i := range count {
				v := ir.Uint(bits, first+i)
				set = d.Union(set, d.Value(v))
				values = append(values, op.Apply(ir.Concat.Apply(v, ir.Zero(width-bits)), by))
			}
			return d.binary(op, d.binary(ir.Concat, d.fresh(bits, set), constant(ir.Zero(width-bits))), constant(by)), values
		}
		x, xs := operand()
		y, ys := operand()
		for _, op := range []ir.Op{ir.Add, ir.Sub, ir.Mul, ir.Div, ir.Rem, ir.Shl, ir.Shr, ir.Sar, ir.And, ir.Or, ir.Xor, ir.Eq, ir.Lt} {
			results := d.setOf(d.binary(op, x, y))
			for _, a := range xs {
				for _, b := range ys {
					if !d.Contains(results, op.Apply(a, b)) {
						t.Fatalf("%v %v %v is not among the results", a, op, b)
					}
				}
			}
		}
	})
}

func TestSumOfSignedRanges(t *testing.T) {
	d := newDomain(1 << 20)
	around := func(n uint64) valueset.Set {
		return d.Matches(0, ir.Set{ir.Between(ir.Zero(8), ir.Uint(8, n)), ir.Between(ir.Uint(8, -n), ir.Ones(8))})
	}
	for _, op := range []ir.Op{ir.Add, ir.Sub} {
		if got := d.setOf(d.binary(op, d.fresh(8, around(2)), d.fresh(8, around(3)))); got != around(5) {
			t.Errorf("-2..2 %v -3..3 is not -5..5", op)
		}
	}
}
