package check

import (
	"context"
	"time"

	"github.com/p4ifc/p4ifc/internal/advise/loophole"
	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
)

// warnOfLoopholes adds to a proof the ways in which data leaves all the same. It looks at the
// form that the switch runs. If ctx ends first, the proof stands.
func warnOfLoopholes(ctx context.Context, req Request, result *Result) error {
	req.Policy = provedPart(req.Policy, result.Properties)
	if !result.Verdict.Passes() || len(req.Policy.Outputs) == 0 {
		return nil
	}
	start := time.Now()
	opts := loophole.Options{
		Types: func(ctx context.Context, p typesys.Problem) (*typesys.Result, error) {
			return Types(ctx, p, typesys.Options{})
		},
		TypesOnly: req.TypesOnly, NeededSolver: result.Engine == report.Solver,
	}
	warnings, err := await.Result(ctx, func() ([]source.Warning, error) { return loophole.Find(ctx, newChecker(req).problem, opts) })
	if await.CutShort(ctx, err) {
		warnings = append(warnings, source.Warnf(req.Policy.Outputs[0].Pos,
			"the proof is complete, but the search for data that the policy misses is not: %v", context.Cause(ctx)))
	} else if err != nil {
		return err
	}
	result.Warnings = append(result.Warnings, warnings...)
	result.Stats.Phases = append(result.Stats.Phases, report.Timing{Phase: "warnings", Time: time.Since(start)})
	return nil
}
