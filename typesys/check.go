package typesys

import (
	"context"
	"slices"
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
	nevers := neverChecks(p.Policy)
	sideBySide(1+len(nevers), func(i int) {
		if i == 0 {
			c.decide(observers, c.ladder(opts))
		} else {
			nevers[i-1].decide(ctx, p, opts, values)
		}
	})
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
	for _, never := range nevers {
		never.report(r, observers[0].hasPackets())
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

// observers returns the labels from which something is hidden, and which see something of an output.
// No other label can learn a secret. It returns at least one, since one typing is always needed: for
// the warnings, and to find code that is not modelled.
func (c *checker) observers() []*observer {
	var all []*observer
	fallback := c.lattice.Top()
	for _, label := range slices.Backward(c.lattice.Labels()) {
		if !c.hiddenFrom(label) {
			continue
		}
		fallback = label
		if slices.ContainsFunc(c.Policy.Outputs, func(out *policy.Output) bool { return c.sees(label, out) }) {
			all = append(all, &observer{label: label})
		}
	}
	if len(all) == 0 {
		return []*observer{{label: fallback}}
	}
	slices.Reverse(all)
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
			return !suspect || !forced || i+1 == len(ladder) || o.work*(ladder[i+1]/budget) > retryWork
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
	if c.isLargeNetwork() {
		// Most labels rise in the first few switches. Finding them there saves a round over all switches.
		c.rounds(observers, precision{budget: budget, sampled: true})
	}
	c.rounds(observers, precision{budget: budget})
}

// precision says how a round types a packet.
type precision struct {
	budget int
	// sampled leaves most of a network untyped, so such a round only guesses the carried labels.
	sampled bool
}

// rounds types each observer again for as long as the last round has raised its carried labels.
func (c *checker) rounds(observers []*observer, how precision) {
	for len(observers) > 0 && c.ctx.Err() == nil {
		tasks := c.tasks(observers)
		c.inParallel(len(tasks), func(i int, d *domain) { c.perform(&tasks[i], d, how) })
		growths := map[*observer]growth{}
		for _, task := range tasks {
			for _, typing := range task.typings {
				c.collect(typing, growths)
			}
		}
		observers = slices.DeleteFunc(slices.Clone(observers), func(o *observer) bool {
			// Which secrets a label stands for matters only to the report of a flow.
			return growths[o] == unchanged || growths[o] == moreSources && !slices.ContainsFunc(o.cases, c.isOpen)
		})
	}
}

// collect gives the observers of a typing its carried labels, and notes how theirs grew.
func (c *checker) collect(typing sharedTyping, growths map[*observer]growth) {
	for _, o := range typing.observers {
		o.work += typing.effort
		growths[o] = max(growths[o], o.carried.join(typing.carried))
	}
	c.stats.add(typing.stats)
}

// add counts the work of another typing in s.
func (s *Stats) add(other Stats) {
	s.Check += other.Check
	s.FinalStates += other.FinalStates
	s.ForcedMerges += other.ForcedMerges
	s.PeakStates = max(s.PeakStates, other.PeakStates)
}
