package commands

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// profileCommand is a command for an action profile, once the profile has been read.
type profileCommand struct {
	run        func(*Shell, *ir.Profile)
	groups     bool // it needs a selector
	cumulative bool
}

// profileCommands returns each command twice: it names a profile, or in its older form a
// table that has one to itself.
func profileCommands() map[string]command {
	all := map[string]command{}
	for name, c := range map[string]profileCommand{
		"create_member":            {run: (*Shell).createMember, cumulative: true},
		"modify_member":            {run: (*Shell).modifyMember},
		"delete_member":            {run: (*Shell).deleteMember},
		"create_group":             {run: (*Shell).createGroup, groups: true, cumulative: true},
		"delete_group":             {run: (*Shell).deleteGroup, groups: true},
		"add_member_to_group":      {run: (*Shell).join, groups: true},
		"remove_member_from_group": {run: (*Shell).leave, groups: true},
	} {
		on := func(read func(*Shell) *ir.Profile) command {
			return command{cumulative: c.cumulative, run: func(s *Shell) {
				s.need("action profile")
				p := read(s)
				if s.err == nil && c.groups && !p.Selector {
					s.refuse("action profile %s has no selector, and so no groups", p.Name)
				}
				if s.err == nil {
					c.run(s, p)
				}
			}}
		}
		all["act_prof_"+name] = on((*Shell).profile)
		all["table_indirect_"+name] = on((*Shell).profileOfTable)
	}
	return all
}

func (s *Shell) profile() *ir.Profile {
	p, err := s.names.profiles.find(s.word())
	s.check(err)
	return p
}

func (s *Shell) profileOfTable() *ir.Profile {
	t := s.tableFor(control.Member)
	if s.err != nil {
		return nil
	}
	if len(control.Users(s.sw.Program, t.Profile)) > 1 {
		s.refuse("table %s shares its action profile, so it needs the act_prof commands", t.Name)
	}
	p, err := s.names.profiles.find(t.Profile.Name)
	s.check(err)
	return p
}

func (s *Shell) memberAction(p *ir.Profile) *ir.Action {
	return s.action("action profile "+p.Name, control.Users(s.sw.Program, p)...)
}

func (s *Shell) createMember(p *ir.Profile) {
	s.need("action")
	if call := s.call(s.memberAction(p)); s.err == nil {
		_, s.err = s.sw.CreateMember(p, call)
	}
}

func (s *Shell) modifyMember(p *ir.Profile) {
	s.need("action", "member")
	action := s.memberAction(p)
	number := s.decimal("member", s.word())
	call := s.callAfterHandle(action)
	if handle := s.send("member", number, 32); s.err == nil {
		s.err = s.sw.ModifyMember(p, handle, call)
	}
}

func (s *Shell) deleteMember(p *ir.Profile) {
	if n := s.numbers("member"); s.err == nil {
		s.err = s.sw.DeleteMember(p, n[0])
	}
}

func (s *Shell) createGroup(p *ir.Profile) {
	if s.done() {
		s.sw.CreateGroup(p)
	}
}

func (s *Shell) deleteGroup(p *ir.Profile) {
	if n := s.numbers("group"); s.err == nil {
		s.err = s.sw.DeleteGroup(p, n[0])
	}
}

func (s *Shell) join(p *ir.Profile) {
	if n := s.numbers("member", "group"); s.err == nil {
		s.err = s.sw.Join(p, n[0], n[1])
	}
}

func (s *Shell) leave(p *ir.Profile) {
	if n := s.numbers("member", "group"); s.err == nil {
		s.err = s.sw.Leave(p, n[0], n[1])
	}
}
