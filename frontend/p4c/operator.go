package p4c

import (
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// operatorOf returns the IR operator on which a binary node of p4c is built.
func operatorOf(kind string) (ir.Op, bool) {
	switch kind {
	case "BAnd":
		return ir.And, true
	case "BOr":
		return ir.Or, true
	case "BXor":
		return ir.Xor, true
	case "Add", "AddSat":
		return ir.Add, true
	case "Sub", "SubSat":
		return ir.Sub, true
	case "Mul":
		return ir.Mul, true
	case "Div":
		return ir.Div, true
	case "Mod":
		return ir.Rem, true
	case "Shl":
		return ir.Shl, true
	case "Shr":
		return ir.Shr, true
	case "Equ", "Neq":
		return ir.Eq, true
	case "Lss", "Leq", "Grt", "Geq":
		return ir.Lt, true
	case "Concat":
		return ir.Concat, true
	}
	return 0, false
}

func (vs *values) unary(kind string, o *Object) *Object {
	e := vs.scalar(o)
	switch kind {
	case "LNot", "Cmpl":
		e = ir.NewNot(e)
	case "Neg":
		e = ir.NewBinary(ir.Sub, ir.NewConst(e.Width(), 0), e)
	}
	return &Object{Type: o.Type, Expr: e, unsized: o.unsized}
}

// alike returns two scalars at one width.
func (vs *values) alike(x, y *Object) (a, b ir.Expr) {
	bits := max(vs.scalar(x).Width(), vs.scalar(y).Width())
	if x.unsized && !y.unsized {
		bits = y.Type.Bits
	} else if y.unsized && !x.unsized {
		bits = x.Type.Bits
	}
	return vs.fit(x, bits), vs.fit(y, bits)
}

func (vs *values) binary(kind string, x, y *Object) *Object {
	op, _ := operatorOf(kind)
	signed := x.Type.Signed && y.Type.Signed
	switch op {
	case ir.Eq:
		if kind == "Neq" {
			return ScalarOf(ir.NewNot(vs.equal(x, y)))
		}
		return ScalarOf(vs.equal(x, y))
	case ir.Concat, ir.Shl, ir.Shr:
		return vs.unbalanced(op, x, y)
	}
	if x.unsized && y.unsized {
		vs.m.Fail("p4c has not folded this constant, so this dump is from too early in it; make it with: %s", dumpCommand)
	}
	if result := vs.exactBinary(kind, x, y); result != nil {
		return result
	}
	a, b := vs.alike(x, y)
	switch {
	case op == ir.Lt:
		return ScalarOf(compare(kind, a, b, signed))
	case a.Width() == 0:
		return x
	case kind == "AddSat" || kind == "SubSat":
		return typed(vs.saturating(op, vs.m.Once(a), vs.m.Once(b), signed), signed)
	case signed && (op == ir.Div || op == ir.Rem):
		vs.m.Fail("P4 does not divide signed numbers")
	}
	return typed(ir.NewBinary(op, a, b), signed)
}

// unbalanced lowers the operators whose operands may differ in width.
func (vs *values) unbalanced(op ir.Op, x, y *Object) *Object {
	a, b := vs.scalar(x), vs.scalar(y)
	switch {
	case b.Width() == 0, a.Width() == 0 && op != ir.Concat:
		return x
	case a.Width() == 0:
		return y
	case a.Width()+b.Width() > 2*maxBits:
		vs.m.Fail("this value is wider than the limit of %d bits", maxBits)
	case op == ir.Shr && vs.isExact(x):
		return typed(vs.m.ShiftRight(vs.number(x), vs.number(y)).Low(a.Width()), x.Type.Signed)
	case op == ir.Shr && x.Type.Signed:
		op = ir.Sar
	}
	return typed(ir.NewBinary(op, a, b), x.Type.Signed)
}

func compare(kind string, a, b ir.Expr, signed bool) ir.Expr {
	if signed && a.Width() > 0 {
		// Flipping the sign bits turns the signed order into the unsigned one.
		a, b = ir.NewBinary(ir.Xor, a, lowest(a.Width())), ir.NewBinary(ir.Xor, b, lowest(a.Width()))
	}
	if kind == "Grt" || kind == "Leq" {
		a, b = b, a
	}
	if kind == "Leq" || kind == "Geq" {
		return ir.NewNot(ir.NewBinary(ir.Lt, a, b))
	}
	return ir.NewBinary(ir.Lt, a, b)
}

// lowest returns the least signed number of a width.
func lowest(bits int) ir.Expr { return &ir.Const{Value: ir.Ones(bits - 1).Resize(bits).Not()} }

// saturating works on numbers that cannot wrap, as BMv2 does, which also keeps their ranges for the type system.
func (vs *values) saturating(op ir.Op, a, b ir.Expr, signed bool) ir.Expr {
	number, combine := simpleswitch.Unsigned, simpleswitch.Number.Add
	if signed {
		number = simpleswitch.Signed
	}
	if op == ir.Sub {
		combine = simpleswitch.Number.Sub
	}
	return vs.m.Saturate(combine(number(a), number(b)), a.Width(), signed).Low(a.Width())
}
