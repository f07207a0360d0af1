package audit

import (
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// Differences describes each entry, default action, group and session in which two states of a
// switch differ. The order of members and replicas, which a read does not keep, is no difference.
func Differences(before, after *control.Switch) []string {
	was, is := before.Everything(), after.Everything()
	gone := map[control.EntryID]*ir.Entry{}
	for i, change := range was.Entries {
		gone[change.ID] = &was.Entries[i].Entry
	}
	var found []string
	note := func(what string, change control.EntryChange) {
		found = append(found, fmt.Sprintf("%s: %s %s", change.ID.Table.Name, what, describe(change.ID.Table, &change.Entry)))
	}
	for _, change := range is.Entries {
		if old := gone[change.ID]; old == nil {
			note("added", change)
		} else if !includes(old.Members, change.Entry.Members) || !includes(change.Entry.Members, old.Members) {
			note("changed to", change)
		}
		delete(gone, change.ID)
	}
	for _, change := range was.Entries {
		if gone[change.ID] != nil {
			note("deleted", change)
		}
	}
	return append(found, groupDifferences(was.Groups, is.Groups)...)
}

func includes(calls, others []ir.Invocation) bool {
	return !slices.ContainsFunc(others, func(call ir.Invocation) bool { return !slices.ContainsFunc(calls, call.Equal) })
}

func groupDifferences(was, is map[entries.GroupID]*entries.Group) []string {
	both := &entries.Installed{Groups: maps.Clone(was)}
	maps.Copy(both.Groups, is)
	var found []string
	for _, id := range control.GroupIDs(both) {
		switch {
		case control.BacksSession(both, id):
		case is[id] == nil:
			found = append(found, id.String()+": deleted")
		case was[id] == nil || !maps.Equal(replicaSet(was[id]), replicaSet(is[id])):
			var ports []int
			for _, r := range is[id].Replicas {
				ports = append(ports, r.Port)
			}
			found = append(found, fmt.Sprintf("%s: set to the ports %v", id, ports))
		}
	}
	return found
}

func replicaSet(group *entries.Group) map[entries.Replica]bool {
	set := map[entries.Replica]bool{}
	for _, r := range group.Replicas {
		set[r] = true
	}
	return set
}
