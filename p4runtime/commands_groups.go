package p4runtime

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
)

// The CLI's commands for action profiles and for replication, which go by handles.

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

// engine is BMv2's replication engine.
type engine struct {
	nodes    map[int]node
	members  map[int][]int // the nodes of each multicast group
	sessions map[int]session
	changed  map[entries.GroupID]source.Pos
}

type node struct {
	rid   int
	ports []int // ascending
}

// session is a port, or else a multicast group.
type session struct {
	port  []entries.Replica
	group int
}

func newEngine() engine {
	return engine{map[int]node{}, map[int][]int{}, map[int]session{}, map[entries.GroupID]source.Pos{}}
}

func addEngineCommands(all map[string]command) {
	maps.Copy(all, map[string]command{
		"mc_mgrp_create": func(s *shell) {
			group := s.number("group", ir.ReplicaIDBits)
			if _, exists := s.members[group]; exists {
				s.fail("multicast group %d exists already", group)
			}
			s.setNodes(group, nil)
		},
		"mc_mgrp_destroy": func(s *shell) { delete(s.members, existing(s, s.members)) },
		"mc_node_create":  func(s *shell) { s.nodes[lowestFree(s.nodes)] = s.ports(s.number("rid", ir.ReplicaIDBits)) },
		"mc_node_update": func(s *shell) {
			handle := existing(s, s.nodes)
			s.nodes[handle] = s.ports(s.nodes[handle].rid)
		},
		"mc_node_destroy": func(s *shell) {
			node := existing(s, s.nodes)
			delete(s.nodes, node)
			for group := range s.members {
				s.members[group] = without(s.members[group], node)
			}
		},
		"mc_node_associate": func(s *shell) {
			group, node := existing(s, s.members), existing(s, s.nodes)
			s.setNodes(group, append(without(s.members[group], node), node))
		},
		"mc_node_dissociate": func(s *shell) {
			group, node := existing(s, s.members), existing(s, s.nodes)
			s.setNodes(group, without(s.members[group], node))
		},
		"mirroring_add": func(s *shell) {
			s.setSession(s.number("session", 15), session{port: []entries.Replica{{Port: s.number("port", s.prog.OutPort.Bits)}}})
		},
		"mirroring_add_mc": func(s *shell) {
			s.setSession(s.number("session", 15), session{group: s.number("group", ir.ReplicaIDBits)})
		},
		"mirroring_delete": func(s *shell) { delete(s.sessions, existing(s, s.sessions)) },
	})
}

// ports reads the rest of a line as the ports of a node.
func (s *shell) ports(rid int) node {
	var ports []int
	for len(s.args) > 0 && s.args[0] != "|" {
		ports = append(ports, s.number("port", s.prog.OutPort.Bits))
	}
	if len(s.args) > 1 {
		s.fail("p4ifc does not follow link aggregation groups")
	}
	s.args = nil
	slices.Sort(ports)
	return node{rid, slices.Compact(ports)}
}

func (s *shell) setNodes(group int, nodes []int) {
	s.members[group], s.changed[entries.GroupID{Kind: ir.Multicast, ID: group}] = nodes, s.pos
}

func (s *shell) setSession(id int, to session) {
	s.sessions[id], s.changed[entries.GroupID{Kind: ir.Clone, ID: id}] = to, s.pos
}

func (s *shell) replicas(group int) []entries.Replica {
	var all []entries.Replica
	for _, handle := range s.members[group] {
		for _, port := range s.nodes[handle].ports {
			all = append(all, entries.Replica{Port: port, Instance: s.nodes[handle].rid})
		}
	}
	return all
}

func (s *shell) installGroups() {
	install := func(id entries.GroupID, replicas []entries.Replica) {
		s.groups[id] = &entries.Group{Pos: s.changed[id], Replicas: replicas}
	}
	for id := range s.members {
		install(entries.GroupID{Kind: ir.Multicast, ID: id}, s.replicas(id))
	}
	for id, to := range s.sessions {
		if to.port == nil {
			to.port = s.replicas(to.group)
		}
		install(entries.GroupID{Kind: ir.Clone, ID: id}, to.port)
	}
}
