package check

import (
	"context"
	"slices"
	"time"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// A flow that the first typing of a network leaves is most often a leak, which the solver finds sooner
// than a finer typing would end. But if it is a false alarm, the solver can seldom prove a whole network,
// and a finer typing often can. So the two run side by side, and the one that succeeds stops the other.
// Each is sound by itself, so timing decides only which of them the report names.

// solverHeadStart is how long the solver has the machine to itself, unless the first typing took longer.
const solverHeadStart = 3 * time.Second

// finerBudgets are tried in turn.
var finerBudgets = []int{128, 1024}

// solveOrRetype is solve, helped in a network by finer typings. It also returns the engine that was needed.
func (c *checker) solveOrRetype(ctx context.Context, typed *typesys.Result) ([]witness.Verdict, report.Engine, error) {
	if c.Program.Network == nil {
		verdicts, err := c.solve(ctx, typed)
		return verdicts, report.Solver, err
	}
	return c.race(ctx, typed, max(solverHeadStart, typed.Stats.Typing))
}

// race runs the solver, and beside it the finer typings, which start later unless the solver gives up.
func (c *checker) race(ctx context.Context, typed *typesys.Result, headStart time.Duration) ([]witness.Verdict, report.Engine, error) {
	retyping, stopRetyping := context.WithCancel(ctx)
	defer stopRetyping()
	solving, stopSolving := context.WithCancel(ctx)
	defer stopSolving()
	solved := make(chan struct{})
	waitForTypes := await.Start(retyping, func() ([]witness.Verdict, error) {
		pause(retyping, headStart, solved)
		proofs, err := c.retype(retyping, typed.Flows)
		if len(proofs) > 0 {
			stopSolving()
		}
		return proofs, err
	})
	verdicts, err := c.solve(solving, typed)
	if err != nil || len(openFlows(verdicts)) == 0 {
		return verdicts, report.Solver, err
	}
	close(solved)
	proofs, err := waitForTypes()
	if len(proofs) == 0 {
		if await.CutShort(ctx, err) {
			err = nil
		}
		return verdicts, report.Solver, err
	}
	// What the solver was stopped on, and no typing has proved, is put to it again.
	rest := *typed
	rest.Flows = slices.DeleteFunc(openFlows(verdicts), func(flow typesys.Flow) bool { return hasVerdict(proofs, flow) })
	verdicts = slices.DeleteFunc(verdicts, func(v witness.Verdict) bool { return v.Status == witness.Undecided })
	if len(verdicts)+len(rest.Flows) == 0 {
		return proofs, report.Types, nil
	}
	proofs = slices.DeleteFunc(proofs, func(proof witness.Verdict) bool { return hasVerdict(verdicts, proof.Flows[0]) })
	later, err := c.solve(ctx, &rest)
	return slices.Concat(verdicts, proofs, later), report.Solver, err
}

// retype returns a proof for each of the flows that the first helpful finer typing rules out.
func (c *checker) retype(ctx context.Context, flows []typesys.Flow) (proofs []witness.Verdict, err error) {
	for _, budget := range finerBudgets {
		finer, err := Types(ctx, c.problem, typesys.Options{Budget: budget})
		if err != nil {
			return nil, err
		}
		for i, flow := range flows {
			if !slices.ContainsFunc(finer.Flows, func(left typesys.Flow) bool { return sameQuestion(left, flow) }) {
				proofs = append(proofs, witness.Verdict{Observer: flow.Observer, Output: flow.Output, Flows: flows[i : i+1], Status: witness.Secure})
			}
		}
		if len(proofs) > 0 || finer.Stats.ForcedMerges == 0 {
			break
		}
	}
	return proofs, nil
}

// sameQuestion reports whether two flows lead to one output for one observer. Each typing may have its
// own copy of the policy, so outputs are told apart by name.
func sameQuestion(a, b typesys.Flow) bool {
	return a.Observer == b.Observer && a.Output.Name == b.Output.Name
}

func hasVerdict(verdicts []witness.Verdict, flow typesys.Flow) bool {
	return slices.ContainsFunc(verdicts, func(v witness.Verdict) bool { return v.Observer == flow.Observer && v.Output == flow.Output })
}

// openFlows returns those of the verdicts that are undecided.
func openFlows(verdicts []witness.Verdict) []typesys.Flow {
	var open []typesys.Flow
	for _, v := range verdicts {
		if v.Status == witness.Undecided {
			open = append(open, v.Flows...)
		}
	}
	return open
}
