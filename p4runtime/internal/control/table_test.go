package control

import (
	"errors"
	"math/big"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
)

func TestFullTableRefusesAnEntry(t *testing.T) {
	b := exactBench()
	b.t.Size = 1
	first := must(b.Add(b.t, byteKey(1), send(1)))
	wantRefusal(t, errOf(b.Add(b.t, byteKey(2), send(2))), "is full")
	b.wantTable(t, "1>1 *>drop")
	ok(t, b.Delete(b.t, first), errOf(b.Add(b.t, byteKey(2), send(2))))
	b.wantTable(t, "2>2 *>drop")
}

func TestSecondEntryForAKeyIsRefused(t *testing.T) {
	b := exactBench()
	b.Pos = source.Pos{File: "a.txt", Line: 7}
	ok(t, errOf(b.Add(b.t, byteKey(1), send(1))))
	b.Pos.Line++
	wantRefusal(t, errOf(b.Add(b.t, byteKey(1), send(2))), "from line 7 of a.txt")
	b.wantTable(t, "1>1 *>drop")
	if stored, absent := b.Origin(b.t, byteKey(1)), b.Origin(b.t, byteKey(2)); stored.Line != 7 || absent.IsValid() {
		t.Errorf("origins %v and %v", stored, absent)
	}
}

func TestEntriesAndDefaultsKeepTheirLines(t *testing.T) {
	b := exactBench()
	b.Pos = source.Pos{File: "a.txt", Line: 1}
	handle := must(b.Add(b.t, byteKey(1), send(1)))
	b.Pos.Line = 2
	ok(t, b.Modify(b.t, handle, send(2)))
	b.Pos.Line = 3
	ok(t, b.SetDefault(b.t, send(3)))
	if got := b.Installed().Table(b.t); got.Entries[0].Pos.Line != 2 || got.DefaultPos.Line != 3 {
		t.Errorf("%+v", got)
	}
}

func TestTableWithoutKeysTakesNoEntry(t *testing.T) {
	b := newBench(keyOf(ir.Selector, 8))
	wantRefusal(t, errOf(b.Add(b.t, Key{}, send(1))), "has no key")
}

func TestCallMustFitAnActionOfTheTable(t *testing.T) {
	b := exactBench()
	wantRefusal(t, b.SetDefault(b.t, Target{Call: Call{Action: "other"}}), "no action other")
	wantRefusal(t, b.SetDefault(b.t, Target{Call: Call{Action: "send"}}), "takes 1 arguments")
	wantRefusal(t, b.SetDefault(b.t, Target{Kind: Member}), "no action profile")
	b.t.Actions[0].Implicit = true
	wantRefusal(t, b.SetDefault(b.t, Target{Call: Call{Action: "drop"}}), "no action drop")
}

func TestArgumentWiderThanItsParameterIsAFault(t *testing.T) {
	b := exactBench()
	handle := must(b.Add(b.t, byteKey(1), send(511)))
	b.wantFault(t, "")
	ok(t, b.Modify(b.t, handle, send(512+3)))
	b.wantFault(t, "does not fit in 9 bits")
	b.wantTable(t, "1>3 *>drop")
	ok(t, b.Delete(b.t, handle), b.SetDefault(b.t, send(512)))
	b.wantFault(t, "does not fit in 9 bits")
}

func TestHandleExpiresWithItsEntry(t *testing.T) {
	b := exactBench()
	old := must(b.Add(b.t, byteKey(1), send(1)))
	ok(t, errOf(b.Add(b.t, byteKey(2), send(2))), b.Delete(b.t, old))
	wantRefusal(t, b.Delete(b.t, old), "no entry with the handle")
	wantRefusal(t, errOf(b.Find(b.t, byteKey(1))), "no such entry")
	if again := must(b.Add(b.t, byteKey(3), send(3))); again != 1<<24 || must(b.Find(b.t, byteKey(3))) != again {
		t.Errorf("the place is used again under the handle %d", again)
	}
	wantRefusal(t, b.Modify(b.t, old, send(4)), "expired")
	wantRefusal(t, b.Delete(b.t, 2), "no entry with the handle")
	b.wantTable(t, "3>3 2>2 *>drop")
}

func TestLowestFreeHandleIsUsedFirst(t *testing.T) {
	var h handles[int]
	for range 3 {
		h.add(nil, new(int))
	}
	h.remove(nil, 2)
	h.remove(nil, 0)
	if h.len() != 1 || h.get(-1) != nil || h.get(0) != nil || h.get(3) != nil {
		t.Errorf("%+v", h)
	}
	if got := []int{h.add(nil, new(int)), h.add(nil, new(int)), h.add(nil, new(int))}; !slices.Equal(got, []int{0, 2, 3}) {
		t.Errorf("handles %v", got)
	}
}

