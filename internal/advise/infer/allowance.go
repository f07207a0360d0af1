package infer

// In a large program a check takes about a second, and one that the solver has to prove may take
// many. So each phase of the search gets a fixed allowance there. It counts an estimate of the work
// and not time, so that the result is the same in every run.

import "maps"

// The allowances, in statements that the solver encodes. 6,000 take about a second.
const (
	allowanceOfFirstTry = 18_000  // before a shortcut is taken
	allowanceOfPhase    = 27_000  // that only makes a result better
	allowanceOfProof    = 200_000 // of a phase without which there is no result
)

// The bounds on the solver's work in one check.
const (
	candidateWork = 150_000_000 // where there are other contracts to try
	optionalWork  = 30_000_000  // for a check that can be done without
	briefWork     = 2_000_000   // the same, in a huge program
)

// allowance is what a phase may still spend. The zero value has no limit.
type allowance struct {
	work       int64 // of each check, or 0 for no bound
	isOptional bool  // there is a proof already
	isLimited  bool  // the sum of the checks is bounded too
	left       int
}

// startPhase sets the allowance of the checks that follow.
func (s *search) startPhase(a allowance) {
	s.allowance = a
	// With more work, those may be decided.
	maps.DeleteFunc(s.answers, func(_ string, known answer) bool { return known.status == Undecided })
}

// forProof returns the allowance of a phase without which there is no result, or none that keeps a
// reach. Only a large program has a bound on the sum.
func (s *search) forProof(statements int) allowance {
	return allowance{work: candidateWork, isLimited: s.isLarge, left: statements}
}

// forTry returns the allowance of an attempt at a proof that has others to fall back on.
func (s *search) forTry(statements int) allowance {
	a := s.forProof(statements)
	a.work = optionalWork
	if s.isHuge {
		a.work = briefWork
	}
	return a
}

// forImprovement returns the allowance of a phase that only makes a result better.
func (s *search) forImprovement() allowance {
	a := allowance{isOptional: true, isLimited: s.isLarge, left: allowanceOfPhase}
	switch {
	case s.isHuge:
		a.work = briefWork
	case s.isLarge:
		a.work = optionalWork
	}
	return a
}

func (a *allowance) isSpent() bool { return a.isLimited && a.left <= 0 }

// charge takes the cost of the prover's answer from the allowance. A proof is free: most are by
// the type system, which is quick, and each improves the result.
func (s *search) charge(a answer) {
	switch a.status {
	case Leaks:
		packets := len(a.leak.Runs[0].Packets) // the searches of fewer had to fail first
		s.allowance.left -= s.size * packets * packets
	case Undecided:
		s.allowance.left -= 2 * s.size
	case Proved:
	}
}

// solverWork returns the bound on the solver's work on a form, or 0 for none. A form after the
// first seldom differs from it, and the caller's check of the result proves them all.
func (s *search) solverWork(form int) int64 {
	switch {
	case s.isHuge && form > 0:
		return briefWork
	case s.Solver.Work == 0:
		return s.allowance.work
	}
	return s.Solver.Work
}
