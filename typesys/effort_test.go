package typesys

import (
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// These tests are about the bounds on what a typing keeps apart, which only large programs come up against.

func TestAssignmentThatNothingReadsIsNotTyped(t *testing.T) {
	x := newToy(t)
	shown, unread := x.public("shown", 8), x.prog.NewSlot("unread", 8)
	live, dead := setTo(shown, 1), setTo(unread, 1)
	after := x.typed(live, dead).after
	if _, matters := after[live]; !matters {
		t.Error("an assignment to a field is skipped")
	}
	if _, matters := after[dead]; matters {
		t.Error("an assignment to a slot that nothing reads is typed")
	}
}

// However many classes share the ceiling, each is split by the first public test of a secret condition.
func TestCrowdedClassesAreSplitByOnePublicTest(t *testing.T) {
	x := newToy(t)
	cond := ir.All(with(x.public("first", 8), ir.Eq, 1), with(x.public("second", 8), ir.Eq, 1), with(x.secret("secret", 8), ir.Eq, 1))
	cond = ir.NewBinary(ir.And, with(x.public("third", 8), ir.Eq, 1), cond)
	g := x.typed()
	g.budget, g.limits.LooseStates = 1, 0
	var classes []*class
	for range 3 {
		classes = append(classes, g.classes[0].part(cloneStates(g.classes[0].states)))
	}
	if parts := g.partPublicly(classes, cond); len(parts) != 6 || g.forcedMerges != 3 {
		t.Errorf("3 classes become %d, and %d tests are left to a larger budget", len(parts), g.forcedMerges)
	}
}

func TestClassesShareTheCeilingOnlyDuringABranch(t *testing.T) {
	x := newToy(t)
	shown := x.public("shown", 8)
	if g := x.typed(when(with(shown, ir.Eq, 1), setTo(shown, 2))); g.splitting != 0 {
		t.Errorf("after the branch, %d classes still count as being split", g.splitting)
	}
}

func TestStartsOfOneHeaderAtOneOffsetBecomeOne(t *testing.T) {
	got := normal(starts{
		{header: 1, at: 8, below: 4, orLater: true}, {header: payload, below: 4}, {header: 1, at: 8, below: 9}, {header: 1, below: 2},
		{header: payload, below: 2}, {header: payload, below: 2}, {header: payload, at: 8, below: 3}, {header: payload, at: 8, below: 5},
	})
	want := starts{
		{header: payload, below: 2}, {header: payload, below: 4}, {header: payload, at: 8, below: 5},
		{header: 1, below: 2}, {header: 1, at: 8, below: 9, orLater: true},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// A lookahead splits its classes by only four lengths, so none may be listed twice, or in vain.
func TestLengthsByWhichALookaheadSplits(t *testing.T) {
	x := newToy(t)
	x.in.Regions = []policy.Region{{Labelled: policy.Labelled{Label: policy.High}, Name: "payload", Kind: policy.Payload}}
	x.public("field", 8)
	g, peek := x.typed(), &ir.Peek{Bits: 8}
	s := &ir.Assign{Src: peek}
	g.window = peek.Bits
	for _, tc := range []struct {
		ahead starts
		want  []int
	}{
		{starts{{header: payload, below: 2}, {header: payload, below: 9}, {below: 9}}, []int{9, 2}},
		{starts{{header: payload, below: 2}, {header: payload, below: endless}}, []int{2}},
		{starts{{header: payload, below: 2}, {below: 9}}, []int{2}},
		{starts{{header: payload, at: 4, below: 3}}, []int{3}},
		{starts{{header: payload, below: 1}, {header: payload, below: 2}, {header: payload, below: 3}, {header: payload, below: 4}, {header: payload, below: 5}}, []int{5, 4, 3, 2}},
	} {
		g.ahead = map[ir.Stmt]starts{s: tc.ahead}
		if got := g.lengthsThatMatter(s, peek); !slices.Equal(got, tc.want) {
			t.Errorf("for %v, the lengths are %v, want %v", tc.ahead, got, tc.want)
		}
	}
}

// No set of keys stands for a guard that asks for the length of the packet.
func TestContractThatIsTooIntricateToHoldAgainstConstants(t *testing.T) {
	x := newToy(t)
	table := x.table("t", 32)
	table.ConstDefault = true
	guard := &ir.Has{Bytes: table.Keys[0].Slot}
	x.pol.Tables[table] = &policy.TableContract{Rows: []policy.Row{policy.Anything(table, guard, x.pol.Lattice)}}
	if _, err := Validate(x.prog, x.pol); err == nil || !strings.Contains(err.Error(), "too intricate") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyNetworksMergeClassesBeforeALookup(t *testing.T) {
	x := newToy(t)
	table := x.table("t", 8)
	x.pol.Tables[table] = &policy.TableContract{Rows: []policy.Row{policy.Anything(table, ir.True, x.pol.Lattice)}}
	g := x.typed()
	g.classes[0].states[0].put(table.Keys[0].Slot, anything)
	g.budget, g.limits.LooseStates = 1, 0
	var classes []*class
	for range 64 {
		classes = append(classes, g.classes[0].part(cloneStates(g.classes[0].states)))
	}
	if got := g.beforeRouting(table, classes); len(got) != len(classes) {
		t.Errorf("%d classes become %d", len(classes), len(got))
	}
}

// A larger budget is tried only after a merge that was forced.
func TestFullSummaryOfALinkCountsAForcedMerge(t *testing.T) {
	g := newToy(t).typed()
	g.budget = 1
	c, at := g.classes[0], g.atEntry[g.stage]
	full := &crossing{classes: []*crossingClass{{labels: c, shape: 1}, {labels: c, shape: 2}}}
	before := g.forcedMerges
	if _, isNew := g.classFor(full, c, at); isNew || g.forcedMerges != before+1 {
		t.Errorf("%d merges are counted", g.forcedMerges-before)
	}
}
