package typesys

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/p4ifc/p4ifc/internal/pass/ideal"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// This file drives the type system, with three nested loops:
//
//   - The budget of states rises for as long as flows are left and more precision may remove them.
//     Every budget is sound, so only the result of the last one counts.
//   - At each budget, typing repeats until the labels of the state that outlives a packet stop rising
//     (carried.go). Only that fixed point covers sequences of any length.
//   - Each round types one packet for every observer and every input case (input.go), in parallel.
//
// A typing that was cancelled is incomplete, so Check then returns an error and no result.

// retryWork is what all jobs together may be expected to spend on a larger budget. It
// counts states typed, not time, so that results are reproducible.
const retryWork = 400_000

// retryScale bounds how much more a network may spend on that. In a large one, what is left is
// most often a leak, which the solver finds sooner.
const retryScale = 4

// budgets are tried in turn, for as long as flows are left and merging was forced.
var budgets = []int{2, 16, 128, 1024}

// Check types the program for every observer and input case, and holds the final state
// types against the outputs. Its error is the context's, or a *source.Error for a
// contract that the program itself breaks.
func Check(ctx context.Context, p Problem, opts Options) (*Result, error) {
	start := time.Now()
	warnings, err := Validate(p.Program, p.Policy)
	if err != nil {
		return nil, err
	}
	// What registers hold under ideal ciphers covers the real values too, and so serves the nevers.
	idealized := ideal.Of(p.Program, p.Policy)
	enciphered := Problem{idealized.Program, idealized.Policy, p.Installed}
	values := storedValues(ctx, enciphered, opts)
	c := newChecker(ctx, withoutNevers(enciphered), opts, values)
	observers := c.observers()
	c.decide(observers, c.ladder(opts))
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	r := &Result{Warnings: append(warnings, c.warnings(observers)...), Carried: map[policy.Label]*Carried{}, Stored: values.stored, Stats: c.stats}
	for _, o := range observers {
		r.Sequential = r.Sequential || slices.ContainsFunc(o.cases, func(f caseResult) bool { return f.sequential })
		if flows := c.flows(o); len(flows) > 0 {
			r.Flows = append(r.Flows, flows...)
			r.Carried[o.label] = o.carried.export()
			for _, f := range o.cases {
				r.Unmodelled = append(r.Unmodelled, f.unmodelled...)
			}
		}
	}
	for _, out := range p.Policy.Outputs {
		if out.IsNever() {
			checkNever(ctx, p, out, opts, values, observers[0].hasPackets(), r)
		}
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	r.Stats.InputCases = len(c.cases)
	r.Stats.Typing = max(0, time.Since(start)-r.Stats.Check)
	return r, nil
}

type checker struct {
	*model
	ctx     context.Context
	cases   []inputCase
	domains []*domain // one for each goroutine
	stats   Stats
}

func newChecker(ctx context.Context, p Problem, opts Options, values registerValues) *checker {
	c := &checker{model: newModel(p, opts.Limits.OrDefault(), values), ctx: ctx}
	c.overlapping = opts.Overlapping
	c.domains = []*domain{newDomain(c.limits.SetNodes)}
	c.cases = newTyper(ctx, c.model, c.domains[0], c.lattice.Top(), c.limits.InputCases).inputCases()
	return c
}

// observer is the typing for one label, at the latest budget.
type observer struct {
	label   policy.Label
	carried carried
	cases   []caseResult
	work    int
}

// observers returns the labels from which something is hidden. If there are none, it returns the top
// label, because the warnings still need one typing.
func (c *checker) observers() []*observer {
	var all []*observer
	for _, label := range c.lattice.Labels() {
		if c.hiddenFrom(label) {
			all = append(all, &observer{label: label})
		}
	}
	if len(all) == 0 {
		all = append(all, &observer{label: c.lattice.Top()})
	}
	return all
}

func (c *checker) ladder(opts Options) []int {
	switch {
	case opts.Budget > 0:
		return []int{opts.Budget}
	case c.Program.Network != nil:
		return budgets[1:] // with 2, a link would not even keep whole packets apart from short ones
	case c.size <= c.limits.SmallProgram:
		return budgets[2:]
	}
	return budgets
}

// decide types each observer at rising budgets, until it has no flows left or a larger budget cannot
// help or would cost too much.
func (c *checker) decide(observers []*observer, ladder []int) {
	for i, budget := range ladder {
		c.stats.Budget = budget
		c.fixedPoint(observers, budget)
		if c.ctx.Err() != nil {
			return // some input cases may not have been typed
		}
		observers = slices.DeleteFunc(slices.Clone(observers), func(o *observer) bool {
			suspect := slices.ContainsFunc(o.cases, c.isOpen)
			forced := slices.ContainsFunc(o.cases, func(f caseResult) bool { return f.stats.ForcedMerges > 0 })
			return !suspect || !forced || i+1 == len(ladder) || o.work*(ladder[i+1]/budget) > retryWork*min(c.scale, retryScale)
		})
		if len(observers) == 0 {
			return
		}
	}
}

// fixedPoint types every input case until the labels that packets carry on stop rising.
func (c *checker) fixedPoint(observers []*observer, budget int) {
	for _, o := range observers {
		o.carried, o.cases, o.work = c.initiallyCarried(o.label), make([]caseResult, len(c.cases)), 0
	}
	for len(observers) > 0 && c.ctx.Err() == nil {
		tasks := c.tasks(observers)
		c.inParallel(len(tasks), func(i int, d *domain) { c.perform(&tasks[i], d, budget) })
		rose := map[*observer]bool{}
		for _, task := range tasks {
			for _, typing := range task.typings {
				c.collect(typing, rose)
			}
		}
		observers = slices.DeleteFunc(slices.Clone(observers), func(o *observer) bool { return !rose[o] })
	}
}

// collect gives the observers of a typing its carried labels, and notes those whose labels rose.
func (c *checker) collect(typing sharedTyping, rose map[*observer]bool) {
	for _, o := range typing.observers {
		o.work += typing.effort
		if o.carried.join(typing.carried) {
			rose[o] = true
		}
	}
	c.stats.Check += typing.stats.Check
	c.stats.FinalStates += typing.stats.FinalStates
	c.stats.ForcedMerges += typing.stats.ForcedMerges
	c.stats.PeakStates = max(c.stats.PeakStates, typing.stats.PeakStates)
}

// inParallel runs n jobs. A job's domain follows from its number, not from timing.
func (c *checker) inParallel(n int, job func(int, *domain)) {
	workers := min(n, runtime.GOMAXPROCS(0))
	for len(c.domains) < workers {
		c.domains = append(c.domains, newDomain(c.limits.SetNodes))
	}
	var wg sync.WaitGroup
	panics := make([]any, workers)
	for w := range workers {
		wg.Go(func() {
			defer func() { panics[w] = recover() }()
			for i := w; i < n; i += workers {
				job(i, c.domains[w])
			}
		})
	}
	wg.Wait()
	for _, p := range panics {
		if p != nil {
			panic(p) // on the caller's goroutine, where it can be recovered
		}
	}
}
