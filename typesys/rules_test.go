package typesys_test

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
)

// coarser is settings that make the type system merge, widen and approximate at once. None may prove a leak.
var coarser = map[string]typesys.Options{
	"a budget of 1":         {Budget: 1, Limits: eagerToMerge()},
	"a budget of 2":         {Budget: 2, Limits: eagerToMerge()},
	"a budget of 16":        {Budget: 16, Limits: eagerToMerge()},
	"the lowest thresholds": {Limits: &rules.Least},
}

func eagerToMerge() *limits.Limits {
	l := (*limits.Limits)(nil).OrDefault()
	l.LooseStates = 0
	return &l
}

func typeCase(t *testing.T, c rules.Case, opts typesys.Options) *typesys.Result {
	t.Helper()
	opts.Overlapping = c.Overlapping
	result, err := typesys.Check(t.Context(), c.Problem, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func expectFlows(t *testing.T, c rules.Case, form string) {
	t.Helper()
	for name, opts := range coarser {
		if len(typeCase(t, c, opts).Flows) == 0 {
			t.Errorf("false proof of the program %s, with %s", form, name)
		}
	}
}

// disguise changes a program, but not what it does. It swaps the arms of each branch, as a merge treats
// the first class otherwise than the second. And it renumbers the slots, so that over all cases they lie
// in every part of the vectors and sets that large programs need.
func disguise(prog *ir.Program, seed int) {
	prog.Walk(func(s ir.Stmt) {
		if branch, ok := s.(*ir.If); ok {
			branch.Cond, branch.Then, branch.Else = ir.NewNot(branch.Cond), branch.Else, branch.Then
		}
	})
	slots := prog.Slots
	prog.Slots = nil
	for range 64*(seed%5) + seed%16 {
		prog.NewSlot("unused", 1)
	}
	for _, slot := range slots {
		slot.ID, prog.Slots = len(prog.Slots), append(prog.Slots, slot)
	}
}

func TestRules(t *testing.T) {
	rules.Each(t, "../testdata/rules", func(t *testing.T, c rules.Case) {
		result := typeCase(t, c, typesys.Options{})
		switch {
		case c.Want == rules.Solved:
		case c.Want.Holds() && len(result.Flows) > 0:
			t.Fatalf("false alarm: %v may reach %v", result.Flows[0].Sources, result.Flows[0].Sinks)
		case c.Want.Holds():
			// The merges that the budget does not force lose nothing.
			if flows := typeCase(t, c, typesys.Options{Limits: eagerToMerge()}).Flows; len(flows) > 0 {
				t.Errorf("false alarm once like states are merged: %v may reach %v", flows[0].Sources, flows[0].Sinks)
			}
		case len(result.Flows) == 0:
			t.Fatal("false proof")
		case slices.Contains(result.Flows[0].Sinks, typesys.SinkUnmodelled) != (len(result.Unmodelled) > 0):
			t.Fatalf("the sinks are %v, and %d places are said to be unmodelled", result.Flows[0].Sinks, len(result.Unmodelled))
		default:
			expectFlows(t, c, "as written")
			disguise(c.Program, len(t.Name()))
			expectFlows(t, c, "in disguise")
		}
	})
}
