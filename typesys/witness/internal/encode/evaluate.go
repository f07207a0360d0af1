package encode

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// Evaluate returns the value of an expression that reads nothing but slots, given the values of those.
func Evaluate(b *term.Builder, x ir.Expr, valueOf func(*ir.Slot) *term.Term) *term.Term {
	return (&view{b: b, get: valueOf}).eval(x)
}
