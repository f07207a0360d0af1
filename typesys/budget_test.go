package typesys

import (
	"fmt"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

// The arms of an else-if chain meet only at its end, and each link splits the states many ways.
func TestBudgetBoundsNestedBranches(t *testing.T) {
	x := newToy(t)
	values := []*ir.Slot{x.secret("v0", 8)}
	for i := 1; i < 5; i++ {
		values = append(values, x.public(fmt.Sprint("v", i), 8))
	}
	shown := x.public("shown", 8)
	var chain []ir.Stmt
	for _, pivot := range values {
		var below, above []ir.Expr
		for _, other := range values {
			if other != pivot {
				below, above = append(below, ir.NewBinary(ir.Lt, pivot, other)), append(above, ir.NewBinary(ir.Lt, other, pivot))
			}
		}
		chain = []ir.Stmt{&ir.If{Cond: ir.Some(ir.All(below...), ir.All(above...)), Then: []ir.Stmt{set(shown, pivot)}, Else: chain}}
	}
	const budget = 16
	r, err := Check(t.Context(), x.problem(chain...), Options{Budget: budget})
	if err != nil {
		t.Fatal(err)
	}
	if most := 16 * budget; r.Stats.PeakStates > most || len(r.Flows) == 0 {
		t.Errorf("%d states at one point and %d flows, want at most %d states and the flow to shown", r.Stats.PeakStates, len(r.Flows), most)
	}
}

func TestSumOfDisjointBitsKeepsCopies(t *testing.T) {
	for _, c := range []struct {
		why   string
		mask  uint64
		sinks string
	}{
		{"no bit carries, so the top of the sum is the tenant", 0x0f, ""},
		{"a bit of the offset overlaps the tenant", 0x1f, "shown"},
	} {
		t.Run(c.why, func(t *testing.T) {
			x := newToy(t)
			tenant, offset, secret, shown := x.public("tenant", 8), x.public("offset", 8), x.secret("secret", 8), x.public("shown", 8)
			index := x.prog.NewSlot("index", 8)
			x.given(within(tenant, 0, 7))
			x.wantSinks(c.sinks,
				set(index, ir.NewBinary(ir.Add, with(tenant, ir.Mul, 16), with(offset, ir.And, c.mask))),
				when(within(index, 32, 47), when(ir.NewNot(with(tenant, ir.Eq, 2)), set(shown, secret))),
			)
		})
	}
}
