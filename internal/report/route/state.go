package route

// What a register or a meter answered says little without the test that was then made of it.
// That test may be far from the packet's fate, so it gets a rank of its own.

import "github.com/p4ifc/p4ifc/ir"

// seedStateTests ranks first the branches that tested state, and so decided something.
func (s *slicer) seedStateTests(h *history) {
	decided := map[*event]bool{}
	for _, e := range h.events {
		if s.distanceOf(e) == unreached {
			continue
		}
		for control := e.control; control != nil && !decided[control]; control = control.control {
			decided[control] = true
		}
	}
	for _, e := range h.events {
		if e.kind != Branch && e.kind != Lookup {
			continue
		}
		access := stateBehind(e, maxStateHops)
		if access != nil && (decided[e] || s.distanceOf(e) != unreached || s.distanceOf(access) != unreached) {
			s.visit(visit{event: e}, 0)
			s.visit(visit{event: access}, 0)
		}
	}
}

// maxStateHops bounds the assignments between a read of state and its test.
const maxStateHops = 4

// stateBehind returns a read of a register or meter from which e got one of its values, or nil.
func stateBehind(e *event, hops int) *event {
	for _, r := range e.reads {
		if r.writer == nil {
			continue
		}
		if r.writer.kind == State {
			return r.writer
		}
		if _, isAssign := r.writer.Stmt.(*ir.Assign); isAssign && hops > 0 {
			if access := stateBehind(r.writer, hops-1); access != nil {
				return access
			}
		}
	}
	return nil
}
