package replay_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/replay"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

func historyOf(t *testing.T, sw *irtest.Switch, installed *entries.Installed, packets ...string) *replay.History {
	t.Helper()
	run := &interp.Run{Installed: installed}
	for _, digits := range packets {
		run.Packets = append(run.Packets, interp.Packet{Data: irtest.Hex(digits)})
	}
	outcomes, err := interp.Tracing(sw.Program).Replay(run)
	if err != nil {
		t.Fatal(err)
	}
	return replay.New(sw.Program, run, outcomes)
}

func eventsOf(h *replay.History, stmt ir.Stmt) (events []*replay.Event) {
	for _, e := range h.Events {
		if e.Stmt == stmt {
			events = append(events, e)
		}
	}
	return events
}

func TestAReadHasItsLastWriter(t *testing.T) {
	sw := irtest.New()
	overwrite, use := irtest.Set(sw.Tag, sw.Kind), irtest.Set(sw.OutPort, sw.Tag)
	sw.Do(irtest.If(irtest.Is(sw.Kind, 2), overwrite), use)
	uses := eventsOf(historyOf(t, sw, nil, "27", "37"), use)
	if r := uses[0].Reads[0]; r.Writer.Stmt != overwrite || r.Value.Uint64() != 2 || r.Writer.StoreIn(sw.Tag).Replaces.Value.Uint64() != 7 {
		t.Errorf("after the overwrite, the read is %+v", r)
	}
	r := uses[1].Reads[0]
	if _, isExtract := r.Writer.Stmt.(*ir.Extract); !isExtract || r.Value.Uint64() != 7 || r.Writer.Packet != 1 {
		t.Errorf("without the overwrite, the read is %+v", r)
	}
}

func TestALoadHasTheStoreToItsCell(t *testing.T) {
	sw := irtest.New()
	register, index := sw.Register("r"), ir.Resize(ir.Resize(sw.Kind, 1), ir.SizeBits)
	load := &ir.Load{Register: register, Index: index, Dst: sw.NewSlot("old", register.Bits)}
	sw.Do(load, &ir.Store{Register: register, Index: index, Value: sw.Tag})
	loads := eventsOf(historyOf(t, sw, nil, "25", "36", "27"), load)
	if loads[1].LastOfCell != nil || loads[2].LastOfCell.Packet != 0 || loads[2].LastOfRegister.Packet != 1 {
		t.Errorf("the loads are %+v and %+v", loads[1], loads[2])
	}
}

func TestEachReplicaHasItsOwnSlots(t *testing.T) {
	sw := irtest.New()
	sw.Replicate(ir.Multicast)
	replicas := []entries.Replica{{Port: 3, Instance: 1}, {Port: 4, Instance: 2}}
	installed := &entries.Installed{Groups: map[entries.GroupID]*entries.Group{{Kind: ir.Multicast, ID: 1}: {Replicas: replicas}}}
	ends := historyOf(t, sw, installed, "20").Packets[0].Ends
	if len(ends) != len(replicas) {
		t.Fatalf("%d copies end", len(ends))
	}
	for i, end := range ends {
		port, tag := end.Sent.Read(sw.OutPort), end.Sent.Read(sw.Tag)
		if port.Writer != end.Fork || int(port.Value.Uint64()) != replicas[i].Port || int(tag.Value.Uint64()) != replicas[i].Instance {
			t.Errorf("copy %d leaves with %+v and %+v", i, port, tag)
		}
	}
}

func TestTwinsAreTheStepsThatBothRunsTake(t *testing.T) {
	sw := irtest.New()
	inside, after := irtest.Set(sw.OutPort, sw.Kind), irtest.Set(sw.OutPort, sw.Tag)
	branch := irtest.If(irtest.Is(sw.Kind, 2), inside)
	sw.Do(branch, after)
	a, b := historyOf(t, sw, nil, "27"), historyOf(t, sw, nil, "37")
	replay.Pair(a, b)
	if e := eventsOf(a, branch)[0]; e.Twin != eventsOf(b, branch)[0] || !e.Differs() {
		t.Errorf("the branch is %+v", e)
	}
	if e := eventsOf(a, inside)[0]; e.Twin != nil || !e.Differs() {
		t.Errorf("the step of one run is %+v", e)
	}
	if e := eventsOf(a, after)[0]; e.Differs() {
		t.Errorf("the step that is alike is %+v", e)
	}
}
