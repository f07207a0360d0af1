package route

// The interpreter's trace has what each step stored, but not what it read. This file plays the
// trace forwards with a copy of the slots for each pass, and so finds for each read the step
// that stored its value. A step's control is the innermost branch before it whose ways have not
// met yet, so that the code after "if (a) exit;" depends on that branch too.

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// event is a step of one run, with the steps that it depends on.
type event struct {
	*interp.Step
	number       int // of its statement in the graph
	packet, time int
	kind         Kind // "" for a step that is not shown on its own

	twin    *event // the same step in the other run, if that took it too
	before  *event // the step before it, on the way from the packet's arrival
	control *event // the branch or fork that let it run
	parse   *event // the start of the parse that it is in
	reads   []read
	// earlier has the last write to the cell or meter that it reads. For an assignment to
	// egress_spec, it has the drop that it undoes.
	earlier *event

	taken    int               // for a branch, the statement that it went to
	inner    []*event          // for a parse, its steps
	sent     *snapshot         // for a Send, the copy as it left
	replicas []entries.Replica // for a Fork, the copies that it made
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
	return (e.isBranch() || e.kind == Copy) && !slices.Equal(e.Values, e.twin.Values)
}

// history is the events of one run.
type history struct {
	*graph
	events []*event
	ends   []*event // the last step of each copy of the packet that shows the fault, if it made no other

	installed *entries.Installed
	cells     map[cell]*event
	meters    map[*ir.Meter]*event
}

type cell struct {
	register *ir.Register
	index    uint64
}

// snapshot is the slots of a copy of a packet, and the steps that stored them.
type snapshot struct {
	values  []ir.Value
	writers []*event
}

func (s *snapshot) read(slot *ir.Slot) read { return read{slot, s.values[slot.ID], s.writers[slot.ID]} }

func (s *snapshot) clone() snapshot { return snapshot{slices.Clone(s.values), slices.Clone(s.writers)} }

// pass is a copy of a packet, on its way through one stage.
type pass struct {
	snapshot
	last   *event
	fork   *event   // the step that made it
	open   []*event // the branches whose ways have not yet met, the innermost last
	parse  *event
	forked bool
}

// newHistory links the steps of a run, up to the packet that shows the fault.
func newHistory(g *graph, run Run, told int) *history {
	h := &history{graph: g, installed: run.Installed, cells: map[cell]*event{}, meters: map[*ir.Meter]*event{}}
	for packet, outcome := range run.Outcomes[:told+1] {
		h.addPacket(packet, outcome.Steps)
	}
	return h
}

func (h *history) addPacket(packet int, steps []interp.Step) {
	arrival := &pass{snapshot: snapshot{make([]ir.Value, len(h.Slots)), make([]*event, len(h.Slots))}}
	for i, slot := range h.Slots {
		arrival.values[i] = ir.Zero(slot.Bits)
	}
	passes := []*pass{arrival}
	for i := range steps {
		e := &event{Step: &steps[i], number: h.number[steps[i].Stmt], packet: packet, time: len(h.events)}
		p := passes[e.Pass]
		h.events = append(h.events, e)
		h.place(p, e)
		h.run(p, e)
		if fork, ok := e.Stmt.(*ir.Fork); ok {
			passes = append(passes, h.copies(p, e, fork)...)
		}
		h.classify(e)
	}
	h.ends = nil
	for _, p := range passes {
		if !p.forked && p.last != nil {
			h.ends = append(h.ends, p.last)
		}
	}
}

