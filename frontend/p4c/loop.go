package p4c

import (
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// loopForm says how p4c's back end for BMv2 compiles a for loop.
type loopForm uint8

const (
	eitherForm loopForm = iota // in a control, where it depends on the build of p4c
	asWritten                  // in an action, with jumps
	// bodyOnce is what p4c 1.2.5.16 makes of a loop in a control, without a word: it
	// drops the clauses, and each break and continue.
	bodyOnce
)

func (l *stmtLowerer) forStatement(n Node) {
	defer l.symbols.enter()()
	defer l.at(n.Get("condition"), n)()
	switch l.jumps.form {
	case asWritten:
		l.unroll(n)
	case bodyOnce:
		l.stmt(n.Get("body"))
	case eitherForm:
		l.m.Warn("p4c compiles a for loop outside an action into one run of its body, so both that and the loop are checked; move it into an action")
		as := func(form loopForm) func() {
			return func() {
				l.jumps.form = form
				l.forStatement(n)
				l.jumps.form = eitherForm
			}
		}
		l.m.If(l.m.Choose("loop as written", 1, true), as(asWritten), as(bodyOnce))
	}
}

// leaveIteration lowers a break or a continue.
func (l *stmtLowerer) leaveIteration(n Node, to *ir.Block) {
	if to != nil || l.jumps.form != bodyOnce {
		l.jump(n, to)
	}
}

func (l *stmtLowerer) unroll(n Node) {
	limit := build.MaxIterations
	if l.jumps.loop != nil || l.hasLoop(n.Get("body")) {
		limit = build.MaxNestedIterations
	}
	// What the loop's own clauses leave constant stays so until something else assigns to it.
	var tracked []*ir.Slot
	clause := func(key string) {
		for _, s := range n.List(key) {
			body := l.m.Capture(func() { l.stmt(s) })
			for _, lowered := range body {
				if a, ok := lowered.(*ir.Assign); ok && len(body) == 1 && isConstant(a.Src) {
					l.m.Constants[a.Dst], tracked = a.Src, append(tracked, a.Dst)
				}
			}
			l.m.Append(body...)
		}
	}
	clause("init")
	l.loop(func() {
		for unrolled := 0; ; unrolled++ {
			cond := l.exprs.condition(n.Get("condition"))
			l.m.If(ir.NewNot(cond), func() { l.m.Break(l.jumps.loop) }, nil)
			v, known := ir.ConstValue(cond)
			if known && v.IsZero() {
				return
			}
			if !known && unrolled >= limit || unrolled >= build.MaxKnownIterations {
				l.m.UnrolledOut(unrolled)
				return
			}
			l.iteration(n.Get("body"))
			clause("updates")
		}
	})
	for _, slot := range tracked {
		delete(l.m.Constants, slot)
	}
}

func (l *stmtLowerer) forIn(n Node) {
	defer l.symbols.enter()()
	defer l.at(n.Get("collection"), n)()
	if n.Has("decl") {
		l.vars.local(n.Get("decl"))
	}
	variable, collection := l.exprs.place(n.Get("ref")), n.Get("collection")
	var elements []*Object
	if collection.Kind() == "Range" {
		for i, last := l.exprs.integer(collection.Get("left"), maxBits), l.exprs.integer(collection.Get("right"), maxBits); i <= last; i++ {
			elements = append(elements, ScalarOf(ir.NewConst(ir.SizeBits, uint64(i))))
		}
	} else {
		elements = l.exprs.expr(collection).Parts
	}
	l.loop(func() {
		for _, element := range elements {
			l.values.assign(variable, element)
			l.iteration(n.Get("body"))
		}
	})
}

func (l *stmtLowerer) loop(lower func()) {
	outer := l.jumps
	l.m.Block("loop", func(b *ir.Block) {
		l.jumps.loop = b
		lower()
	})
	l.jumps = outer
}

func (l *stmtLowerer) iteration(body Node) {
	l.m.Block("iteration", func(b *ir.Block) {
		l.jumps.iteration = b
		l.stmt(body)
	})
}

func (l *stmtLowerer) hasLoop(n Node) bool {
	defer deeper(l.m)()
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
