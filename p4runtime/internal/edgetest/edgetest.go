// Package edgetest has the edge router of testdata/switch and updates for it, for the tests of
// the judge and the guard. Its policy keeps 192.168.0.0/16, and all that is bridged, on the ports below 10.
package edgetest

import (
	"net/netip"
	"slices"
	"testing"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/p4rttest"
)

// Router is the compiled program, with its policy.
type Router struct {
	Program *ir.Program
	Policy  *policy.Policy
	Schema  *p4info.Schema
	Config  *p4v1.ForwardingPipelineConfig
	// ConstEntries are the program's own entries, as the real switch answered a read of them.
	ConstEntries []*p4v1.Entity
}

// Load loads the router.
func Load(t testing.TB) Router {
	t.Helper()
	const dir = "testdata/switch/"
	config := &p4v1.ForwardingPipelineConfig{P4Info: &configv1.P4Info{}, P4DeviceConfig: fixture.Read(t, dir, "main.bmv2.json.gz")}
	if err := proto.Unmarshal(fixture.Read(t, dir, "main.p4info.bin"), config.P4Info); err != nil {
		t.Fatal(err)
	}
	prog, err := bmv2.Parse("main.json", config.P4DeviceConfig)
	if err != nil {
		t.Fatal(err)
	}
	schema, err := p4info.New(prog, config.P4Info)
	if err != nil {
		t.Fatal(err)
	}
	own := slices.DeleteFunc(p4rttest.Recorded(t, fixture.Path(dir, "good.recording.txt")).Entities, func(e *p4v1.Entity) bool {
		table := schema.Tables[e.GetTableEntry().GetTableId()]
		return table == nil || !table.ConstEntries || e.GetTableEntry().GetIsDefaultAction()
	})
	return Router{prog, fixture.Policy(t, prog, dir+"policy.ifc"), schema, config, own}
}

// The IDs of the P4Info.
const (
	BridgeID, RoutesID, ACLID, ProfileID = 47281156, 38543302, 37519123, 299060103

	forwardID, dropID, floodID, mirrorID = 29683729, 25652968, 31763006, 29804213
)

// Inside is the prefix that must stay on the ports below 10.
const Inside = "192.168.0.0/16"

// Insert returns an INSERT.
func Insert(e *p4v1.Entity) *p4v1.Update { return &p4v1.Update{Type: p4v1.Update_INSERT, Entity: e} }

// Modify returns a MODIFY.
func Modify(e *p4v1.Entity) *p4v1.Update { return &p4v1.Update{Type: p4v1.Update_MODIFY, Entity: e} }

// Delete returns a DELETE.
func Delete(e *p4v1.Entity) *p4v1.Update { return &p4v1.Update{Type: p4v1.Update_DELETE, Entity: e} }

// Forward returns the action that sends a packet to a port.
func Forward(port byte) *p4v1.Action { return withArgument(forwardID, port) }

// Flood returns the action that sends a packet to a multicast group.
func Flood(group byte) *p4v1.Action { return withArgument(floodID, group) }

// Drop returns the action that drops a packet.
func Drop() *p4v1.Action { return &p4v1.Action{ActionId: dropID} }

// Mirror returns the action that clones a packet to session 100.
func Mirror() *p4v1.Action { return &p4v1.Action{ActionId: mirrorID} }

func withArgument(id uint32, argument byte) *p4v1.Action {
	return &p4v1.Action{ActionId: id, Params: []*p4v1.Action_Param{{ParamId: 1, Value: []byte{argument}}}}
}

func entry(e *p4v1.TableEntry) *p4v1.Entity {
	return &p4v1.Entity{Entity: &p4v1.Entity_TableEntry{TableEntry: e}}
}

func direct(a *p4v1.Action) *p4v1.TableAction {
	return &p4v1.TableAction{Type: &p4v1.TableAction_Action{Action: a}}
}

// Default returns the default entry of a table.
func Default(table uint32, a *p4v1.Action) *p4v1.Entity {
	return entry(&p4v1.TableEntry{TableId: table, IsDefaultAction: true, Action: direct(a)})
}

// Host returns the entry of the bridge for a MAC address.
func Host(mac uint64, a *p4v1.Action) *p4v1.Entity {
	exact := &p4v1.FieldMatch_Exact_{Exact: &p4v1.FieldMatch_Exact{Value: ir.Uint(48, mac).Bytes()}}
	return entry(&p4v1.TableEntry{TableId: BridgeID, Match: []*p4v1.FieldMatch{{FieldId: 1, FieldMatchType: exact}}, Action: direct(a)})
}

