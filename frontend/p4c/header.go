package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// The operations on headers, unions and stacks.

func (vs *values) isValid(o *Object) ir.Expr {
	switch o.Type.Kind {
	case Header:
		return o.Valid
	case Union:
		members := make([]ir.Expr, len(o.Parts))
		for i, m := range o.Parts {
			members[i] = m.Valid
		}
		return ir.Some(members...)
	}
	vs.m.Fail("only a header or a union has a validity")
	return nil
}

func (vs *values) variable(o *Object) *ir.Header {
	if o.Header == nil {
		vs.m.Fail("a header variable is needed here")
	}
	return o.Header
}

func (vs *values) assignHeader(dst, src *Object) {
	h := vs.variable(dst)
	switch {
	case src.Header != nil:
		vs.m.CopyHeader(h, src.Header)
	case src.Valid == ir.False:
		vs.m.Invalidate(h)
	default: // a list, or a lookahead
		values := vs.frozen(src)
		vs.m.SetValid(h)
		vs.assignParts(dst, values)
	}
}

// frozen returns the present value of a list, which later assignments do not change.
func (vs *values) frozen(o *Object) *Object {
	if o.Type.Kind == Varbit {
		return o
	}
	c := &Object{Type: o.Type, unsized: o.unsized}
	if o.Expr != nil {
		c.Expr = vs.m.Kept(o.Expr)
		if vs.isExact(o) {
			kept := vs.m.Keep(vs.number(o))
			c.exact = &kept
		}
	}
	if o.Valid != nil {
		c.Valid = vs.m.Kept(o.Valid)
	}
	for _, part := range o.Parts {
		c.Parts = append(c.Parts, vs.frozen(part))
	}
	return c
}

func (vs *values) stackOf(o *Object) *simpleswitch.Stack {
	if o.stack == nil {
		vs.m.Fail("a stack of headers is needed here")
	}
	return o.stack
}

// equal lowers x == y. Two invalid headers are equal whatever their fields hold.
func (vs *values) equal(x, y *Object) ir.Expr {
	if x.Type.Kind == Scalar {
		if vs.isExact(x) || vs.isExact(y) {
			return vs.number(x).Equals(vs.number(y))
		}
		a, b := vs.alike(x, y)
		return ir.NewBinary(ir.Eq, a, b)
	}
	if y.Valid == ir.False && len(y.Parts) == 0 {
		return ir.NewNot(vs.isValid(x))
	}
	if len(x.Parts) != len(y.Parts) || (x.Len == nil) != (y.Len == nil) || y.Type.Kind == Scalar {
		vs.m.Fail("the two sides of this comparison have different types")
	}
	if x.Len != nil {
		return vs.m.Read(vs.varbit(x).Slot).Equals(vs.m.Read(vs.varbit(y).Slot))
	}
	var parts []ir.Expr
	for i := range x.Parts {
		parts = append(parts, vs.equal(x.Parts[i], y.Parts[i]))
	}
	valid := slices.DeleteFunc([]ir.Expr{x.Valid, y.Valid}, func(e ir.Expr) bool { return e == nil })
	if len(valid) == 2 {
		return ir.NewMux(x.Valid, ir.All(y.Valid, ir.All(parts...)), ir.NewNot(y.Valid))
	}
	return ir.All(append(valid, parts...)...)
}
