package control

import (
	"errors"
	"math/big"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

// wantChanges runs an operation, and compares the ports of each entry that it changes.
func (b bench) wantChanges(t *testing.T, want string, operation func() error) Changes {
	t.Helper()
	changes := must(b.Track(operation))
	var got []string
	for _, change := range changes.Entries {
		if change.Removed {
			got = append(got, "removed")
		} else {
			got = append(got, showCalls(change.Entry.Members))
		}
	}
	if strings.Join(got, " ") != want {
		t.Fatalf("changed %q, want %q", got, want)
	}
	return changes
}

func TestChangesOfAnEntryHaveOneName(t *testing.T) {
	b := exactBench()
	added := b.wantChanges(t, "1", func() error { return errOf(b.Add(b.t, byteKey(1), send(1))) }).Entries[0]
	changed := b.wantChanges(t, "0", func() error { return errors.Join(b.Modify(b.t, 0, send(2)), b.Modify(b.t, 0, send(512))) }).Entries[0]
	removed := b.wantChanges(t, "removed", func() error { return b.Delete(b.t, 0) }).Entries[0]
	set := b.wantChanges(t, "3", func() error { return b.SetDefault(b.t, send(3)) }).Entries[0]
	reset := b.wantChanges(t, "drop", func() error { b.ResetDefault(b.t); return nil }).Entries[0]
	if added.ID != changed.ID || added.ID != removed.ID || added.ID == set.ID || set.ID != DefaultOf(b.t) || reset.ID != set.ID || changed.Fault == "" {
		t.Errorf("%+v", []EntryChange{added, changed, removed, set, reset})
	}
}

func TestChangeOfAMemberChangesItsUsers(t *testing.T) {
	b, p := groupBench(t)
	ok(t, errOf(b.Add(b.t, byteKey(2), Target{Kind: Member})), errOf(b.Add(b.t, byteKey(3), Target{Kind: Member, Handle: 1})),
		b.SetDefault(b.t, Target{Kind: Member}))
	b.wantChanges(t, "12|2 12 12", func() error { return b.ModifyMember(p, 0, sendCall(12)) })
	b.wantChanges(t, "", func() error { return errOf(b.CreateMember(p, sendCall(3))) })
	b.wantChanges(t, "12|2|3", func() error { return b.Join(p, 2, 0) })
	b.wantChanges(t, "12|2|4", func() error { return b.ModifyMember(p, 2, sendCall(4)) })
}

func TestChangeIsSeenThoughTheSwitchHasMiscounted(t *testing.T) {
	b, p := groupBench(t)
	wantRefusal(t, b.Modify(b.t, 0, Target{Kind: Member, Handle: 9}), "no member")
	if change := b.wantChanges(t, "", func() error { return b.DeleteGroup(p, 0) }); !strings.Contains(change.Entries[0].Fault, "deleted") {
		t.Errorf("%+v", change)
	}
}

func TestGroupThatIsEmptyForAnInstant(t *testing.T) {
	b, p := groupBench(t)
	ok(t, b.Leave(p, 1, 0))
	through := b.wantChanges(t, "2", func() error { return errors.Join(b.Leave(p, 0, 0), b.Join(p, 1, 0)) }).Entries[0]
	around := b.wantChanges(t, "1", func() error { return errors.Join(b.Join(p, 0, 0), b.Leave(p, 1, 0)) }).Entries[0]
	if !strings.Contains(through.Passing, "without members") || through.Fault+around.Passing+around.Fault != "" {
		t.Errorf("through an empty group %+v, and around it %+v", through, around)
	}
}

func TestChangeOfTheGroupJustBelowThoseOfSessionsChangesNoSession(t *testing.T) {
	b := multicastBench(t, 1)
	if changed := must(b.Track(func() error { return b.CreateMulticast(SessionGroups) })).Groups; len(changed) != 1 {
		t.Errorf("%v", changed)
	}
}

func TestChangeOfAGroupChangesItsSession(t *testing.T) {
	const id = SessionGroups + 5
	group, session := entries.GroupID{Kind: ir.Multicast, ID: id}, entries.GroupID{Kind: ir.Clone, ID: 5}
	b := multicastBench(t, 1)
	ok(t, b.CreateMulticast(id), b.Associate(id, must(b.CreateNode(0, []int{2}, nil))), b.SetSession(5, entries.Session{ViaGroup: true, Group: id}))
	changed := must(b.Track(func() error { return b.UpdateNode(1, []int{12}, nil) })).Groups
	if len(changed) != 2 || changed[group].Replicas[0].Port != 12 || changed[session].Replicas[0].Port != 12 {
		t.Errorf("%v", changed)
	}
	gone := must(b.Track(func() error { b.DestroyMulticast(id); return b.DeleteSession(5) })).Groups
	if len(gone) != 2 || gone[group] != nil || gone[session] != nil {
		t.Errorf("%v", gone)
	}
}

func TestTrackedWriteToARegisterIsNotKept(t *testing.T) {
	b := exactBench()
	changes := must(b.Track(func() error { b.WriteRegister(&ir.Register{Bits: 8}, 1, big.NewInt(258)); return nil }))
	if len(changes.Writes) != 1 || changes.Writes[0].Value != ir.Uint(8, 2) || len(b.Installed().Writes) > 0 {
		t.Errorf("%+v", changes)
	}
}

func TestEverythingHasTheProgramsOwnEntries(t *testing.T) {
	all := frozenBench().Everything().Entries
	if len(all) != 2 || showCalls(all[0].Entry.Members) != "1" || showCalls(all[1].Entry.Members) != "drop" || all[0].ID == all[1].ID {
		t.Errorf("%+v", all)
	}
}

func TestEveryOperationCanBeTakenBack(t *testing.T) {
	b, p := groupBench(t)
	ok(t, b.CreateMulticast(1), b.Associate(1, must(b.CreateNode(0, []int{1}, nil))), b.SetSession(1, entries.Session{}))
	before := b.Installed()
	b.Log = &undo.Log{}
	b.Watch(p, 0, 0, true)
	ok(t, errOf(b.Add(b.t, byteKey(2), Target{Kind: Member})), b.Modify(b.t, 0, Target{Kind: Member}), b.Delete(b.t, 0),
		b.ModifyMember(p, 0, sendCall(9)), b.Leave(p, 1, 0), b.DeleteMember(p, 1), b.DeleteGroup(p, 0), errOf(b.CreateMember(p, sendCall(7))),
		b.SetDefault(b.t, Target{Kind: Member}), b.UpdateNode(0, []int{2}, nil), b.Dissociate(1, 0), b.DestroyNode(0),
		b.CreateMulticast(2), b.DeleteSession(1), b.SetSession(2, entries.Session{}))
	b.DestroyMulticast(1)
	b.Log.Rewind(0)
	if !Alike(b.Program, before, b.Installed()) {
		t.Errorf("the switch is %+v", b.Installed())
	}
	// So are handles and counts, which packets do not see.
	wantRefusal(t, errOf(b.Find(b.t, byteKey(2))), "no such entry")
	wantRefusal(t, b.DeleteGroup(p, 0), "in use")
	wantRefusal(t, b.DeleteMember(p, 1), "in use")
	ok(t, b.Delete(b.t, 0), b.DeleteGroup(p, 0), b.DeleteMember(p, 0), b.Dissociate(1, 0))
}

// A change of what nothing refers to is not worth a walk through the tables.
func TestDeletedEntryNoLongerRefersToItsMember(t *testing.T) {
	b, p := selectorBench()
	member := must(b.CreateMember(p, sendCall(1)))
	ok(t, b.Delete(b.t, must(b.Add(b.t, byteKey(1), Target{Kind: Member, Handle: member}))))
	if n := b.profile(p).references[index{Member, member}]; n != 0 {
		t.Errorf("%d references are left", n)
	}
}
