package sat

import (
	"errors"
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/refutation"
)

// pigeons returns clauses that put each pigeon into a hole of its own.
func pigeons(c *Circuit, count, holes int) []Lit {
	var clauses []Lit
	var earlier []Vec
	for range count {
		in := c.Inputs(holes)
		clauses = append(clauses, c.Any(in...))
		for _, other := range earlier {
			for hole := range holes {
				clauses = append(clauses, c.And(in[hole], other[hole]).Not())
			}
		}
		earlier = append(earlier, in)
	}
	return clauses
}

func TestLongRefutationChecksThoughClausesAreForgotten(t *testing.T) {
	c := NewCircuit()
	s, clauses := NewSolver(c), pigeons(c, 8, 7)
	for _, clause := range clauses[1:] {
		s.Assert(clause)
	}
	if found, err := s.Solve(t.Context(), clauses[0]); found || err != nil {
		t.Fatalf("Solve = %v, %v, want no model", found, err)
	}
	if s.engine.learnt.rounds == 0 {
		t.Error("the question is too easy: no clause was forgotten")
	}
	if found, err := s.Solve(t.Context()); !found {
		t.Errorf("without the first pigeon, Solve = %v, %v, want a model", found, err)
	}
}

// Each chain of implications is longer than clause minimization follows. The question has a
// model, which is lost if the literal at the end of the chain is dropped from the learnt clause.
func TestMinimizationKeepsWhatItCannotFollow(t *testing.T) {
	c := NewCircuit()
	s := NewSolver(c)
	first, second, x := c.Input(), c.Input(), c.Input()
	last := first
	for range 2 * maxImplyDepth {
		next := c.Input()
		s.Assert(c.Or(last.Not(), next))
		last = next
	}
	s.Assert(c.Any(last.Not(), second.Not(), x))
	s.Assert(c.Any(x.Not(), second.Not(), last.Not()))
	if found, err := s.Solve(t.Context(), first, second); found || err != nil {
		t.Fatalf("with both assumptions, Solve = %v, %v, want no model", found, err)
	}
	if found, err := s.Solve(t.Context(), second); !found {
		t.Errorf("with the second assumption alone, Solve = %v, %v, want a model", found, err)
	}
}

func TestFaultsOfTheEngineAreErrors(t *testing.T) {
	for name, inject := range map[string]func(e *engine, x, y Lit){
		"a fact of its own":    func(e *engine, x, _ Lit) { e.assert(x.Not()) },
		"a clause of its own":  func(e *engine, x, y Lit) { e.learnt.add(99, []Lit{x.Not(), y.Not()}, 1) },
		"a wrong propagation":  func(e *engine, x, y Lit) { e.imply(x.Not(), reason{x: y, y: y}) },
		"a conflict from none": func(e *engine, _, _ Lit) { e.refuteFacts() },
	} {
		t.Run(name, func(t *testing.T) {
			c := NewCircuit()
			s, x, y := NewSolver(c), c.Input(), c.Input()
			if found, err := s.Solve(t.Context(), x, y); !found {
				t.Fatalf("before the fault, Solve = %v, %v", found, err)
			}
			s.engine.analysis.conflict = x
			inject(s.engine, x, y)
			if found, err := s.Solve(t.Context(), x, y); found || !errors.Is(err, refutation.ErrRejected) || s.Failed() != nil {
				t.Errorf("Solve = %v, %v with the core %v, want the checker's error", found, err, s.Failed())
			}
			if _, err := s.Solve(t.Context()); !errors.Is(err, refutation.ErrRejected) {
				t.Errorf("the next question got the error %v, want the checker's again", err)
			}
		})
	}
}
