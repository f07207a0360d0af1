package sat_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat"
)

// wire is a literal with its truth table over six inputs.
type wire struct {
	lit   sat.Lit
	table uint64
}

type bench struct {
	*sat.Circuit
	rng   *rand.Rand
	wires []wire // the inputs come first
}

func newBench(seed uint64) *bench {
	b := &bench{Circuit: sat.NewCircuit(), rng: rand.New(rand.NewPCG(seed, 0))}
	for i := range 6 {
		w := wire{lit: b.Input()}
		for row := range 64 {
			w.table |= uint64(row>>i&1) << row
		}
		b.wires = append(b.wires, w)
	}
	b.wires = append(b.wires, wire{sat.False, 0})
	return b
}

func (b *bench) pick() wire {
	w := b.wires[b.rng.IntN(len(b.wires))]
	if b.rng.IntN(2) == 0 {
		return wire{w.lit.Not(), ^w.table}
	}
	return w
}

func (b *bench) grow() {
	x, y, z := b.pick(), b.pick(), b.pick()
	b.wires = append(b.wires, []wire{
		{b.And(x.lit, y.lit), x.table & y.table},
		{b.Any(x.lit, y.lit), x.table | y.table},
		{b.Xor(x.lit, y.lit), x.table ^ y.table},
		{b.Mux(x.lit, y.lit, z.lit), x.table&y.table | ^x.table&z.table},
	}[b.rng.IntN(4)])
}

func TestSolverAgreesWithTruthTables(t *testing.T) {
	for seed := range uint64(200) {
		b := newBench(seed)
		s, facts := sat.NewSolver(b.Circuit), ^uint64(0)
		for range 30 {
			for range 8 {
				b.grow()
			}
			if b.rng.IntN(10) == 0 {
				w := b.pick()
				s.Assert(w.lit)
				facts &= w.table
			}
			b.ask(t, s, facts, []wire{b.pick(), b.pick(), b.pick()}[:b.rng.IntN(4)])
		}
	}
}

func (b *bench) ask(t *testing.T, s *sat.Solver, facts uint64, assumed []wire) {
	t.Helper()
	var lits []sat.Lit
	models := facts
	for _, w := range assumed {
		lits, models = append(lits, w.lit), models&w.table
	}
	found, err := s.Solve(t.Context(), lits...)
	if err != nil || found != (models != 0) {
		t.Fatalf("Solve = %v, %v, but the models are %#x", found, err, models)
	}
	if !found {
		for _, w := range assumed {
			if slices.Contains(s.Failed(), w.lit) {
				facts &= w.table
			}
		}
		if facts != 0 {
			t.Fatalf("the failed assumptions %v can all hold", s.Failed())
		}
		return
	}
	var inputs sat.Vec
	for _, w := range b.wires[:6] {
		inputs = append(inputs, w.lit)
	}
	row := s.Vector(inputs).Uint64()
	if models>>row&1 == 0 {
		t.Fatalf("row %d is no model", row)
	}
	for _, w := range b.wires {
		if s.Value(w.lit) != (w.table>>row&1 == 1) {
			t.Fatalf("wire %d has the wrong value in row %d", w.lit, row)
		}
	}
}

func TestVectorsAgreeWithValues(t *testing.T) {
	for width := 1; width <= 4; width++ {
		c := sat.NewCircuit()
		s, x, y := sat.NewSolver(c), c.Inputs(width), c.Inputs(width)
		for n := range uint64(1) << (2 * width) {
			a, b := ir.Uint(width, n), ir.Uint(width, n>>width)
			if found, err := s.Solve(t.Context(), c.Eq(x, sat.Const(a)), c.Eq(y, sat.Const(b))); !found {
				t.Fatalf("no model for %v and %v: %v", a, b, err)
			}
			for op := ir.And; op <= ir.Concat; op++ {
				for _, operands := range [][2]sat.Vec{{x, y}, {x, sat.Const(b)}, {sat.Const(a), y}} {
					if got := s.Vector(c.Apply(op, operands[0], operands[1])); got != op.Apply(a, b) {
						t.Fatalf("%v %v %v = %v at width %d", a, op, b, got, width)
					}
				}
			}
			set := ir.Set{ir.Between(ir.Uint(width, 3), b), ir.Masked(ir.Uint(width, 5), b)}
			if s.Value(c.In(x, set)) != set.Contains(a) {
				t.Fatalf("wrong about %v in %v", a, set)
			}
		}
	}
}

func TestSolverSeesOnlyTheCone(t *testing.T) {
	c := sat.NewCircuit()
	x, y := c.Inputs(32), c.Inputs(32)
	product := c.Apply(ir.Mul, x, y)
	s := sat.NewSolver(c)
	if found, _ := s.Solve(t.Context(), product[0]); !found || s.Size() != 3 {
		t.Fatalf("found = %v with %d gates, want the 3 of the lowest bit", found, s.Size())
	}
	if got := s.Vector(x).Uint64(); got != 1 {
		t.Errorf("x = %d, want 1: inputs that do not matter are false", got)
	}
}

// endsAfter is a context that ends once it has been asked a number of times.
type endsAfter struct {
	context.Context
	looks int
}

func (c *endsAfter) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestSolverStopsInMidSearchAndGoesOn(t *testing.T) {
	c := sat.NewCircuit()
	x, y := c.Inputs(24), c.Inputs(24)
	commutes := c.Eq(c.Apply(ir.Mul, x, y), c.Apply(ir.Mul, y, x)) // far too hard to prove
	s := sat.NewSolver(c)
	for _, stop := range []struct {
		ctx  context.Context
		want error
	}{
		{&endsAfter{t.Context(), 0}, context.Canceled},
		{&endsAfter{t.Context(), 5}, context.Canceled},
		{effort.Limit(t.Context(), 100_000), effort.ErrOverLimit},
	} {
		if found, err := s.Solve(stop.ctx, commutes.Not()); found || !errors.Is(err, stop.want) || s.Failed() != nil {
			t.Fatalf("Solve = %v, %v with the core %v, want %v and no core", found, err, s.Failed(), stop.want)
		}
		if found, err := s.Solve(t.Context(), x[3], y[0].Not()); !found || !s.Value(x[3]) || s.Value(y[0]) {
			t.Fatalf("after a search that was stopped, Solve = %v, %v", found, err)
		}
	}
}
