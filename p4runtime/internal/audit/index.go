package audit

import (
	"slices"

	"github.com/tidwall/btree"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// index is a changing set of the entries of one table.
type index interface {
	add(e *ir.Entry)
	remove(e *ir.Entry)
	// overlapping returns at least the entries that share a key with e. The default, which
	// has no matches, shares one with all.
	overlapping(e *ir.Entry) []*ir.Entry
}

func newIndex(t *ir.Table) index {
	if t.NeedsPriority() || control.Frozen(t) {
		return &scanIndex{places: map[*ir.Entry]int{}}
	}
	order := byPrefix(t)
	return &prefixIndex{
		table:   t,
		sorted:  btree.NewBTreeGOptions(func(a, b *ir.Entry) bool { return order(a, b) < 0 }, btree.Options{NoLocks: true}),
		lengths: map[int]int{},
	}
}

// scanIndex looks at the sketch of every entry.
type scanIndex struct {
	entries  []*ir.Entry
	sketches []sketch
	places   map[*ir.Entry]int
}

func (x *scanIndex) add(e *ir.Entry) {
	x.places[e] = len(x.entries)
	x.entries = append(x.entries, e)
	x.sketches = append(x.sketches, sketchOf(e))
}

func (x *scanIndex) remove(e *ir.Entry) {
	place, last := x.places[e], len(x.entries)-1
	x.entries[place], x.sketches[place] = x.entries[last], x.sketches[last]
	x.places[x.entries[place]] = place
	delete(x.places, e)
	x.entries[last] = nil
	x.entries, x.sketches = x.entries[:last], x.sketches[:last]
}

func (x *scanIndex) overlapping(e *ir.Entry) []*ir.Entry {
	var found []*ir.Entry
	own := sketchOf(e)
	for i, other := range x.sketches {
		if own.mayOverlap(other) && e.Overlaps(x.entries[i]) {
			found = append(found, x.entries[i])
		}
	}
	return found
}

// prefixIndex is for a table with exact keys and at most one prefix. Two of its entries overlap
// only if one lies inside the other.
type prefixIndex struct {
	table   *ir.Table
	sorted  *btree.BTreeG[*ir.Entry] // by byPrefix
	lengths map[int]int              // how many entries have each length of prefix
}

func (x *prefixIndex) add(e *ir.Entry) {
	x.sorted.Set(e)
	x.lengths[e.Rank]++
}

func (x *prefixIndex) remove(e *ir.Entry) {
	x.sorted.Delete(e)
	x.lengths[e.Rank]--
}

func (x *prefixIndex) overlapping(e *ir.Entry) []*ir.Entry {
	if e.Matches == nil {
		return x.sorted.Items()
	}
	found := x.around(e)
	// The entries inside e come right after it.
	x.sorted.Ascend(e, func(other *ir.Entry) bool {
		inside := e.Overlaps(other)
		if inside {
			found = append(found, other)
		}
		return inside
	})
	return found
}

// around returns the entries with a shorter prefix that e lies inside.
func (x *prefixIndex) around(e *ir.Entry) []*ir.Entry {
	var found []*ir.Entry
	prefix := slices.IndexFunc(x.table.Keys, func(key ir.Key) bool { return key.Kind == ir.LPM })
	shorter := &ir.Entry{Matches: slices.Clone(e.Matches)}
	for length := range e.Rank {
		if x.lengths[length] == 0 {
			continue
		}
		shorter.Rank = length
		shorter.Matches[prefix] = x.table.Keys[prefix].Prefix(e.Matches[prefix].A, length)
		if other, present := x.sorted.Get(shorter); present {
			found = append(found, other)
		}
	}
	return found
}

// deferredIndex puts additions off until the index is used, or until there is time for them.
type deferredIndex struct {
	index   index
	waiting []*ir.Entry
}

func (x *deferredIndex) add(e *ir.Entry) { x.waiting = append(x.waiting, e) }

func (x *deferredIndex) catchUp() {
	for _, e := range x.waiting {
		x.index.add(e)
	}
	x.waiting = nil
}

func (x *deferredIndex) remove(e *ir.Entry) {
	x.catchUp()
	x.index.remove(e)
}

func (x *deferredIndex) overlapping(e *ir.Entry) []*ir.Entry {
	x.catchUp()
	return x.index.overlapping(e)
}
