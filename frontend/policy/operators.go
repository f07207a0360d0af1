package policy

import (
	"math/big"

	"github.com/p4ifc/p4ifc/ir"
)

// Each operator uses each operand once, so that a condition, taken as a tree, is no
// larger than its text.

func (o operand) isPlainNumber() bool { return o.lit != nil && o.lit.width == 0 }

// unify gives a literal the shape of the other operand.
func unify(x *binaryExpr, a, b operand) (operand, operand) {
	if a.lit != nil && b.lit != nil {
		if a.lit.width >= b.lit.width {
			a = a.sized()
		} else {
			b = b.sized()
		}
	}
	if a.lit != nil {
		a = a.as(b.shape())
	}
	b = b.as(a.shape())
	if a.signed != b.signed {
		fail(x.op.pos, "only one of %s and %s is signed; cast one of them", a, b)
	}
	return a, b
}

// bothPresent holds if what a and b read is there.
func bothPresent(a, b operand) ir.Expr {
	if a.present == b.present {
		return a.present
	}
	return ir.All(a.present, b.present)
}

// compare is false unless both sides are there. The narrower one is extended.
func compare(x *binaryExpr, a, b operand) operand {
	if a.isPlainNumber() && b.isPlainNumber() {
		wide := shape{width: 1 + max(a.lit.n.BitLen(), b.lit.n.BitLen()), signed: true}
		a, b = a.as(wide), b.as(wide)
	}
	ordered := precedence(x.op.text) == precOrder
	if ordered {
		requireOrdered(a, b)
		requireOrdered(b, a)
	}
	a, b = unify(x, a, b)
	width := max(a.value.Width(), b.value.Width())
	left, right := a.resized(width), b.resized(width)
	if ordered && a.signed {
		// Flipping the sign bit turns the signed order into the unsigned one.
		sign := &ir.Const{Value: ir.Prefix(ir.Ones(width), 1).A}
		left, right = ir.NewBinary(ir.Xor, left, sign), ir.NewBinary(ir.Xor, right, sign)
	}
	return truth(x.node, ir.All(bothPresent(a, b), comparison(x.op.text, left, right)))
}

// requireOrdered checks that o has a place in the order of other.
func requireOrdered(o, other operand) {
	if o.numeric().lit != nil && other.signed {
		requireSigned(o.lit, other.shape())
	}
}

func comparison(op string, x, y ir.Expr) ir.Expr {
	switch op {
	case "==":
		return ir.NewBinary(ir.Eq, x, y)
	case "!=":
		return ir.NewNot(ir.NewBinary(ir.Eq, x, y))
	case "<":
		return ir.NewBinary(ir.Lt, x, y)
	case ">":
		return ir.NewBinary(ir.Lt, y, x)
	case "<=":
		return ir.NewNot(ir.NewBinary(ir.Lt, y, x))
	}
	return ir.NewNot(ir.NewBinary(ir.Lt, x, y))
}

// resized cuts or extends o, keeping its sign.
func (o operand) resized(width int) ir.Expr {
	more := width - o.value.Width()
	if !o.signed || more <= 0 {
		return ir.Resize(o.value, width)
	}
	top := ir.NewBinary(ir.Concat, o.value, ir.NewConst(more, 0))
	return ir.NewBinary(ir.Sar, top, ir.NewConst(ir.SizeBits, uint64(more)))
}

func cast(x *castExpr, o operand) operand {
	if o.isPlainNumber() {
		o = o.as(shape{x.text, x.width, x.signed})
	}
	o = o.sized()
	return operand{node: x.node, value: o.resized(x.width), signed: x.signed, present: o.present}
}

// negate applies "-" or "~".
func negate(x *unaryExpr, o operand) operand {
	if x.op == "-" && o.lit != nil && (o.lit.width == 0 || o.lit.signed) {
		lit := *o.lit
		lit.node, lit.n = x.node, new(big.Int).Neg(lit.n)
		return operand{node: x.node, lit: &lit}
	}
	o = o.sized()
	o.node = x.node
	if x.op == "~" {
		o.value = ir.NewNot(o.value)
	} else {
		o.value = ir.NewBinary(ir.Sub, ir.NewConst(o.value.Width(), 0), o.value)
	}
	return o
}

func arithmetic(x *binaryExpr, a, b operand) operand {
	op := operator(x.op)
	divides := op == ir.Div || op == ir.Rem
	switch {
	case op == ir.Div && a.lit != nil && a.lit.sort != "":
		fail(x.pos, `%s is a set, not one value; test it with "in"`, x)
	case divides && b.lit != nil && b.lit.n.Sign() == 0:
		fail(x.op.pos, "division by zero")
	case op != ir.Concat && a.isPlainNumber() && b.isPlainNumber():
		return fold(x, op, a.lit, b.lit)
	case op == ir.Concat:
		a, b = a.sized(), b.sized()
		requireWidth(x.node, a.value.Width()+b.value.Width())
	case op == ir.Shl || op == ir.Shr:
		a, b = a.sized(), shiftAmount(b)
		if op == ir.Shr && a.signed {
			op = ir.Sar
		}
	default:
		a, b = unify(x, a, b)
		if a.value.Width() != b.value.Width() {
			fail(x.op.pos, "%s has %s, and %s has %s; cast one of them", a, bits(a.value.Width()), b, bits(b.value.Width()))
		}
		if divides && a.signed {
			fail(x.op.pos, "cannot divide signed values")
		}
	}
	return operand{node: x.node, value: ir.NewBinary(op, a.value, b.value), signed: a.signed, present: bothPresent(a, b)}
}

func operator(t token) ir.Op {
	for op := ir.And; op <= ir.Concat; op++ {
		if op.String() == t.text {
			return op
		}
	}
	fail(t.pos, "a policy has no saturating arithmetic; cast to a wider type instead")
	return 0
}

func shiftAmount(o operand) operand {
	if o.signed {
		fail(o.pos, "cannot shift by %s, which is signed", o)
	}
	return o.as(shape{name: "a shift", width: ir.SizeBits})
}

func requireWidth(at node, width int) {
	if width > maxWidth {
		fail(at.pos, "%s is wider than the limit of %d bits", at, maxWidth)
	}
}

// fold computes with plain numbers, which have no width and never wrap around.
func fold(x *binaryExpr, op ir.Op, a, b *literal) operand {
	n := new(big.Int)
	switch op {
	case ir.And:
		n.And(a.n, b.n)
	case ir.Or:
		n.Or(a.n, b.n)
	case ir.Xor:
		n.Xor(a.n, b.n)
	case ir.Add:
		n.Add(a.n, b.n)
	case ir.Sub:
		n.Sub(a.n, b.n)
	case ir.Mul:
		n.Mul(a.n, b.n)
	case ir.Div:
		n.Quo(a.n, b.n)
	case ir.Rem:
		n.Rem(a.n, b.n)
	case ir.Shl:
		n.Lsh(a.n, uint(within(b, 0, maxWidth, "a shift")))
	default:
		n.Rsh(a.n, uint(within(b, 0, maxWidth, "a shift")))
	}
	requireWidth(x.node, n.BitLen())
	return operand{node: x.node, lit: &literal{node: x.node, n: n}}
}
