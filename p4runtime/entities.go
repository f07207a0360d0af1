package p4runtime

import (
	"errors"
	"fmt"
	"slices"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Write applies the updates of a request, in order. After an error c is half changed.
func (c *Config) Write(s *Schema, request *p4v1.WriteRequest) error {
	for i, u := range request.GetUpdates() {
		if err := (writer{c, s, source.Pos{}, u.GetType()}).entity(u.GetEntity()); err != nil {
			return fmt.Errorf("update %d: %w", i+1, err)
		}
	}
	return nil
}

// writer applies one update. What a read returns is inserted.
type writer struct {
	*Config
	schema *Schema
	pos    source.Pos
	kind   p4v1.Update_Type
}

func (w writer) entity(e *p4v1.Entity) error {
	if w.kind != p4v1.Update_INSERT && w.kind != p4v1.Update_MODIFY && w.kind != p4v1.Update_DELETE {
		return errors.New("the update's type is not INSERT, MODIFY or DELETE")
	}
	switch e := e.GetEntity().(type) {
	case *p4v1.Entity_TableEntry:
		return w.tableEntry(e.TableEntry)
	case *p4v1.Entity_ActionProfileMember:
		return w.member(e.ActionProfileMember)
	case *p4v1.Entity_ActionProfileGroup:
		return w.profileGroup(e.ActionProfileGroup)
	case *p4v1.Entity_PacketReplicationEngineEntry:
		return w.replication(e.PacketReplicationEngineEntry)
	case *p4v1.Entity_ValueSetEntry:
		// BMv2's server refuses these, so what the set holds is anybody's guess.
		if t := w.schema.valueSets[e.ValueSetEntry.GetValueSetId()]; t != nil {
			w.table(t).unknown = true
		}
	case *p4v1.Entity_CounterEntry, *p4v1.Entity_DirectCounterEntry, *p4v1.Entity_MeterEntry, *p4v1.Entity_DirectMeterEntry,
		*p4v1.Entity_RegisterEntry, *p4v1.Entity_DigestEntry:
		// The analyses allow these any state.
	default:
		return errors.New("this entity is empty, or of a kind that p4ifc does not know")
	}
	return nil
}

func (w writer) tableEntry(e *p4v1.TableEntry) error {
	t := w.schema.tables[e.GetTableId()]
	if t == nil {
		return fmt.Errorf("the P4Info has no table %d", e.GetTableId())
	}
	r := newRow(t.Table, w.pos)
	if e.GetIsDefaultAction() && e.GetAction().GetType() == nil {
		return w.setDefault(t.Table, nil)
	}
	if w.kind != p4v1.Update_DELETE {
		if err := w.tableAction(t.Table, r, e.GetAction()); err != nil {
			return err
		}
	}
	if e.GetIsDefaultAction() {
		if len(e.GetMatch()) > 0 || w.kind == p4v1.Update_DELETE {
			return errors.New("a default entry has no match, and cannot be deleted")
		}
		return w.setDefault(t.Table, r)
	}
	if err := t.match(r, e); err != nil {
		return fmt.Errorf("table %s: %w", t.Name, err)
	}
	if w.kind == p4v1.Update_INSERT {
		return w.insert(t.Table, r)
	}
	handle, ok := w.table(t.Table).byKey[identity(&r.Entry)]
	switch {
	case !ok:
		return errNoEntry
	case w.kind == p4v1.Update_DELETE:
		return w.remove(t.Table, handle)
	}
	return w.replace(t.Table, handle, r)
}

// match fills in the key of r. A field that is left out matches anything.
func (t *tableInfo) match(r *row, e *p4v1.TableEntry) error {
	given := make([]bool, len(t.Keys))
	for _, field := range e.GetMatch() {
		i, ok := t.keys[field.GetFieldId()]
		if !ok || given[i] {
			return fmt.Errorf("field %d is unknown, or given twice", field.GetFieldId())
		}
		given[i] = true
		if err := fieldMatch(r, i, t.Keys[i], field); err != nil {
			return fmt.Errorf("key %s: %w", t.Keys[i].Name, err)
		}
	}
	return finish(t.Table, r, given, int(e.GetPriority()))
}

// finish checks an entry in P4Runtime's terms, and ranks it.
func finish(t *ir.Table, r *row, given []bool, priority int) error {
	for i, key := range t.Keys {
		if key.Kind == ir.Exact && !given[i] {
			return fmt.Errorf("the exact key %s is missing", key.Name)
		}
	}
	switch needed := t.NeedsPriority(); {
	case needed && priority <= 0:
		return errors.New("its entries need a priority above 0")
	case needed:
		r.prioritize(priority, true)
	case priority != 0:
		return errors.New("its entries take no priority")
	}
	return nil
}

func fieldMatch(r *row, i int, key ir.Key, field *p4v1.FieldMatch) error {
	var (
		kind          ir.MatchKind
		first, second []byte
	)
	switch m := field.GetFieldMatchType().(type) {
	case *p4v1.FieldMatch_Exact_:
		kind, first = ir.Exact, m.Exact.GetValue()
	case *p4v1.FieldMatch_Optional_:
		kind, first = ir.Optional, m.Optional.GetValue()
	case *p4v1.FieldMatch_Lpm:
		kind, first = ir.LPM, m.Lpm.GetValue()
	case *p4v1.FieldMatch_Ternary_:
		kind, first, second = ir.Ternary, m.Ternary.GetValue(), m.Ternary.GetMask()
	case *p4v1.FieldMatch_Range_:
		kind, first, second = ir.Range, m.Range.GetLow(), m.Range.GetHigh()
	default:
		kind = ir.Selector
	}
	if kind != key.Kind {
		return fmt.Errorf("it needs a match of the kind %s", key.Kind)
	}
	a, err := fromBytes(key.Slot.Bits, first)
	b, errB := fromBytes(key.Slot.Bits, second)
	if err = errors.Join(err, errB); err != nil {
		return err
	}
	if kind == ir.LPM {
		return r.prefix(i, a, int(field.GetLpm().GetPrefixLen()))
	}
	r.Matches[i] = twoValued(kind, a, b)
	return nil
}

// twoValued returns the match of a kind other than LPM. An exact one ignores b.
func twoValued(kind ir.MatchKind, a, b ir.Value) ir.Match {
	switch kind {
	case ir.Ternary:
		return ir.Masked(a, b)
	case ir.Range:
		return ir.Between(a, b)
	}
	return ir.Exactly(a)
}

func fromBytes(bits int, b []byte) (ir.Value, error) {
	v := ir.Bytes(8*len(b), b)
	if v.BitLen() > bits {
		return v, fmt.Errorf("%v does not fit in %d bits", v, bits)
	}
	return v.Resize(bits), nil
}

func (w writer) tableAction(t *ir.Table, r *row, action *p4v1.TableAction) error {
	var actions []*p4v1.Action
	switch a := action.GetType().(type) {
	case *p4v1.TableAction_Action:
		actions = append(actions, a.Action)
	case *p4v1.TableAction_ActionProfileActionSet:
		for _, member := range a.ActionProfileActionSet.GetActionProfileActions() {
			actions = append(actions, member.GetAction())
		}
	case *p4v1.TableAction_ActionProfileMemberId:
		r.via, r.id = viaMember, int(a.ActionProfileMemberId)
	case *p4v1.TableAction_ActionProfileGroupId:
		r.via, r.id = viaGroup, int(a.ActionProfileGroupId)
	default:
		return fmt.Errorf("an entry of %s has no action", t.Name)
	}
	for _, a := range actions {
		inv, err := w.invocation([]*ir.Table{t}, a)
		if err != nil {
			return err
		}
		r.Members = append(r.Members, inv)
	}
	return nil
}

// invocation decodes a call of an action that one of the tables lists.
func (w writer) invocation(tables []*ir.Table, a *p4v1.Action) (inv ir.Invocation, err error) {
	info := w.schema.actions[a.GetActionId()]
	for _, t := range tables {
		if inv.Action == nil && info != nil {
			inv.Action = actionNamed(t, info.GetPreamble().GetName())
		}
	}
	if inv.Action == nil {
		return inv, fmt.Errorf("table %s has no action %d", tables[0].Name, a.GetActionId())
	}
	if len(a.GetParams()) != len(inv.Action.Params) {
		return inv, fmt.Errorf("%s takes %d arguments, not %d", inv.Action.Name, len(inv.Action.Params), len(a.GetParams()))
	}
	inv.Args = make([]ir.Value, len(inv.Action.Params))
	for i, param := range info.GetParams() {
		at := slices.IndexFunc(a.GetParams(), func(p *p4v1.Action_Param) bool { return p.GetParamId() == param.GetId() })
		if at < 0 {
			return inv, fmt.Errorf("%s lacks its argument %s", inv.Action.Name, param.GetName())
		}
		if inv.Args[i], err = fromBytes(inv.Action.Params[i].Slot.Bits, a.GetParams()[at].GetValue()); err != nil {
			return inv, fmt.Errorf("argument %s of %s: %w", param.GetName(), inv.Action.Name, err)
		}
	}
	return inv, nil
}

// users returns the tables that share a profile.
func (c *Config) users(p *ir.Profile) []*ir.Table {
	return slices.DeleteFunc(slices.Clone(c.prog.Tables), func(t *ir.Table) bool { return t.Profile != p })
}

// update applies an update of the writer's kind to one element of a map.
func update[K comparable, V any](w writer, m map[K]V, what string, key K, value V) error {
	if _, exists := m[key]; exists && w.kind == p4v1.Update_INSERT {
		return fmt.Errorf("%s exists already", what)
	} else if !exists && w.kind != p4v1.Update_INSERT {
		return fmt.Errorf("%s does not exist", what)
	}
	if m[key] = value; w.kind == p4v1.Update_DELETE {
		delete(m, key)
	}
	return nil
}

func (w writer) member(m *p4v1.ActionProfileMember) error {
	p := w.schema.profiles[m.GetActionProfileId()]
	if p == nil {
		return fmt.Errorf("no table has the action profile %d", m.GetActionProfileId())
	}
	var member call
	if w.kind != p4v1.Update_DELETE {
		inv, err := w.invocation(w.users(p), m.GetAction())
		if err != nil {
			return err
		}
		member = call{inv.Action.Name, inv.Args}
	}
	return update(w, w.profile(p).members, fmt.Sprint("member ", m.GetMemberId()), int(m.GetMemberId()), member)
}

func (w writer) profileGroup(g *p4v1.ActionProfileGroup) error {
	p := w.schema.profiles[g.GetActionProfileId()]
	if p == nil {
		return fmt.Errorf("no table has the action profile %d", g.GetActionProfileId())
	}
	var members []int
	for _, m := range g.GetMembers() {
		members = append(members, int(m.GetMemberId()))
	}
	return update(w, w.profile(p).groups, fmt.Sprint("group ", g.GetGroupId()), int(g.GetGroupId()), members)
}

func (w writer) replication(e *p4v1.PacketReplicationEngineEntry) error {
	id, replicas := entries.GroupID{Kind: ir.Multicast}, e.GetMulticastGroupEntry().GetReplicas()
	id.ID = int(e.GetMulticastGroupEntry().GetMulticastGroupId())
	if session := e.GetCloneSessionEntry(); session != nil {
		id, replicas = entries.GroupID{Kind: ir.Clone, ID: int(session.GetSessionId())}, session.GetReplicas()
		if session.GetPacketLengthBytes() != 0 {
			return errTruncatedClone
		}
	}
	group := &entries.Group{Pos: w.pos}
	for _, r := range replicas {
		port := int(r.GetEgressPort()) //nolint:staticcheck // a switch answers in the form that was written
		if len(r.GetPort()) > 0 {
			port = ir.Bytes(8*len(r.GetPort()), r.GetPort()).Clamp(1 << 32)
		}
		group.Replicas = append(group.Replicas, entries.Replica{Port: port, Instance: int(r.GetInstance())})
	}
	return w.setGroup(id, group)
}

var errTruncatedClone = errors.New("BMv2 does not truncate clones, so packet_length_bytes must be 0")

// sessionGroups is where BMv2's server keeps the multicast group behind each clone session.
const sessionGroups = 1 << 15

func (w writer) setGroup(id entries.GroupID, group *entries.Group) error {
	if id.ID < 1 || id.ID >= sessionGroups {
		return fmt.Errorf("%s: the number is not between 1 and %d", groupName(id), sessionGroups-1)
	}
	if err := w.checkReplicas(group.Replicas); err != nil {
		return err
	}
	if err := update(w, w.groups, groupName(id), id, group); err != nil || id.Kind != ir.Clone {
		return err
	}
	return update(w, w.groups, groupName(id), entries.GroupID{Kind: ir.Multicast, ID: sessionGroups + id.ID}, group)
}

func (c *Config) checkReplicas(replicas []entries.Replica) error {
	for _, r := range replicas {
		if r.Port < 0 || r.Port >= 1<<c.prog.OutPort.Bits || r.Instance < 0 || r.Instance >= 1<<ir.ReplicaIDBits {
			return fmt.Errorf("port %d or instance %d is out of range", r.Port, r.Instance)
		}
	}
	return nil
}

func groupName(id entries.GroupID) string {
	if id.Kind == ir.Clone {
		return fmt.Sprint("clone session ", id.ID)
	}
	return fmt.Sprint("multicast group ", id.ID)
}
