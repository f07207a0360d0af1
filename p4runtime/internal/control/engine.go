package control

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

// The limits of simple_switch's replication engine.
const (
	maxGroups   = 4096
	maxNodes    = 4096
	mapSize     = 512 // of a bit map of ports, or of link aggregation groups
	maxLAG      = 256
	maxSession  = 1<<15 - 1
	lagHash     = 0xff    // what picks the port of a link aggregation group, for every packet
	largestPort = 1 << 20 // beyond it, the map that a client builds may exhaust its memory
)

// engine is the replication engine, and the mirroring sessions that use it.
type engine struct {
	groups   map[int]multicastGroup
	nodes    handles[node]
	lags     map[int][]int // the ports of each link aggregation group
	sessions map[int]session
	shuffled bool // see ShuffleNodes
	// shortQueues says that the depth of some egress queue has been set.
	shortQueues bool
}

type multicastGroup struct {
	nodes []int
	pos   source.Pos // of the last change
}

type node struct {
	instance    int
	ports, lags []int
	// A node stays associated with a group that is destroyed.
	associated bool
	group      int
}

type session struct {
	entries.Session
	pos source.Pos
}

func newEngine() engine {
	return engine{groups: map[int]multicastGroup{}, lags: map[int][]int{}, sessions: map[int]session{}}
}

func (e *engine) clone() engine {
	return engine{maps.Clone(e.groups), e.nodes.clone(), maps.Clone(e.lags), maps.Clone(e.sessions), e.shuffled, e.shortQueues}
}

// CreateMulticast creates a multicast group. One that exists keeps its nodes.
func (s *Switch) CreateMulticast(id int) error {
	if len(s.engine.groups) >= maxGroups {
		return Refusef("the switch has room for only %d multicast groups", maxGroups)
	}
	if _, exists := s.engine.groups[id]; !exists {
		s.setNodes(id, nil)
	}
	return nil
}

// DestroyMulticast destroys a multicast group, if it exists.
func (s *Switch) DestroyMulticast(id int) {
	if reachable(id) {
		undo.Delete(s.Log, s.engine.groups, id)
		s.tracker.touchGroup(id)
	}
}

// reachable reports whether a group that has been created can be named again. BMv2 widens
// a negative number with zeros when it creates the group, and with ones from then on.
func reachable(id int) bool { return id >= 0 }

func (s *Switch) setNodes(id int, nodes []int) {
	undo.Put(s.Log, s.engine.groups, id, multicastGroup{nodes, s.Pos})
	s.tracker.touchGroup(id)
}

// bitMap returns the numbers that BMv2 makes of a list. It is sent a bit map with the
// largest number first, and keeps the first 512 bits: a larger number shifts them all.
func (s *Switch) bitMap(numbers []int) ([]int, error) {
	numbers = slices.Compact(slices.Sorted(slices.Values(numbers)))
	if len(numbers) == 0 || numbers[len(numbers)-1] < mapSize {
		return numbers, nil
	}
	largest := numbers[len(numbers)-1]
	if largest > largestPort {
		return nil, fmt.Errorf("port %d is out of range", largest)
	}
	var kept []int
	for _, n := range numbers {
		if shifted := n - (largest + 1 - mapSize); shifted >= 0 {
			kept = append(kept, shifted)
		}
	}
	s.Warnf("the switch has no port %d, and so takes the ports %v for %v", largest, numbers, kept)
	return kept, nil
}

func (s *Switch) withPorts(n node, ports, lags []int) (*node, error) {
	var errPorts, errLAGs error
	n.ports, errPorts = s.bitMap(ports)
	n.lags, errLAGs = s.bitMap(lags)
	return &n, errors.Join(errPorts, errLAGs)
}

// CreateNode creates a node that makes a copy for each of some ports and link aggregation
// groups, and returns its handle.
func (s *Switch) CreateNode(instance uint32, ports, lags []int) (int, error) {
	if s.engine.nodes.len() >= maxNodes {
		return 0, Refusef("the switch has room for only %d multicast nodes", maxNodes)
	}
	n, err := s.withPorts(node{instance: int(instance % (1 << ir.ReplicaIDBits))}, ports, lags)
	if err != nil {
		return 0, err
	}
	if n.instance != int(instance) {
		s.Warnf("the instance %d does not fit in egress_rid, so it acts as %d", instance, n.instance)
	}
	return s.engine.nodes.add(s.Log, n), nil
}

// Nodes returns how many nodes there are, and how many the switch has room for.
func (s *Switch) Nodes() (used, room int) { return s.engine.nodes.len(), maxNodes }

// ShuffleNodes records that some nodes were created in an order that is not known, so that
// their real handles may be each other's.
func (s *Switch) ShuffleNodes() { undo.Set(s.Log, &s.engine.shuffled, true) }

// NodesAreShuffled reports whether ShuffleNodes has been called.
func (s *Switch) NodesAreShuffled() bool { return s.engine.shuffled }

func (s *Switch) node(handle int) (node, error) {
	if n := s.engine.nodes.get(handle); n != nil {
		return *n, nil
	}
	return node{}, Refusef("there is no node %d: mc_node_create numbers them from 0", handle)
}

// UpdateNode gives a node other ports.
func (s *Switch) UpdateNode(handle int, ports, lags []int) error {
	old, err := s.node(handle)
	if err != nil {
		return err
	}
	n, err := s.withPorts(old, ports, lags)
	if err != nil {
		return err
	}
	s.engine.nodes.replace(s.Log, handle, n)
	if group := s.engine.groups[n.group]; slices.Contains(group.nodes, handle) {
		s.setNodes(n.group, group.nodes)
	}
	return nil
}

