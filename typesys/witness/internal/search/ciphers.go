package search

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// With a declassification, a witness must show a difference at the same sink in two replays: one with ideal
// ciphers, and one with the real code. A formula encodes only one of the two, and the replay tests the other.
// There are three ways to search:
//
//   - Usually the first run computes the real ciphertext, and the second is given the same value, as in
//     the ideal replay. The cipher then drops out of the formula, however complex it is.
//   - If the replay rejects that, the second run is required to compute the same ciphertext itself, so
//     that the two replays coincide. That is possible only with a secret key, or a cipher that loses bits.
//   - With Bounds.RealCiphers each run keeps its own ciphertext, and the runs must differ in a sink that
//     the type system suspects. This finds the entries that are needed when a table looks up a ciphertext.

type ciphers struct {
	computed []ciphertext // by the first run
	// sameCiphertexts says of each value that the second run is given that it also computes it.
	sameCiphertexts []*term.Term
}

type ciphertext struct {
	packet      *encode.Packet
	field       *policy.Region
	when, value *term.Term
}

func (s *Search) Cipher(f *encode.Frame, field *policy.Region, computed *term.Term) *term.Term {
	if s.bounds.RealCiphers || s.enc.Secret(field.Label) {
		return computed
	}
	if f.Side == 0 {
		s.computed = append(s.computed, ciphertext{f.Packet, field, f.Executed(), computed})
		return computed
	}
	given := computed
	for _, first := range slices.Backward(s.computed) {
		if first.packet == f.Packet && first.field == field {
			given = s.b.Mux(s.b.Or(first.when, s.b.Not(f.Executed())), first.value, given)
		}
	}
	s.sameCiphertexts = append(s.sameCiphertexts, s.b.Implies(f.Executed(), s.b.Eq(given, computed)))
	return given
}

// sinksBesideCiphers returns the suspected sinks that are not declassified themselves.
func (s *Search) sinksBesideCiphers() []string {
	sinks := slices.Clone(s.enc.SuspectSinks)
	for _, field := range s.enc.Ciphers {
		sinks = slices.DeleteFunc(sinks, func(sink string) bool { return sink == field.Slot.Name })
	}
	return sinks
}
