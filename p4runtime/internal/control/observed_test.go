package control

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

func TestObservedEntryKeepsItsMemberInUse(t *testing.T) {
	b, p := selectorBench()
	member := must(b.CreateMember(p, sendCall(1)))
	ok(t, b.Observe(b.t, byteKey(1), Target{Kind: Member, Handle: member}))
	wantRefusal(t, b.DeleteMember(p, member), "still in use")
}

// A switch lists its entries in any order, so the ranks of both lists have to be sorted.
func TestObservedListIsComparedByRank(t *testing.T) {
	entry := func(key uint64, rank int) ir.Entry {
		return ir.Entry{Matches: []ir.Match{ir.Exactly(ir.Uint(8, key))}, Rank: rank}
	}
	descending := []ir.Entry{entry(1, 2), entry(2, 1)}
	if reversed := []ir.Entry{entry(1, 1), entry(2, 2)}; sameEntries(descending, reversed) || sameEntries(reversed, descending) {
		t.Error("lists with opposite ranks act alike")
	}
	if !sameEntries(descending, descending) {
		t.Error("a list does not act like itself")
	}
}

func TestGroupsComeInOrderAndOnlyAGroupBacksASession(t *testing.T) {
	want := []entries.GroupID{{ID: 1}, {ID: 2}, {ID: 3}, {ID: SessionGroups + 1}, {Kind: ir.Clone, ID: 1}, {Kind: ir.Clone, ID: SessionGroups + 1}}
	in := &entries.Installed{}
	for _, id := range slices.Backward(want) {
		in.SetGroup(id, &entries.Group{Replicas: []entries.Replica{{Port: 1}}})
	}
	if got := GroupIDs(in); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	for i, id := range want {
		if got := BacksSession(in, id); got != (i == 3) {
			t.Errorf("BacksSession(%v) = %v", id, got)
		}
	}
}

func TestFindRefusesAKeyOfAnotherShape(t *testing.T) {
	b := exactBench()
	_, missing := b.Find(b.t, byteKey(1))
	if _, err := b.Find(b.t, Key{}); err == nil || err.Error() == missing.Error() {
		t.Errorf("got %v, want the reason why the key is malformed", err)
	}
}
