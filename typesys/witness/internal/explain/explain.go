// Package explain finds the lines that carry the difference between the two runs of a witness.
//
// It links each step of a run to those that stored what it reads (history.go), pairs the
// steps of the two runs, and slices backwards from the sinks through the steps that differ.
// Only a report rests on it.
package explain

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys"
)

// event is a step of one run, with the steps that it depends on.
type event struct {
	*interp.Step
	packet, time int
	twin         *event   // the same step in the other run, if that took it too
	before       *event   // the step before it, on the way from the packet's arrival
	reads        []*event // the steps that stored what it reads
	sent         map[string][]*event
}

// differs reports whether the other run did not do the same here.
func (v *event) differs() bool {
	if v.twin == nil || !slices.Equal(v.Values, v.twin.Values) {
		return true
	}
	a, b := v.Lookup, v.twin.Lookup
	return a != nil && (a.Call.Action != b.Call.Action || a.Index != b.Index)
}

// branches reports whether the two runs part ways here.
func (v *event) branches() bool {
	//ir:partial no other statement has two ways on
	switch v.Stmt.(type) {
	case *ir.If, *ir.Fork:
		return v.twin != nil && v.differs()
	case *ir.Apply:
		return v.twin != nil && v.Lookup.Call.Action != v.twin.Lookup.Call.Action
	}
	return false
}

// Trace returns the lines, in the order of the runs.
func Trace(prog *ir.Program, leak *claim.Refutation) []typesys.Step {
	var histories [2]*history
	for side := range histories {
		histories[side] = newHistory(prog, leak.Outcomes[side])
	}
	for at, v := range histories[0].byPlace {
		if twin := histories[1].byPlace[at]; twin != nil {
			v.twin, twin.twin = twin, v
		}
	}
	s := slicer{seen: map[*event]bool{}}
	for _, h := range histories {
		s.sinks(h, leak)
	}
	slices.SortStableFunc(s.kept, func(a, b *event) int {
		return cmp.Or(cmp.Compare(a.packet, b.packet), cmp.Compare(a.time, b.time))
	})
	var steps []typesys.Step
	for _, v := range s.kept {
		step := typesys.Step{Origin: *v.Stmt.Source(), Stage: v.Stage, Implicit: v.branches()}
		if step.Pos.IsValid() && !slices.ContainsFunc(steps, func(t typesys.Step) bool { return t.Origin == step.Origin }) {
			steps = append(steps, step)
		}
	}
	return steps
}

type slicer struct {
	seen map[*event]bool
	kept []*event
}

// sinks keeps what makes the last packet of one run differ: in a register, or else in its copies.
func (s *slicer) sinks(h *history, leak *claim.Refutation) {
	if r := h.observed(leak.Sinks); r != nil {
		for _, v := range h.stores[r] {
			if v.packet == leak.Packet && v.differs() {
				s.keep(v)
			}
		}
		return
	}
	for _, v := range h.ends {
		if v.packet == leak.Packet {
			s.sink(v, leak.Sinks)
		}
	}
}

func (s *slicer) sink(v *event, sinks []string) {
	if v.twin == nil {
		s.keep(v)
		return
	}
	for _, sink := range sinks {
		if s.follow(v.sent[sink], v.twin.sent[sink]) || sink == claim.SinkPayload {
			s.mention(v, sink)
		}
	}
}

// mention adds the emit of a field, or for the payload the last emit, which it follows.
func (s *slicer) mention(v *event, sink string) {
	send, _ := v.Stmt.(*ir.Send)
	for i := 0; send != nil && i < len(send.Emits); i++ {
		named := slices.ContainsFunc(send.Emits[i].Header.Fields, func(f ir.Field) bool { return f.Slot.Name == sink })
		if named || sink == claim.SinkPayload && i == len(send.Emits)-1 {
			step := interp.Step{Stmt: &send.Emits[i], Stage: v.Stage}
			s.kept = append(s.kept, &event{Step: &step, packet: v.packet, time: v.time})
		}
	}
}

// follow keeps the sources of what two twins read, where those make a difference.
func (s *slicer) follow(mine, theirs []*event) (found bool) {
	for i, v := range mine {
		var other *event
		if i < len(theirs) {
			other = theirs[i]
		}
		if v == nil && other == nil || v != nil && other != nil && v.twin == other && !v.differs() {
			continue
		}
		found = true
		for _, w := range []*event{v, other} {
			if w != nil && w.differs() {
				s.keep(w)
			}
		}
	}
	return found
}

func (s *slicer) keep(v *event) {
	if s.seen[v] {
		return
	}
	s.seen[v], s.kept = true, append(s.kept, v)
	if v.twin != nil {
		s.follow(v.reads, v.twin.reads)
		return
	}
	for _, w := range v.reads {
		if w != nil && w.twin != nil && w.differs() || w != nil && w.twin == nil && w.Stmt.Source().Pos.IsValid() {
			s.keep(w)
		}
	}
	for w := v.before; w != nil; w = w.before {
		if w.branches() {
			s.keep(w)
			return
		}
	}
}
