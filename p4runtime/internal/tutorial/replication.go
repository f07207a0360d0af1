package tutorial

import (
	"errors"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
)

func multicastGroup(e object) (*p4v1.Update, error) {
	id, errID := integer[uint32](e["multicast_group_id"], "multicast_group_id")
	replicas, errReplicas := replicasOf(e)
	group := &p4v1.MulticastGroupEntry{MulticastGroupId: id, Replicas: replicas}
	entry := &p4v1.PacketReplicationEngineEntry{Type: &p4v1.PacketReplicationEngineEntry_MulticastGroupEntry{MulticastGroupEntry: group}}
	return insert(entry), errors.Join(errID, errReplicas)
}

func cloneSession(e object) (*p4v1.Update, error) {
	id, errID := integer[uint32](e["clone_session_id"], "clone_session_id")
	replicas, errReplicas := replicasOf(e)
	session := &p4v1.CloneSessionEntry{SessionId: id, Replicas: replicas}
	var errLength error
	if length := e["packet_length_bytes"]; length.Exists() {
		session.PacketLengthBytes, errLength = integer[int32](length, "packet_length_bytes")
	}
	entry := &p4v1.PacketReplicationEngineEntry{Type: &p4v1.PacketReplicationEngineEntry_CloneSessionEntry{CloneSessionEntry: session}}
	return insert(entry), errors.Join(errID, errReplicas, errLength)
}

func insert(entry *p4v1.PacketReplicationEngineEntry) *p4v1.Update {
	entity := &p4v1.Entity_PacketReplicationEngineEntry{PacketReplicationEngineEntry: entry}
	return &p4v1.Update{Type: p4v1.Update_INSERT, Entity: &p4v1.Entity{Entity: entity}}
}

func replicasOf(e object) ([]*p4v1.Replica, error) {
	if !e["replicas"].IsArray() {
		return nil, errors.New("the list of replicas is missing")
	}
	var replicas []*p4v1.Replica
	for _, element := range e["replicas"].Array() {
		r := objectOf(element)
		port, errPort := integer[uint32](r["egress_port"], "egress_port")
		instance, errInstance := integer[uint32](r["instance"], "instance")
		if err := errors.Join(errPort, errInstance); err != nil {
			return nil, err
		}
		replicas = append(replicas, &p4v1.Replica{PortKind: &p4v1.Replica_EgressPort{EgressPort: port}, Instance: instance}) //nolint:staticcheck // the older form is still written
	}
	return replicas, nil
}