func TestModifyKeepsTheKeyAndTheRank(t *testing.T) {
	b := newBench(keyOf(ir.Ternary, 8))
	key := Key{Fields: []Field{{Value: ir.Uint(8, 1), Second: ir.Uint(8, 3)}}, Priority: 5, Written: 9}
	ok(t, b.Modify(b.t, must(b.Add(b.t, key, send(1))), send(2)))
	want := ir.Entry{Matches: []ir.Match{ir.Masked(ir.Uint(8, 1), ir.Uint(8, 3))}, Rank: -5, Members: b.sends(2)}
	if got := b.Installed().Table(b.t).Entries[0]; !got.Equal(want) || got.Priority != 9 {
		t.Errorf("%+v", got)
	}
	wantRefusal(t, b.Modify(b.t, 0, Target{Call: Call{Action: "other"}}), "no action")
	ok(t, b.Delete(b.t, must(b.Find(b.t, key))), errOf(b.Add(b.t, key, send(1))))
}

func frozenBench() bench {
	b := exactBench()
	b.t.Entries = []ir.Entry{{Pos: source.Pos{Line: 5}, Matches: []ir.Match{ir.Exactly(ir.Uint(8, 1))}, Members: b.sends(1)}}
	return b
}

func TestListOfEntriesCannotBeChanged(t *testing.T) {
	b := frozenBench()
	wantRedundant(t, errOf(b.Add(b.t, byteKey(1), send(1))))
	wantRefusal(t, errOf(b.Add(b.t, byteKey(1), send(2))), "not one of them")
	wantRefusal(t, errOf(b.Add(b.t, byteKey(2), send(1))), "not one of them")
	wantRefusal(t, b.Delete(b.t, 0), "fixes the entries")
	b.wantTable(t, "1>1 *>drop")

	empty := exactBench()
	empty.t.ConstEntries = true
	wantRefusal(t, errOf(empty.Add(empty.t, byteKey(1), send(1))), "not one of them")
}

func TestClearWipesTheProgramsEntriesAndKeepsTheDefault(t *testing.T) {
	b := frozenBench()
	ok(t, b.SetDefault(b.t, send(2)))
	b.Clear(b.t)
	b.wantTable(t, "*>2")
}

func TestDefaultAction(t *testing.T) {
	b := exactBench()
	ok(t, b.SetDefault(b.t, send(2)))
	b.wantTable(t, "*>2")
	b.ResetDefault(b.t)
	b.wantTable(t, "*>drop")
	b.t.Actions[1].TableOnly = true
	wantRefusal(t, b.SetDefault(b.t, send(2)), "cannot be the default")
}

func TestConstDefaultStays(t *testing.T) {
	b := exactBench()
	b.t.ConstDefault = true
	wantRefusal(t, b.SetDefault(b.t, send(2)), "is const")
	wantRedundant(t, b.SetDefault(b.t, Target{Call: Call{Action: "drop"}}))
	b.wantTable(t, "*>drop")
}

func TestObservedEntriesIgnoreSizesAndConstants(t *testing.T) {
	b := exactBench()
	b.t.Size, b.t.ConstDefault = 1, true
	ok(t, b.Observe(b.t, byteKey(1), send(1)), b.Observe(b.t, byteKey(2), send(2)), b.ObserveDefault(b.t, send(3)))
	b.wantTable(t, "1>1 2>2 *>3")
	wantRefusal(t, b.Observe(b.t, byteKey(3), Target{Kind: Member}), "no action profile")
	wantRefusal(t, b.ObserveDefault(b.t, Target{Kind: Member}), "no action profile")
}

func TestObservedListIsTheProgramsOnlyIfItActsAlike(t *testing.T) {
	for port, line := range map[uint64]int{1: 5, 2: 0} {
		b := frozenBench()
		b.Clear(b.t)
		ok(t, b.Observe(b.t, byteKey(1), send(port)))
		b.Settle(b.t)
		if got := b.Installed().Table(b.t).Entries; len(got) != 1 || got[0].Pos.Line != line || !got[0].Members[0].Equal(b.sends(port)[0]) {
			t.Errorf("port %d: %+v", port, got)
		}
	}
}

func TestListsActAlikeOnlyInTheSameOrder(t *testing.T) {
	ranked := func(ranks ...int) (list []ir.Entry) {
		for i, rank := range ranks {
			list = append(list, ir.Entry{Matches: []ir.Match{ir.Exactly(ir.Uint(8, uint64(i)))}, Rank: rank})
		}
		return list
	}
	for _, c := range []struct {
		a, b []int
		same bool
	}{
		{[]int{1, 2}, []int{10, 20}, true}, {[]int{1, 1, 2}, []int{5, 5, 6}, true}, {[]int{1, 2}, []int{2, 1}, false},
		{[]int{1, 1}, []int{1, 2}, false}, {[]int{1, 2}, []int{1, 1}, false}, {[]int{1}, []int{1, 2}, false},
	} {
		if sameEntries(ranked(c.a...), ranked(c.b...)) != c.same {
			t.Errorf("ranks %v and %v: want %v", c.a, c.b, c.same)
		}
	}
}

