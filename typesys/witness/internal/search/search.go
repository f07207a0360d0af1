// Package search looks for two runs that break the claim. No proof rests on it.
//
// A search is bounded model checking of the self-composition. It may assume whatever makes its formula
// small: few packets, few copies, a short parse, a sample of a table's entries. Within its [Bounds] it
// mirrors the interpreter, so that a model can be turned into packets and entries (runs.go). Those become a
// witness only once package claim has replayed them. So a mistake here can lose a witness, but cannot make a
// false one. A search that finds nothing proves nothing.
//
//	s, err := search.New(ctx, question, search.Bounds{Packets: 2, Repeats: 1, Passes: 16, Laps: 2})
//	witness, err := s.Find(ctx, search.Demand{})
package search

import (
	"context"
	"errors"

	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Bounds are what a search assumes.
type Bounds struct {
	Packets  int
	Replicas int // of one group or session
	Repeats  int // of one stage, from a packet's arrival to one of its copies
	Passes   int // of one packet
	Laps     int // of a parser loop

	// Detour, if not 0, keeps the parse within that many headers of the shortest way to a secret field.
	Detour int
	// Split, if set, is the case that the parse of each packet with secrets is in.
	Split *encode.Split
	// FirstSecret lets only the first packet differ, so that the runs share the parses of the others.
	FirstSecret bool
	// SampleEntries lets a large table hit only a few of its entries.
	SampleEntries bool
	// Concrete is for Search.Wander, and changes nothing of the encoding.
	Concrete bool
	// AnyDefault lets the default action of any table change, for what BMv2 lets no entry do.
	AnyDefault bool
	// RealCiphers leaves each run the values that it computes for declassified fields (ciphers.go).
	RealCiphers bool
	// Repetition is what may happen far more often than is encoded (accelerate.go).
	Repetition Repetition
	// Reordered lets the copies of a packet overtake each other (schedule.go).
	Reordered bool
	// LateTransmit is as in interp.Schedule, for every packet.
	LateTransmit bool
}

// Search is the runs within some bounds. It looks for leaks in the last of their packets.
type Search struct {
	// Unconfirmed is set once the replay, or the model of the switch, has refused runs that were meant to be exact.
	Unconfirmed bool

	enc         *encode.Encoding
	b           *term.Builder
	bounds      Bounds
	last        *encode.Packet
	cut         []*encode.Pass // the passes of the last packet at which the encoding ends
	goals       map[comparison][]*term.Term
	preferences [preferenceKinds][]*term.Term

	environment
	tables
	state
	ciphers
	schedules
	acceleration
}

// Witness is two runs that the judge has accepted as a leak.
type Witness struct {
	Runs [2]*interp.Run
	claim.Refutation
	// Stageable says that they start on a fresh switch, which does what BMv2 does today.
	Stageable bool

	denied denials
}

// Demand narrows what Find looks for. Its zero value takes any witness.
type Demand struct {
	Stageable bool
	Silent    []string // sources that may not differ
	Sinks     []string // if there are any, one of them has to differ
	// PlainerThan, if set, asks for fewer headers than it has.
	PlainerThan *Witness
	// Quick gives up where the replay refuses the first runs of a large formula.
	Quick bool
}

// New encodes the runs.
func New(ctx context.Context, q *encode.Question, bounds Bounds) (*Search, error) {
	s := &Search{bounds: bounds, goals: map[comparison][]*term.Term{}}
	s.enc = encode.New(q, encode.Bounds{Runs: 2, Repeats: bounds.Repeats, Passes: bounds.Passes, Laps: bounds.Laps}, s)
	s.b = s.enc.B
	if bounds.Detour > 0 {
		s.admitted = NewParseGraph(q).near(bounds.Detour)
	}
	for i := range bounds.Packets {
		split := bounds.Split
		if split == nil || bounds.FirstSecret && i > 0 {
			split = &encode.Split{}
		}
		s.beforePacket(bounds.Packets - 1 - i)
		var err error
		if s.last, err = s.enc.Arrive(ctx, split); err != nil {
			return nil, err
		}
		if s.cut, err = s.last.Unroll(ctx, s.last.Passes[0].Children, s.beforePass); err != nil {
			return nil, err
		}
		for _, pass := range s.cut {
			if bounds.Repetition != OpenEnded {
				s.enc.Require(s.b.Not(s.enc.EverAlive(pass)))
			}
		}
		if bounds.Reordered {
			s.schedule(s.last)
		}
		s.transmit()
		s.requireSteadyResults(s.last)
		s.preferPlain(s.last)
	}
	s.requireRoom()
	return s, nil
}

// Small reports whether any question about s is cheap.
func (s *Search) Small() bool { return s.enc.Small() && len(s.winners) == 0 }

// shrinkSteps bounds the terms that are evaluated to simplify one witness.
const shrinkSteps = 4_000_000

// Find returns a witness, or nil. It compares the outputs more closely each time that the
// replay refuses a model.
func (s *Search) Find(ctx context.Context, demand Demand) (*Witness, error) {
	switch {
	case s.bounds.Repetition == NoRepetition:
	case demand.Quick: // a long witness is too costly to be one more of several
		return nil, nil
	case s.bounds.Repetition == OpenEnded:
		return s.findContinued(ctx, demand)
	default:
		return s.findRepeated(ctx, demand)
	}
	if s.bounds.RealCiphers && len(demand.Sinks) == 0 && s.comparesCopies() {
		if demand.Sinks = s.sinksBesideCiphers(); len(demand.Sinks) == 0 {
			return nil, nil
		}
	}
	for _, c := range s.comparisons(demand) {
		goals := append(s.demanded(demand), s.last.Suspect)
		if c.sameCiphertexts {
			goals = append(goals, s.b.And(s.sameCiphertexts...))
		}
		found, denied, err := s.satisfySome(ctx, goals, s.ways(c))
		switch {
		case err != nil:
			return nil, err
		case !found && c.shortcut != none:
			continue
		case !found:
			return nil, nil
		}
		if w, err := s.confirm(ctx, denied); w != nil || err != nil {
			return w, err
		}
		if demand.Quick && !s.Small() {
			return nil, nil
		}
	}
	// With more copies than are matched, a false model is due to that bound. With ciphers,
	// the formula is only half of what the judge asks. With delays, it has storage in another order.
	isExact := s.last.MostCopies() <= s.enc.Limits.MatchedCopies && len(s.enc.Ciphers) == 0 && !s.bounds.Reordered
	s.Unconfirmed = s.Unconfirmed || isExact
	return nil, nil
}

// confirm returns the witness of the solver's model, or one near it, or nil.
func (s *Search) confirm(ctx context.Context, denied denials) (*Witness, error) {
	s.enc.Shrink(ctx, shrinkSteps)
	runs := s.runs()
	w, err := s.witness(runs)
	if errors.Is(err, claim.ErrSameView) && runs[0] != runs[1] {
		if w, err = s.walk(ctx, runs); err != nil {
			return nil, err
		}
	}
	if w != nil {
		w = s.simplifySchedules(w)
	}
	return staged(w, denied), nil
}

func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
