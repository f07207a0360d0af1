// Package p4info ties the numbers of a P4Info to the objects of a program.
package p4info

import (
	"maps"
	"slices"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"

	"github.com/p4ifc/p4ifc/ir"
)

// Schema is a P4Info that has been checked against a program. Its maps go by ID.
type Schema struct {
	Tables    map[uint32]*Table
	Actions   map[uint32]*configv1.Action
	Profiles  map[uint32]*Profile
	ValueSets map[uint32]*ir.Table
	Registers map[uint32]*ir.Register
}

// Table is a table, and what the server knows of it. The match fields of Info are the
// table's keys in their order, without the selectors.
type Table struct {
	*ir.Table
	Info *configv1.Table
}

// Profile is an action profile, and what the server knows of it.
type Profile struct {
	*ir.Profile
	MaxGroupSize int // 0 for no limit
}

// Ref returns how t lists an action, or nil.
func (t *Table) Ref(action uint32) *configv1.ActionRef {
	for _, ref := range t.Info.GetActionRefs() {
		if ref.GetId() == action {
			return ref
		}
	}
	return nil
}

// HasErrorKey reports whether t has a key of the type error, which the server takes to have no bits.
func (t *Table) HasErrorKey() bool {
	return slices.ContainsFunc(t.Info.GetMatchFields(), func(field *configv1.MatchField) bool { return field.GetBitwidth() == 0 })
}

// HasDirect reports whether t has a direct resource of some kind.
func (t *Table) HasDirect(kind configv1.P4Ids_Prefix) bool {
	for _, id := range t.Info.GetDirectResourceIds() {
		if configv1.P4Ids_Prefix(id>>24) == kind {
			return true
		}
	}
	return false
}

// Hides reports whether the P4Info lacks the action of a call, as it does one that is @hidden.
func (s *Schema) Hides(call ir.Invocation) bool {
	for _, described := range s.Actions {
		if described.GetPreamble().GetName() == call.Action.Name {
			return false
		}
	}
	return call.Action.Name != "NoAction" // which may stand for no default at all
}

// InOrder returns the tables by their IDs.
func (s *Schema) InOrder() []*Table {
	var tables []*Table
	for _, id := range slices.Sorted(maps.Keys(s.Tables)) {
		tables = append(tables, s.Tables[id])
	}
	return tables
}

var matchKinds = map[configv1.MatchField_MatchType]ir.MatchKind{
	configv1.MatchField_EXACT: ir.Exact, configv1.MatchField_LPM: ir.LPM, configv1.MatchField_TERNARY: ir.Ternary,
	configv1.MatchField_RANGE: ir.Range, configv1.MatchField_OPTIONAL: ir.Optional,
}

// Kind returns the match kind of a field of a Schema.
func Kind(field *configv1.MatchField) ir.MatchKind { return matchKinds[field.GetMatchType()] }
