package route

// This file adds to a replayed run what a route needs besides: each step's control dependence,
// and which of its reads decided it. A step's control is the innermost branch before it whose
// ways have not met yet, so that the code after "if (a) exit;" depends on that branch too.

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/replay"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// event is a step of one run, with the steps that it depends on.
type event struct {
	*replay.Event
	number int  // of its statement in the graph
	kind   Kind // "" for a step that is not shown on its own

	twin, before *event // as in replay.Event
	control      *event // the branch or fork that let it run
	parse        *event // the start of the parse that it is in
	reads        []read // those that decided it
	// earlier has the last write to the cell or meter that it reads. For an assignment to
	// egress_spec, it has the drop that it undoes.
	earlier *event
	// revives says of a lookup that its action undoes a drop.
	revives bool

	taken int       // for a branch, the statement that it went to
	inner []*event  // for a parse, its steps
	sent  *snapshot // for a Send, the copy as it left
}

// read is the value that a step found in a slot, and the step that stored it, if any did.
type read struct {
	slot   *ir.Slot
	value  ir.Value
	writer *event
}

func (e *event) origin() ir.Origin { return *e.Stmt.Source() }

func (e *event) isBranch() bool {
	_, isIf := e.Stmt.(*ir.If)
	return isIf || e.Lookup != nil
}

// parts reports whether the two runs go different ways at e.
func (e *event) parts() bool {
	switch {
	case e.twin == nil:
		return false
	case e.kind == Parser:
		return slices.ContainsFunc(e.inner, func(inner *event) bool { return inner.kind == "" && inner.parts() })
	case e.Lookup != nil:
		a, b := e.Lookup, e.twin.Lookup
		return a.Call.Action != b.Call.Action || a.Index != b.Index
	}
	return (e.isBranch() || e.kind == Copy) && e.Differs()
}

// history is the events of one run.
type history struct {
	*graph
	events []*event
	ends   []*event // the last step of each copy of the packet that shows the fault, if it made no other

	scratch []ir.Value // by slot ID: the values that the current step reads
}

// pass is where a copy of a packet is in the control flow.
type pass struct {
	open  []*event // the branches whose ways have not yet met, the innermost last
	parse *event
}

// newHistories links the steps of each run, up to the packet that shows the fault.
func newHistories(g *graph, w *Witness) []*history {
	replays := make([]*replay.History, len(w.Runs))
	histories := make([]*history, len(w.Runs))
	for i, run := range w.Runs {
		replays[i] = replay.New(w.Program, run.Run, run.Outcomes[:w.Packet+1])
		histories[i] = &history{graph: g, scratch: make([]ir.Value, len(g.Slots))}
		for _, packet := range replays[i].Packets {
			histories[i].addPacket(packet)
		}
	}
	if len(w.Runs) == 2 {
		replay.Pair(replays[0], replays[1])
		for i, h := range histories {
			for _, e := range h.events {
				e.twin = histories[1-i].of(e.Twin)
			}
		}
	}
	return histories
}

// of returns the event for one of the replay, or nil for nil.
func (h *history) of(e *replay.Event) *event {
	if e == nil {
		return nil
	}
	return h.events[e.Time]
}

func (h *history) readOf(v replay.Value) read { return read{v.Slot, v.Value, h.of(v.Writer)} }

func (h *history) addPacket(packet replay.Packet) {
	passes := map[int]*pass{}
	for _, step := range packet.Events {
		e := &event{Event: step, number: h.number[step.Stmt], before: h.of(step.Before)}
		h.events = append(h.events, e)
		if passes[e.Pass] == nil {
			passes[e.Pass] = &pass{}
		}
		h.place(passes[e.Pass], e)
		h.explain(e)
		h.classify(e)
	}
	h.ends = nil
	for _, end := range packet.Ends {
		h.ends = append(h.ends, h.of(end))
	}
}

