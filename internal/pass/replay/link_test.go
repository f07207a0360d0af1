package replay_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/replay"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// replayed returns the history of some packets in a case of package rules.
func replayed(t *testing.T, c rules.Case, packets ...string) *replay.History {
	t.Helper()
	return historyOf(t, &irtest.Switch{Program: c.Program}, c.Installed, packets...)
}

// named returns the packet, the stage and the line of an event, as in "0.ingress2", or "none".
func named(e *replay.Event) string {
	if e == nil {
		return "none"
	}
	pos := e.Stmt.Source().Pos
	return fmt.Sprintf("%d.%s%d", e.Packet, pos.File, pos.Line)
}

// last returns the last event whose statement is an S.
func last[S ir.Stmt](h *replay.History) *replay.Event {
	for _, e := range slices.Backward(h.Events) {
		if _, is := e.Stmt.(S); is {
			return e
		}
	}
	return nil
}

func TestEachKindOfStepIsTheWriterOfWhatItStores(t *testing.T) {
	for _, tc := range []struct{ name, code, slot, want string }{
		{"nothing", "", "meta.x", "0 by none"},
		{"an extract", "", "hdr.h.p", "8 by 0.parse1"},
		{"the validity of an extracted header", "", "hdr.h.$valid", "1 by 0.parse1"},
		{"the length of a varbit", "take(v, p)", "hdr.v.w.$length", "8 by 0.ingress1"},
		{"a length that depends on the packet", "take(v, length() & 8)", "hdr.v.w.$length", "0 by 0.ingress1"},
		{"an argument", "apply(acl, p)\ninstalled: entry(acl, 8, 1, set(7))", "acl.set.value", "7 by 0.ingress1"},
		{"a hit", "i = apply(acl, p)\ninstalled: entry(acl, 8, 1, set(7))", "meta.i", "1 by 0.ingress1"},
		{"a miss", "i = apply(acl, p)\ninstalled: entry(acl, 9, 1, set(7))", "meta.i", "0 by 0.ingress1"},
		{"an empty group", "i = apply(spread, p, b)\ninstalled: entry(spread, 8, 1)", "meta.i", "1 by 0.ingress1"},
		{"a load", "r[0] = 5\n\tx = r[0]", "meta.x", "5 by 0.ingress2"},
		{"a meter", "x = meter(0, 1)", "colour", "0 by 0.ingress1"},
		{"a stale field", "leftover(c)", "hdr.g.c", "0 by 0.ingress1"},
		{"the model of an extern", "x = builtin(p)", "meta.x", "8 by 0.ingress1"},
		{"an earlier stage", "x = 3; next(egress)\n\tx = 4\negress: send()", "meta.x", "3 by 0.ingress1"},
		{"the instance of a replica", "clone(egress, 1)\negress: send()\ninstalled: clone(1, 9)", "meta.instance", "1 by 0.ingress1"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			c := rules.Parse(t, "secure:\n\t"+tc.code)
			slot := c.Program.Slots[slices.IndexFunc(c.Program.Slots, func(s *ir.Slot) bool { return s.Name == tc.slot })]
			held := last[*ir.Send](replayed(t, c, "01080304 05060708")).Sent.Read(slot)
			if got := fmt.Sprintf("%d by %s", held.Value.Uint64(), named(held.Writer)); got != tc.want {
				t.Errorf("%s is %s, want %s", tc.slot, got, tc.want)
			}
		})
	}
}

