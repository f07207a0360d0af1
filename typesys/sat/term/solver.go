package term

import (
	"context"
	"errors"
	"io"
	"math/bits"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat"
)

// ErrTooLarge says that a question needs more gates than the solver may use.
var ErrTooLarge = errors.New("the formula needs too many gates")

// Solver answers questions about the terms of one builder, which has no other solver.
type Solver struct {
	b       *Builder
	circuit *sat.Circuit
	sat     *sat.Solver
	limit   int
	work    int
	reads   map[address][]*Term // the applications of memories that have been bit-blasted
	applied map[*Func][]*Term   // the same, by function alone
	proved  map[*Term]bool      // the lemmas
	failed  []*Term
	charged int // units of effort
	model
}

// address is a memory with a base address. Reads at constant offsets from the base share it.
type address struct {
	fn   *Func
	base *Term
}

// NewSolver returns a solver that gives up past about limit gates.
func NewSolver(b *Builder, limit int) *Solver {
	c := sat.NewCircuit()
	return &Solver{
		b: b, circuit: c, sat: sat.NewSolver(c), limit: limit,
		reads: map[address][]*Term{}, applied: map[*Func][]*Term{}, proved: map[*Term]bool{},
	}
}

// Work returns a measure of the effort so far that does not depend on the clock: the
// number of gates in each search, summed.
func (s *Solver) Work() int { return s.work }

// Solve reports whether the goals can all hold. If so, [Solver.Value] reads a model in
// which every unknown that the goals do not need is 0.
func (s *Solver) Solve(ctx context.Context, goals ...*Term) (bool, error) {
	if slices.Contains(goals, s.b.False) {
		s.failed = []*Term{s.b.False}
		return false, nil
	}
	lits := s.literals(goals)
	for {
		if s.full() {
			return false, ErrTooLarge
		}
		if err := s.charge(ctx); err != nil {
			return false, err
		}
		s.failed = nil
		found, err := s.sat.Solve(ctx, lits...)
		s.work += s.sat.Size()
		if !found {
			core := s.sat.Failed()
			s.failed = slices.DeleteFunc(slices.Clone(goals), func(t *Term) bool { return !slices.Contains(core, t.gates[0]) })
			return false, err
		}
		// Often the goals still hold once the wrong results of functions are put right.
		if s.evaluate(repaired, goals) {
			s.goals, s.mode = goals, frozen
			return true, nil
		}
		s.evaluate(faithful, goals)
		if err := effort.Spend(ctx, s.refineWork()); err != nil {
			return false, err
		}
		if !s.refine() {
			return false, errors.New("internal error: the gates and the terms of a formula disagree")
		}
	}
}

// The effort of making one gate, and of evaluating one term.
const (
	gateWork = 8
	stepWork = 8
)

// charge accounts for the work outside the SAT solver.
func (s *Solver) charge(ctx context.Context) error {
	total := gateWork*s.circuit.Size() + stepWork*s.steps
	added := total - s.charged
	s.charged = total
	return effort.Spend(ctx, added)
}

// WriteDIMACS writes the question whether the goals can all hold, with the lemmas so far,
// for another SAT solver.
func (s *Solver) WriteDIMACS(w io.Writer, goals ...*Term) error {
	lits := s.literals(goals)
	if s.full() {
		return ErrTooLarge
	}
	return s.sat.WriteDIMACS(w, lits...)
}

func (s *Solver) literals(goals []*Term) []sat.Lit {
	lits := make([]sat.Lit, len(goals))
	for i, goal := range goals {
		lits[i] = s.gates(goal)[0]
	}
	return lits
}

// Failed returns, after Solve has found no model, an unsat core: goals that cannot all hold.
func (s *Solver) Failed() []*Term { return s.failed }

// full allows more gates in the circuit than in the SAT solver, where each takes far more memory.
func (s *Solver) full() bool { return s.circuit.Size() > 4*s.limit || s.sat.Size() > s.limit }

func (s *Solver) refineWork() (units int) {
	for _, f := range s.faults {
		if f.other == nil && f.app.fn.RefineWork != nil {
			units += f.app.fn.RefineWork(f.guess)
		}
	}
	return units
}

