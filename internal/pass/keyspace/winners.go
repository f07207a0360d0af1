package keyspace

// This file answers which entry of a table wins, for all keys at once. An entry decides a key if
// it matches the key and none of a higher rank does. With 10.0.0.0/8 and 10.1.0.0/16, the first
// wins on 10.0.0.0/8 less 10.1.0.0/16. Entries that tie all count as winners, since the order in
// which the switch has them is not known.
//
// The interpreter looks up one key without this file, so that the oracle checks it.

import (
	"cmp"
	"slices"
	"sort"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// Contender is an entry, as far as it matters for which one wins.
type Contender struct {
	Matches []ir.Match
	Rank    int
	Group   int // the caller's number for the entries that it need not tell apart
	// Widened says that Matches covers more keys than the real entry does. It may win on any
	// of them, but takes none from the entries of lower rank.
	Widened bool
}

// Outcome says who wins where.
type Outcome struct {
	Wins   []valueset.Set // for each group, the keys on which one of its entries wins or ties
	Misses valueset.Set   // the keys that may match no entry
}

// Winners returns the outcome among entries whose groups count from 0 up to groups. Masks can
// make it exponentially large, so it returns false if it would add more than maxNodes to the
// space. The prefixes of a routing table cannot, and have no limit.
func Winners(space *valueset.Space, all []Contender, groups, maxNodes int) (outcome Outcome, exact bool) {
	if prefixes, ok := asPrefixes(all); ok {
		keys := make([]valueset.Set, groups+1) // the last is for a miss
		for _, s := range underPrefix(space, prefixes, 0, []prefixEntry{{group: groups}}) {
			keys[s.group] = s.keys
		}
		return Outcome{keys[:groups], keys[groups]}, true
	}
	exact = space.Within(maxNodes, func() { outcome = byRank(space, all, groups) })
	return outcome, exact
}

func byRank(space *valueset.Space, all []Contender, groups int) Outcome {
	all = slices.Clone(all)
	slices.SortStableFunc(all, func(a, b Contender) int { return cmp.Compare(b.Rank, a.Rank) })
	wins, misses := make([]valueset.Set, groups), valueset.Full
	for len(all) > 0 {
		var taken []valueset.Set // what the entries of this rank surely match
		for rank := all[0].Rank; len(all) > 0 && all[0].Rank == rank; all = all[1:] {
			matched, group := space.Key(all[0].Matches), all[0].Group
			wins[group] = space.Union(wins[group], space.Intersect(matched, misses))
			if !all[0].Widened {
				taken = append(taken, matched)
			}
		}
		misses = space.Minus(misses, space.UnionAll(taken))
	}
	return Outcome{wins, misses}
}

// prefixEntry is an entry that matches the first length bits of all keys side by side.
type prefixEntry struct {
	prefix        ir.Value
	length, group int
}

// asPrefixes returns the entries as sorted prefixes, if they all are, and the longest one wins.
func asPrefixes(all []Contender) ([]prefixEntry, bool) {
	prefixes := make([]prefixEntry, 0, len(all))
	for _, c := range all {
		var prefix, mask ir.Value
		for _, m := range c.Matches {
			if m.IsRange {
				return nil, false
			}
			prefix, mask = ir.Concat.Apply(prefix, m.A), ir.Concat.Apply(mask, m.B)
		}
		length := mask.Width() - mask.Not().BitLen()
		prefixes = append(prefixes, prefixEntry{prefix, length, c.Group})
		ranksByLength := length-c.Rank == prefixes[0].length-all[0].Rank
		if c.Widened || ir.Prefix(mask, length).B != mask || !ranksByLength {
			return nil, false
		}
	}
	slices.SortFunc(prefixes, func(a, b prefixEntry) int {
		return cmp.Or(a.prefix.Cmp(b.prefix), a.length-b.length, a.group-b.group)
	})
	return prefixes, true
}

// share is the keys on which a group wins.
type share struct {
	group int
	keys  valueset.Set
}

// underPrefix returns the shares, by group, of the keys that start with the depth bits
// which all the entries have in common. Where none of them matches, outer wins. It
// builds each node once, where unions would go over a large table again and again.
func underPrefix(space *valueset.Space, all []prefixEntry, depth int, outer []prefixEntry) []share {
	ending := 0
	for ending < len(all) && all[ending].length == depth {
		ending++
	}
	if ending > 0 {
		outer, all = all[:ending], all[ending:]
	}
	var shares []share
	if len(all) == 0 {
		for i, c := range outer {
			if i == 0 || c.group != outer[i-1].group {
				shares = append(shares, share{c.group, valueset.Full})
			}
		}
		return shares
	}
	half := sort.Search(len(all), func(i int) bool { return all[i].prefix.Bit(all[i].prefix.Width() - 1 - depth) })
	zeros, ones := underPrefix(space, all[:half], depth+1, outer), underPrefix(space, all[half:], depth+1, outer)
	shares = make([]share, 0, len(zeros)+len(ones))
	for len(zeros)+len(ones) > 0 {
		var zero, one share
		takeZero := len(ones) == 0 || len(zeros) > 0 && zeros[0].group <= ones[0].group
		if len(zeros) == 0 || len(ones) > 0 && ones[0].group <= zeros[0].group {
			one, ones = ones[0], ones[1:]
		}
		if takeZero {
			zero, zeros = zeros[0], zeros[1:]
		}
		shares = append(shares, share{max(zero.group, one.group), space.Branch(depth, zero.keys, one.keys)})
	}
	return shares
}
