package policy

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// present returns the test that a condition's operand, which n names, is in the packet. That is a
// field of h down to bit lo, or all of h if field is nil.
//
// A validity bit is not enough on either side. On arrival it must be certain which bits are
// meant, and a copy that leaves may have been truncated before them.
func (s packetScope) present(n name, h *ir.Header, field *ir.Slot, lo int) ir.Expr {
	if s.arriving {
		if _, tentative := s.layout.tentative[h]; tentative {
			s.testTentative(n, h)
		}
		return h.Valid
	}
	if !slices.ContainsFunc(s.layout.sends, func(send *ir.Send) bool { return send.Limit != nil }) {
		return h.Valid
	}
	if len(s.layout.sends) > 1 {
		fail(n.pos, "cannot tell whether truncate cuts %s off, as the program has several deparsers; test it with packet.bits(OFFSET, WIDTH)", n)
	}
	send := s.layout.sends[0]
	s.spend(n.pos, len(send.Emits))
	end, latest := endOf(send.Emits, h, field, lo)
	keeps := func(bytes ir.Expr) ir.Expr { return ir.NewNot(ir.NewBinary(ir.Lt, send.Limit, bytes)) }
	// The first test implies the second. It decides for most copies, whatever headers they have.
	return ir.All(h.Valid, ir.Some(keeps(wholeBytes(size(latest))), keeps(wholeBytes(end))))
}

// endOf returns the offset, in bits, just after the operand of present in a packet that is made of
// emits. It also returns the most that this can be.
func endOf(emits []ir.Emit, h *ir.Header, field *ir.Slot, lo int) (end ir.Expr, latest int) {
	end = size(0)
	for _, emit := range emits {
		if emit.Header == h {
			break
		}
		bits, most := sizeOf(emit.Header.Fields)
		end, latest = ir.NewBinary(ir.Add, end, ir.NewMux(emit.Header.Valid, bits, size(0))), latest+most
	}
	fields := h.Fields
	if field != nil {
		fields = fields[:1+slices.IndexFunc(fields, func(f ir.Field) bool { return f.Slot == field })]
	}
	bits, most := sizeOf(fields)
	return ir.NewBinary(ir.Add, end, ir.NewBinary(ir.Sub, bits, size(lo))), latest + most - lo
}

// sizeOf returns how many bits some fields take, and the most that this can be.
func sizeOf(fields []ir.Field) (bits ir.Expr, most int) {
	bits = size(0)
	for _, f := range fields {
		length := size(f.Slot.Bits)
		if f.Len != nil {
			length = f.Len
		}
		bits, most = ir.NewBinary(ir.Add, bits, length), most+f.Slot.Bits
	}
	return bits, most
}

func size(n int) ir.Expr { return ir.NewConst(ir.SizeBits, uint64(n)) }

func wholeBytes(bits ir.Expr) ir.Expr {
	return ir.NewBinary(ir.Shr, ir.NewBinary(ir.Add, bits, size(7)), size(3))
}
