package interp

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// Look returns what t answers for key, which has a value for each of its keys. It scans
// the entries: a run makes too few lookups to repay the cost of an index.
func Look(installed *entries.Installed, t *ir.Table, key []ir.Value) Lookup {
	list, members := t.Entries, []ir.Invocation{t.Default}
	if installed != nil {
		if contents := installed.Tables[t]; contents != nil {
			list, members = contents.Entries, contents.Default
		}
	}
	found := Lookup{Table: t, Key: key, Index: -1}
	for i := range list {
		if e := &list[i]; (found.Entry == nil || e.Rank > found.Entry.Rank) && e.Covers(key) {
			found.Entry, found.Index, members = e, i, e.Members
		}
	}
	switch {
	case len(members) == 1:
		found.Call = members[0]
	case len(members) > 1:
		found.Call = members[selectorHash(t, key)%uint32(len(members))]
	}
	return found
}

// selectorHash returns the number by which BMv2 picks a member of a group.
func selectorHash(t *ir.Table, key []ir.Value) uint32 {
	if t.Profile == nil || !t.Profile.Selector {
		return 0
	}
	var w bitWriter
	for i, k := range t.Keys {
		absent := i+1 < len(t.Keys) && t.Keys[i+1].Presence && key[i+1].IsZero()
		if k.Kind == ir.Selector && !k.Presence && !absent {
			w.write(key[i], k.Slot.Bits)
		}
	}
	return uint32(t.Profile.Hash.Sum(w.data).Uint64())
}
