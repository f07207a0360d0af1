package route

// Where no line handles the secret, the fault is that the packet got through at all. Which
// line a person would then change is a guess. These are the likeliest, in order.

import (
	"iter"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// cause returns the index of the step that did most to let the packet through, or -1.
func (s *slicer) cause(steps []candidate) int {
	first, last := slices.All(steps), slices.Backward(steps)
	for _, rule := range []struct {
		order   iter.Seq2[int, candidate]
		suspect func(*event) bool
	}{
		{first, s.trustsFailedParse},
		{first, s.avoidsScrub},
		{last, s.undoesChosenDrop},
		{last, s.steersByEntry},
		{last, s.undoesDrop},
		{last, s.picksPortFreely},
		{last, s.permitsFreely},
		{last, s.asksForCopy},
		{last, s.filtersByPolicy},
		{last, s.filters},
		{last, s.picksPort},
		{last, func(e *event) bool { return e.kind == Lookup || e.kind == Branch }},
	} {
		isSuspect := func(e *event) bool { return e != nil && e.Packet == s.witness.Packet && rule.suspect(e) }
		for i, c := range rule.order {
			if slices.ContainsFunc(c.events, isSuspect) {
				return i
			}
		}
	}
	return -1
}

// trustsFailedParse recognizes a guard that took a header for absent, where it was only cut short.
func (s *slicer) trustsFailedParse(e *event) bool {
	if !s.avoidsDrop(e) && !s.avoidsScrub(e) {
		return false
	}
	failure := e.before
	for failure != nil && failure.kind != ParserError && failure.kind != Parser {
		failure = failure.before
	}
	if failure == nil || failure.kind != ParserError || failure.control == nil || !failure.control.isBranch() {
		return false
	}
	return slices.ContainsFunc(named(e), func(r read) bool { return len(s.changing(r).passedBy(failure.control)) > 0 })
}

func (s *slicer) avoidsScrub(e *event) bool { return e.kind != Parser && s.avoided[e].scrubbed != nil }

func (s *slicer) avoidsDrop(e *event) bool {
	return e.kind == Branch && len(s.avoidedBy(e).numbers) > 0
}

// filters recognizes a branch that avoids a drop, and asks more than that a header is there.
func (s *slicer) filters(e *event) bool {
	asksMore := func(r read) bool {
		_, isValidity := validityOf(r.slot)
		return !isValidity || r.value.IsZero()
	}
	return s.avoidsDrop(e) && slices.ContainsFunc(named(e), asksMore)
}

// filtersByPolicy recognizes a filter on a field that the policy tests too.
func (s *slicer) filtersByPolicy(e *event) (found bool) {
	if !s.filters(e) {
		return false
	}
	reads := named(e)
	for _, condition := range s.witness.Inputs {
		ir.WalkExpr(condition, func(x ir.Expr) {
			found = found || slices.ContainsFunc(reads, func(r read) bool { return x == r.slot })
		})
	}
	return found
}

// permitsFreely recognizes a table that could drop the packet, and has no contract that makes it.
func (s *slicer) permitsFreely(e *event) bool {
	return s.isLoose(e) && len(s.avoided[e].numbers) > 0
}

func (s *slicer) isLoose(e *event) bool {
	return s.isInstalled(e) && slices.Contains(s.witness.Tables, Table{e.Lookup.Table, true})
}

// undoesDrop recognizes a port that is chosen for a packet which the program had decided to drop.
// A drop that every packet gets first is only a default.
func (s *slicer) undoesDrop(e *event) bool {
	store := s.portStore(e)
	return store != nil && store.earlier != nil && store.earlier.control != nil && store.earlier.control.origin().Pos.IsValid()
}

// undoesChosenDrop is undoesDrop, but not for the drop of a table that only had no entry.
func (s *slicer) undoesChosenDrop(e *event) bool {
	if !s.undoesDrop(e) {
		return false
	}
	lookup := s.portStore(e).earlier.control.Lookup
	return lookup == nil || lookup.Entry != nil
}

// picksPortFreely recognizes a port that the sender names, or a table without a contract.
func (s *slicer) picksPortFreely(e *event) bool {
	store := s.portStore(e)
	if store == nil {
		return false
	}
	if s.isLoose(e) {
		return true
	}
	return slices.ContainsFunc(store.reads, func(r read) bool {
		if r.writer == nil {
			return false
		}
		_, isFromWire := r.writer.Stmt.(*ir.Extract)
		return isFromWire
	})
}

func (s *slicer) asksForCopy(e *event) bool {
	_, isNeeded := s.visited[visit{event: e}]
	return e.kind == Copy && len(e.Replicas) > 0 && isNeeded
}

func (s *slicer) picksPort(e *event) bool { return s.portStore(e) != nil }

// portStore returns the assignment, of e or of its action, that gave the packet its port.
func (s *slicer) portStore(e *event) *event {
	for _, store := range s.portStores {
		if store == e || store.control == e && e.kind == Lookup {
			return store
		}
	}
	return nil
}
