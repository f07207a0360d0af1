package term

import "github.com/p4ifc/p4ifc/ir"

// Assuming returns a function that simplifies a boolean under the assumption cond. Its result is a
// constant if the conjuncts of cond decide the boolean syntactically, and else the boolean itself.
func (b *Builder) Assuming(cond *Term) func(*Term) *Term {
	a := assumption{b, map[*Term]*Term{}}
	a.take(cond, true)
	return a.value
}

// assumption has the values of booleans, as far as they have been asked for.
type assumption struct {
	b     *Builder
	known map[*Term]*Term
}

// take notes the value of t, and of the operands that this forces.
func (a assumption) take(t *Term, holds bool) {
	if a.known[t] != nil {
		return
	}
	a.known[t] = a.b.Const(ir.Bool(holds))
	switch {
	case t.kind == not:
		a.take(t.a, !holds)
	case t.is(ir.And) && holds, t.is(ir.Or) && !holds:
		a.take(t.a, holds)
		a.take(t.b, holds)
	}
}

func (a assumption) value(t *Term) *Term {
	if a.known[t] == nil {
		a.known[t] = a.find(t)
	}
	return a.known[t]
}

func (a assumption) find(t *Term) *Term {
	switch {
	case t.kind == not && a.value(t.a).kind == constant:
		return a.b.Not(a.value(t.a))
	case t.is(ir.And), t.is(ir.Or):
		x, y := a.value(t.a), a.value(t.b)
		decisive := a.b.Const(ir.Bool(t.op == ir.Or))
		if x == decisive || y == decisive {
			return decisive
		}
		if x.kind == constant && y.kind == constant {
			return x
		}
	}
	return t
}
