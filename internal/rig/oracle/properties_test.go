package oracle_test

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/internal/advise/infer"
	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/internal/rig/oracle"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
)

var propertyPrograms = flag.Int("oracle.properties", 60, "hold the verdict of each property against brute force for this many programs")

// withReaches gives a case a reach beside each output and never, and accepts some of its properties.
func withReaches(c *oracle.Case, seed int) {
	for i, out := range slices.Clone(c.Policy.Outputs) {
		if out.Register == nil {
			c.Policy.Outputs = append(c.Policy.Outputs, reachLike(out, i))
		}
	}
	for i, out := range c.Policy.Outputs {
		if out.Register == nil && (seed>>(i%4))&1 == 1 {
			out.Accepted = &policy.Acceptance{Reason: "known"}
		}
	}
}

func reachLike(out *policy.Output, n int) *policy.Output {
	reach := &policy.Output{
		Name: fmt.Sprint("reach", n), Pos: source.Pos{File: "reaches.ifc", Line: n + 1}, From: ir.True, When: out.When, Reach: true,
	}
	if out.IsNever() {
		reach.From = out.From
	}
	return reach
}

// hasRuns reports whether brute force found a leak of a property, or a run that shows a reach.
func hasRuns(truth *oracle.Truth, name string, pos source.Pos) bool {
	for target := range truth.Leaks {
		if target.Output.Name == name && target.Output.Pos == pos {
			return true
		}
	}
	return false
}

// TestProperties holds the verdict that a whole check gives each property against brute force.
func TestProperties(t *testing.T) {
	seen := map[report.Verdict]int{}
	for seed := range *propertyPrograms {
		c := oracle.Cases().Example(seed)
		if isHard(c.Program) || len(c.Policy.Outputs) == 0 {
			continue
		}
		withReaches(c, seed)
		if err := holdProperties(t.Context(), c, seen); err != nil {
			t.Errorf("seed %d: %v\n%s", seed, err, c)
		}
	}
	t.Log(seen)
	for _, v := range []report.Verdict{report.Secure, report.Leak, report.Reached, report.Blocked} {
		if seen[v] == 0 {
			t.Errorf("no property was %s, so that verdict is not tested", v)
		}
	}
}

func holdProperties(ctx context.Context, c *oracle.Case, seen map[report.Verdict]int) error {
	truth, err := oracle.Search(c)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	result, err := check.Run(ctx, check.Request{
		Program: &load.Loaded{Program: c.Program}, Policy: c.Policy, Entries: check.Entries{Installed: c.Installed}, Terse: true,
	})
	if err != nil {
		return err
	}
	passes := true
	for _, p := range result.Properties {
		seen[p.Verdict]++
		withRuns, without := report.Leak, report.Secure
		if p.Kind == policy.ReachProperty {
			withRuns, without = report.Reached, report.Blocked
		}
		found := hasRuns(truth, p.Name, p.Pos)
		isRight := p.Verdict == report.Unknown || p.Verdict == without && !found || p.Verdict == withRuns && (found || !truth.Complete)
		if !isRight {
			return fmt.Errorf("%s is %s, but that brute force found runs is %t", p.Title(), p.Verdict, found)
		}
		passes = passes && (p.Verdict == report.Secure || p.Verdict == report.Reached || p.Accepted != nil)
	}
	if result.Verdict.Passes() != passes {
		return fmt.Errorf("the whole verdict is %s, for %+v", result.Verdict, result.Properties)
	}
	return nil
}

// TestInferKeepsReaches takes programs for which some contracts are known to prove the policy
// and to keep a reach. It demands that brute force agrees with what infer says of its own.
func TestInferKeepsReaches(t *testing.T) {
	programs, kept := 0, 0
	for seed := 0; programs < *inferPrograms; seed++ {
		c := oracle.Cases().Example(seed)
		c.Installed = nil
		maps.DeleteFunc(c.Policy.Tables, func(_ *ir.Table, contract *policy.TableContract) bool { return !hasSecret(c, contract) })
		reach := keepableReach(t.Context(), c)
		if reach == nil {
			continue
		}
		programs++
		c.Policy.Outputs = append(c.Policy.Outputs, reach)
		isKept, err := inferWithReach(t.Context(), c, reach)
		if err != nil {
			t.Errorf("seed %d: %v\n%s", seed, err, c)
		} else if isKept {
			kept++
		}
	}
	t.Logf("the reach was kept in %d of %d programs", kept, programs)
	if kept < programs*3/4 {
		t.Error("that is too few")
	}
}

// keepableReach returns a reach to the first output, if the case needs contracts, and some strict
// ones prove it while a packet gets there.
func keepableReach(ctx context.Context, c *oracle.Case) *policy.Output {
	isTyped := func(pol *policy.Policy) bool {
		typed, err := typesys.Check(ctx, typesys.Problem{Program: c.Program, Policy: pol}, typesys.Options{Budget: 16})
		return err == nil && len(typed.Flows) == 0
	}
	strict := strictPolicies(c)
	if len(strict) == 0 || isHard(c.Program) || isTyped(c.Policy) {
		return nil
	}
	reach := reachLike(c.Policy.Outputs[0], 0)
	reach.From = ir.True
	for _, pol := range strict {
		if !isTyped(pol) {
			continue
		}
		bound, asked := *c, *pol
		bound.Policy, asked.Outputs = &asked, []*policy.Output{reach}
		if truth, err := oracle.Search(&bound); err == nil && len(truth.Leaks) > 0 {
			return reach
		}
	}
	return nil
}

func inferWithReach(ctx context.Context, c *oracle.Case, reach *policy.Output) (isKept bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, *inferTimeout)
	defer cancel()
	form := infer.Form{Program: c.Program, Policy: c.Policy}
	found, err := infer.Run(ctx, infer.Problem{Forms: []infer.Form{form}, Solver: inferOptions})
	if err != nil || found.Status != infer.Proved {
		return false, err
	}
	bound := *c
	if bound.Policy, err = form.With(found.Contracts); err != nil {
		return false, err
	}
	truth, err := oracle.Search(&bound)
	if err != nil {
		return false, err
	}
	for target, runs := range truth.Leaks {
		if target.Output != reach {
			return false, fmt.Errorf("brute force finds a leak under\n%s\n%s", found.Contracts, bound.Describe(runs))
		}
	}
	isKept = hasRuns(truth, reach.Name, reach.Pos)
	if len(found.Open) > 0 && truth.Complete && !isKept {
		return false, fmt.Errorf("brute force finds the reach blocked under\n%s", found.Contracts)
	}
	return isKept || len(found.Open) > 0, nil
}
