package simpleswitch

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// The operations on headers and unions.

// NewUnion declares that at most one of some headers is valid.
func (m *Machine) NewUnion(members []*ir.Header) {
	for _, h := range members {
		m.unions[h] = members
	}
}

// SetValid zeroes a header that was invalid, and does nothing to a valid one. A varbit
// keeps its length.
func (m *Machine) SetValid(h *ir.Header) {
	m.If(ir.NewNot(h.Valid), func() {
		for _, f := range h.Fields {
			stored := m.fields[f.Slot]
			m.Clear(f.Slot, stored.unsigned, stored.number)
		}
		m.MarkValid(h)
		m.Grow(ir.Add, sizeInBytes(h))
	}, nil)
}

// MarkValid makes a header valid with whatever its fields hold.
func (m *Machine) MarkValid(h *ir.Header) {
	m.made[h] = true
	m.Store(h.Valid, ir.True)
	m.displace(h)
}

// displace invalidates the other members of h's union, if it is in one.
func (m *Machine) displace(h *ir.Header) {
	for _, member := range m.unions[h] {
		if member != h {
			m.Invalidate(member)
		}
	}
}

// SetInvalid takes a header out of the packet, and keeps its fields.
func (m *Machine) SetInvalid(h *ir.Header) {
	m.Grow(ir.Sub, ir.NewMux(h.Valid, sizeInBytes(h), build.Size(0)))
	m.Invalidate(h)
}

// Invalidate is SetInvalid without its effect on packet_length.
func (m *Machine) Invalidate(h *ir.Header) { m.Store(h.Valid, ir.False) }

func sizeInBytes(h *ir.Header) ir.Expr {
	bits := build.Size(h.FixedBits())
	if varbit, ok := varbitOf(h); ok {
		bits = ir.NewBinary(ir.Add, bits, varbit.Len)
	}
	return inBytes(bits)
}

func inBytes(bits ir.Expr) ir.Expr { return ir.NewBinary(ir.Shr, bits, ir.NewConst(2, 3)) }

func varbitOf(h *ir.Header) (ir.Field, bool) {
	for _, f := range h.Fields {
		if f.Len != nil {
			return f, true
		}
	}
	return ir.Field{}, false
}

// CopyHeader copies a valid header. An invalid one only invalidates dst.
func (m *Machine) CopyHeader(dst, src *ir.Header) {
	if dst == src {
		return
	}
	m.requireSameShape(dst, src)
	to, from := m.storage(dst)[1:], m.storage(src)[1:]
	m.If(src.Valid, func() {
		for i, slot := range to {
			m.Store(slot, from[i])
		}
		m.MarkValid(dst)
	}, func() { m.Invalidate(dst) })
}

func (m *Machine) requireSameShape(a, b *ir.Header) {
	sameSign := func(f, g ir.Field) bool { return f.Slot.Signed == g.Slot.Signed }
	if !sameShape(a, b) || !slices.EqualFunc(a.Fields, b.Fields, sameSign) {
		m.Fail("%s and %s have different types", a.Name, b.Name)
	}
}

// OnWire returns h, which must be fit to be extracted or emitted.
func (m *Machine) OnWire(h *ir.Header) *ir.Header {
	if h.FixedBits()%8 != 0 {
		m.Fail("%s has %d bits, and BMv2 takes only headers of whole bytes", h.Name, h.FixedBits())
	}
	return h
}
