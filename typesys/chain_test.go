package typesys

import (
	"fmt"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

// chain returns a row of tables with at least 3^n paths, each keyed on the last one's
// result. The secret is in the packet only on port 1, which the output does not see
// unless buggy sends a rare packet elsewhere.
func chain(x *toy, n int, buggy bool) []ir.Stmt {
	secret, a, pub := x.secret("secret", 8), x.public("a", 8), x.public("pub", 8)
	port := x.prog.OutPort
	x.out.When = within(port, 10, 20)
	body := []ir.Stmt{setTo(port, 10), when(with(pub, ir.Lt, 10), setTo(port, 1), set(a, secret))}
	previous := pub
	for i := range n {
		table, m := x.table(fmt.Sprint("t", i), 8), x.prog.NewSlot(fmt.Sprint("m", i), 8)
		put := x.action(table, "set", 8)
		x.action(table, "bump")
		body = append(body,
			set(table.Keys[0].Slot, previous),
			&ir.Apply{Table: table, Arms: [][]ir.Stmt{nil, {set(m, put.Params[0].Slot)}, {set(m, with(previous, ir.Add, 1))}}},
			when(ir.NewNot(with(m, ir.Lt, 100)), set(a, ir.NewBinary(ir.Add, a, m))))
		previous = m
	}
	if buggy {
		body = append(body, when(with(previous, ir.Eq, 7), setTo(port, 10)))
	}
	return body
}

func TestChainKeepsFewStates(t *testing.T) {
	x := newToy(t)
	r := x.check(x.problem(chain(x, 300, false)...))
	if len(r.Flows) > 0 || r.Stats.PeakStates > 100 {
		t.Errorf("got %d flows and up to %d states, want a proof with at most 100", len(r.Flows), r.Stats.PeakStates)
	}
	x = newToy(t)
	x.wantSinks("a", chain(x, 300, true)...)
}

func BenchmarkChain(b *testing.B) {
	for _, n := range []int{200, 500, 1000, 2000} {
		b.Run(fmt.Sprint("tables=", n), func(b *testing.B) {
			x := newToy(b)
			p := x.problem(chain(x, n, false)...)
			b.ReportAllocs()
			for b.Loop() {
				if r, err := Check(b.Context(), p, Options{}); err != nil || len(r.Flows) > 0 {
					b.Fatalf("not proved: %v", err)
				}
			}
		})
	}
}
