package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// The operations on headers, unions and stacks, as BMv2 performs them.

func (l *Lowerer) isValid(o *Object) ir.Expr {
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
	l.node.Fail("only a header or a union has a validity")
	return nil
}

func (l *Lowerer) variable(o *Object) *ir.Header {
	if o.Header == nil {
		l.node.Fail("a header variable is needed here")
	}
	return o.Header
}

// setValid zeroes a header that was invalid, and does nothing to a valid one.
func (l *Lowerer) setValid(o *Object) {
	h := l.variable(o)
	l.If(ir.NewNot(h.Valid), func() {
		for _, slot := range o.Slots()[1:] {
			l.Store(slot, ir.NewConst(slot.Bits, 0))
		}
		l.markValid(o)
		l.arch.Grow(ir.Add, ir.NewConst(ir.SizeBits, uint64(h.FixedBits()/8)))
	}, nil)
}

func (l *Lowerer) markValid(o *Object) {
	l.Store(o.Valid, ir.True)
	l.displace(o)
}

// displace invalidates the other members of o's union, if it is in one.
func (l *Lowerer) displace(o *Object) {
	if o.Owner == nil {
		return
	}
	for _, member := range o.Owner.Parts {
		if member != o {
			l.invalidate(member)
		}
	}
}

// invalidate keeps the fields of a header, and ignores anything else.
func (l *Lowerer) invalidate(o *Object) {
	if o.Type.Kind == Header {
		l.Store(o.Valid, ir.False)
	}
}

func (l *Lowerer) setInvalid(o *Object) {
	h := l.variable(o)
	l.arch.Grow(ir.Sub, ir.NewMux(h.Valid, sizeInBytes(h), ir.NewConst(ir.SizeBits, 0)))
	l.invalidate(o)
}

func sizeInBytes(h *ir.Header) ir.Expr {
	bits := ir.NewConst(ir.SizeBits, uint64(h.FixedBits()))
	for _, f := range h.Fields {
		if f.Len != nil {
			bits = ir.NewBinary(ir.Add, bits, f.Len)
		}
	}
	return inBytes(bits)
}

func inBytes(bits ir.Expr) ir.Expr { return ir.NewBinary(ir.Shr, bits, ir.NewConst(2, 3)) }

// assignHeader copies a valid header. An invalid one only invalidates dst.
func (l *Lowerer) assignHeader(dst, src *Object) {
	l.variable(dst)
	if src.Type.Kind == Struct {
		values := l.frozen(src)
		l.setValid(dst)
		l.assignParts(dst, values)
		return
	}
	if dst.Header == src.Header {
		return
	}
	l.If(src.Valid, func() {
		l.assignParts(dst, src)
		l.markValid(dst)
	}, func() { l.invalidate(dst) })
}

// frozen returns the present value of a list, which later assignments do not change.
func (l *Lowerer) frozen(o *Object) *Object {
	c := &Object{Type: o.Type, unsized: o.unsized}
	for _, pair := range [][2]*ir.Expr{{&c.Expr, &o.Expr}, {&c.Len, &o.Len}, {&c.Valid, &o.Valid}} {
		if *pair[1] != nil {
			*pair[0] = l.Kept(*pair[1])
		}
	}
	for _, part := range o.Parts {
		c.Parts = append(c.Parts, l.frozen(part))
	}
	return c
}

// shift lowers push_front for a positive distance, and pop_front for a negative one.
// BMv2 swaps elements, so the vacated ones keep the values that fell off the other end.
func (l *Lowerer) shift(stack *Object, by int) {
	size := len(stack.Parts)
	if stack.Type.Kind != Stack {
		l.node.Fail("only a stack can be pushed or popped")
	}
	by = max(-size, min(by, size))
	l.moveCounter(stack, max(0, min(l.counters[stack]+by, size)))
	from := make([]int, size) // which element each one gets
	for i := range from {
		from[i] = i
	}
	for i := size - 1; by > 0 && i >= by; i-- {
		from[i], from[i-by] = from[i-by], from[i]
	}
	for i := 0; by < 0 && i < size+by; i++ {
		from[i], from[i-by] = from[i-by], from[i]
	}
	l.permute(stack.Parts, from)
	vacated := stack.Parts[:max(by, 0)]
	if by < 0 {
		vacated = stack.Parts[size+by:]
	}
	// BMv2 does nothing to invalidate a union, and invalidate agrees.
	for _, o := range vacated {
		l.invalidate(o)
	}
}

// permute gives each element the whole storage of another, cycle by cycle.
func (l *Lowerer) permute(elements []*Object, from []int) {
	move := func(dst *Object, src []ir.Expr) {
		for i, slot := range dst.Exprs() {
			l.Store(slot, src[i])
		}
	}
	for start := range from {
		if from[start] == start {
			continue
		}
		first, at := l.frozen(elements[start]).Exprs(), start
		for from[at] != start {
			next := from[at]
			move(elements[at], elements[next].Exprs())
			from[at], at = at, next
		}
		move(elements[at], first)
		from[at] = at
	}
}

// equal lowers x == y. Two invalid headers are equal whatever their fields hold.
func (l *Lowerer) equal(x, y *Object) ir.Expr {
	if x.Type.Kind == Scalar {
		a, b := l.alike(x, y)
		return ir.NewBinary(ir.Eq, a, b)
	}
	if y.Valid == ir.False && len(y.Parts) == 0 {
		return ir.NewNot(l.isValid(x))
	}
	if len(x.Parts) != len(y.Parts) || (x.Len == nil) != (y.Len == nil) || y.Type.Kind == Scalar {
		l.node.Fail("the two sides of this comparison have different types")
	}
	if x.Len != nil {
		return ir.All(ir.NewBinary(ir.Eq, x.Len, y.Len), ir.NewBinary(ir.Eq, x.Expr, ir.Resize(y.Expr, x.Type.Bits)))
	}
	var parts []ir.Expr
	for i := range x.Parts {
		parts = append(parts, l.equal(x.Parts[i], y.Parts[i]))
	}
	valid := slices.DeleteFunc([]ir.Expr{x.Valid, y.Valid}, func(e ir.Expr) bool { return e == nil })
	if len(valid) == 2 {
		return ir.NewMux(x.Valid, ir.All(y.Valid, ir.All(parts...)), ir.NewNot(y.Valid))
	}
	return ir.All(append(valid, parts...)...)
}

// emit adds the headers of o to the deparser's list.
func (l *Lowerer) emit(o *Object) {
	if l.Emits == nil || l.branches > 0 {
		l.node.Fail("BMv2 can emit only in the deparser, and not under a condition")
	}
	if o.Type.Kind != Header {
		if o.Expr != nil {
			l.node.Fail("only headers can be emitted")
		}
		for _, part := range o.Parts {
			l.emit(part)
		}
		return
	}
	*l.Emits = append(*l.Emits, ir.Emit{Origin: l.origin, Header: l.onWire(o)})
}

// onWire returns a header that can be extracted or emitted.
func (l *Lowerer) onWire(o *Object) *ir.Header {
	h := l.variable(o)
	if h.FixedBits()%8 != 0 {
		l.node.Fail("%s has %d bits, and BMv2 takes only headers of whole bytes", h.Name, h.FixedBits())
	}
	return h
}
