package typesys

import (
	"fmt"
	"math/bits"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// operandRanges are of 4 bits. They have each kind of range that some rule tells apart.
var operandRanges = [][2]uint64{{0, 0}, {1, 1}, {4, 4}, {3, 3}, {15, 15}, {0, 1}, {0, 3}, {1, 2}, {2, 5}, {4, 7}, {6, 9}, {12, 15}, {1, 15}, {0, 15}}

func (d *domain) ranging(r [2]uint64) term {
	return d.fresh(4, d.Match(0, ir.Between(ir.Uint(4, r[0]), ir.Uint(4, r[1]))))
}

// For each pair of ranges, the abstract result has every real one. For sums and comparisons it has no other.
func TestOperatorsOnEveryPairOfRanges(t *testing.T) {
	isExact := map[ir.Op]bool{ir.Add: true, ir.Sub: true, ir.Eq: true, ir.Lt: true, ir.Concat: true}
	d := newDomain(1 << 20)
	for op := ir.And; op <= ir.Concat; op++ {
		for _, xs := range operandRanges {
			for _, ys := range operandRanges {
				results := valueset.Empty
				for x := xs[0]; x <= xs[1]; x++ {
					for y := ys[0]; y <= ys[1]; y++ {
						results = d.Union(results, d.Value(op.Apply(ir.Uint(4, x), ir.Uint(4, y))))
					}
				}
				got := d.setOf(d.binary(op, d.ranging(xs), d.ranging(ys)))
				if d.Minus(results, got) != valueset.Empty || isExact[op] && got != results {
					t.Errorf("%v %v %v gives %v", xs, op, ys, d.cubes(got, op.Width(4, 4)))
				}
			}
		}
	}
}

// A merge takes states for alike if their terms have one shape.
func TestShapeOfATermTellsItsValuesAndNotItsSymbols(t *testing.T) {
	d := newDomain(1 << 20)
	low, high := [2]uint64{0, 3}, [2]uint64{4, 7}
	different := func() []term {
		return []term{
			unknown(8), constant(ir.Uint(8, 1)), constant(ir.Uint(8, 2)), constant(ir.Uint(8, 3)),
			append(constant(ir.Uint(4, 5)), unknown(4)...), append(unknown(4), constant(ir.Uint(4, 5))...),
			append(d.ranging(low), unknown(4)...), append(unknown(4), d.ranging(low)...), append(d.ranging(high), unknown(4)...),
			append(d.ranging(low), d.ranging(high)...), append(d.ranging(high), d.ranging(high)...),
			append(d.ranging(low), constant(ir.Uint(4, 1))...),
			append(d.ranging(low).slice(1, 3), unknown(5)...),
			constant(ir.Concat.Apply(ir.Uint(8, 1), ir.Zero(64))), constant(ir.Concat.Apply(ir.Uint(8, 2), ir.Zero(64))),
		}
	}
	for i, x := range different() {
		for j, y := range different() {
			if (x.shape() == y.shape()) != (i == j) {
				t.Errorf("terms %d and %d have the shapes %x and %x", i, j, x.shape(), y.shape())
			}
		}
	}
	if unknown(8).named().shape() != unknown(8).shape() {
		t.Error("a symbol that may have any value has another shape than unknown bits")
	}
}

func TestRemainingBytesAfterATest(t *testing.T) {
	const most = 8
	holds := func(r remaining, left int) bool { return r.least <= left && (r.below == 0 || left < r.below) }
	for _, before := range []remaining{{}, {least: 2}, {below: 2}, {least: 1, below: 4}, {least: 3, below: 5}} {
		for bytes := 1; bytes < most; bytes++ {
			for _, there := range []bool{false, true} {
				name, possible := fmt.Sprintf("%v, once a test for %d bytes has given %v", before, bytes, there), false
				for left := range most + 1 {
					want := holds(before, left) && there == (left >= bytes)
					if holds(before.after(bytes, there), left) != want {
						t.Errorf("%s: wrong about %d bytes", name, left)
					}
					possible = possible || want
				}
				if before.allows(bytes, there) != possible {
					t.Errorf("%s: allowed = %v", name, !possible)
				}
			}
		}
	}
	if got, want := (remaining{1, 4}).join(remaining{3, 5}), (remaining{1, 5}); got != want {
		t.Errorf("the join is %v, want %v", got, want)
	}
}

func TestSetWithTooManyCubesIsCoveredByOne(t *testing.T) {
	// The numbers of 16 bits with a top bit of 1, and an even number of ones among the last n.
	d := newDomain(1 << 20)
	for n, want := range map[int]int{9: maxCubes, 10: 1} {
		set := valueset.Empty
		for low := range uint64(1) << n {
			if bits.OnesCount64(low)%2 == 0 {
				set = d.Union(set, d.Value(ir.Uint(16, 1<<15|low)))
			}
		}
		cubes := d.cubes(set, 16)
		if covered := d.Matches(0, cubes); len(cubes) != want || d.Minus(set, covered) != valueset.Empty || d.Contains(covered, ir.Zero(16)) {
			t.Errorf("with %d bits of parity, the cubes are %v", n, cubes)
		}
	}
}

// Pieces that come after a difference in length lie at other offsets in the two buffers.
func TestJoinOfBuffersEndsWhereTheirLayoutsDiffer(t *testing.T) {
	d := newDomain(1 << 20)
	first, last := d.ranging([2]uint64{1, 2}), d.ranging([2]uint64{4, 7})
	x, y := slices.Concat(first, constant(ir.Uint(8, 1)), last), slices.Concat(first, constant(ir.Uint(16, 1)), last)
	if got := d.joinBuffers(x, y); !got.identical(first) {
		t.Errorf("the join has %d bits, want the first 4", got.width())
	}
}
