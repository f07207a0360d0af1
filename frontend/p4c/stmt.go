package p4c

import (
	"fmt"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

func (l *Lowerer) stmt(n Node) {
	defer l.deeper(n)()
	switch kind := n.Kind(); kind {
	case "BlockStatement":
		defer l.enter()()
		for _, s := range n.List("components") {
			l.stmt(s)
		}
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
	case "ExitStatement", "ReturnStatement", "BreakStatement", "ContinueStatement":
		defer l.at(n)()
		j := l.jumps
		l.Break(map[string]*ir.Block{"Exit": j.exit, "Return": j.returns, "Break": j.loop, "Continue": j.iteration}[strings.TrimSuffix(kind, "Statement")])
	default:
		l.assignment(n)
	}
}

// assignment lowers "=", or an operator with it such as p4c's AddAssign.
func (l *Lowerer) assignment(n Node) {
	operator, compound := strings.CutSuffix(n.Kind(), "Assign")
	if _, ok := operatorOf(operator); (!ok || !compound) && n.Kind() != "AssignmentStatement" {
		unknown(n, "statement")
	}
	left, right := n.Get("left"), n.Get("right")
	defer l.at(n, right, left)()
	// p4c places some assignments at their "=", and quotes them from there.
	if _, target := left.source(); strings.HasPrefix(l.origin.Text, "=") && target != "" {
		l.origin.Text = target + " " + strings.TrimSuffix(l.origin.Text, "; ...")
	}
	l.forEachIndex(n, func() {
		value := l.Expr(right)
		if compound {
			value = l.binary(operator, l.Expr(left), value)
		}
		if value.Header == nil && value.Type.Kind == Struct && strings.HasSuffix(right.Kind(), "Expression") && right.Has("components") {
			value = l.frozen(value)
		}
		l.Assign(l.place(left), value)
	})
}

func (l *Lowerer) callStatement(n Node) {
	call := n.Get("methodCall")
	defer l.at(n, call, call.Get("method"))()
	l.forEachIndex(call, func() { l.call(call) })
}

// value lowers a scalar that is used where forEachIndex cannot reach.
func (l *Lowerer) value(n Node) *Object {
	if !l.freeIndex(n).Exists() {
		return l.Expr(n)
	}
	var result *Object
	l.forEachIndex(n, func() {
		o := l.Expr(n)
		if result == nil {
			result = typed(l.Temp("element", l.Scalar(o).Width()), o.Type.Signed)
		}
		l.Assign(result, o)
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
	if on.Kind() == "Member" && on.Text("member") == "action_run" && l.applied(on.Get("expr")).Exists() {
		table := l.applied(on.Get("expr"))
		run := l.apply(table, applyResult{run: true})
		matches = func(label Node) ir.Expr {
			return ir.NewBinary(ir.Eq, run.run, ir.NewConst(run.run.Bits, uint64(l.listed(table, label))))
		}
	} else {
		value := l.value(on)
		value = typed(l.Kept(l.Scalar(value)), value.Type.Signed)
		matches = func(label Node) ir.Expr { return l.equal(value, l.Expr(label)) }
	}
	var from func(cases []Node)
	from = func(cases []Node) {
		var labels []ir.Expr // a case without a body falls through to the next
		for i, c := range cases {
			if label := c.Get("label"); label.Kind() == "DefaultExpression" {
				labels = append(labels, ir.True)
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

// The bounds on unrolling a loop whose condition is not known when it is lowered: one that
// stands alone, and one that has a loop in it or around it.
const (
	maxIterations       = 256
	maxNestedIterations = 32
)

func (l *Lowerer) forStatement(n Node) {
	defer l.enter()()
	defer l.at(n.Get("condition"), n)()
	limit := maxIterations
	if l.jumps.loop != nil || l.hasLoop(n.Get("body")) {
		limit = maxNestedIterations
	}
	// What the loop's own clauses leave constant stays so until something else assigns to it.
	var tracked []*ir.Slot
	clause := func(key string) {
		for _, s := range n.List(key) {
			body := l.Capture(func() { l.stmt(s) })
			for _, lowered := range body {
				if a, ok := lowered.(*ir.Assign); ok && len(body) == 1 && isConstant(a.Src) {
					l.constants[a.Dst], tracked = a.Src, append(tracked, a.Dst)
				}
			}
			l.out = append(l.out, body...)
		}
	}
	clause("init")
	l.loop(func() {
		for open := 0; ; {
			cond := l.condition(n.Get("condition"))
			l.If(ir.NewNot(cond), func() { l.Break(l.jumps.loop) }, nil)
			if v, known := ir.ConstValue(cond); known && v.IsZero() {
				return
			} else if open++; !known && open > limit || open > 16*maxIterations {
				l.unmodelled(open - 1)
				return
			}
			l.iteration(n.Get("body"))
			clause("updates")
		}
	})
	for _, slot := range tracked {
		delete(l.constants, slot)
	}
}

func (l *Lowerer) unmodelled(rounds int) {
	l.Emit(&ir.Abort{Unmodelled: fmt.Sprintf("this loop may run more than the %d times that p4ifc unrolls it", rounds)})
}

func (l *Lowerer) forIn(n Node) {
	defer l.enter()()
	defer l.at(n.Get("collection"), n)()
	if n.Has("decl") {
		l.local(n.Get("decl"))
	}
	variable, collection := l.place(n.Get("ref")), n.Get("collection")
	var elements []*Object
	if collection.Kind() == "Range" {
		for i, last := l.Int(collection.Get("left"), maxBits), l.Int(collection.Get("right"), maxBits); i <= last; i++ {
			elements = append(elements, ScalarOf(ir.NewConst(ir.SizeBits, uint64(i))))
		}
	} else {
		elements = l.Expr(collection).Parts
	}
	l.loop(func() {
		for _, element := range elements {
			l.Assign(variable, element)
			l.iteration(n.Get("body"))
		}
	})
}

func (l *Lowerer) loop(lower func()) {
	outer := l.jumps
	l.Block("loop", func(b *ir.Block) {
		l.jumps.loop = b
		lower()
	})
	l.jumps = outer
}

func (l *Lowerer) iteration(body Node) {
	l.Block("iteration", func(b *ir.Block) {
		l.jumps.iteration = b
		l.stmt(body)
	})
}

func (l *Lowerer) hasLoop(n Node) bool {
	defer l.deeper(n)()
	if strings.HasPrefix(n.Kind(), "For") {
		return true
	}
	for _, inner := range append(n.List("components"), n.Opt("ifTrue"), n.Opt("ifFalse")) {
		if inner.Exists() && l.hasLoop(inner) {
			return true
		}
	}
	return false
}
