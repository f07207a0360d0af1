package infer

// In a program of a hundred tables a check takes most of a second, and one that the solver has to
// prove may take many. Once there is a proof, the phases that only make it better therefore get a
// fixed allowance. It counts checks and not time, so that the result is the same in every run.

const (
	hugeProgram     = 4000       // statements
	briefWork       = 2_000_000  // of the solver in a check that can be done without
	hugePassageWork = 12_000_000 // in place of passageWork
	// checksOfPhase counts those that end in no proof. The others are quick, and improve the result.
	checksOfPhase = 12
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
	if status != Proved {
		a.checks--
	}
}

// solverWork returns the bound on the solver's work on a form, or 0 for none. A form after the
// first seldom differs from it, and the caller's check of the result proves them all.
func (s *search) solverWork(form int) int64 {
	if s.allowance.isLimited || s.isHuge && form > 0 {
		return briefWork
	}
	return s.Solver.Work
}
