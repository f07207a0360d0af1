package typesys

import (
	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// winners returns for each bundle the keys on which one of its entries wins or ties, and
// the keys that no entry matches. If that is too large, exact is false and all may miss.
func (p *planner) winners(bundles []*bundle) (keys []valueset.Set, misses valueset.Set, exact bool) {
	var all []keyspace.Contender
	for i, b := range bundles {
		for _, e := range b.entries {
			all = append(all, keyspace.Contender{Matches: e.Matches, Rank: e.Rank, Group: i})
		}
	}
	outcome, exact := keyspace.Winners(p.Space, all, len(bundles), p.limits.TableNodes+p.limits.EntryNodes*len(all))
	if !exact {
		return nil, valueset.Full, false
	}
	return outcome.Wins, outcome.Misses, true
}
