package encode

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// If the parse on arrival branches on bits that may be secret, the two runs share no term after that branch,
// and every question is about two whole copies of the program. Yet the bits that select a header are seldom
// secret in both runs. So the self-composition is split into cases, by the first decision of the parse at
// which the runs differ:
//
//   - They differ at no decision. The second run then reuses the decisions of the first, and the two
//     share their terms again.
//   - They first differ at a given decision. Usually only a few unusual paths allow that, and every
//     extract that is on none of those paths is left out of the formula.
//
// This is sound because every pair of runs is in one of the cases, possibly with its two runs swapped, and
// the claim is symmetric. With a secret payload and
//
//	select(lookahead<bit<4>>()) { 4: parse_ipv4; default: reject; }
//
// the runs can differ only if the IPv4 header is truncated, so in that case nothing after it is extracted.
//
// A decision is the condition of an If, the number of bytes of an Advance, or the length of a varbit.

// Split is one of those cases, in which the decision where the runs differ is called their parting.
// Its zero value is all cases together.
type Split struct {
	alike   bool    // the runs agree on all decisions, or on those before parting
	parting ir.Stmt // the decision at which they differ; if it is a condition, the first run meets it
	// possible, if set, has the extracts that either run can get to.
	possible map[*ir.Extract]bool
	// survey, if set, is told of each decision on which the runs are not known to agree.
	survey func(f *Frame, both, first, second *term.Term)
}

// Alike returns the case in which the runs parse alike.
func Alike() *Split { return &Split{alike: true} }

// Whole reports whether s has all pairs of runs by itself.
func (s *Split) Whole() bool { return !s.alike }

// decisions is what the parses of one packet have decided.
type decisions struct {
	*Split
	first       map[Occasion]decision
	pastParting bool            // the second run has got to the parting
	taken       []takenDecision // in a network, by all the parses of the first run (script.go)
}

type decision struct{ guard, value *term.Term }

// decide returns the value of a decision, as the split has it.
func (f *Frame) decide(value *term.Term) *term.Term {
	d, b := &f.Packet.decisions, f.b
	value = f.scripted(value)
	if !f.arriving() || !d.alike || d.pastParting {
		return value
	}
	if f.Side == 0 {
		d.first[f.Now()] = decision{f.guard, value}
		return value
	}
	first, there := d.first[f.Now()]
	if !there {
		return value
	}
	both := b.And(first.guard, f.guard)
	if f.stmt == d.parting {
		d.pastParting = true
		f.Enc.Require(b.And(both, b.Ne(first.value, value)))
		if _, isCondition := f.stmt.(*ir.If); isCondition {
			f.Enc.Require(first.value)
			return b.False
		}
		return value
	}
	if d.survey != nil && first.value != value {
		d.survey(f, both, first.value, value)
	}
	f.Enc.Require(b.Implies(both, b.Eq(first.value, value)))
	if first.guard == f.guard {
		return first.value
	}
	return value
}

// admits reports whether the parse on arrival may get to s.
func (k *Packet) admits(s *ir.Extract) bool {
	return k.enc.env.Admits(s) && (k.decisions.possible == nil || k.decisions.possible[s])
}

// Splits returns cases that together have every pair of runs, with Alike first. If there is
// no need for any, or there would be too many, it returns the one that has all. The
// encodings from fresh have to allow all pairs of runs.
func Splits(ctx context.Context, fresh func() *Encoding) ([]*Split, error) {
	whole, e := []*Split{{}}, fresh()
	loops := false // whose decisions depend on how far they are unrolled
	ir.Walk(e.Program.Stages[0].Body, func(s ir.Stmt) {
		_, isLoop := s.(*ir.Loop)
		loops = loops || isLoop
	})
	if loops {
		return whole, nil
	}
	partings, needed, err := e.partings(ctx)
	if err != nil || !needed || len(partings) > e.Limits.ParserSplits {
		return whole, err
	}
	splits := []*Split{Alike()}
	for _, at := range partings {
		split := &Split{alike: true, parting: at}
		possible, feasible, err := fresh().extractsOf(ctx, split)
		if err != nil {
			return nil, err
		}
		if feasible {
			split.possible = possible
			splits = append(splits, split)
		}
	}
	return splits, nil
}

// partings returns the decisions at which the runs may first differ, until there are too
// many, and whether any decision has different terms in the two runs.
func (e *Encoding) partings(ctx context.Context) (partings []ir.Stmt, needed bool, err error) {
	b := e.B
	_, err = e.Arrive(ctx, &Split{alike: true, survey: func(f *Frame, both, first, second *term.Term) {
		needed = true
		if len(partings) > e.Limits.ParserSplits {
			return
		}
		// So far only the first run's parse says which bits are not secret. By symmetry it is
		// enough to rule out that either run meets a condition which the other fails.
		ways := []*term.Term{b.Ne(first, second)}
		if _, isCondition := f.stmt.(*ir.If); isCondition {
			ways = []*term.Term{b.And(first, b.Not(second)), b.And(second, b.Not(first))}
		}
		if !slices.ContainsFunc(ways, func(way *term.Term) bool { return f.never(b.And(both, way)) }) {
			partings = append(partings, f.stmt)
		}
	}})
	return partings, needed, err
}

// extractsOf returns the extracts that either run of a split can get to, and whether it has any runs.
func (e *Encoding) extractsOf(ctx context.Context, split *Split) (possible map[*ir.Extract]bool, feasible bool, err error) {
	k, err := e.Arrive(ctx, split)
	if err != nil {
		return nil, false, err
	}
	possible = map[*ir.Extract]bool{}
	open := slices.Concat(k.extracts[:]...)
	for goal := e.B.True; ; feasible = true {
		if found, err := e.Possible(ctx, e.B.True, goal); !found {
			return possible, feasible, err
		}
		for _, s := range open {
			possible[s.stmt] = possible[s.stmt] || e.Solver.Holds(s.present)
		}
		open = slices.DeleteFunc(open, func(s *segment) bool { return possible[s.stmt] })
		goal = e.B.False
		for _, s := range open {
			goal = e.B.Or(goal, s.present)
		}
	}
}
