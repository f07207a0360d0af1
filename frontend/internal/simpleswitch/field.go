package simpleswitch

import (
	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// A field of BMv2 has bytes, which go on the wire and into keys and hashes, and a number,
// which expressions read. The bytes decide the number, with two exceptions.
//
// An int<8> that is given 200 keeps 200: it has the bytes of -56, but is not negative.
// Action arguments, registers and hashes are all unsigned, so this is common. One more bit
// tells the two apart.
//
// A varbit keeps its number when its storage goes to the next packet, though its length
// returns to 0. One more slot holds that number.

// field is what the machine knows of a slot that the program declared.
type field struct {
	ir.Field
	header     *ir.Header // nil for metadata
	saturating bool
	unsigned   *ir.Slot // of a signed field: its top bit is no sign
	number     *ir.Slot // of a varbit
}

// FieldType is the type of a field.
type FieldType struct {
	Bits       int // the most, for a varbit
	Signed     bool
	Saturating bool // P4-14's: a value that does not fit becomes the nearest that does
	Varbit     bool
}

// NewHeader declares a header without fields.
func (m *Machine) NewHeader(name string) *ir.Header {
	h := &ir.Header{Name: name, Valid: m.NewSlot(name+".$valid", 1)}
	m.fields[h.Valid] = &field{Field: ir.Field{Slot: h.Valid}, header: h}
	m.Program.Headers = append(m.Program.Headers, h)
	return h
}

// NewField declares the next field of h, or metadata if h is nil.
func (m *Machine) NewField(h *ir.Header, name string, t FieldType) ir.Field {
	f := &field{header: h, saturating: t.Saturating}
	f.Slot = m.NewSlot(name, t.Bits)
	f.Slot.Signed = t.Signed
	if t.Varbit {
		f.Len = m.NewSlot(name+".$length", ir.SizeBits)
	}
	if t.Varbit && m.has.varbitNumbers {
		f.number = m.Temp("number", t.Bits)
	}
	if t.Signed && m.has.signs {
		f.unsigned = m.Temp("unsigned", 1)
	}
	m.fields[f.Slot] = f
	if h == nil {
		m.Metadata = append(m.Metadata, f.slots()...)
	} else {
		h.Fields = append(h.Fields, f.Field)
	}
	return f.Field
}

// slots returns all the storage of f.
func (f *field) slots() []*ir.Slot { return present(f.Slot, f.Len, f.unsigned, f.number) }

// stale returns the storage of f that the next packet finds as it was left.
func (f *field) stale() []*ir.Slot {
	if f.Len != nil {
		return present(f.number)
	}
	return present(f.Slot, f.unsigned)
}

func present(slots ...*ir.Slot) []*ir.Slot {
	var all []*ir.Slot
	for _, slot := range slots {
		if slot != nil {
			all = append(all, slot)
		}
	}
	return all
}

// storage returns all the slots of h, in an order that headers of one type share.
func (m *Machine) storage(h *ir.Header) []*ir.Slot {
	slots := []*ir.Slot{h.Valid}
	for _, f := range h.Fields {
		slots = append(slots, m.fields[f.Slot].slots()...)
	}
	return slots
}

// stale returns the storage of some headers that BMv2 reuses without clearing it.
func (m *Machine) stale(headers ...*ir.Header) []*ir.Slot {
	var slots []*ir.Slot
	for _, h := range headers {
		for _, f := range h.Fields {
			slots = append(slots, m.fields[f.Slot].stale()...)
		}
	}
	return slots
}

// HeaderOf returns the header that has slot as a field, or nil.
func (m *Machine) HeaderOf(slot *ir.Slot) *ir.Header {
	if f := m.fields[slot]; f != nil && f.header != nil && f.header.Valid != slot {
		return f.header
	}
	return nil
}

// Read returns the number in a slot.
func (m *Machine) Read(slot *ir.Slot) Number {
	var bits ir.Expr = slot
	if known := m.Constants[slot]; known != nil {
		bits = known
	}
	switch f := m.fields[slot]; {
	case f != nil && f.Len != nil:
		return Unsigned(m.varbitNumber(f))
	case f != nil && f.unsigned != nil:
		return signedIf(ir.All(ir.NewSlice(slot, slot.Bits-1, 1), ir.NewNot(f.unsigned)), slot)
	case slot.Signed:
		return Signed(bits)
	}
	return Unsigned(bits)
}

// Write stores a number in a slot.
func (m *Machine) Write(slot *ir.Slot, n Number) {
	f := m.fields[slot]
	if f == nil {
		m.Store(slot, n.Low(slot.Bits))
		return
	}
	if f.Len != nil {
		m.UnmodelledIf(ir.True, "this stores a number in a varbit")
		return
	}
	if f.saturating {
		n = m.Saturate(n, slot.Bits, slot.Signed)
	}
	tooLarge := slot.Signed && !m.WrapSigned && n.max.Cmp(signedMax(slot.Bits)) > 0
	if !tooLarge || f.unsigned == nil {
		m.needs.signs = m.needs.signs || tooLarge
		m.Store(slot, n.Low(slot.Bits))
		m.Clear(f.unsigned)
		return
	}
	n = m.Keep(n)
	m.Store(slot, n.Low(slot.Bits))
	m.Store(f.unsigned, ir.All(ir.NewNot(n.negative()), n.Less(Constant(power(slot.Bits)))))
}

// WriteBits stores bits of the packet in a slot of their width, which reads them by its type.
func (m *Machine) WriteBits(slot *ir.Slot, bits ir.Expr) {
	m.Store(slot, bits)
	if f := m.fields[slot]; f != nil {
		m.Clear(f.unsigned)
	}
}

func (m *Machine) varbitNumber(f *field) ir.Expr {
	m.needs.varbitNumbers = true
	if f.number == nil {
		return f.Slot // this lowering will be thrown away
	}
	return f.number
}

// CopyVarbit is BMv2's assign_VL.
func (m *Machine) CopyVarbit(dst, src ir.Field) {
	to, from := m.fields[dst.Slot], m.fields[src.Slot]
	if dst.Len == nil || src.Len == nil || dst.Slot.Bits < src.Slot.Bits {
		m.Fail("a varbit can only be copied to one that holds as much")
	}
	m.CheckVarbit(src)
	if to.number != nil {
		m.Store(to.number, ir.NewMux(build.Is(src.Len, 0), ir.NewConst(src.Slot.Bits, 0), from.number))
	}
	var contents ir.Expr = src.Slot
	if spare := dst.Slot.Bits - src.Slot.Bits; spare > 0 {
		contents = ir.NewBinary(ir.Concat, contents, ir.NewConst(spare, 0))
	}
	m.Store(dst.Slot, contents)
	m.Store(dst.Len, src.Len)
}

// CheckVarbit stops the switch where a copy of f would. The copy of an empty varbit keeps
// the low bit of its stale number, and GMP divides by zero when it exports a 1 to no bytes.
func (m *Machine) CheckVarbit(f ir.Field) {
	if from := m.fields[f.Slot]; from != nil && from.header != nil {
		m.StopIf(ir.All(build.Is(f.Len, 0), ir.NewSlice(m.varbitNumber(from), 0, 1)))
	}
}
