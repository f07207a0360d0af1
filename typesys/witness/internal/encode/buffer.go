package encode

import (
	mathbits "math/bits"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// A buffer is a function from positions to bytes. So it has no bound on its length, and
// only the bytes that something reads ever become terms. A deparser makes a new function
// out of the old one: after emitting a header h of 14 bytes, with the cursor at 34,
//
//	new(i) = i < 14 ? byte i of h : old(i - 14 + 34)

// OffsetBits is the width of a position in a buffer, wide enough that no sum of sizes wraps.
const OffsetBits = ir.SizeBits + 12

// At returns a constant position.
func At(b *term.Builder, n int) *term.Term { return b.Int(OffsetBits, n) }

// Offset returns n as a position.
func Offset(b *term.Builder, n *term.Term) *term.Term { return b.Resize(n, OffsetBits) }

// Buffer is the bytes of a packet.
type Buffer struct {
	Length *term.Term
	At     func(position *term.Term) *term.Term // any value past the end
}

// Has returns whether there is a byte at a position. On every path that a run takes, positions and
// lengths are not negative. So a signed comparison gives the same answer, and is cheaper.
func (buf *Buffer) Has(b *term.Builder, position *term.Term) *term.Term {
	return b.SignedLt(position, buf.Length)
}

// Reaches returns whether there are at least so many bytes.
func (buf *Buffer) Reaches(b *term.Builder, end *term.Term) *term.Term {
	return b.Not(b.SignedLt(buf.Length, end))
}

// AnyPosition returns a new unknown that can be any position below end: a Skolem constant for
// "at some position".
func AnyPosition(b *term.Builder, end uint64) *term.Term {
	return Offset(b, b.Var(max(1, min(mathbits.Len64(end), ir.SizeBits+1))))
}

// Bytes is a buffer with a cursor.
type Bytes struct {
	Buffer *Buffer
	Cursor *term.Term
}

func eitherBuffer(b *term.Builder, cond *term.Term, x, y *Buffer) *Buffer {
	if x == y {
		return x
	}
	return &Buffer{
		Length: b.Mux(cond, x.Length, y.Length),
		At:     func(i *term.Term) *term.Term { return b.Mux(cond, x.At(i), y.At(i)) },
	}
}

// BitString is the top Length bits of a term whose other bits are 0.
type BitString struct {
	Bits   *term.Term
	Length *term.Term // OffsetBits wide
}

// Top returns the first length bits of x, or all of them if length is nil.
func Top(b *term.Builder, x, length *term.Term) BitString {
	all := At(b, x.Width())
	if length == nil {
		return BitString{x, all}
	}
	length = Offset(b, length)
	narrow := Offset(b, b.Resize(length, ir.Uint(64, uint64(x.Width())).BitLen()))
	length = b.Mux(b.Lt(length, all), narrow, all)
	return BitString{b.And(x, b.Not(b.Binary(ir.Shr, b.Const(ir.Ones(x.Width())), length))), length}
}

// Pack joins parts bit by bit, and fills them up to whole bytes.
func Pack(b *term.Builder, parts ...BitString) BitString {
	s := BitString{b.Int(0, 0), At(b, 0)}
	for _, part := range parts {
		if s.Length == At(b, s.Bits.Width()) {
			s.Bits = b.Concat(s.Bits, part.Bits)
		} else {
			shifted := b.Binary(ir.Shr, b.Concat(part.Bits, b.Int(s.Bits.Width(), 0)), s.Length)
			s.Bits = b.Or(b.Concat(s.Bits, b.Int(part.Bits.Width(), 0)), shifted)
		}
		s.Length = b.Add(s.Length, part.Length)
	}
	s.Bits = b.Concat(s.Bits, b.Int(-s.Bits.Width()&7, 0))
	return s
}

// BytesIn returns how many bytes a number of bits takes.
func BytesIn(b *term.Builder, bits *term.Term) *term.Term {
	return b.Binary(ir.Shr, b.Add(bits, At(b, 7)), At(b, 3))
}

// segment is a header at its place in a packet.
type segment struct {
	stmt    *ir.Extract // nil if it is emitted
	header  *ir.Header
	present *term.Term
	offset  *term.Term // nil if it is somewhere in laps that were skipped
	fields  []*term.Term
	varBits *term.Term // nil without a varbit
}

// lay returns values, one for each field, as they lie on the wire.
func (s *segment) lay(b *term.Builder, values []*term.Term) *term.Term {
	parts := make([]BitString, len(values))
	for i, v := range values {
		if s.header.Fields[i].Len != nil {
			parts[i] = Top(b, v, s.varBits)
		} else {
			parts[i] = Top(b, v, nil)
		}
	}
	return Pack(b, parts...).Bits
}

// size returns the number of bytes of s, if it is present.
func (s *segment) size(b *term.Builder) *term.Term {
	bits := At(b, s.header.FixedBits())
	for i, f := range s.header.Fields {
		if f.Len != nil {
			bits = b.Add(bits, Top(b, s.fields[i], s.varBits).Length)
		}
	}
	return BytesIn(b, bits)
}

// byteOf returns the byte of bits, which lie where s does, at a position; elsewhere 0.
func (s *segment) byteOf(b *term.Builder, bits, position *term.Term) *term.Term {
	return b.When(s.present, b.Byte(bits, b.Sub(position, s.offset)))
}

// fieldMask returns the bits of a slot that a Field or Metadata region selects.
func fieldMask(r *policy.Region) ir.Value {
	return ir.Concat.Apply(ir.Ones(r.Bits), ir.Zero(r.Lo)).Resize(r.Slot.Bits)
}

// wireMask returns the bits of the byte at a position that a Wire region selects.
func wireMask(b *term.Builder, r *policy.Region, position *term.Term) *term.Term {
	first, last, all := r.Lo/8, (r.Lo+r.Bits-1)/8, b.Int(8, 0xff)
	mask := b.When(b.And(b.Le(At(b, first), position), b.Le(position, At(b, last))), all)
	mask = b.And(mask, b.Mux(b.Is(position, first), b.Int(8, 0xff>>(r.Lo%8)), all))
	return b.And(mask, b.Mux(b.Is(position, last), b.Int(8, 0xff<<(-(r.Lo+r.Bits)&7)), all))
}

// layout is the result of a deparser: head bytes of headers, and then the rest.
type layout struct {
	*Buffer
	segments []*segment
	head     *term.Term
	rest     Bytes
}

func (f *Frame) deparse(emits []ir.Emit) layout {
	b := f.b
	l := layout{head: At(b, 0), rest: f.Bytes}
	for _, emit := range emits {
		s := &segment{header: emit.Header, present: f.get(emit.Header.Valid), offset: l.head}
		for _, field := range s.header.Fields {
			s.fields = append(s.fields, f.get(field.Slot))
			if field.Len != nil {
				s.varBits = f.get(field.Len)
			}
		}
		l.segments = append(l.segments, s)
		l.head = b.Add(l.head, b.When(s.present, s.size(b)))
	}
	l.Buffer = l.buffer(b)
	return l
}

func (l layout) buffer(b *term.Builder) *Buffer {
	return &Buffer{Length: b.Add(l.head, b.Sub(l.rest.Buffer.Length, l.rest.Cursor)), At: l.reader(b)}
}

// repack returns the bytes of a deparser, for another parse to read. A header's offset counts only
// where it is present, and then it is often plain which of those before it are. Most offsets so
// become constants, where the solver would have to count the valid headers for each byte.
func (f *Frame) repack(emits []ir.Emit) Bytes {
	b, l := f.b, f.deparse(emits)
	l.head = At(b, 0)
	for i, s := range l.segments {
		if s.present == b.False {
			continue
		}
		ifPresent, offset := b.Assuming(s.present), At(b, 0)
		for _, earlier := range l.segments[:i] {
			offset = b.Add(offset, b.When(ifPresent(earlier.present), earlier.size(b)))
		}
		if _, fixed := offset.Const(); fixed {
			s.offset, l.head = offset, b.Mux(s.present, b.Add(offset, s.size(b)), l.head)
		} else {
			s.offset, l.head = l.head, b.Add(l.head, b.When(s.present, s.size(b)))
		}
	}
	return Bytes{l.buffer(b), At(b, 0)}
}

// cut returns the first limit bytes of a buffer whose cursor is at its start. A nil limit cuts nothing.
func (f *Frame) cut(whole Bytes, limit ir.Expr) Bytes {
	if limit == nil {
		return whole
	}
	most := Offset(f.b, f.Eval(limit))
	length := f.b.Mux(whole.Buffer.Has(f.b, most), most, whole.Buffer.Length)
	return Bytes{&Buffer{Length: length, At: whole.Buffer.At}, whole.Cursor}
}

func (l layout) reader(b *term.Builder) func(*term.Term) *term.Term {
	known := map[*term.Term]*term.Term{}
	laid := make([]*term.Term, len(l.segments))
	return func(position *term.Term) *term.Term {
		if known[position] != nil {
			return known[position]
		}
		inHeader := b.Int(8, 0)
		for i, s := range l.segments {
			if s.present == b.False {
				continue
			}
			if laid[i] == nil {
				laid[i] = s.lay(b, s.fields)
			}
			inHeader = b.Or(inHeader, s.byteOf(b, laid[i], position))
		}
		inRest := l.rest.Buffer.At(b.Add(b.Sub(position, l.head), l.rest.Cursor))
		known[position] = b.Mux(b.Lt(position, l.head), inHeader, inRest)
		return known[position]
	}
}

func (f *Frame) extract(s *ir.Extract) {
	b := f.b
	if !f.mayExtract(s) {
		f.Enc.Require(b.Not(f.Executed()))
		f.leaveStage()
		return
	}
	if f.arriving() && !f.Packet.admits(s) {
		f.Enc.Require(b.Not(f.guard))
		f.leaveStage()
		return
	}
	f.mergePath()
	seg := &segment{stmt: s, header: s.As, present: f.guard, offset: f.Cursor}
	width := 0
	for _, field := range s.Header.Fields {
		seg.fields = append(seg.fields, b.Int(field.Slot.Bits, 0))
		width += field.Slot.Bits
	}
	if s.VarBits != nil {
		seg.varBits = f.decide(f.Eval(s.VarBits))
	}
	rest := f.mergeBytes(f.extracted(seg, (width+7)/8))
	for i, field := range s.Header.Fields {
		left := rest.Width() - field.Slot.Bits
		v := b.Slice(rest, left, field.Slot.Bits)
		if field.Len != nil {
			v = Top(b, v, seg.varBits).Bits
			rest = b.Binary(ir.Shl, rest, seg.varBits)
			f.set(field.Len, seg.varBits)
		} else {
			rest = b.Slice(rest, 0, left)
		}
		seg.fields[i] = v
		f.set(field.Slot, v)
	}
	f.set(s.Header.Valid, b.True)
	f.Cursor = b.Add(f.Cursor, seg.size(b))
}
