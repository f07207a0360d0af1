package p4c

import (
	"strconv"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/internal/text/flat"
	"github.com/p4ifc/p4ifc/ir"
)

// Object is a value of any type, as a tree with an expression at each leaf. It can be
// assigned to if those are slots, or slices of slots.
type Object struct {
	Type  *Type
	Expr  ir.Expr   // of a Scalar or Varbit
	Len   ir.Expr   // of a Varbit
	Parts []*Object // the fields, or a stack's elements

	Valid  ir.Expr    // of a Header
	Header *ir.Header // set if it is a header variable
	Owner  *Object    // the header whose field it is, or the union whose member it is

	field   *ir.Field           // set if it is a Scalar or Varbit variable
	stack   *simpleswitch.Stack // set if it is a variable that stacks headers or unions
	unsized bool                // an int literal, which takes the width of what it meets
	// exact is set where BMv2 may hold a number that Expr and Type do not spell: see signs.go.
	exact *simpleswitch.Number
}

// ScalarOf returns e as an unsigned value.
func ScalarOf(e ir.Expr) *Object { return &Object{Type: scalarType(e.Width(), false), Expr: e} }

func typed(e ir.Expr, signed bool) *Object {
	return &Object{Type: scalarType(e.Width(), signed), Expr: e}
}

// Field returns a member of a struct, header or union, or nil.
func (o *Object) Field(name string) *Object {
	for i, f := range o.Type.Fields {
		if f.Name == name {
			return o.Parts[i]
		}
	}
	return nil
}

// Walk calls visit for o and all its parts, parents first.
func (o *Object) Walk(visit func(*Object)) {
	visit(o)
	for _, part := range o.Parts {
		part.Walk(visit)
	}
}

// Exprs returns all that can be read of o.
func (o *Object) Exprs() []ir.Expr {
	var all []ir.Expr
	o.Walk(func(part *Object) {
		for _, e := range []ir.Expr{part.Valid, part.Expr, part.Len} {
			if e != nil && e.Width() > 0 {
				all = append(all, e)
			}
		}
	})
	return all
}

// Slots returns the slots of a variable.
func (o *Object) Slots() []*ir.Slot {
	var all []*ir.Slot
	for _, e := range o.Exprs() {
		if slot, ok := e.(*ir.Slot); ok {
			all = append(all, slot)
		}
	}
	return all
}

// values has the operations on Objects: here, and in header.go, operator.go and signs.go. It
// knows nothing of the dump.
type values struct {
	m       *simpleswitch.Machine
	backEnd *backEnd
}

// nameAsCompiled gives each header in o the name that it has in the JSON for BMv2, which heeds @name.
func (o *Object) nameAsCompiled(name string) {
	if o.Header != nil {
		o.Header.Compiled = flat.Of(name)
		return
	}
	for i, part := range o.Parts {
		switch {
		case o.Type.Kind == Stack:
			part.nameAsCompiled(name + "[" + strconv.Itoa(i) + "]")
		case o.Type.Fields[i].Node.Annotated("name"):
			part.nameAsCompiled(name + "." + o.Type.Fields[i].Node.ControlName())
		default:
			part.nameAsCompiled(name + "." + o.Type.Fields[i].Source)
		}
	}
}

// declare takes the variable's name in the source, and the last part of the one in the dump.
func (vs *values) declare(name, inDump string, t *Type, header *Object) *Object {
	defer deeper(vs.m)()
	o := &Object{Type: t, Owner: header}
	switch t.Kind {
	case Scalar, Varbit:
		vs.declareLeaf(name, o)
	case Header:
		o.Header = vs.m.NewHeader(name)
		o.Valid, header = o.Header.Valid, o
	case Stack:
		vs.declareStack(name, inDump, o)
	}
	for _, path := range t.doubts {
		vs.m.Program.Doubts = append(vs.m.Program.Doubts, ir.Doubt{
			Name:   name + "." + path,
			Reason: "p4c has flattened the structs there, and its dump fits more than one way of nesting them; name each header or field, or rename one so that no other name starts like it",
		})
	}
	for _, f := range t.Fields {
		o.Parts = append(o.Parts, vs.declare(name+"."+f.Source, f.Name, f.Type, header))
	}
	if t.Kind == Union {
		vs.m.NewUnion(o.headers())
		for _, member := range o.Parts {
			member.Owner = o
		}
	}
	return o
}

