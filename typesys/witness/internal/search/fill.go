package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// A contract speaks of every key, and the runs of a witness look up only a few. Under
//
//	port in 1..4 -> permit();  otherwise -> deny();
//
// no default action serves all keys. So that an audit accepts the witness, its default is
// the one that serves the most, deny, and the other keys get entries that keep the contract.

const (
	// maxFillers bounds those entries. A contract that needs more, such as one that asks
	// for an exact entry for each address of a network, is kept only on the keys of the runs.
	maxFillers = 512
	fillNodes  = 1 << 20
)

// keySpace has sets of a table's keys, laid side by side.
type keySpace struct {
	*valueset.Space
	table    *encode.Table
	width    int
	guards   []valueset.Set // for each row
	possible valueset.Set   // the keys that their masks allow
}

// withKeys calls work with the key space of t, and abandons it if that grows too large.
func withKeys(t *encode.Table, work func(*keySpace)) {
	k := &keySpace{Space: valueset.NewSpace(), table: t, possible: valueset.Full}
	k.Within(fillNodes, func() {
		positions := map[*ir.Slot]int{}
		for _, key := range t.Keys {
			if key.Mask.Width() > 0 {
				k.possible = k.Intersect(k.possible, k.Match(k.width, ir.Masked(ir.Zero(key.Slot.Bits), key.Mask.Not())))
			}
			positions[key.Slot] = k.width
			k.width += key.Slot.Bits
		}
		for _, row := range t.Rows {
			k.guards = append(k.guards, k.Cond(row.Guard, positions))
		}
		work(k)
	})
}

// allowing returns the keys for which the contract allows every one of calls on a hit, or on a miss.
func (k *keySpace) allowing(hit bool, calls ...ir.Invocation) valueset.Set {
	all := valueset.Full
	for _, call := range calls {
		keys := valueset.Empty
		for i, row := range k.table.Rows {
			if row.AllowsOn(hit, call) {
				keys = k.Union(keys, k.guards[i])
			}
		}
		all = k.Intersect(all, keys)
	}
	return all
}

// mustMiss returns the keys for which the contract allows no entry.
func (k *keySpace) mustMiss() valueset.Set {
	keys := valueset.Full
	for i, row := range k.table.Rows {
		if slices.ContainsFunc(row.Alternatives, func(alt policy.Alternative) bool { return alt.On.Covers(true) && !alt.Action.DefaultOnly }) {
			keys = k.Minus(keys, k.guards[i])
		}
	}
	return keys
}

// share returns the part of all keys that a set has.
func (k *keySpace) share(set valueset.Set, known map[valueset.Set]float64) float64 {
	switch _, seen := known[set]; {
	case set == valueset.Empty:
		return 0
	case set == valueset.Full:
		return 1
	case !seen:
		_, zero, one := k.Split(set)
		known[set] = max(math.SmallestNonzeroFloat64, (k.share(zero, known)+k.share(one, known))/2)
	}
	return known[set]
}

// examples returns an invocation for each alternative of the rows.
func examples(rows []policy.Row) []ir.Invocation {
	var calls []ir.Invocation
	for _, row := range rows {
		for _, alt := range row.Alternatives {
			call := ir.Invocation{Action: alt.Action}
			for _, arg := range alt.Args {
				call.Args = append(call.Args, encode.Member(arg.Set))
			}
			calls = append(calls, call)
		}
	}
	return calls
}

// mayMiss returns the keys that no entry of the program's own matches.
func (k *keySpace) mayMiss() valueset.Set {
	missed := k.possible
	for i := 0; i < len(k.table.Entries) && k.table.Fixed(); i++ {
		missed = k.Minus(missed, k.Key(k.table.Entries[i].Matches))
	}
	return missed
}

// leftToDefault returns the keys for which no entry can be added.
func (k *keySpace) leftToDefault() valueset.Set {
	if k.table.Fixed() {
		return k.mayMiss()
	}
	return k.Intersect(k.possible, k.mustMiss())
}

// missAlternatives returns each list of alternatives that the contract has for some key that is left to the default.
func missAlternatives(t *encode.Table) (lists [][]policy.Alternative) {
	withKeys(t, func(k *keySpace) {
		for left := k.leftToDefault(); left != valueset.Empty && len(lists) < maxFillers; {
			key, alike := k.Min(left, k.width), left
			var alternatives []policy.Alternative
			for i, guard := range k.guards {
				if k.Contains(guard, key) {
					alternatives, alike = append(alternatives, t.Rows[i].Alternatives...), k.Intersect(alike, guard)
				}
			}
			lists, left = append(lists, alternatives), k.Minus(left, alike)
		}
	})
	return lists
}

