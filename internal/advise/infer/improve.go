package infer

// A restriction from which nothing can be given back may still be a poor one: to drop every
// packet stops every leak. How much a table has to rule out is known only once it has been
// loosened, so drastic results are compared with those of other tables.

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// The strictness of a restriction counts an action that is ruled out whole as 1.
const (
	drastic             = 0.5 // the share of an action from which other tables are tried
	weightOfForwarding  = 3   // without such an action, packets go nowhere
	strictnessOfSubject = 0.3
	strictnessOfCost    = 0.05 // for each unit of search.harm
)

// The limits on the search for other tables.
const (
	maxAttempts      = 4
	maxMoreWitnesses = 40
)

// improve returns the least strict of a loosened restriction and some with other tables.
func (s *search) improve(ctx context.Context, best restriction) restriction {
	attempts := maxAttempts
	if s.isLarge {
		attempts = 0 // each would take as long as all that came before
	}
	unfinished := s.unfinished
	for last := best; attempts > 0 && s.avoidDrastic(last); attempts-- {
		other, status := s.choose(ctx, maxMoreWitnesses)
		if status != Proved {
			break
		}
		s.unfinished = false
		if last = s.loosen(ctx, other); s.strictness(last) < s.strictness(best) {
			best, unfinished = last, s.unfinished
		}
	}
	s.unfinished = unfinished
	return best
}

// avoidDrastic keeps the search off the subjects that r restricts drastically, and reports
// whether there are any.
func (s *search) avoidDrastic(r restriction) (found bool) {
	for a, set := range r {
		if s.share(set, map[valueset.Set]float64{}) >= drastic {
			s.avoided[a.subject], found = true, true
		}
	}
	return found
}

func (s *search) strictness(r restriction) (sum float64) {
	for _, sub := range s.restricted(r) {
		sum += strictnessOfSubject
		for _, a := range sub.actions {
			share := s.share(r[a], map[valueset.Set]float64{})
			if s.forwards(a) {
				share *= weightOfForwarding
			}
			sum += share + strictnessOfCost*float64(s.harm(a, r[a]))
		}
	}
	return sum
}

// forwards reports whether an argument of a may become the port on which a packet leaves.
func (s *search) forwards(a *action) bool {
	return slices.ContainsFunc(s.programTests().holders([]*ir.Slot{s.program.ReplicaPort()}), func(port shifted) bool {
		return slices.ContainsFunc(a.args, func(x *axis) bool { return slices.Contains(x.slots, port.slot) })
	})
}

// share returns the part of all values that are in a set.
func (s *search) share(set valueset.Set, known map[valueset.Set]float64) float64 {
	switch set {
	case valueset.Empty:
		return 0
	case valueset.Full:
		return 1
	}
	if _, ok := known[set]; !ok {
		_, zero, one := s.Split(set)
		known[set] = (s.share(zero, known) + s.share(one, known)) / 2
	}
	return known[set]
}
