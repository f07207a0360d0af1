package check

import (
	"context"
	"errors"
	"time"

	"github.com/p4ifc/p4ifc/internal/advise/loophole"
	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/source"
)

// overtime is what the warnings may still take when another property has used up the time.
const overtime = 2 * time.Second

// warnOfLoopholes adds the ways in which data leaves in spite of the properties that are proved.
// It looks at the form that the switch runs. If ctx ends first, the proofs stand.
func warnOfLoopholes(ctx context.Context, req Request, result *Result) error {
	req.Policy = provedPart(req.Policy, result.Properties)
	if len(req.Policy.Outputs) == 0 {
		return nil
	}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		extended, cancel := context.WithTimeoutCause(context.WithoutCancel(ctx), overtime, context.Cause(ctx))
		defer cancel()
		ctx = extended
	}
	start := time.Now()
	opts := loophole.Options{Types: Types, Budget: result.budget, TypesOnly: req.TypesOnly, NeededSolver: result.neededSolver}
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
