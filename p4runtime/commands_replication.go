package p4runtime

import (
	"maps"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
)

// engine is the replication engine, with the line that last changed each group or session.
type engine struct {
	*entries.Engine
	changed map[entries.GroupID]source.Pos
}

func newEngine() engine { return engine{entries.NewEngine(), map[entries.GroupID]source.Pos{}} }

func addEngineCommands(all map[string]command) {
	maps.Copy(all, map[string]command{
		"mc_mgrp_create": func(s *shell) {
			group := s.number("group", ir.ReplicaIDBits)
			if _, exists := s.Multicast[group]; exists {
				s.fail("multicast group %d exists already", group)
			}
			s.setNodes(group, nil)
		},
		"mc_mgrp_destroy": func(s *shell) { delete(s.Multicast, existing(s, s.Multicast)) },
		"mc_node_create":  func(s *shell) { s.Nodes[lowestFree(s.Nodes)] = s.ports(s.number("rid", ir.ReplicaIDBits)) },
		"mc_node_update": func(s *shell) {
			handle := existing(s, s.Nodes)
			s.Nodes[handle] = s.ports(s.Nodes[handle].Instance)
		},
		"mc_node_destroy": func(s *shell) {
			node := existing(s, s.Nodes)
			delete(s.Nodes, node)
			for group := range s.Multicast {
				s.Multicast[group] = without(s.Multicast[group], node)
			}
		},
		"mc_node_associate": func(s *shell) {
			group, node := existing(s, s.Multicast), existing(s, s.Nodes)
			s.setNodes(group, append(without(s.Multicast[group], node), node))
		},
		"mc_node_dissociate": func(s *shell) {
			group, node := existing(s, s.Multicast), existing(s, s.Nodes)
			s.setNodes(group, without(s.Multicast[group], node))
		},
		"mirroring_add": func(s *shell) {
			s.setSession(s.number("session", 15), entries.Session{Replicas: []entries.Replica{{Port: s.number("port", s.prog.OutPort.Bits)}}})
		},
		"mirroring_add_mc": func(s *shell) {
			s.setSession(s.number("session", 15), entries.Session{ViaGroup: true, Group: s.number("group", ir.ReplicaIDBits)})
		},
		"mirroring_delete": func(s *shell) { delete(s.Sessions, existing(s, s.Sessions)) },
	})
}

// ports reads the rest of a line as the ports of a node.
func (s *shell) ports(rid int) entries.Node {
	var ports []int
	for len(s.args) > 0 && s.args[0] != "|" {
		ports = append(ports, s.number("port", s.prog.OutPort.Bits))
	}
	if len(s.args) > 1 {
		s.fail("p4ifc does not follow link aggregation groups")
	}
	s.args = nil
	return entries.Node{Instance: rid, Ports: ports}
}

func (s *shell) setNodes(group int, nodes []int) {
	s.Multicast[group], s.changed[entries.GroupID{Kind: ir.Multicast, ID: group}] = nodes, s.pos
}

func (s *shell) setSession(id int, to entries.Session) {
	s.Sessions[id], s.changed[entries.GroupID{Kind: ir.Clone, ID: id}] = to, s.pos
}

func (s *shell) installGroups() {
	for id, group := range s.Groups() {
		group.Pos, s.groups[id] = s.changed[id], group
	}
}
