package oracle_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/rig/oracle"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
)

var (
	typesOnly = flag.Bool("oracle.types", false, "leave the solver out")
	lowLimits = flag.Bool("oracle.low", true, "also check each program with the thresholds for large inputs set low")
)

// usualSeed makes a plain "go test" try the same programs each time. CI passes another.
const usualSeed = "1"

// TestMain fixes rapid's defaults, which flags still override.
func TestMain(m *testing.M) {
	checks := "300"
	// The race detector makes them over ten times as slow.
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		checks = "30"
	}
	for name, value := range map[string]string{
		"rapid.seed": usualSeed, "rapid.checks": checks, "rapid.shrinktime": "1ms", "rapid.nofailfile": "true",
	} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	debug.SetGCPercent(1600) // the live heap is tiny
	os.Exit(m.Run())
}

func TestOracle(t *testing.T) {
	counts := holdAll(t, oracle.Cases(), 10)
	if isUsualSample(counts) && (counts.secure < counts.programs/3 || counts.secure > counts.programs*2/3) {
		t.Errorf("%d of %d programs are secure, which is too far from half to test both verdicts", counts.secure, counts.programs)
	}
}

// isUsualSample reports whether the shares of the verdicts say something of the generator. With
// another seed than the usual one, they can be off by chance.
func isUsualSample(counts tally) bool {
	return counts.programs >= 200 && flag.Lookup("rapid.seed").Value.String() == usualSeed
}

// TestCorners takes a fifth of -rapid.checks for each family.
func TestCorners(t *testing.T) {
	takeShareOfChecks(t, 5)
	for _, corner := range oracle.Corners() {
		t.Run(corner.Name, func(t *testing.T) {
			counts := holdAll(t, corner.Cases, 1)
			usual := flag.Lookup("rapid.seed").Value.String() == usualSeed && counts.programs >= 50
			if usual && (counts.secure == 0 || counts.secure == counts.programs) {
				t.Errorf("%d of %d programs are secure, which tests only one verdict", counts.secure, counts.programs)
			}
		})
	}
}

func TestInstalledEntries(t *testing.T) { holdAll(t, oracle.InstalledCases(), 10) }

func TestSelectsOnALookahead(t *testing.T) { holdAll(t, oracle.SelectCases(), 10) }

