package search

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// This file turns the lookups of a model into table entries. Each lookup needs an entry or a default
// action. Both switches get everything that either run needs, so they differ only in secret arguments.

// usedEntry is an entry, or a default action, and what each run has got from it.
type usedEntry struct {
	entry ir.Entry
	index int                                // among the table's given entries
	calls encode.Both[map[int]ir.Invocation] // by member
	// free says that the search has made the group up, so that it may be cut down.
	free bool
}

// members returns the entry's group in one run. A member that this run has not used is as
// the other run has it, or else as given, or else like one that was used.
func (u *usedEntry) members(side int) []ir.Invocation {
	members := slices.Clone(u.entry.Members)
	if u.free && len(u.calls[0])+len(u.calls[1]) > 0 {
		members = nil
	}
	for _, from := range []int{1 - side, side} {
		for i := range max(len(u.entry.Members), 2) {
			if call, used := u.calls[from][i]; used {
				for len(members) <= i {
					members = append(members, call)
				}
				members[i] = call
			}
		}
	}
	return members
}

// group is members, with one member in place of a free group's two if they are alike in both runs.
func (u *usedEntry) group(side int) []ir.Invocation {
	both := encode.Both[[]ir.Invocation]{u.members(0), u.members(1)}
	if u.free && len(both[side]) == 2 && both[0][0].Equal(both[0][1]) && both[1][0].Equal(both[1][1]) {
		return both[side][:1]
	}
	return both[side]
}

// usedTable is the parts of a table that the runs have used.
type usedTable struct {
	entries []*usedEntry
	byKey   map[string]*usedEntry
	missed  usedEntry
	keys    [][]ir.Value
}

// use returns the table's own record of an entry, and whether that is new.
func (u *usedTable) use(entry *usedEntry) (known *usedEntry, isNew bool) {
	name := fmt.Sprint(entry.index, entry.entry.Matches)
	if u.byKey[name] != nil {
		return u.byKey[name], false
	}
	u.byKey[name] = entry
	u.entries = append(u.entries, entry)
	return entry, true
}

type usedTables map[*ir.Table]*usedTable

// tablesOfModel returns what the solver's model has used of each table.
func (s *Search) tablesOfModel() usedTables {
	used := usedTables{}
	for _, t := range s.enc.Program.Tables {
		u, table := &usedTable{byKey: map[string]*usedEntry{}}, s.enc.Table(t)
		if table.Known {
			u.missed.entry.Members = table.Contents.Default
		} else {
			u.missed = usedEntry{entry: ir.Entry{Members: []ir.Invocation{s.baseline(table)}}, free: true}
		}
		used[t] = u
	}
	for _, l := range s.lookups {
		if s.enc.Solver.Holds(l.when) {
			s.noteLookup(used[l.Table.Table], l)
		}
	}
	return used
}

func (s *Search) installTables(runs [2]*interp.Run, used usedTables) {
	for _, t := range s.enc.Program.Tables {
		for side, contents := range s.contents(s.enc.Table(t), used[t]) {
			if !slices.EqualFunc(contents.Entries, t.Entries, ir.Entry.Equal) || !t.IsDefault(contents.Default) {
				put(&runs[side].Installed.Tables, t, contents)
			}
		}
	}
}

// contents returns what each switch has in a table.
func (s *Search) contents(t *encode.Table, u *usedTable) (both encode.Both[*entries.Table]) {
	slices.SortStableFunc(u.entries, func(a, b *usedEntry) int { return a.index - b.index })
	untouched := t.Fixed() && !t.Known || t.ConstEntries && slices.EqualFunc(t.Contents.Entries, t.Entries, ir.Entry.Equal)
	for side := range both {
		both[side] = &entries.Table{Default: u.missed.group(side)}
		if untouched {
			both[side].Entries = t.Entries
			continue
		}
		for _, used := range u.entries {
			entry := used.entry
			entry.Members = used.group(side)
			both[side].Entries = append(both[side].Entries, entry)
		}
	}
	if !untouched && !t.Known && s.enc.Policy.Tables[t.Table] != nil {
		fill := fillers(t, both, u.keys)
		for _, contents := range both {
			contents.Entries = append(contents.Entries, fill...)
		}
	}
	return both
}

func (s *Search) noteLookup(u *usedTable, l lookup) {
	m, t := s.enc.Solver, l.Table
	key, used := m.Values(l.Keys), &u.missed
	u.keys = append(u.keys, key)
	if m.Holds(l.Hit) {
		found := &usedEntry{entry: s.entryFor(t, key), free: true}
		if t.Fixed() {
			given := t.Contents.Look(key)
			found = &usedEntry{entry: *given.Entry, index: given.Index}
		}
		used, _ = u.use(found)
	}
	member := 0
	if used.free && l.member != nil {
		member = int(m.Value(l.member).Uint64())
	} else if n := len(used.entry.Members); n > 1 && l.hash != nil {
		member = int(m.Value(l.hash).Uint64() % uint64(n))
	}
	for i, action := range t.Actions {
		if m.Holds(l.Runs[i]) {
			put(&used.calls[l.side], member, ir.Invocation{Action: action, Args: m.Values(l.Args[i])})
		}
	}
}

// entryFor returns an entry, without an action, that matches key and as little else as can be.
func (s *Search) entryFor(t *encode.Table, key []ir.Value) ir.Entry {
	var entry ir.Entry
	for i, k := range t.Keys {
		match := ir.Prefix(key[i], matchedBits(k))
		switch k.Kind {
		case ir.Range:
			match = ir.Between(key[i], key[i])
		case ir.LPM:
			entry.Rank = matchedBits(k)
		}
		entry.Matches = append(entry.Matches, match)
	}
	if t.NeedsPriority() {
		entry.Rank, entry.Priority = 1, 1
	}
	return entry
}