// place links e to the steps around it in its pass.
func (h *history) place(p *pass, e *event) {
	e.before = p.last
	p.last = e
	p.open = slices.DeleteFunc(p.open, func(branch *event) bool {
		n := &h.nodes[branch.number]
		return e.number <= branch.number || e.number >= max(n.join, n.end)
	})
	e.control = p.fork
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

// copies returns the passes that a fork makes, in the order in which the interpreter numbers them.
func (h *history) copies(p *pass, e *event, fork *ir.Fork) []*pass {
	var made []*pass
	e.replicas = h.replicas(e, fork)
	for _, replica := range e.replicas {
		next := &pass{snapshot: p.clone(), last: e, fork: e}
		if r := fork.Replicas; r != nil {
			next.store(e, r.Port, ir.Uint(r.Port.Bits, uint64(replica.Port)))
			next.store(e, r.Instance, ir.Uint(r.Instance.Bits, uint64(replica.Instance)))
		}
		made = append(made, next)
	}
	p.forked = p.forked || len(made) > 0 && (fork.Replicas == nil || fork.Replicas.Kind == ir.Multicast)
	return made
}

func (h *history) replicas(e *event, fork *ir.Fork) []entries.Replica {
	if fork.Replicas == nil {
		return []entries.Replica{{}}
	}
	if h.installed == nil {
		return nil
	}
	if group := h.installed.Groups[entries.GroupID{Kind: fork.Replicas.Kind, ID: int(e.Values[0].Uint64())}]; group != nil {
		return group.Replicas
	}
	return nil
}

func (s *snapshot) store(e *event, slot *ir.Slot, value ir.Value) {
	if slot != nil {
		s.values[slot.ID], s.writers[slot.ID] = value, e
	}
}

// storeAll stores the values of a step in the slots that they are of.
func (s *snapshot) storeAll(e *event, slots ...*ir.Slot) {
	for i, slot := range slots[:min(len(slots), len(e.Values))] {
		s.store(e, slot, e.Values[i])
	}
}

// run notes what e reads, and does to p what e did to the packet.
func (h *history) run(p *pass, e *event) {
	switch s := e.Stmt.(type) {
	case *ir.If:
		e.reads = p.deciding(s.Cond)
		then, otherwise := h.nodes[e.number].next[0], h.nodes[e.number].next[1]
		e.taken = then
		if e.Values[0].IsZero() {
			e.taken = otherwise
		}
	case *ir.Apply:
		h.apply(p, e, s)
	case *ir.Assign:
		e.reads = p.deciding(s.Src)
		if last := p.writers[s.Dst.ID]; last != nil && h.isDrop(last.Stmt) && !h.isDrop(s) && last.Pass == e.Pass {
			e.earlier = last
		}
		p.storeAll(e, s.Dst)
	case *ir.Extract:
		e.reads = p.deciding(s.VarBits)
		p.storeAll(e, ir.Writes(s)...)
		p.store(e, s.Header.Valid, ir.Bool(true))
	case *ir.Leftover, *ir.Supply, *ir.Choose:
		p.storeAll(e, ir.Writes(s)...)
	case *ir.Load:
		e.reads = p.deciding(s.Index)
		e.earlier = h.cells[cell{s.Register, interp.Eval(s.Index, p.values).Uint64()}]
		p.storeAll(e, s.Dst)
	case *ir.Store:
		e.reads = p.deciding(s.Value)
		h.cells[cell{s.Register, e.Values[0].Uint64()}] = e
	case *ir.Measure:
		e.earlier = h.meters[s.Meter]
		h.meters[s.Meter] = e
		p.storeAll(e, s.Dst)
	case *ir.Call:
		h.call(p, e, s)
	case *ir.Fork:
		e.reads = p.deciding(ir.Reads(s)...)
	case *ir.Send:
		e.sent = new(p.clone())
	case *ir.Block, *ir.Break, *ir.Loop, *ir.Advance, *ir.Rewind, *ir.Repack, *ir.Abort:
		// They store in no slot.
	}
}

func (h *history) apply(p *pass, e *event, s *ir.Apply) {
	for _, key := range s.Table.Keys {
		e.reads = append(e.reads, p.read(key.Slot))
	}
	p.store(e, s.Hit, ir.Bool(e.Lookup.Entry != nil))
	n := &h.nodes[e.number]
	e.taken = n.join
	if action := e.Lookup.Call.Action; action != nil {
		e.taken = n.next[action.Index]
		for i, param := range action.Params {
			p.store(e, param.Slot, e.Values[i])
		}
	}
}

// call stores the results that a call changed. If its model runs, that stores them again.
func (h *history) call(p *pass, e *event, s *ir.Call) {
	e.reads = p.deciding(ir.Reads(s)...)
	for i, slot := range ir.Writes(s) {
		if i < len(e.Values) && (!s.Extern.Builtin || e.Values[i] != p.values[slot.ID]) {
			p.store(e, slot, e.Values[i])
		}
	}
}

// deciding returns the reads that decide the values of some expressions. Of "a && b" that is
// false, those are the reads of one operand that is false.
func (s *snapshot) deciding(exprs ...ir.Expr) []read {
	var reads []read
	for _, x := range exprs {
		ir.WalkExpr(s.reason(x), func(x ir.Expr) {
			slot, ok := x.(*ir.Slot)
			if ok && !slices.ContainsFunc(reads, func(r read) bool { return r.slot == slot }) {
				reads = append(reads, s.read(slot))
			}
		})
	}
	return reads
}

// reason returns x without the operands of its boolean operators that make no difference.
func (s *snapshot) reason(x ir.Expr) ir.Expr {
	switch x := x.(type) {
	case *ir.Not:
		return &ir.Not{X: s.reason(x.X)}
	case *ir.Binary:
		if !isLogical(x) || readsPacket(x) {
			break
		}
		settles := ir.Bool(x.Op == ir.Or)
		for _, operand := range []ir.Expr{x.X, x.Y} {
			if interp.Eval(operand, s.values) == settles {
				return s.reason(operand)
			}
		}
		return ir.NewBinary(x.Op, s.reason(x.X), s.reason(x.Y))
	}
	return x
}

func readsPacket(x ir.Expr) (found bool) {
	ir.WalkExpr(x, func(x ir.Expr) {
		switch x.(type) {
		case *ir.Has, *ir.Peek, *ir.Length, *ir.Hash:
			found = true
		}
	})
	return found
}

// pairUp makes twins of the events that run the same statement, for the same packet, in the
// same turn.
func pairUp(a, b *history) {
	type place struct{ packet, number int }
	waiting := map[place][]*event{}
	for _, e := range a.events {
		at := place{e.packet, e.number}
		waiting[at] = append(waiting[at], e)
	}
	for _, e := range b.events {
		at := place{e.packet, e.number}
		if len(waiting[at]) > 0 {
			e.twin = waiting[at][0]
			e.twin.twin = e
			waiting[at] = waiting[at][1:]
		}
	}
}
