package simpleswitch

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// The traffic manager: what becomes of a packet after ingress and after egress.

// requests are what the externs ask of the traffic manager. Their slots exist only in a
// program that makes such a request.
type requests struct {
	clone, resubmit, recirculate request
	session                      *ir.Slot
	truncated, keep              *ir.Slot // whether the packet is cut, and to how many bytes
	mostKept                     Number   // the most that keep can be
}

// request is a call of clone, resubmit or recirculate. The last call wins.
type request struct {
	made *ir.Slot
	list *ir.Slot // which of lists says what metadata the copy keeps
	// lists has an element for each call site.
	lists [][]*ir.Slot
}

const listBits = 16

// Clone asks for a copy that keeps some metadata. The stage that asks decides its kind.
func (s *Switch) Clone(session Number, keep []*ir.Slot) {
	const sessionBits = 15
	if s.session == nil {
		s.session = s.Temp("session", sessionBits)
	}
	s.UnmodelledIf(&ir.Const{Value: ir.Bool(s.standard.replicaID == nil)},
		"the program has no egress_rid, without which a session with a group stops the switch")
	s.Store(s.session, s.asUnsigned(session, 16).Low(sessionBits))
	s.ask(&s.clone, keep)
}

// Resubmit asks for another pass of the packet as it came in.
func (s *Switch) Resubmit(keep []*ir.Slot) { s.ask(&s.resubmit, keep) }

// Recirculate asks for another pass of the packet as it would leave.
func (s *Switch) Recirculate(keep []*ir.Slot) { s.ask(&s.recirculate, keep) }

// CancelResubmit is a resubmit with field list 0, which BMv2 takes for none.
func (s *Switch) CancelResubmit() { s.later(func() { s.Clear(s.resubmit.made) }) }

// CancelRecirculate is CancelResubmit for recirculate.
func (s *Switch) CancelRecirculate() { s.later(func() { s.Clear(s.recirculate.made) }) }

// ask records a request for a copy that keeps some metadata.
func (s *Switch) ask(r *request, fields []*ir.Slot) {
	s.requireMetadata()
	var keep []*ir.Slot
	for _, slot := range fields {
		keep = append(keep, slot)
		if f := s.fields[slot]; f != nil {
			keep = append(keep, present(f.unsigned, f.number)...)
		}
	}
	if r.made == nil {
		r.made, r.list = s.Temp("requested", 1), s.Temp("field_list", listBits)
	}
	i := slices.IndexFunc(r.lists, func(list []*ir.Slot) bool { return slices.Equal(list, keep) })
	if i < 0 {
		i, r.lists = len(r.lists), append(r.lists, keep)
	}
	s.Set(r.made, 1)
	s.Set(r.list, uint64(i))
}

func (s *Switch) whenRequested(r *request, then, otherwise func()) {
	if r.made == nil {
		s.If(ir.False, then, otherwise)
	} else {
		s.If(r.made, then, otherwise)
	}
}

func (s *Switch) limit() ir.Expr {
	if s.keep == nil {
		return nil
	}
	return ir.NewMux(s.truncated, s.keep, &ir.Const{Value: ir.Ones(ir.SizeBits)})
}

// fork emits a fork whose setup is lowered once every variable is known.
func (s *Switch) fork(f *ir.Fork, setup func()) {
	s.Emit(f)
	s.late = append(s.late, func() { f.Setup = s.Capture(setup) })
}

func (s *Switch) replicas(kind ir.ReplicaKind, id ir.Expr) *ir.Replicas {
	return &ir.Replicas{Kind: kind, ID: ir.Resize(id, ir.ReplicaIDBits), Port: s.Program.OutPort, Instance: s.rid}
}

// forget clears the requests, which no copy inherits.
func (s *Switch) forget() {
	s.Clear(s.clone.made, s.resubmit.made, s.recirculate.made, s.truncated)
}

// A request to recirculate or truncate that was made in ingress stays with the packet itself.
func (s *Switch) unicast() {
	s.fork(&ir.Fork{Stage: s.egressStage, InPlace: true}, func() {
		s.Store(s.Program.OutPort, s.standard.egressSpec)
		s.Set(s.standard.instanceType, normal)
		s.Clear(s.clone.made)
	})
}

func (s *Switch) multicast() {
	s.requireMetadata()
	if s.standard.replicaID == nil {
		s.stop() // BMv2 looks the field up without a test
		return
	}
	s.fork(&ir.Fork{Stage: s.egressStage, Replicas: s.replicas(ir.Multicast, s.standard.multicastGroup)}, func() {
		s.Set(s.standard.instanceType, replicated)
		s.fill(s.standard.replicaID, s.rid)
		s.forget()
		s.copyValidHeaders()
	})
}

// copyValidHeaders moves a copy to other storage, where its invalid headers hold leftovers.
func (s *Switch) copyValidHeaders() {
	for _, h := range s.Program.Headers {
		s.If(ir.NewNot(h.Valid), func() {
			s.leftovers(s.stale(h))
			s.emptyVarbit(h)
		}, nil)
	}
}

func (s *Switch) emptyVarbit(h *ir.Header) {
	for _, f := range h.Fields {
		if f.Len != nil {
			s.Clear(f.Slot, f.Len)
		}
	}
}

// unparse leaves a copy with no headers.
func (s *Switch) unparse() {
	for _, h := range s.Program.Headers {
		s.Clear(h.Valid)
		s.emptyVarbit(h)
	}
	for _, stack := range s.stacks {
		s.Clear(stack.counter)
	}
	s.Clear(s.parserError)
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
func (s *Switch) resetMetadata(r *request, instanceType uint64) {
	for _, slot := range s.Metadata {
		if value := kept(r, slot); value != nil {
			s.Store(slot, value)
		} else {
			s.Clear(slot)
		}
	}
	s.Set(s.standard.instanceType, instanceType)
	s.forget()
}

func (s *Switch) newStage(name string, threads *ir.Threads) *ir.Stage {
	stage := &ir.Stage{Name: name, Threads: threads}
	s.Program.Stages = append(s.Program.Stages, stage)
	return stage
}

func (s *Switch) reparse(r *request, instanceType uint64, buffer ir.Stmt) {
	if s.reparseStage == nil {
		s.reparseStage = s.newStage("parse again", s.ingressStage.Threads)
	}
	s.fork(&ir.Fork{Stage: s.reparseStage}, func() {
		s.Emit(buffer)
		s.unparse()
		s.resetMetadata(r, instanceType)
	})
}

func (s *Switch) resubmitPacket() { s.reparse(&s.resubmit, resubmitted, &ir.Rewind{}) }

func (s *Switch) recirculatePacket(emits []ir.Emit) {
	s.reparse(&s.recirculate, recirculated, &ir.Repack{Emits: emits})
}

func (s *Switch) cloneFromEgress() {
	s.later(func() { s.forkClone(func() { s.becomeClone(egressClone) }) })
}

func (s *Switch) becomeClone(instanceType uint64) {
	s.resetMetadata(&s.clone, instanceType)
	s.fill(s.standard.replicaID, s.rid)
	s.copyValidHeaders()
}
