package oracle

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// Keepable reports whether some switch keeps every table's contract for all keys. None does
// if keys that cannot hit an entry have no default action in common.
func (c *Case) Keepable() bool {
	return !slices.ContainsFunc(c.Program.Tables, func(t *ir.Table) bool {
		return !slices.ContainsFunc(defaultsOf(t), newTableSpace(c, t).keptWith)
	})
}

// defaultsOf returns every default action that t can have.
func defaultsOf(t *ir.Table) []ir.Invocation {
	if t.ConstDefault {
		return []ir.Invocation{t.Default}
	}
	var all []ir.Invocation
	for _, action := range t.Actions {
		if action.TableOnly && t.Profile == nil {
			continue
		}
		calls := []ir.Invocation{{Action: action}}
		for _, param := range action.Params {
			var longer []ir.Invocation
			for _, call := range calls {
				for _, v := range valuesOf(param.Slot.Bits) {
					longer = append(longer, ir.Invocation{Action: action, Args: append(slices.Clone(call.Args), v)})
				}
			}
			calls = longer
		}
		all = append(all, calls...)
	}
	return all
}

// keptWith reports whether each key can hit an entry, or else may run a default action.
func (t *tableSpace) keptWith(fallback ir.Invocation) bool {
	takesEntries := !t.ConstEntries && len(t.Keys) > 0
	for i, key := range t.keys {
		if interp.Look(nil, t.Table, key).Entry == nil && !slices.ContainsFunc(t.allowed[i], func(alt policy.Alternative) bool {
			return alt.On != policy.Hit && alt.Allows(fallback) || alt.On != policy.Miss && takesEntries && !alt.Action.DefaultOnly
		}) {
			return false
		}
	}
	return true
}
