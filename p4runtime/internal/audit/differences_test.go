package audit

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

func TestDifferencesOfGroups(t *testing.T) {
	type groups = map[entries.GroupID]*entries.Group
	reaching := func(ports ...int) *entries.Group {
		g := &entries.Group{}
		for _, port := range ports {
			g.Replicas = append(g.Replicas, entries.Replica{Port: port})
		}
		return g
	}
	group, session, backing := entries.GroupID{ID: 1}, entries.GroupID{Kind: ir.Clone, ID: 1}, entries.GroupID{ID: 1 + control.SessionGroups}
	for name, tc := range map[string]struct {
		was, is groups
		want    []string
	}{
		"another order":   {groups{group: reaching(1, 2)}, groups{group: reaching(2, 1)}, nil},
		"another port":    {groups{group: reaching(1, 2)}, groups{group: reaching(1, 3)}, []string{"multicast group 1: set to the ports [1 3]"}},
		"a session goes":  {groups{session: reaching(4), backing: reaching(4)}, groups{}, []string{"clone session 1: deleted"}},
		"a session comes": {groups{}, groups{session: reaching(4), backing: reaching(4)}, []string{"clone session 1: set to the ports [4]"}},
	} {
		if got := groupDifferences(tc.was, tc.is); !slices.Equal(got, tc.want) {
			t.Errorf("%s: got %q, want %q", name, got, tc.want)
		}
	}
}
