package typesys

import (
	"fmt"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

// These tests hold each operation on labels against what it means for each bit, for all labellings
// of a few bits with two secrets.

const labelledBits = 4

// sourcesAt returns a mask of the secrets that l gives to the bit at an offset.
func sourcesAt(l labels, offset int) uint64 {
	for _, s := range l {
		if s.from <= offset && offset < s.to {
			return s.flow.sources.Uint64()
		}
	}
	return 0
}

// everyLabelling returns the labellings in which each bit is low or has one of two secrets.
func everyLabelling() []labels {
	all := []labels{nil}
	for offset := range labelledBits {
		for _, shorter := range all {
			for source := range 2 {
				f := &flow{sources: ir.Uint(2, 1<<source)}
				all = append(all, append(labels(nil), shorter...).push(offset, offset+1, f))
			}
		}
	}
	return all
}

// expectBits also demands that the spans are in order, and that none is empty.
func expectBits(t *testing.T, what string, got labels, want func(offset int) uint64) {
	t.Helper()
	end := 0
	for _, s := range got {
		if s.from < end || s.to <= s.from {
			t.Fatalf("%s has the spans %v", what, got)
		}
		end = s.to
	}
	for offset := range 3 * labelledBits {
		if sourcesAt(got, offset) != want(offset) {
			t.Fatalf("%s has the secrets %02b at offset %d, want %02b", what, sourcesAt(got, offset), offset, want(offset))
		}
	}
}

func TestJoinOfLabelsIsBitwise(t *testing.T) {
	all := everyLabelling()
	for i, l := range all {
		for j, m := range all {
			expectBits(t, "a join", l.join(m), func(at int) uint64 { return sourcesAt(l, at) | sourcesAt(m, at) })
			if l.same(m) != (i == j) {
				t.Fatalf("same(%v, %v) = %v", l, m, i != j)
			}
			sameBitsAreHigh := true
			for at := range labelledBits {
				sameBitsAreHigh = sameBitsAreHigh && (sourcesAt(l, at) == 0) == (sourcesAt(m, at) == 0)
			}
			if l.sameBits(m) != sameBitsAreHigh || (l.shape() == m.shape()) != sameBitsAreHigh {
				t.Fatalf("%v and %v have the shapes %x and %x, and sameBits is %v", l, m, l.shape(), m.shape(), l.sameBits(m))
			}
		}
	}
}

func TestPartsOfLabels(t *testing.T) {
	for _, l := range everyLabelling() {
		for from := range labelledBits + 1 {
			for to := range labelledBits + 1 {
				// where returns the labels of l at the offsets that are inside from..to, or at the others.
				where := func(inside bool) func(int) uint64 {
					return func(at int) uint64 {
						if inside != (from <= at && at < to) {
							return 0
						}
						return sourcesAt(l, at)
					}
				}
				expectBits(t, "within", l.within(from, to), where(true))
				expectBits(t, "without", l.without(from, to), where(false))
				if from <= to {
					expectBits(t, "a slice", l.slice(from, to-from), func(at int) uint64 { return where(true)(at + from) })
					mask := ir.Concat.Apply(ir.Ones(to-from), ir.Zero(labelledBits-to)).Resize(labelledBits)
					expectBits(t, "lowWhere", l.lowWhere(mask), where(false))
				}
			}
		}
	}
}

func TestLabelsThatMoveCoverEachDistance(t *testing.T) {
	for _, l := range everyLabelling() {
		for least := -labelledBits; least <= 2; least++ {
			for most := least; most <= 2; most++ {
				expectBits(t, fmt.Sprintf("a move by %d to %d", least, most), l.moved(least, most), func(at int) (sources uint64) {
					for by := least; by <= most; by++ {
						sources |= sourcesAt(l, at-by)
					}
					return sources
				})
			}
		}
	}
}

func TestLabelsAtTheEndOfTheBufferAreNotLost(t *testing.T) {
	f := &flow{sources: ir.Ones(1)}
	for name, tc := range map[string]struct{ got, want labels }{
		"a span without an end keeps none":      {high(8, endless, f).moved(-4, -4), high(4, endless, f)},
		"a span that moves past the end":        {high(8, 16, f).moved(endless, endless), high(endless-1, endless, f)},
		"a span that moves just up to the end":  {high(8, 16, f).moved(endless-10, endless-10), high(endless-2, endless, f)},
		"two spans that move past the end":      {high(0, 1, f).join(high(8, 9, f)).moved(endless, endless), high(endless-1, endless, f)},
		"a span that may move as far as it can": {high(8, 16, f).moved(0, endless), high(8, endless, f)},
		"an empty span":                         {high(8, 8, f), nil},
	} {
		if !tc.got.same(tc.want) {
			t.Errorf("%s: got %v, want %v", name, tc.got, tc.want)
		}
	}
}
