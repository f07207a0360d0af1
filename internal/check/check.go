// Package check decides a policy: the type system first, then the solver on what is
// left. It puts what they find, or what an audit finds, into a report.
package check

import (
	"context"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// Request is what to decide.
type Request struct {
	Program       *load.Loaded
	Policy        *policy.Policy
	WrittenPolicy *policy.Policy // the same for Program.Written, if there is one
	Policies      []string       // the policy's files
	Entries       Entries        // read against Program; zero to go by the contracts

	TypesOnly bool
	// Terse leaves out which fields a witness needs, which takes many replays to find.
	Terse bool
	// SkipOverlap leaves out whether a proof rests on the order of packets, which takes a second
	// proof. It is for callers that do not show what is trusted.
	SkipOverlap bool
	Progress    func(phase string) // if set, is called as each phase starts
}

// Result is a report, and the runs behind its leaks.
type Result struct {
	*report.Check
	Leaks []*witness.Leak // one for each of the first findings
	Leaky *ir.Program     // the form that Leaks run on
	// Examples has a run for each reach that is reached.
	Examples []Example

	effort
}

// effort is what the proofs of a check have taken.
type effort struct {
	budget       int  // the largest of the type system
	neededSolver bool // for some property that is proved
}

func (e effort) and(other effort) effort {
	return effort{max(e.budget, other.budget), e.neededSolver || other.neededSolver}
}

// Example is a run that shows a reach, and the form that it runs on.
type Example struct {
	*witness.Leak
	Program *ir.Program
}

// Run decides a request. When ctx ends, what is undecided is unknown, for ctx's cause.
// The error is a fault in the input.
func Run(ctx context.Context, req Request) (*Result, error) {
	if err := req.requireOutput(); err != nil {
		return nil, err
	}
	result, err := runReadings(ctx, req)
	if err != nil {
		return nil, err
	}
	result.mergeCauses()
	result.Examples = oneForEachReached(result.Examples, result.Properties)
	result.Warnings = append(result.Warnings, staleAcceptances(result.Properties)...)
	return result, nil
}

// oneForEachReached returns the first example of each reach that holds in every form and reading.
func oneForEachReached(examples []Example, properties []report.Property) []Example {
	var kept []Example
	for i, p := range properties {
		at := slices.IndexFunc(examples, func(e Example) bool { return indexOf(properties, e.Output) == i })
		if p.Verdict == report.Reached && at >= 0 {
			kept = append(kept, examples[at])
		}
	}
	return kept
}

func (req Request) requireOutput() error {
	if len(req.Policy.Outputs) == 0 {
		return source.Errorf(source.Pos{File: strings.Join(req.Policies, ", ")},
			"the policy has no output, never, reach or observe, so there is nothing to prove; add one, such as: output everywhere { packet : %s; }",
			req.Policy.Lattice.Name(req.Policy.Lattice.Bottom()))
	}
	return nil
}

// runForms decides a request with at most one reading of its entries.
func runForms(ctx context.Context, req Request) (*Result, error) {
	if req.Program.Written != nil {
		return runBoth(ctx, req)
	}
	c := newChecker(req)
	result, err := c.run(ctx)
	if err != nil {
		return nil, err
	}
	conclude(result.Check)
	c.quote(result.Check)
	return result, nil
}

// checker decides one form of the program.
type checker struct {
	Request
	problem typesys.Problem
	read    map[ir.Expr]bool // made when a witness first needs it
	lines   *lines           // made when a finding first needs it
	apart   []*Result        // of single properties, if the typing was slow (apart.go)
}

func newChecker(req Request) *checker {
	return &checker{Request: req, problem: typesys.Problem{Program: req.Program.Program, Policy: req.Policy, Installed: req.Entries.Installed}}
}

func (c *checker) run(ctx context.Context) (*Result, error) {
	result, typed, err := c.types(ctx)
	if err != nil {
		return nil, err
	}
	return result, c.settle(ctx, typed, result)
}

// types runs the type system, and starts the report. There are no types if ctx ends first, or if
// each property has been checked by itself in the meantime.
func (c *checker) types(ctx context.Context) (*Result, *typesys.Result, error) {
	result := &Result{Check: c.blank(), Leaky: c.Program.Program}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var beside errgroup.Group
	if len(result.Properties) > 1 {
		beside.Go(func() (err error) {
			defer stop()
			c.apart, err = c.checkApart(ctx, result.Properties)
			return err
		})
	}
	start := time.Now()
	typed, err := await.Result(ctx, func() (*typesys.Result, error) {
		c.announce("typing")
		return Types(ctx, c.problem, typesys.Options{})
	})
	stop()
	if err := beside.Wait(); err != nil {
		return nil, nil, err
	}
	if await.CutShort(ctx, err) {
		giveUp(result.Check, context.Cause(ctx))
		return result, nil, nil
	} else if err != nil {
		return nil, nil, err
	}
	result.Warnings = append(result.Warnings, typed.Warnings...)
	result.Stats, result.budget = typeStats(typed.Stats, time.Since(start)), typed.Stats.Budget
	return result, typed, nil
}

func (c *checker) announce(phase string) {
	if c.Progress != nil {
		c.Progress(phase)
	}
}

// blank returns the report before any work: unknown.
func (c *checker) blank() *report.Check {
	r := &report.Check{
		Program: c.Program.Path, Policies: c.Policies, Entries: c.Entries.Name, Verdict: report.Unknown, Engine: report.Types,
		Forms:    []report.Form{formOf(c.Program)},
		Warnings: slices.Concat(c.Program.Warnings, c.Policy.Warnings, c.Entries.Warnings), Secrets: c.secrets(), Stats: &report.Stats{},
		NoContract: report.NoContract{Externs: c.looseExterns()},
	}
	if c.Entries.Installed == nil {
		r.NoContract.Tables = LooseTables(c.Program.Program, c.Policy)
	}
	if net := c.Program.Network; net != nil {
		r.Network, r.NoContract.Tables = drawing(net.Topology), c.looseInNetwork()
	}
	r.Trust = c.trust()
	r.Properties = undecidedProperties(c.Policy)
	return r
}

// LooseTables names the tables that the control plane may fill as it likes.
func LooseTables(prog *ir.Program, pol *policy.Policy) []string {
	var names []string
	for _, t := range prog.Tables {
		fixed := t.ConstDefault && keyspace.Fixed(t)
		if pol.Tables[t] == nil && !t.Hidden && !t.ValueSet && !fixed {
			names = append(names, t.Name)
		}
	}
	return names
}

// looseExterns names the externs with neither a model nor a contract.
func (c *checker) looseExterns() []string {
	var names []string
	c.Program.Walk(func(s ir.Stmt) {
		call, ok := s.(*ir.Call)
		if ok && !call.Extern.Builtin && c.Policy.Externs[call] == nil && !slices.Contains(names, call.Extern.Name) {
			names = append(names, call.Extern.Name)
		}
	})
	return names
}

// secrets names what the policy gives a label above the lowest.
func (c *checker) secrets() []string {
	var names []string
	add := func(name secret.Name, label policy.Label) {
		if label != c.Policy.Lattice.Bottom() && !slices.Contains(names, string(name)) {
			names = append(names, string(name))
		}
	}
	for _, input := range c.Policy.Inputs {
		for _, region := range input.Regions {
			add(secret.Region(&region), region.Label)
		}
	}
	for _, register := range c.Program.Registers {
		if initial, ok := c.Policy.Registers[register]; ok {
			add(secret.Register(register), initial.Label)
		}
	}
	for _, t := range c.Program.Tables {
		if c.Policy.Tables[t] == nil {
			continue
		}
		for _, row := range c.Policy.Tables[t].Rows {
			for _, alt := range row.Alternatives {
				for i, arg := range alt.Args {
					add(secret.Argument(t, alt.Action, i), arg.Label)
				}
			}
		}
	}
	return names
}

func typeStats(s typesys.Stats, wall time.Duration) *report.Stats {
	return &report.Stats{
		Phases: []report.Timing{{Phase: "types", Time: wall}, {Phase: "typing", Time: s.Typing}, {Phase: "check", Time: s.Check}},
		Counts: []report.Count{
			{Name: "input cases", N: s.InputCases}, {Name: "final states", N: s.FinalStates},
			{Name: "peak states", N: s.PeakStates}, {Name: "forced merges", N: s.ForcedMerges}, {Name: "budget", N: s.Budget},
		},
	}
}