func (vs *values) declareStack(name, inDump string, o *Object) {
	var elements [][]*ir.Header
	for i := range o.Type.Size {
		element := vs.declare(name+"["+strconv.Itoa(i)+"]", inDump, o.Type.Elem, o.Owner)
		o.Parts, elements = append(o.Parts, element), append(elements, element.headers())
	}
	if kind := o.Type.Elem.Kind; kind == Header || kind == Union {
		o.stack = vs.m.NewStack(inDump, elements, kind == Union)
	}
}

// headers returns the header variables in o.
func (o *Object) headers() []*ir.Header {
	var all []*ir.Header
	o.Walk(func(part *Object) {
		if part.Header != nil {
			all = append(all, part.Header)
		}
	})
	return all
}

func (vs *values) declareLeaf(name string, o *Object) {
	if o.Type.Bits == 0 {
		o.Type, o.Expr = scalarType(0, false), ir.NewConst(0, 0)
		return
	}
	var header *ir.Header
	if o.Owner != nil {
		header = o.Owner.Header
	}
	field := vs.m.NewField(header, name, simpleswitch.FieldType{Bits: o.Type.Bits, Signed: o.Type.Signed, Varbit: o.Type.Kind == Varbit})
	o.field, o.Expr = &field, field.Slot
	if field.Len != nil {
		o.Len = field.Len
	}
}

// assign lowers dst = src.
func (vs *values) assign(dst, src *Object) {
	if dst.Type.Kind == Scalar {
		vs.assignScalar(dst, src)
		return
	}
	literal := src.Type.Kind == Struct && dst.Type.Kind != Varbit // a list, which may stand for any compound
	if dst.Type.Kind != src.Type.Kind && !literal || len(dst.Parts) != len(src.Parts) && src.Valid != ir.False {
		vs.m.Fail("the two sides of this assignment have different types")
	}
	switch {
	case dst.Type.Kind == Varbit:
		vs.m.CopyVarbit(vs.varbit(dst), vs.varbit(src))
	case dst.Type.Kind == Header:
		vs.assignHeader(dst, src)
	case src.Valid == ir.False:
		for _, h := range dst.headers() {
			vs.m.Invalidate(h)
		}
	case dst.stack != nil && src.stack != nil:
		vs.m.CopyStack(dst.stack, src.stack)
	default:
		vs.assignParts(dst, src)
	}
}

func (vs *values) assignScalar(dst, src *Object) {
	switch {
	case dst.field == nil:
		vs.m.Store(dst.Expr, vs.fit(src, dst.Type.Bits))
	case vs.isExact(src):
		vs.m.Write(dst.field.Slot, vs.number(src))
	default:
		vs.m.WriteBits(dst.field.Slot, vs.fit(src, dst.Type.Bits))
	}
}

func (vs *values) varbit(o *Object) ir.Field {
	if o.field == nil || o.field.Len == nil {
		vs.m.Fail("a varbit variable is needed here")
	}
	return *o.field
}

func (vs *values) assignParts(dst, src *Object) {
	for i, part := range dst.Parts {
		vs.assign(part, src.Parts[i])
	}
}

// scalar returns the expression of o, which must be a scalar.
func (vs *values) scalar(o *Object) ir.Expr {
	if o.Type.Kind != Scalar {
		vs.m.Fail("a number or a boolean is needed here")
	}
	return o.Expr
}

// fit returns a scalar cut or extended to a width.
func (vs *values) fit(o *Object, bits int) ir.Expr {
	e := vs.scalar(o)
	if bits <= e.Width() {
		return Resized(e, bits)
	}
	return vs.number(o).Low(bits)
}

// Resized is ir.Resize for widths that may be 0.
func Resized(e ir.Expr, bits int) ir.Expr {
	if bits == 0 {
		return ir.NewConst(0, 0)
	}
	return ir.Resize(e, bits)
}
