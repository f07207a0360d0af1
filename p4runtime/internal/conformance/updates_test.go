package conformance

import (
	"bytes"
	"slices"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

// update returns an update in protobuf's text format.
func (g *generator) update() string {
	const insert, modify, remove = p4v1.Update_INSERT, p4v1.Update_MODIFY, p4v1.Update_DELETE
	u := &p4v1.Update{Type: pick(g, insert, insert, insert, insert, modify, modify, remove), Entity: &p4v1.Entity{}}
	switch n, profiled := g.IntN(20), g.withProfile(); {
	case n < 3 && profiled != nil && !g.oneShot(profiled):
		u.Entity.Entity = &p4v1.Entity_ActionProfileMember{ActionProfileMember: &p4v1.ActionProfileMember{
			ActionProfileId: g.described(profiled).Info.GetImplementationId(), MemberId: g.id(), Action: g.call(profiled),
		}}
	case n < 6 && profiled != nil && !g.oneShot(profiled):
		u.Entity.Entity = &p4v1.Entity_ActionProfileGroup{ActionProfileGroup: g.profileGroup(profiled)}
	case n < 17:
		u.Entity.Entity = &p4v1.Entity_TableEntry{TableEntry: g.tableEntry(u)}
	default:
		u.Entity.Entity = &p4v1.Entity_PacketReplicationEngineEntry{PacketReplicationEngineEntry: g.replication()}
	}
	if g.faulty() && g.oneIn(g.faultsIn) {
		u.Type = p4v1.Update_UNSPECIFIED
	}
	return prototext.MarshalOptions{}.Format(u)
}

// oneShot says whether to use sets of actions for a table. A list mostly keeps to one style.
func (g *generator) oneShot(t *ir.Table) bool {
	return (t.Profile.Selector && g.likesSets) != g.faulty()
}

func (g *generator) described(t *ir.Table) *p4info.Table {
	for _, described := range g.schema.Tables {
		if described.Table == t {
			return described
		}
	}
	return nil
}

func (g *generator) id() uint32 { return pick[uint32](g, 0, 1, 1, 2, 2, 1<<32-1) }

// encode returns the bytes of a value, in one of the forms that the server takes.
func (g *generator) encode(v ir.Value) []byte {
	short := bytes.TrimLeft(v.Bytes(), "\x00")
	if g.faulty() && g.oneIn(3) {
		return ir.Concat.Apply(ir.Ones(1), v).Bytes()
	}
	return pick(g, v.Bytes(), short, append([]byte{0}, short...))
}

func (g *generator) call(t *ir.Table) *p4v1.Action {
	action, call := g.action(t), &p4v1.Action{}
	for id, described := range g.schema.Actions {
		if described.GetPreamble().GetName() == action.Name {
			call.ActionId = id
		}
	}
	for _, i := range g.Perm(len(action.Params)) {
		call.Params = append(call.Params, &p4v1.Action_Param{ParamId: uint32(i + 1), Value: g.encode(g.argument(action.Params[i]))})
	}
	if g.faulty() {
		call.Params = append(call.Params[:len(call.Params)/2], &p4v1.Action_Param{ParamId: 9})
	}
	return call
}

func (g *generator) weight() int32 {
	if g.faulty() {
		return pick[int32](g, 0, -1, 6)
	}
	return pick[int32](g, 1, 1, 2, 3)
}

func (g *generator) profileGroup(t *ir.Table) *p4v1.ActionProfileGroup {
	group := &p4v1.ActionProfileGroup{ActionProfileId: g.described(t).Info.GetImplementationId(), GroupId: g.id()}
	if g.oneIn(5) {
		group.MaxSize = pick[int32](g, -1, 2, 5, 6)
	}
	for range pick(g, 0, 1, 1, 1, 2, 2, 2, 3) {
		group.Members = append(group.Members, &p4v1.ActionProfileGroup_Member{MemberId: g.id(), Weight: g.weight()})
	}
	return group
}

func (g *generator) tableEntry(u *p4v1.Update) *p4v1.TableEntry {
	t := g.described(pick(g, g.tables...))
	e := &p4v1.TableEntry{TableId: t.Info.GetPreamble().GetId()}
	switch {
	case g.oneIn(8):
		e.IsDefaultAction = true
		if !g.faulty() {
			u.Type = p4v1.Update_MODIFY
		}
	case len(g.written) > 0 && (u.Type != p4v1.Update_INSERT || g.oneIn(8)):
		e = proto.CloneOf(pick(g, g.written...))
		t = g.schema.Tables[e.TableId]
	default:
		g.match(t, e)
		g.written = append(g.written, proto.CloneOf(e))
	}
	if !g.faulty() && (!e.IsDefaultAction || !g.oneIn(4)) {
		e.Action = g.tableAction(t.Table)
	}
	if g.faulty() {
		pick(g,
			func() { e.Priority = pick[int32](g, 0, 1, -1) },
			func() { e.CounterData = &p4v1.CounterData{PacketCount: 1} },
			func() { e.MeterConfig = &p4v1.MeterConfig{} },
			func() { e.IdleTimeoutNs = pick[int64](g, -1, 1e12) },
			func() { e.TimeSinceLastHit = &p4v1.TableEntry_IdleTimeout{} },
			func() { e.IsConst = true },
			func() { e.TableId++ },
			func() { e.Action = &p4v1.TableAction{} },
			func() { e.Match = append(e.Match, &p4v1.FieldMatch{FieldId: pick[uint32](g, 1, 9)}) },
		)()
	}
	return e
}

func (g *generator) match(t *p4info.Table, e *p4v1.TableEntry) {
	for _, field := range t.Info.GetMatchFields() {
		kind := p4info.Kind(field)
		if g.faulty() && g.oneIn(3) {
			kind = pick(g, ir.Exact, ir.LPM, ir.Ternary, ir.Range, ir.Optional)
		}
		if kind == ir.Exact && !g.faulty() || kind != ir.Exact && !g.oneIn(4) {
			e.Match = append(e.Match, g.fieldMatch(field, kind))
		}
	}
	if g.oneIn(4) {
		slices.Reverse(e.Match)
	}
	if t.NeedsPriority() {
		e.Priority = pick[int32](g, 1, 1, 2, 3, 1<<31-1)
	}
}

func (g *generator) fieldMatch(field *configv1.MatchField, kind ir.MatchKind) *p4v1.FieldMatch {
	bits, m := int(field.GetBitwidth()), &p4v1.FieldMatch{FieldId: field.GetId()}
	a, b := g.value(bits), g.value(bits)
	switch kind {
	case ir.Exact:
		m.FieldMatchType = &p4v1.FieldMatch_Exact_{Exact: &p4v1.FieldMatch_Exact{Value: g.encode(a)}}
	case ir.Optional:
		m.FieldMatchType = &p4v1.FieldMatch_Optional_{Optional: &p4v1.FieldMatch_Optional{Value: g.encode(a)}}
	case ir.LPM:
		length := g.prefixLength(bits)
		if g.faulty() {
			length = pick(g, length, length, -1, bits+1)
		} else {
			a = ir.Key{Slot: &ir.Slot{Bits: bits}}.Prefix(a, length).A
		}
		m.FieldMatchType = &p4v1.FieldMatch_Lpm{Lpm: &p4v1.FieldMatch_LPM{Value: g.encode(a), PrefixLen: int32(length)}}
	case ir.Ternary:
		if !g.faulty() {
			a = ir.And.Apply(a, b)
		}
		m.FieldMatchType = &p4v1.FieldMatch_Ternary_{Ternary: &p4v1.FieldMatch_Ternary{Value: g.encode(a), Mask: g.encode(b)}}
	default:
		b = pick(g, b, b, ir.Uint(bits, 0xff))
		if a.Cmp(b) > 0 && !g.faulty() {
			a, b = b, a
		}
		m.FieldMatchType = &p4v1.FieldMatch_Range_{Range: &p4v1.FieldMatch_Range{Low: g.encode(a), High: g.encode(b)}}
	}
	return m
}

func (g *generator) tableAction(t *ir.Table) *p4v1.TableAction {
	switch {
	case (t.Profile == nil) != g.faulty():
		return &p4v1.TableAction{Type: &p4v1.TableAction_Action{Action: g.call(t)}}
	case t.Profile == nil && g.oneIn(2), t.Profile != nil && g.oneShot(t):
		set := &p4v1.ActionProfileActionSet{}
		for range pick(g, 0, 1, 1, 1, 2, 2, 2, 3) {
			set.ActionProfileActions = append(set.ActionProfileActions, &p4v1.ActionProfileAction{Action: g.call(t), Weight: g.weight()})
		}
		return &p4v1.TableAction{Type: &p4v1.TableAction_ActionProfileActionSet{ActionProfileActionSet: set}}
	case g.oneIn(2):
		return &p4v1.TableAction{Type: &p4v1.TableAction_ActionProfileGroupId{ActionProfileGroupId: g.id()}}
	}
	return &p4v1.TableAction{Type: &p4v1.TableAction_ActionProfileMemberId{ActionProfileMemberId: g.id()}}
}

func (g *generator) replication() *p4v1.PacketReplicationEngineEntry {
	id := pick[uint32](g, 1, 1, 2, 32767)
	if g.faulty() {
		id = pick[uint32](g, 0, 32768, 32769)
	}
	var replicas []*p4v1.Replica
	for range g.IntN(4) {
		port := pick[uint32](g, 0, 1, 2, 12, 100, 511)
		if g.faulty() {
			port = 599
		}
		r := &p4v1.Replica{Instance: pick[uint32](g, 0, 1, 1, 70000), PortKind: &p4v1.Replica_EgressPort{EgressPort: port}} //nolint:staticcheck // the older form is still written
		if g.oneIn(3) {
			r.PortKind = &p4v1.Replica_Port{Port: g.encode(ir.Uint(32, uint64(port)))}
		} else if g.faulty() {
			r.PortKind = nil
		}
		replicas = append(replicas, r)
	}
	if g.oneIn(2) {
		group := &p4v1.MulticastGroupEntry{MulticastGroupId: id, Replicas: replicas}
		return &p4v1.PacketReplicationEngineEntry{Type: &p4v1.PacketReplicationEngineEntry_MulticastGroupEntry{MulticastGroupEntry: group}}
	}
	session := &p4v1.CloneSessionEntry{SessionId: id, Replicas: replicas}
	if g.faulty() {
		session.ClassOfService, session.PacketLengthBytes = pick[uint32](g, 0, 1), pick[int32](g, 64, 65536)
	}
	return &p4v1.PacketReplicationEngineEntry{Type: &p4v1.PacketReplicationEngineEntry_CloneSessionEntry{CloneSessionEntry: session}}
}
