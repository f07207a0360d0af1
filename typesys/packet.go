package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// The packet buffer is typed as extra slots: rest has the bytes after the cursor, and wire has all bytes,
// for a second parse. In the paper the packet is one bit vector, which the parser slices at known offsets.
// Here an offset may be known only as a range (an extent). A label is then spread over every position at
// which its bits may lie, which over-approximates:
//
//	extract(options, n);  extract(tcp);       with n from 0 to 40 bytes, and a secret byte 30,
//	                                          tcp's first 31 bytes are high
//
// If a secret decides an offset, through a varbit's length or a header's validity, everything after it is
// high. A label that the policy gives to a named field is added to the buffer when the parse on arrival
// extracts that field.

func (t *typer) arriving() bool { return t.stage == t.stages[0] }

func (t *typer) extract(s *ir.Extract, c *class, after *liveness) {
	t.extractLabels(s, c, after)
	for _, state := range c.states {
		t.extractValues(s, state, after)
	}
}

func (t *typer) extractLabels(s *ir.Extract, c *class, after *liveness) {
	rest, cursor := c.labelsOf(t.rest), t.labelOf(c, t.cursor)
	varbit, secretSize := extent{}, t.labelOf(c, s.VarBits)
	if s.VarBits != nil {
		varbit = t.extentOf(s.VarBits, c.states...)
	}
	var (
		at      extent
		named   labels // what the policy says of these bytes
		shifted *flow  // high past a varbit of secret length
	)
	for i, f := range s.Header.Fields {
		size := extentOfField(f)
		if f.Len != nil {
			size, shifted = extent{min(varbit.min, size.max), min(varbit.max, size.max)}, secretSize
			t.write(c, s.Source(), f.Len, high(0, ir.SizeBits, secretSize))
		}
		l := rest.moved(-at.max, -at.min).within(0, size.max)
		if t.arriving() {
			own := t.fields[s.As.Fields[i].Slot].within(0, size.max)
			l = own.join(l)
			named = named.join(own.moved(at.min, at.max))
		}
		if after.live.has(f.Slot.ID) {
			t.write(c, s.Source(), f.Slot, l.join(high(0, f.Slot.Bits, shifted)))
		}
		at = at.plus(size)
	}
	t.write(c, s.Source(), s.Header.Valid, nil)
	t.labelWire(c, named)
	t.moveLabels(c, s.Source(), at, lub(cursor, secretSize))
}

// labelWire records that the bytes after the cursor have at least the labels l, for a
// later parse of the same buffer. The buffer does not change, so the pc plays no part.
func (t *typer) labelWire(c *class, l labels) {
	if len(l) > 0 {
		at := t.extentOf(t.cursor, c.states...).inBits()
		c.relabel(t.wire, c.labelsOf(t.wire).join(l.moved(at.min, at.max)))
	}
}

// moveLabels labels a move of the cursor by some bits. f is the label of where it ends.
func (t *typer) moveLabels(c *class, origin *ir.Origin, bits extent, f *flow) {
	t.write(c, origin, t.cursor, high(0, ir.SizeBits, f))
	c.left.least = max(0, c.left.least-(bits.max+7)/8)
	rest := c.labelsOf(t.rest).moved(-bits.max, -bits.min)
	c.relabel(t.rest, rest.join(high(0, endless, lub(f, c.pc).through(origin, t.stage, false))))
}

func (t *typer) extractValues(s *ir.Extract, state *state, after *liveness) {
	rest, at, keepWire := state.get(t.rest), 0, after.tested.has(t.wire.ID)
	bits := constant(size(s.Header.FixedBits()))
	var varbit, taken term
	if s.VarBits != nil {
		varbit = t.value(state, s.VarBits)
		bits = t.binary(ir.Add, bits, varbit)
	}
	g := t.prophecyOf[s.As]
	if g != nil && t.arriving() {
		state.set(g.extracted, constant(ir.Bool(true)))
	}
	last := g != nil && t.arriving() && !t.ahead[s].has(g.header)
	for i, f := range s.Header.Fields {
		tested := after.tested.has(f.Slot.ID) || keepWire || last && g.fields[i] != nil
		if f.Len != nil {
			state.set(f.Len, varbit)
			rest, keepWire = nil, false
		}
		if !tested && len(rest) == 0 {
			state.put(f.Slot, anything)
			continue
		}
		x := rest.slice(at, f.Slot.Bits)
		switch {
		case f.Len != nil:
			used := min(t.extentOf(f.Len, state).max, f.Slot.Bits)
			x = slices.Concat(x.slice(0, used), constant(ir.Zero(f.Slot.Bits-used)))
		case last && g.fields[i] != nil && x.unconstrained():
			x = t.value(state, g.fields[i])
		}
		if tested {
			x = x.named()
		}
		at += f.Slot.Bits
		if keepWire {
			taken = append(taken, x...)
		}
		state.set(f.Slot, x)
	}
	state.set(s.Header.Valid, constant(ir.Bool(true)))
	if cursor := t.extentOf(t.cursor, state).inBits(); len(taken) > 0 && cursor.fixed() {
		state.set(t.wire, state.get(t.wire).with(cursor.min, taken))
	}
	t.moveCursor(state, t.binary(ir.Shr, bits, constant(size(3))))
}

func (t *typer) moveCursor(s *state, bytes term) {
	s.set(t.cursor, t.binary(ir.Add, s.get(t.cursor), bytes))
	if n, ok := bytes.constant(); ok {
		s.set(t.rest, s.get(t.rest).from(8*n.Clamp(endless)))
	} else {
		s.put(t.rest, anything)
	}
}

