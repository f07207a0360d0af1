package check

import (
	"context"
	"errors"
	"slices"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/pass/refutation"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// The claim lets each packet finish before the next arrives, and real traffic does not wait. So
// what has been proved is proved again without that assumption. If that fails, or takes more than
// a little work, the proof lists the assumption. No verdict rests on this file.

// overlapWork bounds the solver's work on each question of the second proof.
const overlapWork = 2_000_000

// restsOnSequence reports whether a property that has been proved may fail if packets overlap.
// Its only error is a fault of the SAT engine.
func (c *checker) restsOnSequence(ctx context.Context, typed *typesys.Result, properties []report.Property) (bool, error) {
	if c.Program.Network != nil {
		return false, nil // the note on a network lists the assumption for every proof
	}
	isProved := func(output *policy.Output) bool {
		verdict := properties[indexOf(properties, output)].Verdict
		return verdict == report.Secure || verdict == report.Blocked
	}
	if !slices.ContainsFunc(c.Policy.Outputs, isProved) {
		return false, nil
	}
	holds, err := await.Result(ctx, func() (bool, error) { return c.holdsUnderOverlap(ctx, typed, isProved) })
	if errors.Is(err, refutation.ErrRejected) {
		return false, err
	}
	return !holds || err != nil, nil
}

func (c *checker) holdsUnderOverlap(ctx context.Context, typed *typesys.Result, asked func(*policy.Output) bool) (holds bool, err error) {
	if typed.Sequential {
		if typed, err = Types(ctx, c.problem, typesys.Options{Budget: typed.Stats.Budget, Overlapping: true}); err != nil {
			return false, err
		}
	}
	open := *typed
	open.Flows = slices.DeleteFunc(slices.Clone(typed.Flows), func(f typesys.Flow) bool { return !asked(f.Output) })
	if len(open.Flows) == 0 || c.TypesOnly {
		return len(open.Flows) == 0, nil
	}
	solved, err := witness.Solve(ctx, c.problem, &open, witness.Options{Work: overlapWork, Overlapping: true})
	if err != nil {
		return false, err
	}
	return !slices.ContainsFunc(solved.Verdicts, func(v witness.Verdict) bool { return v.Status != witness.Secure }), nil
}
