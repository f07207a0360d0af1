package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// exprLowerer lowers expressions.
type exprLowerer struct {
	*lowering
	errors  []string     // in the order that gives them their codes
	indices map[Node]int // run-time indices, in the case for one of their values
}

// expr lowers an expression, after emitting what has to happen first.
func (l *exprLowerer) expr(n Node) *Object {
	o := l.place(n)
	if slot, ok := o.Expr.(*ir.Slot); ok && l.m.Constants[slot] != nil {
		return typed(l.m.Constants[slot], o.Type.Signed)
	}
	return o
}

// boolean lowers a condition.
func (l *exprLowerer) boolean(n Node) ir.Expr {
	e := l.values.scalar(l.expr(n))
	if e.Width() != 1 {
		l.node.Fail("a boolean is needed here")
	}
	return e
}

// integer returns a constant expression that is a number from 0 to limit.
func (l *exprLowerer) integer(n Node, limit int) int {
	o := l.expr(n)
	v, ok := ir.ConstValue(l.values.scalar(o))
	if !ok || v.Clamp(limit+1) > limit || o.Type.Signed && v.Width() > 0 && v.Bit(v.Width()-1) {
		n.Fail("a constant from 0 to %d is needed here", limit)
	}
	return v.Clamp(limit)
}

// place is Expr for what may be assigned to.
func (l *exprLowerer) place(n Node) *Object {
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
		return l.cast(l.expr(n.Get("expr")), l.types.of(n.Get("destType")))
	case "Mux":
		return l.choose(l.boolean(n.Get("e0")), n.Get("e1"), n.Get("e2"))
	case "LAnd", "LOr":
		return l.logical(n, kind == "LAnd")
	case "LNot", "Cmpl", "Neg", "UPlus":
		return l.values.unary(kind, l.expr(n.Get("expr")))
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
	return l.values.binary(n.Kind(), l.expr(n.Get("left")), l.expr(n.Get("right")))
}

func (l *exprLowerer) constant(n Node) *Object {
	v, typ := n.Number("value"), n.Get("type")
	if typ.Kind() == "Type_InfInt" {
		o := typed(&ir.Const{Value: ir.Big(v.BitLen()+1, v)}, true)
		o.unsized = true
		return o
	}
	t := l.types.of(typ)
	return typed(&ir.Const{Value: ir.Big(t.Bits, v)}, t.Signed)
}

func (l *exprLowerer) path(n Node) *Object {
	if o := l.vars.lookUp(n); o != nil {
		return o
	}
	decl := l.symbols.declaration(n)
	if decl.Kind() != "Declaration_Constant" {
		n.Fail("%s is not a value that p4ifc can follow", decl.Text("name"))
	}
	return l.expr(decl.Get("initializer"))
}

func (l *exprLowerer) member(n Node) *Object {
	base, name := n.Get("expr"), n.Get("member").decoded()
	if base.Kind() == "TypeNameExpression" {
		return l.enumMember(n, base.Get("typeName"), name)
	}
	if table := l.symbols.applied(base); table.Exists() && (name == "hit" || name == "miss") {
		hit := l.tables.apply(table, wantHit).WasHit()
		if name == "miss" {
			hit = ir.NewNot(hit)
		}
		return ScalarOf(hit)
	}
	o := l.place(base)
	if o.Type.Kind == Stack {
		return l.builtins.stackMember(n, o, name)
	}
	field := o.Field(name)
	if field == nil {
		n.Fail("there is no field %s here", printable(name))
	}
	l.backEnd.checkLastBool(n)
	return l.backEnd.compiledField(n, o, field)
}

func (l *exprLowerer) enumMember(n, typeName Node, name string) *Object {
	if typeName.Kind() == "Type_Error" || typeName.pathName() == "error" {
		return ScalarOf(l.errorCode(name))
	}
	decl := l.symbols.declaration(typeName)
	for range 64 {
		if decl.Kind() == "Type_Typedef" && decl.Get("type").Kind() == "Type_Name" {
			decl = l.symbols.declaration(decl.Get("type"))
		}
	}
	for i, member := range decl.List("members") {
		if member.Text("name") != name {
			continue
		}
		if decl.Kind() == "Type_SerEnum" {
			return l.cast(l.expr(member.Get("value")), l.types.of(decl))
		}
		return ScalarOf(ir.NewConst(enumBits, uint64(i)))
	}
	n.Fail("%s is no member of %s", printable(name), decl.Text("name"))
	return nil
}

func (l *exprLowerer) errorCode(name string) ir.Expr {
	code := slices.Index(l.errors, name)
	if code < 0 {
		l.node.Fail("error.%s is not declared", printable(name))
	}
	return ir.NewConst(enumBits, uint64(code))
}

// enumName returns the name of a member of one of the architecture's enums.
func (l *exprLowerer) enumName(n Node) string {
	if n.Kind() != "Member" || n.Get("expr").Kind() != "TypeNameExpression" {
		n.Fail("a constant member of an enum is needed here")
	}
	return n.Text("member")
}

