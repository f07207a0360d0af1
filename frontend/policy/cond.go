package policy

import (
	"github.com/p4ifc/p4ifc/ir"
)

// A scope gives names their meaning: in a packet, a table's keys or a call's arguments.
type scope interface {
	// lookup returns the value of x if the scope knows it as a whole.
	lookup(x expr) (operand, bool)
	// unknown fails, saying why x, a name or a call, means nothing here.
	unknown(x expr)
}

// operand is a resolved expression: a literal that has yet to meet a field, or a value.
type operand struct {
	node
	lit *literal

	value   ir.Expr
	signed  bool
	boolean bool // the result of a test. A field of one bit serves as a test too.
	// present holds if the headers and packet bits that value reads are there.
	present ir.Expr
}

func valueOf(at node, value, present ir.Expr) operand {
	slot, isSlot := value.(*ir.Slot)
	return operand{node: at, value: value, signed: isSlot && slot.Signed, present: present}
}

func truth(at node, value ir.Expr) operand {
	return operand{node: at, value: value, boolean: true, present: ir.True}
}

func (o operand) shape() shape { return shape{o.text, o.value.Width(), o.signed} }

// as makes a literal a value of the given shape.
func (o operand) as(to shape) operand {
	if o.lit == nil {
		return o
	}
	return operand{node: o.node, value: &ir.Const{Value: o.lit.fit(to)}, signed: to.signed, present: ir.True}
}

// sized makes a literal a value of its own width.
func (o operand) sized() operand {
	if o.lit == nil {
		return o
	}
	if o.lit.width == 0 {
		fail(o.pos, "%s needs a width here, as in 8w1", o)
	}
	return o.as(shape{o.text, o.lit.width, o.lit.signed})
}

// numeric refuses the result of a test, where a number belongs.
func (o operand) numeric() operand {
	if o.boolean {
		fail(o.pos, "%s is a condition, not a number", o)
	}
	return o
}

// evaluator resolves expressions in one scope.
type evaluator struct {
	*resolver
	scope scope
}

// cond resolves a condition. One that was left out always holds.
func (r *resolver) cond(x expr, in scope) ir.Expr {
	if x == nil {
		return ir.True
	}
	return evaluator{r, in}.test(x)
}

func (e evaluator) test(x expr) ir.Expr {
	o := e.operand(x)
	if o.lit != nil && o.lit.width != 1 || o.lit == nil && o.value.Width() != 1 {
		fail(o.pos, "%s is a number, not a condition; compare it with something", o)
	}
	o = o.sized()
	return ir.All(o.present, o.value)
}

func (e evaluator) operand(x expr) operand {
	if n, ok := x.(name); ok && !n.quoted {
		if o, declared := e.declared(n); declared {
			return o
		}
	}
	if o, ok := e.scope.lookup(x); ok {
		return o
	}
	switch x := x.(type) {
	case *literal:
		return operand{node: x.node, lit: x}
	case *oldExpr:
		fail(x.pos, `old() can be used only after the "to" of a never or a reach, and not inside another old()`)
	case *logicExpr:
		return e.logic(x)
	case *inExpr:
		o := e.operand(x.x).sized()
		return truth(x.node, ir.All(o.present, ir.NewIn(o.value, e.set(x.set, o.shape()))))
	case *sliceExpr:
		o := e.operand(x.x).numeric().sized()
		lo, width := e.bounds(x, o.shape())
		return operand{node: x.node, value: ir.NewSlice(o.value, lo, width), present: o.present}
	case *castExpr:
		return cast(x, e.operand(x.x))
	case *unaryExpr:
		if x.op == "!" {
			return truth(x.node, ir.NewNot(e.test(x.x)))
		}
		return negate(x, e.operand(x.x).numeric())
	case *binaryExpr:
		if precedence(x.op.text) <= precOrder {
			return compare(x, e.operand(x.x), e.operand(x.y))
		}
		return arithmetic(x, e.operand(x.x).numeric(), e.operand(x.y).numeric())
	}
	e.scope.unknown(x)
	return operand{}
}

// declared returns the value of a constant, an error or a let, if n is one.
func (e evaluator) declared(n name) (operand, bool) {
	if d, ok := e.lets.byName[n.text]; ok {
		return e.expand(n, d), true
	}
	if e.consts[n.text] == nil {
		if !isErrorName(n.text) {
			return operand{}, false
		}
	} else if _, both := e.scope.lookup(n); both {
		fail(n.pos, "%s is both a constant and a name in the program; rename the constant", n)
	}
	return operand{node: n.node, lit: e.single(n)}, true
}

func (e evaluator) logic(x *logicExpr) operand {
	terms := make([]ir.Expr, len(x.terms))
	for i, term := range x.terms {
		terms[i] = e.test(term)
	}
	if x.op == "&&" {
		return truth(x.node, ir.All(terms...))
	}
	return truth(x.node, ir.Some(terms...))
}

// bounds returns the bits that a slice takes from a value of the given shape.
func (r *resolver) bounds(x *sliceExpr, of shape) (lo, width int) {
	hi := r.integer(x.hi, 0, of.width-1, "a bit of "+clip(of.name))
	lo = r.integer(x.lo, 0, of.width-1, "a bit of "+clip(of.name))
	if hi < lo {
		fail(x.hi.at().pos, "a slice names its high bit first: [%d:%d]", lo, hi)
	}
	return lo, hi - lo + 1
}

// integer resolves a constant expression, which must be from lo to hi.
func (r *resolver) integer(x expr, lo, hi int, what string) int {
	o := evaluator{r, constantScope{r}}.operand(x)
	if o.lit == nil {
		fail(o.pos, "expected a plain number, found %s", o)
	}
	return within(o.lit, lo, hi, what)
}

// constantScope has only the policy's constants.
type constantScope struct{ *resolver }

func (constantScope) lookup(expr) (operand, bool) { return operand{}, false }

func (s constantScope) unknown(x expr) { s.constant(name{node: x.at()}) }
