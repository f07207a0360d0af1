package p4info

import (
	"maps"
	"slices"
	"strings"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"

	"github.com/p4ifc/p4ifc/internal/text/dotted"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// Implied returns the schema that p4c would write for prog, as far as prog tells, under
// IDs of its own. It serves files that go by names.
func Implied(prog *ir.Program) *Schema {
	s := &Schema{Tables: map[uint32]*Table{}, Actions: map[uint32]*configv1.Action{}, Profiles: map[uint32]*Profile{}}
	actionIDs := map[string]uint32{}
	var tableNames []string
	actionNames := slices.Collect(maps.Keys(prog.ActionWidths))
	for _, t := range prog.Tables {
		if t.Hidden || t.ValueSet {
			continue
		}
		id := uint32(len(s.Tables) + 1)
		info := &configv1.Table{Preamble: &configv1.Preamble{Id: id, Name: t.Name}, MatchFields: fields(t)}
		for _, action := range t.Actions {
			if action.Implicit {
				continue
			}
			if actionIDs[action.Name] == 0 {
				actionIDs[action.Name] = uint32(len(actionIDs) + 1)
				s.Actions[actionIDs[action.Name]] = describe(actionIDs[action.Name], action)
				actionNames = append(actionNames, action.Name)
			}
			info.ActionRefs = append(info.ActionRefs, &configv1.ActionRef{Id: actionIDs[action.Name], Scope: scopes[action.Scope]})
		}
		s.Tables[id] = &Table{t, info}
		tableNames = append(tableNames, t.Name)
	}
	for _, t := range s.Tables {
		t.Info.Preamble.Alias = alias(t.Name, tableNames)
	}
	for _, action := range s.Actions {
		action.Preamble.Alias = alias(action.Preamble.Name, actionNames)
	}
	return s
}

func fields(t *ir.Table) []*configv1.MatchField {
	var all []*configv1.MatchField
	for i, key := range control.MatchKeys(t) {
		field := &configv1.MatchField{Id: uint32(i + 1), Name: key.Name, Bitwidth: int32(key.Slot.Bits)}
		for matchType, kind := range matchKinds {
			if kind == key.Kind {
				field.Match = &configv1.MatchField_MatchType_{MatchType: matchType}
			}
		}
		all = append(all, field)
	}
	return all
}

func describe(id uint32, action *ir.Action) *configv1.Action {
	described := &configv1.Action{Preamble: &configv1.Preamble{Id: id, Name: action.Name}}
	for i, param := range action.Params {
		described.Params = append(described.Params, &configv1.Action_Param{Id: uint32(i + 1), Name: param.Name, Bitwidth: int32(param.Slot.Bits)})
	}
	return described
}

var scopes = map[ir.Scope]configv1.ActionRef_Scope{
	ir.AnyScope: configv1.ActionRef_TABLE_AND_DEFAULT, ir.TableScope: configv1.ActionRef_TABLE_ONLY, ir.DefaultScope: configv1.ActionRef_DEFAULT_ONLY,
}

// alias returns the fewest last parts of a name in which no other name ends.
func alias(name string, names []string) string {
	for at := len(name); at > 0; {
		at = strings.LastIndexByte(name[:at], '.')
		suffix, shared := name[at+1:], false
		for _, other := range names {
			shared = shared || other != name && dotted.EndsIn(other, suffix)
		}
		if !shared {
			return suffix
		}
	}
	return name
}
