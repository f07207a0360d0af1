package p4c

import (
	"github.com/p4ifc/p4ifc/ir"
)

// The bodies of controls and actions, with the copy-in and copy-out of their parameters.

// callAction lowers a call that is no table's. An action that p4c made of plain statements is hidden.
func (l *stmtLowerer) callAction(action, call Node) {
	if action.Annotated("hidden") {
		l.inline(action, call, l.copyIn)
	} else {
		l.m.CallAction(action.ControlName(), func() { l.inline(action, call, l.copyIn) })
	}
}

func (l *stmtLowerer) copyIn(param, arg Node) *Object {
	if !arg.Exists() {
		l.node.Fail("this call lacks an argument")
	}
	local := l.vars.declare(localName(param), l.types.of(param.Get("type")), param)
	if direction(param) != "out" {
		l.values.assign(local, l.exprs.expr(arg))
	}
	return local
}

// inline is the paper's t-call: copy-in by bind, the action's body, and copy-out.
func (l *stmtLowerer) inline(action, call Node, bind func(param, arg Node) *Object) {
	params := action.List("parameters")
	args, locals := Ordered(call, params), map[string]*Object{}
	for i, param := range params {
		locals[param.Text("name")] = bind(param, args[i])
	}
	outer, leave := l.jumps, l.symbols.enter()
	l.symbols.scope.objects = locals
	body := &ir.Block{Name: action.ControlName()}
	l.jumps = jumps{exit: outer.exit, returns: body, form: asWritten}
	body.Body = l.m.Capture(func() {
		l.m.Locked(func() { l.stmt(action.Get("body")) })
	})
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
		l.values.assign(l.exprs.place(args[i]), locals[param.Text("name")])
	}
}

// control emits a control, as a block that exit leaves.
func (l *stmtLowerer) control(name string, control Node, args ...*Object) {
	l.m.Block(name, func(b *ir.Block) {
		l.node, l.backEnd.control = control, control
		l.jumps = jumps{exit: b, returns: b}
		l.exited = false
		if !l.backEnd.asCompiled {
			l.jumps.form = asWritten
		}
		defer l.vars.open(control, "controlLocals", args)()
		l.stmt(control.Get("body"))
	})
}
