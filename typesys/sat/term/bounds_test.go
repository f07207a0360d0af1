package term_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// Offsets are compared in a narrow adder, which a sum of very many near terms would overflow.
func TestSumOfManyNearTermsIsNotComparedInAFewBits(t *testing.T) {
	const doublings, largest = 17, 1<<16 - 1
	b := term.NewBuilder()
	near, far := b.Var(16), b.Var(40)
	sum := b.Resize(near, offsetBits)
	for range doublings {
		sum = b.Add(sum, sum)
	}
	pinned := b.And(b.Is(near, largest), b.Is(far, largest<<doublings))
	if found, err := term.NewSolver(b, 100_000).Solve(t.Context(), pinned, b.Eq(sum, b.Resize(far, offsetBits))); !found {
		t.Errorf("the sum does not have its value (%v)", err)
	}
}

// A term of more than 62 bits has no bound, and so may be negative.
func TestSignedComparisonOfWideTerms(t *testing.T) {
	for _, width := range []int{62, 63, 64, 65, 72} {
		b := term.NewBuilder()
		x, y := b.Var(width), b.Var(width)
		pinned := b.And(b.Eq(x, b.Const(ir.Ones(width))), b.Is(y, 0))
		if found, err := term.NewSolver(b, 100_000).Solve(t.Context(), pinned, b.SignedLt(x, y)); !found {
			t.Errorf("in %d bits, -1 is not below 0 (%v)", width, err)
		}
	}
}
