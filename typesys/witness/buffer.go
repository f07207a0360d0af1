package witness

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// offsetBits is the width of a position in a buffer, wide enough that no sum of sizes wraps.
const offsetBits = ir.SizeBits + 12

func (e *encoding) at(n int) *term.Term            { return e.Int(offsetBits, n) }
func (e *encoding) offset(n *term.Term) *term.Term { return e.Resize(n, offsetBits) }

// buffer is the bytes of a packet, as a function of their position. So it has no bound
// on its length, and only the bytes that something reads ever become terms.
type buffer struct {
	length *term.Term
	at     func(position *term.Term) *term.Term // any value past the end
	// from and base say that the buffer ends in the bytes of base, starting at from, and
	// head how many bytes come before them.
	base       *buffer
	from, head *term.Term
}

func (e *encoding) either(cond *term.Term, a, b *buffer) *buffer {
	if a == b {
		return a
	}
	return &buffer{
		length: e.Mux(cond, a.length, b.length),
		at:     func(i *term.Term) *term.Term { return e.Mux(cond, a.at(i), b.at(i)) },
	}
}

// bitString is the top length bits of a term whose other bits are 0.
type bitString struct {
	bits   *term.Term
	length *term.Term // offsetBits wide
}

// top returns the first length bits of x, or all of them if length is nil.
func (e *encoding) top(x, length *term.Term) bitString {
	all := e.at(x.Width())
	if length == nil {
		return bitString{x, all}
	}
	length = e.offset(length)
	length = e.Mux(e.Lt(length, all), e.offset(e.Resize(length, ir.Uint(64, uint64(x.Width())).BitLen())), all)
	return bitString{e.And(x, e.Not(e.Binary(ir.Shr, e.Const(ir.Ones(x.Width())), length))), length}
}

// pack joins parts bit by bit, and fills them up to whole bytes.
func (e *encoding) pack(parts []bitString) bitString {
	s := bitString{e.Int(0, 0), e.at(0)}
	for _, part := range parts {
		if s.length == e.at(s.bits.Width()) {
			s.bits = e.Concat(s.bits, part.bits)
		} else {
			shifted := e.Binary(ir.Shr, e.Concat(part.bits, e.Int(s.bits.Width(), 0)), s.length)
			s.bits = e.Or(e.Concat(s.bits, e.Int(part.bits.Width(), 0)), shifted)
		}
		s.length = e.Add(s.length, part.length)
	}
	s.bits = e.Concat(s.bits, e.Int(-s.bits.Width()&7, 0))
	return s
}

// bytesIn returns how many bytes a number of bits takes.
func (e *encoding) bytesIn(bits *term.Term) *term.Term {
	return e.Binary(ir.Shr, e.Add(bits, e.at(7)), e.at(3))
}

// segment is a header at its place in a packet.
type segment struct {
	header  *ir.Header
	present *term.Term
	offset  *term.Term
	fields  []*term.Term
	varBits *term.Term // nil without a varbit
}

// lay returns values, one for each field, as they lie on the wire.
func (e *encoding) lay(s *segment, values []*term.Term) *term.Term {
	parts := make([]bitString, len(values))
	for i, v := range values {
		if parts[i] = e.top(v, nil); s.header.Fields[i].Len != nil {
			parts[i] = e.top(v, s.varBits)
		}
	}
	return e.pack(parts).bits
}

// size returns the number of bytes of s, if it is present.
func (e *encoding) size(s *segment) *term.Term {
	bits := e.at(s.header.FixedBits())
	for i, f := range s.header.Fields {
		if f.Len != nil {
			bits = e.Add(bits, e.top(s.fields[i], s.varBits).length)
		}
	}
	return e.bytesIn(bits)
}

// byteOf returns the byte of bits, which lie where s does, at a position; elsewhere 0.
func (e *encoding) byteOf(s *segment, bits, position *term.Term) *term.Term {
	return e.When(s.present, e.Byte(bits, e.Sub(position, s.offset)))
}

