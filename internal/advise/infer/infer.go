// Package infer finds contracts for tables, multicast groups and clone sessions under which
// a policy is proved.
//
// A [decision] is what the control plane answers to one lookup: a key, an action and its
// arguments. A restriction is a set of decisions, and contracts are the text that allows
// all others. The search has three phases.
//
// The first (choose.go) starts from no restriction. Any contracts that prove the policy rule
// out some decision of each witness. So it widens each decision to a set that leaks alike,
// picks the cheapest sets that together rule out all witnesses so far, and asks for the next.
//
// The second (loosen.go) gives back what the first took without need. Fewer restrictions
// only allow more runs, so a decision that leaks once leaks under all looser contracts too,
// and one pass is enough. If the result still rules out most of an action, both phases are
// run again without its tables, in case others do with less (improve.go).
//
// The third (open.go) sees to it that traffic still flows. Where the result closes a way that the
// policy speaks of (passage.go), it runs the other two again, and has them spare that way.
//
// Where the first phase would take too long, a shortcut stands in for the first two: to keep to
// the given entries (confine.go), or else to give the packets of each never a zone of their own
// (zones.go). The last resort is to rule out as much as it takes (blunt.go).
//
// Widening is a guess, from replays and from the constants that the program tests. It bears
// only on how loose the result is: each restriction is printed, parsed and proved before it
// is kept.
package infer

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// Form is one form of a program, with the policy as resolved against it.
type Form struct {
	Program *ir.Program
	Policy  *policy.Policy
	// Extend is set for a network. It returns a copy of Policy with the contracts of some "at" blocks.
	Extend func(contracts string) (*policy.Policy, error)
}

// Problem is what to find contracts for.
type Problem struct {
	Forms []Form // the policy must be proved of each
	// Installed has switches that run the first form. If Keep is set, the contracts allow
	// all that those do, and otherwise as much of it as comes cheap.
	Installed []*entries.Installed
	Keep      bool
	Solver    witness.Options
}

// Status says how a search ended.
type Status uint8

// The ends of a search.
const (
	Undecided Status = iota
	Proved
	Leaks // no contracts were found that stop all leaks, and keep every reach
)

// Result is the contracts that a search ended with. Unless the status is Proved, they are
// its last attempt, under which a check shows what is left.
type Result struct {
	Status    Status
	Contracts string        // a policy file; empty if there are none
	Left      *witness.Leak // under those contracts, if the status is Leaks
	// Conflict is set if Left can be stopped, but only by contracts that block this reach.
	Conflict *policy.Output
	// If the status is Proved, these say what became of the passages under the contracts.
	Open        []*Passage // the reaches that a packet was shown to take
	Closed      []Closure
	MaybeClosed []*Passage // not decided
	// Unfinished says that some restriction is left that may not be needed, because a limit
	// on time or work was reached, or the solver could not decide.
	Unfinished bool
	// Zoned says that the search chose the identifiers, such as VRFs, that keep packets apart.
	Zoned  bool
	Checks int // how many sets of contracts were put to the prover
}

// Run searches for contracts. If ctx has a deadline, a quarter of the time is left over for
// the caller. The error is a fault in the policy.
func Run(ctx context.Context, p Problem) (*Result, error) {
	ctx, cancel := WithShare(ctx, 3, 4)
	defer cancel()
	s := newSearch(p)
	s.isOver = func() bool { return ctx.Err() != nil }
	result := s.run(ctx)
	if s.err != nil {
		return nil, s.err
	}
	result.Unfinished, result.Checks = s.unfinished, s.checks
	return result, nil
}

