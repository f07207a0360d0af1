package infer

// The first phase looks for the cheapest restriction, and may need more witnesses than there is
// time for. The last resort is to take the widest exclusion of each witness, and never to take one
// back. That ends after a few witnesses for each action. The result often blocks traffic, which the
// later phases mend or report.

import (
	"context"

	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// chooseBluntly returns a restriction that proves the policy, or else its last attempt.
func (s *search) chooseBluntly(ctx context.Context) (restriction, Status) {
	r := s.base
	for range maxWitnesses {
		a := s.check(ctx, r)
		if a.status != Leaks {
			return r, a.status
		}
		exclusions := s.exclusions(a.leak)
		if len(exclusions) == 0 {
			return r, Leaks
		}
		widest, found := s.widest(exclusions, r)
		if !found || s.excludes(a.leak, r) {
			break // other choices for the earlier witnesses may have left a way
		}
		r = r.with(widest.action, s.Union(r[widest.action], widest.set))
		s.causes = append(s.causes, cause{widest.action, widest.set, a.leak})
	}
	return r, Undecided
}

// widest returns the exclusion that adds most to r for its cost, and leaves each key something to do.
func (s *search) widest(exclusions []exclusion, r restriction) (best exclusion, found bool) {
	most := 0.0
	for _, e := range exclusions {
		gain := s.share(s.Minus(e.set, r[e.action]), map[valueset.Set]float64{}) / float64(e.cost)
		if gain > most && s.canMeet(e.subject, r.with(e.action, s.Union(r[e.action], e.set))) {
			best, most, found = e, gain, true
		}
	}
	return best, found
}
