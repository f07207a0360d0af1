package typesys

import (
	"slices"
	"time"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// This file checks the paper's sufficient condition at each Send. It rests on the invariant of
// the typing rules: two low-equivalent runs that reach a statement under a low pc are in one
// class, and agree on every bit that the class labels low.
//
// For each output, its condition is typed as a branch, and the classes that meet it are checked:
//
//   - If the pc is high there, a secret may decide whether the copy exists, is sent, or meets the
//     condition. That is a flow if the observer can see anything of the copy.
//   - If the pc is low, the other run sends the same copy to the same output. The observer cannot
//     tell the two apart if each bit that it may see is low and is at a low offset, and, where it
//     may see the packet as a whole, the port and the length are low too.
//
// So each copy that is seen in one run is paired with one that looks the same in the other, and
// the two multisets of copies are equal. The pairing is one to one because runs in a low class make
// the same copies (fork.go). A never does not use labels: it holds if no class meets it (never.go).
//
// Offsets matter even if the header before is hidden. With
//
//	if (secret) { hdr.vlan.setValid(); }
//
// no visible bit is high, and yet the payload moves.
//
// Offsets are known only as ranges. A bit counts as visible if it is visible at some offset in its
// range, and as hidden only if it is hidden at all of them, which can only add flows.

// send checks a class that is sent against every output.
func (t *typer) send(s *ir.Send, c *class) {
	defer func(start time.Time) { t.stats.Check += time.Since(start) }(time.Now())
	t.stats.FinalStates += len(c.states)
	t.notePorts(c)
	// A sent copy frees its header storage later than a dropped one, so a secret that decides
	// whether it is sent also decides the order of the storage (order.go).
	defer t.raiseOrder(c, s.Source(), c.pc)
	for i, out := range t.Policy.Outputs {
		for _, part := range t.meeting(out, s, c.view(cloneStates(c.states))) {
			t.reached[i] = true
			if out.IsNever() {
				t.noteWays(i, part)
			}
			for v := range t.viewers {
				if t.sees(t.viewers[v].label, out) {
					t.observe(&t.viewers[v], i, s, part)
				}
			}
		}
	}
}

// meeting returns the parts of c whose copies meet the output's condition.
func (t *typer) meeting(out *policy.Output, s *ir.Send, c *class) []*class {
	if !readsBytes(out) {
		yes, _ := t.branch([]*class{c}, out.When, &ir.Origin{})
		return yes
	}
	// The condition reads the bytes that are sent, so the packet is deparsed for it. The buffer is
	// saved and restored around that. What the branch learns also narrows the saved slots, since
	// they share their symbols with the deparsed ones.
	buffer := [][2]*ir.Slot{{t.rest, t.saved[0]}, {t.cursor, t.saved[1]}, {t.length, t.saved[2]}}
	for _, pair := range buffer {
		c.copy(pair[1], pair[0])
	}
	t.repack(&ir.Origin{}, s.Emits, c)
	if s.Limit != nil {
		t.truncate(c, s.Limit)
	}
	ir.WalkExpr(out.When, func(e ir.Expr) {
		if peek, ok := e.(*ir.Peek); ok {
			t.lookAt(peek, c.states...)
		}
	})
	yes, _ := t.branch([]*class{c}, out.When, &ir.Origin{})
	for _, part := range yes {
		for _, pair := range buffer {
			part.copy(pair[0], pair[1])
		}
	}
	return yes
}

func (c *class) copy(dst, src *ir.Slot) {
	c.labels.set(dst.ID, c.labels.get(src.ID))
	for _, s := range c.states {
		s.put(dst, s.cells.get(src.ID))
	}
}

// readsBytes reports whether an output's condition looks at the packet by position.
func readsBytes(out *policy.Output) (found bool) {
	ir.WalkExpr(out.When, func(e ir.Expr) {
		switch e.(type) {
		case *ir.Peek, *ir.Has, *ir.Length:
			found = true
		}
	})
	return found
}

// truncate cuts a buffer whose cursor is at its start.
func (t *typer) truncate(c *class, limit ir.Expr) {
	f, kept := t.labelOf(c, limit), t.extentOf(limit, c.states...).inBits()
	c.relabel(t.length, c.labelsOf(t.length).join(high(0, ir.SizeBits, f)))
	c.relabel(t.rest, c.labelsOf(t.rest).join(high(kept.min, endless, f)))
	for _, s := range c.states {
		n, length := t.extentOf(limit, s), t.extentOf(t.length, s)
		s.set(t.length, t.anySize(extent{min(n.min, length.min), min(n.max, length.max)}))
		rest := s.get(t.rest)
		s.set(t.rest, rest.slice(0, min(rest.width(), n.inBits().min)))
	}
}

// observe checks that all that the observer sees of a class that meets an output is low.
func (t *typer) observe(viewer *viewer, output int, s *ir.Send, c *class) {
	out := t.Policy.Outputs[output]
	suspect := func(name string, f *flow) {
		if f != nil {
			viewer.suspects.add(sink{output, name}, f)
			t.noteWays(output, c)
		}
	}
	limit, cut := endless, t.labelOf(c, s.Limit)
	if s.Limit != nil {
		limit = t.extentOf(s.Limit, c.states...).inBits().max
	}
	seesPacket := t.lattice.Leq(out.PacketLabel(t.lattice), viewer.label)
	segments := t.layout(c, s.Emits)
	if c.pc != nil {
		if seesPacket || slices.ContainsFunc(segments, func(seg segment) bool { return len(t.visible(viewer.label, out, seg, limit)) > 0 }) {
			suspect(claim.SinkPresence, c.pc)
		}
		return
	}
	if seesPacket {
		suspect(claim.SinkPort, t.labelOf(c, t.Program.OutPort))
		suspect(claim.SinkLength, lub(segments[len(segments)-1].shifted, cut))
	}
	for _, seg := range segments {
		var f *flow
		// The shift of the last segment includes those of all earlier ones. So for an observer who
		// sees the length, a secret shift has already been reported as a flow into that.
		moved := lub(seg.shifted, cut)
		if seesPacket {
			moved = nil
		}
		if len(seg.labels) == 0 && moved == nil {
			continue
		}
		for _, v := range t.visible(viewer.label, out, seg, limit) {
			f = shorter(f, lub(seg.labels.within(v.from, v.to).lub(), moved))
		}
		if seg.emit == nil {
			suspect(claim.SinkPayload, f)
		} else {
			suspect(seg.slot.Name, f.through(seg.emit.Source(), t.stage, false))
		}
	}
}

// seen marks the spans that visible returns.
var seen = &flow{}

// visible returns the bits of a segment that the observer may see, if the packet is cut
// after at most limit bits. The result is a set of bits, written as labels.
//
// Every bit starts visible, and each line of the output overrides those before it. The result may
// be too large, but never too small: a visible range of the wire adds the bits that lie in it at
// some offset of the segment, and a hidden one removes only those that lie in it at every offset.
func (t *typer) visible(observer policy.Label, out *policy.Output, seg segment, limit int) labels {
	bits := high(0, seg.bits, seen)
	for _, r := range out.Regions {
		sees := t.lattice.Leq(r.Label, observer)
		from, to := 0, endless
		switch {
		case r.Kind == policy.Packet, r.Kind == policy.Payload && seg.emit == nil:
		case r.Kind == policy.Field && r.Slot == seg.slot:
			from, to = fieldBits(r)
		case r.Kind == policy.Wire && sees:
			from, to = min(r.Lo-seg.at.max, endless-1), r.Lo+r.Bits-seg.at.min
		case r.Kind == policy.Wire:
			from, to = r.Lo-seg.at.min, min(r.Lo+r.Bits-seg.at.max, endless-1)
		default:
			continue
		}
		if sees {
			bits = bits.join(high(from, min(to, seg.bits), seen))
		} else {
			bits = bits.without(from, to)
		}
	}
	if limit < endless {
		return bits.within(0, limit-seg.at.min)
	}
	return bits
}

// abort checks a stop of the switch, which every observer of any output may notice. Under a low pc
// both runs stop, so there is no flow. Code that is not modelled may do anything with any secret.
func (t *typer) abort(s *ir.Abort, classes []*class) {
	for _, c := range classes {
		if s.Unmodelled != "" {
			t.unmodelled = append(t.unmodelled, s)
		}
		if s.Unmodelled != "" || c.pc != nil {
			for v := range t.viewers {
				t.observeAbort(&t.viewers[v], s, c.pc)
			}
		}
		c.drop()
	}
}

func (t *typer) observeAbort(v *viewer, s *ir.Abort, pc *flow) {
	sinkName, f := claim.SinkAbort, pc
	if s.Unmodelled != "" {
		sinkName, f = SinkUnmodelled, t.anySecret(v.label)
	}
	f = f.through(s.Source(), t.stage, false)
	for i, out := range t.Policy.Outputs {
		if s.Unmodelled != "" || t.sees(v.label, out) {
			v.suspects.add(sink{i, sinkName}, f)
		}
	}
}