// bestDefault returns the default action that the contract forbids for the fewest keys. Of
// several it takes the program's own.
func bestDefault(t *encode.Table, hasContract bool) ir.Invocation {
	best := t.Default
	if !hasContract || t.ConstDefault {
		return best
	}
	withKeys(t, func(k *keySpace) {
		missed := k.mayMiss()
		known := map[valueset.Set]float64{}
		mustMiss := k.mustMiss()
		forbidden := func(call ir.Invocation) float64 {
			keys := k.Minus(missed, k.allowing(false, call))
			if k.Intersect(keys, mustMiss) != valueset.Empty {
				return 1 + k.share(keys, known) // no entry can make up for that
			}
			return k.share(keys, known)
		}
		calls := slices.DeleteFunc(examples(t.Rows), func(call ir.Invocation) bool {
			return call.Action.TableOnly && t.Profile == nil || call.Action.DefaultOnly && t.Profile != nil
		})
		best = slices.MinFunc(slices.Insert(calls, 0, t.Default), func(a, b ir.Invocation) int {
			return cmp.Compare(forbidden(a), forbidden(b))
		})
	})
	return best
}

// fillers returns entries that make both contents keep the contract for all keys, and that
// match none of those that the runs look up. It returns none if that takes too many.
func fillers(t *encode.Table, both encode.Both[*entries.Table], lookedUp [][]ir.Value) []ir.Entry {
	var fill []ir.Entry
	done := false
	withKeys(t, func(k *keySpace) {
		spared := valueset.Empty
		for _, key := range lookedUp {
			spared = k.Union(spared, k.Key(exactly(key)))
		}
		broken := k.Union(k.broken(both[0]), k.broken(both[1]))
		for broken != valueset.Empty && len(fill) < maxFillers {
			entry, ok := k.filler(k.Min(broken, k.width), spared, both[0].Entries)
			if !ok {
				return
			}
			fill = append(fill, entry)
			broken = k.Minus(broken, k.Key(entry.Matches))
		}
		done = broken == valueset.Empty
	})
	if !done || t.Size > 0 && len(both[0].Entries)+len(fill) > t.Size {
		return nil
	}
	return fill
}

func exactly(key []ir.Value) []ir.Match {
	matches := make([]ir.Match, len(key))
	for i, v := range key {
		matches[i] = ir.Exactly(v)
	}
	return matches
}

// broken returns the keys for which the contents, whose entries do not overlap, break the contract.
func (k *keySpace) broken(contents *entries.Table) valueset.Set {
	broken, missed := valueset.Empty, valueset.Full
	for _, entry := range contents.Entries {
		keys := k.Key(entry.Matches)
		broken = k.Union(broken, k.Minus(keys, k.allowing(true, entry.Members...)))
		missed = k.Minus(missed, keys)
	}
	return k.Intersect(k.possible, k.Union(broken, k.Minus(missed, k.allowing(false, contents.Default...))))
}

// filler returns a wide entry for a key that keeps the contract, matches none of spared, and
// wins over the entries that are there.
func (k *keySpace) filler(whole ir.Value, spared valueset.Set, there []ir.Entry) (ir.Entry, bool) {
	t := k.table
	var key []ir.Value
	for _, part := range t.Keys {
		left := whole.Width() - part.Slot.Bits
		key, whole = append(key, whole.Slice(left, part.Slot.Bits)), whole.Slice(0, left)
	}
	shortest := 0 // prefix
	if i := slices.IndexFunc(there, func(e ir.Entry) bool { return e.Covers(key) }); i >= 0 && !t.NeedsPriority() {
		shortest = there[i].Rank + 1
	}
	for _, call := range examples(t.Rows) {
		room := k.Union(k.Minus(k.allowing(true, call), spared), k.Not(k.possible))
		if entry, ok := k.widest(key, room, shortest); ok && !call.Action.DefaultOnly {
			entry.Members = []ir.Invocation{call}
			return entry, true
		}
	}
	return ir.Entry{}, false
}

// widest returns an entry for key that stays within room, with prefixes as short as it finds.
func (k *keySpace) widest(key []ir.Value, room valueset.Set, shortest int) (ir.Entry, bool) {
	t, entry := k.table, ir.Entry{Matches: exactly(key)}
	for i, part := range t.Keys {
		if part.Kind == ir.Selector {
			entry.Matches[i] = ir.Any(part.Slot.Bits)
		}
	}
	fits := func() bool { return k.Minus(k.Key(entry.Matches), room) == valueset.Empty }
	if !fits() {
		return entry, false
	}
	for i, part := range t.Keys {
		bits := part.Slot.Bits
		for length := range bits + 1 {
			if !takesPrefix(part, length, shortest) {
				continue
			}
			if entry.Matches[i] = ir.Prefix(key[i], length); fits() {
				if part.Kind == ir.LPM {
					entry.Rank = length
				}
				break
			}
		}
		if m := entry.Matches[i]; part.Kind == ir.Range {
			entry.Matches[i] = ir.Between(m.A, ir.Or.Apply(m.A, m.B.Not()))
		}
	}
	if t.NeedsPriority() {
		entry.Rank, entry.Priority = 2, 2
	}
	return entry, fits() && entry.Rank >= shortest
}

// takesPrefix reports whether an entry can match a prefix of a key.
func takesPrefix(key ir.Key, length, shortest int) bool {
	switch key.Kind {
	case ir.Exact:
		return length == key.Slot.Bits
	case ir.Optional:
		return length == 0 || length == key.Slot.Bits
	case ir.Selector:
		return length == 0
	case ir.LPM:
		return length >= shortest
	}
	return true
}
