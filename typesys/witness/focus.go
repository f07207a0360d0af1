package witness

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// parseGraph says which extracts of the parse on arrival can follow which. A first search
// of a large parser keeps to the shortest ways to a secret field and a few headers after
// it. Nearly all offsets and validity bits are then constants.
type parseGraph struct {
	extracts []*ir.Extract
	first    []*ir.Extract
	next     map[*ir.Extract][]*ir.Extract
	after    map[*ir.Block][]*ir.Extract
}

// smallParser is the number of extracts up to which a parser is always searched whole.
const smallParser = 24

// focusOn returns the extracts that lie at most reach headers off a shortest way to a
// secret field, or after one. It returns nil, for all, where that would gain nothing.
func (j *job) focusOn(reach int) map[*ir.Extract]bool {
	g := &parseGraph{next: map[*ir.Extract][]*ir.Extract{}, after: map[*ir.Block][]*ir.Extract{}}
	g.first = g.before(j.Program.Stages[0].Body, nil)
	if len(g.extracts) <= smallParser {
		return nil
	}
	fromStart := distances(g.first, func(e *ir.Extract) []*ir.Extract { return g.next[e] })
	secret := slices.DeleteFunc(slices.Clone(g.extracts), func(e *ir.Extract) bool {
		return fromStart[e] == 0 || !slices.ContainsFunc(e.As.Fields, func(f ir.Field) bool { return j.ahead.fields[f.Slot] })
	})
	if len(secret) == 0 {
		return nil
	}
	shortest := fromStart[slices.MinFunc(secret, func(a, b *ir.Extract) int { return fromStart[a] - fromStart[b] })]
	longest := shortest + reach - 1
	secret = slices.DeleteFunc(secret, func(e *ir.Extract) bool { return fromStart[e] > longest })
	fromSecret := distances(secret, func(e *ir.Extract) []*ir.Extract { return g.next[e] })
	toSecret := distances(secret, func(e *ir.Extract) []*ir.Extract {
		return slices.DeleteFunc(slices.Clone(g.extracts), func(p *ir.Extract) bool { return !slices.Contains(g.next[p], e) })
	})
	allowed := map[*ir.Extract]bool{}
	for _, e := range g.extracts {
		allowed[e] = toSecret[e] > 0 && fromStart[e]+toSecret[e]-1 <= longest || fromSecret[e] > 0 && fromSecret[e] <= reach+1
	}
	return allowed
}

// distances counts the extracts on a shortest way from a root to each, both included.
func distances(roots []*ir.Extract, next func(*ir.Extract) []*ir.Extract) map[*ir.Extract]int {
	distance := map[*ir.Extract]int{}
	for n := 1; len(roots) > 0; n++ {
		var further []*ir.Extract
		for _, e := range roots {
			if distance[e] == 0 {
				distance[e], further = n, append(further, next(e)...)
			}
		}
		roots = further
	}
	return distance
}

// before takes the extracts that can come first after body to those that can from its start.
func (g *parseGraph) before(body []ir.Stmt, next []*ir.Extract) []*ir.Extract {
	for _, s := range slices.Backward(body) {
		switch s := s.(type) {
		case *ir.If:
			next = merged(g.before(s.Then, next), g.before(s.Else, next))
		case *ir.Block:
			g.after[s] = next
			next = g.before(s.Body, next)
		case *ir.Loop:
			next = g.before([]ir.Stmt{s.Lap}, nil)
		case *ir.Break:
			next = g.after[s.Block]
		case *ir.Apply:
			end := next
			for _, arm := range s.Arms {
				next = merged(next, g.before(arm, end))
			}
		case *ir.Extract:
			g.extracts, g.next[s], next = append(g.extracts, s), next, []*ir.Extract{s}
		}
	}
	return next
}

func merged(a, b []*ir.Extract) []*ir.Extract {
	a = slices.Clip(a)
	for _, e := range b {
		if !slices.Contains(a, e) {
			a = append(a, e)
		}
	}
	return a
}
