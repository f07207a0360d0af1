package infer

// Many proposals fail for a reason that an earlier witness nearly shows: the proposal rules out one
// action, and the same packets leak with the next action of that table. A replay finds that in a
// thousandth of the solver's time. So where checks are slow, earlier witnesses are first adapted to
// the proposal. This can only reject a proposal, and never proves one.

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

const (
	maxRecalled      = 12 // the latest witnesses that are tried
	maxSubstitutions = 6  // in one witness
)

// recall returns a leak under r that is an earlier witness with other decisions, or nil.
func (s *search) recall(r restriction) *leak {
	for _, l := range slices.Backward(s.witnesses[max(0, len(s.witnesses)-maxRecalled):]) {
		if adapted := s.adapt(l, r); adapted != nil {
			return adapted
		}
	}
	return nil
}

// adapt replaces the decisions of a leak that r rules out, one after the other, for as long as it still leaks.
func (s *search) adapt(l *leak, r restriction) *leak {
	for n := 0; l != nil && n <= maxSubstitutions; n++ {
		i := slices.IndexFunc(l.uses, func(u use) bool { return s.rulesOut(r, u.decision) })
		if i < 0 {
			return l
		}
		l = s.substitute(l, l.uses[i], r)
	}
	return nil
}

// substitute returns a leak in which a decision that r allows takes the place of u, or nil.
func (s *search) substitute(l *leak, u use, r restriction) *leak {
	for _, other := range s.alternativesTo(u, r) {
		if runs, refuted, leaks := s.replayWith(l, l.Runs, u, other); leaks {
			changed := *l.Leak
			changed.Runs, changed.Refutation = runs, refuted
			return s.newLeak(l.form, &changed)
		}
	}
	return nil
}

// alternativesTo returns a few decisions for u's key that r allows: for each action, the one with
// the least arguments and the one with the greatest.
func (s *search) alternativesTo(u use, r restriction) []decision {
	var all []decision
	for _, a := range u.actions {
		allowed := s.Minus(s.Intersect(a.possible, s.like(u.decision, u.keys)), r[a])
		if allowed == valueset.Empty {
			continue
		}
		for _, value := range slices.Compact([]ir.Value{s.Min(allowed, a.bits), s.Max(allowed, a.bits)}) {
			all = append(all, decision{a, value})
		}
	}
	return all
}
