package control

import (
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// wantGroups compares the groups and sessions with a text such as "multicast group 1 [{2 0}]", in
// which each replica is a port and an instance.
func (b bench) wantGroups(t *testing.T, want string) {
	t.Helper()
	var got []string
	in := b.Installed()
	for _, id := range GroupIDs(in) {
		got = append(got, fmt.Sprint(id, " ", in.Groups[id].Replicas))
	}
	if strings.Join(got, ", ") != want {
		t.Errorf("the groups are %q, want %q", got, want)
	}
}

// multicastBench has node 0, for some ports, in group 1.
func multicastBench(t *testing.T, ports ...int) bench {
	b := exactBench()
	ok(t, b.CreateMulticast(1), b.Associate(1, must(b.CreateNode(0, ports, nil))))
	return b
}

func TestGroupMakesACopyForEachPortOfItsNodes(t *testing.T) {
	b := multicastBench(t, 3, 2, 3)
	ok(t, b.Associate(1, must(b.CreateNode(7, []int{2}, nil))), errOf(b.CreateNode(8, []int{9}, nil)))
	b.wantGroups(t, "multicast group 1 [{2 0} {3 0} {2 7}]")
	ok(t, b.UpdateNode(0, []int{4}, nil), b.Dissociate(1, 1))
	b.wantGroups(t, "multicast group 1 [{4 0}]")
	ok(t, b.DestroyNode(0), b.Associate(1, 1))
	b.wantGroups(t, "multicast group 1 [{2 7}]")
	b.DestroyMulticast(1)
	b.wantGroups(t, "")
}

func TestGroupThatIsCreatedAgainKeepsItsNodes(t *testing.T) {
	b := multicastBench(t, 12)
	ok(t, b.CreateMulticast(1))
	b.wantGroups(t, "multicast group 1 [{12 0}]")
}

func TestNodeIsInOneGroupOnly(t *testing.T) {
	b := multicastBench(t, 2)
	ok(t, b.CreateMulticast(2))
	wantRedundant(t, b.Associate(1, 0))
	wantRefusal(t, b.Associate(2, 0), "associated with group 1")
	wantRedundant(t, b.Dissociate(2, 0))
	wantRefusal(t, b.Associate(3, 0), "no group 3")
	for _, err := range []error{b.Associate(1, 1), b.Dissociate(1, 1), b.UpdateNode(1, nil, nil), b.DestroyNode(1)} {
		wantRefusal(t, err, "no node 1")
	}
	b.wantGroups(t, "multicast group 1 [{2 0}], multicast group 2 []")
	b.DestroyMulticast(1)
	wantFatal(t, b.DestroyNode(0), "stops its CLI")
}

func TestPortAbove511ShiftsTheOthers(t *testing.T) {
	multicastBench(t, 1, 511).wantGroups(t, "multicast group 1 [{1 0} {511 0}]")
	b := multicastBench(t, 0, 1, 13, 512)
	b.wantGroups(t, "multicast group 1 [{0 0} {12 0} {511 0}]")
	b.wantWarning(t, "no port 512")
	wantFatal(t, b.UpdateNode(0, []int{1<<20 + 1}, nil), "out of range")
	wantFatal(t, errOf(b.CreateNode(0, nil, []int{1<<20 + 1})), "out of range")
}

func TestInstanceIsCutTo16Bits(t *testing.T) {
	b := multicastBench(t)
	ok(t, b.Associate(1, must(b.CreateNode(1<<16+5, []int{2}, nil))))
	b.wantGroups(t, "multicast group 1 [{2 5}]")
	b.wantWarning(t, "acts as 5")
}

func TestEngineHasRoomFor4096(t *testing.T) {
	b := exactBench()
	for id := range 4096 {
		ok(t, b.CreateMulticast(id), errOf(b.CreateNode(0, nil, nil)))
	}
	wantRefusal(t, b.CreateMulticast(5000), "room for only")
	wantRefusal(t, errOf(b.CreateNode(0, nil, nil)), "room for only")
	if used, room := b.Nodes(); used != room {
		t.Errorf("%d of %d nodes", used, room)
	}
}

func TestGroupsThatNoPacketCanName(t *testing.T) {
	b := exactBench()
	ok(t, b.CreateMulticast(0), b.CreateMulticast(-1), b.CreateMulticast(1<<16-1), b.CreateMulticast(1<<16))
	wantRefusal(t, b.Associate(-1, must(b.CreateNode(0, []int{2}, nil))), "no group -1")
	ok(t, b.Associate(0, 0), b.SetSession(1, entries.Session{ViaGroup: true, Group: 0}))
	b.wantGroups(t, "multicast group 65535 [], clone session 1 [{2 0}]")
}

func TestLinkAggregationGroupGivesOnePort(t *testing.T) {
	b := exactBench()
	ok(t, b.CreateMulticast(1), b.SetLAG(256, []int{4, 5}))
	before := b.HasLAGsButNoReplicas()
	ok(t, b.Associate(1, must(b.CreateNode(3, []int{1}, []int{7, 256}))))
	b.wantGroups(t, "multicast group 1 [{1 3} {5 3}]")
	if !before || b.HasLAGsButNoReplicas() || exactBench().HasLAGsButNoReplicas() {
		t.Error("HasLAGsButNoReplicas is wrong")
	}
	wantRefusal(t, b.SetLAG(257, nil), "numbered from")
	wantRefusal(t, b.SetLAG(-1, nil), "numbered from")
}

func TestSessions(t *testing.T) {
	b := exactBench()
	to := func(port int) entries.Session { return entries.Session{Replicas: []entries.Replica{{Port: port}}} }
	ok(t, b.SetSession(0, to(0)), b.SetSession(1<<15-1, to(511)), b.SetSession(1<<15, to(1)), b.SetSession(-1, to(1)))
	b.wantGroups(t, "clone session 0 [{0 0}], clone session 32767 [{511 0}]")
	b.wantWarning(t, "ignores session")
	wantFatal(t, b.SetSession(1, to(512)), "does not fit")
	wantFatal(t, b.SetSession(1, to(-1)), "does not fit")
	ok(t, b.DeleteSession(0))
	wantRedundant(t, b.DeleteSession(0))
	b.wantGroups(t, "clone session 32767 [{511 0}]")
}

func TestGroupBacksASessionOnlyWithTheSameReplicas(t *testing.T) {
	b, id := exactBench(), entries.GroupID{Kind: ir.Multicast, ID: SessionGroups + 1}
	ok(t, b.CreateMulticast(id.ID), b.Associate(id.ID, must(b.CreateNode(0, []int{2}, nil))))
	alone := BacksSession(b.Installed(), id)
	ok(t, b.SetSession(1, entries.Session{}))
	different := BacksSession(b.Installed(), id)
	ok(t, b.SetSession(1, entries.Session{ViaGroup: true, Group: id.ID}))
	if same := BacksSession(b.Installed(), id); alone || different || !same {
		t.Errorf("alone %v, with other replicas %v, with the same %v", alone, different, same)
	}
}

func TestSessionsOfTwoKindsAreNotAlike(t *testing.T) {
	replicas := []entries.Replica{{Port: 1}}
	with := func(session entries.Group) *entries.Installed {
		in := &entries.Installed{}
		in.SetGroup(entries.GroupID{Kind: ir.Clone, ID: 5}, &session)
		return in
	}
	for _, other := range []entries.Group{{Replicas: replicas, ViaGroup: true}, {Replicas: replicas, ShortQueues: true}} {
		if Alike(&ir.Program{}, with(entries.Group{Replicas: replicas}), with(other)) {
			t.Errorf("%+v is taken for a session with just a port", other)
		}
	}
}
