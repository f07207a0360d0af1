// Package keyspace has exact sets of a table's keys, and says for which of them a contract
// allows what. A key here is the values of all the table's keys, laid side by side.
package keyspace

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// maxNodes bounds the decision diagrams of one table.
const maxNodes = 1 << 22

// Space has the sets of one table under one contract.
type Space struct {
	*valueset.Space
	Table    *ir.Table
	Rows     []policy.Row
	Width    int
	Guards   []valueset.Set // for each row
	Possible valueset.Set   // the keys that their masks allow
}

// With calls work with the space of a table. If that grows too large, it stops work and returns false.
func With(t *ir.Table, rows []policy.Row, work func(*Space)) (finished bool) {
	k := &Space{Space: valueset.NewSpace(), Table: t, Rows: rows, Possible: valueset.Full}
	return k.Within(maxNodes, func() {
		positions := map[*ir.Slot]int{}
		for _, key := range t.Keys {
			if key.Mask.Width() > 0 {
				k.Possible = k.Intersect(k.Possible, k.Match(k.Width, ir.Masked(ir.Zero(key.Slot.Bits), key.Mask.Not())))
			}
			positions[key.Slot] = k.Width
			k.Width += key.Slot.Bits
		}
		for _, row := range rows {
			k.Guards = append(k.Guards, k.Cond(row.Guard, positions))
		}
		work(k)
	})
}

// Least returns the least key of a set that is not empty, with a value for each of the table's keys.
func (k *Space) Least(keys valueset.Set) []ir.Value {
	whole := k.Min(keys, k.Width)
	var key []ir.Value
	for _, part := range k.Table.Keys {
		left := whole.Width() - part.Slot.Bits
		key, whole = append(key, whole.Slice(left, part.Slot.Bits)), whole.Slice(0, left)
	}
	return key
}

func (k *Space) keysOf(chosen func(policy.Row) bool) valueset.Set {
	keys := valueset.Empty
	for i, row := range k.Rows {
		if chosen(row) {
			keys = k.Union(keys, k.Guards[i])
		}
	}
	return keys
}

// Offering returns the keys for which the contract has an alternative of some kind.
func (k *Space) Offering(chosen func(policy.Alternative) bool) valueset.Set {
	return k.keysOf(func(row policy.Row) bool { return slices.ContainsFunc(row.Alternatives, chosen) })
}

// Allowing returns the keys for which the contract allows every one of calls on a hit, or on a miss.
func (k *Space) Allowing(hit bool, calls ...ir.Invocation) valueset.Set {
	all := valueset.Full
	for _, call := range calls {
		all = k.Intersect(all, k.keysOf(func(row policy.Row) bool { return row.AllowsOn(hit, call) }))
	}
	return all
}

// Missing returns the keys that match none of some entries.
func (k *Space) Missing(entries []ir.Entry) valueset.Set {
	missed := k.Possible
	for i := range entries {
		missed = k.Minus(missed, k.Key(entries[i].Matches))
	}
	return missed
}

// Fixed reports whether the control plane can add no entry to t.
func Fixed(t *ir.Table) bool { return t.ConstEntries || len(t.Keys) == 0 }

// MayBeEntry reports whether an entry can run an alternative.
func MayBeEntry(alt policy.Alternative) bool { return alt.On.Covers(true) && !alt.Action.DefaultOnly }

// NeedsDefault reports whether some keys may be left to the default action. It is far cheaper than a Space.
func NeedsDefault(t *ir.Table, rows []policy.Row) bool {
	return Fixed(t) || slices.ContainsFunc(rows, func(row policy.Row) bool { return !slices.ContainsFunc(row.Alternatives, MayBeEntry) })
}

// LeftToDefault returns the keys that miss in every switch that keeps the contract.
func (k *Space) LeftToDefault() valueset.Set {
	if Fixed(k.Table) {
		return k.Missing(k.Table.Entries)
	}
	return k.Minus(k.Possible, k.Offering(MayBeEntry))
}

// LawfulDefault returns a default action that the contract allows for all the keys that are left to
// it. If there is none, no switch keeps the contract.
func (k *Space) LawfulDefault() (call ir.Invocation, exists bool) {
	t, left := k.Table, k.LeftToDefault()
	if k.Minus(left, k.Allowing(false, t.Default)) == valueset.Empty {
		return t.Default, true
	}
	for _, action := range t.Actions {
		if t.ConstDefault || !policy.Miss.Possible(t, action) {
			continue
		}
		if args, found := k.lawfulArguments(action, left); found {
			return ir.Invocation{Action: action, Args: args}, true
		}
	}
	return ir.Invocation{}, false
}

// lawfulArguments returns arguments with which the contract allows an action on a miss, for all of
// some keys. It works on sets of a key followed by the arguments.
func (k *Space) lawfulArguments(action *ir.Action, keys valueset.Set) (args []ir.Value, found bool) {
	var starts []int
	bits := 0
	for _, param := range action.Params {
		starts = append(starts, bits)
		bits += param.Slot.Bits
	}
	forbidden := keys
	for i, row := range k.Rows {
		for _, alt := range row.Alternatives {
			if alt.Action != action || !alt.On.Covers(false) {
				continue
			}
			allowed := k.Guards[i]
			for j, arg := range alt.Args {
				allowed = k.Intersect(allowed, k.Matches(k.Width+starts[j], arg.Set))
			}
			forbidden = k.Minus(forbidden, allowed)
		}
	}
	lawful := k.Not(k.Remap(forbidden, valueset.Move{From: k.Width, To: 0, Bits: bits}))
	if lawful == valueset.Empty {
		return nil, false
	}
	all := k.Min(lawful, bits)
	for j, param := range action.Params {
		args = append(args, all.Slice(bits-starts[j]-param.Slot.Bits, param.Slot.Bits))
	}
	return args, true
}