func TestLinksBetweenEvents(t *testing.T) {
	type history = *replay.History
	staleValue := func(h history) *replay.Event { return last[*ir.Leftover](h).Stores[0].LeftBy }
	for _, tc := range []struct {
		name, code string
		follow     func(history) *replay.Event
		want       string
	}{
		{"the store to a cell", "big[p] = 1", func(h history) *replay.Event { return last[*ir.Store](h).LastOfCell }, "0.ingress1"},
		{"the store to a register", "big[p] = 1", func(h history) *replay.Event { return last[*ir.Store](h).LastOfRegister }, "1.ingress1"},
		{"a load at an index that depends on the packet", "big[4] = 1\n\tx = big[length()]", func(h history) *replay.Event { return last[*ir.Load](h).LastOfCell }, "none"},
		{"the charge before", "x = meter(0, 1)", func(h history) *replay.Event { return last[*ir.Measure](h).LastOfCell }, "1.ingress1"},
		{"a stale value that is passed on", "leftover(c)\n\tif s == 1 { c = 7 }", staleValue, "0.ingress2"},
		{"a stale value that nothing has written", "leftover(c)", staleValue, "1.ingress1"},
		{"bytes that arrived", "", func(h history) *replay.Event { return last[*ir.Extract](h).Buffer }, "none"},
		{"bytes that were repacked", "repack()\n\tnext(egress)\negress: take(g); send()", func(h history) *replay.Event { return last[*ir.Extract](h).Buffer }, "2.ingress1"},
		{"the step before", "x = 1\n\ty = 1", func(h history) *replay.Event { return last[*ir.Assign](h).Before }, "2.ingress1"},
		{"the step before a copy's first", "next(egress)\n\tx = 1\negress: send()", func(h history) *replay.Event { return last[*ir.Send](h).Before }, "2.ingress1"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			h := replayed(t, rules.Parse(t, "secure:\n\t"+tc.code), "01010000", "02020000", "03010000")
			if got := named(tc.follow(h)); got != tc.want {
				t.Errorf("got %s, want %s", got, tc.want)
			}
			for i, e := range h.Events {
				if e.Time != i || h.Packets[e.Packet].Events[e.Turn] != e {
					t.Errorf("event %d has the time %d and the turn %d", i, e.Time, e.Turn)
				}
			}
		})
	}
}

func TestWhereCopiesEnd(t *testing.T) {
	const rest = "\negress: send()\ninstalled: clone(1, 9); multicast(1, 9)"
	for code, want := range map[string]string{
		"next(egress)":                           "0.egress1",
		"multicast(egress, 1)":                   "0.egress1",
		"clone(egress, 1)":                       "0.ingress1 0.egress1",
		"multicast(egress, 2)":                   "0.ingress1",
		"multicast(egress, 1); clone(egress, 1)": "0.egress1 0.egress1",
	} {
		var ends []string
		for _, e := range replayed(t, rules.Parse(t, "secure:\n\t"+code+rest), "00000000").Packets[0].Ends {
			ends = append(ends, named(e))
		}
		if got := strings.Join(ends, " "); got != want {
			t.Errorf("after %s, copies end at %s, want %s", code, got, want)
		}
	}
}

func TestLookupsDifferByTheirActionOrTheirEntry(t *testing.T) {
	c := rules.Parse(t, "secure:\n\tapply(acl, s)\ninstalled: entry(acl, mask(2, 0xfe), 1, set(7)); entry(acl, 4, 1, set(7))")
	for other, want := range map[string]bool{"03000000": false, "04000000": true} {
		a, b := replayed(t, c, "02000000"), replayed(t, c, other)
		replay.Pair(a, b)
		if got := last[*ir.Apply](b).Differs(); got != want {
			t.Errorf("with the packet %s, the lookup differs: %v", other, got)
		}
	}
}

func TestStepsOfALoopArePairedLapByLap(t *testing.T) {
	c := rules.Parse(t, "secure:\n\tfor { if x == s { break }; x = x + 1 }")
	a, b := replayed(t, c, "02000000"), replayed(t, c, "03000000")
	replay.Pair(a, b)
	if e := last[*ir.Assign](a); e.Differs() || last[*ir.Assign](b).Twin != nil {
		t.Errorf("the twin of the second lap is %+v", e.Twin)
	}
}

func TestBranchOnAnExitFlag(t *testing.T) {
	flag, other := replay.Value{Slot: &ir.Slot{Name: "hasReturned_0"}}, replay.Value{Slot: &ir.Slot{Name: "meta.x"}}
	for name, tc := range map[string]struct {
		stmt  ir.Stmt
		reads []replay.Value
		want  bool
	}{
		"on the flag":           {&ir.If{}, []replay.Value{flag}, true},
		"on more than the flag": {&ir.If{}, []replay.Value{flag, other}, false},
		"on no slot":            {&ir.If{}, nil, false},
		"no branch":             {&ir.Assign{}, []replay.Value{flag}, false},
	} {
		e := &replay.Event{Step: &interp.Step{Stmt: tc.stmt}, Reads: tc.reads}
		if e.TestsExitFlag() != tc.want {
			t.Errorf("%s: got %v", name, !tc.want)
		}
	}
}
