package typesys

import (
	"github.com/p4ifc/p4ifc/ir"
)

// A Fork hands copies of a class to a later stage. Besides the copies themselves, it decides what
// becomes of header storage, whose stale fields a later packet can show:
//
//	if (secret) { mark_to_drop(); }       and egress writes a constant to a field
//
// leaves that constant in the storage in one run only. The label of the slot secretHandover records
// that a secret has decided this. order.go deals with copies that take storage of their own.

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
		if s.Link {
			child.pc = lub(c.pc, t.labelOf(c, t.Program.OutPort))
		}
		if child.pc != nil {
			child.region = t.unpaired
		}
		t.reorderPool(c, s.Source(), child.pc)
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
	if s.Link {
		t.cross(s, copies)
	} else {
		for _, c := range t.seq(s.Setup, copies) {
			t.enqueue(s, c)
			t.queued[s.Stage] = append(t.queued[s.Stage], c)
		}
	}
	return classes
}

func (t *typer) replicate(s *ir.Fork, c *class) []*class {
	r := s.Replicas
	var copies []*class
	for _, f := range t.replication.fanOuts(r, t.at) {
		var states []*state
		for _, state := range c.states {
			if inGroup := t.confine(state.clone(), r.ID, f.ids); inGroup != nil {
				states = append(states, inGroup)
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
