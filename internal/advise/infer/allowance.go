package infer

// In a program of a hundred tables a check takes most of a second, and one that the solver has to
// prove may take many. Once there is a proof, the phases that only make it better therefore get a
// fixed allowance. It counts checks and not time, so that the result is the same in every run.

const (
	hugeProgram = 4000       // statements
	briefWork   = 2_000_000  // of the solver in a check that can be done without
	phaseWork   = 12_000_000 // and in one that may loosen the result

	checksOfPhase   = 12 // that find a leak; those that end in a proof are quick, and are not counted
	costOfUndecided = 6  // in such checks
)

// allowance is what a phase may still spend. The zero value has no limit.
type allowance struct {
	isLimited bool
	checks    int
}

// startPhase gives a huge program a new allowance.
func (s *search) startPhase() {
	s.allowance = allowance{isLimited: s.isHuge, checks: checksOfPhase}
}

func (a *allowance) isSpent() bool { return a.isLimited && a.checks <= 0 }

func (a *allowance) charge(status Status) {
	switch status {
	case Leaks:
		a.checks--
	case Undecided:
		a.checks -= costOfUndecided
	case Proved:
	}
}

// solverWork returns the bound on the solver's work on a form, or 0 for none. A form after the
// first seldom differs from it, and the caller's check of the result proves them all.
func (s *search) solverWork(form int) int64 {
	switch {
	case s.allowance.isLimited:
		return phaseWork
	case s.isHuge && form > 0:
		return briefWork
	}
	return s.Solver.Work
}
