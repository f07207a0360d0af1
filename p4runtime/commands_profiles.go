package p4runtime

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// The CLI's commands for action profiles, which go by handles.

func addProfileCommands(all map[string]command) {
	for name, run := range map[string]func(*shell, *profile, *ir.Table){
		"create_member": func(s *shell, p *profile, t *ir.Table) { p.members[lowestFree(p.members)] = s.member(s.action(t)) },
		"modify_member": func(s *shell, p *profile, t *ir.Table) {
			action, handle := s.action(t), existing(s, p.members)
			p.members[handle] = s.member(action)
		},
		"delete_member": func(s *shell, p *profile, _ *ir.Table) {
			handle := existing(s, p.members)
			delete(p.members, handle)
			for group := range p.groups {
				p.groups[group] = without(p.groups[group], handle)
			}
		},
		"create_group": func(_ *shell, p *profile, _ *ir.Table) { p.groups[lowestFree(p.groups)] = nil },
		"delete_group": func(s *shell, p *profile, _ *ir.Table) { delete(p.groups, existing(s, p.groups)) },
		"add_member_to_group": func(s *shell, p *profile, _ *ir.Table) {
			member, group := existing(s, p.members), existing(s, p.groups)
			p.groups[group] = append(without(p.groups[group], member), member)
			slices.Sort(p.groups[group]) // a selector counts its members by handle
		},
		"remove_member_from_group": func(s *shell, p *profile, _ *ir.Table) {
			member, group := existing(s, p.members), existing(s, p.groups)
			p.groups[group] = without(p.groups[group], member)
		},
	} {
		on := func(s *shell, t *ir.Table) {
			if t == nil || t.Profile == nil {
				s.fail("an action profile is needed here")
			} else {
				run(s, s.profile(t.Profile), t)
			}
		}
		all["table_indirect_"+name] = func(s *shell) { on(s, s.namedTable(false)) }
		all["act_prof_"+name] = func(s *shell) { on(s, s.profileUser()) }
	}
}

// profileUser reads the name of a profile, and returns a table that has it.
func (s *shell) profileUser() *ir.Table {
	var users []*ir.Table
	for _, t := range s.prog.Tables {
		if t.Profile != nil && !slices.ContainsFunc(users, func(u *ir.Table) bool { return u.Profile == t.Profile }) {
			users = append(users, t)
		}
	}
	t, err := named("action profile", s.word("action profile"), users, func(t *ir.Table) string { return t.Profile.Name })
	s.check(err)
	return t
}

func (s *shell) member(action *ir.Action) call {
	return call{action.Name, s.invocation(action)[0].Args}
}

func lowestFree[V any](m map[int]V) int {
	handle := 0
	for _, taken := m[handle]; taken; _, taken = m[handle] {
		handle++
	}
	return handle
}

// existing reads a handle that must be in m.
func existing[V any](s *shell, m map[int]V) int {
	handle := s.number("handle", 32)
	if _, ok := m[handle]; !ok {
		s.check(errNoHandle)
	}
	return handle
}

func without(handles []int, handle int) []int {
	return slices.DeleteFunc(slices.Clone(handles), func(h int) bool { return h == handle })
}
