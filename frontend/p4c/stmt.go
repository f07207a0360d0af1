package p4c

import (
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

func (l *Lowerer) stmt(n Node) {
	defer deeper(l.m)()
	switch n.Kind() {
	case "BlockStatement":
		l.block(n)
	case "EmptyStatement":
	case "Declaration_Variable", "Declaration_Constant":
		l.local(n)
	case "MethodCallStatement":
		l.callStatement(n)
	case "IfStatement":
		l.ifStatement(n)
	case "SwitchStatement":
		l.switchStatement(n)
	case "ForStatement":
		l.forStatement(n)
	case "ForInStatement":
		l.forIn(n)
	case "ExitStatement":
		l.jump(n, l.jumps.exit)
	case "ReturnStatement":
		l.jump(n, l.jumps.returns)
	case "BreakStatement":
		l.leaveIteration(n, l.jumps.loop)
	case "ContinueStatement":
		l.leaveIteration(n, l.jumps.iteration)
	default:
		l.assignment(n)
	}
}

func (l *Lowerer) block(n Node) {
	defer l.symbols.enter()()
	for _, s := range n.List("components") {
		if l.exited {
			return
		}
		l.stmt(s)
	}
}

func (l *Lowerer) jump(n Node, to *ir.Block) {
	defer l.at(n)()
	l.Break(to)
	// An emit adds to a list, which the jump alone would not keep it from.
	l.exited = l.Emits != nil && l.m.Branches == 0
}

// assignment lowers "=", or an operator with it such as p4c's AddAssign.
func (l *Lowerer) assignment(n Node) {
	operator, compound := strings.CutSuffix(n.Kind(), "Assign")
	if _, ok := operatorOf(operator); (!ok || !compound) && n.Kind() != "AssignmentStatement" {
		unknown(n, "statement")
	}
	left, right := n.Get("left"), n.Get("right")
	defer l.at(n, right, left)()
	l.mendOrigin(n, left, right)
	l.backEnd.checkLastCopied(right)
	l.forEachIndex(n, func() {
		value := l.Expr(right)
		if compound {
			value = l.values.binary(operator, l.Expr(left), value)
		}
		if value.Header == nil && value.Type.Kind == Struct && strings.HasSuffix(right.Kind(), "Expression") && right.Has("components") {
			value = l.values.frozen(value)
		}
		if target := l.place(left); !l.backEnd.losesAssignment(left) {
			l.Assign(target, value)
		}
	})
}

func (l *Lowerer) callStatement(n Node) {
	call := n.Get("methodCall")
	defer l.at(n, call, call.Get("method"))()
	l.backEnd.checkReuse(l.symbols.applied(call), "")
	l.forEachIndex(call, func() { l.call(call) })
}

// value lowers a scalar that is used where forEachIndex cannot reach.
func (l *Lowerer) value(n Node) *Object {
	if !l.freeIndex(n).Exists() {
		return l.Expr(n)
	}
	var result *Object
	var store func(*Object)
	l.forEachIndex(n, func() {
		o := l.Expr(n)
		if result == nil {
			result, store = l.values.temporary("element", scalarType(l.Scalar(o).Width(), o.Type.Signed), l.values.isExact(o))
		}
		store(o)
	})
	if result == nil {
		return ScalarOf(ir.False) // every index is out of range, so nothing reads it
	}
	return result
}

func (l *Lowerer) condition(n Node) ir.Expr { return Resized(l.Scalar(l.value(n)), 1) }

func (l *Lowerer) ifStatement(n Node) {
	cond := n.Get("condition")
	defer l.at(cond, n)()
	l.backEnd.checkReuseInIf(n)
	arm := func(key string) func() {
		if !n.Has(key) {
			return nil
		}
		return func() { l.stmt(n.Get(key)) }
	}
	l.If(l.condition(cond), arm("ifTrue"), arm("ifFalse"))
}

func (l *Lowerer) switchStatement(n Node) {
	on := n.Get("expression")
	defer l.at(on, n)()
	var matches func(label Node) ir.Expr
	otherwise := ir.True
	if on.Kind() == "Member" && on.Text("member") == "action_run" && l.symbols.applied(on.Get("expr")).Exists() {
		table := l.symbols.applied(on.Get("expr"))
		l.backEnd.checkReuseInSwitch(table, n)
		lookup := l.apply(table, wantAction)
		matches = func(label Node) ir.Expr { return lookup.Ran(lookup.Table.Actions[l.symbols.listed(table, label)]) }
		if l.backEnd.missRunsNoCase(table) {
			otherwise = ir.NewNot(lookup.RanNothing())
		}
	} else {
		value := l.value(on)
		value = typed(l.Kept(l.Scalar(value)), value.Type.Signed)
		matches = func(label Node) ir.Expr { return l.values.equal(value, l.Expr(label)) }
	}
	var from func(cases []Node)
	from = func(cases []Node) {
		var labels []ir.Expr // a case without a body falls through to the next
		for i, c := range cases {
			if label := c.Get("label"); label.Kind() == "DefaultExpression" {
				labels = append(labels, otherwise)
			} else {
				labels = append(labels, matches(label))
			}
			if c.Has("statement") {
				l.If(ir.Some(labels...), func() { l.stmt(c.Get("statement")) }, func() { from(cases[i+1:]) })
				return
			}
		}
	}
	from(n.List("cases"))
}
