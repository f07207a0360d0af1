package control

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

func selectorBench() (bench, *ir.Profile) {
	b := exactBench()
	b.t.Profile = &ir.Profile{Name: "p", Selector: true}
	return b, b.t.Profile
}

// groupBench has the members 0 and 1, which send to the ports 1 and 2, in group 0, which key 1 uses.
func groupBench(t *testing.T) (bench, *ir.Profile) {
	b, p := selectorBench()
	first, second, group := must(b.CreateMember(p, sendCall(1))), must(b.CreateMember(p, sendCall(2))), b.CreateGroup(p)
	ok(t, b.Join(p, second, group), b.Join(p, first, group), errOf(b.Add(b.t, byteKey(1), Target{Kind: Group, Handle: group})))
	return b, p
}

func TestEntryRunsEveryMemberOfItsGroupAsItIsNow(t *testing.T) {
	b, p := groupBench(t)
	b.wantTable(t, "1>1|2 *>drop")
	ok(t, b.ModifyMember(p, 1, sendCall(12)), b.Leave(p, 0, 0))
	b.wantTable(t, "1>12 *>drop")
	b.wantFault(t, "")
}

func TestTargetsThatAProfileRefuses(t *testing.T) {
	b, p := groupBench(t)
	wantRefusal(t, errOf(b.Add(b.t, byteKey(2), send(1))), "takes a member or a group")
	wantRefusal(t, errOf(b.Add(b.t, byteKey(2), Target{Kind: Member, Handle: 2})), "no member")
	wantRefusal(t, errOf(b.Add(b.t, byteKey(2), Target{Kind: Group, Handle: 1})), "no group")
	wantRefusal(t, errOf(b.Add(b.t, byteKey(2), Target{Kind: Group, Handle: b.CreateGroup(p)})), "without members")
	p.Selector = false
	wantRefusal(t, errOf(b.Add(b.t, byteKey(2), Target{Kind: Group})), "no action selector")
}

func TestOperationsOnWhatAProfileLacks(t *testing.T) {
	b, p := groupBench(t)
	wantRefusal(t, errOf(b.CreateMember(p, Call{Action: "other"})), "no action other")
	wantRefusal(t, errOf(b.CreateMember(&ir.Profile{}, sendCall(1))), "no action send")
	wantRefusal(t, b.ModifyMember(p, 0, Call{Action: "send"}), "takes 1 arguments")
	wantRefusal(t, b.ModifyMember(p, 2, sendCall(1)), "no member")
	wantRefusal(t, b.DeleteMember(p, 2), "no member")
	wantRefusal(t, b.DeleteGroup(p, 1), "no group")
	wantRefusal(t, b.Join(p, 2, 0), "no member")
	wantRefusal(t, b.Leave(p, 0, 1), "no group")
	wantRedundant(t, b.Join(p, 0, 0))
	wantRedundant(t, b.Leave(p, must(b.CreateMember(p, sendCall(3))), 0))
	b.wantTable(t, "1>1|2 *>drop")
}

func TestWhatIsInUseCannotBeDeleted(t *testing.T) {
	b, p := groupBench(t)
	wantRefusal(t, b.DeleteMember(p, 0), "in use")
	wantRefusal(t, b.DeleteGroup(p, 0), "in use")
	ok(t, b.Leave(p, 0, 0), b.Modify(b.t, 0, Target{Kind: Member}), b.DeleteGroup(p, 0), b.DeleteMember(p, 1))
	wantRefusal(t, b.DeleteMember(p, 0), "in use")
	ok(t, b.SetDefault(b.t, Target{Kind: Member}), b.Delete(b.t, 0))
	wantRefusal(t, b.DeleteMember(p, 0), "in use")
	b.ResetDefault(b.t)
	ok(t, b.DeleteMember(p, 0))
}

func TestRefusedEntryKeepsItsMemberInUse(t *testing.T) {
	b, p := selectorBench()
	target := Target{Kind: Member, Handle: must(b.CreateMember(p, sendCall(1)))}
	handle := must(b.Add(b.t, byteKey(1), target))
	wantRefusal(t, errOf(b.Add(b.t, byteKey(1), target)), "already")
	ok(t, b.Delete(b.t, handle))
	wantRefusal(t, b.DeleteMember(p, target.Handle), "in use")
}

func TestRefusedModifyLetsGoOfWhatTheEntryStillUses(t *testing.T) {
	b, p := groupBench(t)
	wantRefusal(t, b.Modify(b.t, 0, send(1)), "takes a member")
	wantRefusal(t, b.DeleteGroup(p, 0), "in use")
	wantRefusal(t, b.Modify(b.t, 0, Target{Kind: Member, Handle: 9}), "no member")
	ok(t, b.DeleteGroup(p, 0))
	b.wantFault(t, "has been deleted")
}

func TestGroupInUseThatLosesItsMembersIsAFault(t *testing.T) {
	b, p := groupBench(t)
	ok(t, b.Leave(p, 0, 0), b.Leave(p, 1, 0))
	b.wantFault(t, "without members")
	if calls := Calls(b.t, nil); len(calls) != 1 || !calls[0].Equal(b.t.Default) {
		t.Errorf("an empty group runs %v", calls)
	}
}

func TestGroupIsAFaultOnlyIfEveryMemberIsWatched(t *testing.T) {
	b, p := groupBench(t)
	b.Watch(p, 0, 0, true)
	b.Watch(p, 0, 0, true)
	b.Watch(p, must(b.CreateMember(p, sendCall(3))), 0, true) // it is not in the group
	b.wantFault(t, "")
	b.Watch(p, 1, 0, true)
	b.wantFault(t, "watch port")
	ok(t, b.Join(p, 2, 0))
	b.wantFault(t, "")
	ok(t, b.Leave(p, 2, 0), b.Leave(p, 1, 0))
	b.wantFault(t, "watch port")
	b.Watch(p, 0, 0, false)
	b.wantFault(t, "")
}

func TestMemberWithAWideArgumentIsAFault(t *testing.T) {
	b, p := groupBench(t)
	ok(t, b.ModifyMember(p, 0, sendCall(512)))
	b.wantFault(t, "does not fit")
}

func TestMemberWithAnActionOfAnotherTableIsAFault(t *testing.T) {
	b, p := groupBench(t)
	other := &ir.Table{Name: "u", Profile: p, Actions: []*ir.Action{{Name: "mirror"}}}
	b.Program.Tables = append(b.Program.Tables, other, &ir.Table{Name: "v"})
	ok(t, b.ModifyMember(p, 1, Call{Action: "mirror"}))
	b.wantFault(t, "which the table lacks")
	if users := Users(b.Program, p); len(users) != 2 || users[1] != other {
		t.Errorf("users %v", users)
	}
}

func TestResetWithGroupsCannotBeFollowed(t *testing.T) {
	b, _ := groupBench(t)
	wantFatal(t, b.Reset(), "can crash")
}
