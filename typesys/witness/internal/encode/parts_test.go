package encode

import (
	"errors"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// These tests are of the parts that only large tables, networks and formulas come to.

func TestLemmaOfALargeTableTellsWhichKeysGiveAValue(t *testing.T) {
	b, action := term.NewBuilder(), &ir.Action{}
	entry := func(rank int, from, to, arg uint64) *ir.Entry {
		return &ir.Entry{
			Rank: rank, Matches: []ir.Match{ir.Between(ir.Uint(4, from), ir.Uint(4, to))},
			Members: []ir.Invocation{{Action: action, Args: []ir.Value{ir.Uint(2, arg)}}},
		}
	}
	ranked := []*ir.Entry{entry(3, 2, 2, 1), entry(2, 1, 3, 2), entry(2, 3, 4, 3), entry(1, 0, 5, 1)}
	c := &column{columnKey: columnKey{action: action}, b: b, width: 2, contents: &Contents{ranked: ranked}}
	// For each value, a 1 for each key that may give it. Two entries tie for the key 3.
	for value, keys := range []string{"0000001", "1010010", "0101000", "0001100"} {
		for key, gives := range keys {
			if c.gives([]*term.Term{b.Int(4, key)}, ir.Uint(2, uint64(value))) != b.Const(ir.Bool(gives == '1')) {
				t.Errorf("wrong about whether the key %d gives %d", key, value)
			}
		}
	}
}

func TestConfinedPacketMayBeAtEachSwitchOfItsPart(t *testing.T) {
	for at, want := range []bool{false, true, false, true, false} {
		e := New(&Question{Confinement: Confinement{Within: []int{1, 3, 4}}}, Bounds{}, nil)
		f := &Frame{Enc: e, b: e.B, Alive: e.B.True}
		if f.confine([]int{0, 1, 2, 3}, e.B.Int(3, at)); e.Required() != e.B.Const(ir.Bool(want)) {
			t.Errorf("wrong about the switch %d", at)
		}
	}
}

func TestMoreTermsThanGatesAreTooMany(t *testing.T) {
	e := New(&Question{}, Bounds{}, nil)
	e.Gates = e.B.Size()
	if err := e.charge(t.Context()); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	e.B.Var(1)
	if err := e.charge(t.Context()); !errors.Is(err, term.ErrTooLarge) {
		t.Errorf("past the limit: %v", err)
	}
}

func TestOnlyATestOfTheSwitchAloneNarrowsTheSwitches(t *testing.T) {
	prog := &ir.Program{}
	at, other := prog.NewSlot("at", 2), prog.NewSlot("other", 2)
	is := func(x, y ir.Expr) *ir.If { return &ir.If{Cond: ir.NewBinary(ir.Eq, x, y)} }
	second := is(at, ir.NewConst(2, 1))
	prog.Network, prog.Stages = &ir.Network{At: at}, []*ir.Stage{{Body: []ir.Stmt{second, is(at, other), is(other, ir.NewConst(2, 1))}}}
	if tests := findSwitchTests(prog); len(tests) != 1 || tests[second](0) || !tests[second](1) {
		t.Errorf("%d tests are found", len(tests))
	}
}

func TestScriptHasOnlyTheDecisionsThatTheModelComesTo(t *testing.T) {
	e := New(&Question{Gates: 1000}, Bounds{}, nil)
	taken, k := e.B.Var(1), &Packet{}
	k.decisions.taken = []takenDecision{{when: taken, value: e.B.True}, {when: e.B.Not(taken), value: e.B.False}}
	e.Packets = []*Packet{k}
	if found, err := e.Solver.Solve(t.Context(), taken); !found {
		t.Fatal(err)
	}
	if script := e.Script(); len(script) != 1 || script[k.decisions.taken[0].cue].IsZero() {
		t.Errorf("got %v", script)
	}
}

// The parse on arrival starts before the program has set the slot that names the switch.
func TestArrivingPacketIsAtTheSwitchOfItsPort(t *testing.T) {
	c := rules.Parse(t, "secure:\n\tforward(1, 2)\nlinks: link(1, 2)")
	e := New(&Question{}, Bounds{}, nil)
	e.Program = c.Program
	net, in := c.Program.Network, c.Program.InPort.Slot
	port := e.B.Int(in.Bits, 1<<net.Local.Bits)
	f := &Frame{Enc: e, b: e.B, Pass: &Pass{Stage: c.Program.Stages[0]}, switches: []int{0, 1}, Packet: &Packet{Inputs: map[*ir.Slot]Both[*term.Term]{in: {port, port}}}}
	f.start, f.writes = make([]*term.Term, len(c.Program.Slots)), make([]*write, len(c.Program.Slots))
	for index, isThere := range f.Places() {
		if isThere != e.B.Const(ir.Bool(index == 1)) {
			t.Errorf("wrong about the switch %d", index)
		}
	}
}
