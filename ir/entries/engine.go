package entries

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Engine is BMv2's replication engine in the terms of its commands, which STF shares with
// simple_switch_CLI.
type Engine struct {
	Nodes     map[int]Node  // by handle
	Multicast map[int][]int // the handles of each group's nodes
	Sessions  map[int]Session
}

// Node is a replica for each of some ports.
type Node struct {
	Instance int
	Ports    []int
}

// Session has replicas of its own, or those of a multicast group.
type Session struct {
	Replicas []Replica
	ViaGroup bool
	Group    int
}

// NewEngine returns the engine of a fresh switch.
func NewEngine() *Engine { return &Engine{map[int]Node{}, map[int][]int{}, map[int]Session{}} }

// Groups returns the copies that each group and session makes.
func (e *Engine) Groups() map[GroupID]*Group {
	groups := map[GroupID]*Group{}
	for id := range e.Multicast {
		groups[GroupID{ir.Multicast, id}] = &Group{Replicas: e.replicas(id)}
	}
	for id, s := range e.Sessions {
		if s.ViaGroup {
			s.Replicas = e.replicas(s.Group)
		}
		groups[GroupID{ir.Clone, id}] = &Group{Replicas: s.Replicas, ViaGroup: s.ViaGroup}
	}
	return groups
}

func (e *Engine) replicas(group int) []Replica {
	var all []Replica
	for _, handle := range e.Multicast[group] {
		// BMv2 keeps a node's ports as a bit map.
		node := e.Nodes[handle]
		for _, port := range slices.Compact(slices.Sorted(slices.Values(node.Ports))) {
			all = append(all, Replica{Port: port, Instance: node.Instance})
		}
	}
	return all
}
