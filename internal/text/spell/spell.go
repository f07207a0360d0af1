// Package spell writes sets of values, and of a table's keys, as a policy does.
package spell

import (
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// Match shows the values of a field.
func Match(name string, m ir.Match) string {
	switch free := m.B.Not(); {
	case m.IsRange && m.A != m.B:
		return m.A.Show(name) + ".." + m.B.Show(name)
	case m.IsRange || free.IsZero():
		return m.A.Show(name)
	case free == ir.Ones(free.BitLen()).Resize(free.Width()):
		return m.A.Show(name) + "/" + strconv.Itoa(free.Width()-free.BitLen())
	}
	return m.A.Show(name) + " &&& " + m.B.Show(name)
}

// Set shows the values of a field.
func Set(name string, set ir.Set) string {
	items := make([]string, len(set))
	for i, m := range set {
		items[i] = Match(name, m)
	}
	if len(items) == 1 {
		return items[0]
	}
	return "{" + strings.Join(items, ", ") + "}"
}

// fewRanges is the number of ranges that read better than any masks.
const fewRanges = 8

// Items returns a set of values as ranges and prefixes, or as masks if those are much fewer.
// It returns false if either takes more than limit items.
func Items(s *valueset.Space, set valueset.Set, bits, limit int) (ir.Set, bool) {
	masks, masksFit := appendMasks(nil, s, set, ir.Any(bits), limit)
	if masksFit {
		limit = min(limit, max(fewRanges, len(masks)+1))
	}
	if ranges, ok := ranges(s, set, bits, limit); ok {
		return ranges, true
	}
	return masks, masksFit
}

// ranges returns a set of values as ranges and prefixes, unless that takes more than limit.
func ranges(s *valueset.Space, set valueset.Set, bits, limit int) (ir.Set, bool) {
	var all ir.Set
	for left := set; left != valueset.Empty; {
		if len(all) == limit {
			return nil, false
		}
		lo, hi := s.Min(left, bits), ir.Ones(bits)
		if gaps := s.Minus(s.Match(0, ir.Between(lo, hi)), left); gaps != valueset.Empty {
			hi = ir.Sub.Apply(s.Min(gaps, bits), ir.Uint(bits, 1))
		}
		m := ir.Between(lo, hi)
		run := s.Match(0, m)
		// Ports and the like read better as ranges, addresses as prefixes.
		if prefix := s.Known(run, bits); bits >= 32 && s.Match(0, prefix) == run {
			m = prefix
		}
		all, left = append(all, m), s.Minus(left, run)
	}
	return all, true
}

// appendMasks adds a mask for each path of a set's diagram, within one that has the bits so far.
// It returns false once there are more than limit.
func appendMasks(all ir.Set, s *valueset.Space, set valueset.Set, within ir.Match, limit int) (ir.Set, bool) {
	switch set {
	case valueset.Empty:
		return all, true
	case valueset.Full:
		return append(all, within), len(all) < limit
	}
	pos, zero, one := s.Split(set)
	bit := ir.Xor.Apply(ir.Prefix(within.A, pos).B, ir.Prefix(within.A, pos+1).B)
	mask := ir.Or.Apply(within.B, bit)
	all, ok := appendMasks(all, s, zero, ir.Masked(within.A, mask), limit)
	if !ok {
		return nil, false
	}
	return appendMasks(all, s, one, ir.Masked(ir.Or.Apply(within.A, bit), mask), limit)
}
