package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// A witness's entries should pass an audit. But a contract constrains every key, and the runs look up only
// a few. Under
//
//	port in 1..4 -> permit();  otherwise -> deny();
//
// no default action is allowed for all keys. So the witness gets the default action that is allowed for the
// most keys, here deny, and the remaining keys get filler entries that keep the contract.

// maxFillers bounds those entries. A contract that needs more, such as one that asks
// for an exact entry for each address of a network, or for a prefix that BMv2 refuses, is kept only on the keys of the runs.
const maxFillers = 512

// keySpace has sets of a table's keys.
type keySpace struct{ *keyspace.Space }

// withKeys calls work with the key space of t, and abandons it if that grows too large.
func withKeys(t *encode.Table, work func(keySpace)) {
	keyspace.With(t.Table, t.Rows, func(k *keyspace.Space) { work(keySpace{k}) })
}

// share returns the part of all keys that a set has.
func (k keySpace) share(set valueset.Set, known map[valueset.Set]float64) float64 {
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

// missAlternatives returns each list of alternatives that the contract has for some key that is left to the default.
func missAlternatives(t *encode.Table) (lists [][]policy.Alternative) {
	withKeys(t, func(k keySpace) {
		for left := k.LeftToDefault(); left != valueset.Empty && len(lists) < maxFillers; {
			key, alike := k.Min(left, k.Width), left
			var alternatives []policy.Alternative
			for i, guard := range k.Guards {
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
	withKeys(t, func(k keySpace) {
		missed, left, known := k.Possible, k.LeftToDefault(), map[valueset.Set]float64{}
		if t.Fixed() {
			missed = left
		}
		forbidden := func(call ir.Invocation) float64 {
			keys := k.Minus(missed, k.Allowing(false, call))
			if k.Intersect(keys, left) != valueset.Empty {
				return 1 + k.share(keys, known) // no entry can make up for that
			}
			return k.share(keys, known)
		}
		calls := slices.DeleteFunc(examples(t.Rows), func(call ir.Invocation) bool {
			return call.Action.TableOnly && t.Profile == nil || call.Action.DefaultOnly && t.Profile != nil
		})
		if lawful, exists := k.LawfulDefault(); exists {
			calls = append(calls, lawful)
		}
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
	withKeys(t, func(k keySpace) {
		spared := valueset.Empty
		for _, key := range lookedUp {
			spared = k.Union(spared, k.Key(exactly(key)))
		}
		broken := k.Union(k.broken(both[0]), k.broken(both[1]))
		for broken != valueset.Empty && len(fill) < maxFillers {
			entry, ok := k.filler(k.Least(broken), spared, both[0].Entries)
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
func (k keySpace) broken(contents *entries.Table) valueset.Set {
	broken, missed := valueset.Empty, valueset.Full
	for _, entry := range contents.Entries {
		keys := k.Key(entry.Matches)
		broken = k.Union(broken, k.Minus(keys, k.Allowing(true, entry.Members...)))
		missed = k.Minus(missed, keys)
	}
	return k.Intersect(k.Possible, k.Union(broken, k.Minus(missed, k.Allowing(false, contents.Default...))))
}

// filler returns a wide entry for a key that keeps the contract, matches none of spared, and
// wins over the entries that are there.
func (k keySpace) filler(key []ir.Value, spared valueset.Set, there []ir.Entry) (ir.Entry, bool) {
	t := k.Table
	shortest := 0 // prefix
	if i := slices.IndexFunc(there, func(e ir.Entry) bool { return e.Covers(key) }); i >= 0 && !t.NeedsPriority() {
		shortest = there[i].Rank + 1
	}
	for _, call := range examples(k.Rows) {
		room := k.Union(k.Minus(k.Allowing(true, call), spared), k.Not(k.Possible))
		if entry, ok := k.widest(key, room, shortest); ok && !call.Action.DefaultOnly {
			entry.Members = []ir.Invocation{call}
			return entry, true
		}
	}
	return ir.Entry{}, false
}

// widest returns an entry for key that stays within room, with prefixes as short as it finds.
func (k keySpace) widest(key []ir.Value, room valueset.Set, shortest int) (ir.Entry, bool) {
	t, entry := k.Table, ir.Entry{Matches: exactly(key)}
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
		bits, found := part.Slot.Bits, false
		for length := range bits + 1 {
			if !takesPrefix(part, length, shortest) {
				continue
			}
			if entry.Matches[i] = ir.Prefix(key[i], length); fits() {
				if part.Kind == ir.LPM {
					entry.Rank = length
				}
				found = true
				break
			}
		}
		if !found {
			return entry, false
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
		return length >= shortest && length <= matchedBits(key)
	}
	return true
}
