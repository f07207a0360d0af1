package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// Call is a call of an extern function, or of a method of an extern instance.
type Call struct {
	Node     Node
	Instance *Instance // nil for a function
	Name     string
	params   []Node
	args     []Node // in the order of params
	values   []*Object
	result   *Object
}

// call lowers a call of any kind, and returns its value if it has one.
func (l *Lowerer) call(n Node) *Object {
	method := n.Get("method")
	if method.Kind() == "PathExpression" {
		switch decl := l.Declaration(method); {
		case decl.Kind() == "P4Action":
			l.callAction(decl, n)
			return nil
		case decl.Kind() != "Method":
			n.Fail("%s is not inlined, so this dump is from too early in p4c; make it with: %s", decl.Text("name"), dumpCommand)
		case decl.Text("name") == "verify":
			l.verify(n)
			return nil
		}
		return l.callExtern(&Call{Node: n, Name: printable(method.pathName())})
	}
	if method.Kind() != "Member" {
		unknown(method, "callee")
	}
	if table := l.symbols.applied(n); table.Exists() {
		l.apply(table, wantNothing)
		return nil
	}
	base, name := method.Get("expr"), method.Text("member")
	if base.Kind() == "PathExpression" && l.lookUp(base) == nil {
		return l.callExtern(&Call{Node: n, Instance: l.Instance(base), Name: name})
	}
	return l.builtin(n, l.place(base), name)
}

func argument(call Node, i int) Node {
	args := call.List("arguments")
	if i >= len(args) {
		call.Fail("this call lacks an argument")
	}
	if args[i].Kind() != "Argument" {
		call.Fail("%s", tooOld)
	}
	return args[i].Get("expression")
}

// builtin lowers the methods of headers, stacks and packets.
func (l *Lowerer) builtin(n Node, o *Object, name string) *Object {
	switch name {
	case "isValid":
		return ScalarOf(l.values.isValid(o))
	case "setValid":
		l.m.SetValid(l.values.variable(o))
	case "setInvalid":
		l.m.SetInvalid(l.values.variable(o))
	case "push_front":
		l.m.Shift(l.values.stackOf(o), l.Int(argument(n, 0), 1<<30))
	case "pop_front":
		l.m.Shift(l.values.stackOf(o), -l.Int(argument(n, 0), 1<<30))
	case "emit":
		l.emit(l.Expr(argument(n, 0)))
	case "extract":
		l.extract(n)
	case "advance":
		l.m.Advance(l.Number(l.Expr(argument(n, 0))))
	case "lookahead":
		return l.lookahead(n)
	case "length":
		return ScalarOf(&ir.Length{})
	default:
		n.Fail("p4ifc does not know the method %s", name)
	}
	return nil
}

// Ordered returns the arguments of a call in the order of the parameters.
func Ordered(call Node, params []Node) []Node {
	args := make([]Node, len(params))
	for i, arg := range call.List("arguments") {
		if arg.Kind() != "Argument" {
			call.Fail("%s", tooOld)
		}
		if arg.Has("name") && arg.Text("name") != "" {
			i = slices.IndexFunc(params, func(p Node) bool { return p.Text("name") == arg.Text("name") })
		}
		if i < 0 || i >= len(args) {
			call.Fail("an argument of this call has no parameter")
		}
		args[i] = arg.Get("expression")
	}
	return args
}

func direction(param Node) string { return param.Get("direction").decoded() }

func writes(param Node) bool { return direction(param) == "out" || direction(param) == "inout" }

// callAction lowers a call that is no table's. An action that p4c made of plain statements is hidden.
func (l *Lowerer) callAction(action, call Node) {
	if action.Annotated("hidden") {
		l.inline(action, call, l.copyIn)
	} else {
		l.m.CallAction(action.ControlName(), func() { l.inline(action, call, l.copyIn) })
	}
}

func (l *Lowerer) copyIn(param, arg Node) *Object {
	if !arg.Exists() {
		l.node.Fail("this call lacks an argument")
	}
	local := l.Declare(localName(param), l.TypeOf(param.Get("type")), param)
	if direction(param) != "out" {
		l.Assign(local, l.Expr(arg))
	}
	return local
}

// inline is the paper's t-call: copy-in by bind, the action's body, and copy-out.
func (l *Lowerer) inline(action, call Node, bind func(param, arg Node) *Object) {
	params := action.List("parameters")
	args, locals := Ordered(call, params), map[string]*Object{}
	for i, param := range params {
		locals[param.Text("name")] = bind(param, args[i])
	}
	outer, leave := l.jumps, l.symbols.enter()
	l.symbols.scope.objects = locals
	body := &ir.Block{Name: action.ControlName()}
	l.jumps = jumps{exit: outer.exit, returns: body, form: asWritten}
	body.Body = l.Capture(func() { l.stmt(action.Get("body")) })
	l.jumps = outer
	leave()
	returns, exits := false, false
	ir.Walk(body.Body, func(s ir.Stmt) {
		if jump, ok := s.(*ir.Break); ok {
			returns, exits = returns || jump.Block == body, exits || jump.Block == outer.exit
		}
	})
	if returns {
		l.m.Append(body)
	} else {
		l.m.Append(body.Body...)
	}
	for i, param := range params {
		if !writes(param) {
			continue
		}
		if exits {
			action.Fail("p4c has not removed the parameters of this action, so this dump is from too early in it; make it with: %s", dumpCommand)
		}
		l.Assign(l.place(args[i]), locals[param.Text("name")])
	}
}