func (l *exprLowerer) element(n Node) *Object {
	o := l.place(n.Get("left"))
	i, chosen := l.indices[n]
	if !chosen {
		v, ok := ir.ConstValue(l.values.scalar(l.expr(n.Get("right"))))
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
func (l *exprLowerer) forEachIndex(n Node, lower func()) {
	index := l.freeIndex(n)
	if !index.Exists() {
		lower()
		return
	}
	size := len(l.place(index.Get("left")).Parts)
	l.m.Each(l.values.number(l.expr(index.Get("right"))), size, func(i int) {
		l.indices[index] = i
		l.forEachIndex(n, lower)
		delete(l.indices, index)
	})
}

// freeIndex returns an innermost index in n that is not a literal and has no value yet.
// It leaves out the arms of a ?:, of which BMv2 evaluates only one. It evaluates both sides of && and ||.
func (l *exprLowerer) freeIndex(n Node) Node {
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

func (l *exprLowerer) slice(n Node) *Object {
	o := l.place(n.Get("e0"))
	e := l.values.scalar(o)
	var lo, bits int
	if n.Kind() == "Slice" {
		lo = l.integer(n.Get("e2"), maxBits)
		bits = l.integer(n.Get("e1"), maxBits) - lo + 1
	} else if offset := l.values.scalar(l.expr(n.Get("e1"))); isConstant(offset) {
		lo, bits = l.integer(n.Get("e1"), maxBits), l.integer(n.Get("e2"), maxBits)
	} else {
		e, bits = ir.NewBinary(ir.Shr, e, offset), l.integer(n.Get("e2"), maxBits)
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

func (l *exprLowerer) cast(o *Object, to *Type) *Object {
	if to.Kind != Scalar {
		return o
	}
	return typed(l.values.fit(o, to.Bits), to.Signed)
}

// choose lowers cond ? then : otherwise, of which only one side runs.
func (l *exprLowerer) choose(cond ir.Expr, then, otherwise Node) *Object {
	var a, b *Object
	first, second := l.m.Arm(func() { a = l.value(then) }), l.m.Arm(func() { b = l.value(otherwise) })
	x, y := l.values.alike(a, b)
	t, exact := scalarType(x.Width(), a.Type.Signed && b.Type.Signed), l.values.isExact(a) || l.values.isExact(b)
	switch {
	case len(first)+len(second) > 0:
	case exact:
		return l.values.exactly(simpleswitch.Pick(cond, l.values.number(a), l.values.number(b)), t)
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
	l.m.If(cond, arm(first, a), arm(second, b))
	return result
}

func (l *exprLowerer) logical(n Node, and bool) *Object {
	left := l.boolean(n.Get("left"))
	var right ir.Expr
	effects := l.m.Capture(func() { right = l.boolean(n.Get("right")) })
	if len(effects) == 0 && and {
		return ScalarOf(ir.All(left, right))
	}
	if len(effects) == 0 {
		return ScalarOf(ir.Some(left, right))
	}
	result := l.m.Temp("condition", 1)
	l.m.Store(result, left)
	l.m.If(ir.NewBinary(ir.Eq, result, &ir.Const{Value: ir.Bool(and)}), func() {
		l.m.Append(effects...)
		l.m.Store(result, right)
	}, nil)
	return ScalarOf(result)
}

// list lowers a list or struct expression to a struct, in the order of its type's fields.
func (l *exprLowerer) list(n Node) *Object {
	o, components := &Object{Type: &Type{Kind: Struct}}, n.List("components")
	if n.Kind() == "StructExpression" && n.Has("structType") {
		fields := l.types.of(n.Get("structType")).Fields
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
		part := l.expr(c)
		o.Parts = append(o.Parts, part)
		o.Type.add(Field{Name: name, Type: part.Type})
	}
	return o
}

// call lowers a call of any kind, and returns its value if it has one.
func (l *exprLowerer) call(n Node) *Object {
	method := n.Get("method")
	if method.Kind() == "PathExpression" {
		switch decl := l.symbols.declaration(method); {
		case decl.Kind() == "P4Action":
			l.stmts.callAction(decl, n)
			return nil
		case decl.Kind() != "Method":
			n.Fail("%s is not inlined, so this dump is from too early in p4c; make it with: %s", decl.Text("name"), dumpCommand)
		case decl.Text("name") == "verify":
			l.builtins.verify(n)
			return nil
		}
		return l.externs.callExtern(&Call{Node: n, Name: printable(method.pathName())})
	}
	if method.Kind() != "Member" {
		unknown(method, "callee")
	}
	if table := l.symbols.applied(n); table.Exists() {
		l.tables.apply(table, wantNothing)
		return nil
	}
	base, name := method.Get("expr"), method.Text("member")
	if base.Kind() == "PathExpression" && l.vars.lookUp(base) == nil {
		return l.externs.callExtern(&Call{Node: n, Instance: l.externs.instanceOf(base), Name: name})
	}
	return l.builtins.builtin(n, l.place(base), name)
}

func (l *exprLowerer) literal(n Node, bits int) ir.Value {
	v, ok := ir.ConstValue(l.values.fit(l.expr(n), bits))
	if !ok {
		n.Fail("a constant is needed here")
	}
	return v
}

// value lowers a scalar that is used where forEachIndex cannot reach.
func (l *exprLowerer) value(n Node) *Object {
	if !l.freeIndex(n).Exists() {
		return l.expr(n)
	}
	var result *Object
	var store func(*Object)
	l.forEachIndex(n, func() {
		o := l.expr(n)
		if result == nil {
			result, store = l.values.temporary("element", scalarType(l.values.scalar(o).Width(), o.Type.Signed), l.values.isExact(o))
		}
		store(o)
	})
	if result == nil {
		return ScalarOf(ir.False) // every index is out of range, so nothing reads it
	}
	return result
}

func (l *exprLowerer) condition(n Node) ir.Expr { return Resized(l.values.scalar(l.value(n)), 1) }
