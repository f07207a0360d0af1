package p4c

import (
	"strconv"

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

	name    string // in the dump: of the variable, or of the field that it is
	unsized bool   // an int literal, which takes the width of what it meets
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

// Declare returns a new variable. What is not part of a header is metadata to BMv2.
func (l *Lowerer) Declare(name string, t *Type, at Node) *Object { return l.declare(name, t, nil, at) }

func (l *Lowerer) declare(name string, t *Type, header *Object, at Node) *Object {
	if len(l.Program.Slots) > 8*maxSlots {
		at.Fail("the program has more than the limit of %d variables", 8*maxSlots)
	}
	o := &Object{Type: t, Owner: header}
	switch t.Kind {
	case Scalar, Varbit:
		l.declareLeaf(name, o)
	case Header:
		o.Header = &ir.Header{Name: name, Valid: l.Program.NewSlot(name+".$valid", 1)}
		o.Valid, header = o.Header.Valid, o
		l.Program.Headers = append(l.Program.Headers, o.Header)
	case Stack:
		for i := range t.Size {
			o.Parts = append(o.Parts, l.declare(name+"["+strconv.Itoa(i)+"]", t.Elem, header, at))
		}
	}
	for _, f := range t.Fields {
		part := l.declare(name+"."+f.Source, f.Type, header, at)
		if o.Parts, part.name = append(o.Parts, part), f.Name; t.Kind == Union {
			part.Owner = o
		}
	}
	return o
}

func (l *Lowerer) declareLeaf(name string, o *Object) {
	if o.Type.Bits == 0 {
		o.Type, o.Expr = scalarType(0, false), ir.NewConst(0, 0)
		return
	}
	field := ir.Field{Slot: l.Program.NewSlot(name, o.Type.Bits)}
	field.Slot.Signed, o.Expr = o.Type.Signed, field.Slot
	if o.Type.Kind == Varbit {
		field.Len = l.Program.NewSlot(name+".$length", ir.SizeBits)
		o.Len = field.Len
	}
	if o.Owner != nil {
		o.Owner.Header.Fields = append(o.Owner.Header.Fields, field)
	} else {
		l.Metadata = append(l.Metadata, o.Slots()...)
	}
}

// Assign lowers dst = src.
func (l *Lowerer) Assign(dst, src *Object) {
	if dst.Type.Kind == Scalar {
		l.Store(dst.Expr, l.fit(src, dst.Type.Bits))
		return
	}
	literal := src.Type.Kind == Struct && dst.Type.Kind != Varbit // a list, which may stand for any compound
	if dst.Type.Kind != src.Type.Kind && !literal || len(dst.Parts) != len(src.Parts) && src.Valid != ir.False {
		l.node.Fail("the two sides of this assignment have different types")
	}
	switch dst.Type.Kind {
	case Varbit:
		l.Store(dst.Expr, ir.Resize(src.Expr, dst.Type.Bits))
		l.Store(dst.Len, src.Len)
	case Header:
		l.assignHeader(dst, src)
	default:
		if src.Valid == ir.False {
			dst.Walk(l.invalidate)
			return
		}
		l.assignParts(dst, src)
		l.moveCounter(dst, l.counters[src])
	}
}

func (l *Lowerer) assignParts(dst, src *Object) {
	for i, part := range dst.Parts {
		l.Assign(part, src.Parts[i])
	}
}

// Store lowers an assignment to a slot, or to a slice of one.
func (l *Lowerer) Store(dst, src ir.Expr) {
	switch dst := dst.(type) {
	case *ir.Slot:
		if src != dst {
			l.written(dst)
			l.Emit(&ir.Assign{Dst: dst, Src: ir.Resize(src, dst.Bits)})
		}
	case *ir.Slice:
		whole, end := ir.Resize(src, dst.Bits), dst.Lo+dst.Bits
		if dst.Lo > 0 {
			whole = ir.NewBinary(ir.Concat, whole, ir.NewSlice(dst.X, 0, dst.Lo))
		}
		if above := dst.X.Width() - end; above > 0 {
			whole = ir.NewBinary(ir.Concat, ir.NewSlice(dst.X, end, above), whole)
		}
		l.Store(dst.X, whole)
	default:
		if dst == nil || dst.Width() > 0 {
			l.node.Fail("this cannot be assigned to")
		}
	}
}

func (l *Lowerer) written(slot *ir.Slot) {
	l.Assigned[slot] = true
	delete(l.constants, slot)
}

// Temp returns a new slot that no source name refers to.
func (l *Lowerer) Temp(purpose string, bits int) *ir.Slot {
	if bits <= 0 || len(l.Program.Slots) > 8*maxSlots {
		l.node.Fail("this needs a value of no bits, or too many values")
	}
	return l.Program.NewSlot("$"+purpose, bits)
}

// Kept returns an expression for the present value of e that is cheap to repeat.
func (l *Lowerer) Kept(e ir.Expr) ir.Expr {
	if _, ok := ir.ConstValue(e); ok {
		return e
	}
	slot := l.Temp("value", e.Width())
	l.Store(slot, e)
	return slot
}

// once is Kept for an expression that is used before anything is assigned.
func (l *Lowerer) once(e ir.Expr) ir.Expr {
	if _, ok := e.(*ir.Slot); ok {
		return e
	}
	return l.Kept(e)
}

// Scalar returns the expression of o, which must be a scalar.
func (l *Lowerer) Scalar(o *Object) ir.Expr {
	if o.Type.Kind != Scalar {
		l.node.Fail("a number or a boolean is needed here")
	}
	return o.Expr
}

// fit returns a scalar cut or extended to a width.
func (l *Lowerer) fit(o *Object, bits int) ir.Expr {
	e := l.Scalar(o)
	extra := bits - e.Width()
	if extra <= 0 || !o.Type.Signed || e.Width() == 0 {
		return Resized(e, bits)
	}
	e = l.once(e)
	fill := ir.NewMux(signBit(e), &ir.Const{Value: ir.Ones(extra)}, ir.NewConst(extra, 0))
	return ir.NewBinary(ir.Concat, fill, e)
}

// Resized is ir.Resize for widths that may be 0.
func Resized(e ir.Expr, bits int) ir.Expr {
	if bits == 0 {
		return ir.NewConst(0, 0)
	}
	return ir.Resize(e, bits)
}

func signBit(e ir.Expr) ir.Expr { return ir.NewSlice(e, e.Width()-1, 1) }
