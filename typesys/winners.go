package typesys

import (
	"cmp"
	"slices"
	"sort"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// An entry decides a key if it matches the key and none of a higher rank does. With 10.0.0.0/8 and
// 10.1.0.0/16, the first wins on 10.0.0.0/8 less 10.1.0.0/16. Entries that tie all count as winners,
// since the order in which the switch has them is not known.

// contender is an entry, and a bundle that it is in.
type contender struct {
	entry  *ir.Entry
	bundle int
	// In a table of prefixes: its keys side by side, and how many of those bits count.
	prefix ir.Value
	length int
}

// winners returns for each bundle the keys on which one of its entries wins or ties, and
// the keys that no entry matches. If that is too large, exact is false and all may miss.
func (p *planner) winners(table *ir.Table, bundles []*bundle) (keys []valueset.Set, misses valueset.Set, exact bool) {
	var all []contender
	for i, b := range bundles {
		for _, e := range b.entries {
			all = append(all, contender{entry: e, bundle: i})
		}
	}
	keys = make([]valueset.Set, len(bundles)+1) // the last is for a miss
	if !table.NeedsPriority() && asPrefixes(all) {
		for _, s := range p.underPrefix(all, 0, []contender{{bundle: len(bundles)}}) {
			keys[s.bundle] = s.keys
		}
	} else if !p.Within(p.limits.TableNodes+p.limits.EntryNodes*len(all), func() { p.byRank(all, keys) }) {
		return nil, valueset.Full, false
	}
	return keys, keys[len(bundles)], true
}

func (d *domain) byRank(all []contender, keys []valueset.Set) {
	slices.SortStableFunc(all, func(a, b contender) int { return cmp.Compare(b.entry.Rank, a.entry.Rank) })
	misses := valueset.Full
	for len(all) > 0 {
		var level []valueset.Set // what the entries of this rank match
		for rank := all[0].entry.Rank; len(all) > 0 && all[0].entry.Rank == rank; all = all[1:] {
			matched, bundle := d.Key(all[0].entry.Matches), all[0].bundle
			keys[bundle] = d.Union(keys[bundle], d.Intersect(matched, misses))
			level = append(level, matched)
		}
		misses = d.Minus(misses, d.UnionAll(level))
	}
	keys[len(keys)-1] = misses
}

// asPrefixes sorts the contenders as prefixes of the whole key, if the longest one wins.
func asPrefixes(all []contender) bool {
	for i := range all {
		c := &all[i]
		var mask ir.Value
		for _, m := range c.entry.Matches {
			if m.IsRange {
				return false
			}
			c.prefix, mask = ir.Concat.Apply(c.prefix, m.A), ir.Concat.Apply(mask, m.B)
		}
		c.length = mask.Width() - mask.Not().BitLen()
		if ir.Prefix(mask, c.length).B != mask || c.length-c.entry.Rank != all[0].length-all[0].entry.Rank {
			return false
		}
	}
	slices.SortFunc(all, func(a, b contender) int {
		return cmp.Or(a.prefix.Cmp(b.prefix), a.length-b.length, a.bundle-b.bundle)
	})
	return true
}

// share is the keys on which a bundle wins.
type share struct {
	bundle int
	keys   valueset.Set
}

// underPrefix returns the shares, by bundle, of the keys that start with the depth bits
// which all the contenders have in common. Where none of them matches, outer wins. It
// builds each node once, where unions would go over a large table again and again.
func (d *domain) underPrefix(all []contender, depth int, outer []contender) []share {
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
			if i == 0 || c.bundle != outer[i-1].bundle {
				shares = append(shares, share{c.bundle, valueset.Full})
			}
		}
		return shares
	}
	half := sort.Search(len(all), func(i int) bool { return all[i].prefix.Bit(all[i].prefix.Width() - 1 - depth) })
	zeros, ones := d.underPrefix(all[:half], depth+1, outer), d.underPrefix(all[half:], depth+1, outer)
	shares = make([]share, 0, len(zeros)+len(ones))
	for len(zeros)+len(ones) > 0 {
		var zero, one share
		takeZero := len(ones) == 0 || len(zeros) > 0 && zeros[0].bundle <= ones[0].bundle
		if len(zeros) == 0 || len(ones) > 0 && ones[0].bundle <= zeros[0].bundle {
			one, ones = ones[0], ones[1:]
		}
		if takeZero {
			zero, zeros = zeros[0], zeros[1:]
		}
		shares = append(shares, share{max(zero.bundle, one.bundle), d.Branch(depth, zero.keys, one.keys)})
	}
	return shares
}
