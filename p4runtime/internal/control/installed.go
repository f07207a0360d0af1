package control

import (
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// Installed returns what s amounts to for a packet, with profiles and groups spelt out.
func (s *Switch) Installed() *entries.Installed {
	in := &entries.Installed{Tables: map[*ir.Table]*entries.Table{}, Groups: s.engine.installed(everyGroup), Writes: slices.Clip(s.writes)}
	in.RegistersUnseen = s.registersUnseen
	for t, contents := range s.tables {
		in.Tables[t] = s.installedTable(t, contents)
	}
	return in
}

func (s *Switch) installedTable(t *ir.Table, contents *table) *entries.Table {
	out := &entries.Table{Default: []ir.Invocation{t.Default}, DefaultPos: t.Pos, Unknown: contents.unknown}
	spell := func(r *row) ir.Entry {
		e, fault := s.spell(t, r)
		if fault != "" {
			out.Faults = append(out.Faults, entries.Fault{Entry: e, Reason: fault})
		}
		return e
	}
	out.Entries = append(make([]ir.Entry, 0, len(contents.own)+contents.rows.len()), contents.own...)
	// Of entries that tie, BMv2 takes the one in the first place.
	for _, r := range contents.rows.items {
		if r != nil {
			out.Entries = append(out.Entries, spell(r))
		}
	}
	if contents.fallback != nil {
		e := spell(contents.fallback)
		out.Default, out.DefaultPos = e.Members, e.Pos
	}
	return out
}

// spell returns an entry with the calls that its member or group stands for.
func (s *Switch) spell(t *ir.Table, r *row) (e ir.Entry, fault string) {
	if r.fault != nil {
		return r.Entry, *r.fault
	}
	if r.index.kind == Direct {
		return r.Entry, ""
	}
	const deleted = "uses a member or group that has been deleted, so a packet would stop the switch"
	e = r.Entry
	contents, members := s.profiles[t.Profile], []int{r.index.handle}
	if contents.check(r.index) != nil {
		return e, deleted
	}
	if r.index.kind == Group {
		g := contents.groups.get(r.index.handle)
		members = g.members
		if hazard := g.hazard(); hazard != "" {
			fault = "uses " + hazard
		}
	}
	for _, handle := range members {
		member := contents.members.get(handle)
		if member == nil {
			return e, deleted
		}
		if member.check(t) != nil {
			return e, fmt.Sprintf("uses a member with the action %s, which the table lacks, so a packet would stop the switch", member.Action)
		}
		inv, wide := member.invocation(t)
		e.Members = append(e.Members, inv)
		if wide != "" {
			fault = wide
		}
	}
	return e, fault
}

// Calls returns what an entry with some members may run. For an empty group, which is a
// fault, the nearest is the miss of a profile's table, which does nothing.
func Calls(t *ir.Table, members []ir.Invocation) []ir.Invocation {
	if len(members) == 0 {
		return []ir.Invocation{t.Default}
	}
	return members
}

// Alike reports whether two switches that run prog hold the same.
func Alike(prog *ir.Program, a, b *entries.Installed) bool {
	for _, t := range prog.Tables {
		x, y := a.Table(t), b.Table(t)
		if x.Unknown != y.Unknown || len(x.Faults) != len(y.Faults) ||
			!slices.EqualFunc(x.Entries, y.Entries, ir.Entry.Equal) || !slices.EqualFunc(x.Default, y.Default, ir.Invocation.Equal) {
			return false
		}
	}
	isAlike := func(x, y *entries.Group) bool {
		return x.ViaGroup == y.ViaGroup && x.ShortQueues == y.ShortQueues && slices.Equal(x.Replicas, y.Replicas)
	}
	return slices.Equal(a.Writes, b.Writes) && maps.EqualFunc(a.Groups, b.Groups, isAlike)
}
