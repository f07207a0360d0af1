package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// Expr lowers an expression, after emitting what has to happen first.
func (l *Lowerer) Expr(n Node) *Object {
	o := l.place(n)
	if slot, ok := o.Expr.(*ir.Slot); ok && l.m.Constants[slot] != nil {
		return typed(l.m.Constants[slot], o.Type.Signed)
	}
	return o
}

// Bool lowers a condition.
func (l *Lowerer) Bool(n Node) ir.Expr {
	e := l.Scalar(l.Expr(n))
	if e.Width() != 1 {
		l.node.Fail("a boolean is needed here")
	}
	return e
}

// Int returns a constant expression that is a number from 0 to limit.
func (l *Lowerer) Int(n Node, limit int) int {
	o := l.Expr(n)
	v, ok := ir.ConstValue(l.Scalar(o))
	if !ok || v.Clamp(limit+1) > limit || o.Type.Signed && v.Width() > 0 && v.Bit(v.Width()-1) {
		n.Fail("a constant from 0 to %d is needed here", limit)
	}
	return v.Clamp(limit)
}

// place is Expr for what may be assigned to.
func (l *Lowerer) place(n Node) *Object {
	defer deeper(l.m)()
	switch kind := n.Kind(); kind {
	case "Constant":
		return l.constant(n)
	case "BoolLiteral":
		return ScalarOf(&ir.Const{Value: ir.Bool(n.Flag("value"))})
	case "StringLiteral":
		return &Object{Type: &Type{Kind: Struct}} // only logs take strings, and they carry nothing
	case "PathExpression":
		return l.path(n)
	case "Member":
		return l.member(n)
	case "ArrayIndex":
		return l.element(n)
	case "Slice", "PlusSlice":
		return l.slice(n)
	case "Cast":
		return l.cast(l.Expr(n.Get("expr")), l.TypeOf(n.Get("destType")))
	case "Mux":
		return l.choose(l.Bool(n.Get("e0")), n.Get("e1"), n.Get("e2"))
	case "LAnd", "LOr":
		return l.logical(n, kind == "LAnd")
	case "LNot", "Cmpl", "Neg", "UPlus":
		return l.values.unary(kind, l.Expr(n.Get("expr")))
	case "StructExpression", "ListExpression", "HeaderStackExpression", "ArrayExpression":
		return l.list(n)
	case "InvalidHeader":
		return &Object{Type: &Type{Kind: Header}, Valid: ir.False}
	case "InvalidHeaderUnion":
		return &Object{Type: &Type{Kind: Union}, Valid: ir.False}
	case "StructInitializerExpression":
		n.Fail("%s", tooOld)
	case "MethodCallExpression":
		if result := l.call(n); result != nil {
			return result
		}
		n.Fail("this call has no value")
	}
	if _, ok := operatorOf(n.Kind()); !ok {
		unknown(n, "expression")
	}
	return l.values.binary(n.Kind(), l.Expr(n.Get("left")), l.Expr(n.Get("right")))
}

func (l *Lowerer) constant(n Node) *Object {
	v, typ := n.Number("value"), n.Get("type")
	if typ.Kind() == "Type_InfInt" {
		o := typed(&ir.Const{Value: ir.Big(v.BitLen()+1, v)}, true)
		o.unsized = true
		return o
	}
	t := l.TypeOf(typ)
	return typed(&ir.Const{Value: ir.Big(t.Bits, v)}, t.Signed)
}

func (l *Lowerer) lookUp(path Node) *Object {
	name := path.pathName()
	for s := l.symbols.scope; s != nil; s = s.outer {
		if o := s.objects[name]; o != nil {
			return o
		} else if _, hides := s.decls[name]; hides {
			break
		}
	}
	return nil
}

func (l *Lowerer) path(n Node) *Object {
	if o := l.lookUp(n); o != nil {
		return o
	}
	decl := l.Declaration(n)
	if decl.Kind() != "Declaration_Constant" {
		n.Fail("%s is not a value that p4ifc can follow", decl.Text("name"))
	}
	return l.Expr(decl.Get("initializer"))
}

