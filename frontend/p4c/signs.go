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

// number returns the number that BMv2 has for a scalar.
func (vs *values) number(o *Object) simpleswitch.Number {
	e := vs.scalar(o)
	switch {
	case o.exact != nil:
		return *o.exact
	case o.field != nil:
		return vs.m.Read(o.field.Slot)
	case o.Type.Signed:
		return simpleswitch.Signed(e)
	}
	return simpleswitch.Unsigned(e)
}

func (vs *values) isExact(o *Object) bool {
	if o.Type.Kind != Scalar || o.exact == nil && (o.field == nil || !o.Type.Signed) {
		return false
	}
	return !vs.number(o).Fits(o.Type.Bits, o.Type.Signed)
}

// exactly returns n as a value of type t.
func (vs *values) exactly(n simpleswitch.Number, t *Type) *Object {
	o := &Object{Type: t, Expr: n.Low(t.Bits)}
	if vs.backEnd.asCompiled && !n.Fits(t.Bits, t.Signed) {
		o.exact, vs.backEnd.miscompiled = &n, true
	}
	return o
}

// exactBinary lowers an operator that works on the numbers of exact operands, or returns nil.
func (vs *values) exactBinary(kind string, x, y *Object) *Object {
	if !vs.isExact(x) && !vs.isExact(y) {
		return nil
	}
	a, b, t := vs.number(x), vs.number(y), x.Type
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
		return vs.exactly(a.And(b), t)
	case "BOr":
		return vs.exactly(a.Or(b), t)
	case "BXor":
		return vs.exactly(a.Xor(b), t)
	case "AddSat":
		return vs.exactly(vs.m.Saturate(a.Add(b), t.Bits, t.Signed), t)
	case "SubSat":
		return vs.exactly(vs.m.Saturate(a.Sub(b), t.Bits, t.Signed), t)
	}
	return nil
}

// temporary returns a variable of type t, and what stores in it. One for exact values has
// a bit to spare.
func (vs *values) temporary(purpose string, t *Type, exact bool) (variable *Object, store func(*Object)) {
	if !exact {
		slot := vs.m.Temp(purpose, t.Bits)
		return typed(slot, t.Signed), func(o *Object) { vs.m.Store(slot, vs.fit(o, slot.Bits)) }
	}
	slot := vs.m.Temp(purpose, t.Bits+1)
	return vs.exactly(simpleswitch.Signed(slot), t), func(o *Object) { vs.m.Store(slot, vs.number(o).Low(slot.Bits)) }
}

// parameter returns the value of an action's parameter i, in its arm of a lookup.
func (l *tableLowerer) parameter(lookup *simpleswitch.Lookup, param Node, action *ir.Action, i int) *Object {
	slot, t := action.Params[i].Slot, lookup.Table
	if !slot.Signed || !l.backEnd.asCompiled || t.ConstEntries && t.ConstDefault {
		return typed(slot, slot.Signed)
	}
	defer l.at(param)()
	l.backEnd.miscompiles("an argument from the control plane is unsigned, so %s is never negative on BMv2", slot.Name)
	negative := func(call ir.Invocation) bool { return call.Action == action && call.Args[i].Bit(slot.Bits-1) }
	negatives := simpleswitch.Negatives{InDefault: negative(t.Default)}
	for _, e := range t.Entries {
		negatives.InEntries = negatives.InEntries || negative(e.Members[0])
	}
	return l.values.exactly(lookup.Argument(action, i, negatives), scalarType(slot.Bits, true))
}
