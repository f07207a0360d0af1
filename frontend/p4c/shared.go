package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// Tables that share an action profile. p4c gives each its own copy of every action, and lists
// the tables in the order of their first applies. A member holds the last table's copy.

// sharers returns the other tables that have the profile of a table.
func (l *Lowerer) sharers(table Node) []Node {
	profile := func(n Node) Node {
		if n.Kind() != "P4Table" {
			return Node{}
		}
		if named := property(n, "implementation").Opt("value").Opt("expression"); named.Kind() == "PathExpression" {
			return l.Declaration(named)
		}
		return Node{}
	}
	own := profile(table)
	if !own.Exists() {
		return nil
	}
	return slices.DeleteFunc(l.control.List("controlLocals"), func(n Node) bool { return n == table || profile(n) != own })
}

// calls returns the calls in a table's list of actions, by their names.
func (l *Lowerer) calls(table Node) (names []string, calls map[string]Node) {
	calls = map[string]Node{}
	for _, element := range actionList(table) {
		name := l.callee(element.Get("expression")).ControlName()
		names, calls[name] = append(names, name), element.Get("expression")
	}
	return names, calls
}

func (l *Lowerer) markForeignActions(table Node, lookup *simpleswitch.Lookup) {
	_, own := l.calls(table)
	for _, other := range l.sharers(table) {
		names, _ := l.calls(other)
		for _, name := range names {
			if !own[name].Exists() {
				lookup.MayRunForeignAction(name)
			}
		}
	}
}

// heldCall returns the call that an arm of a lookup makes. The switch finds no next node for
// another table's copy, and stops, unless the table goes on by hit or miss. It then runs that
// copy, which differs from the table's own where they bind arguments.
func (l *Lowerer) heldCall(table Node, lookup *simpleswitch.Lookup, action *ir.Action, want wanted) Node {
	own := actionList(table)[action.Index].Get("expression")
	later, name := l.laterCalls(table, action), table.ControlName()
	switch {
	case len(later) == 0:
	case want != wantHit:
		if l.miscompiles("%s shares its profile with a later table, so simple_switch stops when it runs a member", name) {
			l.m.StopIf(lookup.FromMember(action))
		}
	case !l.miscompiles("%s shares its profile with a later table, and runs that table's copies of the actions", name):
	case len(later) == 1:
		return later[0]
	default:
		l.m.UnmodelledIf(lookup.FromMember(action), "this runs one of several tables' copies of the action; pass the compiled JSON to check that")
	}
	return own
}

// laterCalls returns the calls of an action in the sharers that are first applied after a table.
func (l *Lowerer) laterCalls(table Node, action *ir.Action) (later []Node) {
	if !slices.Contains(l.applyOrder, table) {
		l.applyOrder = append(l.applyOrder, table)
	}
	earlier := l.applyOrder[:slices.Index(l.applyOrder, table)]
	for _, other := range l.sharers(table) {
		if _, calls := l.calls(other); calls[action.Name].Exists() && !slices.Contains(earlier, other) {
			later = append(later, calls[action.Name])
		}
	}
	return later
}
