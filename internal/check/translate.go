package check

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// translation carries entries and runs from one form of a program to the other, by their
// control-plane names.
type translation struct {
	from, to *ir.Program
	lossy    bool // something had no counterpart
}

func newTranslation(from, to *ir.Program) *translation { return &translation{from: from, to: to} }

// rekey returns a map with each key replaced by the candidate of the same name.
func rekey[K comparable, V any](t *translation, m map[K]V, candidates []K, name func(K) string) map[K]V {
	if m == nil {
		return nil
	}
	named := map[string]K{}
	for _, candidate := range candidates {
		named[name(candidate)] = candidate
	}
	rekeyed := map[K]V{}
	for key, value := range m {
		if other, ok := named[name(key)]; ok {
			rekeyed[other] = value
		} else {
			t.lossy = true
		}
	}
	return rekeyed
}

func (t *translation) installed(in *entries.Installed) *entries.Installed {
	if in == nil {
		return nil
	}
	out := *in
	out.Registers = rekey(t, in.Registers, t.to.Registers, func(r *ir.Register) string { return r.Name })
	out.Buckets = rekey(t, in.Buckets, t.to.Meters, func(m *ir.Meter) string { return m.Name })
	out.Excess = rekey(t, in.Excess, t.to.Meters, func(m *ir.Meter) string { return m.Name })
	out.Tables = map[*ir.Table]*entries.Table{}
	for _, to := range t.to.Tables {
		if to.Hidden {
			continue
		}
		i := slices.IndexFunc(t.from.Tables, func(from *ir.Table) bool { return from.Name == to.Name && !from.Hidden })
		if i >= 0 && in.Tables[t.from.Tables[i]] == nil {
			continue
		}
		if i >= 0 {
			out.Tables[to] = translateTable(in.Tables[t.from.Tables[i]], t.from.Tables[i], to)
		}
		if out.Tables[to] == nil {
			// What the table holds is then not known, and only its contract speaks for it.
			out.Tables[to] = &entries.Table{Entries: to.Entries, Default: []ir.Invocation{to.Default}, Unknown: true}
			t.lossy = true
		}
	}
	return &out
}

// translateTable returns the contents of a table for its counterpart, or nil if they do not
// fit. The program's own entries are left as each form has them, since p4c may have changed them.
func translateTable(contents *entries.Table, from, to *ir.Table) *entries.Table {
	// The forms may list a selector's keys, which entries do not match, in different places.
	fromKeys, toKeys := matchedKeys(from), matchedKeys(to)
	fits := slices.EqualFunc(fromKeys, toKeys, func(i, j int) bool { return from.Keys[i].Slot.Bits == to.Keys[j].Slot.Bits })
	if !fits {
		return nil
	}
	actions := counterparts(from.Actions, to.Actions)
	calls := func(original []ir.Invocation) []ir.Invocation {
		translated := slices.Clone(original)
		for i, call := range original {
			translated[i].Action = actions[call.Action]
			fits = fits && (call.Action == nil || actions[call.Action] != nil)
		}
		return translated
	}
	out := *contents
	out.Default, out.Entries = calls(contents.Default), to.Entries
	if !slices.EqualFunc(contents.Entries, from.Entries, func(a, b ir.Entry) bool { return a.Equal(b) }) {
		out.Entries = slices.Clone(contents.Entries)
		for i, e := range contents.Entries {
			out.Entries[i].Members = calls(e.Members)
			if len(from.Keys) == len(to.Keys) && slices.Equal(fromKeys, toKeys) {
				continue
			}
			out.Entries[i].Matches = nil
			for j, key := range to.Keys {
				match := ir.Any(key.Slot.Bits)
				if n := slices.Index(toKeys, j); n >= 0 {
					match = e.Matches[fromKeys[n]]
				}
				out.Entries[i].Matches = append(out.Entries[i].Matches, match)
			}
		}
	}
	if !fits {
		return nil
	}
	return &out
}

// matchedKeys returns the indexes of the keys that are not a selector's.
func matchedKeys(t *ir.Table) []int {
	var indexes []int
	for i, key := range t.Keys {
		if key.Kind != ir.Selector {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// counterparts maps each action to the one with the same name and parameters.
func counterparts(from, to []*ir.Action) map[*ir.Action]*ir.Action {
	sameWidth := func(a, b ir.Param) bool { return a.Slot.Bits == b.Slot.Bits }
	found := map[*ir.Action]*ir.Action{}
	for _, a := range from {
		for _, b := range to {
			if a.Name == b.Name && slices.EqualFunc(a.Params, b.Params, sameWidth) {
				found[a] = b
			}
		}
	}
	return found
}

func (t *translation) run(run *interp.Run) *interp.Run {
	inputName := func(in *ir.Input) string { return in.Name }
	out := *run
	out.Installed = t.installed(run.Installed)
	out.Early = rekey(t, run.Early, t.to.Inputs, inputName)
	out.Packets = slices.Clone(run.Packets)
	for i := range out.Packets {
		packet := &out.Packets[i]
		packet.Supplied = rekey(t, packet.Supplied, t.to.Inputs, inputName)
		packet.Choices = rekey(t, packet.Choices, t.to.Choices, func(c *ir.Choice) string { return c.Name })
		packet.Results = t.results(packet.Results)
	}
	return &out
}

// results gives the results of each call to the calls of the same extern on the same line.
func (t *translation) results(results map[*ir.Call]map[*ir.Slot]ir.Value) map[*ir.Call]map[*ir.Slot]ir.Value {
	out := map[*ir.Call]map[*ir.Slot]ir.Value{}
	for from, values := range results {
		found := false
		t.to.Walk(func(s ir.Stmt) {
			to, ok := s.(*ir.Call)
			if !ok || to.Extern.Name != from.Extern.Name || to.Pos.Line != from.Pos.Line || to.Pos.Column != from.Pos.Column {
				return
			}
			slots, others := interp.Outs(from), interp.Outs(to)
			if len(slots) != len(others) {
				return
			}
			found, out[to] = true, map[*ir.Slot]ir.Value{}
			for i, slot := range slots {
				if value, ok := values[slot]; ok {
					out[to][others[i]] = value
				}
			}
		})
		t.lossy = t.lossy || !found
	}
	return out
}
