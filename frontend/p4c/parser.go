package p4c

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// A parser is lowered to a loop-free graph of visits. A visit is a state together with
// the counters of the stacks that can still be used, which are therefore constants, and
// a loop that fills a stack unrolls by itself. The visits are laid out in topological
// order, each after a block that a transition to it breaks out of. Other loops are in laps.go.

// parsing is the Lowerer's state inside a parser.
type parsing struct {
	counters map[*Object]int // each stack's nextIndex
	end      *ir.Block
	failure  *ir.Slot // gets the parser's error
	stuck    bool     // the visit in hand always fails before its transition
}

type visitKey struct {
	state    Node
	counters string
	laps     int
}

type visit struct {
	block *ir.Block // ends where the visit starts
	body  []ir.Stmt
	done  bool
}

// layOut returns the visits, which are in postorder, after the code that leads to them.
func layOut(body []ir.Stmt, visits []*visit) []ir.Stmt {
	for _, v := range slices.Backward(visits) {
		if body != nil {
			v.block.Body = body
			body = []ir.Stmt{v.block}
		}
		body = append(slices.Clip(body), v.body...)
	}
	return body
}

type unroller struct {
	*Lowerer
	states map[string]Node
	uses   map[Node]map[string]bool // the names of the stacks that a state, or a later one, counts on
	visits map[visitKey]*visit
	order  []*visit // postorder

	loops
}

// Parser emits a parser, which stores the code of its error in failure.
func (l *Lowerer) Parser(parser Node, failure *ir.Slot, args ...*Object) {
	l.Block("parser", func(end *ir.Block) {
		l.node, l.jumps = parser, jumps{}
		l.parsing = parsing{counters: map[*Object]int{}, end: end, failure: failure}
		defer func() { l.parsing = parsing{} }()
		defer l.open(parser, "parserLocals", args)()
		u := &unroller{Lowerer: l, states: map[string]Node{}, loops: loops{consuming: map[Node]bool{}}}
		for _, state := range parser.List("states") {
			u.states[state.Text("name")] = state
		}
		if !u.states["start"].Exists() {
			parser.Fail("this parser has no start state")
		}
		u.findUses()
		if u.run(); len(u.backEdges) > 0 {
			u.planLaps()
			u.run()
		}
		l.out = append(l.out, layOut(nil, u.order)...)
	})
}

func (u *unroller) run() {
	u.visits, u.order = map[visitKey]*visit{}, nil
	u.visit(visitKey{state: u.states["start"]}, map[*Object]int{})
}

func (u *unroller) visit(key visitKey, counters map[*Object]int) *visit {
	if v := u.visits[key]; v != nil {
		return v
	}
	defer u.deeper(key.state)()
	v := &visit{block: &ir.Block{Name: "to " + key.state.ControlName()}}
	u.visits[key] = v
	outer, branches := u.parsing, u.branches
	u.counters, u.stuck, u.branches = counters, false, 0
	v.body = u.Capture(func() {
		for _, s := range key.state.List("components") {
			if !u.stuck {
				u.stmt(s)
			}
		}
		if !u.stuck {
			u.transition(key)
		}
	})
	u.parsing, u.branches = outer, branches
	u.consuming[key.state] = u.consuming[key.state] || slices.ContainsFunc(v.body, consumes)
	if v.done = true; u.inLoop(key) {
		u.lapOrder = append(u.lapOrder, v)
	} else {
		u.order = append(u.order, v)
	}
	return v
}

// jump emits a transition. BMv2 treats reject as accept.
func (u *unroller) jump(from visitKey, target Node) {
	name := target.pathName()
	if name == "accept" || name == "reject" || isNoMatch(u.states[name]) {
		u.Break(u.end)
		return
	}
	key := visitKey{state: u.states[name]}
	if !key.state.Exists() {
		target.Fail("there is no state %s", printable(name))
	}
	counters := maps.Clone(u.counters)
	maps.DeleteFunc(counters, func(stack *Object, n int) bool { return n == 0 || !u.uses[key.state][stack.name] })
	key.counters = describe(counters)
	if u.looping[key.state] {
		if key.laps = from.laps; u.goesRound(from, &key) {
			return
		}
	}
	if v := u.visit(key, counters); v.done {
		u.Break(v.block)
	} else {
		u.backEdges = append(u.backEdges, backEdge{from, key, maps.Clone(counters)})
	}
}

