package control

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// The methods in this file are no operations of BMv2. They record what a switch was seen
// to hold, which it has accepted whatever the program at hand says of sizes and constants.

// Observe records an entry.
func (s *Switch) Observe(t *ir.Table, k Key, target Target) error {
	r, err := s.row(t, target)
	if err != nil {
		return err
	}
	s.use(t, r, +1)
	_, err = s.insert(t, k, r, 0)
	return err
}

// ObserveDefault records what a miss runs.
func (s *Switch) ObserveDefault(t *ir.Table, target Target) error {
	r, err := s.row(t, target)
	if err == nil {
		s.setFallback(t, r)
	}
	return err
}

// Settle ends the observation of a frozen table that was cleared before it. If the entries
// are the program's own, in the same order, they get back their places in its source.
func (s *Switch) Settle(t *ir.Table) {
	var seen []ir.Entry
	for _, r := range s.table(t).rows.items {
		seen = append(seen, r.Entry)
	}
	s.Clear(t)
	if sameEntries(seen, t.Entries) {
		seen = t.Entries
	}
	s.table(t).own = seen
}

// sameEntries reports whether two lists act alike, though their priorities may differ.
func sameEntries(a, b []ir.Entry) bool {
	if len(a) != len(b) {
		return false
	}
	byRank := func(x, y ir.Entry) int { return cmp.Compare(x.Rank, y.Rank) }
	a = slices.SortedStableFunc(slices.Values(a), byRank)
	b = slices.SortedStableFunc(slices.Values(b), byRank)
	for start, end := 0, 0; start < len(a); start = end {
		for end < len(a) && a[end].Rank == a[start].Rank {
			end++
		}
		// The entries of one rank may come in any order.
		for _, e := range b[start:end] {
			if e.Rank != b[start].Rank || !slices.ContainsFunc(a[start:end], func(other ir.Entry) bool { return repeats(e, other) }) {
				return false
			}
		}
		if end < len(b) && b[end].Rank == b[start].Rank {
			return false
		}
	}
	return true
}

// MarkUnknown records that a table or value set may hold anything.
func (s *Switch) MarkUnknown(t *ir.Table) { s.table(t).unknown = true }
