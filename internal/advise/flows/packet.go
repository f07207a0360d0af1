package flows

// The bytes of the buffer share one taint. The parse on arrival needs none, since it is what
// gives the sources their names. A later parse may find any of the bytes in any field,
// unless the program keeps the layout of its packets.

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
)

func (a *analysis) extract(s *state, stmt *ir.Extract) {
	moved := a.decides(s, a.cursor, stmt.VarBits)
	size := a.taint(s, stmt.VarBits)
	a.write(s, stmt.Header.Valid, value{constant: ir.Bool(true)})
	for i, f := range stmt.Header.Fields {
		bits := a.taint(s, a.rest)
		switch {
		case a.arriving:
			bits = a.ofField[stmt.As.Fields[i].Slot]
			s.cells[a.whole.ID] = &cell{taint: a.taint(s, a.whole).join(bits)}
			a.passPeeks(s, f, bits)
		case a.keepsLayout:
			bits = a.ofField[stmt.As.Fields[i].Slot].join(a.repacked[f.Slot])
		default:
			a.mixes = true
		}
		a.store(s, f.Slot, bits.join(moved))
		if f.Len != nil {
			a.store(s, f.Len, size)
		}
	}
	a.store(s, a.cursor, moved)
}

// passPeeks moves the cursor over a field, which the lookaheads that reach it have read.
func (a *analysis) passPeeks(s *state, f ir.Field, bits *taint) {
	for peek, left := range s.peeks {
		raise(a, a.peeked, peek, bits)
		if f.Len == nil {
			s.peeks[peek] = left - f.Slot.Bits
		}
		if s.peeks[peek] <= 0 {
			delete(s.peeks, peek)
		}
	}
}

// emitted returns the taint of a field where its header is valid, and so is emitted.
func (*analysis) emitted(s *state, slot *ir.Slot) *taint {
	if c := s.cells[slot.ID]; c.constant.Width() == 0 {
		return c.taint
	}
	return nil
}

// layOut visits the fields of the packet that a deparser makes, and then its payload. It
// returns the taint of the length.
func (a *analysis) layOut(s *state, emits []ir.Emit, visit func(name string, t *taint)) *taint {
	tail := a.decides(s, a.cursor, a.length)
	length := tail
	for _, emit := range emits {
		if a.isValid(s, emit.Header, false) {
			continue
		}
		present := a.decides(s, emit.Header.Valid)
		for _, f := range emit.Header.Fields {
			size := present
			if f.Len != nil {
				size = size.join(a.emitted(s, f.Len).atMost(Branch))
			}
			visit(f.Slot.Name, a.emitted(s, f.Slot).join(size))
			length = length.join(size)
		}
	}
	visit(claim.SinkPayload, a.taint(s, a.rest).join(tail))
	return length
}

// parseAgain makes the packet that a deparser puts together the one to parse.
func (a *analysis) parseAgain(s *state, emits []ir.Emit) {
	payload := a.taint(s, a.rest)
	a.repack(s, emits)
	if !a.keepsLayout {
		return
	}
	a.store(s, a.rest, payload)
	for _, emit := range emits {
		for _, f := range emit.Header.Fields {
			raise(a, a.repacked, f.Slot, a.emitted(s, f.Slot).join(s.pc))
		}
	}
}

func (a *analysis) repack(s *state, emits []ir.Emit) {
	var bytes *taint
	length := a.layOut(s, emits, func(_ string, t *taint) { bytes = bytes.join(t) })
	a.store(s, a.whole, bytes)
	a.store(s, a.rest, bytes)
	a.store(s, a.length, length)
	a.store(s, a.cursor, nil)
}

func (a *analysis) send(s *state, stmt *ir.Send) {
	a.reorderStorage(s.pc.join(s.made))
	// An output's condition sees the bytes that are sent.
	sent := s.clone()
	a.repack(sent, stmt.Emits)
	var cut *taint
	if limit := stmt.Limit; limit != nil && a.eval(s, limit).constant != ir.Ones(ir.SizeBits) {
		cut = a.decides(s, limit).join(a.decides(sent, a.length))
		a.store(sent, a.length, cut)
	}
	for i, out := range a.Policy.Outputs {
		meets := a.eval(sent, out.When)
		if meets.constant == ir.Bool(false) {
			continue
		}
		a.show(i, claim.SinkPresence, meets.taint.atMost(Branch).join(s.pc, s.made))
		a.show(i, claim.SinkPort, a.taint(s, a.Program.OutPort))
		length := a.layOut(s, stmt.Emits, func(name string, t *taint) { a.show(i, name, t.join(cut)) })
		a.show(i, claim.SinkLength, length.join(cut))
	}
}

func (a *analysis) show(output int, sink string, t *taint) {
	shown := &a.shown[output][a.sinkOf[sink]]
	*shown = (*shown).join(t)
}

func (a *analysis) fork(s *state, stmt *ir.Fork) {
	for peek := range s.peeks {
		raise(a, a.peeked, peek, a.ofPayload)
	}
	child := s.clone()
	child.peeks = nil
	if r := stmt.Replicas; r != nil {
		child.enter(a.taint(s, r.ID), a.depth)
		a.store(child, r.Port, nil)
		a.store(child, r.Instance, nil)
	}
	child.made = child.made.join(child.pc)
	a.reorderStorage(child.made)
	// The copy's own code runs for it whatever made it, so only its Setup is under the pc.
	arriving := a.arriving
	a.arriving = false
	child = a.body(child, stmt.Setup)
	a.arriving = arriving
	child.open, child.pc = nil, nil
	var grew bool
	a.entries[stmt.Stage], grew = a.entries[stmt.Stage].join(child)
	a.grew = a.grew || grew
}

// reorderStorage notes that t decides whether a copy is made, goes on to another stage or is sent.
// Once a packet can have several storages, each of these changes the order in which they are given
// back, and so whose leftovers a later packet gets.
func (a *analysis) reorderStorage(t *taint) {
	if a.makesCopies && !a.storage.covers(t) {
		a.storage, a.grew = a.storage.join(t), true
	}
}

func (a *analysis) leftover(s *state, stmt *ir.Leftover) {
	for _, slot := range stmt.Slots {
		left, isKnown := a.leftovers[slot]
		if !isKnown {
			a.leftovers[slot], a.grew = nil, true
		}
		if left = left.join(a.storage); a.isValid(s, a.headerOf[slot], false) {
			s.cells[slot.ID] = &cell{ifInvalid: left.join(s.pc)}
		} else {
			a.store(s, slot, left)
		}
	}
}

// release hands the storage of a copy whose stage has ended to later packets.
func (a *analysis) release(s *state) {
	for slot := range a.leftovers {
		raise(a, a.leftovers, slot, a.taint(s, slot))
	}
}