// holdAll also fails if more than one program in so many is undecided.
func holdAll(t *testing.T, cases *rapid.Generator[*oracle.Case], undecidedOneIn int) (counts tally) {
	var failed *oracle.Case
	t.Cleanup(func() {
		t.Logf("%v; CaDiCaL has confirmed %d refutations so far", counts, cadical.Confirmed())
		if failed != nil {
			t.Log(reduced(failed))
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		c := cases.Draw(t, "case")
		if f := hold(c, &counts); f != nil {
			failed = c
			t.Fatal(f.kind)
		}
	})
	if isUsualSample(counts) && counts.unknown > counts.programs/undecidedOneIn {
		t.Errorf("%d of %d programs are undecided, and their verdicts are not tested", counts.unknown, counts.programs)
	}
	return counts
}

// fault is a broken property.
type fault struct{ kind, detail string }

func reduced(c *oracle.Case) string {
	first := hold(c, &tally{})
	if first == nil {
		return "the failure does not repeat:\n" + c.String()
	}
	oracle.Reduce(c, func(c *oracle.Case) bool {
		f := hold(c, &tally{})
		return f != nil && f.kind == first.kind
	})
	return fmt.Sprintf("%s\n\n%s\n%s", first.kind, c, hold(c, &tally{}).detail)
}

type tally struct {
	programs, runs, complete int
	secure, byTypes          int
	unknown, missed, beyond  int
	limited                  int
}

func (t tally) String() string {
	return fmt.Sprintf("%d programs (%d runs; %d searched completely): %d truly secure, of which the type system "+
		"proved %d alone (%.1f%%); %d unknown at some output, %d of them where it leaks (%d of these for want of gates or time); "+
		"%d leaks that only the solver found",
		t.programs, t.runs, t.complete, t.secure, t.byTypes, 100*float64(t.byTypes)/float64(max(1, t.secure)),
		t.unknown, t.missed, t.limited, t.beyond)
}

// hold checks every property of one case.
func hold(c *oracle.Case, counts *tally) (f *fault) {
	defer func() {
		if r := recover(); r != nil {
			f = &fault{fmt.Sprintf("panic: %.40v", r), fmt.Sprintf("%v\n%s", r, debug.Stack())}
		}
	}()
	if err := c.Program.Check(); err != nil {
		return &fault{"the generated program is malformed", err.Error()}
	}
	truth, err := oracle.Search(c)
	if err != nil {
		return &fault{"the search failed", err.Error()}
	}
	var results [3]*typesys.Result // by budget
	for budget := range results {
		if len(truth.Leaks) == 0 && budget != 0 && budget != c.Budget {
			continue // no proof could be wrong
		}
		if results[budget], err = typesys.Check(context.Background(), c.Problem, typesys.Options{Budget: budget}); err != nil {
			return &fault{"the type system failed", err.Error()}
		}
		if f := sound(c, truth, results[budget], fmt.Sprint("budget ", budget)); f != nil {
			return f
		}
	}
	if warned := slices.ContainsFunc(results[0].Warnings, saysUnkeepable); warned == c.Keepable() {
		return &fault{"the warning of a contract that no switch keeps is wrong", fmt.Sprint(results[0].Warnings)}
	}
	if f := holdAtLowLimits(c, truth); f != nil {
		return f
	}
	verdict := verdict{leaks: len(truth.Leaks) > 0}
	if !*typesOnly {
		if verdict, f = solve(c, truth, results[c.Budget], nil); f != nil {
			return f
		}
	}
	counts.add(truth, verdict, len(results[0].Flows) == 0)
	return nil
}

func saysUnkeepable(w source.Warning) bool { return strings.HasPrefix(w.Msg, "no switch keeps") }

// holdAtLowLimits takes the ways to "secure" that are meant for large inputs.
func holdAtLowLimits(c *oracle.Case, truth *oracle.Truth) *fault {
	if !*lowLimits {
		return nil
	}
	result, err := check.Types(context.Background(), c.Problem, typesys.Options{Budget: c.Budget, Limits: &c.Limits})
	if err != nil {
		return &fault{"the type system failed", err.Error()}
	}
	f := sound(c, truth, result, fmt.Sprint("budget ", c.Budget))
	if f == nil && !*typesOnly {
		_, f = solve(c, truth, result, &c.Limits)
	}
	if f != nil {
		f.detail = fmt.Sprintf("limits %+v\n%s", c.Limits, f.detail)
	}
	return f
}

// verdict is what brute force and the solver, taken together, say of a program.
type verdict struct {
	leaks, unknown bool
	missed         bool // it is unknown where brute force found a leak
	limited        bool // and there the solver ran out of gates or time
}

func (t *tally) add(truth *oracle.Truth, v verdict, proved bool) {
	count := func(n *int, holds bool) {
		if holds {
			*n++
		}
	}
	t.programs++
	t.runs += truth.Runs
	count(&t.complete, truth.Complete)
	count(&t.secure, !v.leaks)
	count(&t.byTypes, proved)
	count(&t.unknown, v.unknown)
	count(&t.missed, v.missed)
	count(&t.limited, v.limited)
	count(&t.beyond, v.leaks && len(truth.Leaks) == 0)
}

// targets returns the parts of the claim, in a fixed order.
func targets(c *oracle.Case) []oracle.Target {
	var all []oracle.Target
	for _, observer := range c.Policy.Lattice.Labels() {
		for _, output := range c.Policy.Outputs {
			all = append(all, oracle.Target{Observer: observer, Output: output})
		}
	}
	return all
}

func name(c *oracle.Case, target oracle.Target) string {
	return fmt.Sprintf("observer %s, output %s", c.Policy.Lattice.Name(target.Observer), target.Output.Name)
}

func suspects(result *typesys.Result, target oracle.Target) bool {
	return slices.ContainsFunc(result.Flows, func(f typesys.Flow) bool {
		return f.Observer == target.Observer && f.Output == target.Output
	})
}

func sound(c *oracle.Case, truth *oracle.Truth, result *typesys.Result, how string) *fault {
	for _, target := range targets(c) {
		if runs, leaks := truth.Leaks[target]; leaks && !suspects(result, target) {
			return &fault{
				"the type system proves what brute force refutes",
				fmt.Sprintf("%s, %s\n%s", how, name(c, target), c.Describe(runs)),
			}
		}
	}
	return nil
}
