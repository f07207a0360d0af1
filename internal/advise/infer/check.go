package infer

import (
	"context"
	"maps"
	"slices"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// answer is what the prover says of a restriction.
type answer struct {
	status Status
	leak   *leak // if the status is Leaks
}

// check decides the policy under a restriction, for one form after the other.
func (s *search) check(ctx context.Context, r restriction) answer {
	text := s.print(r, false)
	a, known := s.answers[text]
	if known {
		return a
	}
	if s.hasSlowChecks() {
		if l := s.recall(r); l != nil {
			s.answers[text] = answer{Leaks, l}
			return s.answers[text]
		}
	}
	s.checks++
	for form := range s.Forms {
		if ctx.Err() != nil || s.err != nil || s.allowance.isSpent() {
			return answer{}
		}
		var err error
		if a, err = s.checkForm(ctx, form, text); err != nil && ctx.Err() == nil {
			s.err = err
		}
		if a.status == Undecided && s.isHuge && form > 0 && ctx.Err() == nil && !s.allowance.isOptional {
			a.status = Proved // as far as the search goes; see solverWork
		}
		if a.status != Proved {
			break
		}
	}
	s.charge(a)
	if a.status == Leaks {
		s.witnesses = append(s.witnesses, a.leak)
	}
	if a.status != Undecided || ctx.Err() == nil { // a later phase may have more time for it
		s.answers[text] = a
	}
	return a
}

// problem returns what has to be proved of a form under some contracts.
func (s *search) problem(form int, contracts string) (typesys.Problem, error) {
	pol, err := s.Forms[form].With(contracts)
	if err != nil {
		return typesys.Problem{}, err
	}
	pol.Outputs = toProve(pol)
	return typesys.Problem{Program: s.Forms[form].Program, Policy: pol}, nil
}

func (s *search) checkForm(ctx context.Context, form int, contracts string) (answer, error) {
	problem, err := s.problem(form, contracts)
	if err != nil {
		return answer{}, err
	}
	if s.isLarge {
		if a, err := s.checkCoarsely(ctx, form, problem); err != nil || a.status != Undecided {
			return a, err
		}
	}
	typed, err := typesys.Check(ctx, problem, typesys.Options{})
	if err != nil {
		return answer{}, err
	}
	return s.solve(ctx, form, problem, typed)
}

// checkCoarsely saves the time that finer and finer typings spend on a real leak. The solver
// starts from the coarsest, and is stopped if a finer one proves the policy meanwhile.
func (s *search) checkCoarsely(ctx context.Context, form int, problem typesys.Problem) (answer, error) {
	typed, err := typesys.Check(ctx, problem, typesys.Options{Budget: s.quickBudget()})
	if err != nil {
		return answer{}, err
	}
	if len(typed.Flows) == 0 {
		return answer{status: Proved}, nil
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	waitForFiner := await.Start(context.WithoutCancel(ctx), func() (bool, error) {
		finer, err := typesys.Check(ctx, problem, typesys.Options{})
		proved := err == nil && len(finer.Flows) == 0
		if proved {
			stop()
		}
		return proved, nil
	})
	a, err := s.solve(ctx, form, problem, typed)
	stop()
	if proved, _ := waitForFiner(); proved {
		return answer{status: Proved}, nil
	}
	return a, err
}

// The budgets of states for typings that have to be quick.
const (
	coarseBudget = 2
	mediumBudget = 16
)

// quickBudget returns the least budget that is of use. With the coarse one, a network's links
// would not even keep whole packets apart from short ones.
func (s *search) quickBudget() int {
	if s.program.Network != nil {
		return mediumBudget
	}
	return coarseBudget
}

func (s *search) solve(ctx context.Context, form int, problem typesys.Problem, typed *typesys.Result) (answer, error) {
	opts := s.Solver
	opts.Leaks, opts.Work = 1, s.solverWork(form)
	solved, err := witness.Solve(ctx, problem, typed, opts)
	if err != nil {
		return answer{}, err
	}
	status := Proved
	for _, v := range solved.Verdicts {
		if v.Status == witness.Leaks {
			return answer{Leaks, s.newLeak(form, v.Leaks[0])}, nil
		}
		if v.Status != witness.Secure {
			status = Undecided
		}
	}
	return answer{status: status}, nil
}

// With returns the form's policy with more contracts, which have no labels, for tables that
// have none in it.
func (f Form) With(contracts string) (*policy.Policy, error) {
	if f.Extend != nil {
		return f.Extend(contracts)
	}
	more, err := policyfile.Parse(f.Program, "inferred contracts", contracts)
	if err != nil {
		return nil, err
	}
	for _, contract := range more.Tables {
		for _, row := range contract.Rows {
			for _, alt := range row.Alternatives {
				for i := range alt.Args {
					alt.Args[i].Label = f.Policy.Lattice.Bottom()
				}
			}
		}
	}
	pol := *f.Policy
	pol.Tables = map[*ir.Table]*policy.TableContract{}
	maps.Copy(pol.Tables, more.Tables)
	maps.Copy(pol.Tables, f.Policy.Tables)
	pol.Replication = slices.Concat(f.Policy.Replication, more.Replication)
	return &pol, nil
}
