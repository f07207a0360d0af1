package control

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

// index names a member or a group of a profile.
type index struct {
	kind   TargetKind
	handle int
}

// profile is an action profile or selector. BMv2 ignores its size.
type profile struct {
	members handles[Call]
	groups  handles[group]
	// uses is BMv2's count of the entries, defaults and groups that use a member or a group,
	// which some refusals put wrong. references is never below the true count.
	uses, references map[index]int
}

type group struct {
	members []int // ascending, which is how a selector counts them
	watched []int // those that the selector passes over while some port is down
}

// hazard says why a packet may not be looked up in g, or is "".
func (g *group) hazard() string {
	switch len(g.members) {
	case 0:
		return "a group without members, after which BMv2 goes on at an undefined place of the pipeline"
	case len(g.watched):
		return "a group in which every member has a watch port, so a packet would stop the switch while those ports are down"
	}
	return ""
}

func (p *profile) clone() *profile {
	return &profile{p.members.clone(), p.groups.clone(), maps.Clone(p.uses), maps.Clone(p.references)}
}

func (s *Switch) profile(p *ir.Profile) *profile {
	if s.profiles[p] == nil {
		s.profiles[p] = &profile{uses: map[index]int{}, references: map[index]int{}}
	}
	return s.profiles[p]
}

func (s *Switch) count(counts map[index]int, i index, change int) {
	undo.Put(s.Log, counts, i, counts[i]+change)
}

// countMembership counts that a member has joined a group, or left one.
func (s *Switch) countMembership(p *profile, member, change int) {
	s.count(p.uses, index{Member, member}, change)
	s.count(p.references, index{Member, member}, change)
}

func (s *Switch) replaceGroup(p *ir.Profile, handle int, g *group) {
	s.profile(p).groups.replace(s.Log, handle, g)
	s.touchTarget(p, index{Group, handle})
}

// check refuses an index that names nothing.
func (p *profile) check(i index) error {
	switch {
	case i.kind == Member && p.members.get(i.handle) == nil:
		return Refusef("no member has the handle %d", i.handle)
	case i.kind == Group && p.groups.get(i.handle) == nil:
		return Refusef("no group has the handle %d", i.handle)
	}
	return nil
}

// Users returns the tables that share a profile.
func Users(prog *ir.Program, p *ir.Profile) []*ir.Table {
	return slices.DeleteFunc(slices.Clone(prog.Tables), func(t *ir.Table) bool { return t.Profile != p })
}

// checkMember refuses a call that no table of a profile can run.
func (s *Switch) checkMember(p *ir.Profile, call Call) error {
	for _, t := range s.Program.Tables {
		if t.Profile == p && ActionNamed(t, call.Action) != nil {
			return call.check(t)
		}
	}
	return Refusef("action profile %s has no action %s", p.Name, call.Action)
}

// CreateMember adds a member to a profile, and returns its handle.
func (s *Switch) CreateMember(p *ir.Profile, call Call) (int, error) {
	if err := s.checkMember(p, call); err != nil {
		return 0, err
	}
	contents := s.profile(p)
	handle := contents.members.add(s.Log, &call)
	undo.Delete(s.Log, contents.uses, index{Member, handle})
	s.touchTarget(p, index{Member, handle})
	return handle, nil
}

// ModifyMember changes what a member runs.
func (s *Switch) ModifyMember(p *ir.Profile, handle int, call Call) error {
	if err := s.checkMember(p, call); err != nil {
		return err
	}
	if err := s.profile(p).check(index{Member, handle}); err != nil {
		return err
	}
	s.profile(p).members.replace(s.Log, handle, &call)
	s.touchTarget(p, index{Member, handle})
	return nil
}

// DeleteMember deletes a member that nothing uses.
func (s *Switch) DeleteMember(p *ir.Profile, handle int) error {
	contents, member := s.profile(p), index{Member, handle}
	if err := contents.check(member); err != nil {
		return err
	}
	if contents.uses[member] != 0 {
		return Refusef("the member is still in use, by an entry or a group")
	}
	contents.members.remove(s.Log, handle)
	s.touchTarget(p, member)
	return nil
}

// CreateGroup adds an empty group to a profile, and returns its handle.
func (s *Switch) CreateGroup(p *ir.Profile) int {
	contents := s.profile(p)
	handle := contents.groups.add(s.Log, &group{})
	undo.Delete(s.Log, contents.uses, index{Group, handle})
	s.touchTarget(p, index{Group, handle})
	return handle
}

// DeleteGroup deletes a group that nothing uses. It may have members.
func (s *Switch) DeleteGroup(p *ir.Profile, handle int) error {
	contents := s.profile(p)
	if err := contents.check(index{Group, handle}); err != nil {
		return err
	}
	if contents.uses[index{Group, handle}] != 0 {
		return Refusef("the group is still in use by an entry")
	}
	for _, member := range contents.groups.get(handle).members {
		s.countMembership(contents, member, -1)
	}
	contents.groups.remove(s.Log, handle)
	s.touchTarget(p, index{Group, handle})
	return nil
}

// membership returns the members of a group, and where a member is or would be among them.
func (p *profile) membership(member, group int) (members []int, at int, present bool, err error) {
	if err := p.check(index{Member, member}); err != nil {
		return nil, 0, false, err
	}
	if err := p.check(index{Group, group}); err != nil {
		return nil, 0, false, err
	}
	members = p.groups.get(group).members
	at, present = slices.BinarySearch(members, member)
	return members, at, present, nil
}

// Join adds a member to a group.
func (s *Switch) Join(p *ir.Profile, member, handle int) error {
	contents := s.profile(p)
	members, at, present, err := contents.membership(member, handle)
	if err != nil {
		return err
	}
	if present {
		return &Refusal{Reason: "the member is in the group already", Redundant: true}
	}
	s.replaceGroup(p, handle, &group{slices.Insert(slices.Clone(members), at, member), contents.groups.get(handle).watched})
	s.countMembership(contents, member, +1)
	return nil
}

// Leave removes a member from a group.
func (s *Switch) Leave(p *ir.Profile, member, handle int) error {
	contents := s.profile(p)
	members, _, present, err := contents.membership(member, handle)
	if err != nil {
		return err
	}
	if !present {
		return &Refusal{Reason: "the member is not in the group", Redundant: true}
	}
	s.replaceGroup(p, handle, &group{without(members, member), without(contents.groups.get(handle).watched, member)})
	s.countMembership(contents, member, -1)
	return nil
}

// Watch says whether a member of a group has a watch port, and so may be passed over.
func (s *Switch) Watch(p *ir.Profile, member, handle int, watched bool) {
	contents := s.profile(p)
	old := contents.groups.get(handle)
	if old == nil || !slices.Contains(old.members, member) || slices.Contains(old.watched, member) == watched {
		return
	}
	changed := &group{old.members, without(old.watched, member)}
	if watched {
		changed.watched = append(changed.watched, member)
	}
	s.replaceGroup(p, handle, changed)
}
