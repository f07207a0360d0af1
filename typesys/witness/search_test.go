package witness_test

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// verdict returns the solver's one verdict on a problem.
func verdict(t *testing.T, p typesys.Problem) witness.Verdict {
	t.Helper()
	if err := p.Program.Check(); err != nil {
		t.Fatal(err)
	}
	result, err := witness.Solve(t.Context(), p, accused(p), witness.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result.Verdicts[0]
}

// An installed argument is one for all the keys of its entry, and may be secret for only some of them.
func TestInstalledArgumentThatIsPublicForAnotherKey(t *testing.T) {
	for other, want := range map[uint64]witness.Reason{0: witness.Decided, 1: witness.Bounded} {
		s := irtest.New()
		table := s.Table("t", ir.Exact, s.Kind)
		s.Do(s.Send(), irtest.Set(table.Keys[0].Slot, ir.NewConst(4, other)), &ir.Apply{Table: table, Arms: make([][]ir.Stmt, 2)})
		installed := &entries.Installed{}
		installed.Edit(table).Default = irtest.Sets(table, 1, 1)
		pol := fixture.Policy(t, s.Program, "output out { packet : low; } table t { hdr.first.kind == 0 -> set(tag : high); }")
		if got := verdict(t, typesys.Problem{Program: s.Program, Policy: pol, Installed: installed}); got.Reason != want {
			t.Errorf("with a second lookup of %d: got %s (%s)", other, got.Status, got.Reason)
		}
	}
}

// A witness has one list of results for all passes of a packet, so it cannot have the model run in some.
func TestContractThatHoldsInOnePassAlone(t *testing.T) {
	s := irtest.New()
	again := s.NewSlot("again", 1)
	call := s.Call("f", again)
	call.Extern.Builtin, call.Model = true, []ir.Stmt{irtest.Set(s.Tag, s.Kind)}
	s.Do(&ir.If{Cond: again, Then: []ir.Stmt{s.Send()}, Else: []ir.Stmt{&ir.Fork{Stage: s.Ingress, Setup: []ir.Stmt{irtest.Set(again, ir.True)}}}})
	pol := fixture.Policy(t, s.Program, "input { hdr.first.kind : high; } output out { hdr.first.kind : high; }")
	row := policy.ExternRow{Guard: ir.NewNot(again), Results: map[*ir.Slot]policy.Type{s.Tag: {Set: ir.Set{ir.Any(4)}}}}
	pol.Externs = map[*ir.Call]*policy.ExternContract{call: {Rows: []policy.ExternRow{row}}}
	if got := verdict(t, typesys.Problem{Program: s.Program, Policy: pol}); got.Status == witness.Secure || got.Reason == witness.Unconfirmed {
		t.Errorf("got %s (%s)", got.Status, got.Reason)
	}
}

// Each of more copies than are matched up looks the same. A secret always decides which of them
// are sent, and seldom how many.
func TestNumberOfManyCopies(t *testing.T) {
	s := irtest.New()
	rare := ir.All(s.Next.Valid, irtest.Is(s.Extra, 0xa7), irtest.Is(s.InPort.Slot, 77))
	for i := range 8 {
		isSet := ir.NewSlice(s.Tag, i%4, 1)
		isClear := ir.NewNot(isSet)
		if i == 3 {
			isClear = ir.All(isClear, ir.NewNot(rare))
		}
		s.Do(irtest.If(isSet, s.Send()), irtest.If(isClear, s.Send()))
	}
	pol := fixture.Policy(t, s.Program, "input { hdr.first.tag : high; } output out { hdr.first.tag : high; }")
	if got := verdict(t, typesys.Problem{Program: s.Program, Policy: pol}); got.Status != witness.Leaks {
		t.Errorf("got %s (%s)", got.Status, got.Reason)
	}
}

// Some differences in the secret make it no secret, as its header is then not extracted.
func TestShrunkWitnessKeepsItsLookahead(t *testing.T) {
	for skipped := range uint64(4) {
		s := irtest.New()
		s.Next.Fields[0].Len = s.NewSlot("length", ir.SizeBits)
		ahead, hasByte := s.NewSlot("ahead", 2), &ir.Has{Bytes: irtest.Size(1)}
		bytes := ir.Resize(ir.NewSlice(s.Tag, 1, 1), ir.SizeBits)
		extractNext := &ir.Extract{Header: s.Next, As: s.Next, VarBits: ir.NewBinary(ir.Shl, bytes, irtest.Size(3))}
		s.Stages[0].Body = slices.Replace[[]ir.Stmt, ir.Stmt](s.Stages[0].Body, 2, 3,
			irtest.If(hasByte, &ir.Extract{Header: s.First, As: s.First}),
			irtest.If(hasByte, irtest.Set(ahead, &ir.Peek{Offset: 6, Bits: 2})),
			irtest.If(ir.NewNot(irtest.Is(ahead, skipped)), irtest.If(&ir.Has{Bytes: bytes}, extractNext)))
		public := ir.NewSlice(s.Tag, 0, 2)
		s.Do(irtest.Set(s.OutPort, ir.Resize(ir.NewBinary(ir.Xor, public, ir.NewConst(2, 1)), s.OutPort.Bits)),
			irtest.Set(s.Tag, ir.Resize(ir.NewBinary(ir.Xor, public, ir.NewSlice(s.Extra, 0, 2)), s.Tag.Bits)),
			&ir.Send{Emits: []ir.Emit{{Header: s.First}}})
		pol := fixture.Policy(t, s.Program, "input { hdr.next.extra : high; } output out when standard_metadata.egress_port != 3 { }")
		if got := verdict(t, typesys.Problem{Program: s.Program, Policy: pol}); got.Status != witness.Leaks {
			t.Errorf("skipping %d: got %s (%s)", skipped, got.Status, got.Reason)
		}
	}
}

// The model has one replica of a large group, and each of the others hits an entry of its own.
func TestWitnessHasTheEntriesOfAllReplicas(t *testing.T) {
	const replicas = 6
	s := irtest.New()
	s.Replicate(ir.Multicast)
	egress := s.Stages[len(s.Stages)-1]
	table := s.Table("t", ir.Exact, s.OutPort)
	s.Ingress.Body, egress.Body = s.Ingress.Body[:1], slices.Concat(s.Ingress.Body[1:], egress.Body)
	installed, group := &entries.Installed{}, &entries.Group{}
	for port := range uint64(replicas) {
		group.Replicas = append(group.Replicas, entries.Replica{Port: int(port)})
		entry := ir.Entry{Matches: []ir.Match{ir.Exactly(ir.Uint(s.OutPort.Bits, port))}, Members: irtest.Sets(table, port+10, 0)}
		installed.Edit(table).Entries = append(installed.Edit(table).Entries, entry)
	}
	installed.SetGroup(entries.GroupID{Kind: ir.Multicast, ID: 1}, group)
	pol := fixture.Policy(t, s.Program, "input { payload : high; } output out { packet : low; }")
	got := verdict(t, typesys.Problem{Program: s.Program, Policy: pol, Installed: installed})
	if got.Status != witness.Leaks {
		t.Fatalf("got %s (%s)", got.Status, got.Reason)
	}
	if n := len(got.Leaks[0].Runs[0].Installed.Table(table).Entries); n != replicas {
		t.Errorf("the witness has %d entries, want %d", n, replicas)
	}
}