func (l *Lowerer) callExtern(c *Call) *Object {
	signature := c.Node.Get("method").Get("type")
	if signature.Kind() != "Type_Method" {
		signature = l.signature(c)
	}
	c.params = signature.List("parameters")
	c.args, c.values = Ordered(c.Node, c.params), make([]*Object, len(c.params))
	if l.arch.Call(c) {
		return nil
	}
	if c.Instance != nil && l.arch.Defines(c.Instance.Type.Name) {
		c.Node.Fail("%s has no method %s that p4ifc knows", c.Instance.Type.Name, c.Name)
	}
	if returned := c.Node.Get("type"); returned.Kind() != "Type_Void" && returned.Kind() != "Type_Unknown" {
		c.result = l.Declare("$"+c.Name, l.TypeOf(returned), c.Node)
	}
	l.Extern(c, nil)
	return c.result
}

// signature finds the declaration of a callee whose type the dump leaves out.
func (l *Lowerer) signature(c *Call) Node {
	candidates := l.node.dump.Root().List("objects")
	if c.Instance != nil {
		candidates = l.symbols.globals[c.Instance.Type.Name].List("methods")
	}
	for _, m := range candidates {
		if m.Kind() == "Method" && m.Text("name") == c.Name && len(m.Get("type").List("parameters")) == len(c.Node.List("arguments")) {
			return m.Get("type")
		}
	}
	c.Node.Fail("%s is not declared with these arguments", c.Name)
	return Node{}
}

// Arity returns the number of arguments.
func (c *Call) Arity() int { return len(c.args) }

// Arg returns the expression of an argument.
func (c *Call) Arg(i int) Node {
	if i >= len(c.args) || !c.args[i].Exists() {
		c.Node.Fail("this call of %s lacks an argument", c.Name)
	}
	return c.args[i]
}

// Value lowers an argument of c, the first time that it is asked for.
func (l *Lowerer) Value(c *Call, i int) *Object {
	arg := c.Arg(i)
	if c.values[i] == nil && writes(c.params[i]) {
		c.values[i] = l.place(arg)
	} else if c.values[i] == nil {
		c.values[i] = l.Expr(arg)
	}
	return c.values[i]
}

// Extern emits a call. model lowers what a built-in extern does, and is nil for another.
func (l *Lowerer) Extern(c *Call, model func()) {
	call := &ir.Call{Extern: l.externOf(c, model != nil)}
	var copyOut []func()
	for i, param := range c.params {
		if !c.args[i].Exists() {
			continue
		}
		o, arg := l.Value(c, i), ir.Arg{Name: param.Text("name")}
		if o.Type.Kind == Extern {
			c.Node.Fail("p4ifc cannot follow what %s does with the packet", c.Name)
		}
		if direction(param) != "out" {
			arg.In = o.Exprs()
		}
		if writes(param) {
			var store func()
			o, store = l.outArgument(c.args[i], o)
			c.values[i], copyOut = o, append(copyOut, store)
		}
		if writes(param) {
			arg.Out = o.Slots()
		}
		call.Args = append(call.Args, arg)
	}
	if c.result != nil {
		call.Args = append(call.Args, ir.Arg{Name: "return", Out: c.result.Slots()})
	}
	l.m.Call(call, model)
	for _, store := range copyOut {
		store()
	}
}

// outArgument returns the variable that an extern writes for an argument, and what copies it back.
func (l *Lowerer) outArgument(arg Node, o *Object) (variable *Object, copyOut func()) {
	if l.backEnd.losesResult(arg) {
		return l.values.frozen(o), func() {}
	}
	if slice, ok := o.Expr.(*ir.Slice); ok {
		whole := l.Kept(slice)
		return typed(whole, false), func() { l.Store(slice, whole) }
	}
	return o, func() {}
}

// Result returns where an extern's model stores its number for argument i.
func (l *Lowerer) Result(c *Call, i int) simpleswitch.Result {
	o := l.Value(c, i)
	slot, ok := l.Scalar(o).(*ir.Slot)
	if !ok {
		return func(n simpleswitch.Number) { l.Store(o.Expr, Resized(n.Low(max(1, o.Type.Bits)), o.Type.Bits)) }
	}
	return func(n simpleswitch.Number) {
		if o.Type.Signed && !n.Fits(slot.Bits, true) {
			l.backEnd.miscompiles("%s stores an unsigned number, so this int<%d> is never negative on BMv2", c.Name, slot.Bits)
		}
		l.m.Write(slot, n)
	}
}

func (l *Lowerer) externOf(c *Call, builtin bool) *ir.Extern {
	e := ir.Extern{Name: c.Name, Builtin: builtin}
	if c.Instance != nil {
		e.Name = c.Instance.Name + "." + c.Name
		if !builtin {
			e.Instance = c.Instance.Name
		}
	}
	return l.m.Extern(e)
}
