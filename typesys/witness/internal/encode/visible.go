package encode

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// This file encodes what the observer sees of one copy. It is the symbolic counterpart of ir/claim: the
// output's regions are applied in order, and each shows or hides the bits that it names.

// framed reports whether the observer sees the port and the length of a copy.
func (q *Question) framed() bool { return !q.Secret(q.Output.PacketLabel(q.Policy.Lattice)) }

// maybeVisible returns the bits of a field that the observer sees at some offset, or for
// nil one bit that says so of the payload.
func (q *Question) maybeVisible(slot *ir.Slot) ir.Value {
	all := ir.Ones(1)
	if slot != nil {
		all = ir.Ones(slot.Bits)
	}
	visible := all
	for i := range q.Output.Regions {
		r, mask := &q.Output.Regions[i], all
		switch hidden := q.Secret(r.Label); {
		case r.Kind == policy.Wire && hidden, r.Kind == policy.Payload && slot != nil, r.Kind == policy.Field && r.Slot != slot:
		case r.Kind == policy.Field && hidden:
			visible = ir.And.Apply(visible, fieldMask(r).Not())
		case r.Kind == policy.Field:
			visible = ir.Or.Apply(visible, fieldMask(r))
		case hidden:
			visible = mask.Not()
		default:
			visible = mask
		}
	}
	return visible
}

// exactly returns whether two copies look different, at some position that it leaves free.
func (k *Packet) exactly(x, y *sent) *term.Term {
	b := k.b
	position := AnyPosition(b, max(k.visibleEnd(x), k.visibleEnd(y)))
	seenX, seenY := k.visibleAt(x, position), k.visibleAt(y, position)
	differs := b.Ne(seenX, seenY)
	if k.enc.framed() {
		differs = b.Or(differs, b.Xor(k.covered(x), k.covered(y)))
	}
	if x == nil || y == nil {
		return differs
	}
	if k.enc.framed() {
		differs = b.Or(differs, b.And(x.covered, b.Or(b.Ne(x.port, y.port), b.Ne(x.size, y.size))))
	}
	return b.Or(differs, b.Not(b.Is(b.And(seenX, b.Xor(x.At(position), y.At(position))), 0)))
}

// Sights returns what the observer sees of each copy in each run, at one position that it leaves
// free. That is 0 for a copy of which it sees nothing there.
func (k *Packet) Sights() (sights Both[[]*term.Term]) {
	b, sends, end := k.b, k.sends(), uint64(0)
	for _, s := range sends {
		end = max(end, k.visibleEnd(s.copies[0]), k.visibleEnd(s.copies[1]))
	}
	position := AnyPosition(b, end)
	for _, s := range sends {
		for side, c := range s.copies {
			if c == nil {
				continue
			}
			seen := k.visibleAt(c, position)
			sight := b.Concat(seen, b.And(seen, c.At(position)))
			if k.enc.framed() {
				sight = b.Concat(sight, b.When(c.covered, b.Concat(b.True, c.port)))
			}
			sights[side] = append(sights[side], sight)
		}
	}
	return sights
}

// visibleEnd returns a position from which on the observer sees nothing of a copy.
func (k *Packet) visibleEnd(c *sent) uint64 {
	if c == nil {
		return 0
	}
	length, head := k.b.SignedMax(c.Length), k.b.SignedMax(c.head)
	end := length
	for _, r := range k.enc.Output.Regions {
		switch hidden := k.enc.Secret(r.Label); {
		case hidden && r.Kind == policy.Packet:
			end = 0
		case hidden && r.Kind == policy.Payload:
			end = min(end, head)
		case hidden:
		case r.Kind == policy.Field:
			end = max(end, head)
		case r.Kind == policy.Wire:
			end = max(end, uint64(r.Lo+r.Bits+7)/8)
		default:
			end = length
		}
	}
	return end
}

// visibleAt returns the bits that the observer sees of the byte at a position.
func (k *Packet) visibleAt(c *sent, position *term.Term) *term.Term {
	b := k.b
	if c == nil {
		return b.Int(8, 0)
	}
	visible := b.Int(8, 0xff)
	for i := range k.enc.Output.Regions {
		r := &k.enc.Output.Regions[i]
		if mask := k.regionAt(c, r, position); k.enc.Secret(r.Label) {
			visible = b.And(visible, b.Not(mask))
		} else {
			visible = b.Or(visible, mask)
		}
	}
	return b.When(b.And(c.covered, c.sends(b, position)), visible)
}

func (k *Packet) regionAt(c *sent, r *policy.Region, position *term.Term) *term.Term {
	b := k.b
	switch r.Kind {
	case policy.Packet:
		return b.Int(8, 0xff)
	case policy.Payload:
		return b.When(b.Le(c.head, position), b.Int(8, 0xff))
	case policy.Wire:
		return wireMask(b, r, position)
	}
	mask := b.Int(8, 0)
	for _, s := range c.segments {
		if i := slices.IndexFunc(s.header.Fields, func(f ir.Field) bool { return f.Slot == r.Slot }); i >= 0 {
			fields := make([]*term.Term, len(s.fields))
			for j, f := range s.fields {
				fields[j] = b.Int(f.Width(), 0)
			}
			fields[i] = b.Const(fieldMask(r))
			mask = b.Or(mask, s.byteOf(b, s.lay(b, fields), position))
		}
	}
	return mask
}
