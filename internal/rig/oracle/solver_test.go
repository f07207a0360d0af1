package oracle_test

import (
	"context"
	"flag"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/oracle"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// A few small formulas are hard all the same. They count as unknown. A bound on work,
// unlike one on time, stops the same ones in every run.
var (
	work     = flag.Int64("oracle.work", 2_000_000, "the solver's work on one verdict, or 0 for no bound")
	patience = flag.Duration("oracle.timeout", 20*time.Second, "the solver's time for one program")
	refereed = flag.Bool("oracle.cadical", true, "put the questions of proofs to CaDiCaL too, if it is installed")
)

var cadical fixture.Cadical

// solve holds the solver's verdicts on the flows of result against brute force.
func solve(c *oracle.Case, truth *oracle.Truth, result *typesys.Result, low *limits.Limits) (verdict, *fault) {
	ctx, cancel := context.WithTimeout(context.Background(), *patience)
	defer cancel()
	final := verdict{leaks: len(truth.Leaks) > 0}
	opts := witness.Options{Leaks: 1, Work: *work, Limits: low}
	if *refereed && fixture.HasCadical() {
		opts.Referee = &cadical
	}
	solved, err := witness.Solve(ctx, c.Problem, result, opts)
	if err != nil {
		return final, &fault{"the solver failed", err.Error()}
	}
	verdicts := map[oracle.Target]witness.Verdict{}
	for _, v := range solved.Verdicts {
		verdicts[oracle.Target{Observer: v.Observer, Output: v.Output}] = v
	}
	for _, target := range targets(c) {
		if !suspects(result, target) {
			continue
		}
		v := verdicts[target]
		if f := agrees(c, truth, target, v); f != nil {
			f.detail = fmt.Sprintf("budget %d, %s\n%s", c.Budget, name(c, target), f.detail)
			return final, f
		}
		_, refuted := truth.Leaks[target]
		final.leaks = final.leaks || v.Status == witness.Leaks
		final.unknown = final.unknown || v.Status == witness.Undecided
		final.missed = final.missed || v.Status == witness.Undecided && refuted
		final.limited = final.limited || refuted && (v.Reason == witness.TooLarge || v.Reason == witness.TimedOut)
	}
	return final, nil
}

func agrees(c *oracle.Case, truth *oracle.Truth, target oracle.Target, v witness.Verdict) *fault {
	runs, refuted := truth.Leaks[target]
	found := ""
	if refuted {
		found = "brute force found:\n" + c.Describe(runs)
	}
	switch {
	case v.Status == witness.Secure && refuted:
		return &fault{"the solver proves what brute force refutes", found}
	case v.Status == witness.Undecided && v.Reason == witness.Unconfirmed && !c.Keepable(): // there are no lawful runs
	case v.Status == witness.Undecided && !slices.Contains([]witness.Reason{witness.Bounded, witness.Unmodelled, witness.TooLarge, witness.TimedOut}, v.Reason):
		return &fault{"undecided, and not for a bound: " + v.Reason.String(), found}
	case v.Status == witness.Leaks && len(v.Leaks) == 0:
		return &fault{"a leak has no witness", found}
	}
	for _, leak := range v.Leaks {
		if _, err := judge(c, target).Refute(target.Output, leak.Runs); err != nil {
			return &fault{"a witness does not replay", fmt.Sprintf("%v\n%s", err, c.Describe(leak.Runs))}
		}
		if truth.Complete && !refuted {
			return &fault{"a complete search missed a witness", c.Describe(leak.Runs)}
		}
		for i, run := range leak.Runs {
			if err := fixture.AuditWitness(c.Problem, run); err != nil && !hasCoarsePrefixes(c) {
				return &fault{"an audit rejects a witness", fmt.Sprintf("%v\n%s", err, c.Describe(leak.Runs))}
			}
			if err := passesAsSTF(c, leak, i); err != nil {
				return &fault{"a witness fails as STF", fmt.Sprintf("%v\n%s", err, c.Describe(leak.Runs))}
			}
		}
	}
	return nil
}

// hasCoarsePrefixes reports whether a contract is about an LPM key that is not whole bytes. BMv2 may
// refuse the entries that would keep it for the keys that a witness does not look up.
func hasCoarsePrefixes(c *oracle.Case) bool {
	return slices.ContainsFunc(c.Program.Tables, func(t *ir.Table) bool {
		return c.Policy.Tables[t] != nil && slices.ContainsFunc(t.Keys, func(k ir.Key) bool { return k.Kind == ir.LPM && k.Padding() > 0 })
	})
}

func passesAsSTF(c *oracle.Case, leak *witness.Leak, run int) error {
	var text strings.Builder
	if err := stf.Write(&text, c.Program, leak.Runs[run], leak.Outcomes[run]); err != nil {
		return err
	}
	test, err := stf.Parse(c.Program, "witness.stf", text.String())
	if err != nil {
		return err
	}
	result, err := test.Run()
	if err == nil && len(result.Failures) > 0 {
		return fmt.Errorf("%s", result.Failures[0])
	}
	return err
}
