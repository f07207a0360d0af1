// Package explain finds the lines that carry the difference between the two runs of a witness.
//
// It pairs the steps of the two runs, and slices backwards from the sinks through the steps
// that differ. Only a report rests on it.
package explain

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/replay"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// Trace returns the lines, in the order of the runs.
func Trace(prog *ir.Program, runs [2]*interp.Run, leak *claim.Refutation) []typesys.Step {
	var histories [2]*replay.History
	for side := range histories {
		histories[side] = replay.New(prog, runs[side], leak.Outcomes[side])
	}
	replay.Pair(histories[0], histories[1])
	s := slicer{prog: prog, seen: map[node]bool{}}
	for _, h := range histories {
		s.sinks(h.Packets[leak.Packet].Events, leak.Sinks)
	}
	slices.SortStableFunc(s.lines, func(a, b line) int {
		return cmp.Or(cmp.Compare(a.packet, b.packet), cmp.Compare(a.turn, b.turn))
	})
	var steps []typesys.Step
	for _, l := range s.lines {
		if l.Pos.IsValid() && !slices.ContainsFunc(steps, func(t typesys.Step) bool { return t.Origin == l.Origin }) {
			steps = append(steps, l.Step)
		}
	}
	return steps
}

type slicer struct {
	prog  *ir.Program
	seen  map[node]bool
	lines []line
}

// line is a line of the slice, and when it ran.
type line struct {
	typesys.Step
	packet, turn int
}

// add adds the code of an event, or of a part of it.
func (s *slicer) add(e *replay.Event, code ir.Stmt) {
	step := typesys.Step{Origin: *code.Source(), Stage: e.Stage, Implicit: branches(e)}
	s.lines = append(s.lines, line{step, e.Packet, e.Turn})
}

// sinks keeps what makes the events of one packet differ: in a register, or else in its copies.
func (s *slicer) sinks(events []*replay.Event, sinks []string) {
	isObserved := func(r *ir.Register) bool { return slices.Contains(sinks, policy.RegisterName(r)) }
	inRegister := slices.ContainsFunc(s.prog.Registers, isObserved)
	for _, e := range events {
		//ir:partial No other statement can be observed.
		switch stmt := e.Stmt.(type) {
		case *ir.Store:
			if isObserved(stmt.Register) && e.Differs() {
				s.keep(whole(e))
			}
		case *ir.Abort, *ir.Send:
			if !inRegister {
				s.end(e, sinks)
			}
		}
	}
}

// end keeps why only one run ends a copy here, or else why the two copies differ.
func (s *slicer) end(e *replay.Event, sinks []string) {
	if e.Twin == nil {
		s.keep(whole(e))
		return
	}
	send, isSend := e.Stmt.(*ir.Send)
	if !isSend {
		return
	}
	for _, sink := range sinks {
		slots := slotsOfSink(s.prog, send, sink)
		if s.follow(sentFrom(e, slots), sentFrom(e.Twin, slots)) || sink == claim.SinkPayload {
			s.addEmit(e, send, sink)
		}
	}
}

// addEmit adds the emit of a field, or for the payload the last emit, which it follows.
func (s *slicer) addEmit(e *replay.Event, send *ir.Send, sink string) {
	for i, emit := range send.Emits {
		named := slices.ContainsFunc(emit.Header.Fields, func(f ir.Field) bool { return f.Slot.Name == sink })
		if named || sink == claim.SinkPayload && i == len(send.Emits)-1 {
			s.add(e, &send.Emits[i])
		}
	}
}

// follow keeps the sources of what two twins read, where those make a difference.
func (s *slicer) follow(mine, theirs []node) (found bool) {
	for i, n := range mine {
		var other node
		if i < len(theirs) {
			other = theirs[i]
		}
		if !n.exists() && !other.exists() || n.exists() && n.twin() == other && !n.differs() {
			continue
		}
		found = true
		for _, source := range []node{n, other} {
			if source.exists() && source.differs() {
				s.keep(source)
			}
		}
	}
	return found
}

// keep adds a node that differs, and what made it differ.
func (s *slicer) keep(n node) {
	if s.seen[n] {
		return
	}
	s.seen[n] = true
	if !n.TestsExitFlag() {
		s.add(n.Event, n.Stmt)
	}
	if n.Twin != nil {
		s.follow(n.sources(), n.twin().sources())
		return
	}
	// Only one run takes this step. That is due to the last branch at which the runs parted.
	for _, source := range n.sources() {
		if source.exists() && source.differs() && (source.Twin != nil || source.Stmt.Source().Pos.IsValid()) {
			s.keep(source)
		}
	}
	for e := n.Before; e != nil; e = e.Before {
		if branches(e) {
			s.keep(whole(e))
			return
		}
	}
}

// branches reports whether the two runs part ways at e.
func branches(e *replay.Event) bool {
	//ir:partial No other statement has two ways on.
	switch e.Stmt.(type) {
	case *ir.If, *ir.Fork:
		return e.Twin != nil && e.Differs()
	case *ir.Apply:
		return e.Twin != nil && e.Lookup.Call.Action != e.Twin.Lookup.Call.Action
	}
	return false
}
