package explain

import (
	"cmp"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// history is the steps of one run, each linked to those that stored what it reads.
type history struct {
	prog    *ir.Program
	byPlace map[place]*event
	ends    []*event // the sends and the aborts
	stores  map[*ir.Register][]*event
	// The last stores that outlive their packets.
	registers map[*ir.Register]*event
	meters    map[*ir.Meter]*event
	stale     map[*ir.Slot][]*event // all of them, in order
}

// place names a step in a way that two runs agree on.
type place struct {
	packet int
	stmt   ir.Stmt
	count  int
}

// trail is what one copy of a packet knows of its past.
type trail struct {
	last   *event
	stored map[*ir.Slot]*event
	packed []*event // what went into the buffer, if it was repacked
}

func newHistory(prog *ir.Program, outcomes []interp.Outcome) *history {
	h := &history{
		prog: prog, byPlace: map[place]*event{}, stores: map[*ir.Register][]*event{},
		registers: map[*ir.Register]*event{}, meters: map[*ir.Meter]*event{}, stale: map[*ir.Slot][]*event{},
	}
	for packet, outcome := range outcomes {
		h.addPacket(packet, outcome.Steps)
	}
	return h
}

func (h *history) addPacket(packet int, steps []interp.Step) {
	trails, counts := map[int]*trail{0: {stored: map[*ir.Slot]*event{}}}, map[ir.Stmt]int{}
	var forks []*trail // as each Fork found its copy, with the Fork last
	for time := range steps {
		v := &event{Step: &steps[time], packet: packet, time: time}
		if trails[v.Pass] == nil {
			trails[v.Pass] = origin(forks, v.Stage).clone()
		}
		t := trails[v.Pass]
		v.before, t.last = t.last, v
		h.byPlace[place{packet, v.Stmt, counts[v.Stmt]}] = v
		counts[v.Stmt]++
		h.link(t, v)
		if _, ok := v.Stmt.(*ir.Fork); ok {
			forks = append(forks, t.clone())
		}
	}
	for pass := range len(trails) {
		if t := trails[pass]; t != nil {
			for slot, v := range t.stored {
				h.stale[slot] = append(h.stale[slot], v)
			}
		}
	}
}

// origin returns the latest fork to a stage. A copy with a setup takes its first step at
// once, so that is its own; for one without, it is a guess that only a trace rests on.
func origin(forks []*trail, stage *ir.Stage) *trail {
	for _, t := range slices.Backward(forks) {
		if t.last.Stmt.(*ir.Fork).Stage == stage {
			return t
		}
	}
	return forks[0]
}

func (t *trail) clone() *trail { return &trail{t.last, maps.Clone(t.stored), t.packed} }

// link connects v to the events that stored what it reads, and notes what it stores.
func (h *history) link(t *trail, v *event) {
	var lastStores []*event
	ir.WalkReads(v.Stmt, func(x ir.Expr) {
		if slot, ok := x.(*ir.Slot); ok {
			lastStores = append(lastStores, t.stored[slot])
		}
	})
	//ir:partial the others do no more than ir.Reads and ir.Writes say
	switch s := v.Stmt.(type) {
	case *ir.Repack:
		t.packed = lastStores
		return
	case *ir.Send:
		h.noteSend(t, v, s) // which keeps apart what each sink reads
		return
	}
	v.reads = append(v.reads, lastStores...)
	for _, slot := range h.linkState(t, v) {
		t.stored[slot] = v
	}
}

// linkState connects v to what it reads outside the slots. It returns the slots that v stores,
// but for those that it has given events of their own.
func (h *history) linkState(t *trail, v *event) []*ir.Slot {
	//ir:partial the others do no more than ir.Reads and ir.Writes say
	switch s := v.Stmt.(type) {
	case *ir.Extract:
		v.reads = append(v.reads, t.packed...)
		return h.perValue(t, v, ir.Writes(s))
	case *ir.Leftover:
		return h.perValue(t, v, ir.Writes(s))
	case *ir.Load:
		v.reads = append(v.reads, h.registers[s.Register])
	case *ir.Store:
		if last := h.registers[s.Register]; last != nil && last.Values[0] != v.Values[0] {
			v.reads = append(v.reads, last)
		}
		h.registers[s.Register] = v
		h.stores[s.Register] = append(h.stores[s.Register], v)
	case *ir.Measure:
		v.reads, h.meters[s.Meter] = append(v.reads, h.meters[s.Meter]), v
	case *ir.Abort:
		h.ends = append(h.ends, v)
	}
	return ir.Writes(v.Stmt)
}

// perValue splits a step that stores several slots into one event a slot, so that a
// secret field does not accuse its neighbours.
func (h *history) perValue(t *trail, v *event, slots []*ir.Slot) []*ir.Slot {
	count := 0
	for h.byPlace[place{v.packet, v.Stmt, count}] != v {
		count++
	}
	for i, slot := range slots {
		step, part := *v.Step, *v
		step.Values = v.Values[min(i, len(v.Values)):min(i+1, len(v.Values))]
		part.Step = &step
		if _, stale := v.Stmt.(*ir.Leftover); stale {
			part.reads = []*event{h.leftBy(slot, step.Values)}
		}
		h.byPlace[place{v.packet, v.Stmt, -1 - count*len(slots) - i}], t.stored[slot] = &part, &part
	}
	return nil
}

// leftBy returns the last store of an earlier packet that may have left a value in a slot.
// Which storage a copy has is not in its steps, so the value has to tell.
func (h *history) leftBy(slot *ir.Slot, value []ir.Value) *event {
	var last *event
	for _, v := range slices.Backward(h.stale[slot]) {
		if _, passedOn := v.Stmt.(*ir.Leftover); !passedOn && slices.Equal(v.Values, value) {
			return v
		}
		last = cmp.Or(last, v)
	}
	return last
}

func (h *history) noteSend(t *trail, v *event, s *ir.Send) {
	h.ends = append(h.ends, v)
	v.sent = map[string][]*event{}
	note := func(sink string, slot *ir.Slot) { v.sent[sink] = append(v.sent[sink], t.stored[slot]) }
	note(claim.SinkPort, h.prog.OutPort)
	note(claim.SinkPresence, h.prog.OutPort)
	ir.WalkExpr(s.Limit, func(x ir.Expr) {
		if slot, ok := x.(*ir.Slot); ok {
			note(claim.SinkLength, slot)
		}
	})
	for _, emit := range s.Emits {
		note(claim.SinkLength, emit.Header.Valid)
		note(claim.SinkPayload, emit.Header.Valid)
		for _, f := range emit.Header.Fields {
			note(f.Slot.Name, f.Slot)
			note(f.Slot.Name, emit.Header.Valid)
		}
	}
}

// observed returns the register that is among the sinks, or nil.
func (h *history) observed(sinks []string) *ir.Register {
	for _, r := range h.prog.Registers {
		if slices.Contains(sinks, policy.RegisterName(r)) {
			return r
		}
	}
	return nil
}
