package term

import "github.com/p4ifc/p4ifc/ir"

// The constructors of terms. Each first tries its rewrite rules, and every rule is an equivalence:
// the result has the same value for all values of the unknowns. A helper returns nil if none applies.
// The operands of a commutative operator are ordered by age, with a constant on the right.

// Not returns the complement of x.
func (b *Builder) Not(x *Term) *Term {
	switch x.kind {
	case constant:
		return b.Const(x.value.Not())
	case not:
		return x.a
	}
	return b.intern(Term{kind: not, width: x.width, a: x})
}

// And returns the conjunction of xs, bit by bit; of none, True.
func (b *Builder) And(xs ...*Term) *Term { return b.fold(ir.And, b.True, xs) }

// Or returns the disjunction of xs, bit by bit; of none, False.
func (b *Builder) Or(xs ...*Term) *Term { return b.fold(ir.Or, b.False, xs) }

// Concat joins xs, the first at the top.
func (b *Builder) Concat(xs ...*Term) *Term { return b.fold(ir.Concat, b.Int(0, 0), xs) }

func (b *Builder) fold(op ir.Op, unit *Term, xs []*Term) *Term {
	switch len(xs) {
	case 0:
		return unit
	case 1:
		return xs[0]
	}
	half := len(xs) / 2
	return b.Binary(op, b.fold(op, unit, xs[:half]), b.fold(op, unit, xs[half:]))
}

// Xor returns x ^ y.
func (b *Builder) Xor(x, y *Term) *Term { return b.Binary(ir.Xor, x, y) }

// Add returns x + y.
func (b *Builder) Add(x, y *Term) *Term { return b.Binary(ir.Add, x, y) }

// Sub returns x - y.
func (b *Builder) Sub(x, y *Term) *Term { return b.Binary(ir.Sub, x, y) }

// Eq returns x == y.
func (b *Builder) Eq(x, y *Term) *Term { return b.Binary(ir.Eq, x, y) }

// Ne returns x != y.
func (b *Builder) Ne(x, y *Term) *Term { return b.Not(b.Eq(x, y)) }

// Lt returns x < y.
func (b *Builder) Lt(x, y *Term) *Term { return b.Binary(ir.Lt, x, y) }

// Le returns x <= y.
func (b *Builder) Le(x, y *Term) *Term { return b.Not(b.Lt(y, x)) }

// Is returns x == n.
func (b *Builder) Is(x *Term, n int) *Term { return b.Eq(x, b.Int(x.width, n)) }

// Implies returns !p || q.
func (b *Builder) Implies(p, q *Term) *Term { return b.Or(b.Not(p), q) }

// When returns x if cond holds, else 0.
func (b *Builder) When(cond, x *Term) *Term { return b.Mux(cond, x, b.Int(x.width, 0)) }

// Same returns whether xs and ys are equal, element by element.
func (b *Builder) Same(xs, ys []*Term) *Term {
	same := b.True
	for i := range xs {
		same = b.And(same, b.Eq(xs[i], ys[i]))
	}
	return same
}

// Resize cuts x to width bits, or extends it with zeros.
func (b *Builder) Resize(x *Term, width int) *Term {
	if width <= x.width {
		return b.Slice(x, 0, width)
	}
	return b.Concat(b.Int(width-x.width, 0), x)
}

// Binary returns x op y.
func (b *Builder) Binary(op ir.Op, x, y *Term) *Term {
	if x.kind == constant && y.kind == constant {
		return b.Const(op.Apply(x.value, y.value))
	}
	if commutes(op) && (x.kind == constant || y.kind != constant && x.id > y.id) {
		x, y = y, x
	}
	var simpler *Term
	switch op {
	case ir.And, ir.Or, ir.Xor:
		simpler = b.bitwise(op, x, y)
	case ir.Eq:
		simpler = b.equal(x, y)
	case ir.Lt:
		simpler = b.less(x, y)
	case ir.Concat:
		simpler = b.joined(x, y)
	default:
		simpler = b.arithmetic(op, x, y)
	}
	if simpler != nil {
		return simpler
	}
	return b.intern(Term{kind: binary, op: op, width: op.Width(x.width, y.width), a: x, b: y})
}

func (b *Builder) bitwise(op ir.Op, x, y *Term) *Term {
	opposite := x.kind == not && x.a == y || y.kind == not && y.a == x
	switch {
	case op == ir.And && (y.isZero() || opposite), op == ir.Xor && x == y:
		return b.Int(x.width, 0)
	case op != ir.And && opposite, op == ir.Or && y.isOnes():
		return b.Const(ir.Ones(x.width))
	case x == y, op != ir.And && y.isZero(), op == ir.And && y.isOnes():
		return x
	case y.isOnes():
		return b.Not(x)
	case y.is(op) && (y.a == x || y.b == x):
		return y.absorbing(x)
	case x.is(op) && (x.a == y || x.b == y):
		return x.absorbing(y)
	}
	return nil
}

// absorbing returns t op x, where x is an operand of the bitwise t.
func (t *Term) absorbing(x *Term) *Term {
	switch {
	case t.op != ir.Xor:
		return t
	case t.a == x:
		return t.b
	}
	return t.a
}

