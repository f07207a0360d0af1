package tutorial

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

// names has the tables and actions of a P4Info, each by its name and by its alias.
type names struct {
	tables  map[string]*configv1.Table
	actions map[string]*configv1.Action
}

func newNames(schema *p4info.Schema) names {
	n := names{map[string]*configv1.Table{}, map[string]*configv1.Action{}}
	for _, t := range schema.Tables {
		n.tables[t.Info.GetPreamble().GetAlias()] = t.Info
		n.tables[t.Name] = t.Info
	}
	for _, action := range schema.Actions {
		n.actions[action.GetPreamble().GetAlias()] = action
		n.actions[action.GetPreamble().GetName()] = action
	}
	delete(n.tables, "")
	delete(n.actions, "")
	return n
}

type described interface{ GetPreamble() *configv1.Preamble }

// find looks a name up. The loader takes an alias only if it need not look further, for
// the keys of a table or the parameters of an action.
func find[T described](kind, name string, known map[string]T, whole bool) (T, error) {
	found, ok := known[name]
	if !ok {
		var all []string
		for _, other := range known {
			all = append(all, other.GetPreamble().GetName())
		}
		slices.Sort(all)
		return found, control.Refusef("there is no %s %q%s", kind, name, source.Suggest(name, all))
	}
	if full := found.GetPreamble().GetName(); whole && name != full {
		return found, fmt.Errorf("the tutorials' loader needs the whole name of %s %s here", kind, full)
	}
	return found, nil
}

func (n names) tableEntry(e object) (*p4v1.Update, error) {
	if e["match"].Exists() && !e["match"].IsObject() {
		return nil, errors.New("match is not an object")
	}
	match := objectOf(e["match"])
	t, err := find("table", e["table"].Str, n.tables, len(match) > 0)
	if err != nil {
		return nil, err
	}
	entry := &p4v1.TableEntry{TableId: t.GetPreamble().GetId(), IsDefaultAction: truthy(e["default_action"])}
	if entry.Action, err = n.action(e); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(match)) {
		field, err := fieldMatch(t, name, match[name])
		if err != nil {
			return nil, fmt.Errorf("table %s: %w", t.GetPreamble().GetName(), err)
		}
		entry.Match = append(entry.Match, field)
	}
	if priority := e["priority"]; priority.Type != gjson.Null {
		if entry.Priority, err = integer[int32](priority, "priority"); err != nil {
			return nil, err
		}
	}
	update := &p4v1.Update{Type: p4v1.Update_INSERT, Entity: &p4v1.Entity{Entity: &p4v1.Entity_TableEntry{TableEntry: entry}}}
	if entry.IsDefaultAction {
		update.Type = p4v1.Update_MODIFY
	}
	return update, nil
}

func (n names) action(e object) (*p4v1.TableAction, error) {
	params := e["action_params"]
	if !params.IsObject() && (!params.IsArray() || truthy(params)) {
		return nil, errors.New(`the tutorials' loader needs "action_params", if only as {}`)
	}
	args := objectOf(params)
	action, err := find("action", e["action_name"].Str, n.actions, len(args) > 0)
	if err != nil {
		return nil, err
	}
	call, name := &p4v1.Action{ActionId: action.GetPreamble().GetId()}, action.GetPreamble().GetName()
	for _, param := range action.GetParams() {
		arg, given := args[param.GetName()]
		if !given {
			return nil, fmt.Errorf("%s lacks its argument %s", name, param.GetName())
		}
		value, err := encode(arg, int(param.GetBitwidth()))
		if err != nil {
			return nil, fmt.Errorf("argument %s: %w", param.GetName(), err)
		}
		call.Params = append(call.Params, &p4v1.Action_Param{ParamId: param.GetId(), Value: value})
	}
	if len(args) > len(call.Params) {
		return nil, fmt.Errorf("%s takes %d arguments, not %d", name, len(call.Params), len(args))
	}
	return &p4v1.TableAction{Type: &p4v1.TableAction_Action{Action: call}}, nil
}

func fieldMatch(t *configv1.Table, name string, given gjson.Result) (*p4v1.FieldMatch, error) {
	var known []string
	for _, field := range t.GetMatchFields() {
		if field.GetName() == name {
			m := &p4v1.FieldMatch{FieldId: field.GetId()}
			if err := fill(m, p4info.Kind(field), int(field.GetBitwidth()), given); err != nil {
				return nil, fmt.Errorf("key %s: %w", name, err)
			}
			return m, nil
		}
		known = append(known, field.GetName())
	}
	return nil, control.Refusef("there is no key %s%s", name, source.Suggest(name, known))
}

func fill(m *p4v1.FieldMatch, kind ir.MatchKind, bits int, given gjson.Result) error {
	switch pair := given.Array(); {
	case kind == ir.Optional:
		return errors.New("the tutorials' loader cannot write an optional key")
	case kind == ir.Exact:
		value, err := encode(given, bits)
		m.FieldMatchType = &p4v1.FieldMatch_Exact_{Exact: &p4v1.FieldMatch_Exact{Value: value}}
		return err
	case len(pair) != 2:
		return fmt.Errorf("a match of the kind %s has 2 values, not %d", kind, len(pair))
	default:
		return fillPair(m, kind, bits, pair)
	}
}

func fillPair(m *p4v1.FieldMatch, kind ir.MatchKind, bits int, pair []gjson.Result) error {
	first, err := encode(pair[0], bits)
	if err != nil {
		return err
	}
	if kind == ir.LPM {
		length, err := integer[int32](pair[1], "prefix length")
		m.FieldMatchType = &p4v1.FieldMatch_Lpm{Lpm: &p4v1.FieldMatch_LPM{Value: first, PrefixLen: length}}
		return err
	}
	second, err := encode(pair[1], bits)
	if kind == ir.Range {
		m.FieldMatchType = &p4v1.FieldMatch_Range_{Range: &p4v1.FieldMatch_Range{Low: first, High: second}}
	} else {
		m.FieldMatchType = &p4v1.FieldMatch_Ternary_{Ternary: &p4v1.FieldMatch_Ternary{Value: first, Mask: second}}
	}
	return err
}
