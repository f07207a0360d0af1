package term

import "github.com/p4ifc/p4ifc/ir"

// Differ returns x != y, for two terms of like structure, such as one value in the two runs of a
// self-composition. It adds a redundant conjunct: the results differ only if some operands do. Without
// that, a SAT solver takes exponential time to show that two chains of adders are equal.
func (b *Builder) Differ(x, y *Term) *Term { return b.And(b.cause(x, y), b.Ne(x, y)) }

// narrow is the width up to which a comparison costs less than a round of lemmas.
const narrow = 9

// LazyDiffer is Differ, with the exact comparison hidden behind an identity function. So x and y are
// bit-blasted only once a spurious model has had differing operands and equal results.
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

// cause returns a necessary condition for x != y. By congruence, two terms with the same operator can
// differ only if their operands do. For any other two it is x != y itself.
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