// displaced splits t into a base and a constant offset, which may be 0.
func (t *Term) displaced() (*Term, ir.Value) {
	if t.is(ir.Add) && t.b.kind == constant {
		return t.a, t.b.value
	}
	return t, ir.Zero(t.width)
}

func (b *Builder) equal(x, y *Term) *Term {
	p, i := x.displaced()
	q, j := y.displaced()
	switch {
	case p == q:
		return b.Const(ir.Bool(i == j))
	case x.width == 1:
		return b.Not(b.Xor(x, y))
	case y.kind == constant && y.value.Uint64() > x.max:
		return b.False
	}
	if equal := b.equalOffsets(x, y); equal != nil {
		return equal
	}
	switch {
	case y.kind == constant && p != x:
		return b.Eq(p, b.Const(ir.Sub.Apply(y.value, i)))
	case y.kind == constant && x.kind == mux && x.b.kind == constant && x.c.kind == constant:
		return b.Mux(x.a, b.Eq(x.b, y), b.Eq(x.c, y))
	case p != x && q != y:
		if p.id > q.id {
			p, q, i, j = q, p, j, i
		}
		return b.Eq(p, b.Add(q, b.Const(ir.Sub.Apply(j, i))))
	case x.is(ir.Concat) && y.is(ir.Concat) && x.b.width == y.b.width:
		return b.And(b.Eq(x.a, y.a), b.Eq(x.b, y.b))
	}
	return nil
}

func (b *Builder) less(x, y *Term) *Term {
	p, i := x.displaced()
	q, j := y.displaced()
	switch narrow := x.width <= 62; {
	case x == y, y.isZero(), narrow && x.kind == constant && x.max >= y.max:
		return b.False
	case narrow && y.kind == constant && x.max < y.max:
		return b.True
	case narrow && p == q && p.max+max(i.Uint64(), j.Uint64()) <= ones(x.width): // neither sum wraps
		return b.Const(ir.Lt.Apply(i, j))
	}
	return b.lessOffset(x, y)
}

func (b *Builder) joined(x, y *Term) *Term {
	switch {
	case x.width == 0:
		return y
	case y.width == 0:
		return x
	case x.kind == slice && y.kind == slice && x.a == y.a && x.lo == y.lo+y.width:
		return b.Slice(x.a, y.lo, x.width+y.width)
	}
	return nil
}

func (b *Builder) arithmetic(op ir.Op, x, y *Term) *Term {
	p, i := x.displaced()
	q, j := y.displaced()
	switch {
	case y.isZero() && op != ir.Mul && op != ir.Div:
		return x
	case op == ir.Sub && p == q:
		return b.Const(ir.Sub.Apply(i, j))
	case op == ir.Sub && y.kind == constant:
		return b.Add(x, b.Const(ir.Sub.Apply(ir.Zero(y.width), y.value)))
	case op == ir.Add && y.kind == constant && p != x:
		return b.Add(p, b.Const(ir.Add.Apply(i, y.value)))
	case op == ir.Shr && y.kind == constant:
		n := y.value.Clamp(x.width)
		return b.Resize(b.Slice(x, n, x.width-n), x.width)
	}
	return nil
}

// Slice returns width bits of x, starting at bit lo.
func (b *Builder) Slice(x *Term, lo, width int) *Term { return b.slice(x, lo, width, 5) }

// slice distributes over bitwise operators, so that the public bits of a word that is partly
// secret are the same term in two runs. The depth keeps that from taking exponential time.
func (b *Builder) slice(x *Term, lo, width, depth int) *Term {
	switch {
	case width == x.width:
		return x
	case width == 0:
		return b.Int(0, 0)
	case x.kind == constant:
		return b.Const(x.value.Slice(lo, width))
	case x.kind == slice:
		return b.slice(x.a, x.lo+lo, width, depth)
	case x.is(ir.Concat):
		low := min(max(x.b.width-lo, 0), width)
		return b.Concat(b.slice(x.a, lo+low-x.b.width, width-low, depth), b.slice(x.b, lo, low, depth))
	case x.kind == mux && x.b.kind == constant && x.c.kind == constant:
		return b.Mux(x.a, b.Slice(x.b, lo, width), b.Slice(x.c, lo, width))
	case depth > 0 && (x.is(ir.And) || x.is(ir.Or) || x.is(ir.Xor)):
		return b.Binary(x.op, b.slice(x.a, lo, width, depth-1), b.slice(x.b, lo, width, depth-1))
	}
	return b.intern(Term{kind: slice, a: x, lo: lo, width: width})
}

// Mux returns then if cond holds, else otherwise.
func (b *Builder) Mux(cond, then, otherwise *Term) *Term {
	if cond.kind == not {
		cond, then, otherwise = cond.a, otherwise, then
	}
	if then.kind == mux && then.a == cond {
		then = then.b
	}
	if otherwise.kind == mux && otherwise.a == cond {
		otherwise = otherwise.c
	}
	switch {
	case cond == b.True, then == otherwise:
		return then
	case cond == b.False:
		return otherwise
	case then == b.True:
		return b.Or(cond, otherwise)
	case then == b.False:
		return b.And(b.Not(cond), otherwise)
	case otherwise == b.True:
		return b.Implies(cond, then)
	case otherwise == b.False:
		return b.And(cond, then)
	}
	return b.intern(Term{kind: mux, width: then.width, a: cond, b: then, c: otherwise})
}
