package p4c

import (
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// parser emits a parser, which stores the code of its error in failure.
func (l *lowering) parser(parser Node, failure *ir.Slot, args ...*Object) {
	outer := l.symbols.scope
	defer func() { l.symbols.scope = outer }()
	l.node, l.stmts.jumps = parser, jumps{}
	l.backEnd.markMergedTypes()
	l.m.Parse(failure, func() ([]*simpleswitch.State, *simpleswitch.State) {
		l.vars.open(parser, "parserLocals", args)
		p := &parserStates{lowering: l, byName: map[string]*simpleswitch.State{}}
		states := p.declare(parser.List("states"))
		if p.byName["start"] == nil {
			parser.Fail("this parser has no start state")
		}
		return states, p.byName["start"]
	})
}

// NameExtracts gives each extract into a local header the name of the header that the
// parser goes on to copy it to.
func NameExtracts(prog *ir.Program, parser []ir.Stmt) { simpleswitch.NameExtracts(prog, parser) }

type parserStates struct {
	*lowering
	byName map[string]*simpleswitch.State // nil for one that ends the parse
}

func (p *parserStates) declare(nodes []Node) []*simpleswitch.State {
	// p4c compiles reject to the same as accept.
	p.byName["accept"], p.byName["reject"] = nil, nil
	var states []*simpleswitch.State
	var declared []Node
	for _, n := range nodes {
		name := n.Text("name")
		if name == "accept" || name == "reject" || isNoMatch(n) {
			p.byName[name] = nil
			continue
		}
		state := &simpleswitch.State{Name: n.ControlName(), Counts: p.countedStacks(n)}
		state.Lower = func(jump func(*simpleswitch.State)) { p.lower(n, jump) }
		p.byName[name] = state
		states, declared = append(states, state), append(declared, n)
	}
	for i, n := range declared {
		states[i].Next = p.successors(n)
	}
	return states
}

// isNoMatch recognizes the state that p4test adds to raise NoMatch, which BMv2 never does. Its
// name does not tell, as p4c also makes states of the branches in a user's state, and names them
// after that. It is the only one with a verify that is not in the source.
func isNoMatch(state Node) bool {
	code := state.List("components")
	if len(code) != 1 || state.Pos().IsValid() || code[0].Pos().IsValid() || !strings.HasPrefix(state.Text("name"), "noMatch") {
		return false
	}
	call := code[0].Opt("methodCall")
	method := call.Opt("method")
	return method.Kind() == "PathExpression" && method.pathName() == "verify" && !call.Pos().IsValid()
}

func (p *parserStates) successors(state Node) []*simpleswitch.State {
	targets := []Node{state.Opt("selectExpression")}
	for _, c := range targets[0].List("selectCases") {
		targets = append(targets, c.Get("state"))
	}
	var next []*simpleswitch.State
	for _, t := range targets {
		if t.Kind() == "PathExpression" && p.target(t) != nil {
			next = append(next, p.target(t))
		}
	}
	return next
}

func (p *parserStates) target(path Node) *simpleswitch.State {
	state, ok := p.byName[path.pathName()]
	if !ok {
		path.Fail("there is no state %s", printable(path.pathName()))
	}
	return state
}

func (p *parserStates) lower(state Node, jump func(*simpleswitch.State)) {
	for _, s := range state.List("components") {
		p.stmts.stmt(s)
		if p.m.Stuck() {
			return
		}
	}
	next := state.Opt("selectExpression")
	defer p.at(next, next.Opt("select"), state)()
	switch next.Kind() {
	case "":
		jump(nil)
	case "PathExpression":
		jump(p.target(next))
	case "SelectExpression":
		p.selection(next, jump)
	default:
		unknown(next, "transition")
	}
}

// selection lowers a select. p4c makes a case that masks out everything the fallback,
// wherever it stands, and a parse that matches none just ends.
func (p *parserStates) selection(n Node, jump func(*simpleswitch.State)) {
	keys := p.selectKeys(n)
	var cases []simpleswitch.Case
	var fallback *simpleswitch.State
	for _, c := range n.List("selectCases") {
		keyset, next := c.Get("keyset"), p.target(c.Get("state"))
		test := p.keyset(keyset, keys)
		if test != nil {
			cases = append(cases, simpleswitch.Case{Test: test, Next: next})
			continue
		}
		fallback = next
		if keyset.Kind() == "DefaultExpression" {
			break
		}
	}
	p.m.Select(cases, fallback, jump)
}

func (p *parserStates) selectKeys(n Node) []*Object {
	var keys []*Object
	var texts []string
	for _, c := range n.Get("select").List("components") {
		p.exprs.value(c).Walk(func(o *Object) {
			if o.Expr != nil {
				keys = append(keys, typed(p.m.Once(p.values.scalar(o)), o.Type.Signed))
			}
		})
		_, text := c.source()
		if text == "" {
			text = "..."
		}
		texts = append(texts, text)
	}
	p.m.Origin.Text = "select(" + strings.Join(texts, ", ") + ")"
	return keys
}

// keyset returns the test of a case, or nil for one that masks out everything.
func (p *parserStates) keyset(n Node, keys []*Object) (test func() ir.Expr) {
	parts := p.tables.keysetParts(n)
	if len(parts) == 1 && parts[0].Kind() == "DefaultExpression" {
		return nil
	}
	if len(parts) == 1 && parts[0].Kind() == "PathExpression" && p.symbols.declaration(parts[0]).Kind() == "P4ValueSet" {
		return func() ir.Expr { return p.tables.valueSet(p.symbols.declaration(parts[0]), exprsOf(keys)) }
	}
	if len(parts) != len(keys) {
		n.Fail("this case has %d values for %d keys", len(parts), len(keys))
	}
	var tests []ir.Expr
	for i, part := range parts {
		if set := p.tables.matchSet(part, keys[i].Type); len(set) != 1 || set[0] != ir.Any(keys[i].Type.Bits) {
			tests = append(tests, ir.NewIn(keys[i].Expr, set))
		}
	}
	if len(tests) == 0 {
		return nil
	}
	cond := p.tables.compiledCase(n, parts, exprsOf(keys), ir.All(tests...))
	return func() ir.Expr { return cond }
}

func exprsOf(scalars []*Object) []ir.Expr {
	exprs := make([]ir.Expr, len(scalars))
	for i, o := range scalars {
		exprs[i] = o.Expr
	}
	return exprs
}