func (l *Lowerer) member(n Node) *Object {
	base, name := n.Get("expr"), n.Get("member").decoded()
	if base.Kind() == "TypeNameExpression" {
		return l.enumMember(n, base.Get("typeName"), name)
	}
	if table := l.symbols.applied(base); table.Exists() && (name == "hit" || name == "miss") {
		hit := l.apply(table, wantHit).WasHit()
		if name == "miss" {
			hit = ir.NewNot(hit)
		}
		return ScalarOf(hit)
	}
	o := l.place(base)
	if o.Type.Kind == Stack {
		return l.stackMember(n, o, name)
	}
	field := o.Field(name)
	if field == nil {
		n.Fail("there is no field %s here", printable(name))
	}
	l.backEnd.checkLastBool(n)
	return field
}

func (l *Lowerer) enumMember(n, typeName Node, name string) *Object {
	if typeName.Kind() == "Type_Error" || typeName.pathName() == "error" {
		return ScalarOf(l.errorCode(name))
	}
	decl := l.Declaration(typeName)
	for range 64 {
		if decl.Kind() == "Type_Typedef" && decl.Get("type").Kind() == "Type_Name" {
			decl = l.Declaration(decl.Get("type"))
		}
	}
	for i, member := range decl.List("members") {
		if member.Text("name") != name {
			continue
		}
		if decl.Kind() == "Type_SerEnum" {
			return l.cast(l.Expr(member.Get("value")), l.TypeOf(decl))
		}
		return ScalarOf(ir.NewConst(enumBits, uint64(i)))
	}
	n.Fail("%s is no member of %s", printable(name), decl.Text("name"))
	return nil
}

func (l *Lowerer) errorCode(name string) ir.Expr {
	code := slices.Index(l.errors, name)
	if code < 0 {
		l.node.Fail("error.%s is not declared", printable(name))
	}
	return ir.NewConst(enumBits, uint64(code))
}

// EnumName returns the name of a member of one of the architecture's enums.
func (l *Lowerer) EnumName(n Node) string {
	if n.Kind() != "Member" || n.Get("expr").Kind() != "TypeNameExpression" {
		n.Fail("a constant member of an enum is needed here")
	}
	return n.Text("member")
}

func (l *Lowerer) element(n Node) *Object {
	o := l.place(n.Get("left"))
	i, chosen := l.indices[n]
	if !chosen {
		v, ok := ir.ConstValue(l.Scalar(l.Expr(n.Get("right"))))
		if !ok {
			n.Fail("p4ifc cannot follow a run-time index here")
		}
		i = v.Clamp(len(o.Parts))
	}
	if i >= len(o.Parts) {
		n.Fail("this index is out of range")
	}
	return o.Parts[i]
}

// forEachIndex lowers something that holds n once for each value of the run-time indices
// in n. An index out of range ends BMv2's process.
func (l *Lowerer) forEachIndex(n Node, lower func()) {
	index := l.freeIndex(n)
	if !index.Exists() {
		lower()
		return
	}
	size := len(l.place(index.Get("left")).Parts)
	l.m.Each(l.Number(l.Expr(index.Get("right"))), size, func(i int) {
		l.indices[index] = i
		l.forEachIndex(n, lower)
		delete(l.indices, index)
	})
}

// freeIndex returns an innermost index in n that is not a literal and has no value yet.
// It leaves out the arms of a ?:, of which BMv2 evaluates only one. It evaluates both sides of && and ||.
func (l *Lowerer) freeIndex(n Node) Node {
	defer deeper(l.m)()
	operands := n.operands()
	if n.Kind() == "Mux" {
		operands = []Node{n.Get("e0")}
	}
	for _, operand := range operands {
		if found := l.freeIndex(operand); found.Exists() {
			return found
		}
	}
	if _, chosen := l.indices[n]; n.Kind() == "ArrayIndex" && !chosen && n.Get("right").Kind() != "Constant" {
		return n
	}
	return Node{}
}

// operands returns the expressions directly inside an expression or a simple statement.
func (n Node) operands() []Node {
	var keys []string
	switch n.Kind() {
	case "Constant", "PathExpression", "BoolLiteral":
		return nil
	case "Member", "Cast", "LNot", "Cmpl", "Neg", "UPlus":
		keys = []string{"expr"}
	case "MethodCallExpression":
		return append(n.List("arguments"), n.Get("method"))
	default:
		if n.Has("components") {
			return n.List("components")
		}
		keys = []string{"left", "right", "e0", "e1", "e2", "expression", "methodCall"}
	}
	var all []Node
	for _, key := range keys {
		if operand := n.Opt(key); operand.Exists() {
			all = append(all, operand)
		}
	}
	return all
}

