package search

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Under a declassification the judge wants two runs that differ at one sink both with ideal
// ciphers and with the real ones. A formula has one or the other, and the replay tries the rest:
//
//   - Usually the first run keeps its real values and the second is given those too, as in the
//     judge's ideal replay. The cipher then folds out of the formula, however hard it is.
//   - If the replay refuses that, the second run has to compute those values itself, which makes
//     the two replays one. That needs a secret key, or a cipher that loses bits.
//   - With Bounds.RealCiphers each run keeps its own, and they have to differ in a sink that the
//     type system suspects. That finds the entries for a ciphertext that a table looks up.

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