func (t *typer) advance(s *ir.Advance, c *class) {
	t.moveLabels(c, s.Source(), t.extentOf(s.Bytes, c.states...).inBits(), t.labelOf(c, t.cursor, s.Bytes))
	for _, state := range c.states {
		t.moveCursor(state, t.value(state, s.Bytes))
	}
}

// endArrival labels the payload, now that it is known where it starts.
func (t *typer) endArrival(classes []*class) []*class {
	classes = keep(classes, func(states []*state) []*state { return t.rightGuesses(states, nil) })
	classes = t.assume(classes, t.endsAsForeseen())
	l := high(0, endless, t.payload)
	for _, c := range classes {
		t.labelWire(c, l)
		c.relabel(t.rest, l.join(c.labelsOf(t.rest)))
		t.arrived = true
	}
	return classes
}

func (t *typer) rewind(s *ir.Rewind, c *class) {
	t.write(c, s.Source(), t.rest, c.labelsOf(t.wire))
	t.define(c, s.Source(), t.cursor, constant(size(0)), nil)
	for _, state := range c.states {
		state.put(t.rest, state.cells.get(t.wire.ID))
	}
}

// repackAndCut types a Repack. Its limit cannot read the buffer, so it may be applied afterwards.
func (t *typer) repackAndCut(s *ir.Repack, c *class) {
	t.repack(s.Source(), s.Emits, c)
	if s.Limit != nil {
		t.truncate(c, s.Limit)
		c.copy(t.wire, t.rest)
	}
}

func (t *typer) repack(origin *ir.Origin, emits []ir.Emit, c *class) {
	var buffer labels
	segments := t.layout(c, emits)
	for _, seg := range segments {
		buffer = buffer.join(seg.labels.moved(seg.at.min, seg.at.max))
		buffer = buffer.join(high(min(seg.at.min, endless-1), endless, seg.shifted))
	}
	t.write(c, origin, t.wire, buffer)
	t.write(c, origin, t.rest, buffer)
	t.write(c, origin, t.length, high(0, ir.SizeBits, segments[len(segments)-1].shifted))
	t.write(c, origin, t.cursor, nil)
	for _, s := range c.states {
		t.repackValues(s, emits)
	}
}

func (t *typer) repackValues(s *state, emits []ir.Emit) {
	var (
		buffer term
		bits   extent
		exact  = true // every offset so far is known
	)
	for _, e := range emits {
		if s.is(e.Header.Valid, false) {
			continue
		}
		valid := s.is(e.Header.Valid, true)
		for _, f := range e.Header.Fields {
			size := extentOfField(f)
			if !valid {
				size.min = 0
			}
			exact = exact && size.fixed()
			if exact {
				buffer = append(buffer, s.get(f.Slot)...)
			}
			bits = bits.plus(size)
		}
	}
	if exact {
		buffer = slices.Concat(buffer, s.get(t.rest))
	}
	length, cursor := t.extentOf(t.length, s), t.extentOf(t.cursor, s)
	left := extent{max(0, length.min-cursor.max), length.max}
	if length.max < endless {
		left.max = max(left.min, length.max-cursor.min)
	}
	s.set(t.length, t.anySize(left.plus(extent{bits.min / 8, (bits.max + 7) / 8})))
	s.set(t.cursor, constant(size(0)))
	s.set(t.rest, buffer)
	s.put(t.wire, s.cells.get(t.rest.ID))
}

// segment is a field, or the payload, as a deparser may emit it.
type segment struct {
	emit   *ir.Emit // nil for the payload
	slot   *ir.Slot
	at     extent // in bits
	bits   int    // at most
	labels labels
	// shifted is high if a secret may decide whether the segment is there, where it
	// starts or where it ends.
	shifted *flow
}

// layout returns the segments that c may emit. The last is the payload.
func (t *typer) layout(c *class, emits []ir.Emit) []segment {
	var (
		segments []segment
		at       extent
		shifted  *flow
	)
	for i, e := range emits {
		if c.always(e.Header.Valid, false) {
			continue
		}
		shifted = lub(shifted, t.labelOf(c, e.Header.Valid))
		inner, whole := at, extent{}
		for _, f := range e.Header.Fields {
			size := extentOfField(f)
			if f.Len != nil {
				shifted = lub(shifted, t.labelOf(c, f.Len))
				n := t.extentOf(f.Len, c.states...)
				size = extent{min(n.min, size.max), min(n.max, size.max)}
			}
			seg := segment{emit: &emits[i], slot: f.Slot, at: inner, bits: size.max, shifted: shifted}
			if l := c.labels.get(f.Slot.ID); l != nil && !l.ifInvalid {
				seg.labels = t.label(c, f.Slot).within(0, size.max)
			}
			segments = append(segments, seg)
			inner, whole = inner.plus(size), whole.plus(size)
		}
		if !c.always(e.Header.Valid, true) {
			whole.min = 0
		}
		at = at.plus(whole)
	}
	shifted = lub(shifted, t.labelOf(c, t.cursor, t.length))
	return append(segments, segment{at: at, bits: endless, labels: t.restLabels(c), shifted: shifted})
}

// restLabels returns the labels of the bytes after the cursor, of which no run has more
// than its length allows.
func (t *typer) restLabels(c *class) labels {
	l := c.labelsOf(t.rest)
	if len(l) == 0 || c.pc != nil {
		return l
	}
	most := 0
	for _, s := range c.states {
		length := t.extentOf(t.length, s)
		if length.max == endless {
			return l
		}
		most = max(most, length.max-t.extentOf(t.cursor, s).min)
	}
	return l.within(0, min(8*most, endless))
}