// Rule returns the entry of the access list for a prefix of destinations.
func Rule(destinations string, priority int32, a *p4v1.Action) *p4v1.Entity {
	e := &p4v1.TableEntry{TableId: ACLID, Priority: priority, Action: direct(a)}
	if prefix := netip.MustParsePrefix(destinations); prefix.Bits() > 0 {
		ternary := &p4v1.FieldMatch_Ternary{Value: prefix.Addr().AsSlice(), Mask: ir.Prefix(ir.Zero(32), prefix.Bits()).B.Bytes()}
		e.Match = []*p4v1.FieldMatch{{FieldId: 2, FieldMatchType: &p4v1.FieldMatch_Ternary_{Ternary: ternary}}}
	}
	return entry(e)
}

// Route returns the route for a prefix.
func Route(destinations string, target *p4v1.TableAction) *p4v1.Entity {
	e := &p4v1.TableEntry{TableId: RoutesID, Action: target}
	if prefix := netip.MustParsePrefix(destinations); prefix.Bits() > 0 {
		lpm := &p4v1.FieldMatch_LPM{Value: prefix.Addr().AsSlice(), PrefixLen: int32(prefix.Bits())}
		e.Match = []*p4v1.FieldMatch{{FieldId: 1, FieldMatchType: &p4v1.FieldMatch_Lpm{Lpm: lpm}}}
	}
	return entry(e)
}

// ToMember returns the target of a route that runs a member.
func ToMember(id uint32) *p4v1.TableAction {
	return &p4v1.TableAction{Type: &p4v1.TableAction_ActionProfileMemberId{ActionProfileMemberId: id}}
}

// ToGroup returns the target of a route that runs a group.
func ToGroup(id uint32) *p4v1.TableAction {
	return &p4v1.TableAction{Type: &p4v1.TableAction_ActionProfileGroupId{ActionProfileGroupId: id}}
}

// ToSet returns the target of a route that has its own set of actions.
func ToSet(actions ...*p4v1.Action) *p4v1.TableAction {
	set := &p4v1.ActionProfileActionSet{}
	for _, a := range actions {
		set.ActionProfileActions = append(set.ActionProfileActions, &p4v1.ActionProfileAction{Action: a, Weight: 1})
	}
	return &p4v1.TableAction{Type: &p4v1.TableAction_ActionProfileActionSet{ActionProfileActionSet: set}}
}

// Member returns a member of the routes' profile.
func Member(id uint32, a *p4v1.Action) *p4v1.Entity {
	member := &p4v1.ActionProfileMember{ActionProfileId: ProfileID, MemberId: id, Action: a}
	return &p4v1.Entity{Entity: &p4v1.Entity_ActionProfileMember{ActionProfileMember: member}}
}

// Group returns a group of the routes' profile.
func Group(id uint32, members ...uint32) *p4v1.Entity {
	group := &p4v1.ActionProfileGroup{ActionProfileId: ProfileID, GroupId: id}
	for _, member := range members {
		group.Members = append(group.Members, &p4v1.ActionProfileGroup_Member{MemberId: member, Weight: 1})
	}
	return &p4v1.Entity{Entity: &p4v1.Entity_ActionProfileGroup{ActionProfileGroup: group}}
}

// Multicast returns multicast group 1, which may reach the ports below 10.
func Multicast(ports ...byte) *p4v1.Entity {
	group := &p4v1.MulticastGroupEntry{MulticastGroupId: 1, Replicas: replicas(ports)}
	return replication(&p4v1.PacketReplicationEngineEntry{Type: &p4v1.PacketReplicationEngineEntry_MulticastGroupEntry{MulticastGroupEntry: group}})
}

// Session returns clone session 100, which may reach port 9.
func Session(ports ...byte) *p4v1.Entity {
	session := &p4v1.CloneSessionEntry{SessionId: 100, Replicas: replicas(ports)}
	return replication(&p4v1.PacketReplicationEngineEntry{Type: &p4v1.PacketReplicationEngineEntry_CloneSessionEntry{CloneSessionEntry: session}})
}

func replication(e *p4v1.PacketReplicationEngineEntry) *p4v1.Entity {
	return &p4v1.Entity{Entity: &p4v1.Entity_PacketReplicationEngineEntry{PacketReplicationEngineEntry: e}}
}

func replicas(ports []byte) []*p4v1.Replica {
	var all []*p4v1.Replica
	for instance, port := range ports {
		all = append(all, &p4v1.Replica{PortKind: &p4v1.Replica_Port{Port: []byte{port}}, Instance: uint32(instance)})
	}
	return all
}
