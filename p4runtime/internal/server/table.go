package server

import (
	"errors"
	"fmt"
	"math"
	"slices"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

func (w writer) tableEntry(e *p4v1.TableEntry) error {
	t := w.schema.Tables[e.GetTableId()]
	switch {
	case t == nil:
		return control.Refusef("the P4Info has no table %d", e.GetTableId())
	case e.GetTimeSinceLastHit() != nil && !w.observed:
		return control.Refusef("time_since_last_hit is only for reads")
	case e.GetIsDefaultAction() && w.observed:
		return w.observeDefault(t, e)
	case e.GetIsDefaultAction():
		return w.defaultEntry(t, e)
	}
	if control.Frozen(t.Table) && w.kind == p4v1.Update_INSERT && !w.observed {
		return w.insertFrozen(t, e)
	}
	k, err := w.key(t, e)
	if err != nil {
		return fmt.Errorf("table %s: %w", t.Name, err)
	}
	if w.entries[t.Table] == nil {
		w.entries[t.Table] = map[string]*oneShot{}
	}
	if w.kind == p4v1.Update_DELETE {
		return w.deleteEntry(t, k)
	}
	target, set, err := w.target(t, e)
	if err == nil {
		err = w.checkExtras(t, e)
	}
	if err == nil && w.kind == p4v1.Update_INSERT {
		err = w.insertEntry(t, k, target, set)
	} else if err == nil {
		err = w.modifyEntry(t, k, target, set)
	}
	if err != nil && set != nil {
		_ = w.deleteSet(t.Profile, set) // the update has failed either way
	}
	return err
}

// insertFrozen refuses an entry for a table that has a list. It is read leniently, so that
// the refusal can say whether it is one of the list, as those in p4c's own files are.
func (w writer) insertFrozen(t *p4info.Table, e *p4v1.TableEntry) error {
	w.observed = true
	k, err := w.key(t, e)
	if err != nil {
		return fmt.Errorf("table %s: %w", t.Name, err)
	}
	target, _, err := w.target(t, e)
	if err == nil {
		_, err = w.Switch.Add(t.Table, k, target)
	}
	return err
}

func (w writer) insertEntry(t *p4info.Table, k control.Key, target control.Target, set *oneShot) (err error) {
	key := recordKey(k)
	switch _, exists := w.entries[t.Table][key]; {
	case exists:
		err = control.Duplicate(t.Table, w.Switch.Origin(t.Table, k))
	case k.Written < 0:
		err = fmt.Errorf("table %s: %w", t.Name, errNoPriority)
	case w.observed:
		err = w.Switch.Observe(t.Table, k, target)
	default:
		_, err = w.Switch.Add(t.Table, k, target)
	}
	if err == nil {
		undo.Put(w.Switch.Log, w.entries[t.Table], key, set)
	}
	return err
}

// find returns the handle of an entry that the server has written, and its set.
func (w writer) find(t *p4info.Table, k control.Key) (control.Handle, *oneShot, error) {
	set, exists := w.entries[t.Table][recordKey(k)]
	if control.Frozen(t.Table) {
		return 0, nil, control.Refusef("the program fixes the entries of table %s", t.Name)
	}
	if !exists {
		return 0, nil, control.Refusef("table %s has no such entry", t.Name)
	}
	handle, err := w.Switch.Find(t.Table, k)
	return handle, set, err
}

func (w writer) modifyEntry(t *p4info.Table, k control.Key, target control.Target, set *oneShot) error {
	handle, old, err := w.find(t, k)
	if err == nil {
		err = w.Switch.Modify(t.Table, handle, target)
	}
	if err != nil || set == nil {
		return err
	}
	if old == nil {
		return errors.New("this gives a set of actions to an entry that had none, which stops the server")
	}
	undo.Put(w.Switch.Log, w.entries[t.Table], recordKey(k), set)
	return w.deleteSet(t.Profile, old)
}

func (w writer) deleteEntry(t *p4info.Table, k control.Key) error {
	handle, set, err := w.find(t, k)
	if err == nil {
		err = w.Switch.Delete(t.Table, handle)
	}
	if err != nil {
		return err
	}
	undo.Delete(w.Switch.Log, w.entries[t.Table], recordKey(k))
	if set == nil {
		return nil
	}
	return w.deleteSet(t.Profile, set)
}

func (w writer) defaultEntry(t *p4info.Table, e *p4v1.TableEntry) error {
	switch {
	case w.kind != p4v1.Update_MODIFY:
		return control.Refusef("the default entry of %s always exists, so the server takes only a MODIFY of it", t.Name)
	case len(e.GetMatch()) > 0 || e.GetPriority() != 0:
		return control.Refusef("a default entry has no match and no priority")
	case t.Profile != nil:
		return control.Refusef("table %s has an action profile, so the server lets nobody set its default action", t.Name)
	}
	if err := w.checkExtras(t, e); err != nil {
		return err
	}
	if e.GetAction() == nil && t.ConstDefault {
		return &control.Refusal{Reason: "the default action of " + t.Name + " is const", Redundant: true}
	}
	if e.GetAction() == nil {
		w.Switch.ResetDefault(t.Table)
		return nil
	}
	target, _, err := w.target(t, e)
	if err != nil {
		return err
	}
	return w.Switch.SetDefault(t.Table, target)
}

func (w writer) observeDefault(t *p4info.Table, e *p4v1.TableEntry) error {
	if e.GetAction().GetType() == nil {
		w.Switch.ResetDefault(t.Table)
		return nil
	}
	target, _, err := w.target(t, e)
	if err != nil {
		return err
	}
	return w.Switch.ObserveDefault(t.Table, target)
}

// target returns what an entry is to run. For a set of actions it makes a group.
func (w writer) target(t *p4info.Table, e *p4v1.TableEntry) (control.Target, *oneShot, error) {
	action := e.GetAction().GetType()
	direct, isDirect := action.(*p4v1.TableAction_Action)
	switch {
	case action == nil:
		return control.Target{}, nil, control.Refusef("an entry of %s has no action", t.Name)
	case isDirect && t.Profile != nil:
		return control.Target{}, nil, control.Refusef("table %s has an action profile, so it takes no plain action", t.Name)
	case isDirect:
		call, err := w.directCall(t, direct.Action, e.GetIsDefaultAction())
		return control.Target{Call: call}, nil, err
	case t.Profile == nil:
		return control.Target{}, nil, control.Refusef("table %s has no action profile, so it takes only a plain action", t.Name)
	}
	p := w.schema.Profiles[t.Info.GetImplementationId()]
	if p == nil {
		return control.Target{}, nil, fmt.Errorf("the P4Info lacks the action profile of %s", t.Name)
	}
	if actions, isSet := action.(*p4v1.TableAction_ActionProfileActionSet); isSet {
		set, err := w.createSet(p, actions.ActionProfileActionSet)
		if err != nil {
			return control.Target{}, nil, err
		}
		return control.Target{Kind: control.Group, Handle: set.group}, set, nil
	}
	target, err := w.indirect(p, e.GetAction())
	return target, nil, err
}

func (w writer) directCall(t *p4info.Table, a *p4v1.Action, isDefault bool) (control.Call, error) {
	ref, name := t.Ref(a.GetActionId()), w.schema.Actions[a.GetActionId()].GetPreamble().GetName()
	switch {
	case ref == nil || name == "":
		return control.Call{}, control.Refusef("table %s has no action %d", t.Name, a.GetActionId())
	case w.observed:
	case isDefault && ref.GetScope() == configv1.ActionRef_TABLE_ONLY:
		return control.Call{}, control.Refusef("%s cannot be the default action of %s", name, t.Name)
	case !isDefault && ref.GetScope() == configv1.ActionRef_DEFAULT_ONLY:
		return control.Call{}, control.Refusef("%s can only be the default action of %s", name, t.Name)
	}
	return w.call(a)
}

// checkExtras checks the parts of an entry that have no bearing on packets, but for which
// the server may refuse all of it.
func (w writer) checkExtras(t *p4info.Table, e *p4v1.TableEntry) error {
	switch timeout := e.GetIdleTimeoutNs(); {
	case w.observed:
		return nil
	case e.GetMeterConfig() != nil && !t.HasDirect(configv1.P4Ids_DIRECT_METER):
		return control.Refusef("table %s has no direct meter", t.Name)
	case e.GetCounterData() != nil && !t.HasDirect(configv1.P4Ids_DIRECT_COUNTER):
		return control.Refusef("table %s has no direct counter", t.Name)
	case timeout < 0:
		return control.Refusef("idle_timeout_ns is negative")
	case timeout > 0 && t.Info.GetIdleTimeoutBehavior() == configv1.Table_NO_TIMEOUT:
		return control.Refusef("table %s has no idle timeouts", t.Name)
	}
	return checkMeter(e.GetMeterConfig())
}

func checkMeter(m *p4v1.MeterConfig) error {
	switch {
	case min(m.GetCir(), m.GetCburst(), m.GetPir(), m.GetPburst()) < -1:
		return control.Refusef("a rate or burst of the meter is negative")
	case max(m.GetCburst(), m.GetPburst()) > math.MaxUint32:
		return control.Refusef("a burst of the meter is too large")
	case uint64(m.GetCir()) > uint64(m.GetPir()):
		return errors.New("the meter's cir is above its pir, so the switch takes the entry while the server refuses it")
	}
	return nil
}

// Force stores an entry in place of any with its key, as a server might that is more lenient
// than BMv2's, or has a larger table. It leaves defaults and the program's own entries alone.
func (s *Server) Force(schema *p4info.Schema, e *p4v1.TableEntry) error {
	if t := schema.Tables[e.GetTableId()]; t == nil || e.GetIsDefaultAction() || control.Frozen(t.Table) {
		return nil
	}
	w := writer{Server: s, schema: schema, kind: p4v1.Update_DELETE, observed: true}
	_ = w.tableEntry(e) // there may be none
	w.kind = p4v1.Update_INSERT
	return w.tableEntry(e)
}

// CheckReadable fails for an entry with bits outside the mask of a key. The switch clears those
// and the server does not, after which it fails every read of the table.
func CheckReadable(schema *p4info.Schema, e *p4v1.TableEntry) error {
	t := schema.Tables[e.GetTableId()]
	if t == nil || !slices.ContainsFunc(t.Keys, func(key ir.Key) bool { return key.Mask.Width() > 0 }) {
		return nil
	}
	k, err := writer{schema: schema}.key(t, e)
	if err != nil {
		return err
	}
	for i, key := range control.MatchKeys(t.Table) {
		if written := ir.Exactly(k.Fields[i].Value.Resize(key.Slot.Bits)); key.Stored(written) != written {
			return fmt.Errorf("key %s has bits outside its mask %v, after which table %s could not be read", key.Name, key.Mask, t.Name)
		}
	}
	return nil
}
