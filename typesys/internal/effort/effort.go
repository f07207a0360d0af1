// Package effort gives a computation a budget of work, and lets it go on later from where
// the budget ran out.
//
// Work is counted, not timed, so a computation stops at the same place on every machine
// and in every run. A unit is about what the SAT engine needs to look at one gate, which is
// some ten nanoseconds.
//
//	task := effort.Start(ctx, func(ctx context.Context) {
//		for effort.Spend(ctx, step()) == nil { ... }
//	})
//	defer task.Stop()
//	for !task.Run(1000) { /* let another task have a turn */ }
package effort

import (
	"context"
	"errors"
	"iter"
)

// ErrStopped is what Spend returns in a task that will not be run again.
var ErrStopped = errors.New("the budget of work is spent")

// Task is a computation that runs only within Run. It may be run from any one goroutine at a time.
type Task struct {
	spent, allowed int64
	pause          func(struct{}) bool
	resume         func() (struct{}, bool)
	stop           func()
}

type taskKey struct{}

// Start returns a task that has yet to call work. The caller has to Stop it.
func Start(ctx context.Context, work func(context.Context)) *Task {
	t := &Task{}
	t.resume, t.stop = iter.Pull(func(yield func(struct{}) bool) {
		t.pause = yield
		work(context.WithValue(ctx, taskKey{}, t))
	})
	return t
}

// Run lets the task spend some more units, and reports whether it has finished. What it
// has overspent in an earlier turn counts against this one.
func (t *Task) Run(units int64) (finished bool) {
	t.allowed += units
	_, paused := t.resume()
	return !paused
}

// Spent returns the units of work so far.
func (t *Task) Spent() int64 { return t.spent }

// Stop makes Spend fail in the task, and waits for the task to return.
func (t *Task) Stop() { t.stop() }

// Spend records work that has been done. In a task that is past its budget, it waits for
// the task's next turn. The error is ErrStopped or that of ctx, and means: give up.
func Spend(ctx context.Context, units int) error {
	if t, budgeted := ctx.Value(taskKey{}).(*Task); budgeted {
		t.spent += int64(units)
		for t.spent > t.allowed {
			if !t.pause(struct{}{}) {
				return ErrStopped
			}
		}
	}
	return ctx.Err()
}
