package infer

// This file decides how the first proof is sought: by the first phase, by a shortcut, or by the last
// resort. Each gets only a share of the time and of the work, so that the next still has its turn.

import "context"

// prove returns a restriction that proves the policy, however strict, or else its last attempt.
func (s *search) prove(ctx context.Context) (restriction, Status) {
	if s.hasSlowChecks() && s.hasShortcut() {
		if r, status := s.proveQuickly(ctx); status != Undecided {
			return r, status
		}
	}
	s.startPhase(s.forProof(allowanceOfProof))
	early, cancel := WithShare(ctx, 1, 2)
	defer cancel()
	if r, status := s.choose(early, maxWitnesses); status != Undecided {
		return r, status
	}
	if r, status := s.takeShortcut(ctx); status != Undecided {
		return r, status
	}
	s.startPhase(allowance{})
	return s.chooseBluntly(ctx)
}

// witnessesBeforeShortcut bounds the first try of a program with slow checks, besides its allowance.
const witnessesBeforeShortcut = 12

// proveQuickly gives the first phase a short try, in case a table or two will do, and then takes a shortcut.
func (s *search) proveQuickly(ctx context.Context) (restriction, Status) {
	s.startPhase(s.forTry(allowanceOfFirstTry))
	early, cancel := WithShare(ctx, 1, 3)
	defer cancel()
	r, status := s.choose(early, witnessesBeforeShortcut)
	switch {
	case status == Undecided:
		return s.takeShortcut(ctx)
	case status == Proved && !s.Keep: // contracts that allow the given entries keep their traffic
		return s.shortcutIfBetter(ctx, s.newOpener(ctx, r)).proved, Proved
	}
	return r, status
}

// hasSlowChecks reports whether the prover is too slow for hundreds of witnesses. In a network each
// witness takes several hops, and each switch needs witnesses of its own.
func (s *search) hasSlowChecks() bool { return s.isLarge || s.program.Network != nil }

func (s *search) hasShortcut() bool {
	return !s.triedShortcut && len(s.Installed)+len(s.zones) > 0
}

// takeShortcut confines the tables to the given entries or to zones. It tries only once.
func (s *search) takeShortcut(ctx context.Context) (r restriction, status Status) {
	if !s.hasShortcut() {
		return nil, Undecided
	}
	s.triedShortcut = true
	switch {
	case s.Keep:
		s.startPhase(allowance{})
		r, status = s.confine(ctx)
	case len(s.zones) > 0:
		r, status = s.separate(ctx)
	default:
		s.startPhase(s.forTry(allowanceOfPhase))
		early, cancel := WithShare(ctx, 3, 4)
		defer cancel()
		r, status = s.mend(early)
	}
	if status == Undecided {
		clear(s.confinedFor)
	}
	return r, status
}

// shortcutIfBetter returns o, unless a shortcut keeps more passages open.
func (s *search) shortcutIfBetter(ctx context.Context, o *opener) *opener {
	if s.Keep || o.isAllOpen() {
		return o
	}
	r, status := s.takeShortcut(ctx)
	if status != Proved {
		return o
	}
	if other := s.newOpener(ctx, r); other.closesLessThan(o) {
		s.unfinished = true
		return other
	}
	s.base = nil
	clear(s.confinedFor)
	return o
}
