package p4c

import (
	"cmp"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// tableLowerer lowers tables and value sets: here, and in keys.go and entries.go.
type tableLowerer struct {
	*lowering
	lowered map[Node]*ir.Table
}

// property returns a property of a table, which may be absent.
func property(table Node, name string) Node {
	for _, p := range table.Get("properties").List("properties") {
		if p.Get("name").decoded() == name {
			return p
		}
	}
	return Node{}
}

func keyElements(table Node) []Node { return property(table, "key").Opt("value").List("keyElements") }

func actionList(table Node) []Node { return property(table, "actions").Opt("value").List("actionList") }

// wanted says what the code around an apply asks of it.
type wanted uint8

const (
	wantNothing wanted = iota
	wantHit
	wantAction
)

func (l *tableLowerer) apply(n Node, want wanted) *simpleswitch.Lookup {
	// p4test's mid-end wraps plain statements in tables that only run their default action.
	fallback := property(n, "default_action")
	if n.Annotated("hidden") && len(keyElements(n)) == 0 && fallback.Flag("isConstant") && want == wantNothing {
		call := fallback.Get("value").Get("expression")
		l.stmts.callAction(l.symbols.callee(call), call)
		return nil
	}
	table := l.table(n)
	l.lowerKeys(n, table)
	lookup := l.m.NewLookup(table, want == wantAction)
	if want == wantHit {
		lookup.WasHit()
	}
	l.backEnd.markForeignActions(n, lookup)
	lookup.LowerArms(want == wantAction && l.backEnd.missRunsNoCase(n), func(action *ir.Action) {
		l.arm(lookup, l.backEnd.heldCall(n, lookup, action, want), action)
	})
	l.arch.Implement(lookup.Apply, l.attached(n))
	lookup.Emit()
	return lookup
}

func (l *tableLowerer) arm(lookup *simpleswitch.Lookup, call Node, action *ir.Action) {
	next := 0
	l.stmts.inline(l.symbols.callee(call), call, func(param, arg Node) *Object {
		t := l.types.of(param.Get("type"))
		switch {
		case direction(param) == "" && t.Bits == 0:
			return ScalarOf(ir.NewConst(0, 0))
		case direction(param) == "":
			next++
			return l.parameter(lookup, param, action, next-1)
		}
		return l.stmts.copyIn(param, arg)
	})
}

// attached returns the extern instances that a table's properties name.
func (l *tableLowerer) attached(table Node) map[string]*Instance {
	instances := map[string]*Instance{}
	for _, p := range table.Get("properties").List("properties") {
		switch name := p.Text("name"); name {
		case "key", "actions", "default_action", "entries", "size", "support_timeout", "largest_priority_wins", "priority_delta":
		case "implementation", "counters", "meters":
			instances[name] = l.externs.instance(p.Get("value").Get("expression"), p)
		default:
			l.m.Warn("BMv2 ignores the property %s of table %s, and so does p4ifc", name, table.ControlName())
		}
	}
	return instances
}

// table returns the table that n declares. Its key slots are made when it is first applied.
func (l *tableLowerer) table(n Node) *ir.Table {
	if t := l.lowered[n]; t != nil {
		return t
	}
	t := &ir.Table{Name: n.ControlName(), Pos: n.Pos(), Hidden: n.Annotated("hidden")}
	l.lowered[n], l.m.Program.Tables = t, append(l.m.Program.Tables, t)
	t.Size = l.size(n)
	for _, element := range actionList(n) {
		t.Actions = append(t.Actions, l.action(element, len(t.Actions)))
	}
	if fallback := property(n, "default_action"); fallback.Exists() && !property(n, "implementation").Exists() {
		t.Default, t.ConstDefault = l.invocation(n, fallback.Get("value").Get("expression")), fallback.Flag("isConstant")
		return t
	}
	// p4c discards the default action of a table with a profile, so a miss does nothing.
	simpleswitch.DefaultToNothing(t)
	return t
}

// size returns how many entries p4c gives a table room for.
func (l *tableLowerer) size(table Node) int {
	const defaultSize = 1024
	size := 0
	if entries := property(table, "entries"); entries.Exists() {
		size = len(entries.Get("value").List("entries"))
	} else if declared := property(table, "size"); declared.Exists() {
		size = l.exprs.integer(declared.Get("value").Get("expression"), 1<<40)
	}
	return cmp.Or(size, defaultSize)
}

func (l *tableLowerer) action(element Node, index int) *ir.Action {
	decl := l.symbols.callee(element.Get("expression"))
	a := &ir.Action{Name: decl.ControlName(), Index: index}
	if element.Annotated("tableonly") {
		a.Scope = ir.TableScope
	} else if element.Annotated("defaultonly") {
		a.Scope = ir.DefaultScope
	}
	for _, param := range decl.List("parameters") {
		if direction(param) != "" {
			continue
		}
		t := l.types.of(param.Get("type"))
		if t.Kind != Scalar {
			param.Fail("the control plane can only pass numbers to an action")
		}
		if t.Bits > 0 {
			slot := l.m.NewSlot(param.ControlName(), t.Bits)
			slot.Signed = t.Signed
			a.Params = append(a.Params, ir.Param{Name: slot.Name, Slot: slot})
		}
	}
	return a
}

// invocation lowers a default action, or that of an entry.
func (l *tableLowerer) invocation(table, call Node) ir.Invocation {
	inv := ir.Invocation{Action: l.lowered[table].Actions[l.symbols.listed(table, call)]}
	params := l.symbols.callee(call).List("parameters")
	for i, arg := range Ordered(call, params) {
		if t := l.types.of(params[i].Get("type")); direction(params[i]) == "" && t.Bits > 0 {
			if !arg.Exists() {
				call.Fail("this call lacks an argument")
			}
			inv.Args = append(inv.Args, l.exprs.literal(arg, t.Bits))
		}
	}
	return inv
}

// valueSet emits a lookup in a value set, and returns whether it holds the keys.
func (l *tableLowerer) valueSet(n Node, keys []ir.Expr) ir.Expr {
	if l.lowered[n] == nil {
		l.lowered[n] = &ir.Table{Name: n.ControlName(), Pos: n.Pos(), Size: l.exprs.integer(n.Get("size"), 1<<40)}
		l.m.NewValueSet(l.lowered[n], keys)
	}
	return l.m.InValueSet(l.lowered[n], keys)
}
