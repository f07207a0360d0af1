package judge

import (
	"math/big"
	"strings"

	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// Layout says where a generated program's fields lie on the wire.
type Layout struct {
	Parser []State // it starts in the first
	// Emitted has the headers in the deparser's order. Before them the program emits one
	// byte, the stamp, whose bit i (from the top) says whether Emitted[i] follows.
	Emitted []Header
}

// Stamp is the field in which a generated program says which headers it has emitted.
const Stamp = "hdr.stamp.present"

// Header is some fields in a row. A policy cannot name the parser's local headers, or bytes
// that it skips, so their names do not start with "hdr.".
type Header struct {
	Name   string
	Fields []Field
}

// Field is a field under its whole name, such as "hdr.tags[1].id".
type Field struct {
	Name string
	Bits int
}

// Bits returns the header's width.
func (h Header) Bits() (bits int) {
	for _, f := range h.Fields {
		bits += f.Bits
	}
	return bits
}

// State is a state of the parser.
type State struct {
	Extract Header
	Verify  *Cond          // after the extract; if it is false, the parse ends with FailedVerify
	Select  string         // a field that has been extracted, if there are cases
	Cases   map[uint64]int // the next state, by the value of Select
	Default int            // the next state otherwise; one past the last state is "accept"
}

// The ways in which a generated parser ends.
const (
	NoError        = "NoError"
	PacketTooShort = "PacketTooShort"
	FailedVerify   = "Malformed"
)

// Span is a place in a packet, in bits.
type Span struct{ Offset, Bits int }

// End returns the offset of the first bit after s.
func (s Span) End() int { return s.Offset + s.Bits }

// Frame is a packet whose fields have been located.
type Frame struct {
	realswitch.Packet
	Headers, Fields map[string]Span
	payload         int    // the offset in bits
	parserError     string // of an arrival
	arrival         *Frame // of a copy that leaves
}

func newFrame(packet realswitch.Packet) *Frame {
	return &Frame{Packet: packet, Headers: map[string]Span{}, Fields: map[string]Span{}}
}

// place puts a header before the payload.
func (f *Frame) place(h Header) {
	f.Headers[h.Name] = Span{f.payload, h.Bits()}
	for _, field := range h.Fields {
		f.Fields[field.Name] = Span{f.payload, field.Bits}
		f.payload += field.Bits
	}
}

// Arriving parses a packet.
func (l Layout) Arriving(packet realswitch.Packet) *Frame {
	f := newFrame(packet)
	f.parserError = NoError
	for at := 0; at < len(l.Parser); {
		state := l.Parser[at]
		if !f.has(Span{f.payload, state.Extract.Bits()}) {
			f.parserError = PacketTooShort
			break
		}
		f.place(state.Extract)
		if state.Verify != nil && !state.Verify.Holds(f) {
			f.parserError = FailedVerify
			break
		}
		at = state.Default
		if next, listed := state.Cases[f.Read(f.Fields[state.Select])]; listed {
			at = next
		}
	}
	return f
}

// Leaving locates the fields of a copy of an arrival. Those that truncate has cut off lie past its end.
func (l Layout) Leaving(packet realswitch.Packet, arrival *Frame) *Frame {
	f := newFrame(packet)
	f.arrival = arrival
	f.place(Header{"hdr.stamp", []Field{{Stamp, 8}}})
	for i, h := range l.Emitted {
		if present := (Span{i, 1}); f.has(present) && f.Read(present) == 1 {
			f.place(h)
		}
	}
	return f
}

func (f *Frame) has(s Span) bool { return s.End() <= 8*len(f.Data) }

// Read returns up to 64 bits that lie within the packet.
func (f *Frame) Read(s Span) uint64 {
	whole := new(big.Int).SetBytes(f.Data)
	whole.Rsh(whole, uint(8*len(f.Data)-s.End()))
	return whole.And(whole, new(big.Int).SetUint64(Ones(s.Bits))).Uint64()
}

// Write sets up to 64 bits that lie within the packet.
func (f *Frame) Write(s Span, value uint64) {
	for i := range s.Bits {
		setBit(f.Data, s.End()-1-i, value>>i&1 == 1)
	}
}

func setBit(data []byte, offset int, set bool) {
	bit := byte(0x80) >> (offset % 8)
	if set {
		data[offset/8] |= bit
	} else {
		data[offset/8] &^= bit
	}
}

// Ones returns the largest value of a width.
func Ones(bits int) uint64 { return 1<<bits - 1 }

// Within reports whether a field is the named one, or lies in the header, stack or struct of that name.
func Within(field, name string) bool {
	return field == name || strings.HasPrefix(field, name+".") || strings.HasPrefix(field, name+"[")
}
