package p4c

import (
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// On BMv2 an int<8> can hold 200, if that came from the control plane, a register or a hash.
// p4c wraps the result of most operators, and so ends that. It does not wrap a copy, a
// comparison, a ?:, a bitwise operator, nor the operands of a cast, a right shift or a
// saturating sum. An Object that may hold such a number is "exact": those operators then
// work on its Number, as BMv2 does, and not on its bits.

// Number returns the number that BMv2 has for a scalar.
func (l *Lowerer) Number(o *Object) simpleswitch.Number {
	e := l.Scalar(o)
	switch {
	case o.exact != nil:
		return *o.exact
	case o.field != nil:
		return l.m.Read(o.field.Slot)
	case o.Type.Signed:
		return simpleswitch.Signed(e)
	}
	return simpleswitch.Unsigned(e)
}

func (l *Lowerer) isExact(o *Object) bool {
	if o.Type.Kind != Scalar || o.exact == nil && (o.field == nil || !o.Type.Signed) {
		return false
	}
	return !l.Number(o).Fits(o.Type.Bits, o.Type.Signed)
}

// exactly returns n as a value of type t.
func (l *Lowerer) exactly(n simpleswitch.Number, t *Type) *Object {
	o := &Object{Type: t, Expr: n.Low(t.Bits)}
	if l.asCompiled && !n.Fits(t.Bits, t.Signed) {
		o.exact, l.miscompiled = &n, true
	}
	return o
}

// exactBinary lowers an operator that works on the numbers of exact operands, or returns nil.
func (l *Lowerer) exactBinary(kind string, x, y *Object) *Object {
	if !l.isExact(x) && !l.isExact(y) {
		return nil
	}
	a, b, t := l.Number(x), l.Number(y), x.Type
	if x.unsized {
		t = y.Type
	}
	switch kind {
	case "Lss":
		return ScalarOf(a.Less(b))
	case "Grt":
		return ScalarOf(b.Less(a))
	case "Leq":
		return ScalarOf(ir.NewNot(b.Less(a)))
	case "Geq":
		return ScalarOf(ir.NewNot(a.Less(b)))
	case "BAnd":
		return l.exactly(a.And(b), t)
	case "BOr":
		return l.exactly(a.Or(b), t)
	case "BXor":
		return l.exactly(a.Xor(b), t)
	case "AddSat":
		return l.exactly(l.m.Saturate(a.Add(b), t.Bits, t.Signed), t)
	case "SubSat":
		return l.exactly(l.m.Saturate(a.Sub(b), t.Bits, t.Signed), t)
	}
	return nil
}

// temporary returns a variable of type t, and what stores in it. One for exact values has
// a bit to spare.
func (l *Lowerer) temporary(purpose string, t *Type, exact bool) (variable *Object, store func(*Object)) {
	if !exact {
		slot := l.Temp(purpose, t.Bits)
		return typed(slot, t.Signed), func(o *Object) { l.Store(slot, l.fit(o, slot.Bits)) }
	}
	slot := l.Temp(purpose, t.Bits+1)
	return l.exactly(simpleswitch.Signed(slot), t), func(o *Object) { l.Store(slot, l.Number(o).Low(slot.Bits)) }
}

// parameter returns the value of an action's parameter i, in its arm of a lookup.
func (l *Lowerer) parameter(lookup *simpleswitch.Lookup, param Node, action *ir.Action, i int) *Object {
	slot, t := action.Params[i].Slot, lookup.Table
	if !slot.Signed || !l.asCompiled || t.ConstEntries && t.ConstDefault {
		return typed(slot, slot.Signed)
	}
	defer l.at(param)()
	l.miscompiles("an argument from the control plane is unsigned, so %s is never negative on BMv2", slot.Name)
	negative := func(call ir.Invocation) bool { return call.Action == action && call.Args[i].Bit(slot.Bits-1) }
	negatives := simpleswitch.Negatives{InDefault: negative(t.Default)}
	for _, e := range t.Entries {
		negatives.InEntries = negatives.InEntries || negative(e.Members[0])
	}
	return l.exactly(lookup.Argument(action, i, negatives), scalarType(slot.Bits, true))
}
