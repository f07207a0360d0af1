package oracle

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// tableSpace is a table with all its keys, and what its contract allows for each.
type tableSpace struct {
	*ir.Table
	keys    [][]ir.Value
	allowed [][]policy.Alternative // by key
	hitRead bool
}

func newTableSpace(c *Case, t *ir.Table) *tableSpace {
	space := &tableSpace{Table: t, keys: keysOf(t)}
	for _, key := range space.keys {
		space.allowed = append(space.allowed, alternativesOf(holding(c.Program, c.Policy.Rows(t), t, key)))
	}
	return space
}

// hasMissOnly reports whether the contract allows something only as the default action.
func (t *tableSpace) hasMissOnly() bool {
	return slices.ContainsFunc(slices.Concat(t.allowed...), func(alt policy.Alternative) bool { return alt.On == policy.Miss })
}

func keysOf(t *ir.Table) [][]ir.Value {
	keys := [][]ir.Value{nil}
	for _, k := range t.Keys {
		var longer [][]ir.Value
		for _, key := range keys {
			for _, v := range valuesOf(k.Slot.Bits) {
				longer = append(longer, append(slices.Clone(key), v))
			}
		}
		keys = longer
	}
	return keys
}

// holding returns the rows whose guard holds for a key.
func holding(prog *ir.Program, rows []policy.Row, t *ir.Table, key []ir.Value) []policy.Row {
	slots := make([]ir.Value, len(prog.Slots))
	for i, k := range t.Keys {
		slots[k.Slot.ID] = key[i]
	}
	return slices.DeleteFunc(slices.Clone(rows), func(r policy.Row) bool { return interp.Eval(r.Guard, slots).IsZero() })
}

// table fills a table, and reports whether it could do so within the contract.
func (w *world) table(t *tableSpace) bool {
	contents := w.run.Installed.Edit(t.Table)
	if w.Installed != nil && !w.Installed.Table(t.Table).Unknown {
		w.keepInstalled(t, contents)
		return true
	}
	fixed := t.ConstEntries || len(t.Keys) == 0
	if !fixed {
		contents.Entries = nil
	}
	// Unless something tells a miss from a hit, an entry for each key can do all that the table can.
	mayMiss := fixed || t.hitRead || t.hasMissOnly() || slices.ContainsFunc(t.Actions, func(a *ir.Action) bool { return a.DefaultOnly })
	var fallback *policy.Alternative
	if mayMiss && !t.ConstDefault {
		options := slices.DeleteFunc(slices.Concat(t.allowed...), func(a policy.Alternative) bool { return a.Action.TableOnly || a.On == policy.Hit })
		if len(options) > 0 {
			fallback = &options[w.pick(len(options))]
			contents.Default = []ir.Invocation{w.instance(*fallback)}
		}
	}
	for i, key := range t.keys {
		misses := mayMiss && w.servedBy(t.allowed[i], contents.Default[0], fallback)
		switch {
		case fixed && !misses && interp.Look(nil, t.Table, key).Entry == nil:
			return false
		case !fixed && !w.entry(t, i, misses, contents):
			return false
		}
	}
	return true
}

// entry decides what the table does for one key.
func (w *world) entry(t *tableSpace, key int, mayMiss bool, contents *entries.Table) bool {
	options := slices.DeleteFunc(slices.Clone(t.allowed[key]), func(a policy.Alternative) bool { return a.Action.DefaultOnly || a.On == policy.Miss })
	n := len(options)
	if mayMiss {
		n++
	}
	if n == 0 {
		return false
	}
	if choice := w.pick(n); choice < len(options) {
		// Matching on a selector key stands for a group whose hash tells its values apart.
		e := ir.Entry{Members: []ir.Invocation{w.instance(options[choice])}}
		for _, v := range t.keys[key] {
			e.Matches = append(e.Matches, ir.Exactly(v))
		}
		contents.Entries = append(contents.Entries, e)
	}
	return true
}

// instance returns a call that alt allows, whose secret arguments are holes.
func (w *world) instance(alt policy.Alternative) ir.Invocation {
	call := ir.Invocation{Action: alt.Action, Args: make([]ir.Value, len(alt.Args))}
	for i, arg := range alt.Args {
		values := valuesIn(arg.Set)
		if call.Args[i] = values[0]; w.secret(arg.Label) {
			w.holes = append(w.holes, hole{values, func(v ir.Value) { call.Args[i] = v }})
		} else {
			call.Args[i] = values[w.pick(len(values))]
		}
	}
	return call
}

// servedBy reports whether one of allowed covers call as the default action, whatever is put in the holes that
// it has if it is an instance of from.
func (w *world) servedBy(allowed []policy.Alternative, call ir.Invocation, from *policy.Alternative) bool {
	return slices.ContainsFunc(allowed, func(alt policy.Alternative) bool {
		return alt.On != policy.Hit && alt.Allows(call) && (from == nil || w.hides(alt, *from))
	})
}

// hides reports whether alt makes secret, and allows, all that other does of one action.
func (w *world) hides(alt, other policy.Alternative) bool {
	for i, arg := range other.Args {
		outside := func(v ir.Value) bool { return !alt.Args[i].Set.Contains(v) }
		if w.secret(arg.Label) && (!w.secret(alt.Args[i].Label) || slices.ContainsFunc(valuesIn(arg.Set), outside)) {
			return false
		}
	}
	return true
}

// keepInstalled copies an installed table, and makes holes of its secret arguments.
func (w *world) keepInstalled(t *tableSpace, contents *entries.Table) {
	base := w.Installed.Table(t.Table)
	contents.Entries = slices.Clone(base.Entries)
	winners := make([]int, len(t.keys))
	for i, key := range t.keys {
		winners[i] = interp.Look(w.Installed, t.Table, key).Index
	}
	open := func(members []ir.Invocation, index int) []ir.Invocation {
		var served [][]policy.Alternative
		for i, winner := range winners {
			if winner == index {
				served = append(served, t.allowed[i])
			}
		}
		members = slices.Clone(members)
		for i := range members {
			members[i].Args = slices.Clone(members[i].Args)
			w.openArguments(members[i], served)
		}
		return members
	}
	for i := 0; i < len(contents.Entries) && !t.ConstEntries; i++ {
		contents.Entries[i].Members = open(base.Entries[i].Members, i)
	}
	if !t.ConstDefault {
		contents.Default = open(base.Default, -1)
	}
}

// openArguments makes holes of the arguments of call that are secret for all the keys that it serves.
func (w *world) openArguments(call ir.Invocation, served [][]policy.Alternative) {
	options := slices.DeleteFunc(slices.Concat(served...), func(alt policy.Alternative) bool {
		return alt.Action != call.Action || slices.ContainsFunc(served, func(allowed []policy.Alternative) bool {
			return !slices.ContainsFunc(allowed, func(a policy.Alternative) bool { return a.Action == alt.Action && w.hides(a, alt) })
		})
	})
	if len(options) == 0 {
		return
	}
	for i, arg := range options[w.pick(len(options))].Args {
		if w.secret(arg.Label) {
			w.holes = append(w.holes, hole{valuesIn(arg.Set), func(v ir.Value) { call.Args[i] = v }})
		}
	}
}
