package witness

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys"
)

// replay turns the solver's model into two runs, and returns their leak if the
// interpreter confirms one.
func (e *encoding) replay() *Leak {
	var runs both[*interp.Run]
	for side := range runs {
		runs[side] = &interp.Run{Installed: &entries.Installed{}, Early: e.Policy.Named}
		for _, k := range e.packets {
			runs[side].Packets = append(runs[side].Packets, k.concrete(side))
		}
		e.installGroups(runs[side].Installed)
		e.installState(runs[side].Installed, side)
	}
	e.installTables(both[*entries.Installed]{runs[0].Installed, runs[1].Installed})
	refutation, err := e.claim().Refute(e.output, runs)
	if err != nil {
		return nil
	}
	leak := &Leak{Observer: e.observer, Output: e.output, Runs: runs, Refutation: *refutation}
	for side, run := range runs { // packets after the one that tells add nothing
		run.Packets, leak.Outcomes[side] = run.Packets[:leak.Packet+1], leak.Outcomes[side][:leak.Packet+1]
	}
	leak.Trace, leak.Needs = explain(e.Program, leak), e.needs(leak)
	for _, flow := range e.flows { // no line carries a secret that merely stays in the packet
		if len(leak.Trace) == 0 && slices.ContainsFunc(flow.Sinks, func(s string) bool { return slices.Contains(leak.Sinks, s) }) {
			leak.Trace = slices.DeleteFunc(slices.Clone(flow.Trace), func(s typesys.Step) bool { return !leak.passes(s) })
		}
	}
	return leak
}

// passes reports whether one of the runs executes a line.
func (l *Leak) passes(line typesys.Step) bool {
	return slices.ContainsFunc(slices.Concat(l.Outcomes[:]...), func(o interp.Outcome) bool {
		return slices.ContainsFunc(o.Steps, func(s interp.Step) bool { return *s.Stmt.Source() == line.Origin })
	})
}

func (k *packet) concrete(side int) interp.Packet {
	m := k.solver
	p := interp.Packet{Data: make([]byte, m.Value(k.length).Uint64())}
	for i := range p.Data {
		p.Data[i] = byte(m.Value(k.buffers[side].at(k.at(i))).Uint64())
	}
	for _, in := range k.Program.Inputs {
		if v := m.Value(k.inputs[in.Slot][side]); in == k.Program.InPort {
			p.Port = int(v.Uint64())
		} else if !v.IsZero() || v != m.Value(k.inputs[in.Slot][1-side]) {
			put(&p.Supplied, in, v)
		}
	}
	for _, choice := range k.Program.Choices {
		if t := k.choices[choice]; t != nil && !m.Value(t).IsZero() {
			put(&p.Choices, choice, m.Value(t))
		}
	}
	for _, use := range k.calls {
		if use.side == side && m.Holds(use.when) {
			results := map[*ir.Slot]ir.Value{}
			for i, out := range interp.Outs(use.call) {
				results[out] = m.Value(use.results[i])
			}
			put(&p.Results, use.call, results)
		}
	}
	return p
}

func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

func (e *encoding) installGroups(in *entries.Installed) {
	m := e.solver
	for _, use := range e.groups {
		if !m.Holds(use.when) {
			continue
		}
		id, group := entries.GroupID{Kind: use.kind, ID: int(m.Value(use.id).Uint64())}, &entries.Group{}
		for _, r := range use.replicas {
			if m.Holds(r.exists) {
				group.Replicas = append(group.Replicas,
					entries.Replica{Port: int(m.Value(r.port).Uint64()), Instance: int(m.Value(r.instance).Uint64())})
			}
		}
		if e.Installed != nil {
			group = e.Installed.Groups[id]
		}
		if group != nil && len(group.Replicas) > 0 {
			in.SetGroup(id, group)
		}
	}
}

func (e *encoding) installState(in *entries.Installed, side int) {
	m := e.solver
	for _, use := range e.cells {
		index, v := m.Value(use.index).Clamp(use.register.Size), m.Value(use.initial[side])
		if index < use.register.Size && !v.IsZero() {
			cells := in.Registers[use.register]
			put(&cells, index, v)
			put(&in.Registers, use.register, cells)
		}
	}
	for _, meter := range e.Program.Meters {
		if setup, used := e.meters[meter]; used && m.Holds(setup.limited) {
			put(&in.Buckets, meter, int(m.Value(setup.burst).Uint64()))
		}
	}
}

// usedEntry is an entry, or a default action, and what each run has got from it.
type usedEntry struct {
	entry ir.Entry
	index int                         // among the table's given entries
	calls both[map[int]ir.Invocation] // by member
}

// members returns the entry's group in one run. A member that this run has not used is as
// the other run has it, or else as given, or else like one that was used.
func (u *usedEntry) members(side int) []ir.Invocation {
	members := slices.Clone(u.entry.Members)
	for _, from := range []int{1 - side, side} {
		for i := range max(len(u.entry.Members), 2) {
			if call, used := u.calls[from][i]; used {
				for len(members) <= i {
					members = append(members, call)
				}
				members[i] = call
			}
		}
	}
	return members
}

// usedTable is the parts of a table that the runs have used.
type usedTable struct {
	entries []*usedEntry
	byKey   map[string]*usedEntry
	missed  usedEntry
}

