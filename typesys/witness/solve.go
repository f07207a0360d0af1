// Package witness decides the flows that the type system could not rule out. It is not a
// stable API.
//
// It encodes two runs of the switch as one formula, in which they share all that is
// public, and asks whether the observer can tell them apart. There are two kinds of encoding.
//
// A search is bounded in packets, passes and replicas, and follows the interpreter. Its
// model becomes packets and entries, and is a leak only once package claim has replayed
// it. That it has no model proves nothing.
//
// A proof covers one packet of any sequence, at any length, and over-approximates all that
// the IR allows. What earlier packets and further passes leave behind is unknown, but for
// a hypothesis that some of it is equal in both runs, which the proof has to keep. That it
// has no model proves the claim; a model proves nothing.
package witness

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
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
			i, result.Verdicts = len(result.Verdicts), append(result.Verdicts, Verdict{Observer: flow.Observer, Output: flow.Output})
		}
		result.Verdicts[i].Flows = append(result.Verdicts[i].Flows, flow)
	}
	var workers errgroup.Group
	workers.SetLimit(min(maxWorkers, runtime.GOMAXPROCS(0)))
	for i := range result.Verdicts {
		v := &result.Verdicts[i]
		workers.Go(func() error { return newJob(problem, v, typed.Carried[v.Observer], opts).decide(ctx, v) })
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return result, nil
}

// job is the work on one observer and one output. Jobs share nothing that they write.
type job struct {
	typesys.Problem
	observer policy.Label
	output   *policy.Output
	flows    []typesys.Flow
	carried  *typesys.Carried // nil if anything may differ
	gates    int
	maxLeaks int

	ahead   *lookahead
	order   map[*ir.Fork]int
	rows    map[*ir.Table][]policy.Row
	metered map[*ir.Table]bool
	hitRead map[*ir.Table]bool // by any Apply, as all must see the same default action
	fixed   map[*ir.Table]*fixed

	leaks    []*Leak
	fallback *Leak  // needs state that a sender cannot set up, and stands in until one does not
	reason   Reason // for ending without a verdict
}

func newJob(problem typesys.Problem, v *Verdict, carried *typesys.Carried, opts Options) *job {
	j := &job{
		Problem: problem, observer: v.Observer, output: v.Output, flows: v.Flows, carried: carried,
		gates: defaultGates, maxLeaks: defaultLeaks, reason: Bounded,
		order: map[*ir.Fork]int{}, rows: map[*ir.Table][]policy.Row{},
		metered: map[*ir.Table]bool{}, hitRead: map[*ir.Table]bool{}, fixed: map[*ir.Table]*fixed{},
	}
	if opts.Gates > 0 {
		j.gates = opts.Gates
	}
	if opts.Leaks > 0 {
		j.maxLeaks = opts.Leaks
	}
	j.ahead = j.newLookahead()
	j.Program.Walk(func(s ir.Stmt) {
		switch s := s.(type) {
		case *ir.Fork:
			j.order[s] = len(j.order)
		case *ir.Apply:
			j.hitRead[s.Table] = j.hitRead[s.Table] || s.Hit != nil
		}
	})
	for _, t := range j.Program.Tables {
		j.rows[t] = j.Policy.Rows(t)
	}
	for _, m := range j.Program.Meters {
		j.metered[m.Table] = true
	}
	return j
}

func (j *job) decide(ctx context.Context, v *Verdict) error {
	proved, err := j.climb(ctx)
	if j.fallback != nil {
		j.leaks = append(j.leaks, j.fallback)
	}
	switch {
	case err != nil && ctx.Err() == nil:
		return fmt.Errorf("output %s: %w", j.output.Name, err)
	case len(j.leaks) > 0:
		v.Status, v.Leaks = Leaks, j.leaks
	case proved:
		v.Status = Secure
	case errors.Is(err, context.DeadlineExceeded):
		v.Reason = TimedOut
	case err != nil:
		v.Reason = Interrupted
	default:
		v.Reason = j.reason
	}
	return nil
}

// step is one attempt: a search within bounds, or a proof that unrolls as far as they say.
type step struct {
	bounds
	proof bool
}

