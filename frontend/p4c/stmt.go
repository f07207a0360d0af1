package p4c

import (
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// stmtLowerer lowers statements: here, and in loop.go and action.go.
type stmtLowerer struct {
	*lowering
	jumps  jumps
	exited bool // the deparser has met an exit
}

// jumps are the blocks that a statement can leave.
type jumps struct {
	exit, returns, loop, iteration *ir.Block
	form                           loopForm
}

func (l *stmtLowerer) stmt(n Node) {
	defer deeper(l.m)()
	switch n.Kind() {
	case "BlockStatement":
		l.block(n)
	case "EmptyStatement":
	case "Declaration_Variable", "Declaration_Constant":
		l.vars.local(n)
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

// block lowers a list of statements. p4c's back end makes one action of each run of plain
// statements, so that run has its registers locked.
func (l *stmtLowerer) block(n Node) {
	defer l.symbols.enter()()
	for rest := n.List("components"); len(rest) > 0; {
		count := 0
		for count < len(rest) && isPlainStatement(rest[count]) {
			count++
		}
		if count == 0 {
			l.sequence(rest[:1])
		} else {
			l.m.Locked(func() { l.sequence(rest[:count]) })
		}
		rest = rest[max(1, count):]
	}
}

// isPlainStatement reports whether a statement is an assignment, or a call of neither a table nor an action.
func isPlainStatement(n Node) bool {
	if n.Kind() != "MethodCallStatement" {
		return n.Has("left")
	}
	method := n.Opt("methodCall").Opt("method")
	isApply := method.Kind() == "Member" && method.Get("member").decoded() == "apply"
	return !isApply && method.Opt("type").Kind() != "Type_Action"
}

func (l *stmtLowerer) sequence(list []Node) {
	for _, s := range list {
		if l.exited {
			return
		}
		l.stmt(s)
	}
}

func (l *stmtLowerer) jump(n Node, to *ir.Block) {
	defer l.at(n)()
	l.m.Break(to)
	// An emit adds to a list, which the jump alone would not keep it from.
	l.exited = l.builtins.emits != nil && l.m.Branches == 0
}

// assignment lowers "=", or an operator with it such as p4c's AddAssign.
func (l *stmtLowerer) assignment(n Node) {
	operator, compound := strings.CutSuffix(n.Kind(), "Assign")
	if _, ok := operatorOf(operator); (!ok || !compound) && n.Kind() != "AssignmentStatement" {
		unknown(n, "statement")
	}
	left, right := n.Get("left"), n.Get("right")
	defer l.at(n, right, left)()
	l.mendOrigin(n, left, right)
	l.backEnd.checkLastCopied(right)
	l.exprs.forEachIndex(n, func() {
		value := l.exprs.expr(right)
		if compound {
			value = l.values.binary(operator, l.exprs.expr(left), value)
		}
		if value.Header == nil && value.Type.Kind == Struct && strings.HasSuffix(right.Kind(), "Expression") && right.Has("components") {
			value = l.values.frozen(value)
		}
		if target := l.exprs.place(left); !l.backEnd.losesAssignment(left) {
			l.values.assign(target, value)
		}
	})
}

func (l *stmtLowerer) callStatement(n Node) {
	call := n.Get("methodCall")
	defer l.at(n, call, call.Get("method"))()
	l.backEnd.checkReuse(l.symbols.applied(call), "")
	l.exprs.forEachIndex(call, func() { l.exprs.call(call) })
}

func (l *stmtLowerer) ifStatement(n Node) {
	cond := n.Get("condition")
	defer l.at(cond, n)()
	l.backEnd.checkReuseInIf(n)
	arm := func(key string) func() {
		if !n.Has(key) {
			return nil
		}
		return func() { l.stmt(n.Get(key)) }
	}
	l.m.If(l.exprs.condition(cond), arm("ifTrue"), arm("ifFalse"))
}

func (l *stmtLowerer) switchStatement(n Node) {
	on := n.Get("expression")
	defer l.at(on, n)()
	var matches func(label Node) ir.Expr
	otherwise := ir.True
	if on.Kind() == "Member" && on.Text("member") == "action_run" && l.symbols.applied(on.Get("expr")).Exists() {
		table := l.symbols.applied(on.Get("expr"))
		l.backEnd.checkReuseInSwitch(table, n)
		lookup := l.tables.apply(table, wantAction)
		matches = func(label Node) ir.Expr { return lookup.Ran(lookup.Table.Actions[l.symbols.listed(table, label)]) }
		if l.backEnd.missRunsNoCase(table) {
			otherwise = ir.NewNot(lookup.RanNothing())
		}
	} else {
		value := l.exprs.value(on)
		value = typed(l.m.Kept(l.values.scalar(value)), value.Type.Signed)
		matches = func(label Node) ir.Expr { return l.values.equal(value, l.exprs.expr(label)) }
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
				l.m.If(ir.Some(labels...), func() { l.stmt(c.Get("statement")) }, func() { from(cases[i+1:]) })
				return
			}
		}
	}
	from(n.List("cases"))
}
