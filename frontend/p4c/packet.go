package p4c

import (
	"github.com/p4ifc/p4ifc/ir"
)

// builtinLowerer lowers the methods of packets, headers and stacks, and the members of a stack.
type builtinLowerer struct {
	*lowering
	emits *[]ir.Emit // set in a deparser, and collects what it emits
}

func (l *builtinLowerer) verify(call Node) {
	l.m.RejectIf(ir.NewNot(l.exprs.boolean(argument(call, 0))), l.values.scalar(l.exprs.expr(argument(call, 1))))
}

func (l *builtinLowerer) extract(call Node) {
	target := argument(call, 0)
	h := l.values.variable(l.exprs.place(target))
	if l.m.Stuck() {
		return
	}
	if len(call.List("arguments")) > 1 {
		l.m.ExtractVarbit(h, l.values.number(l.exprs.expr(argument(call, 1))))
	} else {
		l.m.Extract(h)
	}
	// The target is a stack's next element, or a member of the union that is.
	for ; target.Kind() == "Member"; target = target.Get("expr") {
		if base := l.exprs.place(target.Get("expr")); base.Type.Kind == Stack && target.Text("member") == "next" {
			l.m.Filled(l.values.stackOf(base))
			return
		}
	}
}

func (l *builtinLowerer) stackMember(n Node, o *Object, name string) *Object {
	const indexBits = 32
	if name == "size" {
		return ScalarOf(ir.NewConst(indexBits, uint64(len(o.Parts))))
	}
	if !l.m.InParser() {
		l.node.Fail("this can only be done in a parser")
	}
	stack, element := l.values.stackOf(o), 0 // code that uses an element which is not there cannot be reached
	switch {
	case name == "nextIndex":
		return ScalarOf(l.m.Count(stack).Low(indexBits))
	case name == "lastIndex":
		return l.values.exactly(l.m.LastIndex(stack), scalarType(indexBits, false))
	case name != "next" && name != "last" || len(o.Parts) == 0:
		n.Fail("this stack has no %s", printable(name))
	case name == "next":
		element, _ = l.m.Next(stack)
	default:
		l.m.Each(l.m.LastIndex(stack), len(o.Parts), func(i int) { element = i })
	}
	return o.Parts[element]
}

func (l *builtinLowerer) lookahead(call Node) *Object {
	types := call.List("typeArguments")
	if len(types) != 1 {
		call.Fail("this lookahead has no type")
	}
	t := l.types.of(types[0])
	bits := wireBits(t)
	seen := l.m.Lookahead(0, bits)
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
func (l *builtinLowerer) unpack(t *Type, e ir.Expr, left *int) *Object {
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

// builtin lowers the methods of headers, stacks and packets.
func (l *builtinLowerer) builtin(n Node, o *Object, name string) *Object {
	switch name {
	case "isValid":
		return ScalarOf(l.values.isValid(o))
	case "setValid":
		l.m.SetValid(l.values.variable(o))
	case "setInvalid":
		l.m.SetInvalid(l.values.variable(o))
	case "push_front":
		l.m.Shift(l.values.stackOf(o), l.exprs.integer(argument(n, 0), 1<<30))
	case "pop_front":
		l.m.Shift(l.values.stackOf(o), -l.exprs.integer(argument(n, 0), 1<<30))
	case "emit":
		l.emit(l.exprs.expr(argument(n, 0)))
	case "extract":
		l.extract(n)
	case "advance":
		l.m.Advance(l.values.number(l.exprs.expr(argument(n, 0))))
	case "lookahead":
		return l.lookahead(n)
	case "length":
		return ScalarOf(&ir.Length{})
	default:
		n.Fail("p4ifc does not know the method %s", name)
	}
	return nil
}

// emit adds the headers of o to the deparser's list.
func (l *builtinLowerer) emit(o *Object) {
	if l.emits == nil || l.m.Branches > 0 {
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
	*l.emits = append(*l.emits, ir.Emit{Origin: l.m.Origin, Header: l.m.OnWire(l.values.variable(o))})
}
