package control

import (
	"maps"
	"slices"
	"strconv"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// This file says what some operations mean for packets, without spelling out the whole
// switch as Installed does. Each operation notes what it touches, and at the end every
// entry that is touched, or whose member or group is, is spelt out again.

// Changes is the part of a switch that some operations have changed, as it is after them.
type Changes struct {
	Entries []EntryChange
	Groups  map[entries.GroupID]*entries.Group // nil for one that is gone
	Writes  []entries.RegisterWrite
}

// EntryID names an entry by its key, or else the default action of a table.
type EntryID struct {
	Table    *ir.Table
	identity string
}

// DefaultOf returns the name of a table's default action.
func DefaultOf(t *ir.Table) EntryID { return EntryID{Table: t} }

// EntryChange is an entry or a default action that has changed.
type EntryChange struct {
	ID      EntryID
	Removed bool
	Entry   ir.Entry // a default has no matches
	Fault   string   // see entries.Fault
	// Passing is a fault that the entry had between two of the operations.
	Passing string
}

// tracker notes what operations touch.
type tracker struct {
	entries []EntryID
	targets map[target]string // the members and groups in use, with a hazard that a group passed through
	groups  []int             // of the replication engine
}

// target is a member or a group of some profile.
type target struct {
	profile *ir.Profile
	index
}

// Track runs some of the operations that a P4Runtime server makes, and returns what they have
// changed, also if they fail. Their writes to registers are returned, and not kept.
func (s *Switch) Track(operations func() error) (Changes, error) {
	touched, earlier := &tracker{}, len(s.writes)
	s.tracker = touched
	defer func() { s.tracker = nil }()
	err := operations()
	changes := Changes{Groups: s.changedGroups(touched.groups), Writes: slices.Clone(s.writes[earlier:])}
	s.writes = s.writes[:earlier]
	for _, id := range touched.entries {
		changes.Entries = append(changes.Entries, s.entryChange(id))
	}
	if len(touched.targets) > 0 {
		changes.Entries = append(changes.Entries, s.changedUsers()...)
	}
	return changes, err
}

// Everything returns all entries, default actions, groups and sessions, as changes.
func (s *Switch) Everything() Changes {
	changes := Changes{Groups: s.engine.installed(everyGroup)}
	for _, t := range s.Program.Tables {
		own := t.Entries
		if contents := s.tables[t]; contents != nil {
			own = contents.own
			for _, r := range contents.rows.items {
				if r != nil {
					changes.Entries = append(changes.Entries, s.rowChange(t, r))
				}
			}
		}
		for i, e := range own {
			changes.Entries = append(changes.Entries, EntryChange{ID: EntryID{t, "own " + strconv.Itoa(i)}, Entry: e})
		}
		changes.Entries = append(changes.Entries, s.entryChange(DefaultOf(t)))
	}
	return changes
}

func (t *tracker) touchEntry(id EntryID) {
	if t != nil && !slices.Contains(t.entries, id) {
		t.entries = append(t.entries, id)
	}
}

func (t *tracker) touchGroup(id int) {
	if t != nil && !slices.Contains(t.groups, id) {
		t.groups = append(t.groups, id)
	}
}

// touchTarget notes that a member or a group has just changed, if anything refers to it.
func (s *Switch) touchTarget(p *ir.Profile, i index) {
	contents := s.profile(p)
	if s.tracker == nil || contents.references[i] == 0 {
		return
	}
	if s.tracker.targets == nil {
		s.tracker.targets = map[target]string{}
	}
	hazard := s.tracker.targets[target{p, i}]
	if g := contents.groups.get(i.handle); i.kind == Group && g != nil && hazard == "" {
		hazard = g.hazard()
	}
	s.tracker.targets[target{p, i}] = hazard
}

func (s *Switch) entryChange(id EntryID) EntryChange {
	t, contents := id.Table, s.tables[id.Table]
	switch {
	case id != DefaultOf(t):
		place, present := contents.places[id.identity]
		if !present {
			return EntryChange{ID: id, Removed: true}
		}
		return s.rowChange(t, contents.rows.get(place))
	case contents == nil || contents.fallback == nil:
		return EntryChange{ID: id, Entry: ir.Entry{Pos: t.Pos, Members: []ir.Invocation{t.Default}}}
	}
	return s.rowChange(t, contents.fallback)
}

func (s *Switch) rowChange(t *ir.Table, r *row) EntryChange {
	e, fault := s.spell(t, r)
	return EntryChange{ID: EntryID{t, r.identity}, Entry: e, Fault: fault}
}

// changedUsers returns the entries and defaults that run a touched member or group, directly or
// through a group.
func (s *Switch) changedUsers() []EntryChange {
	touched := s.tracker
	for p, contents := range s.profiles {
		isTouched := func(member int) bool {
			_, found := touched.targets[target{p, index{Member, member}}]
			return found
		}
		for handle, g := range contents.groups.items {
			if g != nil && slices.ContainsFunc(g.members, isTouched) {
				s.touchTarget(p, index{Group, handle})
			}
		}
	}
	var changes []EntryChange
	for _, t := range s.Program.Tables {
		contents := s.tables[t]
		if contents == nil || t.Profile == nil {
			continue
		}
		for _, r := range append(slices.Clip(contents.rows.items), contents.fallback) {
			if r == nil {
				continue
			}
			hazard, isUser := touched.targets[target{t.Profile, r.index}]
			if !isUser || slices.Contains(touched.entries, EntryID{t, r.identity}) {
				continue
			}
			change := s.rowChange(t, r)
			if hazard != "" {
				change.Passing = "uses " + hazard
			}
			changes = append(changes, change)
		}
	}
	return changes
}

// changedGroups returns some groups of the replication engine, and the sessions that use them.
func (s *Switch) changedGroups(ids []int) map[entries.GroupID]*entries.Group {
	if len(ids) == 0 {
		return nil
	}
	groups := map[entries.GroupID]*entries.Group{}
	for _, id := range ids {
		groups[entries.GroupID{Kind: ir.Multicast, ID: id}] = nil
		if id > SessionGroups {
			groups[entries.GroupID{Kind: ir.Clone, ID: id - SessionGroups}] = nil
		}
	}
	maps.Copy(groups, s.engine.installed(func(id int) bool { return slices.Contains(ids, id) }))
	return groups
}