// fieldMask returns the bits of a slot that a Field or Metadata region selects.
func fieldMask(r *policy.Region) ir.Value {
	return ir.Concat.Apply(ir.Ones(r.Bits), ir.Zero(r.Lo)).Resize(r.Slot.Bits)
}

// wireMask returns the bits of the byte at a position that a Wire region selects.
func (e *encoding) wireMask(r *policy.Region, position *term.Term) *term.Term {
	first, last := r.Lo/8, (r.Lo+r.Bits-1)/8
	mask := e.When(e.And(e.Le(e.at(first), position), e.Le(position, e.at(last))), e.Int(8, 0xff))
	mask = e.And(mask, e.Mux(e.Is(position, first), e.Int(8, 0xff>>(r.Lo%8)), e.Int(8, 0xff)))
	return e.And(mask, e.Mux(e.Is(position, last), e.Int(8, 0xff<<(-(r.Lo+r.Bits)&7)), e.Int(8, 0xff)))
}

// layout is the result of a deparser.
type layout struct {
	*buffer
	segments []*segment
}

func (f *frame) deparse(emits []ir.Emit) layout {
	l := layout{buffer: &buffer{base: f.buffer, from: f.cursor, head: f.at(0)}}
	for _, emit := range emits {
		s := &segment{header: emit.Header, present: f.get(emit.Header.Valid), offset: l.head}
		for _, field := range s.header.Fields {
			if s.fields = append(s.fields, f.get(field.Slot)); field.Len != nil {
				s.varBits = f.get(field.Len)
			}
		}
		l.segments = append(l.segments, s)
		l.head = f.Add(l.head, f.When(s.present, f.size(s)))
	}
	l.length = f.Add(l.head, f.Sub(l.base.length, l.from))
	l.at = f.reader(l)
	return l
}

func (e *encoding) reader(l layout) func(*term.Term) *term.Term {
	known := map[*term.Term]*term.Term{}
	laid := make([]*term.Term, len(l.segments))
	return func(position *term.Term) *term.Term {
		if known[position] != nil {
			return known[position]
		}
		b := e.Int(8, 0)
		for i, s := range l.segments {
			if s.present == e.False {
				continue
			}
			if laid[i] == nil {
				laid[i] = e.lay(s, s.fields)
			}
			b = e.Or(b, e.byteOf(s, laid[i], position))
		}
		known[position] = e.Mux(e.Lt(position, l.head), b, l.base.at(e.Add(e.Sub(position, l.head), l.from)))
		return known[position]
	}
}

func (f *frame) extract(s *ir.Extract) {
	if f.allowed != nil && f.arriving() && !f.allowed[s] {
		f.require(f.Not(f.guard))
		f.guard, f.exits = f.False, -1
		return
	}
	seg := &segment{header: s.As, present: f.guard, offset: f.cursor}
	if seg.header == nil {
		seg.header = s.Header
	}
	width := 0
	for _, field := range s.Header.Fields {
		seg.fields, width = append(seg.fields, f.Int(field.Slot.Bits, 0)), width+field.Slot.Bits
	}
	if s.VarBits != nil {
		seg.varBits = f.eval(s.VarBits)
	}
	rest := f.extracted(seg, (width+7)/8)
	for i, field := range s.Header.Fields {
		left := rest.Width() - field.Slot.Bits
		v := f.Slice(rest, left, field.Slot.Bits)
		if field.Len != nil {
			v, rest = f.top(v, seg.varBits).bits, f.Binary(ir.Shl, rest, seg.varBits)
			f.set(field.Len, seg.varBits)
		} else {
			rest = f.Slice(rest, 0, left)
		}
		seg.fields[i] = v
		f.set(field.Slot, v)
	}
	f.set(s.Header.Valid, f.True)
	f.cursor = f.Add(f.cursor, f.size(seg))
}
