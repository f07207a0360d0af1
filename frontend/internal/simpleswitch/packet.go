package simpleswitch

import (
	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// The steps of a parser that read the packet, or that end the parse with an error.

// InParser reports whether the code in hand is a parser's.
func (m *Machine) InParser() bool { return m.end != nil }

// Stuck reports whether the parser state in hand always ends before it gets here.
func (m *Machine) Stuck() bool { return m.stuck }

func (m *Machine) requireParser() {
	if !m.InParser() {
		m.Fail("this can only be done in a parser")
	}
}

// RejectIf ends the parse with an error if cond holds.
func (m *Machine) RejectIf(cond, code ir.Expr) {
	m.requireParser()
	m.If(cond, func() {
		m.Store(m.failure, code)
		m.Break(m.end)
	}, nil)
}

// has returns the test that some bytes follow the cursor.
func has(bytes Number) ir.Expr {
	return ir.All(bytes.Less(Constant(power(ir.SizeBits))), &ir.Has{Bytes: bytes.Low(ir.SizeBits)})
}

// Need ends the parse unless some bytes follow the cursor.
func (m *Machine) Need(bytes Number) {
	test := m.Capture(func() { m.RejectIf(ir.NewNot(has(bytes)), m.ErrorCode("PacketTooShort")) })
	m.Append(test...)
	if _, constant := bytes.Value(); constant && len(test) == 1 && m.firstNeed.test == nil {
		m.firstNeed = need{test[0], bytes}
	}
}

func leavesBitsOver(bits Number) ir.Expr { return bits.cut(3).NotZero() }

// Advance skips some bits.
func (m *Machine) Advance(bits Number) {
	bits = m.once(m.asUnsigned(bits, 64))
	m.RejectIf(leavesBitsOver(bits), m.ErrorCode("ParserInvalidArgument"))
	bytes := bits.shiftRight(Int(3))
	m.Need(bytes)
	m.Emit(&ir.Advance{Bytes: bytes.Low(ir.SizeBits)})
}

// Extract fills a header without a varbit.
func (m *Machine) Extract(h *ir.Header) {
	if _, ok := varbitOf(h); ok {
		m.Fail("%s has a varbit, whose length this extract does not give", h.Name)
	}
	m.Need(Int(m.OnWire(h).FixedBits() / 8))
	m.extract(h, nil)
}

// ExtractVarbit fills a header whose varbit gets some bits. BMv2's tests of the size count
// the length that the varbit already has, too.
func (m *Machine) ExtractVarbit(h *ir.Header, bits Number) {
	varbit := m.requireVarbit(h)
	bits = m.Keep(bits)
	m.UnmodelledIf(bits.negative(), "the length of this varbit may be negative")
	// The length goes through an int, whose greatest value is odd.
	invalid := ir.Some(leavesBitsOver(bits), Constant(signedMax(32)).Less(bits))
	m.RejectIf(invalid, m.ErrorCode("ParserInvalidArgument"))
	bits = bits.cut(31)
	counted := bits
	if m.mayHaveLength(h) {
		counted = m.Keep(bits.Add(Unsigned(varbit.Len).cut(31)))
	}
	m.Need(counted.shiftRight(Int(3)).Add(Int(h.FixedBits() / 8)))
	m.RejectIf(Int(varbit.Slot.Bits).Less(counted), m.ErrorCode("HeaderTooShort"))
	m.extract(h, bits.Low(ir.SizeBits))
}

// mayHaveLength reports whether the parser may have given the varbit of h a length before
// an extract. It may if it has two extracts of h, or assigns to it: see Machine.Parse.
func (m *Machine) mayHaveLength(h *ir.Header) bool {
	if m.varbitsFilled[h] {
		m.needs.varbitLengths = true
	}
	m.varbitsFilled[h] = true
	return m.has.varbitLengths
}

// ExtractSized is P4-14's extract of a header whose own fields give the length of its
// varbit. It tests only that the fixed part is there: length is called after that.
func (m *Machine) ExtractSized(h *ir.Header, length func() Number) {
	varbit := m.requireVarbit(h)
	m.Need(Unsigned(sizeInBytes(h)))
	bits := m.Keep(length())
	m.UnmodelledIf(ir.Some(bits.negative(), Int(varbit.Slot.Bits).Less(bits)),
		"the length of this varbit may be out of its bounds, which BMv2 does not test")
	// Each of these fails an assertion, the second at the end of the parse.
	m.StopIf(leavesBitsOver(bits))
	bits = bits.cut(31)
	m.StopIf(ir.NewNot(has(bits.shiftRight(Int(3)).Add(Int(h.FixedBits() / 8)))))
	m.extract(h, bits.Low(ir.SizeBits))
}

func (m *Machine) requireVarbit(h *ir.Header) ir.Field {
	m.requireParser()
	varbit, ok := varbitOf(m.OnWire(h))
	if !ok {
		m.Fail("%s has no varbit, but this extract gives a length", h.Name)
	}
	return varbit
}

func (m *Machine) extract(h *ir.Header, varBits ir.Expr) {
	m.Emit(&ir.Extract{Header: h, As: h, VarBits: varBits})
	for _, f := range h.Fields {
		stored := m.fields[f.Slot]
		m.Clear(stored.unsigned)
		if stored.number != nil {
			unused := ir.NewBinary(ir.Sub, build.Size(f.Slot.Bits), f.Len)
			m.Store(stored.number, ir.NewBinary(ir.Shr, f.Slot, unused))
		}
	}
	m.displace(h)
}

// Lookahead returns some bits from an offset after the cursor. BMv2 tests that as many
// bytes are there as the bits take, and forgets the offset.
func (m *Machine) Lookahead(offset, bits int) ir.Expr {
	m.Need(Int((bits + 7) / 8))
	if offset == 0 {
		return m.Peek(offset, bits)
	}
	return m.UncheckedLookahead(offset, bits)
}

// UncheckedLookahead is Lookahead as a select does it, without any test.
func (m *Machine) UncheckedLookahead(offset, bits int) ir.Expr {
	m.UnmodelledIf(ir.NewNot(has(Int((offset+bits+7)/8))),
		"this lookahead may read the memory past the end of a short packet")
	return m.Peek(offset, bits)
}

// Peek returns some bits from an offset after the cursor, where they are known to be there.
func (m *Machine) Peek(offset, bits int) ir.Expr {
	if bits > build.MaxBits {
		m.Fail("this lookahead is wider than the limit of %d bits", build.MaxBits)
	}
	if bits == 0 {
		return ir.NewConst(0, 0)
	}
	return m.Kept(&ir.Peek{Offset: offset, Bits: bits})
}
