package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// The methods of packet_in, and the other steps that can end a parse with an error.

func (l *Lowerer) inParser() {
	if l.end == nil {
		l.node.Fail("this can only be done in a parser")
	}
}

// rejectIf ends the parse with an error if cond holds.
func (l *Lowerer) rejectIf(cond, code ir.Expr) {
	l.inParser()
	l.If(cond, func() {
		l.Store(l.failure, code)
		l.Break(l.end)
	}, nil)
}

func (l *Lowerer) need(bytes ir.Expr) {
	l.rejectIf(ir.NewNot(&ir.Has{Bytes: bytes}), l.errorCode("PacketTooShort"))
}

// wholeBytes returns a size in bytes, after rejecting one that has bits left over.
func (l *Lowerer) wholeBytes(bits ir.Expr) ir.Expr {
	odd := ir.NewNot(ir.NewBinary(ir.Eq, ir.NewSlice(bits, 0, 3), ir.NewConst(3, 0)))
	l.rejectIf(odd, l.errorCode("ParserInvalidArgument"))
	return inBytes(bits)
}

func (l *Lowerer) verify(call Node) {
	l.rejectIf(ir.NewNot(l.Bool(argument(call, 0))), l.Scalar(l.Expr(argument(call, 1))))
}

func (l *Lowerer) advance(bits ir.Expr) {
	bytes := l.wholeBytes(l.once(bits))
	l.need(bytes)
	l.Emit(&ir.Advance{Bytes: bytes})
}

func (l *Lowerer) extract(call Node) {
	l.inParser()
	target := argument(call, 0)
	o := l.place(target)
	if l.stuck {
		return
	}
	s := &ir.Extract{Header: l.onWire(o), As: o.Header}
	bytes := ir.NewConst(ir.SizeBits, uint64(s.Header.FixedBits()/8))
	varbit := slices.IndexFunc(s.Header.Fields, func(f ir.Field) bool { return f.Len != nil })
	if varbit >= 0 {
		s.VarBits = l.Kept(l.fit(l.Expr(argument(call, 1)), ir.SizeBits))
		bytes = ir.NewBinary(ir.Add, l.wholeBytes(s.VarBits), bytes)
	}
	l.need(bytes)
	if varbit >= 0 {
		room := ir.NewConst(ir.SizeBits, uint64(s.Header.Fields[varbit].Slot.Bits))
		l.rejectIf(ir.NewBinary(ir.Lt, room, s.VarBits), l.errorCode("HeaderTooShort"))
	}
	l.Emit(s)
	l.displace(o)
	// The target is a stack's next element, or a member of the union that is.
	for ; target.Kind() == "Member"; target = target.Get("expr") {
		if base := l.place(target.Get("expr")); base.Type.Kind == Stack && target.Text("member") == "next" {
			l.moveCounter(base, l.counters[base]+1)
			return
		}
	}
}

func (l *Lowerer) moveCounter(stack *Object, to int) {
	if l.counters == nil || l.counters[stack] == to {
		return
	}
	if l.branches > 0 {
		l.node.Fail("BMv2 cannot change a stack under a condition in a parser")
	}
	l.counters[stack] = to
}

func (l *Lowerer) stackMember(n Node, stack *Object, name string) *Object {
	size, next := len(stack.Parts), l.counters[stack]
	if name != "size" {
		l.inParser()
	}
	switch {
	case name == "size":
		return ScalarOf(ir.NewConst(32, uint64(size)))
	case name == "nextIndex":
		return ScalarOf(ir.NewConst(32, uint64(next)))
	case name == "lastIndex":
		return ScalarOf(ir.NewConst(32, uint64(next-1)))
	case name != "next" && name != "last" || size == 0:
		n.Fail("this stack has no %s", printable(name))
	case name == "next" && next < size:
		return stack.Parts[next]
	case name == "next":
		l.rejectIf(ir.True, l.errorCode("StackOutOfBounds"))
	case next > 0:
		return stack.Parts[next-1]
	default:
		l.Emit(&ir.Abort{}) // BMv2 fails an assertion
	}
	l.stuck = l.stuck || l.branches == 0
	return stack.Parts[0] // the code that uses it cannot be reached
}

func (l *Lowerer) lookahead(call Node) *Object {
	types := call.List("typeArguments")
	if len(types) != 1 {
		call.Fail("this lookahead has no type")
	}
	t := l.TypeOf(types[0])
	bits := wireBits(t)
	l.need(ir.NewConst(ir.SizeBits, uint64(bits+7)/8))
	seen := ir.NewConst(0, 0)
	if bits > maxBits {
		call.Fail("this lookahead is wider than the limit of %d bits", maxBits)
	} else if bits > 0 {
		seen = l.Kept(&ir.Peek{Bits: bits})
	}
	return l.unpack(t, seen, &bits)
}

func wireBits(t *Type) int {
	bits := t.Bits
	for _, f := range t.Fields {
		bits += wireBits(f.Type)
	}
	return bits
}

// unpack returns a value of type t from the top of the left bits of e that are unused.
func (l *Lowerer) unpack(t *Type, e ir.Expr, left *int) *Object {
	o := &Object{Type: t}
	switch t.Kind {
	case Scalar:
		if *left, o.Expr = *left-t.Bits, ir.NewConst(0, 0); t.Bits > 0 {
			o.Expr = ir.NewSlice(e, *left, t.Bits)
		}
	case Header:
		o.Valid = ir.True
	case Struct:
	default:
		l.node.Fail("a lookahead needs a type of fixed size")
	}
	for _, f := range t.Fields {
		o.Parts = append(o.Parts, l.unpack(f.Type, e, left))
	}
	return o
}
