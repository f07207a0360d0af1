// Package await runs work so that neither a panic nor a loop that ignores its context
// can keep the caller from answering.
package await

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"
)

// grace is how long work may take to notice that its context has ended.
const grace = 500 * time.Millisecond

// Panic is the error for work that panicked: a bug of ours.
type Panic struct{ text string }

func (p *Panic) Error() string {
	return "internal error, so there is no verdict; please report it, with the input and this:\n" + p.text
}

// Guard calls work, and turns a panic into a *Panic.
func Guard(work func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = &Panic{fmt.Sprintf("%v\n%s", fault, debug.Stack())}
		}
	}()
	return work()
}

// Start starts guarded work, and returns a function to call once for its result. That
// gives up soon after ctx ends, and then returns ctx's cause while the work runs on.
func Start[T any](ctx context.Context, work func() (T, error)) func() (T, error) {
	var result T
	done := make(chan error, 1)
	go func() { done <- Guard(func() (err error) { result, err = work(); return err }) }()
	return func() (none T, _ error) {
		select {
		case err := <-done:
			return result, err
		case <-ctx.Done():
		}
		select {
		case err := <-done:
			return result, err
		case <-time.After(grace):
			return none, context.Cause(ctx)
		}
	}
}

// Result starts work and waits for it, as Start does.
func Result[T any](ctx context.Context, work func() (T, error)) (T, error) { return Start(ctx, work)() }

// CutShort reports whether err only says that ctx ended, and nothing about the input.
func CutShort(ctx context.Context, err error) bool {
	return ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx)))
}