// place links e to the branch that let it run, and to its parse.
func (h *history) place(p *pass, e *event) {
	p.open = slices.DeleteFunc(p.open, func(branch *event) bool {
		n := &h.nodes[branch.number]
		return e.number <= branch.number || e.number >= max(n.join, n.end)
	})
	e.control = h.of(e.Fork)
	if len(p.open) > 0 {
		e.control = p.open[len(p.open)-1]
	}
	if e.isBranch() {
		p.open = append(p.open, e)
	}
	if block, ok := e.Stmt.(*ir.Block); ok && isParser(block) {
		p.parse = e
	} else if h.nodes[e.number].inParser {
		e.parse = p.parse
		p.parse.inner = append(p.parse.inner, e)
	}
}

// explain notes what decided e, and which way it went.
func (h *history) explain(e *event) {
	n, deciding := &h.nodes[e.number], ir.Reads(e.Stmt)
	//ir:partial The others go straight on, and all that they read decides them.
	switch s := e.Stmt.(type) {
	case *ir.If:
		e.taken = n.next[0]
		if e.Values[0].IsZero() {
			e.taken = n.next[1]
		}
	case *ir.Apply:
		e.taken = n.join
		if action := e.Lookup.Call.Action; action != nil {
			e.taken = n.next[action.Index]
		}
	case *ir.Assign:
		last := h.of(e.StoreIn(s.Dst).Replaces.Writer)
		if last != nil && h.isDrop(last.Stmt) && !h.isDrop(s) && last.Pass == e.Pass {
			e.earlier = last
			for control := e.control; control != nil && n.inAction; control = control.control {
				if control.Lookup != nil {
					control.revives = true
					break
				}
			}
		}
	case *ir.Load:
		e.earlier = h.of(e.LastOfCell)
	case *ir.Store:
		deciding = []ir.Expr{s.Value}
	case *ir.Measure:
		e.earlier, deciding = h.of(e.LastOfCell), nil
	case *ir.Send:
		e.sent, deciding = &snapshot{h, e.Sent}, nil
	case *ir.Advance, *ir.Repack:
		deciding = nil
	}
	for _, v := range e.Reads {
		h.scratch[v.Slot.ID] = v.Value
	}
	for _, slot := range decidingSlots(deciding, h.scratch) {
		i := slices.IndexFunc(e.Reads, func(v replay.Value) bool { return v.Slot == slot })
		e.reads = append(e.reads, h.readOf(e.Reads[i]))
	}
}

// snapshot is the slots of a copy of a packet.
type snapshot struct {
	history *history
	slots   *replay.Slots
}

func (s *snapshot) read(slot *ir.Slot) read { return s.history.readOf(s.slots.Read(slot)) }

// deciding returns the reads that decide the value of x.
func (s *snapshot) deciding(x ir.Expr) (reads []read) {
	for _, slot := range decidingSlots([]ir.Expr{x}, s.slots.Values) {
		reads = append(reads, s.read(slot))
	}
	return reads
}

// decidingSlots returns the slots that decide the values of some expressions. Of "a && b" that
// is false, those are the slots of one operand that is false.
func decidingSlots(exprs []ir.Expr, values []ir.Value) (slots []*ir.Slot) {
	for _, x := range exprs {
		ir.WalkExpr(reason(x, values), func(x ir.Expr) {
			if slot, ok := x.(*ir.Slot); ok && !slices.Contains(slots, slot) {
				slots = append(slots, slot)
			}
		})
	}
	return slots
}

// reason returns x without the operands of its boolean operators that make no difference.
func reason(x ir.Expr, values []ir.Value) ir.Expr {
	switch x := x.(type) {
	case *ir.Not:
		return &ir.Not{X: reason(x.X, values)}
	case *ir.Binary:
		if !isLogical(x) || replay.ReadsPacket(x) {
			break
		}
		settles := ir.Bool(x.Op == ir.Or)
		for _, operand := range []ir.Expr{x.X, x.Y} {
			if interp.Eval(operand, values) == settles {
				return reason(operand, values)
			}
		}
		return ir.NewBinary(x.Op, reason(x.X, values), reason(x.Y, values))
	}
	return x
}
