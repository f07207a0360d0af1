package term_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

func TestAssumingKeepsValuesWhereItsConditionHolds(t *testing.T) {
	decided := 0
	rapid.Check(t, func(r *rapid.T) {
		b := term.NewBuilder()
		pool := []*term.Term{b.Var(1), b.Var(1), b.Var(1), b.Var(1)}
		operand := func() *term.Term {
			x := pool[rapid.IntRange(0, len(pool)-1).Draw(r, "operand")]
			if rapid.Bool().Draw(r, "negated") {
				return b.Not(x)
			}
			return x
		}
		for range 12 {
			pool = append(pool, b.Binary(rapid.SampledFrom([]ir.Op{ir.And, ir.Or, ir.Xor}).Draw(r, "op"), operand(), operand()))
		}
		solver := term.NewSolver(b, 10_000)
		for _, cond := range pool {
			value := b.Assuming(cond)
			for _, x := range pool {
				if value(x) != x && x != cond {
					decided++
				}
				if found, err := solver.Solve(t.Context(), cond, b.Ne(value(x), x)); found || err != nil {
					r.Fatalf("a value has changed (%v)", err)
				}
			}
		}
	})
	if decided == 0 {
		t.Error("nothing was decided")
	}
}
