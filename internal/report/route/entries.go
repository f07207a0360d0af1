package route

// Where the entries come from files, a step names the line that installed what it found.

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
)

// installedAt returns where the entry, default action or group that e used was installed. It
// is not valid for the program's own, nor for those that a witness has made up.
func installedAt(e *event, installed *entries.Installed) source.Pos {
	if fork, ok := e.Stmt.(*ir.Fork); ok && fork.Replicas != nil && len(e.Replicas) > 0 {
		return installed.Groups[entries.GroupID{Kind: fork.Replicas.Kind, ID: int(e.Values[0].Uint64())}].Pos
	}
	switch found := e.Lookup; {
	case found == nil:
	case found.Entry == nil:
		if pos := installed.Table(found.Table).DefaultPos; pos != found.Table.Pos {
			return pos
		}
	case !slices.ContainsFunc(found.Table.Entries, func(own ir.Entry) bool { return own.Pos == found.Entry.Pos }):
		return found.Entry.Pos
	}
	return source.Pos{}
}

// steersByEntry recognizes a route: an entry from a file that a field of the packet hit, and
// that led to the packet's port. Entries that only translate its answer, as a table of next
// hops does, serve the good routes too.
func (s *slicer) steersByEntry(e *event) bool {
	if e.kind != Lookup || e.Lookup.Entry == nil || !e.Lookup.Entry.Pos.IsValid() || !s.isInstalled(e) {
		return false
	}
	isExtract := func(from *event) bool {
		_, ok := from.Stmt.(*ir.Extract)
		return ok
	}
	leadsToPort := slices.ContainsFunc(s.portStores, func(store *event) bool {
		return comesFrom(store, true, map[*event]bool{}, func(from *event) bool { return from == e })
	})
	return leadsToPort && comesFrom(e, false, map[*event]bool{}, isExtract)
}

// comesFrom reports whether the values that e reads stem from a step that matches.
func comesFrom(e *event, throughTables bool, seen map[*event]bool, matches func(*event) bool) bool {
	var sources []*event
	for _, r := range e.reads {
		sources = append(sources, r.writer)
	}
	if throughTables && e.control != nil && e.control.Lookup != nil {
		sources = append(sources, e.control)
	}
	return slices.ContainsFunc(sources, func(from *event) bool {
		if from == nil || seen[from] {
			return false
		}
		seen[from] = true
		return matches(from) || (throughTables || from.Lookup == nil) && comesFrom(from, throughTables, seen, matches)
	})
}
