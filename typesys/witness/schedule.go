package witness

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/pass/refutation"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

// The solver is a portfolio: it runs several proofs and searches side by side, and takes the first
// verdict. A hard attempt must not starve the others, and the same input must give the same witness.
// So the scheduler is fair and deterministic: it counts work, in the units of package effort, and
// never reads a clock. No verdict depends on it for its soundness.
//
// Attempts are grouped in lanes, the likeliest to succeed first. In each round every lane gets the
// same amount of work, on a goroutine of its own. Results are looked at only when the round is
// over, in the order of the lanes. Within a lane, the attempt with the least virtual time runs next,
// as in weighted fair queueing. Each is a coroutine, and resumes where it was suspended:
//
//	proofs:   A A A B A A B A C A B ...
//	searches: d e f f f g f f g ...

const (
	firstRound = 40_000    // rounds grow by half, so that little is spent after an early verdict
	lastRound  = 3_000_000 // up to this
	// patience is about what an attempt spends before the next in its lane starts.
	patience = 3_000_000
	// maxStarted bounds the attempts of a lane that hold a formula at one time.
	maxStarted = 5
	// jobTurn is what a job spends before it lets one that waits have its worker.
	jobTurn = 60_000_000
)

// attempt is one proof or one search.
type attempt struct {
	name string // what it is, as in "the solver did not finish ..."
	work func(context.Context, *attempt) error

	task     *effort.Task // once it has started
	finished bool

	// What came of it.
	err     error
	reason  Reason // for giving no verdict, if it is not just Bounded
	proved  bool
	witness *search.Witness

	// Of a search.
	bounds search.Bounds
	search *search.Search // if it has found a witness
}

func (a *attempt) spent() int64 {
	if a.task == nil {
		return 0
	}
	return a.task.Spent()
}

func (a *attempt) settles() bool { return a.proved || a.witness != nil || a.err != nil }

// run lets the attempt spend some work.
func (a *attempt) run(ctx context.Context, units int64) {
	if a.task == nil {
		a.task = effort.Start(ctx, func(ctx context.Context) {
			a.err = await.Guard(func() error { return a.work(ctx, a) })
		})
	}
	a.finished = a.task.Run(units)
	if errors.Is(a.err, term.ErrTooLarge) {
		a.err, a.reason = nil, TooLarge
	}
}

// lane is some attempts, and when to start on them.
type lane struct {
	attempts []*attempt
	// delay is the work of the first lane after which this one starts, unless that is over sooner.
	delay int64
	// opens ends the race as soon as this lane is over, since other attempts wait for it.
	opens bool
}

func allAttempts(lanes []*lane) []*attempt {
	var all []*attempt
	for _, l := range lanes {
		all = append(all, l.attempts...)
	}
	return all
}

// next returns the attempt whose turn it is, or nil if all have finished.
func (l *lane) next() *attempt {
	var best *attempt
	var least, rank int64
	for _, a := range l.attempts {
		if a.finished || rank == maxStarted {
			continue
		}
		// The attempt of rank k starts later, and then gets about 1/(k+1) of the first one's work.
		if virtualTime := (a.spent() + rank*patience/2) * (rank + 1); best == nil || virtualTime < least {
			best, least = a, virtualTime
		}
		rank++
	}
	return best
}

// run spends some work on the lane, and returns the attempt that has settled the job, if one has.
func (l *lane) run(ctx context.Context, units int64) *attempt {
	for a := l.next(); a != nil; a = l.next() {
		before := a.spent()
		a.run(ctx, units)
		if a.settles() {
			return a
		}
		units -= a.spent() - before
		if !a.finished || units <= 0 {
			break
		}
	}
	return nil
}

// race runs rounds until an attempt has a verdict or an error, or all have finished.
// Past maxWork, unless that is 0, its error is effort.ErrStopped.
func (j *job) race(ctx context.Context, lanes []*lane, maxWork int64) (*attempt, error) {
	var total int64 // of each lane that was there from the start
	for units, turn := int64(firstRound), int64(jobTurn); ; units = min(units*3/2, lastRound) {
		open := slices.DeleteFunc(slices.Clone(lanes), func(l *lane) bool { return l.next() == nil })
		switch {
		case len(open) == 0, slices.ContainsFunc(lanes, func(l *lane) bool { return l.opens && l.next() == nil }):
			return nil, nil
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case maxWork > 0 && total >= maxWork:
			return nil, effort.ErrStopped
		}
		if a := round(ctx, started(open, total), units); a != nil && a.err != nil {
			return nil, a.err
		} else if a != nil {
			return a, nil
		}
		total += units
		if total >= turn {
			turn += jobTurn
			j.workers.Release(1)
			j.takeTurn(ctx)
		}
	}
}

// started returns the first of the open lanes, and those whose delay is over.
func started(open []*lane, total int64) []*lane {
	return append(open[:1], slices.DeleteFunc(open[1:], func(l *lane) bool { return total < l.delay })...)
}

func round(ctx context.Context, lanes []*lane, units int64) *attempt {
	settled := make([]*attempt, len(lanes))
	var others sync.WaitGroup
	for i, l := range lanes[1:] {
		others.Go(func() { settled[i+1] = l.run(ctx, units) })
	}
	settled[0] = lanes[0].run(ctx, units)
	others.Wait()
	settled = slices.DeleteFunc(settled, func(a *attempt) bool { return a == nil })
	// A fault of the SAT engine is reported, whatever the other lanes have found.
	if i := slices.IndexFunc(settled, func(a *attempt) bool { return errors.Is(a.err, refutation.ErrRejected) }); i >= 0 {
		return settled[i]
	}
	// A verdict that was reached in time stands, though another lane has seen the deadline.
	for _, a := range settled {
		if a.err == nil || ctx.Err() == nil {
			return a
		}
	}
	if len(settled) > 0 {
		return settled[0]
	}
	return nil
}

func stopAll(lanes []*lane) {
	for _, a := range allAttempts(lanes) {
		if a.task != nil {
			a.task.Stop()
		}
	}
}