// isNoMatch recognizes the state that p4test adds to raise NoMatch, which BMv2 never does.
func isNoMatch(state Node) bool {
	return state.Exists() && strings.HasPrefix(state.Text("name"), "noMatch") && !state.Pos().IsValid()
}

func describe(counters map[*Object]int) string {
	var parts []string
	for stack, n := range counters {
		parts = append(parts, fmt.Sprintf("%p:%d", stack, n))
	}
	slices.Sort(parts)
	return strings.Join(parts, " ")
}

func (u *unroller) transition(from visitKey) {
	next := from.state.Opt("selectExpression")
	defer u.at(next, next.Opt("select"), from.state)()
	switch next.Kind() {
	case "":
		u.Break(u.end)
	case "PathExpression":
		u.jump(from, next)
	case "SelectExpression":
		u.selection(from, next)
	default:
		unknown(next, "transition")
	}
}

// selection tries the cases in order. As in BMv2, one that masks out everything is
// tried last, and a parse that matches none just ends.
func (u *unroller) selection(from visitKey, n Node) {
	var keys []*Object
	var texts []string
	for _, c := range n.Get("select").List("components") {
		u.value(c).Walk(func(o *Object) {
			if o.Expr != nil {
				keys = append(keys, typed(u.once(u.Scalar(o)), o.Type.Signed))
			}
		})
		_, text := c.source()
		if text == "" {
			text = "..."
		}
		texts = append(texts, text)
	}
	u.origin.Text = "select(" + strings.Join(texts, ", ") + ")"
	var fallback Node
	var tested []ir.Expr
	for _, c := range n.List("selectCases") {
		if u.stuck {
			return
		}
		cond, everything := u.keyset(c.Get("keyset"), keys)
		if tested = append(tested, cond); exhaustive(tested) {
			fallback = c.Get("state")
			break
		}
		if everything {
			if fallback = c.Get("state"); c.Get("keyset").Kind() == "DefaultExpression" {
				break
			}
			continue
		}
		u.If(cond, func() { u.jump(from, c.Get("state")) }, nil)
	}
	if fallback.Exists() {
		u.jump(from, fallback)
	} else {
		u.Break(u.end)
	}
}

// exhaustive recognizes the two cases of a select that p4c made from an if.
func exhaustive(cases []ir.Expr) bool {
	if len(cases) != 2 {
		return false
	}
	a, _ := cases[0].(*ir.In)
	b, _ := cases[1].(*ir.In)
	if a == nil || b == nil || a.X != b.X || a.X.Width() != 1 {
		return false
	}
	both := slices.Concat(a.Set, b.Set)
	return both.Contains(ir.Bool(false)) && both.Contains(ir.Bool(true))
}

func (u *unroller) keyset(n Node, keys []*Object) (cond ir.Expr, everything bool) {
	parts := u.keysetParts(n)
	if len(parts) == 1 && parts[0].Kind() == "DefaultExpression" {
		return ir.True, true
	}
	if len(parts) == 1 && parts[0].Kind() == "PathExpression" && u.Declaration(parts[0]).Kind() == "P4ValueSet" {
		return u.valueSet(u.Declaration(parts[0]), keys), false
	}
	if len(parts) != len(keys) {
		n.Fail("this case has %d values for %d keys", len(parts), len(keys))
	}
	var tests []ir.Expr
	for i, part := range parts {
		if set := u.matchSet(part, keys[i].Type); len(set) != 1 || set[0] != ir.Any(keys[i].Type.Bits) {
			tests = append(tests, ir.NewIn(keys[i].Expr, set))
		}
	}
	return ir.All(tests...), len(tests) == 0
}

// keysetParts flattens the lists in a keyset.
func (l *Lowerer) keysetParts(n Node) []Node {
	if n.Kind() != "ListExpression" {
		return []Node{n}
	}
	defer l.deeper(n)()
	var parts []Node
	for _, c := range n.List("components") {
		parts = append(parts, l.keysetParts(c)...)
	}
	return parts
}

// NameExtracts gives each extract into a local header the name of the header that the
// parser goes on to copy it to.
func NameExtracts(prog *ir.Program, parser []ir.Stmt) { simpleswitch.NameExtracts(prog, parser) }