func (l *Lowerer) slice(n Node) *Object {
	o := l.place(n.Get("e0"))
	e := l.Scalar(o)
	var lo, bits int
	if n.Kind() == "Slice" {
		lo = l.Int(n.Get("e2"), maxBits)
		bits = l.Int(n.Get("e1"), maxBits) - lo + 1
	} else if offset := l.Scalar(l.Expr(n.Get("e1"))); isConstant(offset) {
		lo, bits = l.Int(n.Get("e1"), maxBits), l.Int(n.Get("e2"), maxBits)
	} else {
		e, bits = ir.NewBinary(ir.Shr, e, offset), l.Int(n.Get("e2"), maxBits)
	}
	if o.unsized {
		e = l.values.fit(o, max(e.Width(), lo+bits))
	}
	if bits < 1 || lo+bits > e.Width() {
		n.Fail("this slice is out of range")
	}
	return ScalarOf(ir.NewSlice(e, lo, bits))
}

func isConstant(e ir.Expr) bool {
	_, ok := ir.ConstValue(e)
	return ok
}

func (l *Lowerer) cast(o *Object, to *Type) *Object {
	if to.Kind != Scalar {
		return o
	}
	return typed(l.values.fit(o, to.Bits), to.Signed)
}

// choose lowers cond ? then : otherwise, of which only one side runs.
func (l *Lowerer) choose(cond ir.Expr, then, otherwise Node) *Object {
	var a, b *Object
	first, second := l.m.Arm(func() { a = l.value(then) }), l.m.Arm(func() { b = l.value(otherwise) })
	x, y := l.values.alike(a, b)
	t, exact := scalarType(x.Width(), a.Type.Signed && b.Type.Signed), l.values.isExact(a) || l.values.isExact(b)
	switch {
	case len(first)+len(second) > 0:
	case exact:
		return l.values.exactly(simpleswitch.Pick(cond, l.Number(a), l.Number(b)), t)
	default:
		return typed(ir.NewMux(cond, x, y), t.Signed)
	}
	result, store := l.values.temporary("choice", t, exact)
	arm := func(before []ir.Stmt, o *Object) func() {
		return func() {
			l.m.Append(before...)
			store(o)
		}
	}
	l.If(cond, arm(first, a), arm(second, b))
	return result
}

func (l *Lowerer) logical(n Node, and bool) *Object {
	left := l.Bool(n.Get("left"))
	var right ir.Expr
	effects := l.Capture(func() { right = l.Bool(n.Get("right")) })
	if len(effects) == 0 && and {
		return ScalarOf(ir.All(left, right))
	}
	if len(effects) == 0 {
		return ScalarOf(ir.Some(left, right))
	}
	result := l.Temp("condition", 1)
	l.Store(result, left)
	l.If(ir.NewBinary(ir.Eq, result, &ir.Const{Value: ir.Bool(and)}), func() {
		l.m.Append(effects...)
		l.Store(result, right)
	}, nil)
	return ScalarOf(result)
}

// list lowers a list or struct expression to a struct, in the order of its type's fields.
func (l *Lowerer) list(n Node) *Object {
	o, components := &Object{Type: &Type{Kind: Struct}}, n.List("components")
	if n.Kind() == "StructExpression" && n.Has("structType") {
		fields := l.TypeOf(n.Get("structType")).Fields
		rank := func(c Node) int {
			return slices.IndexFunc(fields, func(f Field) bool { return f.Name == c.Get("name").decoded() })
		}
		slices.SortStableFunc(components, func(a, b Node) int { return rank(a) - rank(b) })
	}
	for _, c := range components {
		var name string
		if c.Kind() == "NamedExpression" {
			name, c = c.Text("name"), c.Get("expression")
		}
		part := l.Expr(c)
		o.Parts = append(o.Parts, part)
		o.Type.add(Field{Name: name, Type: part.Type})
	}
	return o
}
