package route

import (
	"github.com/p4ifc/p4ifc/internal/pass/replay"
	"github.com/p4ifc/p4ifc/ir"
)

// condition writes an expression of the IR much as P4 would.
func condition(x ir.Expr) string {
	switch x := x.(type) {
	case *ir.Const:
		return x.Value.String()
	case *ir.Slot:
		if header, isValidity := validityOf(x); isValidity {
			return header + ".isValid()"
		}
		return nameOf(x)
	case *ir.Not:
		inner, isBinary := x.X.(*ir.Binary)
		switch {
		case isBinary && inner.Op == ir.Eq:
			return operand(inner.X, inner) + " != " + operand(inner.Y, inner)
		case isBinary && inner.Op == ir.Lt:
			return operand(inner.X, inner) + " >= " + operand(inner.Y, inner)
		case x.Width() == 1 && isBinary:
			return "!(" + condition(inner) + ")"
		case x.Width() == 1:
			return "!" + condition(x.X)
		}
	case *ir.Binary:
		if isLogical(x) && testsExitFlag(x.X) {
			return condition(x.Y)
		} else if isLogical(x) && testsExitFlag(x.Y) {
			return condition(x.X)
		}
		operator := x.Op.String()
		if isLogical(x) {
			operator += operator
		}
		return operand(x.X, x) + " " + operator + " " + operand(x.Y, x)
	}
	return ir.ExprString(x)
}

// testsExitFlag recognizes an operand that p4c has added to a condition of the source.
func testsExitFlag(x ir.Expr) bool {
	if not, ok := x.(*ir.Not); ok {
		x = not.X
	}
	slot, ok := x.(*ir.Slot)
	return ok && replay.IsExitFlag(slot)
}

func isLogical(x *ir.Binary) bool { return x.Width() == 1 && (x.Op == ir.And || x.Op == ir.Or) }

// operand writes an operand of parent, in parentheses unless it plainly binds more tightly.
func operand(x ir.Expr, parent *ir.Binary) string {
	inner, isBinary := x.(*ir.Binary)
	_, isNot := x.(*ir.Not)
	if isLogical(parent) && (!isBinary || !isLogical(inner) || inner.Op == parent.Op) || !isBinary && !isNot {
		return condition(x)
	}
	return "(" + condition(x) + ")"
}
