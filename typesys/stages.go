package typesys

import (
	"context"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// One packet is typed stage by stage. Each stage takes the classes that forks have queued for it.
// The stages are in reverse postorder, so one sweep over them types every copy that does not return to
// an earlier stage. A recirculation needs further sweeps, and widening (widen.go) makes those finite.

// typer types one packet of one input case for one observer, through all its copies.
type typer struct {
	stateTypes
	observer policy.Label
	viewers  []viewer // the observer, and those that may share its typing (sharing.go)

	earlierCells cellLabels // the labels of registers and meters, as earlier rounds have found them
	cellReads    map[cellRead]bool

	replication replication
	planner     *planner

	secrets
	stage    *ir.Stage
	leaving  map[*ir.Block][]*class // the classes that a Break has taken out of a block
	queued   map[*ir.Stage][]*class
	unpaired *region // of all copies that may exist in one run only
	allLow   vector[labelling]
	sentOn   *valueset.Set // if set, it collects the ports of all copies that are sent
	tour                   // of a network

	findings
}

// findings is what typing has learnt, but for the suspects, which depend on the viewer.
type findings struct {
	carried    carried
	arrived    bool                // some packet of the case gets through the parser
	reached    []bool              // for each output
	applied    map[source.Pos]bool // the rows of contracts that some packet meets
	unmodelled []*ir.Abort
	sequential bool      // as in Result
	writes     []written // while seeking
	ways       notedWays
	effort     int // the states that were typed
	stats      Stats
}

// caseResult is what the typing of one input case means for one observer.
type caseResult struct {
	*findings
	suspects suspects
}

func newTyper(ctx context.Context, m *model, d *domain, observer policy.Label, budget int) *typer {
	return &typer{
		stateTypes: stateTypes{model: m, domain: d, ctx: ctx, budget: budget, joined: map[joinKey]*cell{}}, observer: observer,
		replication: replication{Problem: m.Problem, Space: d.Space, most: m.limits.FanOuts}, planner: &planner{m, d, m.contractView(observer)},
		cellReads: map[cellRead]bool{},
		leaving:   map[*ir.Block][]*class{}, queued: map[*ir.Stage][]*class{},
		unpaired: &region{endless: true}, allLow: newVector[labelling](len(m.slots)),
		findings: findings{reached: make([]bool, len(m.Policy.Outputs)), applied: map[source.Pos]bool{}, ways: newNotedWays()},
	}
}

// run types a packet and all its copies.
func (t *typer) run(start *class) {
	if t.Program.Network != nil {
		t.runNetwork(start)
	} else {
		t.runStages(t.stages[0], []*class{start})
	}
}

// runStages types the stages of one switch, in sweeps, until no copy is left in it.
func (t *typer) runStages(first *ir.Stage, start []*class) {
	loops := map[*ir.Stage]summaries{}
	for _, stage := range t.stages {
		loops[stage] = summaries{}
	}
	t.queued[first] = start
	for sweep, busy := 0, true; busy; sweep++ {
		busy = false
		for _, stage := range t.stages {
			t.stage = stage
			waiting := t.queued[stage]
			t.queued[stage] = nil
			if sweep >= max(1, t.unrolled()) {
				waiting = t.widen(loops[stage], t.meet(waiting, t.atEntry[stage]), t.atEntry[stage])
			}
			busy = busy || len(waiting) > 0
			for _, classes := range t.byPort(stage, waiting) {
				for _, c := range t.seq(stage.Body, t.meet(classes, t.atEntry[stage])) {
					t.release(c)
				}
			}
		}
	}
}

// repeats reports whether a copy that has been through a stage can get to it again.
func repeats(stage *ir.Stage) bool {
	reached := map[*ir.Stage]bool{}
	for todo := []*ir.Stage{stage}; len(todo) > 0; todo = todo[1:] {
		ir.Walk(todo[0].Body, func(s ir.Stmt) {
			if fork, ok := s.(*ir.Fork); ok && !reached[fork.Stage] {
				reached[fork.Stage] = true
				todo = append(todo, fork.Stage)
			}
		})
	}
	return reached[stage]
}
