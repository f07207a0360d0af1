package v1model

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir"
)

// The traffic manager: what becomes of a packet after ingress and after egress.

// requests are what the externs ask of the traffic manager. Their slots exist only in a
// program that makes such a request.
type requests struct {
	clone, resubmit, recirculate request
	session                      *ir.Slot
	truncated, keep              *ir.Slot // whether the packet is cut, and to how many bytes
}

// request is a wish for a copy. The last call wins.
type request struct {
	made *ir.Slot
	list *ir.Slot // which of lists says what metadata the copy keeps
	// lists has an element for each call site.
	lists [][]*ir.Slot
}

const listBits = 16

// ask records a request for a copy that keeps some metadata.
func (s *simpleSwitch) ask(r *request, keep []*ir.Slot) {
	if r.made == nil {
		r.made, r.list = s.Temp("requested", 1), s.Temp("field_list", listBits)
	}
	i := slices.IndexFunc(r.lists, func(list []*ir.Slot) bool { return slices.Equal(list, keep) })
	if i < 0 {
		i, r.lists = len(r.lists), append(r.lists, keep)
	}
	s.set(r.made, 1)
	s.set(r.list, uint64(i))
}

// fieldList returns the user metadata that @field_list puts in a list.
func (s *simpleSwitch) fieldList(o *p4c.Object, index int) []*ir.Slot {
	var slots []*ir.Slot
	for i, f := range o.Type.Fields {
		if slices.ContainsFunc(f.Node.Annotations("field_list"), func(a p4c.Node) bool {
			return slices.Contains(s.AnnotationInts(a, 0), index)
		}) {
			slots = append(slots, o.Parts[i].Slots()...)
		} else {
			slots = append(slots, s.fieldList(o.Parts[i], index)...)
		}
	}
	return slots
}

func (s *simpleSwitch) whenRequested(r *request, then, otherwise func()) {
	if r.made == nil {
		s.If(ir.False, then, otherwise)
	} else {
		s.If(r.made, then, otherwise)
	}
}

func (s *simpleSwitch) limit() ir.Expr {
	if s.keep == nil {
		return nil
	}
	return ir.NewMux(s.truncated, s.keep, &ir.Const{Value: ir.Ones(ir.SizeBits)})
}

// fork emits a fork whose setup is lowered once every variable is known.
func (s *simpleSwitch) fork(f *ir.Fork, setup func()) {
	s.Emit(f)
	s.late = append(s.late, func() { f.Setup = s.Capture(setup) })
}

func (s *simpleSwitch) replicas(kind ir.ReplicaKind, id ir.Expr) *ir.Replicas {
	return &ir.Replicas{Kind: kind, ID: ir.Resize(id, ir.ReplicaIDBits), Port: s.Program.OutPort, Instance: s.rid}
}

func (s *simpleSwitch) clear(slots ...*ir.Slot) {
	for _, slot := range slots {
		if slot != nil {
			s.set(slot, 0)
		}
	}
}

// forget clears the requests, which no copy inherits.
func (s *simpleSwitch) forget() {
	s.clear(s.clone.made, s.resubmit.made, s.recirculate.made, s.truncated)
}

// A request to recirculate or truncate that was made in ingress stays with the packet itself.
func (s *simpleSwitch) unicast(port *ir.Slot) {
	s.fork(&ir.Fork{Stage: s.egressStage, InPlace: true}, func() {
		s.Store(s.Program.OutPort, port)
		s.set(s.field("instance_type"), normal)
		s.clear(s.clone.made)
	})
}

func (s *simpleSwitch) multicast(group *ir.Slot) {
	s.fork(&ir.Fork{Stage: s.egressStage, Replicas: s.replicas(ir.Multicast, group)}, func() {
		s.set(s.field("instance_type"), replicated)
		s.Store(s.field("egress_rid"), s.rid)
		s.forget()
		s.copyValidHeaders()
	})
}

// copyValidHeaders moves a copy to other storage, where its invalid headers hold leftovers.
func (s *simpleSwitch) copyValidHeaders() {
	for _, h := range s.Program.Headers {
		s.If(ir.NewNot(h.Valid), func() {
			s.leftovers(fieldsOf(h))
			s.emptyVarbit(h)
		}, nil)
	}
}

func (s *simpleSwitch) emptyVarbit(h *ir.Header) {
	for _, f := range h.Fields {
		if f.Len != nil {
			s.clear(f.Slot, f.Len)
		}
	}
}

// unparse leaves a copy with no headers.
func (s *simpleSwitch) unparse() {
	for _, h := range s.Program.Headers {
		s.clear(h.Valid)
		s.emptyVarbit(h)
	}
	s.clear(s.parserError)
}

// kept returns what a slot holds in a copy that r asked for, or nil if that is always 0.
func kept(r *request, slot *ir.Slot) ir.Expr {
	var lists ir.Set
	for i, list := range r.lists {
		if slices.Contains(list, slot) {
			lists = append(lists, ir.Exactly(ir.Uint(listBits, uint64(i))))
		}
	}
	switch len(lists) {
	case 0:
		return nil
	case len(r.lists):
		return slot
	}
	return ir.NewMux(ir.NewIn(r.list, lists), slot, ir.NewConst(slot.Bits, 0))
}

// resetMetadata zeroes the metadata of a copy, but for its field list.
func (s *simpleSwitch) resetMetadata(r *request, instanceType uint64) {
	for _, slot := range s.Metadata {
		if value := kept(r, slot); value != nil {
			s.Store(slot, value)
		} else {
			s.clear(slot)
		}
	}
	s.set(s.field("instance_type"), instanceType)
	s.forget()
}

func (s *simpleSwitch) newStage(name string) *ir.Stage {
	stage := &ir.Stage{Name: name}
	s.Program.Stages = append(s.Program.Stages, stage)
	return stage
}

func (s *simpleSwitch) reparse(r *request, instanceType uint64, buffer ir.Stmt) {
	if s.reparseStage == nil {
		s.reparseStage = s.newStage("parse again")
	}
	s.fork(&ir.Fork{Stage: s.reparseStage}, func() {
		s.Emit(buffer)
		s.unparse()
		s.resetMetadata(r, instanceType)
	})
}

func (s *simpleSwitch) resubmitPacket() { s.reparse(&s.resubmit, resubmitted, &ir.Rewind{}) }

func (s *simpleSwitch) recirculatePacket(emits []ir.Emit) {
	s.reparse(&s.recirculate, recirculated, &ir.Repack{Emits: emits})
}

func (s *simpleSwitch) cloneFromEgress() {
	s.fork(&ir.Fork{Stage: s.egressStage, Replicas: s.replicas(ir.Clone, s.session)}, func() { s.becomeClone(egressClone) })
}

func (s *simpleSwitch) becomeClone(instanceType uint64) {
	s.resetMetadata(&s.clone, instanceType)
	s.Store(s.field("egress_rid"), s.rid)
	s.copyValidHeaders()
}
