package claim

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// Mask has a bit for each bit of a packet, in the same place.
type Mask []byte

// Has reports whether the bit at offset, counted from the start of the packet, is set.
func (m Mask) Has(offset int) bool { return offset/8 < len(m) && m[offset/8]&(0x80>>(offset%8)) != 0 }

func (m Mask) empty() bool { return !slices.ContainsFunc(m, func(b byte) bool { return b != 0 }) }

// fill sets or clears the bits from one offset up to another, as far as m reaches.
func (m Mask) fill(from, to int, set bool) {
	for to = min(to, 8*len(m)); from < to; {
		n := min(8-from%8, to-from)
		bits := byte(0xff) << (8 - n) >> (from % 8)
		if set {
			m[from/8] |= bits
		} else {
			m[from/8] &^= bits
		}
		from += n
	}
}

// mark sets or clears the bits of a frame that a region names.
func (m Mask) mark(frame *interp.Frame, r *policy.Region, set bool) {
	switch r.Kind {
	case policy.Packet:
		m.fill(0, 8*len(m), set)
	case policy.Payload:
		m.fill(8*frame.Payload, 8*len(m), set)
	case policy.Wire:
		m.fill(r.Lo, r.Lo+r.Bits, set)
	case policy.Field:
		for _, span := range frame.Fields {
			if span.Slot == r.Slot {
				end := span.Offset + r.Slot.Bits - r.Lo
				m.fill(end-r.Bits, min(end, span.Offset+span.Bits), set)
			}
		}
	case policy.Metadata:
	}
}
