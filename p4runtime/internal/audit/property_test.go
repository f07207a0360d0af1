package audit

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/derive"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// oneTable returns a program with a table of these keys, and the actions drop and send(port).
func oneTable(kinds []ir.MatchKind, bits []int) (*ir.Program, *ir.Table) {
	prog := &ir.Program{Stages: []*ir.Stage{{}}}
	prog.OutPort = prog.NewSlot("port", 9)
	t := &ir.Table{Name: "t", Actions: []*ir.Action{
		{Name: "drop"}, {Name: "send", Index: 1, Params: []ir.Param{{Name: "port", Slot: prog.NewSlot("port", 9)}}},
	}}
	for i, kind := range kinds {
		name := fmt.Sprint("k", i)
		t.Keys = append(t.Keys, ir.Key{Name: name, Kind: kind, Slot: prog.NewSlot(name, bits[i])})
	}
	t.Default.Action, prog.Tables = t.Actions[0], []*ir.Table{t}
	return prog, t
}

func drawValue(t *rapid.T, bits int) ir.Value { return ir.Uint(bits, rapid.Uint64().Draw(t, "value")) }

func drawCalls(t *rapid.T, table *ir.Table) []ir.Invocation {
	var calls []ir.Invocation
	for range rapid.IntRange(1, 2).Draw(t, "members") {
		call := table.Default
		if port := rapid.Uint64Range(0, 30).Draw(t, "port"); port > 0 {
			call = ir.Invocation{Action: table.Actions[1], Args: []ir.Value{ir.Uint(9, port)}}
		}
		calls = append(calls, call)
	}
	return calls
}

func drawSwitch(t *rapid.T, maxBits, maxEntries int) (*ir.Program, *ir.Table, *entries.Installed) {
	kinds := rapid.SampledFrom([][]ir.MatchKind{
		{}, {ir.LPM}, {ir.Exact}, {ir.LPM, ir.Exact}, {ir.Exact, ir.LPM, ir.Selector}, {ir.Ternary}, {ir.Ternary, ir.Range}, {ir.Range, ir.LPM},
	}).Draw(t, "kinds")
	prog, table := oneTable(kinds, rapid.SliceOfN(rapid.IntRange(1, maxBits), 3, 3).Draw(t, "bits"))
	in := &entries.Installed{}
	contents := in.Edit(table)
	contents.Default = drawCalls(t, table)
	for i := range rapid.IntRange(0, min(len(kinds), 1)*maxEntries).Draw(t, "entries") {
		e := ir.Entry{Pos: source.Pos{Line: i + 1}, Matches: make([]ir.Match, len(table.Keys))}
		for k, key := range table.Keys {
			a, b := drawValue(t, key.Slot.Bits), drawValue(t, key.Slot.Bits)
			switch key.Kind {
			case ir.Exact:
				e.Matches[k] = ir.Exactly(a)
			case ir.LPM:
				e.Rank = rapid.IntRange(0, key.Slot.Bits).Draw(t, "length")
				e.Matches[k] = ir.Prefix(a, e.Rank)
			case ir.Ternary:
				e.Matches[k] = ir.Masked(a, b)
			case ir.Range:
				e.Matches[k] = ir.Between(a, b)
			default:
				e.Matches[k] = ir.Any(key.Slot.Bits)
			}
		}
		if e.Members = drawCalls(t, table); table.NeedsPriority() {
			e.Rank = rapid.IntRange(1, 4).Draw(t, "priority")
		}
		contents.Entries = append(contents.Entries, e)
	}
	return prog, table, in
}

func drawContract(t *rapid.T, prog *ir.Program, table *ir.Table) *policy.Policy {
	var text strings.Builder
	call := func() string {
		return fmt.Sprintf("send(port in 0..%d)", rapid.IntRange(10, 31).Draw(t, "ports")) + rapid.SampledFrom([]string{"", " | drop()"}).Draw(t, "drop")
	}
	for _, key := range table.Keys {
		operator := rapid.SampledFrom([]string{"==", "<", ">=", "!="}).Draw(t, "operator")
		fmt.Fprintf(&text, "%s %s %v -> %s;\n", key.Name, operator, drawValue(t, key.Slot.Bits), call())
	}
	pol, err := policyfile.Parse(prog, "policy", "table t {\n"+text.String()+"otherwise -> "+call()+"; }")
	if err != nil {
		t.Fatal(err)
	}
	return pol
}

// offenders returns the lines of the entries that break the contract, by trying every
// key. The default's line is 0.
func offenders(prog *ir.Program, pol *policy.Policy, table *ir.Table, contents *entries.Table) []int {
	var lines []int
	s, slots := newShadows(context.Background(), table, nil), make([]ir.Value, len(prog.Slots))
	for n := range uint64(1) << s.width {
		key := s.split(ir.Uint(s.width, n))
		for i, k := range table.Keys {
			slots[k.Slot.ID] = key[i]
		}
		winners := []ir.Entry{{Rank: -1, Members: contents.Default}}
		for _, e := range contents.Entries {
			if e.Covers(key) && e.Rank >= winners[0].Rank {
				winners = append(slices.DeleteFunc(winners, func(w ir.Entry) bool { return w.Rank < e.Rank }), e)
			}
		}
		for _, e := range winners {
			for _, call := range e.Members {
				if !slices.ContainsFunc(pol.Rows(table), func(r policy.Row) bool { return r.Allows(call) && !interp.Eval(r.Guard, slots).IsZero() }) {
					lines = append(lines, e.Pos.Line)
				}
			}
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

func TestAuditAgreesWithEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			prog, table, in := drawSwitch(t, 3, 10)
			pol := drawContract(t, prog, table)
			found, err := Audit(t.Context(), prog, pol, in)
			var got []int
			for _, v := range found {
				got = append(got, v.Pos.Line)
			}
			slices.Sort(got)
			if want := offenders(prog, pol, table, in.Table(table)); err != nil || !slices.Equal(got, want) {
				t.Fatalf("audit blames %v (error: %v), and enumeration %v", got, err, want)
			}
		}
	})
}

func TestSolverAgreesWithSets(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		_, table, in := drawSwitch(t, 4, 12)
		s, fallback := newShadows(t.Context(), table, in.Table(table).Entries), &ir.Entry{}
		bySets, _ := s.winningKey(fallback, valueset.Full)
		bySolver, err := s.solve(valueset.Full, s.rivals(fallback))
		if err != nil || (bySets == nil) != (bySolver == nil) || bySolver != nil && slices.ContainsFunc(s.entries, func(e *ir.Entry) bool { return e.Covers(bySolver) }) {
			t.Fatalf("a key that misses: %v by sets, %v by the solver (error: %v)", bySets, bySolver, err)
		}
	})
}

func TestDerivedContractsHold(t *testing.T) {
	const maxRows = 12
	rapid.Check(t, func(t *rapid.T) {
		for _, size := range []struct{ bits, entries int }{{3, 3}, {6, 8}, {32, 4}, {48, 60}} {
			prog, _, in := drawSwitch(t, size.bits, size.entries)
			text, err := derive.Derive(t.Context(), prog, in)
			if err != nil || strings.Count(text, "->") > maxRows {
				t.Fatalf("derived (error: %v):\n%s", err, text)
			}
			pol, err := policyfile.Parse(prog, "derived", text)
			if err != nil {
				t.Fatalf("%v in:\n%s", err, text)
			}
			if found, err := Audit(t.Context(), prog, pol, in); err != nil || len(found) > 0 {
				t.Fatalf("%+v (error: %v) against:\n%s", found, err, text)
			}
		}
	})
}
