package check

// All properties are typed together, since they share most of that work. But then one that is
// hard to type could use up the time of all. So once the typing has taken half of the time
// that is allowed, each property is also checked by itself, under a policy that has no other.
// That is sound because no property is an assumption of another.
//
// The joint check goes on meanwhile, and its answers come first. So a check that ends in time
// has the same verdicts on every machine.

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/policy"
)

const (
	// turns divides the time that is allowed. A check that is not over after one turn goes on beside
	// the next ones. So this also bounds the checks that run at once, and that slow the joint one down.
	turns = 8
	// jointTurns is the head start of the joint typing.
	jointTurns = 4
	// nominalTime stands in for the time that is left to a check without a deadline.
	nominalTime = time.Minute
)

func timeLeft(ctx context.Context) time.Duration {
	if deadline, limited := ctx.Deadline(); limited {
		return time.Until(deadline)
	}
	return nominalTime
}

// checkApart checks each property by itself, unless ctx ends before the joint typing has had its
// head start. It returns the results of the checks that it has started.
func (c *checker) checkApart(ctx context.Context, properties []report.Property) ([]*Result, error) {
	turn := timeLeft(ctx) / turns
	if !pause(ctx, jointTurns*turn, nil) {
		return nil, nil
	}
	results := make([]*Result, len(properties))
	var checks errgroup.Group
	var ended atomic.Int64
	started := 0
	for ; started < len(properties) && ctx.Err() == nil; started++ {
		i, done := started, make(chan struct{})
		checks.Go(func() error {
			defer close(done)
			return await.Guard(func() (err error) {
				results[i], err = c.alone(properties, i).run(ctx)
				c.announce(fmt.Sprintf("checking the properties one by one (%d of %d done)", ended.Add(1), len(properties)))
				return err
			})
		})
		pause(ctx, turn, done)
	}
	err := checks.Wait()
	return results[:started], err
}

// pause waits for some time, or until done is closed, and reports whether ctx has lasted.
func pause(ctx context.Context, longest time.Duration, done <-chan struct{}) bool {
	select {
	case <-ctx.Done():
	case <-done:
	case <-time.After(longest):
	}
	return ctx.Err() == nil
}

// alone returns a checker of one of the properties.
func (c *checker) alone(properties []report.Property, i int) *checker {
	req := c.Request
	req.Policy = withOutputs(c.Policy, func(out *policy.Output) bool { return indexOf(properties, out) == i })
	req.Progress = nil
	return newChecker(req)
}

// takeApart fills in what the joint check has left undecided from the checks of single properties.
// Where the joint typing was cut short, even their undecided answers say more.
func (r *Result) takeApart(results []*Result, wasTyped bool) {
	for i, single := range results {
		if r.Properties[i].Verdict == report.Unknown && (!wasTyped || single.Properties[0].Verdict != report.Unknown) {
			r.takeOver(single, single.Properties)
			r.Examples = slices.Concat(r.Examples, single.Examples)
		}
	}
}
