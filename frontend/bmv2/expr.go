package bmv2

import (
	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// Expressions. What may stop the switch, such as an index, is emitted before the
// statement that has it. BMv2 evaluates both sides of "and" and "or", and one arm of "?".

type number = simpleswitch.Number

// exprLowerer lowers expressions and conditions.
type exprLowerer struct {
	*lowerer
	// arguments are those of the action in hand, or the fields in a header's length.
	arguments []simpleswitch.Number
}

func (l *exprLowerer) number(o operand) number {
	l.Enter()
	defer l.Leave()
	switch o := o.(type) {
	case constant:
		return simpleswitch.Constant(o.value)
	case field:
		return l.read(o)
	case argument:
		if o < 0 || int(o) >= len(l.arguments) {
			l.Fail("there is no parameter %d here", o)
		}
		return l.arguments[o]
	case cell:
		return l.ReadCell(l.registers[o.register], l.number(o.index))
	case lastField:
		return l.places.readEach(o)
	case *operation:
		if o.result == isNumber {
			return l.limited(l.compute(o))
		}
	}
	l.Fail("a number is needed here")
	return number{}
}

func (l *exprLowerer) limited(n number) number {
	if n.Width() > 2*build.MaxBits {
		l.Fail("this value is wider than the limit of %d bits", build.MaxBits)
	}
	return n
}

// read returns 0 for a field of no bits, and for the $valid$ of metadata.
func (l *exprLowerer) read(f field) number {
	if slot := l.fields[f].Slot; slot != nil {
		return l.Read(slot)
	}
	return simpleswitch.Int(0)
}

// bits returns the bytes of a field, or nil if it has none.
func (l *exprLowerer) bits(f field) ir.Expr {
	switch slot := l.fields[f].Slot; {
	case slot != nil:
		return slot
	case f.isValidity():
		return ir.False
	}
	return nil
}

func (l *exprLowerer) compute(o *operation) number {
	switch o.op {
	case "?":
		return l.pick(o)
	case "access_field":
		return l.places.readEach(o)
	case "~":
		return l.number(o.right).Not()
	case "b2d":
		return simpleswitch.Unsigned(l.truth(o.right))
	case "size_stack":
		return l.Count(l.places.stack(o.right))
	case "last_stack_index":
		return l.LastIndex(l.places.stack(o.right))
	}
	return l.arithmetic(o.op, l.number(o.left), l.number(o.right))
}

func (l *exprLowerer) arithmetic(op operator, x, y number) number {
	switch op {
	case "+":
		return x.Add(y)
	case "-":
		return x.Sub(y)
	case "*":
		return x.Mul(y)
	case "/":
		return l.Divide(ir.Div, x, y)
	case "%":
		return l.Divide(ir.Rem, x, y)
	case "<<":
		return l.ShiftLeft(x, y)
	case ">>":
		return l.ShiftRight(x, y)
	case "&":
		return x.And(y)
	case "|":
		return x.Or(y)
	case "^":
		return x.Xor(y)
	case "two_comp_mod":
		return x.Wrap(l.width(y))
	case "sat_cast", "usat_cast":
		return l.Saturate(x, l.width(y), op == "sat_cast")
	}
	l.Fail("unknown operator %q", op)
	return number{}
}

func (l *exprLowerer) width(n number) int {
	bits := l.constant(n, "a width")
	if bits < 1 || bits > build.MaxBits {
		l.Fail("%d is not a width from 1 to the limit of %d", bits, build.MaxBits)
	}
	return bits
}

func (l *exprLowerer) constant(n number, role string) int {
	v, known := n.Value()
	if !known || !n.Fits(32, false) {
		l.Fail("p4ifc needs %s to be a small constant", role)
	}
	return int(v.Int64())
}

// pick lowers "?". An arm's statements run only if it is taken.
func (l *exprLowerer) pick(o *operation) number {
	cond := l.truth(o.cond)
	return l.either(cond, func() number { return l.number(o.left) }, func() number { return l.number(o.right) })
}

func (l *exprLowerer) either(cond ir.Expr, then, otherwise func() number) number {
	var a, b number
	first, second := l.Arm(func() { a = then() }), l.Arm(func() { b = otherwise() })
	l.If(cond, func() { l.Append(first...) }, func() { l.Append(second...) })
	return simpleswitch.Pick(cond, a, b)
}

// truth lowers a boolean.
func (l *exprLowerer) truth(o operand) ir.Expr {
	l.Enter()
	defer l.Leave()
	switch o := o.(type) {
	case boolean:
		return &ir.Const{Value: ir.Bool(bool(o))}
	case *operation:
		if o.result == isBoolean {
			return l.test(o)
		}
	}
	l.Fail("a boolean is needed here")
	return nil
}

func (l *exprLowerer) test(o *operation) ir.Expr {
	truth := func(x operand) func() number {
		return func() number { return simpleswitch.Unsigned(l.truth(x)) }
	}
	switch o.op {
	case "?":
		return l.either(l.truth(o.cond), truth(o.left), truth(o.right)).NotZero()
	case "not":
		return ir.NewNot(l.truth(o.right))
	case "and":
		return ir.All(l.truth(o.left), l.truth(o.right))
	case "or":
		return ir.Some(l.truth(o.left), l.truth(o.right))
	case "d2b":
		return l.number(o.right).NotZero()
	case "valid", "valid_union":
		return l.places.testEach(o.right, l.someValid)
	case "==", "==b", "==h", "==u":
		return l.equal(o.left, o.right)
	case "!=", "!=b", "!=h", "!=u":
		return ir.NewNot(l.equal(o.left, o.right))
	case "<":
		return l.number(o.left).Less(l.number(o.right))
	case ">":
		return l.number(o.right).Less(l.number(o.left))
	case "<=":
		return ir.NewNot(l.number(o.right).Less(l.number(o.left)))
	case ">=":
		return ir.NewNot(l.number(o.left).Less(l.number(o.right)))
	}
	l.Fail("unknown operator %q", o.op)
	return nil
}

// someValid returns whether a header, or some member of a union, is valid. Metadata always is.
func (l *exprLowerer) someValid(headers []*header) ir.Expr {
	var tests []ir.Expr
	for _, h := range headers {
		if h.metadata {
			return ir.True
		}
		tests = append(tests, l.headers[h].Valid)
	}
	return ir.Some(tests...)
}

func (l *exprLowerer) equal(x, y operand) ir.Expr {
	switch x.kind() {
	case isNumber:
		return l.number(x).Equals(l.number(y))
	case isBoolean:
		return ir.NewBinary(ir.Eq, l.truth(x), l.truth(y))
	}
	return l.places.testEach(x, func(a []*header) ir.Expr {
		return l.places.testEach(y, func(b []*header) ir.Expr { return l.sameMember(a, b) })
	})
}

// sameMember compares headers, or unions. BMv2 takes two invalid ones to differ.
func (l *exprLowerer) sameMember(a, b []*header) ir.Expr {
	var members []ir.Expr
	for i := range min(len(a), len(b)) {
		if a[i].typ != b[i].typ {
			continue
		}
		l.requireDecoded(a[i], b[i])
		same := []ir.Expr{l.someValid(a[i : i+1]), l.someValid(b[i : i+1])}
		for f := range len(a[i].typ.fields) + 1 {
			same = append(same, l.read(field{a[i], f}).Equals(l.read(field{b[i], f})))
		}
		members = append(members, ir.All(same...))
	}
	return ir.Some(members...)
}

// requireDecoded refuses to read the numbers of a union's members unless something else
// makes BMv2 work them out. Naming the union does not.
func (l *exprLowerer) requireDecoded(headers ...*header) {
	for _, h := range headers {
		for i := range h.typ.fields {
			if f := (field{h, i}); !l.decoded.decoded[f] {
				l.Fail("BMv2 would read a stale number for %s here, since no expression names it", l.names.fields[f])
			}
		}
	}
}