func (s *search) run(ctx context.Context) *Result {
	r, status := s.prove(ctx)
	switch status {
	case Undecided:
		return &Result{Status: Undecided, Contracts: s.print(r, true)}
	case Leaks:
		return &Result{Status: Leaks, Contracts: s.print(r, true), Left: s.leakUnder(r).Leak}
	}
	if len(s.confinedFor) > 0 {
		s.unfinished = true // to loosen so many tables would take too long
	} else {
		// Loosening can always go on, so some time is kept for the last phase.
		s.startPhase(s.forImprovement())
		early, cancel := WithShare(ctx, 2, 3)
		r = s.improve(early, s.loosen(early, r))
		cancel()
	}
	o := s.keepOpen(ctx, r)
	if better := s.shortcutIfBetter(ctx, o); better != o {
		o = better
		o.askWhatWasOpen(ctx)
	}
	s.startPhase(s.forImprovement())
	closures := o.closures(ctx)
	for _, c := range closures {
		if c.rank == demanded && c.Leak != nil {
			reach := declaredAt(s.Forms[0].Policy, c.Pos)
			return &Result{Status: Leaks, Contracts: s.print(c.reopened, true), Left: c.Leak, Conflict: reach}
		}
	}
	return &Result{
		Status: Proved, Contracts: s.print(o.proved, true), Zoned: len(s.base) > 0,
		Open: o.keptReaches(), MaybeClosed: o.undecided(), Closed: closures,
	}
}

// leakUnder returns the leak of a last attempt. If that attempt was not decided, it is the latest
// witness, which the search found no way to rule out.
func (s *search) leakUnder(r restriction) *leak {
	if a := s.answers[s.print(r, false)]; a.status == Leaks {
		return a.leak
	}
	return s.witnesses[len(s.witnesses)-1]
}

// WithShare returns a context that has some parts of the time that ctx has left.
func WithShare(ctx context.Context, parts, of time.Duration) (context.Context, context.CancelFunc) {
	if deadline, ok := ctx.Deadline(); ok {
		return context.WithTimeout(ctx, time.Until(deadline)*parts/of)
	}
	return context.WithCancel(ctx)
}

// search is the state of one Run.
type search struct {
	Problem
	*valueset.Space
	program         *ir.Program // of the first form, from which subjects take their shape
	size            int         // its statements
	isLarge, isHuge bool
	allowance       allowance
	isOver          func() bool // the time is up
	zones           []*zone
	triedShortcut   bool
	base            restriction // that of the zones, if they are taken; the first phase then adds to it
	witnesses       []*leak     // all that the prover has found
	checks          int
	tellsHits       map[*ir.Table]bool
	tests           *tests
	subjects        map[subjectName]*subject // nil for one that no new contract can bound
	counterexamples []counterexample
	avoided         map[*subject]bool   // no exclusion of these is taken
	confinedFor     map[*subject]string // the tables that a shortcut has bounded, and why
	pinned          restriction         // the decisions that no exclusion may rule out
	causes          []cause
	answers         map[string]answer // by the text of the contracts
	moves           map[move]valueset.Set

	unfinished bool
	err        error // the first, after which every answer is Undecided
}

// The numbers of statements from which a program is large or huge.
const (
	largeProgram = 600  // a check is too slow to ask of every case
	hugeProgram  = 4000 // a proof by the solver is too slow to wait for
)

func newSearch(p Problem) *search {
	s := &search{
		Problem: p, Space: valueset.NewSpace(), program: p.Forms[0].Program,
		subjects: map[subjectName]*subject{}, avoided: map[*subject]bool{}, pinned: restriction{},
		confinedFor: map[*subject]string{}, isOver: func() bool { return false },
		answers: map[string]answer{}, moves: map[move]valueset.Set{},
	}
	s.tellsHits = policy.TellingHits(s.program)
	s.program.Walk(func(ir.Stmt) { s.size++ })
	s.isLarge, s.isHuge = s.size > largeProgram, s.size > hugeProgram
	s.zones = s.findZones()
	return s
}

// restriction has the decisions that are ruled out, for each action that has any.
type restriction map[*action]valueset.Set

// with returns r, but that it rules out just this set for a.
func (r restriction) with(a *action, set valueset.Set) restriction {
	changed := restriction{}
	maps.Copy(changed, r)
	if changed[a] = set; set == valueset.Empty {
		delete(changed, a)
	}
	return changed
}

// without returns r, but that it rules out nothing of some subjects.
func (r restriction) without(subjects []*subject) restriction {
	changed := maps.Clone(r)
	maps.DeleteFunc(changed, func(a *action, _ valueset.Set) bool { return slices.Contains(subjects, a.subject) })
	return changed
}
