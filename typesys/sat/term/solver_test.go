package term_test

import (
	"errors"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

func TestCostlyLemmaIsPaidForFirst(t *testing.T) {
	const cost = 1_000_000
	b, lemmas := term.NewBuilder(), 0
	alwaysZero := &term.Func{
		Width:      4,
		Lawful:     func([]ir.Value, ir.Value) ir.Value { return ir.Zero(4) },
		RefineWork: func(ir.Value) int { return cost },
		Refine: func(app *term.Term, _ []*term.Term, _ []ir.Value, _ ir.Value) *term.Term {
			lemmas++
			return b.Is(app, 0)
		},
	}
	solver, goal := term.NewSolver(b, 1000), b.Is(b.Apply(alwaysZero, b.Var(4)), 5)
	if _, err := solver.Solve(effort.Limit(t.Context(), cost/2), goal); !errors.Is(err, effort.ErrOverLimit) || lemmas != 0 {
		t.Errorf("with too little work: %d lemmas, error %v", lemmas, err)
	}
	if found, err := solver.Solve(effort.Limit(t.Context(), 2*cost), goal); found || err != nil || lemmas != 1 {
		t.Errorf("with enough: found %t, %d lemmas, error %v", found, lemmas, err)
	}
}
