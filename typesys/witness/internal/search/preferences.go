package search

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// A preference is a soft constraint: it makes a witness easier to stage or to read, and is
// given up only where there is no witness that meets it and the more important ones.

// preference is a kind of soft constraint, the most important first.
type preference uint8

const (
	notEmpty preference = iota
	ethernetSized
	writableCells
	zeroRegisters
	noQuirks
	noChance
	noYellow // a meter is simpler to set up with one size for both its buckets
	noMetadata
	noDropPort
	withinMTU
	sentBytes
	wholeHeaders
	plainPort
	preferenceKinds
)

// denials says which preferences a model has had to give up.
type denials [preferenceKinds]bool

func (s *Search) prefer(kind preference, t *term.Term) {
	if t != s.b.True {
		s.preferences[kind] = append(s.preferences[kind], t)
	}
}

// preferPlain adds the preferences about an arriving packet and its copies.
func (s *Search) preferPlain(k *encode.Packet) {
	b, length := s.b, k.Wire[0].Length
	s.prefer(notEmpty, b.Le(encode.At(b, 1), length))
	s.prefer(ethernetSized, b.Le(encode.At(b, 14), length))
	s.prefer(withinMTU, b.Le(length, encode.At(b, 1500)))
	s.prefer(sentBytes, k.SendsBytes())
	s.prefer(wholeHeaders, b.And(k.LongEnough...))
	for _, in := range s.enc.Program.Inputs {
		for _, v := range k.Inputs[in.Slot] {
			if in != s.enc.Program.InPort {
				s.prefer(noMetadata, b.Is(v, 0))
				continue
			}
			s.preferUsable(v)
			s.prefer(plainPort, b.Not(b.Is(v, 0)))
		}
	}
}

// preferUsable prefers a port that is not the one for dropping.
func (s *Search) preferUsable(port *term.Term) {
	s.prefer(noDropPort, s.b.Ne(port, s.b.Const(ir.Ones(port.Width()))))
}

// satisfyBest finds a model of the goals that meets each preference which the more important ones allow.
func (s *Search) satisfyBest(ctx context.Context, goals ...*term.Term) (found bool, denied denials, err error) {
	preferred := make([]*term.Term, preferenceKinds)
	for kind := range preferred {
		preferred[kind] = s.b.And(s.preferences[kind]...)
	}
	// The preferences from first up to last are being tried. Each earlier one has been added to the
	// goals, or denied. After a failure, last moves back to the least important one in the unsat core.
	for first, last := 0, len(preferred); ; {
		if found, err = s.enc.Satisfy(ctx, slices.Concat(goals, preferred[first:last])...); err != nil {
			return false, denied, err
		}
		switch {
		case found && last == len(preferred):
			return true, denied, nil
		case found: // so the one at last cannot be met together with these
			goals, denied[last] = slices.Concat(goals, preferred[first:last]), true
			first, last = last+1, len(preferred)
			continue
		}
		for last--; last >= first && !slices.Contains(s.enc.Solver.Failed(), preferred[last]); {
			last--
		}
		if last < first {
			return false, denied, nil
		}
	}
}