func TestReloadKeepsOnlyTheReplicationEngine(t *testing.T) {
	b := exactBench()
	ok(t, errOf(b.Add(b.t, byteKey(1), send(1))), b.CreateMulticast(1))
	b.WriteRegister(&ir.Register{Bits: 8}, 0, big.NewInt(1))
	had := b.HasTableState()
	b.Reload()
	if in := b.Installed(); !had || b.HasTableState() || len(in.Tables)+len(in.Writes) > 0 || len(in.Groups) != 1 {
		t.Errorf("%+v", in)
	}
}

func TestResetWipesAllButSessions(t *testing.T) {
	b := frozenBench()
	register := &ir.Register{Bits: 8}
	b.Program.Registers = []*ir.Register{register}
	ok(t, b.SetDefault(b.t, send(2)), b.CreateMulticast(1), b.SetSession(2, entries.Session{Replicas: []entries.Replica{{Port: 3}}}), b.Reset())
	b.wantTable(t, "*>drop")
	b.wantGroups(t, "clone session 2 [{3 0}]")
	if writes := b.Installed().Writes; !slices.Equal(writes, []entries.RegisterWrite{{Register: register, Index: entries.EveryCell, Value: ir.Zero(8)}}) {
		t.Errorf("writes %+v", writes)
	}
}

func TestCloneIsChangedApart(t *testing.T) {
	b, p := selectorBench()
	member := must(b.CreateMember(p, sendCall(1)))
	handle := must(b.Add(b.t, byteKey(1), Target{Kind: Member, Handle: member}))
	clone := bench{b.Clone(), b.t}
	if !Alike(b.Program, b.Installed(), clone.Installed()) {
		t.Error("the clone differs")
	}
	ok(t, clone.ModifyMember(p, member, sendCall(2)), clone.Delete(b.t, handle), clone.DeleteMember(p, member), clone.CreateMulticast(1))
	b.wantTable(t, "1>1 *>drop")
	b.wantGroups(t, "")
	wantRefusal(t, b.DeleteMember(p, member), "in use")
	ok(t, b.Delete(b.t, must(b.Find(b.t, byteKey(1)))))
}

func TestAlikeSeesEveryDifference(t *testing.T) {
	b := exactBench()
	ok(t, errOf(b.Add(b.t, byteKey(1), send(1))), b.CreateMulticast(1))
	for name, change := range map[string]func(*Switch) error{
		"entry":    func(s *Switch) error { return s.Modify(b.t, 0, send(2)) },
		"fault":    func(s *Switch) error { return s.Modify(b.t, 0, send(512+1)) },
		"default":  func(s *Switch) error { return s.SetDefault(b.t, send(2)) },
		"replica":  func(s *Switch) error { return s.Associate(1, must(s.CreateNode(0, []int{1}, nil))) },
		"unknown":  func(s *Switch) error { s.MarkUnknown(b.t); return nil },
		"register": func(s *Switch) error { s.WriteRegister(&ir.Register{Bits: 8}, 0, big.NewInt(1)); return nil },
	} {
		other := b.Clone()
		if ok(t, change(other)); Alike(b.Program, b.Installed(), other.Installed()) {
			t.Errorf("%s: no difference", name)
		}
	}
}

func TestValueSetMemberIsSplitOverItsKeys(t *testing.T) {
	b := newBench(keyOf(ir.Exact, 4), keyOf(ir.Exact, 8))
	b.t.ValueSet, b.t.Size = true, 1
	member := ir.Uint(ValueSetBits(b.t), 0x5ab)
	ok(t, b.AddValue(b.t, member), b.AddValue(b.t, member), b.AddValue(b.t, ir.Uint(12, 0x100)), b.Reset())
	b.wantTable(t, "5>drop 1>drop *>drop")
	if got := b.Installed().Table(b.t).Entries[0].Matches[1]; got != ir.Exactly(ir.Uint(8, 0xab)) {
		t.Errorf("the second key is %v", got)
	}
	ok(t, b.RemoveValue(b.t, member), b.RemoveValue(b.t, member))
	b.wantTable(t, "1>drop *>drop")
}

func TestAtKeepsAnEarlierPosition(t *testing.T) {
	first := At(source.Pos{File: "a", Line: 1}, errors.New("bad"))
	if again := At(source.Pos{File: "b"}, first); again.Error() != "a:1: bad" || At(source.Pos{File: "a"}, nil) != nil {
		t.Error(again)
	}
}