func (e *encoding) installTables(switches both[*entries.Installed]) {
	used := map[*ir.Table]*usedTable{}
	for _, t := range e.Program.Tables {
		used[t] = &usedTable{byKey: map[string]*usedEntry{}}
		if used[t].missed.entry.Members = []ir.Invocation{e.baseline(t)}; e.known(t) {
			used[t].missed.entry.Members = e.Installed.Table(t).Default
		}
	}
	for _, l := range e.lookups {
		if e.solver.Holds(l.when) {
			e.noteLookup(used[l.table], l)
		}
	}
	for _, t := range e.Program.Tables {
		u, own := used[t], !e.known(t) && e.contents(t) != nil || t.ConstEntries
		slices.SortStableFunc(u.entries, func(a, b *usedEntry) int { return a.index - b.index })
		for side, in := range switches {
			contents := &entries.Table{Entries: t.Entries, Default: u.missed.members(side)}
			if !own {
				contents.Entries = u.list(side)
			}
			if !own && len(t.Entries)+len(contents.Entries) > 0 || !isDefault(t, contents.Default) {
				put(&in.Tables, t, contents)
			}
		}
	}
}

func (u *usedTable) list(side int) []ir.Entry {
	var list []ir.Entry
	for _, used := range u.entries {
		entry := used.entry
		entry.Members = used.members(side)
		if len(entry.Members) == 2 && used.entry.Members == nil &&
			!slices.ContainsFunc([]int{0, 1}, func(s int) bool { m := used.members(s); return !sameCall(m[0], m[1]) }) {
			entry.Members = entry.Members[:1]
		}
		list = append(list, entry)
	}
	return list
}

func sameCall(a, b ir.Invocation) bool { return a.Action == b.Action && slices.Equal(a.Args, b.Args) }

func isDefault(t *ir.Table, members []ir.Invocation) bool {
	return len(members) == 1 && sameCall(members[0], t.Default)
}

func (e *encoding) noteLookup(u *usedTable, l lookup) {
	m, t := e.solver, l.table
	key, used, member := m.Values(l.keys), &u.missed, 0
	if m.Holds(l.hit) {
		found := usedEntry{}
		if c := e.contents(t); c != nil {
			given := c.look(key)
			found.entry, found.index = *given.Entry, given.Index
		} else if found.entry = e.entryFor(t, key); l.member != nil {
			member = int(m.Value(l.member).Uint64())
		}
		name := fmt.Sprint(found.index, found.entry.Matches)
		if u.byKey[name] == nil {
			u.byKey[name], u.entries = &found, append(u.entries, &found)
		}
		used = u.byKey[name]
	}
	if len(used.entry.Members) > 1 {
		member = int(memberHash(t, key) % uint32(len(used.entry.Members)))
	}
	for i, action := range t.Actions {
		if m.Holds(l.runs[i]) {
			put(&used.calls[l.side], member, ir.Invocation{Action: action, Args: m.Values(l.args[i])})
		}
	}
}

// memberHash returns the number by which a selector picks a member for key.
func memberHash(t *ir.Table, key []ir.Value) uint32 {
	if t.Profile == nil || !t.Profile.Selector {
		return 0
	}
	data := ir.Zero(0)
	for i, k := range t.Keys {
		if k.Kind == ir.Selector {
			data = ir.Concat.Apply(data, key[i])
		}
	}
	return uint32(t.Profile.Hash.Sum(ir.Concat.Apply(data, ir.Zero(-data.Width()&7)).Bytes()).Uint64())
}

// entryFor returns an entry, without an action, that matches key and as little else as can be.
func (e *encoding) entryFor(t *ir.Table, key []ir.Value) ir.Entry {
	var entry ir.Entry
	for i, k := range t.Keys {
		match := ir.Prefix(key[i], e.matchedBits(k))
		switch k.Kind {
		case ir.Range:
			match = ir.Between(key[i], key[i])
		case ir.LPM:
			entry.Rank = e.matchedBits(k)
		}
		entry.Matches = append(entry.Matches, match)
	}
	if t.NeedsPriority() {
		entry.Rank, entry.Priority = 1, 1
	}
	return entry
}

// needs lists what the runs use of what the control plane has installed for them.
func (j *job) needs(leak *Leak) []Need {
	var needs []Need
	type use struct {
		table *ir.Table
		index int
		group entries.GroupID
	}
	seen := map[use]bool{}
	note := func(u use, need Need) {
		if !seen[u] {
			seen[u], needs = true, append(needs, need)
		}
	}
	for side, outcomes := range leak.Outcomes {
		for _, outcome := range outcomes {
			for _, step := range outcome.Steps {
				if l := step.Lookup; l != nil && j.installs(leak.Runs[side].Installed, l) {
					loose := j.Policy.Tables[l.Table] == nil && !j.known(l.Table)
					note(use{table: l.Table, index: l.Index}, Need{Table: l.Table, Entry: l.Entry, Loose: loose})
				}
				if fork, ok := step.Stmt.(*ir.Fork); ok && fork.Replicas != nil {
					id := entries.GroupID{Kind: fork.Replicas.Kind, ID: int(step.Values[0].Uint64())}
					if _, named := j.Policy.Ports(id.Kind, step.Values[0]); leak.Runs[side].Installed.Groups[id] != nil {
						note(use{group: id}, Need{Group: id, Loose: !named && j.Installed == nil})
					}
				}
			}
		}
	}
	return needs
}

// installs reports whether a lookup got something that the program does not bring along.
func (j *job) installs(in *entries.Installed, l *interp.Lookup) bool {
	if l.Entry == nil {
		return !isDefault(l.Table, in.Table(l.Table).Default)
	}
	return !slices.ContainsFunc(l.Table.Entries, func(own ir.Entry) bool { return sameEntry(own, *l.Entry) })
}

func sameEntry(a, b ir.Entry) bool {
	return a.Rank == b.Rank && slices.Equal(a.Matches, b.Matches) && slices.EqualFunc(a.Members, b.Members, sameCall)
}
