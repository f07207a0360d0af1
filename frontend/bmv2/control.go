package bmv2

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// control is a pipeline: a graph of tables and conditions.
type control struct {
	*lowerer
	nodes map[node]*build.Node // the nil node is the end
}

func (l *lowerer) pipeline(name string, first node) {
	c := &control{lowerer: l, nodes: map[node]*build.Node{}}
	order := c.sorted(first)
	for _, n := range order {
		c.nodes[n] = build.NewNode("node")
	}
	c.nodes[nil] = build.NewNode(name)
	var graph []*build.Node
	for _, n := range order {
		c.nodes[n].Body = c.Capture(func() { c.node(n) })
		graph = append(graph, c.nodes[n])
	}
	c.Graph(append(graph, c.nodes[nil]))
}

// sorted returns the nodes that can be reached, each before those that it leads to.
func (c *control) sorted(first node) []node {
	var order []node
	finished := map[node]bool{nil: true}
	var visit func(node)
	visit = func(n node) {
		done, seen := finished[n]
		if seen && !done {
			c.Fail("p4ifc cannot follow a pipeline that goes round in a circle")
		}
		if seen {
			return
		}
		c.Enter()
		defer c.Leave()
		finished[n] = false
		for _, next := range slices.Backward(n.successors()) {
			visit(next)
		}
		finished[n], order = true, append(order, n)
	}
	visit(first)
	slices.Reverse(order)
	return order
}

func (c *control) jump(to node) func() { return func() { c.Jump(c.nodes[to]) } }

func (c *control) node(n node) {
	switch n := n.(type) {
	case *conditional:
		defer c.enter(n.at, c.placed(n.at.origin(), n.at.get("name").text()))()
		c.If(c.exprs.truth(n.cond), c.jump(n.then), c.jump(n.otherwise))
	case *actionCall:
		defer c.At(c.placed(n.action.origin, n.action.name+"()"))()
		c.CallAction(n.action.name, func() { c.code.action(n.action, nil, c.nodes[nil]) })
		c.jump(n.next)()
	case *table:
		if n.wrapsStatements() {
			c.statements(n)
		} else {
			c.apply(n)
		}
	}
}

// statements lowers a table that p4c made to hold plain statements.
func (c *control) statements(t *table) {
	defer c.enter(t.at, c.placed(t.at.origin(), t.fallback.action.name+"()"))()
	var arguments []number
	for _, arg := range t.fallback.args {
		arguments = append(arguments, simpleswitch.Constant(arg))
	}
	lower := func() { c.code.action(t.fallback.action, arguments, c.nodes[nil]) }
	// An action that p4c made of statements is in no control, and no line calls it.
	if name := t.fallback.action.name; strings.Contains(name, ".") || strings.HasPrefix(t.at.origin().Text, name+"(") {
		c.CallAction(name, lower)
	} else {
		lower()
	}
	c.jump(t.next[0])()
}

func (c *control) apply(t *table) {
	origin := c.placed(t.at.origin(), "")
	origin.Text = lastPart(t.name) + ".apply()"
	defer c.enter(t.at, origin)()
	lowered, next := c.tables.table(t), t.successors()
	c.tables.storeKeys(t, lowered)
	branches := slices.ContainsFunc(next, func(n node) bool { return n != next[0] })
	lookup := c.NewLookup(lowered, branches && !t.byHit)
	c.markForeignActions(t, lookup)
	lookup.LowerArms(t.fallback == nil, func(a *ir.Action) { c.arm(t, lookup, a) })
	if m := t.meter; m != nil {
		// The JSON has no call of read, so a contract for that applies here.
		colour := c.places.fieldTarget(*m.colour)
		read := &ir.Call{Extern: c.Extern(ir.Extern{Name: m.name + ".read", Builtin: true}), Args: []ir.Arg{result(colour)}}
		c.Attach(lookup.Apply, &simpleswitch.DirectMeter{Meter: c.meter(m), Colour: colour.store, Read: read})
	}
	switch {
	case !branches:
		lookup.Emit()
		c.jump(next[0])()
	case t.byHit:
		hit := lookup.WasHit()
		lookup.Emit()
		c.If(hit, c.jump(t.onHit), c.jump(t.onMiss))
	default:
		lookup.Emit()
		c.dispatch(t, lookup)
	}
}

func (c *control) markForeignActions(t *table, lookup *simpleswitch.Lookup) {
	if t.profile == nil {
		return
	}
	for _, a := range t.profile.actions {
		if !slices.ContainsFunc(t.actions, a.isNamesake) {
			lookup.MayRunForeignAction(a.name)
		}
	}
}

// arm lowers an action of a table. p4c gives each table its own copy of an action, and a member
// of a shared profile holds the last table's. The switch finds no next node for that one, and
// stops, unless the table goes on by hit or miss.
func (c *control) arm(t *table, lookup *simpleswitch.Lookup, lowered *ir.Action) {
	run := func(a *action) func() {
		return func() { c.code.action(a, argumentsOf(a, lowered), c.nodes[nil]) }
	}
	own := t.actions[lowered.Index]
	held := own
	if t.profile != nil {
		held = t.profile.actions[slices.IndexFunc(t.profile.actions, own.isNamesake)]
	}
	switch {
	case held == own:
		run(own)()
	case !t.byHit:
		c.Warn("%s shares its profile with a later table, so simple_switch stops when it runs a member", t.name)
		c.StopIf(lookup.FromMember(lowered))
		run(own)()
	case !slices.Equal(held.params, own.params):
		c.Fail("p4ifc cannot follow two actions called %s with different parameters in one profile", own.name)
	default:
		c.If(lookup.FromMember(lowered), run(held), run(own))
	}
}

// dispatch goes to the node that follows the action which ran.
func (c *control) dispatch(t *table, lookup *simpleswitch.Lookup) {
	var targets []node
	leadsTo := map[node][]ir.Expr{}
	add := func(target node, cond ir.Expr) {
		if leadsTo[target] == nil {
			targets = append(targets, target)
		}
		leadsTo[target] = append(leadsTo[target], cond)
	}
	for i, target := range t.next {
		add(target, lookup.Ran(lookup.Table.Actions[i]))
	}
	if t.fallback == nil {
		add(t.onMiss, lookup.RanNothing())
	}
	var from func(targets []node)
	from = func(targets []node) {
		if len(targets) == 1 {
			c.jump(targets[0])()
			return
		}
		c.If(ir.Some(leadsTo[targets[0]]...), c.jump(targets[0]), func() { from(targets[1:]) })
	}
	from(targets)
}
