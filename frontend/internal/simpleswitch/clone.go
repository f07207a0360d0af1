package simpleswitch

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
)

// BMv2 first makes one copy for a clone session, the template. If the session has a port, the template
// is the clone. If it has a group, each replica is copied from the template, and the template gives its
// storage back without going through egress, even if the group is empty. Contracts do not say which
// kind a session is, so that is a choice. Package sessions decides it from installed entries.

// viaGroup returns whether the session at hand has a group.
func (s *Switch) viaGroup() ir.Expr {
	chosen := s.Choose("session-has-group", 1, true)
	s.Program.Choices[len(s.Program.Choices)-1].ViaGroup = true
	return chosen
}

// forkClone makes the copies of a session, each of which first runs what setup lowers.
func (s *Switch) forkClone(setup func()) {
	if s.templateStage == nil {
		s.templateStage = s.newStage("free template", nil)
	}
	s.If(s.viaGroup(), func() { s.Emit(&ir.Fork{Stage: s.templateStage, Setup: s.Capture(setup)}) }, nil)
	s.Emit(&ir.Fork{Stage: s.egressStage, Replicas: s.replicas(ir.Clone, s.session), Setup: s.Capture(setup)})
}

// cloneFromIngress copies the bytes as they came in, which BMv2 parses again. Where the
// second parse must repeat the first, the clone just gets the headers back as they were
// before ingress, and the analyses need not find out that the two parses agree.
func (s *Switch) cloneFromIngress() {
	s.later(func() {
		switch {
		case s.repeats(s.reparseStage == nil):
			s.cloneByUndoing()
		case s.repeats(true):
			// The parser sees port 0 for a packet that came round again, but not for its clone.
			s.cameRound = s.Temp("came_round", 1)
			s.If(s.cameRound, s.cloneByParsing, s.cloneByUndoing)
		default:
			s.cloneByParsing()
		}
	})
}

func (s *Switch) cloneByUndoing() {
	changed := rewrite.Assigned(s.ingressStage.Body)
	slots := []*ir.Slot{s.length}
	for _, h := range s.Program.Headers {
		slots = append(slots, s.storage(h)...)
	}
	for _, stack := range s.stacks {
		slots = append(slots, present(stack.counter)...)
	}
	slots = slices.DeleteFunc(slots, func(slot *ir.Slot) bool { return !changed[slot] })
	parsed := make([]ir.Expr, len(slots))
	s.ingressStage.Body = append(s.Capture(func() {
		for i, slot := range slots {
			parsed[i] = s.Kept(slot)
		}
	}), s.ingressStage.Body...)
	s.forkClone(func() {
		for i, slot := range slots {
			s.Store(slot, parsed[i])
		}
		s.becomeClone(ingressClone)
	})
}

// cloneByParsing parses the clone in storage whose metadata BMv2 has not cleared, and
// only then gives it its own. The storage of that parse stands for the template's.
func (s *Switch) cloneByParsing() {
	stage := s.newStage("parse clone", s.ingressStage.Threads)
	viaGroup, isTemplate := s.viaGroup(), s.Temp("template", 1)
	saved := map[*ir.Slot]ir.Expr{}
	for _, slot := range s.Metadata {
		if value := kept(&s.clone, slot); value != nil {
			saved[slot] = s.Kept(value)
		}
	}
	fork := func(replicas *ir.Replicas) {
		s.Emit(&ir.Fork{Stage: stage, Replicas: replicas, Setup: s.Capture(func() {
			s.Store(isTemplate, &ir.Const{Value: ir.Bool(replicas == nil)})
			s.Emit(&ir.Rewind{})
			s.unparse()
			s.forget()
		})})
	}
	s.If(viaGroup, func() { fork(nil) }, nil) // for a group without replicas
	fork(s.replicas(ir.Clone, s.session))
	stage.Body = s.Capture(func() {
		s.leftovers(slices.Concat(s.stale(s.Program.Headers...), s.Metadata))
		s.Store(s.standard.ingressPort, s.arrivalPort)
		s.Store(s.length, &ir.Length{})
		s.parse()
		for _, slot := range s.Metadata {
			if saved[slot] != nil {
				s.Store(slot, saved[slot])
			} else {
				s.Clear(slot)
			}
		}
		s.Set(s.standard.instanceType, ingressClone)
		s.fill(s.standard.replicaID, s.rid)
		s.If(ir.NewNot(isTemplate), func() {
			s.Emit(&ir.Fork{Stage: s.egressStage, Setup: s.Capture(func() { s.If(viaGroup, s.copyValidHeaders, nil) })})
		}, nil)
	})
}
