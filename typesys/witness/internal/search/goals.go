package search

import (
	"context"
	"errors"
	"slices"

	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// An exact formula for "the observer sees a difference" is large. So a search tries several formulas,
// the cheapest first. Each time that the replay shows a model to be spurious, it goes on to the next,
// more precise one, as in counterexample-guided refinement.

// comparison is a formula for "the observer sees a difference".
type comparison struct {
	encode.Precision
	shortcut shortcut // in place of the precision
	// sameCiphertexts asks that both runs compute the same values for declassified fields.
	sameCiphertexts bool
}

// shortcut is a formula for only some differences, which the replay seldom refuses.
type shortcut uint8

const (
	none    shortcut = iota
	unmoved          // another length, or a difference where no header has moved
	counted          // another number of copies that look alike, which takes no matching of them
)

// comparesCopies is false for the outputs whose one goal is exact.
func (s *Search) comparesCopies() bool {
	return !s.enc.Output.IsNever() && s.enc.Output.Register == nil
}

func (s *Search) comparisons(demand Demand) []comparison {
	var all []comparison
	if !s.Small() && !demand.Quick && s.comparesCopies() {
		all = append(all, comparison{shortcut: unmoved})
	}
	all = append(all, comparison{Precision: encode.ByPart})
	if s.comparesCopies() {
		all = append(all, comparison{Precision: encode.ByBit})
		if s.last.MostCopies() > 1 {
			all = append(all, comparison{shortcut: counted})
		}
		all = append(all, comparison{Precision: encode.ByMultiset})
	}
	if len(s.sameCiphertexts) > 0 {
		all = append(all, comparison{Precision: encode.ByBit, sameCiphertexts: true})
	}
	return all
}

func (s *Search) oneStops() *term.Term { return s.b.Xor(s.enc.Stopped[0], s.enc.Stopped[1]) }

// ways returns the ways in which a comparison can come out different.
func (s *Search) ways(c comparison) []*term.Term {
	if s.goals[c] != nil {
		return s.goals[c]
	}
	ways := []*term.Term{}
	if s.enc.Claim().Watches(s.enc.Output) {
		ways = append(ways, s.oneStops())
	}
	switch out := s.enc.Output; {
	case out.IsNever():
		ways = append(ways, s.last.Reaches()...)
	case out.Register != nil:
		ways = append(ways, s.cellDiffers(out.Register))
	case c.shortcut == counted:
		ways = append(ways, s.countsDiffer())
	case c.shortcut == unmoved:
		ways = append(ways, slices.Concat(s.unmovedDifferences(), s.last.Resized())...)
	default:
		ways = append(ways, s.last.Tells(c.Precision)...)
	}
	s.goals[c] = ways
	return ways
}

const (
	wayWork = 500_000 // at first, for one way by itself
	// leastShares is how many times that all ways together get, if they are fewer.
	leastShares = 4
)

// satisfySome finds the best model of the goals and any one of the ways. Asked for all ways at
// once, the SAT engine can spend its time on refuting some while another has a model at hand. So
// if that takes long, each way gets a little work by itself, and then all that are left get more.
// Neither method is always the faster, so each gets about half of the work.
func (s *Search) satisfySome(ctx context.Context, goals, ways []*term.Term) (found bool, denied denials, err error) {
	with := func(way *term.Term) []*term.Term { return append(slices.Clip(goals), way) }
	for work := int64(wayWork); len(ways) > 1; work *= 4 {
		together := work * int64(max(leastShares, len(ways)))
		found, denied, err = s.satisfyBest(effort.Limit(ctx, together), with(s.b.Or(ways...))...)
		if !errors.Is(err, effort.ErrOverLimit) {
			return found, denied, err
		}
		var open []*term.Term
		for _, way := range ways {
			switch found, err := s.enc.Satisfy(effort.Limit(ctx, work), with(way)...); {
			case errors.Is(err, effort.ErrOverLimit):
				open = append(open, way)
			case err != nil:
				return false, denials{}, err
			case found:
				return s.satisfyBest(ctx, with(way)...)
			}
		}
		ways = open
	}
	return s.satisfyBest(ctx, with(s.b.Or(ways...))...)
}

func (s *Search) unmovedDifferences() []*term.Term {
	b := s.b
	var ways []*term.Term
	for _, differences := range s.last.Differences() {
		var moved, contents []*term.Term
		for _, d := range differences {
			switch d.Sink {
			case claim.SinkPresence, claim.SinkPort:
				ways = append(ways, d.Holds)
			case claim.SinkLength:
				moved = append(moved, d.Holds)
			default:
				contents = append(contents, d.Holds)
			}
		}
		inPlace := b.Not(b.Or(moved...))
		for _, differs := range contents {
			ways = append(ways, b.And(inPlace, differs))
		}
	}
	return ways
}

// countsDiffer returns whether one run has more copies than the other that look a certain way at one position.
func (s *Search) countsDiffer() *term.Term {
	const countBits = 8
	b, sights := s.b, s.last.Sights()
	sight := b.Var(slices.Concat(sights[:]...)[0].Width())
	var counts encode.Both[*term.Term]
	for side := range counts {
		counts[side] = b.Int(countBits, 0)
		for _, seen := range sights[side] {
			counts[side] = b.Add(counts[side], b.Resize(b.Eq(seen, sight), countBits))
		}
	}
	return b.And(b.Not(b.Is(sight, 0)), b.Ne(counts[0], counts[1]))
}

func (s *Search) demanded(demand Demand) []*term.Term {
	b := s.b
	var goals []*term.Term
	if demand.Stageable {
		goals = append(goals, b.And(s.preferences[zeroRegisters]...), b.And(s.preferences[noQuirks]...))
	}
	if demand.PlainerThan != nil {
		goals = append(goals, s.plainerThan(demand.PlainerThan)...)
	}
	for _, source := range demand.Silent {
		goals = append(goals, b.Not(s.MayDiffer(source)))
	}
	if len(demand.Sinks) == 0 {
		return goals
	}
	var ways []*term.Term
	if slices.Contains(demand.Sinks, claim.SinkAbort) {
		ways = append(ways, s.oneStops())
	}
	if r := s.enc.Output.Register; r != nil && slices.Contains(demand.Sinks, s.enc.Output.Name) {
		ways = append(ways, s.cellDiffers(r))
	}
	for _, d := range slices.Concat(s.last.Differences()...) {
		if slices.Contains(demand.Sinks, d.Sink) {
			ways = append(ways, d.Holds)
		}
	}
	return append(goals, b.Or(ways...))
}
