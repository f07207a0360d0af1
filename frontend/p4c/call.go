package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// externLowerer lowers the calls of externs, and keeps their instances.
type externLowerer struct {
	*lowering
	instances map[Node]*Instance
}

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

func (l *externLowerer) callExtern(c *Call) *Object {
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
		c.result = l.vars.declare("$"+c.Name, l.types.of(returned), c.Node)
	}
	l.emit(c, nil)
	return c.result
}

// signature finds the declaration of a callee whose type the dump leaves out.
func (l *externLowerer) signature(c *Call) Node {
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

// argument lowers an argument of c, the first time that it is asked for.
func (l *externLowerer) argument(c *Call, i int) *Object {
	arg := c.Arg(i)
	if c.values[i] == nil && writes(c.params[i]) {
		c.values[i] = l.exprs.place(arg)
	} else if c.values[i] == nil {
		c.values[i] = l.exprs.expr(arg)
	}
	return c.values[i]
}

// emit emits a call. model lowers what a built-in extern does, and is nil for another.
func (l *externLowerer) emit(c *Call, model func()) {
	call := &ir.Call{Extern: l.externOf(c, model != nil)}
	var copyOut []func()
	for i, param := range c.params {
		if !c.args[i].Exists() {
			continue
		}
		o, arg := l.argument(c, i), ir.Arg{Name: param.Text("name")}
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
func (l *externLowerer) outArgument(arg Node, o *Object) (variable *Object, copyOut func()) {
	if l.backEnd.losesResult(arg) {
		return l.values.frozen(o), func() {}
	}
	if slice, ok := o.Expr.(*ir.Slice); ok {
		whole := l.m.Kept(slice)
		return typed(whole, false), func() { l.m.Store(slice, whole) }
	}
	return o, func() {}
}

// result returns where an extern's model stores its number for argument i.
func (l *externLowerer) result(c *Call, i int) simpleswitch.Result {
	o := l.argument(c, i)
	slot, ok := l.values.scalar(o).(*ir.Slot)
	if !ok {
		return func(n simpleswitch.Number) { l.m.Store(o.Expr, Resized(n.Low(max(1, o.Type.Bits)), o.Type.Bits)) }
	}
	return func(n simpleswitch.Number) {
		if o.Type.Signed && !n.Fits(slot.Bits, true) {
			l.backEnd.miscompiles("%s stores an unsigned number, so this int<%d> is never negative on BMv2", c.Name, slot.Bits)
		}
		l.m.Write(slot, n)
	}
}

func (l *externLowerer) externOf(c *Call, builtin bool) *ir.Extern {
	e := ir.Extern{Name: c.Name, Builtin: builtin}
	if c.Instance != nil {
		e.Name = c.Instance.Name + "." + c.Name
		if !builtin {
			e.Instance = c.Instance.Name
		}
	}
	return l.m.Extern(e)
}

// instanceOf returns the extern instance that an expression names or constructs, or a declaration declares.
func (l *externLowerer) instanceOf(e Node) *Instance { return l.instance(e, e) }

// instance takes the name of an instance that e constructs from named.
func (l *externLowerer) instance(e, named Node) *Instance {
	typeKey := "constructedType"
	if e.Kind() == "PathExpression" {
		e = l.symbols.declaration(e)
	}
	if e.Kind() == "Declaration_Instance" {
		named, typeKey = e, "type"
	}
	if l.instances[e] == nil {
		in := &Instance{Node: e, Name: named.ControlName(), Type: l.types.of(e.Get(typeKey))}
		if in.Type.Kind != Extern || e.Has("initializer") {
			e.Fail("%s is not an extern that p4ifc can follow", in.Name)
		}
		for _, arg := range e.List("arguments") {
			in.Args = append(in.Args, arg.Get("expression"))
		}
		l.instances[e] = in
	}
	return l.instances[e]
}
