package check

import (
	"cmp"
	"context"
	"time"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// solve puts to the solver the flows that the type system has left, and settles the verdict.
func (c *checker) solve(ctx context.Context, typed *typesys.Result, result *Result) error {
	c.announce("solving")
	start := time.Now()
	solved, err := await.Result(ctx, func() (*witness.Result, error) {
		return witness.Solve(ctx, c.problem, typed, witness.Options{})
	})
	if await.CutShort(ctx, err) {
		solved = &witness.Result{Verdicts: []witness.Verdict{{Flows: typed.Flows, Reason: witness.Interrupted}}}
	} else if err != nil {
		return err
	}
	result.Engine = report.Solver
	result.Stats.Phases = append(result.Stats.Phases, report.Timing{Phase: "solver", Time: time.Since(start)})

	var open []report.Finding
	refuted := 0
	for _, v := range solved.Verdicts {
		switch v.Status {
		case witness.Secure:
			refuted += len(v.Flows)
		case witness.Leaks:
			result.Leaks = append(result.Leaks, v.Leaks...)
		default:
			reason := v.Reason.String()
			if ctx.Err() != nil && (v.Reason == witness.TimedOut || v.Reason == witness.Interrupted) {
				reason = context.Cause(ctx).Error()
			}
			if v.Advice != "" && v.Reason != witness.Interrupted {
				reason += "; " + v.Advice
			}
			result.Reason = cmp.Or(result.Reason, reason)
			open = append(open, c.suspects(v.Flows, reason)...)
		}
	}
	for _, leak := range result.Leaks {
		result.Findings = append(result.Findings, c.witnessed(ctx, leak))
	}
	result.Findings = append(result.Findings, open...)
	// A proof needs every flow refuted, not merely no finding.
	if len(result.Leaks) > 0 {
		result.Verdict = report.Leak
	} else if refuted == len(typed.Flows) {
		result.Verdict = report.Secure
	}
	return nil
}