// DestroyNode destroys a node, also one that is in a group.
func (s *Switch) DestroyNode(handle int) error {
	n, err := s.node(handle)
	if err != nil {
		return err
	}
	if n.associated {
		group, exists := s.engine.groups[n.group]
		if !exists {
			return fmt.Errorf("the group of node %d has been destroyed, so this fails inside the switch and stops its CLI", handle)
		}
		s.setNodes(n.group, without(group.nodes, handle))
	}
	s.engine.nodes.remove(s.Log, handle)
	return nil
}

func (s *Switch) groupAndNode(id, handle int) (multicastGroup, node, error) {
	n, err := s.node(handle)
	group, exists := s.engine.groups[id]
	if err == nil && (!exists || !reachable(id)) {
		err = Refusef("there is no group %d: mc_mgrp_create makes one", id)
	}
	return group, n, err
}

// Associate puts a node in a group. It can be in only one.
func (s *Switch) Associate(id, handle int) error {
	group, n, err := s.groupAndNode(id, handle)
	if err != nil {
		return err
	}
	if n.associated {
		reason := fmt.Sprintf("node %d is associated with group %d already", handle, n.group)
		return &Refusal{Reason: reason, Redundant: slices.Contains(group.nodes, handle)}
	}
	n.associated, n.group = true, id
	s.engine.nodes.replace(s.Log, handle, &n)
	s.setNodes(id, append(slices.Clip(group.nodes), handle))
	return nil
}

// Dissociate takes a node out of its group.
func (s *Switch) Dissociate(id, handle int) error {
	group, n, err := s.groupAndNode(id, handle)
	if err != nil {
		return err
	}
	if !n.associated || n.group != id {
		return &Refusal{Reason: fmt.Sprintf("node %d is not associated with group %d", handle, id), Redundant: true}
	}
	n.associated = false
	s.engine.nodes.replace(s.Log, handle, &n)
	s.setNodes(id, without(group.nodes, handle))
	return nil
}

// SetLAG sets the ports of a link aggregation group.
func (s *Switch) SetLAG(id int, ports []int) error {
	if id < 0 || id > maxLAG {
		return Refusef("link aggregation groups are numbered from 0 to %d", maxLAG)
	}
	kept, err := s.bitMap(ports)
	s.engine.lags[id] = kept
	return err
}

// SetSession sets a mirroring session. For a number out of range BMv2 reports no error,
// and does nothing.
func (s *Switch) SetSession(id int, to entries.Session) error {
	if id < 0 || id > maxSession {
		s.Warnf("the switch ignores session %d, since sessions are numbered from 0 to %d", id, maxSession)
		return nil
	}
	for _, r := range to.Replicas {
		if r.Port < 0 || r.Port >= 1<<s.Program.OutPort.Bits {
			return fmt.Errorf("port %d does not fit in egress_port, so no contract can speak of it", r.Port)
		}
	}
	undo.Put(s.Log, s.engine.sessions, id, session{to, s.Pos})
	if to.ViaGroup {
		s.tracker.touchGroup(to.Group)
	}
	return nil
}

// ShortenQueues notes that the depth of some egress queue has been set, so that it may drop a clone.
func (s *Switch) ShortenQueues() { undo.Set(s.Log, &s.engine.shortQueues, true) }

// DeleteSession deletes a mirroring session.
func (s *Switch) DeleteSession(id int) error {
	if _, exists := s.engine.sessions[id]; !exists {
		return &Refusal{Reason: fmt.Sprintf("there is no session %d", id), Redundant: true}
	}
	undo.Delete(s.Log, s.engine.sessions, id)
	return nil
}

func everyGroup(int) bool { return true }

// installed returns the copies that the wanted groups make, and the sessions that use no other group.
func (e *engine) installed(wanted func(group int) bool) map[entries.GroupID]*entries.Group {
	plain := entries.NewEngine()
	for id, group := range e.groups {
		if !wanted(id) {
			continue
		}
		var nodes []int
		for _, handle := range group.nodes {
			n := e.nodes.get(handle)
			plain.Nodes[handle] = entries.Node{Instance: n.instance, Ports: n.ports}
			nodes = append(nodes, handle)
			// A link aggregation group is like one more node, with one of its ports.
			for _, lag := range n.lags {
				if ports := e.lags[lag]; len(ports) > 0 {
					extra := maxNodes + len(plain.Nodes)
					plain.Nodes[extra] = entries.Node{Instance: n.instance, Ports: []int{ports[lagHash%len(ports)]}}
					nodes = append(nodes, extra)
				}
			}
		}
		plain.Multicast[id] = nodes
	}
	for id, s := range e.sessions {
		if !s.ViaGroup || wanted(s.Group) {
			plain.Sessions[id] = s.Session
		}
	}
	groups := plain.Groups()
	for id, group := range groups {
		switch {
		case id.Kind == ir.Clone:
			group.Pos, group.ShortQueues = e.sessions[id.ID].pos, e.shortQueues
		case id.ID < 1 || id.ID >= 1<<ir.ReplicaIDBits:
			delete(groups, id) // mcast_grp cannot name it, though a session can
		default:
			group.Pos = e.groups[id.ID].pos
		}
	}
	return groups
}

// HasLAGsButNoReplicas reports whether there is a link aggregation group, while no
// multicast group has a node.
func (s *Switch) HasLAGsButNoReplicas() bool {
	for _, group := range s.engine.groups {
		if len(group.nodes) > 0 {
			return false
		}
	}
	return len(s.engine.lags) > 0
}
