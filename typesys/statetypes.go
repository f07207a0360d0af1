package typesys

import "context"

// stateTypes has the operations on state types that need no statement: the values and labels of
// expressions (value.go, label.go), refining by a condition (refine.go), merging (merge.go) and
// widening (widen.go). It knows nothing of stages, secrets or findings.
type stateTypes struct {
	*model
	*domain
	ctx    context.Context
	budget int // of states in a class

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
	if t.work > t.limits.TypingWork {
		return 1
	}
	return t.budget
}
