package check

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

const typesOnly = "only the type system ran; the solver may clear a flow, or show it with a witness"

// settle gives the report its verdicts and its findings. typed is nil if typing was cut short.
func (c *checker) settle(ctx context.Context, typed *typesys.Result, result *Result) error {
	if typed != nil {
		if err := c.settleFlows(ctx, typed, result); err != nil {
			return err
		}
	}
	result.takeApart(c.apart, typed != nil)
	return nil
}

func (c *checker) settleFlows(ctx context.Context, typed *typesys.Result, result *Result) error {
	verdicts := undecided(typed.Flows)
	if len(typed.Flows) > 0 && !c.TypesOnly {
		c.announce("solving")
		start := time.Now()
		var err error
		if verdicts, result.Engine, err = c.solveOrRetype(ctx, typed); err != nil {
			return err
		}
		result.Stats.Phases = append(result.Stats.Phases, report.Timing{Phase: "solver", Time: time.Since(start)})
	}
	c.record(ctx, typed.Flows, verdicts, result)
	if c.SkipOverlap {
		return nil
	}
	var err error
	result.Trust.Sequential, err = c.restsOnSequence(ctx, typed, result.Properties)
	return err
}

// undecided returns a verdict for each flow that says nothing yet.
func undecided(flows []typesys.Flow) []witness.Verdict {
	verdicts := make([]witness.Verdict, len(flows))
	for i, flow := range flows {
		verdicts[i] = witness.Verdict{Observer: flow.Observer, Output: flow.Output, Flows: flows[i : i+1], Reason: witness.Interrupted}
	}
	return verdicts
}

// workBound returns the solver's work on each open question in a round, or 0 for no bound.
//
// A hard question can use up the time or the memory of the whole check. So where several
// properties are open, the first rounds are bounded, and the easy ones are answered before the
// hard ones get everything. A question that is not settled starts over in the next round.
func workBound(round int, open []typesys.Flow) int64 {
	properties := map[*policy.Output]bool{}
	for _, flow := range open {
		properties[flow.Output] = true
	}
	switch {
	case round == 0 && len(properties) > 1:
		return 3_000_000
	case round == 1 && len(properties) > 2: // two can run side by side
		return 20_000_000
	}
	return 0
}

// solve puts to the solver the flows that the type system has left.
func (c *checker) solve(ctx context.Context, typed *typesys.Result) ([]witness.Verdict, error) {
	var verdicts []witness.Verdict
	open := typed.Flows
	for round := 0; len(open) > 0; round++ {
		if round > 0 {
			c.announce("solving the harder properties")
		}
		asked, opts := *typed, witness.Options{Work: workBound(round, open)}
		asked.Flows = open
		solved, err := await.Result(ctx, func() (*witness.Result, error) { return witness.Solve(ctx, c.problem, &asked, opts) })
		switch {
		case await.CutShort(ctx, err) && round == 0:
			return undecided(open), nil
		case await.CutShort(ctx, err):
			return verdicts, nil
		case err != nil:
			return nil, err
		}
		open = nil
		for _, v := range solved.Verdicts {
			verdicts = replaceVerdict(verdicts, v)
			if v.Status == witness.Undecided && v.Reason == witness.TimedOut && opts.Work > 0 && ctx.Err() == nil {
				open = append(open, v.Flows...)
			}
		}
	}
	return verdicts, nil
}

// replaceVerdict puts v in the place of an earlier answer to the same question, or else at the end.
func replaceVerdict(verdicts []witness.Verdict, v witness.Verdict) []witness.Verdict {
	i := slices.IndexFunc(verdicts, func(old witness.Verdict) bool { return old.Observer == v.Observer && old.Output == v.Output })
	if i < 0 {
		return append(verdicts, v)
	}
	verdicts[i] = v
	return verdicts
}

// record turns what became of the flows into the verdicts of the properties, and findings.
func (c *checker) record(ctx context.Context, flows []typesys.Flow, verdicts []witness.Verdict, result *Result) {
	properties := result.Properties
	// A proof needs every flow refuted, not merely no finding.
	unrefuted := make([]int, len(properties))
	hadFlows := make([]bool, len(properties))
	for _, flow := range flows {
		i := indexOf(properties, flow.Output)
		unrefuted[i]++
		hadFlows[i] = true
	}
	var unwitnessed []report.Finding
	for _, v := range verdicts {
		i := indexOf(properties, v.Output)
		switch p := &properties[i]; {
		case v.Status == witness.Secure:
			unrefuted[i] -= len(v.Flows)
		case v.Status == witness.Leaks && v.Output.Reach:
			p.Verdict, p.Example = report.Reached, new(c.witnessed(ctx, v.Leaks[0]))
			result.Examples = append(result.Examples, Example{v.Leaks[0], c.Program.Program})
		case v.Status == witness.Leaks:
			p.Verdict = report.Leak
			result.Leaks = append(result.Leaks, v.Leaks...)
		default:
			reason := c.whyUndecided(ctx, v)
			p.Reason = cmp.Or(p.Reason, reason)
			unwitnessed = append(unwitnessed, c.suspects(v.Flows, reason)...)
		}
	}
	for i := range properties {
		switch p := &properties[i]; {
		case p.Verdict != report.Unknown:
			p.Reason = ""
		case unrefuted[i] != 0:
		case p.Kind == policy.ReachProperty:
			p.Verdict = report.Blocked
			unwitnessed = append(unwitnessed, c.blocked(p))
		default:
			p.Verdict = report.Secure
			result.neededSolver = result.neededSolver || hadFlows[i]
		}
	}
	result.Warnings = append(result.Warnings, warnOfEndlessLoops(result.Leaks)...)
	for _, leak := range result.Leaks {
		result.Findings = append(result.Findings, c.witnessed(ctx, leak))
	}
	result.Findings = append(result.Findings, unwitnessed...)
	for i := range result.Findings {
		result.Findings[i].Forms = result.Forms
		if c.TypesOnly {
			result.Findings[i].Reason = "" // the report says it once for all
		}
	}
}

func (c *checker) whyUndecided(ctx context.Context, v witness.Verdict) string {
	if c.TypesOnly {
		return typesOnly
	}
	reason := v.Reason.String()
	if ctx.Err() != nil && (v.Reason == witness.TimedOut || v.Reason == witness.Interrupted) {
		reason = context.Cause(ctx).Error()
	}
	if v.Advice != "" && v.Reason != witness.Interrupted {
		reason += "; " + v.Advice
	}
	return reason
}

// blocked reports a reach that is proved impossible.
func (c *checker) blocked(p *report.Property) report.Finding {
	top := c.Policy.Lattice.Name(c.Policy.Lattice.Top())
	return report.Finding{Kind: report.Reach, Output: p.Name, OutputPos: p.Pos, Observer: top, IsBlocked: true}
}
