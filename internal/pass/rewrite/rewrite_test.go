package rewrite_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
)

func program(t *testing.T, code string) *ir.Program {
	return rules.Parse(t, "secure:\n\t"+code).Program
}

func slot(prog *ir.Program, name string) *ir.Slot {
	return prog.Slots[slices.IndexFunc(prog.Slots, func(s *ir.Slot) bool { return s.Name == name })]
}

// printed returns the code of a program, after it has cleared its positions.
func printed(t *testing.T, prog *ir.Program) string {
	prog.Walk(func(s ir.Stmt) { *s.Source() = ir.Origin{} })
	var text strings.Builder
	if err := prog.Print(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestSubstituteReachesEveryOperand(t *testing.T) {
	const everywhere = "u = mux(in(X, 1) && has(X), ^X + (X - p), crc16(X[3:0], top(X, X), payload) ^ length())"
	prog := program(t, strings.ReplaceAll(everywhere, "X", "x")+"; "+strings.ReplaceAll(everywhere, "X", "y"))
	source := func(i int) ir.Expr { return prog.Stages[1].Body[i].(*ir.Assign).Src }
	before := ir.ExprString(source(0))
	if got, want := ir.ExprString(rewrite.Substitute(source(0), slot(prog, "meta.x"), slot(prog, "meta.y"))), ir.ExprString(source(1)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if after := ir.ExprString(source(0)); after != before {
		t.Errorf("the original has become %s", after)
	}
}

func TestReplaceChangesEveryBodyOfTheCopyAlone(t *testing.T) {
	const everywhere = "X; L: { if p == 1 { X; break L } else { X } }; for { X; break }; fork(egress, func() { X })\negress: X; send()"
	prog := program(t, strings.ReplaceAll(everywhere, "X", "a = 1"))
	before, copied := printed(t, prog), rewrite.Of(prog)
	copied.Replace(func(s ir.Stmt) []ir.Stmt {
		if assign, ok := s.(*ir.Assign); ok {
			return []ir.Stmt{s, &ir.Assign{Dst: slot(prog, "hdr.h.b"), Src: assign.Src}}
		}
		return nil
	})
	if err := copied.Check(); err != nil {
		t.Fatal(err)
	}
	if got, want := printed(t, copied.Program), printed(t, program(t, strings.ReplaceAll(everywhere, "X", "a = 1; b = 1"))); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if printed(t, prog) != before {
		t.Error("the original has changed")
	}
}

func TestAssigned(t *testing.T) {
	prog := program(t, "if p == 1 { a = 1 }; b = fn(p); y = builtin(p); leftover(c); z = r[0]")
	// The model of a built-in extern says what it writes, and this one writes nothing.
	prog.Stages[1].Body[2].(*ir.Call).Model = nil
	var names []string
	for assigned := range maps.Keys(rewrite.Assigned(prog.Stages[1].Body)) {
		names = append(names, assigned.Name)
	}
	if slices.Sort(names); !slices.Equal(names, []string{"hdr.h.a", "hdr.h.b", "meta.z"}) {
		t.Errorf("got %v", names)
	}
}

func TestTwoCopiesOfAProgramDoNotShareTheirNewSlots(t *testing.T) {
	prog := program(t, "a = s")
	prog.Slots = slices.Grow(prog.Slots, 1)
	first, second := rewrite.Of(prog), rewrite.Of(prog)
	slot := first.NewSlot("first", 1)
	if second.NewSlot("second", 1); first.Slots[slot.ID] != slot {
		t.Error("the second copy has written over a slot of the first")
	}
}
