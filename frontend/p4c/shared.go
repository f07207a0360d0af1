package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// Tables that share an action profile. p4c gives each its own copy of every action, and lists
// the tables in the order of their first applies. A member holds the last table's copy.

// sharers returns the other tables that have the profile of a table.
func (be *backEnd) sharers(table Node) []Node {
	profile := func(n Node) Node {
		if n.Kind() != "P4Table" {
			return Node{}
		}
		if named := property(n, "implementation").Opt("value").Opt("expression"); named.Kind() == "PathExpression" {
			return be.symbols.declaration(named)
		}
		return Node{}
	}
	own := profile(table)
	if !own.Exists() {
		return nil
	}
	return slices.DeleteFunc(be.control.List("controlLocals"), func(n Node) bool { return n == table || profile(n) != own })
}

// calls returns the calls in a table's list of actions, by their names.
func (be *backEnd) calls(table Node) (names []string, calls map[string]Node) {
	calls = map[string]Node{}
	for _, element := range actionList(table) {
		name := be.symbols.callee(element.Get("expression")).ControlName()
		names, calls[name] = append(names, name), element.Get("expression")
	}
	return names, calls
}

func (be *backEnd) markForeignActions(table Node, lookup *simpleswitch.Lookup) {
	_, own := be.calls(table)
	for _, other := range be.sharers(table) {
		names, _ := be.calls(other)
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
func (be *backEnd) heldCall(table Node, lookup *simpleswitch.Lookup, action *ir.Action, want wanted) Node {
	own := actionList(table)[action.Index].Get("expression")
	later, name := be.laterCalls(table, action), table.ControlName()
	switch {
	case len(later) == 0:
	case want != wantHit:
		if be.miscompiles("%s shares its profile with a later table, so simple_switch stops when it runs a member", name) {
			be.m.StopIf(lookup.FromMember(action))
		}
	case !be.miscompiles("%s shares its profile with a later table, and runs that table's copies of the actions", name):
	case len(later) == 1:
		return later[0]
	default:
		be.m.UnmodelledIf(lookup.FromMember(action), "this runs one of several tables' copies of the action; pass the compiled JSON to check that")
	}
	return own
}

// laterCalls returns the calls of an action in the sharers that are first applied after a table.
func (be *backEnd) laterCalls(table Node, action *ir.Action) (later []Node) {
	sharers := be.sharers(table)
	if len(sharers) == 0 {
		return nil
	}
	if !slices.Contains(be.applyOrder, table) {
		be.applyOrder = append(be.applyOrder, table)
	}
	earlier := be.applyOrder[:slices.Index(be.applyOrder, table)]
	for _, other := range sharers {
		if _, calls := be.calls(other); calls[action.Name].Exists() && !slices.Contains(earlier, other) {
			later = append(later, calls[action.Name])
		}
	}
	return later
}
