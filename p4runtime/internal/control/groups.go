package control

import (
	"cmp"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// SessionGroups is added to the number of a clone session to give the multicast group in
// which the P4Runtime server keeps its replicas. A program can send to that group too.
const SessionGroups = 1 << 15

// GroupIDs returns the groups and then the sessions of a switch, by their numbers.
func GroupIDs(in *entries.Installed) []entries.GroupID {
	return slices.SortedFunc(maps.Keys(in.Groups), func(a, b entries.GroupID) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID))
	})
}

// BacksSession reports whether a multicast group is only there for a clone session.
func BacksSession(in *entries.Installed, id entries.GroupID) bool {
	session := in.Groups[entries.GroupID{Kind: ir.Clone, ID: id.ID - SessionGroups}]
	return id.Kind == ir.Multicast && session != nil && slices.Equal(session.Replicas, in.Groups[id].Replicas)
}
