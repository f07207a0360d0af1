package term_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// known is a term beside the value that it must have, worked out without the simplifier.
type known struct {
	*term.Term
	want ir.Value
}

// pair is one computation in two runs.
type pair [2]known

// maker draws computations that reuse their operands, which is what sets off rewrites.
type maker struct {
	*rapid.T
	b      *term.Builder
	width  int
	pool   []pair // all of width bits
	pinned []*term.Term
}

func (m *maker) number(width int) ir.Value {
	n := big.NewInt(rapid.Int64Range(-4, 4).Draw(m.T, "small"))
	if rapid.Bool().Draw(m.T, "any") {
		n.SetBytes(rapid.SliceOfN(rapid.Byte(), 9, 9).Draw(m.T, "bytes"))
	}
	return ir.Big(width, n.Mod(n, new(big.Int).Lsh(big.NewInt(1), uint(width))))
}

func (m *maker) variable() known {
	x := known{m.b.Var(m.width), m.number(m.width)}
	m.pinned = append(m.pinned, m.b.Eq(x.Term, m.b.Const(x.want)))
	return x
}

func (m *maker) operand() pair {
	if rapid.IntRange(0, 3).Draw(m.T, "constant") == 0 {
		v := m.number(m.width)
		return pair{{m.b.Const(v), v}, {m.b.Const(v), v}}
	}
	return m.pool[len(m.pool)-1-rapid.IntRange(0, len(m.pool)-1).Draw(m.T, "age")]
}

func (m *maker) binary(op ir.Op, x, y known) known {
	return known{m.b.Binary(op, x.Term, y.Term), op.Apply(x.want, y.want)}
}

func (m *maker) slice(x known, lo, width int) known {
	return known{m.b.Slice(x.Term, lo, width), x.want.Slice(lo, width)}
}

func (m *maker) mux(cond, x, y known) known {
	if cond.want.IsZero() {
		return known{m.b.Mux(cond.Term, x.Term, y.Term), y.want}
	}
	return known{m.b.Mux(cond.Term, x.Term, y.Term), x.want}
}

// step draws an operation on three operands.
func (m *maker) step() func(x, y, z known) known {
	ops := []ir.Op{ir.And, ir.Or, ir.Xor, ir.Add, ir.Add, ir.Sub, ir.Shl, ir.Shr, ir.Sar, ir.Eq, ir.Lt}
	if m.width <= 8 {
		ops = append(ops, ir.Mul, ir.Div, ir.Rem)
	}
	op := rapid.SampledFrom(ops).Draw(m.T, "op")
	test := rapid.SampledFrom([]ir.Op{ir.Eq, ir.Lt}).Draw(m.T, "test")
	cut := rapid.IntRange(0, m.width).Draw(m.T, "cut")
	mask := m.number(m.width)
	set := ir.Set{{A: ir.And.Apply(m.number(m.width), mask), B: mask}}
	if rapid.Bool().Draw(m.T, "range") {
		set = append(set, ir.Match{IsRange: true, A: m.number(m.width), B: m.number(m.width)})
	}
	apply := func(x, y, _ known) known { return m.binary(op, x, y) }
	return rapid.SampledFrom([]func(x, y, z known) known{
		apply, apply, apply,
		func(x, _, _ known) known { return known{m.b.Not(x.Term), x.want.Not()} },
		func(x, _, _ known) known { return m.slice(x, 0, cut) },
		func(x, _, _ known) known { return m.slice(x, cut, m.width-cut) },
		func(x, y, _ known) known {
			return m.binary(ir.Concat, m.slice(x, cut, m.width-cut), m.slice(y, 0, cut))
		},
		func(x, y, z known) known { return m.mux(m.binary(test, x, y), y, z) },
		func(x, y, z known) known { return m.mux(m.slice(x, 0, 1), y, z) },
		func(x, _, _ known) known { return known{m.b.In(x.Term, set), ir.Bool(set.Contains(x.want))} },
	}).Draw(m.T, "step")
}

// A rewrite that changes a value could hide the one model that is a leak.
func TestTermsKeepTheirValues(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		b := term.NewBuilder()
		m := &maker{T: r, b: b, width: rapid.SampledFrom([]int{1, 2, 4, 8, 61, 62, 63, 64, 70}).Draw(r, "width")}
		shared := m.variable()
		m.pool = []pair{{shared, shared}, {m.variable(), m.variable()}}
		var right []*term.Term
		for range 24 {
			step, x, y, z := m.step(), m.operand(), m.operand(), m.operand()
			var next pair
			for run := range next {
				k := step(x[run], y[run], z[run])
				next[run] = known{b.Resize(k.Term, m.width), k.want.Resize(m.width)}
				right = append(right, b.Eq(next[run].Term, b.Const(next[run].want)))
			}
			differ := b.Const(ir.Bool(next[0].want != next[1].want))
			right = append(right, b.Eq(b.Differ(next[0].Term, next[1].Term), differ), b.Eq(b.LazyDiffer(next[0].Term, next[1].Term), differ))
			m.pool = append(m.pool, next)
		}
		solver, pinned := term.NewSolver(b, 1_000_000), b.And(m.pinned...)
		if found, err := solver.Solve(t.Context(), pinned, b.Not(b.And(right...))); found || err != nil {
			r.Fatalf("a term can have a wrong value (%v)", err)
		}
		if found, err := solver.Solve(t.Context(), pinned, b.And(right...)); !found {
			r.Fatalf("the right values are ruled out (%v)", err)
		}
	})
}

func TestFunctionsGiveEqualResultsForEqualArguments(t *testing.T) {
	for _, memory := range []bool{false, true} {
		b := term.NewBuilder()
		f, x, y := &term.Func{Width: 8, Memory: memory}, b.Var(16), b.Var(16)
		solver := term.NewSolver(b, 100_000)
		differ := b.Ne(b.Apply(f, b.Add(x, b.Int(16, 1))), b.Apply(f, y))
		for gap, want := range []bool{true, false, true} {
			if got, err := solver.Solve(t.Context(), differ, b.Is(b.Sub(y, x), gap)); got != want || err != nil {
				t.Errorf("memory %v: can f(x+1) and f(x+%d) differ? got %v (%v), want %v", memory, gap, got, err, want)
			}
		}
	}
}
