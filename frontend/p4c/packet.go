package p4c

import (
	"github.com/p4ifc/p4ifc/ir"
)

// The methods of packet_in, and the members of a stack that only a parser has.

func (l *Lowerer) verify(call Node) {
	l.m.RejectIf(ir.NewNot(l.Bool(argument(call, 0))), l.Scalar(l.Expr(argument(call, 1))))
}

func (l *Lowerer) extract(call Node) {
	target := argument(call, 0)
	h := l.values.variable(l.place(target))
	if l.m.Stuck() {
		return
	}
	if len(call.List("arguments")) > 1 {
		l.m.ExtractVarbit(h, l.Number(l.Expr(argument(call, 1))))
	} else {
		l.m.Extract(h)
	}
	// The target is a stack's next element, or a member of the union that is.
	for ; target.Kind() == "Member"; target = target.Get("expr") {
		if base := l.place(target.Get("expr")); base.Type.Kind == Stack && target.Text("member") == "next" {
			l.m.Filled(l.values.stackOf(base))
			return
		}
	}
}

func (l *Lowerer) stackMember(n Node, o *Object, name string) *Object {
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

func (l *Lowerer) lookahead(call Node) *Object {
	types := call.List("typeArguments")
	if len(types) != 1 {
		call.Fail("this lookahead has no type")
	}
	t := l.TypeOf(types[0])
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