// refine adds lemmas against the faults of the last model, and reports whether one is new.
func (s *Solver) refine() bool {
	before := len(s.proved)
	for _, f := range s.faults {
		if f.other == nil {
			s.learn(f.app.fn.Refine(f.app, f.app.args, f.args, f.guess))
			continue
		}
		s.congruence(f.app, f.other)
		if f.app.fn.Memory {
			s.neighbours(f.app, f.other)
		}
	}
	return len(s.proved) > before
}

func (s *Solver) learn(lemma *Term) {
	if !s.proved[lemma] {
		s.proved[lemma] = true
		s.sat.Assert(s.gates(lemma)[0])
	}
}

// congruence adds the Ackermann lemma for two applications: equal arguments give equal results.
func (s *Solver) congruence(x, y *Term) {
	if same := s.b.Same(x.args, y.args); same != s.b.False {
		s.learn(s.b.Implies(same, s.b.Eq(x, y)))
	}
}

// neighbours adds the congruence lemmas for all pairs of reads that coincide whenever x and y do, so
// that the next model cannot make the same mistake one byte further on. A read that is the only one
// at its base address may be anywhere, so it gets a lemma with every other read.
func (s *Solver) neighbours(x, y *Term) {
	p, i := x.address()
	q, j := y.address()
	for _, app := range []*Term{x, y} {
		if at, _ := app.address(); at.base != nil && len(s.reads[at]) == 1 {
			for _, other := range s.applied[app.fn] {
				s.congruence(app, other)
			}
		}
	}
	for _, near := range s.reads[p] {
		_, k := near.address()
		want := ir.Add.Apply(k, ir.Sub.Apply(j, i))
		for _, far := range s.reads[q] {
			if _, at := far.address(); at == want {
				s.congruence(near, far)
			}
		}
	}
}

func (t *Term) address() (address, ir.Value) {
	if t.args[0].kind == constant {
		return address{fn: t.fn}, t.args[0].value
	}
	base, by := t.args[0].displaced()
	return address{t.fn, base}, by
}

// gates bit-blasts t. Once the circuit is full the bits are meaningless, and Solve fails with ErrTooLarge.
func (s *Solver) gates(t *Term) sat.Vec {
	if t.gates != nil {
		return t.gates
	}
	if s.full() {
		return make(sat.Vec, t.width)
	}
	t.gates = s.blast(t)
	if used := bits.Len64(t.max); t.is(ir.Add) && t.width <= 62 {
		clear(t.gates[used:])
	}
	return t.gates
}

func (s *Solver) blast(t *Term) sat.Vec {
	switch t.kind {
	case constant:
		return sat.Const(t.value)
	case unknown:
		if t.fn != nil && t.fn.Memory {
			at, _ := t.address()
			s.reads[at], s.applied[t.fn] = append(s.reads[at], t), append(s.applied[t.fn], t)
		}
		return s.circuit.Inputs(t.width)
	case not:
		return s.gates(t.a).Not()
	case binary:
		return s.circuit.Apply(t.op, s.gates(t.a), s.gates(t.b))
	case slice:
		return s.gates(t.a)[t.lo : t.lo+t.width]
	case mux:
		return s.circuit.Select(s.gates(t.a)[0], s.gates(t.b), s.gates(t.c))
	case in:
		return sat.Vec{s.circuit.In(s.gates(t.a), t.set)}
	default:
		return s.pick(s.gates(t.a), s.gates(t.b))
	}
}

// pick returns the byte of x at an index that counts from the top, or 0 past the end.
func (s *Solver) pick(x, index sat.Vec) sat.Vec {
	zero := make(sat.Vec, 8)
	switch {
	case len(x) == 0:
		return zero
	case len(index) == 0:
		return x[len(x)-8:]
	}
	top, rest := index[len(index)-1], index[:len(index)-1]
	if len(rest) >= 28 || 8<<len(rest) >= len(x) {
		return s.circuit.Select(top, zero, s.pick(x, rest))
	}
	split := len(x) - 8<<len(rest)
	return s.circuit.Select(top, s.pick(x[:split], rest), s.pick(x[split:], rest))
}
