package encode

import (
	"bytes"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/dataflow"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// This backward dataflow analysis finds the bits of each lookahead that may later become part of a
// secret field or a secret payload. All other bits are the same in both runs. Its fact is a mask of
// the bytes after the cursor, which over-approximates those bits. If the second byte of the three of h is secret:
//
//	x = lookahead<bit<32>>();     00 ff 00 00
//	extract(h);                   00 00 00 00, or all ones if the payload is secret

// secretFields has the bits of each field that some input block makes secret.
type secretFields map[*ir.Slot]ir.Value

func (q *Question) eachSecretRegion(visit func(*policy.Region)) {
	for _, in := range q.Policy.Inputs {
		for i := range in.Regions {
			if q.Secret(in.Regions[i].Label) {
				visit(&in.Regions[i])
			}
		}
	}
}

func (q *Question) findSecretFields() secretFields {
	fields := secretFields{}
	q.eachSecretRegion(func(r *policy.Region) {
		if r.Kind == policy.Field {
			fields[r.Slot] = ir.Or.Apply(fields[r.Slot].Resize(r.Slot.Bits), fieldMask(r))
		}
	})
	return fields
}

// HasSecretField reports whether some input block makes a field of h secret.
func (q *Question) HasSecretField(h *ir.Header) bool {
	return slices.ContainsFunc(h.Fields, func(f ir.Field) bool { return !q.secrets[f.Slot].IsZero() })
}

// lookahead is the analysis, and its results.
type lookahead struct {
	secrets secretFields
	payload byte // its mask
	window  int  // the number of bytes that the furthest peek spans
	atPeek  map[ir.Stmt][]byte
}

func (q *Question) newLookahead() *lookahead {
	l := &lookahead{secrets: q.secrets, atPeek: map[ir.Stmt][]byte{}}
	q.eachSecretRegion(func(r *policy.Region) {
		if r.Kind == policy.Payload {
			l.payload = 0xff
		}
	})
	parse := q.Program.Stages[0].Body
	ir.Walk(parse, func(s ir.Stmt) {
		if p := peekOf(s); p != nil {
			l.window = max(l.window, (p.Offset+p.Bits+7)/8)
		}
	})
	if l.window > 0 {
		dataflow.Backward(l, parse)
	}
	return l
}

func peekOf(s ir.Stmt) *ir.Peek {
	if a, ok := s.(*ir.Assign); ok {
		p, _ := a.Src.(*ir.Peek)
		return p
	}
	return nil
}

// mask returns the bits that may turn out secret, of the byte that s peeks at, i bytes ahead.
func (l *lookahead) mask(s ir.Stmt, i int) byte {
	if window, known := l.atPeek[s]; known {
		return window[i]
	}
	return 0xff
}

func (l *lookahead) None() []byte           { return make([]byte, l.window) }
func (l *lookahead) End() []byte            { return bytes.Repeat([]byte{l.payload}, l.window) }
func (l *lookahead) Equal(a, b []byte) bool { return bytes.Equal(a, b) }

func (l *lookahead) Join(a, b []byte) []byte {
	mask := slices.Clone(a)
	for i := range mask {
		mask[i] |= b[i]
	}
	return mask
}

func (l *lookahead) Branch(_ *ir.If, then, otherwise []byte) []byte { return l.Join(then, otherwise) }
func (l *lookahead) Overwrite(_ []*ir.Slot, after []byte) []byte    { return after }
func (l *lookahead) Advance(_ *ir.Advance, after []byte) []byte     { return smeared(after) }

func (l *lookahead) Assign(s *ir.Assign, after []byte) []byte {
	if peekOf(s) != nil {
		l.atPeek[s] = after
	}
	return after
}

func (l *lookahead) Extract(s *ir.Extract, after []byte) []byte {
	header := ir.Zero(0)
	for _, f := range s.As.Fields {
		header = ir.Concat.Apply(header, l.secrets[f.Slot].Resize(f.Slot.Bits))
	}
	switch {
	case s.VarBits == nil:
		return slices.Concat(header.Bytes(), after)[:l.window]
	case header.IsZero():
		return smeared(after)
	}
	return bytes.Repeat([]byte{0xff}, l.window)
}

// smeared returns the bits that mask can cover once it has moved back by any number of bytes.
func smeared(mask []byte) []byte {
	mask = slices.Clone(mask)
	for i := 1; i < len(mask); i++ {
		mask[i] |= mask[i-1]
	}
	return mask
}
