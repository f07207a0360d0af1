// Package witness decides the flows that the type system could not rule out. It is not a
// stable API.
//
// It encodes two runs of the switch as one formula, in which they share all that is
// public, and asks whether the observer can tell them apart. There are two kinds of attempt,
// each in a package of its own under internal, over the exact encoding of package encode:
//
//   - A proof allows at least all that a switch can do. That it has no model proves the
//     claim; a model proves nothing.
//   - A search allows only some runs. Its model becomes packets and entries, and is a leak
//     once package claim has replayed it; that it has none proves nothing.
//
// This package picks the attempts (strategy.go) and shares the work among them
// (schedule.go). That bears on how soon there is a verdict, and never on which.
package witness

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/pass/ideal"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

const (
	defaultGates = 2_000_000
	defaultLeaks = 4
	maxWorkers   = 4 // each may fill the memory budget
)

// Solve decides the flows of a type check. When ctx ends it returns what it has decided
// by then; an error is a fault of its own.
func Solve(ctx context.Context, problem typesys.Problem, typed *typesys.Result, opts Options) (*Result, error) {
	result := &Result{}
	for _, flow := range typed.Flows {
		i := slices.IndexFunc(result.Verdicts, func(v Verdict) bool { return v.Observer == flow.Observer && v.Output == flow.Output })
		if i < 0 {
			i = len(result.Verdicts)
			result.Verdicts = append(result.Verdicts, Verdict{Observer: flow.Observer, Output: flow.Output})
		}
		result.Verdicts[i].Flows = append(result.Verdicts[i].Flows, flow)
	}
	var jobs errgroup.Group
	workers := semaphore.NewWeighted(int64(min(maxWorkers, runtime.GOMAXPROCS(0))))
	for i := range result.Verdicts {
		j := newJob(problem, &result.Verdicts[i], typed, opts)
		j.workers = workers
		jobs.Go(func() error { return await.Guard(func() error { return j.decide(ctx) }) })
	}
	if err := jobs.Wait(); err != nil {
		return nil, err
	}
	return result, nil
}

// job is the work on one observer and one output. Jobs share nothing that they write.
type job struct {
	question *encode.Question
	carried  *typesys.Carried // nil if anything may differ
	verdict  *Verdict
	maxLeaks int
	maxWork  int64 // 0 for no bound
	workers  *semaphore.Weighted
}

func newJob(problem typesys.Problem, v *Verdict, typed *typesys.Result, opts Options) *job {
	q := &encode.Question{
		Problem: problem, Original: problem, Stored: typed.Stored, Observer: v.Observer, Output: v.Output, Suspects: v.Flows[0].Arrivals,
		Limits: opts.Limits.OrDefault(), Gates: defaultGates, Referee: opts.Referee, Overlapping: opts.Overlapping,
	}
	if v.Output.IsNever() {
		q.Policy = problem.Policy.ForNever(v.Output)
	} else {
		idealized := ideal.Of(problem.Program, problem.Policy)
		q.Program, q.Policy, q.Ciphers = idealized.Program, idealized.Policy, idealized.Ciphers
	}
	for _, flow := range v.Flows {
		q.SuspectSinks = append(q.SuspectSinks, flow.Sinks...)
	}
	if q.Suspects == nil {
		q.Suspects = ir.True
	}
	if opts.Gates > 0 {
		q.Gates = opts.Gates
	}
	j := &job{question: q, carried: typed.Carried[v.Observer], verdict: v, maxLeaks: defaultLeaks, maxWork: opts.Work}
	if opts.Leaks > 0 {
		j.maxLeaks = opts.Leaks
	}
	return j
}

// takeTurn waits until the job may work. The wait is short, as all jobs end with their context.
func (j *job) takeTurn(ctx context.Context) {
	_ = j.workers.Acquire(context.WithoutCancel(ctx), 1) // which fails only if its context ends
}

func (j *job) decide(ctx context.Context) error {
	j.takeTurn(ctx)
	defer j.workers.Release(1)
	j.question.Prepare()
	v := j.verdict
	lanes, winner, err := j.attemptAll(ctx)
	switch {
	case winner != nil && winner.proved:
		v.Status = Secure
	case winner != nil:
		v.Status = Leaks
		v.Leaks, err = j.collectLeaks(ctx, winner, lanes)
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, effort.ErrStopped):
		v.Reason, v.Advice = TimedOut, j.advice(TimedOut, lanes)
		return nil
	case err != nil:
		v.Reason = Interrupted
	default:
		v.Reason = gravestReason(lanes)
		v.Advice = j.advice(v.Reason, lanes)
	}
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("output %s: %w", v.Output.Name, err)
	}
	return nil
}

// attemptAll returns the attempts, and the one that has a verdict if there is one.
func (j *job) attemptAll(ctx context.Context) (lanes []*lane, winner *attempt, err error) {
	p := j.newPlanner()
	first, splitting := p.opening()
	lanes = []*lane{first, splitting}
	defer func() { stopAll(lanes) }()
	winner, err = j.race(ctx, lanes, splitWork)
	if winner != nil || err != nil && !errors.Is(err, effort.ErrStopped) {
		return lanes, winner, err
	}
	stopAll([]*lane{splitting})
	if err := p.findDepth(ctx, j.question); err != nil {
		return lanes, nil, err
	}
	lanes = p.lanes(first)
	winner, err = j.race(ctx, lanes, j.maxWork)
	return lanes, winner, err
}

// gravestReason returns why attempts that have all ended gave no verdict.
func gravestReason(lanes []*lane) Reason {
	for _, reason := range []Reason{Unconfirmed, Unmodelled, TooLarge} {
		if slices.ContainsFunc(allAttempts(lanes), func(a *attempt) bool { return a.reason == reason }) {
			return reason
		}
	}
	return Bounded
}
