package ir_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

func TestPrefixCountsThePadding(t *testing.T) {
	key := ir.Key{Kind: ir.LPM, Slot: &ir.Slot{Bits: 9}}
	for length, mask := range map[int]uint64{0: 0, 7: 0, 8: 0x100, 9: 0x180} {
		if got := key.Prefix(ir.Ones(9), length).B; got != ir.Uint(9, mask) {
			t.Errorf("/%d has the mask %v, want %#x", length, got, mask)
		}
	}
}

func TestOverlaps(t *testing.T) {
	value := func(n uint64) ir.Value { return ir.Uint(8, n) }
	for _, test := range []struct {
		a, b ir.Match
		want bool
	}{
		{ir.Between(value(1), value(4)), ir.Between(value(4), value(9)), true},
		{ir.Between(value(1), value(3)), ir.Between(value(4), value(9)), false},
		{ir.Masked(value(1), value(3)), ir.Masked(value(4), value(6)), true},
		{ir.Masked(value(2), value(3)), ir.Masked(value(4), value(6)), false},
	} {
		a, b := &ir.Entry{Matches: []ir.Match{test.a}}, &ir.Entry{Matches: []ir.Match{test.b}}
		if a.Overlaps(b) != test.want || b.Overlaps(a) != test.want {
			t.Errorf("%v and %v: want %v", test.a, test.b, test.want)
		}
	}
}
