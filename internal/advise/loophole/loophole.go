// Package loophole warns of proofs for the wrong reason: the policy holds, and yet the data that
// its author meant leaves the switch.
//
// Each kind of loophole is a way in which a policy says less than it seems to. For each, this
// package builds the problem that says what the author presumably meant, and checks that too:
//
//	cut.go       the bytes of a labelled header that is cut short are secret
//	second.go    so are those of one that only a second pass extracts
//	skipped.go   "hdr, payload" is the whole packet
//	checksum.go  a checksum that covers a secret is secret too
//	port.go      ingress_port is the port on which the packet arrived, in a copy too
//	fresh.go     a table may run the default action that it starts with
//	plain.go     a declassification does not cover the bits that are plain copies
//
// If that problem is secure as well, the loophole is harmless here, and there is no warning.
// Otherwise the warning says "can" if a witness has been replayed, and "may" if the work ran out
// first. No verdict rests on this package.
package loophole

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// Options say how the proof came about, and how to check the other problems.
type Options struct {
	Types func(context.Context, typesys.Problem, typesys.Options) (*typesys.Result, error)
	// Budget is the one with which the proof was typed, or 0 if that is not known.
	Budget int
	// TypesOnly keeps the solver out. NeededSolver says that the type system alone had no proof.
	TypesOnly, NeededSolver bool
}

const (
	// solverWork bounds the solver's effort on one problem, so that a large proof is not kept waiting.
	solverWork = 4_000_000
	// maxChecks bounds the problems of one kind, of which several are checked to tell suspects apart.
	maxChecks = 8
)

// suspect is a place in the policy at which there may be a loophole.
type suspect struct {
	pos  source.Pos
	name string
}

// kind is a kind of loophole in one problem.
type kind struct {
	suspects []suspect
	// meant returns the problem without the loopholes of the suspects with these indexes.
	meant func(chosen []int) typesys.Problem
	// ownSecrets says that the secrets of that problem are named after the suspects, and that
	// those of the packet's inputs are left out. Otherwise its proof repeats the one of the policy.
	ownSecrets bool
	// message has a %[1]s for the names of suspects, and a %[2]s for "can" or "may".
	message string
}

// Find returns the warnings for a problem that has been proved secure.
func Find(ctx context.Context, p typesys.Problem, opts Options) ([]source.Warning, error) {
	kinds := []func(typesys.Problem) kind{cutShort, secondPass, skippedBytes, staleChecksums, zeroedPort, freshDefaults, plainCopies}
	found := make([][]source.Warning, len(kinds))
	var searches errgroup.Group
	for i, kindOf := range kinds {
		searches.Go(func() error {
			return await.Guard(func() (err error) {
				found[i], err = (&search{Options: opts, kind: kindOf(p)}).run(ctx)
				return err
			})
		})
	}
	err := searches.Wait()
	return slices.Concat(found...), err
}

// search looks for the loopholes of one kind.
type search struct {
	Options
	kind
	checks   int
	warnings []source.Warning
}

func (s *search) run(ctx context.Context) ([]source.Warning, error) {
	all := make([]int, len(s.suspects))
	for i := range all {
		all[i] = i
	}
	_, err := s.narrow(ctx, all)
	return s.warnings, err
}

// narrow warns of the chosen suspects that let data out, and reports whether there are any.
// It halves them until each stands alone, unless it takes both halves, or too many checks.
func (s *search) narrow(ctx context.Context, chosen []int) (found bool, err error) {
	if len(chosen) == 0 || s.checks == maxChecks {
		return false, nil
	}
	s.checks++
	leaks, err := s.check(ctx, s.meant(chosen))
	if leaks == nil {
		return false, err
	}
	if s.ownSecrets {
		chosen = slices.DeleteFunc(slices.Clone(chosen), func(i int) bool { return !slices.Contains(leaks.sources, s.suspects[i].name) })
	} else if len(chosen) > 1 && leaks.certain {
		for half := range slices.Chunk(chosen, (len(chosen)+1)/2) {
			inHalf, err := s.narrow(ctx, half)
			if err != nil {
				return false, err
			}
			found = found || inHalf
		}
	}
	if !found && len(chosen) > 0 {
		s.warn(chosen, leaks.certain)
	}
	return len(chosen) > 0, nil
}

func (s *search) warn(chosen []int, certain bool) {
	const maxNames = 3
	var names []string
	for _, i := range chosen {
		if name := s.suspects[i].name; !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) > maxNames+1 {
		names = append(names[:maxNames], "others")
	}
	verb := "may"
	if certain {
		verb = "can"
	}
	s.warnings = append(s.warnings, source.Warnf(s.suspects[chosen[0]].pos, s.message, strings.Join(names, " or "), verb))
}

// leaks is what has not been ruled out of a problem.
type leaks struct {
	sources []string
	certain bool // a witness shows it
}

// decide returns a verdict for each question that the type system leaves of p.
//
// Where there is a loophole, the type system would go through all its budgets in vain, and a
// witness is found much sooner. So the budget that sufficed for the proof is tried first.
func (s *search) decide(ctx context.Context, p typesys.Problem) ([]witness.Verdict, error) {
	if s.Budget > 0 && !s.TypesOnly {
		verdicts, wasCoarse, err := s.decideWith(ctx, p, s.Budget)
		hasStatus := func(status witness.Status) bool {
			return slices.ContainsFunc(verdicts, func(v witness.Verdict) bool { return v.Status == status })
		}
		if err != nil || !wasCoarse || hasStatus(witness.Leaks) || !hasStatus(witness.Undecided) {
			return verdicts, err
		}
	}
	verdicts, _, err := s.decideWith(ctx, p, 0)
	return verdicts, err
}

// decideWith types p at a budget, as in typesys.Options. wasCoarse says that a larger one may prove more.
func (s *search) decideWith(ctx context.Context, p typesys.Problem, budget int) (verdicts []witness.Verdict, wasCoarse bool, err error) {
	typed, err := s.Types(ctx, p, typesys.Options{Budget: budget})
	if err != nil || len(typed.Flows) == 0 {
		return nil, false, err
	}
	wasCoarse = typed.Stats.ForcedMerges > 0
	if s.TypesOnly {
		return []witness.Verdict{{Flows: typed.Flows}}, wasCoarse, nil
	}
	solved, err := witness.Solve(ctx, p, typed, witness.Options{Work: solverWork, Leaks: 1})
	if err != nil {
		return nil, false, err
	}
	return solved.Verdicts, wasCoarse, nil
}

// check returns nil for a problem that is secure, or of which nothing new is known.
func (s *search) check(ctx context.Context, p typesys.Problem) (*leaks, error) {
	verdicts, err := s.decide(ctx, p)
	if err != nil || len(verdicts) == 0 {
		return nil, err
	}
	var shown, open *leaks
	for _, v := range verdicts {
		switch {
		case v.Status == witness.Leaks && shown == nil:
			shown = &leaks{sources: v.Leaks[0].Sources, certain: true}
		case v.Status == witness.Undecided && open == nil && (s.ownSecrets || !s.NeededSolver):
			open = &leaks{}
			for _, flow := range v.Flows {
				open.sources = append(open.sources, flow.Sources...)
			}
		}
	}
	return cmp.Or(shown, open), context.Cause(ctx)
}
