package server

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

// nodes are the handles of the nodes of a multicast group: one for each instance.
type nodes map[uint32]int

func (w writer) replication(e *p4v1.PacketReplicationEngineEntry) error {
	group, session := e.GetMulticastGroupEntry(), e.GetCloneSessionEntry()
	id := entries.GroupID{Kind: ir.Multicast, ID: int(group.GetMulticastGroupId())}
	if session != nil {
		id = entries.GroupID{Kind: ir.Clone, ID: int(session.GetSessionId())}
	}
	var err error
	switch {
	case id.ID < 1 || id.ID >= control.SessionGroups:
		err = control.Refusef("its number is not between 1 and %d", control.SessionGroups-1)
	case session != nil:
		err = w.session(session)
	default:
		err = w.multicast(group.GetMulticastGroupId(), group.GetReplicas())
	}
	if err != nil {
		return fmt.Errorf("%s: %w", id, err)
	}
	return nil
}

func (w writer) session(e *p4v1.CloneSessionEntry) error {
	id := int(e.GetSessionId())
	group := uint32(control.SessionGroups + id)
	if w.kind == p4v1.Update_DELETE {
		if _, exists := w.groups[group]; exists {
			if err := w.Switch.DeleteSession(id); err != nil {
				return fmt.Errorf("the CLI has deleted it, and the server now keeps its group: %s", err.Error())
			}
		}
		return w.multicast(group, nil)
	}
	// The replicas are set first, and a MODIFY keeps them even if the rest is refused.
	if err := w.multicast(group, e.GetReplicas()); err != nil {
		return err
	}
	var err error
	switch {
	case e.GetClassOfService() != 0:
		err = control.Refusef("BMv2's server has no classes of service, so class_of_service must be 0")
	case uint16(e.GetPacketLengthBytes()) != 0:
		err = control.Refusef("BMv2 does not truncate clones, so packet_length_bytes must be 0")
	case w.kind == p4v1.Update_INSERT:
		return w.Switch.SetSession(id, entries.Session{ViaGroup: true, Group: int(group)})
	}
	if err != nil && w.kind == p4v1.Update_INSERT {
		return errors.Join(err, w.deleteMulticast(group))
	}
	return err
}

func (w writer) multicast(id uint32, replicas []*p4v1.Replica) error {
	old, exists := w.groups[id]
	if err := w.checkExistence(exists, "it"); err != nil {
		return err
	}
	if w.kind == p4v1.Update_DELETE {
		return w.deleteMulticast(id)
	}
	ports, err := portsByInstance(replicas)
	if err != nil {
		return err
	}
	if !exists {
		// A group that the CLI made, or an earlier pipeline left, keeps its nodes.
		if err := w.Switch.CreateMulticast(int(id)); err != nil {
			return err
		}
	}
	if err := w.setNodes(id, old, ports); err != nil {
		// The server undoes only a part of what it has done by then.
		return errors.New(err.Error())
	}
	return nil
}

func (w writer) setNodes(id uint32, old nodes, ports map[uint32][]int) (err error) {
	now := nodes{}
	if len(ports) > 1 {
		w.Switch.ShuffleNodes() // the server goes through a hash table
	}
	for _, instance := range slices.Sorted(maps.Keys(ports)) {
		handle, exists := old[instance]
		if exists {
			err = w.Switch.UpdateNode(handle, ports[instance], nil)
		} else if handle, err = w.Switch.CreateNode(instance, ports[instance], nil); err == nil {
			err = w.Switch.Associate(int(id), handle)
		}
		if err != nil {
			return err
		}
		now[instance] = handle
	}
	for instance, handle := range old {
		if _, kept := now[instance]; kept {
			continue
		}
		if err := errors.Join(w.Switch.Dissociate(int(id), handle), w.Switch.DestroyNode(handle)); err != nil {
			return err
		}
	}
	undo.Put(w.Switch.Log, w.groups, id, now)
	return nil
}

func (w writer) deleteMulticast(id uint32) error {
	if err := w.setNodes(id, w.groups[id], nil); err != nil {
		return fmt.Errorf("it is not as the server left it: %s", err.Error())
	}
	w.Switch.DestroyMulticast(int(id))
	undo.Delete(w.Switch.Log, w.groups, id)
	return nil
}

// port is the port of a replica, in the form in which it was written.
type port struct {
	number int
	bytes  int // 0 for egress_port
}

func portOf(r *p4v1.Replica) (port, error) {
	switch written := r.GetPortKind().(type) {
	case *p4v1.Replica_EgressPort:
		return port{number: int(written.EgressPort)}, nil //nolint:staticcheck // clients still write this form
	case *p4v1.Replica_Port:
		size := len(written.Port)
		number := int(int32(ir.Bytes(32, written.Port).Uint64()))
		if size > 4 || number <= 0 {
			return port{}, control.Refusef("the server takes a port of 1 to 4 bytes that is above 0")
		}
		return port{number, size}, nil
	}
	return port{}, control.Refusef("a replica has no port")
}

func portsByInstance(replicas []*p4v1.Replica) (map[uint32][]int, error) {
	type replica struct {
		instance uint32
		port
	}
	var all []replica
	seen, largestOlder := map[replica]bool{}, map[uint32]int{} // by instance, the largest egress_port
	for _, given := range replicas {
		p, err := portOf(given)
		if err != nil {
			return nil, err
		}
		r := replica{given.GetInstance(), p}
		if seen[r] {
			return nil, control.Refusef("port %d is listed twice with instance %d", r.number, r.instance)
		}
		all, seen[r] = append(all, r), true
		if r.bytes == 0 {
			largestOlder[r.instance] = max(largestOlder[r.instance], r.number)
		}
	}
	ports := map[uint32][]int{}
	for _, r := range all {
		// BMv2 takes the older form first, and cuts its bit map at each port.
		if r.bytes > 0 && largestOlder[r.instance] > r.number {
			return nil, fmt.Errorf("instance %d has both port and egress_port, of which BMv2 loses some while the server lists all", r.instance)
		}
		ports[r.instance] = append(ports[r.instance], r.number)
	}
	return ports, nil
}
