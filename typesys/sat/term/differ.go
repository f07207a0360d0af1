package term

import "github.com/p4ifc/p4ifc/ir"

// Differ returns x != y, for two terms that compute much the same from other inputs. It
// spells out that results differ only where operands do, which a SAT solver takes
// exponential time to find for a chain of adders.
func (b *Builder) Differ(x, y *Term) *Term { return b.And(b.cause(x, y), b.Ne(x, y)) }

// narrow is the width up to which a comparison costs less than a round of lemmas.
const narrow = 9

// LazyDiffer is Differ, but that x and y get gates only once a model has had differing
// operands and equal results.
func (b *Builder) LazyDiffer(x, y *Term) *Term {
	cause, exact := b.cause(x, y), b.Ne(x, y)
	if cause == exact || exact.kind == constant {
		return exact
	}
	if x.width <= narrow {
		return b.And(cause, exact)
	}
	if b.deferred == nil {
		b.deferred = &Func{
			Width:  1,
			Lawful: func(args []ir.Value, _ ir.Value) ir.Value { return args[0] },
			Refine: func(app *Term, args []*Term, _ []ir.Value, _ ir.Value) *Term { return b.Eq(app, args[0]) },
		}
	}
	return b.And(cause, b.Apply(b.deferred, exact))
}

// cause returns something that holds whenever x and y differ.
func (b *Builder) cause(x, y *Term) *Term {
	if x == y {
		return b.False
	}
	known := b.causes[[2]*Term{x, y}]
	if known == nil {
		known = b.findCause(x, y)
		b.causes[[2]*Term{x, y}] = known
	}
	return known
}

func (b *Builder) findCause(x, y *Term) *Term {
	switch {
	case x.kind != y.kind || x.op != y.op || x.lo != y.lo, x.kind == constant, x.kind == unknown, x.kind == in,
		x.a.width != y.a.width, x.b != nil && x.b.width != y.b.width:
		return b.Ne(x, y)
	case x.kind == not, x.kind == slice:
		return b.cause(x.a, y.a)
	case x.kind == mux:
		return b.Or(b.Differ(x.a, y.a), b.Mux(x.a, b.cause(x.b, y.b), b.cause(x.c, y.c)))
	}
	p, q := y.a, y.b
	if x.kind == binary && commutes(x.op) && (x.a == q || x.b == p) {
		p, q = q, p
	}
	either := b.Or(b.cause(x.a, p), b.cause(x.b, q))
	if x.width == 1 {
		return b.And(either, b.Ne(x, y))
	}
	return either
}

func commutes(op ir.Op) bool {
	return op == ir.And || op == ir.Or || op == ir.Xor || op == ir.Add || op == ir.Mul || op == ir.Eq
}