// ladder lists the attempts, from the cheapest and the most readable witnesses up.
var ladder = [...]step{
	{bounds: bounds{packets: 1, repeats: 1, passes: 16, hasty: true, focus: 1}},
	{bounds: bounds{packets: 1, repeats: 1, passes: 16, focus: 1}},
	{bounds: bounds{packets: 1, repeats: 1, passes: 16, focus: 2}},
	{bounds: bounds{packets: 1, repeats: 1, passes: 16, hasty: true}},
	{bounds: bounds{packets: 1, repeats: 1, passes: 16}},
	{bounds: bounds{packets: 1, repeats: 2, passes: 16}, proof: true},
	{bounds: bounds{packets: 1, repeats: 2, passes: 16, replicas: 1, hasty: true, focus: 1}},
	{bounds: bounds{packets: 2, repeats: 1, passes: 16, hasty: true, focus: 1}},
	{bounds: bounds{packets: 1, repeats: 2, passes: 16, replicas: 1}},
	{bounds: bounds{packets: 2, repeats: 1, passes: 16}},
	{bounds: bounds{packets: 3, repeats: 1, passes: 16}},
	{bounds: bounds{packets: 4, repeats: 1, passes: 16}},
	{bounds: bounds{packets: 2, repeats: 2, passes: 16, replicas: 1}},
	{bounds: bounds{packets: 1, repeats: 4, passes: 64, replicas: 2}},
	{bounds: bounds{packets: 1, repeats: 2, passes: 16, replicas: 1, loose: true}},
	{bounds: bounds{packets: 1, repeats: 4, passes: 64}, proof: true},
	{bounds: bounds{packets: 3, repeats: 2, passes: 16, replicas: 1}},
	{bounds: bounds{packets: 4, repeats: 2, passes: 16, replicas: 1}},
	{bounds: bounds{packets: 2, repeats: 4, passes: 48, replicas: 2, loose: true}},
	{bounds: bounds{packets: 1, repeats: 20, passes: 128, replicas: 1, loose: true}},
	{bounds: bounds{packets: 1, repeats: 20, passes: 128}, proof: true},
	{bounds: bounds{packets: 1, repeats: 2, passes: 64, replicas: 4, loose: true}},
	{bounds: bounds{packets: 3, repeats: 3, passes: 32, replicas: 2, loose: true}},
	{bounds: bounds{packets: 4, repeats: 3, passes: 32, replicas: 2, loose: true}},
	{bounds: bounds{packets: 5, repeats: 2, passes: 16, replicas: 1, loose: true}},
	{bounds: bounds{packets: 6, repeats: 2, passes: 16, replicas: 1, loose: true}},
}

// climb goes up the ladder until there is a proof, or enough witnesses.
func (j *job) climb(ctx context.Context) (proved bool, err error) {
	var reached extent
	var effort budget
	tried := map[step]bool{}
	for _, s := range ladder {
		found := len(j.leaks) > 0 || j.fallback != nil
		if found && !j.wantsMore(effort) {
			break
		}
		if s = s.within(reached); tried[s] || found && s.proof {
			continue
		}
		tried[s] = true
		if s.proof {
			proved, err = j.prove(ctx, s.bounds, &reached)
		} else {
			err = j.search(ctx, s.bounds, &reached, &effort)
		}
		if s.hasty { // its bounds may have turned out to leave nothing out
			s.hasty = reached.haste
			if !reached.focus {
				s.focus = 0
			}
			tried[s] = true
		}
		if errors.Is(err, term.ErrTooLarge) {
			j.reason, effort, err = TooLarge, budget{work: spareWork}, nil
		}
		if proved || err != nil {
			return proved, err
		}
	}
	return false, nil
}

// within lowers the bounds that nothing has come up against.
func (s step) within(reached extent) step {
	if reached.begun && !reached.focus {
		s.focus = 0
	}
	s.hasty = s.hasty && (!reached.begun || reached.haste || reached.focus && s.focus == 0)
	if !reached.state {
		s.packets = 1
	}
	if !reached.replicas {
		s.replicas = 0
	}
	if !reached.passes && !reached.replicas {
		s.repeats, s.passes = 1, ladder[0].passes
	}
	s.loose = s.loose && reached.loose
	return s
}

func (x *extent) include(y extent) {
	x.replicas, x.passes, x.state = x.replicas || y.replicas, x.passes || y.passes, x.state || y.state
	x.haste, x.focus, x.loose, x.begun = x.haste || y.haste, x.focus || y.focus, x.loose || y.loose, true
}
