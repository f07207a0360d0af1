package search

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/dataflow"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// In a large parser, the first search considers only the shortest paths to a secret field, with a few more
// headers (the detour). Nearly all offsets and validity bits are then constants, which makes the formula
// small. With a secret in ipv4 and a detour of 1, the packet has ethernet, ipv4 and either tcp or udp, but no vlan.

// ParseGraph says which extracts of the parse on arrival can follow which.
type ParseGraph struct {
	question *encode.Question
	extracts []*ir.Extract
	first    []*ir.Extract
	next     map[*ir.Extract][]*ir.Extract
}

// NewParseGraph returns the graph of a question's program.
func NewParseGraph(q *encode.Question) *ParseGraph { return parseGraphOf(q, q.Program.Stages[0]) }

func parseGraphOf(q *encode.Question, parser *ir.Stage) *ParseGraph {
	g := &ParseGraph{question: q, next: map[*ir.Extract][]*ir.Extract{}}
	g.first = dataflow.Backward(nextExtracts{g}, parser.Body)
	return g
}

// DeepExtracts returns those that come after more than some headers in every parse of a packet that
// arrives at a switch, from a host or on a link.
func DeepExtracts(q *encode.Question, headers int) map[*ir.Extract]bool {
	parsers := []*ir.Stage{q.Program.Stages[0]}
	q.Program.Walk(func(s ir.Stmt) {
		if fork, ok := s.(*ir.Fork); ok && fork.Link && !slices.Contains(parsers, fork.Stage) {
			parsers = append(parsers, fork.Stage)
		}
	})
	deep := map[*ir.Extract]bool{}
	for _, parser := range parsers {
		g := parseGraphOf(q, parser)
		for e, distance := range distances(g.first, g.successors) {
			deep[e] = distance > headers
		}
	}
	return deep
}

// Large reports whether Bounds.Detour makes a difference.
func (g *ParseGraph) Large() bool { return len(g.extracts) > g.question.Limits.SmallParser }

func (g *ParseGraph) successors(e *ir.Extract) []*ir.Extract { return g.next[e] }

func (g *ParseGraph) predecessors(e *ir.Extract) []*ir.Extract {
	return slices.DeleteFunc(slices.Clone(g.extracts), func(p *ir.Extract) bool { return !slices.Contains(g.next[p], e) })
}

// secrets returns the extracts of secret fields.
func (g *ParseGraph) secrets() []*ir.Extract {
	return slices.DeleteFunc(slices.Clone(g.extracts), func(e *ir.Extract) bool { return !g.question.HasSecretField(e.As) })
}

// near returns the extracts that lie at most detour headers off a shortest way to a secret
// field, or after one. If no field is secret, it returns the first few of any way.
func (g *ParseGraph) near(detour int) map[*ir.Extract]bool {
	const usualHeaders = 2 // ethernet and IP
	fromStart := distances(g.first, g.successors)
	admitted := map[*ir.Extract]bool{}
	secret := slices.DeleteFunc(g.secrets(), func(e *ir.Extract) bool { return fromStart[e] == 0 })
	if len(secret) == 0 {
		for e, distance := range fromStart {
			admitted[e] = distance <= usualHeaders+detour
		}
		return admitted
	}
	shortest := fromStart[slices.MinFunc(secret, func(a, b *ir.Extract) int { return fromStart[a] - fromStart[b] })]
	longest := shortest + detour - 1
	secret = slices.DeleteFunc(secret, func(e *ir.Extract) bool { return fromStart[e] > longest })
	fromSecret, toSecret := distances(secret, g.successors), distances(secret, g.predecessors)
	for _, e := range g.extracts {
		before := toSecret[e] > 0 && fromStart[e]+toSecret[e]-1 <= longest
		after := fromSecret[e] > 0 && fromSecret[e] <= detour+1
		admitted[e] = before || after
	}
	return admitted
}

// distances counts the extracts on a shortest way from a root to each, both included.
func distances(roots []*ir.Extract, next func(*ir.Extract) []*ir.Extract) map[*ir.Extract]int {
	distance := map[*ir.Extract]int{}
	for n := 1; len(roots) > 0; n++ {
		var further []*ir.Extract
		for _, e := range roots {
			if distance[e] == 0 {
				distance[e] = n
				further = append(further, next(e)...)
			}
		}
		roots = further
	}
	return distance
}

// nextExtracts is the analysis whose fact is the extracts that can come next.
type nextExtracts struct{ graph *ParseGraph }

type extracts = []*ir.Extract

func (nextExtracts) None() extracts { return nil }
func (nextExtracts) End() extracts  { return nil }

func (nextExtracts) Join(a, b extracts) extracts {
	a = slices.Clip(a)
	for _, e := range b {
		if !slices.Contains(a, e) {
			a = append(a, e)
		}
	}
	return a
}

func (n nextExtracts) Equal(a, b extracts) bool {
	return len(a) == len(b) && len(n.Join(a, b)) == len(a)
}

func (n nextExtracts) Branch(_ *ir.If, then, otherwise extracts) extracts {
	return n.Join(then, otherwise)
}
func (nextExtracts) Assign(_ *ir.Assign, after extracts) extracts    { return after }
func (nextExtracts) Advance(_ *ir.Advance, after extracts) extracts  { return after }
func (nextExtracts) Overwrite(_ []*ir.Slot, after extracts) extracts { return after }

func (n nextExtracts) Extract(s *ir.Extract, after extracts) extracts {
	if _, seen := n.graph.next[s]; !seen {
		n.graph.extracts = append(n.graph.extracts, s)
	}
	n.graph.next[s] = after
	return extracts{s}
}
