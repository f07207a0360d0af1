// Package updates writes what is installed as a P4Runtime WriteRequest.
//
// An update names tables and actions by the IDs of a P4Info, and a program does not tell those
// that p4c gave. But the server binds a P4Info to the program by names alone. So the request
// comes with a P4Info of its own, which is pushed together with the program.
package updates

import (
	"maps"
	"slices"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

// Write returns a P4Info for prog, and the request that gives a fresh switch the tables, groups
// and sessions of installed. The error says what the model of the server refuses of that.
func Write(prog *ir.Program, installed *entries.Installed) (*configv1.P4Info, *p4v1.WriteRequest, error) {
	w := &writer{info: &configv1.P4Info{PkgInfo: &configv1.PkgInfo{Arch: "v1model"}}, actions: map[string]uint32{}}
	implied := p4info.Implied(prog)
	for _, id := range slices.Sorted(maps.Keys(implied.Actions)) {
		action := implied.Actions[id]
		action.Preamble.Id = resourceID(configv1.P4Ids_ACTION, id)
		w.info.Actions, w.actions[action.GetPreamble().GetName()] = append(w.info.Actions, action), action.GetPreamble().GetId()
	}
	for _, id := range slices.Sorted(maps.Keys(implied.Tables)) {
		t := implied.Tables[id]
		w.describe(t, id)
		w.table(t, installed.Table(t.Table))
	}
	for _, id := range control.GroupIDs(installed) {
		if id.Kind == ir.Clone || !control.BacksSession(installed, id) {
			w.group(id, installed.Groups[id])
		}
	}
	schema, err := p4info.New(prog, w.info)
	model := server.New(prog)
	for i := 0; i < len(w.updates) && err == nil; i++ {
		err = model.Update(schema, source.Pos{}, w.updates[i])
	}
	if err != nil {
		return nil, nil, err
	}
	return w.info, &p4v1.WriteRequest{Updates: w.updates}, nil
}

type writer struct {
	info    *configv1.P4Info
	actions map[string]uint32
	updates []*p4v1.Update
}

// resourceID returns an ID whose top byte says what it names, as the server demands.
func resourceID(kind configv1.P4Ids_Prefix, number uint32) uint32 { return uint32(kind)<<24 | number }

// describe adds a table and its profile to the P4Info.
func (w *writer) describe(t *p4info.Table, number uint32) {
	const defaultSize = 1024
	info := t.Info
	info.Preamble.Id, info.Size, info.IsConstTable = resourceID(configv1.P4Ids_TABLE, number), int64(t.Size), t.ConstEntries
	if t.Size == 0 {
		info.Size = defaultSize
	}
	for _, ref := range info.GetActionRefs() {
		ref.Id = resourceID(configv1.P4Ids_ACTION, ref.GetId())
	}
	if t.ConstDefault {
		info.ConstDefaultActionId = w.actions[t.Default.Action.Name]
	}
	w.info.Tables = append(w.info.Tables, info)
	if t.Profile == nil {
		return
	}
	i := slices.IndexFunc(w.info.GetActionProfiles(), func(p *configv1.ActionProfile) bool { return p.GetPreamble().GetName() == t.Profile.Name })
	if i < 0 {
		i = len(w.info.GetActionProfiles())
		preamble := &configv1.Preamble{Id: resourceID(configv1.P4Ids_ACTION_PROFILE, uint32(i+1)), Name: t.Profile.Name}
		w.info.ActionProfiles = append(w.info.ActionProfiles, &configv1.ActionProfile{Preamble: preamble, WithSelector: t.Profile.Selector, Size: defaultSize})
	}
	profile := w.info.GetActionProfiles()[i]
	profile.TableIds, info.ImplementationId = append(profile.TableIds, info.GetPreamble().GetId()), profile.GetPreamble().GetId()
}

func (w *writer) add(kind p4v1.Update_Type, entity *p4v1.Entity) {
	w.updates = append(w.updates, &p4v1.Update{Type: kind, Entity: entity})
}

func (w *writer) table(t *p4info.Table, contents *entries.Table) {
	add := func(kind p4v1.Update_Type, entry *p4v1.TableEntry, members []ir.Invocation) {
		entry.TableId, entry.Action = t.Info.GetPreamble().GetId(), w.target(t, members)
		w.add(kind, &p4v1.Entity{Entity: &p4v1.Entity_TableEntry{TableEntry: entry}})
	}
	if !t.IsDefault(contents.Default) {
		add(p4v1.Update_MODIFY, &p4v1.TableEntry{IsDefaultAction: true}, contents.Default)
	}
	if slices.EqualFunc(contents.Entries, t.Entries, ir.Entry.Equal) {
		return
	}
	var ranks []int
	for _, e := range contents.Entries {
		ranks = append(ranks, e.Rank)
	}
	slices.Sort(ranks)
	for _, e := range contents.Entries {
		entry := &p4v1.TableEntry{Match: matches(t.Table, e)}
		if t.NeedsPriority() {
			entry.Priority = int32(slices.Index(ranks, e.Rank) + 1)
		}
		add(p4v1.Update_INSERT, entry, e.Members)
	}
}

// target returns what an entry runs, and first creates the member that it needs, if any.
func (w *writer) target(t *p4info.Table, members []ir.Invocation) *p4v1.TableAction {
	switch {
	case t.Profile != nil && t.Profile.Selector:
		set := &p4v1.ActionProfileActionSet{}
		for _, call := range members {
			set.ActionProfileActions = append(set.ActionProfileActions, &p4v1.ActionProfileAction{Action: w.action(call), Weight: 1})
		}
		return &p4v1.TableAction{Type: &p4v1.TableAction_ActionProfileActionSet{ActionProfileActionSet: set}}
	case len(members) == 0:
		return nil
	case t.Profile != nil:
		member := &p4v1.ActionProfileMember{ActionProfileId: t.Info.GetImplementationId(), MemberId: uint32(len(w.updates) + 1), Action: w.action(members[0])}
		w.add(p4v1.Update_INSERT, &p4v1.Entity{Entity: &p4v1.Entity_ActionProfileMember{ActionProfileMember: member}})
		return &p4v1.TableAction{Type: &p4v1.TableAction_ActionProfileMemberId{ActionProfileMemberId: member.GetMemberId()}}
	}
	return &p4v1.TableAction{Type: &p4v1.TableAction_Action{Action: w.action(members[0])}}
}

func (w *writer) action(call ir.Invocation) *p4v1.Action {
	action := &p4v1.Action{ActionId: w.actions[call.Action.Name]}
	for i, arg := range call.Args {
		action.Params = append(action.Params, &p4v1.Action_Param{ParamId: uint32(i + 1), Value: arg.Bytes()})
	}
	return action
}

// matches leaves out the keys that match anything, as the server demands.
func matches(t *ir.Table, e ir.Entry) []*p4v1.FieldMatch {
	k, _ := control.KeyOf(t, e)
	var all []*p4v1.FieldMatch
	for i, key := range control.MatchKeys(t) {
		field, m := k.Fields[i], &p4v1.FieldMatch{FieldId: uint32(i + 1)}
		value, second := field.Value.Bytes(), field.Second.Bytes()
		switch {
		case key.Kind == ir.Exact:
			m.FieldMatchType = &p4v1.FieldMatch_Exact_{Exact: &p4v1.FieldMatch_Exact{Value: value}}
		case key.Kind == ir.LPM && field.Length > 0:
			m.FieldMatchType = &p4v1.FieldMatch_Lpm{Lpm: &p4v1.FieldMatch_LPM{Value: value, PrefixLen: int32(field.Length)}}
		case key.Kind == ir.Ternary && !field.Second.IsZero():
			m.FieldMatchType = &p4v1.FieldMatch_Ternary_{Ternary: &p4v1.FieldMatch_Ternary{Value: value, Mask: second}}
		case key.Kind == ir.Optional && !field.Second.IsZero():
			m.FieldMatchType = &p4v1.FieldMatch_Optional_{Optional: &p4v1.FieldMatch_Optional{Value: value}}
		case key.Kind == ir.Range && (!field.Value.IsZero() || field.Second.Resize(key.Slot.Bits) != ir.Ones(key.Slot.Bits)):
			m.FieldMatchType = &p4v1.FieldMatch_Range_{Range: &p4v1.FieldMatch_Range{Low: value, High: second}}
		default:
			continue
		}
		all = append(all, m)
	}
	return all
}

func (w *writer) group(id entries.GroupID, group *entries.Group) {
	var replicas []*p4v1.Replica
	for _, r := range group.Replicas {
		port := &p4v1.Replica_EgressPort{EgressPort: uint32(r.Port)} //nolint:staticcheck // every version of the server takes the older form
		replicas = append(replicas, &p4v1.Replica{PortKind: port, Instance: uint32(r.Instance)})
	}
	entry := &p4v1.PacketReplicationEngineEntry{}
	if id.Kind == ir.Clone {
		session := &p4v1.CloneSessionEntry{SessionId: uint32(id.ID), Replicas: replicas}
		entry.Type = &p4v1.PacketReplicationEngineEntry_CloneSessionEntry{CloneSessionEntry: session}
	} else {
		multicast := &p4v1.MulticastGroupEntry{MulticastGroupId: uint32(id.ID), Replicas: replicas}
		entry.Type = &p4v1.PacketReplicationEngineEntry_MulticastGroupEntry{MulticastGroupEntry: multicast}
	}
	w.add(p4v1.Update_INSERT, &p4v1.Entity{Entity: &p4v1.Entity_PacketReplicationEngineEntry{PacketReplicationEngineEntry: entry}})
}
