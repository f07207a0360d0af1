package typesys

import (
	"cmp"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// fork queues the copies of each class. Two runs in a low class make the same copies, so
// each copy has a twin in the other run. If a secret decides which are made, a copy may
// have none, and is typed under a pc that never falls.
func (t *typer) fork(s *ir.Fork, classes []*class) []*class {
	if s == t.end {
		classes = t.endArrival(classes)
	}
	var copies []*class
	for _, c := range classes {
		if t.copying[s] {
			for _, state := range c.states {
				state.put(t.copied, anything)
			}
		}
		child := &class{states: cloneStates(c.states), labels: c.labels.clone(), pc: c.pc}
		child.relabel(t.secretHandover, nil)
		for _, state := range child.states {
			state.put(t.handedOn, nil)
		}
		if s.Replicas != nil {
			child.pc = lub(c.pc, t.labelOf(c, s.Replicas.ID))
		}
		if child.pc != nil {
			child.region = t.unpaired
		}
		if child.pc != nil && !c.always(t.copied, false) {
			t.disorder(s, child.pc)
		}
		if s.InPlace && child.pc == nil && s.Replicas == nil {
			t.define(c, s.Source(), t.handedOn, constant(ir.Bool(true)), nil)
		}
		if s.InPlace && child.pc != nil {
			t.define(c, s.Source(), t.secretHandover, unknown(1), high(0, 1, child.pc)) // a constant would count as low
		}
		if s.Replicas == nil {
			copies = append(copies, child)
		} else {
			copies = append(copies, t.replicate(s, child)...)
		}
	}
	t.queued[s.Stage] = append(t.queued[s.Stage], t.seq(s.Setup, copies)...)
	return classes
}

// disorder records that f may decide which storage later packets get. Storage comes from a
// pool, last in and first out, so once a packet has several, each copy that it makes or
// does not make changes their order. Then any stale field may tell.
func (t *typer) disorder(s *ir.Fork, f *flow) {
	if f == nil {
		return
	}
	f = f.through(s.Source(), t.stage, true)
	for id, slot := range t.slots {
		if t.leftovers.has(id) {
			t.carried.leave(slot, high(0, slot.Bits, f))
		}
	}
}

// fanOut says where the replicas of some groups or sessions may go.
type fanOut struct{ ids, ports, instances valueset.Set }

func (t *typer) replicate(s *ir.Fork, c *class) []*class {
	r := s.Replicas
	var copies []*class
	for _, f := range t.fanOuts(r.Kind) {
		var states []*state
		for _, state := range c.states {
			if state = t.confine(state.clone(), r.ID, f.ids); state != nil {
				states = append(states, state)
			}
		}
		if len(states) > 0 {
			replica := c.part(states)
			t.define(replica, s.Source(), r.Port, t.fresh(r.Port.Bits, f.ports), nil)
			t.define(replica, s.Source(), r.Instance, t.fresh(r.Instance.Bits, f.instances), nil)
			copies = append(copies, replica)
		}
	}
	return copies
}

func (t *typer) fanOuts(kind ir.ReplicaKind) []fanOut {
	if t.fans[kind] == nil {
		if t.Installed != nil {
			t.fans[kind] = t.installedFanOuts(kind)
		} else {
			t.fans[kind] = t.contractFanOuts(kind)
		}
	}
	return t.fans[kind]
}

func (t *typer) contractFanOuts(kind ir.ReplicaKind) []fanOut {
	var fans []fanOut
	unnamed := valueset.Full
	for _, line := range t.Policy.Replication {
		if line.Kind == kind {
			ids := t.Matches(0, line.IDs)
			fans, unnamed = append(fans, fanOut{ids, t.Matches(0, line.Ports), valueset.Full}), t.Minus(unnamed, ids)
		}
	}
	return append(fans, fanOut{unnamed, valueset.Full, valueset.Full})
}

func (t *typer) installedFanOuts(kind ir.ReplicaKind) []fanOut {
	fans := []fanOut{}
	ids := slices.SortedFunc(maps.Keys(t.Installed.Groups), func(a, b entries.GroupID) int { return cmp.Compare(a.ID, b.ID) })
	for _, id := range ids {
		if id.Kind != kind || len(t.Installed.Groups[id].Replicas) == 0 {
			continue
		}
		if len(fans) < t.limits.FanOuts {
			fans = append(fans, fanOut{})
		}
		f := &fans[len(fans)-1]
		f.ids = t.Union(f.ids, t.Value(ir.Uint(ir.ReplicaIDBits, uint64(id.ID))))
		for _, r := range t.Installed.Groups[id].Replicas {
			f.ports = t.Union(f.ports, t.Value(ir.Uint(t.Program.OutPort.Bits, uint64(r.Port))))
			f.instances = t.Union(f.instances, t.Value(ir.Uint(ir.ReplicaIDBits, uint64(r.Instance))))
		}
	}
	return fans
}
