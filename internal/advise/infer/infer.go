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
// A large program with secure entries may take a shorter way in place of the first two (confine.go).
//
// Widening is a guess, from replays and from the constants that the program tests. It bears
// only on how loose the result is: each restriction is printed, parsed and proved before it
// is kept.
package infer

import (
	"context"
	"maps"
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
	Checks     int // how many sets of contracts were put to the prover
}

// Run searches for contracts. If ctx has a deadline, a quarter of the time is left over for
// the caller. The error is a fault in the policy.
func Run(ctx context.Context, p Problem) (*Result, error) {
	ctx, cancel := withShare(ctx, 3, 4)
	defer cancel()
	s := newSearch(p)
	result := s.run(ctx)
	if s.err != nil {
		return nil, s.err
	}
	result.Unfinished, result.Checks = s.unfinished, len(s.answers)
	return result, nil
}

func (s *search) run(ctx context.Context) *Result {
	r, status := s.prove(ctx)
	switch status {
	case Undecided:
		return &Result{Status: Undecided, Contracts: s.print(r, true)}
	case Leaks:
		return &Result{Status: Leaks, Contracts: s.print(r, true), Left: s.answers[s.print(r, false)].leak.Leak}
	}
	if len(s.confinedFor) > 0 {
		s.unfinished = true // to loosen so many tables would take too long
	} else {
		// Loosening can always go on, so some time is kept for the last phase.
		s.startPhase()
		early, cancel := withShare(ctx, 2, 3)
		r = s.improve(early, s.loosen(early, r))
		cancel()
	}
	s.startPhase()
	o := s.keepOpen(ctx, r)
	s.startPhase()
	closures := o.closures(ctx)
	for _, c := range closures {
		if c.rank == demanded && c.Leak != nil {
			reach := declaredAt(s.Forms[0].Policy, c.Pos)
			return &Result{Status: Leaks, Contracts: s.print(c.reopened, true), Left: c.Leak, Conflict: reach}
		}
	}
	return &Result{Status: Proved, Contracts: s.print(o.proved, true), Open: o.keptReaches(), MaybeClosed: o.undecided(), Closed: closures}
}

// prove returns a restriction that proves the policy, however strict, or else its last attempt.
func (s *search) prove(ctx context.Context) (restriction, Status) {
	if !s.isLarge || !s.Keep {
		return s.choose(ctx, maxWitnesses)
	}
	witnesses := maxWitnesses
	if s.isHuge {
		witnesses = witnessesBeforeConfining
	}
	early, cancel := withShare(ctx, 1, 2)
	defer cancel()
	if r, status := s.choose(early, witnesses); status != Undecided {
		return r, status
	}
	return s.confine(ctx)
}

// withShare returns a context that has some parts of the time that ctx has left.
func withShare(ctx context.Context, parts, of time.Duration) (context.Context, context.CancelFunc) {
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
	isHuge          bool
	allowance       allowance
	isLarge         bool
	tellsHits       map[*ir.Table]bool
	tests           *tests
	subjects        map[subjectName]*subject // nil for one that no new contract can bound
	counterexamples []counterexample
	avoided         map[*subject]bool  // no exclusion of these is taken
	confinedFor     map[*subject]*leak // the tables that are confined to their entries, and why
	pinned          restriction        // the decisions that no exclusion may rule out
	before          traffic            // with no restriction, of the passages that one has closed
	causes          []cause
	answers         map[string]answer // by the text of the contracts
	moves           map[move]valueset.Set

	unfinished bool
	err        error // the first, after which every answer is Undecided
}

// largeProgram is the number of statements from which a check is too slow to ask of every case.
const largeProgram = 600

func newSearch(p Problem) *search {
	s := &search{
		Problem: p, Space: valueset.NewSpace(), program: p.Forms[0].Program,
		subjects: map[subjectName]*subject{}, avoided: map[*subject]bool{}, pinned: restriction{},
		confinedFor: map[*subject]*leak{},
		answers:     map[string]answer{}, moves: map[move]valueset.Set{},
	}
	s.tellsHits = policy.TellingHits(s.program)
	size := 0
	s.program.Walk(func(ir.Stmt) { size++ })
	s.isLarge, s.isHuge = size > largeProgram, size > hugeProgram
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
