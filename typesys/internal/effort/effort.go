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

// ErrOverLimit is what Spend returns past a limit.
var ErrOverLimit = errors.New("the work is over its limit")

type limitKey struct{}

// Limit returns a context in which Spend fails after some units, with ErrOverLimit. They count
// for the task too. It is for one goroutine, and replaces any limit of ctx.
func Limit(ctx context.Context, units int64) context.Context {
	return context.WithValue(ctx, limitKey{}, &units)
}

// Spend records work that has been done. In a task that is past its budget, it waits for
// the task's next turn. The error is ErrStopped, ErrOverLimit or that of ctx, and means: give up.
func Spend(ctx context.Context, units int) error {
	if t, budgeted := ctx.Value(taskKey{}).(*Task); budgeted {
		t.spent += int64(units)
		for t.spent > t.allowed {
			if !t.pause(struct{}{}) {
				return ErrStopped
			}
		}
	}
	if left, limited := ctx.Value(limitKey{}).(*int64); limited && ctx.Err() == nil {
		if *left -= int64(units); *left < 0 {
			return ErrOverLimit
		}
	}
	return ctx.Err()
}
