package witness

import (
	"context"
	"errors"
	"slices"

	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/explain"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

// One witness settles the verdict. What follows only makes the report better, and gets
// little work: first a witness that starts on a fresh switch, if this one does not, and then
// one for each other secret and sink that the type system suspects.

const (
	spareWork   = 1_000_000  // for further leaks, besides as much as the first has taken
	stagingWork = 20_000_000 // for one that a sender can stage
)

// collection is the witnesses so far.
type collection struct {
	*job
	found []*search.Witness
}

// collectLeaks returns the winner's leak or a better one, and others that are independent of it.
func (j *job) collectLeaks(ctx context.Context, winner *attempt, lanes []*lane) ([]*Leak, error) {
	c := &collection{job: j, found: []*search.Witness{winner.witness}}
	var err error
	task := effort.Start(ctx, func(ctx context.Context) { err = c.improve(ctx, winner, allAttempts(lanes)) })
	finished := task.Run(spareWork + winner.spent())
	for spent := 0; !finished && !c.found[0].Stageable && spent < stagingWork; spent += spareWork {
		finished = task.Run(spareWork)
	}
	task.Stop()
	if errors.Is(err, effort.ErrStopped) || errors.Is(err, term.ErrTooLarge) {
		err = nil
	}
	if err == nil {
		err = c.makePlain(ctx, winner, finished)
	}
	leaks := make([]*Leak, len(c.found))
	for i, w := range c.found {
		leaks[i] = j.leakOf(w)
	}
	return leaks, err
}

// improve goes on with the winner's search, and then with those that have not been exhausted.
func (c *collection) improve(ctx context.Context, winner *attempt, attempts []*attempt) error {
	err := c.addFrom(ctx, winner.search)
	for _, a := range attempts {
		// In a large program, that there is no other leak can take long to find out.
		if err != nil || !c.wantsMore() || c.found[0].Stageable && !winner.search.Small() {
			break
		}
		if isSearch, exhausted := a.bounds.Packets > 0 && !a.bounds.Concrete, a.finished && a.witness == nil; a == winner || !isSearch || exhausted {
			continue
		}
		var s *search.Search
		if s, err = search.New(ctx, c.question, a.bounds); err == nil {
			err = c.addFrom(ctx, s)
		}
	}
	return err
}

func (c *collection) addFrom(ctx context.Context, s *search.Search) error {
	if !c.found[0].Stageable {
		w, err := s.Find(ctx, search.Demand{Stageable: true})
		if w == nil {
			return err
		}
		c.found[0] = w
	}
	for _, novel := range []func() (search.Demand, bool){c.otherSource, c.otherSink} {
		for demand, possible := novel(); possible && c.wantsMore(); demand, possible = novel() {
			demand.Stageable, demand.Quick = true, true
			w, err := s.Find(ctx, demand)
			if err != nil {
				return err
			}
			if w == nil || !c.independent(w) {
				break
			}
			c.found = append(c.found, w)
		}
	}
	return nil
}

func (c *collection) wantsMore() bool {
	sources, sinks := c.unexplained()
	return !c.found[0].Stageable || len(c.found) < c.maxLeaks && len(sources)+len(sinks) > 0
}

// unexplained returns the sources and sinks of the flows that no witness has shown.
func (c *collection) unexplained() (sources, sinks []string) {
	for _, flow := range c.verdict.Flows {
		sources, sinks = append(sources, flow.Sources...), append(sinks, flow.Sinks...)
	}
	for _, w := range c.found {
		sources = slices.DeleteFunc(sources, func(s string) bool { return slices.Contains(w.Sources, s) })
		sinks = slices.DeleteFunc(sinks, func(s string) bool { return s == typesys.SinkUnmodelled || slices.Contains(w.Sinks, s) })
	}
	return sources, sinks
}

func (c *collection) independent(w *search.Witness) bool {
	sources, sinks := c.unexplained()
	return overlap(w.Sources, sources) || overlap(w.Sinks, sinks)
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(s string) bool { return slices.Contains(b, s) })
}

// otherSource demands that the secrets of earlier witnesses do not differ, if there are others.
func (c *collection) otherSource() (search.Demand, bool) {
	var demand search.Demand
	for _, w := range c.found {
		demand.Silent = append(demand.Silent, w.Sources...)
	}
	sources, _ := c.unexplained()
	return demand, len(sources) > 0
}

// otherSink demands a difference in a sink that no witness has shown, if there is one.
func (c *collection) otherSink() (search.Demand, bool) {
	_, sinks := c.unexplained()
	return search.Demand{Sinks: sinks}, len(sinks) > 0
}

func (j *job) leakOf(w *search.Witness) *Leak {
	leak := &Leak{Observer: j.verdict.Observer, Output: j.verdict.Output, Runs: w.Runs, Refutation: w.Refutation}
	leak.Needs = j.needs(leak)
	if folded := leak.Fold(); folded.Explicable() { // the packets of a row take the same lines, so one is enough
		leak.Trace = explain.Trace(j.question.Program, folded.Runs, &folded.Refutation)
	}
	for _, flow := range j.verdict.Flows { // no line carries a secret that merely stays in the packet
		if len(leak.Trace) == 0 && overlap(flow.Sinks, leak.Sinks) {
			leak.Trace = slices.DeleteFunc(slices.Clone(flow.Trace), func(s typesys.Step) bool { return !leak.passes(s) })
		}
	}
	return leak
}

// passes reports whether one of the runs executes a line.
func (l *Leak) passes(line typesys.Step) bool {
	return slices.ContainsFunc(slices.Concat(l.Outcomes[:]...), func(o interp.Outcome) bool {
		return slices.ContainsFunc(o.Steps, func(s interp.Step) bool { return *s.Stmt.Source() == line.Origin })
	})
}
