package typesys

import "context"

// stateTypes has the operations on state types that need no statement: the values and labels of
// expressions (value.go, label.go), refining by a condition (refine.go), merging (merge.go) and
// widening (widen.go). It knows nothing of stages, secrets or findings.
type stateTypes struct {
	*model
	*domain
	ctx    context.Context
	budget int // the number of states that may stay apart where branches meet
	// leastAllowance raises the budget in a switch of a network, so that its ports can stay apart.
	leastAllowance int
	// splitting is the number of classes that the branch at hand splits, which share the ceiling.
	splitting int

	joined map[joinKey]*cell
	work   int // the states that have been typed so far

	peakStates, forcedMerges int // for Stats
}

func (t *stateTypes) cancelled() bool {
	select {
	case <-t.ctx.Done():
		return true
	default:
		return false
	}
}

// allowance returns the number of states that may be kept apart now.
func (t *stateTypes) allowance() int {
	if t.exhausted() {
		return 1
	}
	return max(t.budget, t.leastAllowance)
}

// exhausted reports whether the typing has taken so much work that it must keep no more states apart.
func (t *stateTypes) exhausted() bool {
	const switchesPerBound = 32
	return t.work > t.limits.TypingWork*max(1, t.scale/switchesPerBound)
}

// ceiling bounds the states at any one point, also between a branch and the place where its arms
// meet. It is a few times the budget, so that most branches are merged only where they meet, which
// is where it is known what later guards need.
func (t *stateTypes) ceiling() int { return max(4*t.allowance(), 8*t.limits.LooseStates) }

// share returns the part of the ceiling that each of n classes may use.
func (t *stateTypes) share(n int) int { return max(1, t.ceiling()/max(1, n)) }
