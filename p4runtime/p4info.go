package p4runtime

import (
	"fmt"
	"slices"
	"strings"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Schema ties the numbers of a P4Info to a program that it has been checked against.
type Schema struct {
	tables    map[uint32]*tableInfo
	actions   map[uint32]*configv1.Action
	profiles  map[uint32]*ir.Profile
	valueSets map[uint32]*ir.Table
}

type tableInfo struct {
	*ir.Table
	keys map[uint32]int // from a field's ID to its place among the keys
}

// LoadP4Info reads a P4Info in text, JSON or binary, and checks it against prog.
func LoadP4Info(prog *ir.Program, path string) (*Schema, error) {
	data, err := source.ReadFile(path, source.MaxText)
	if err != nil {
		return nil, err
	}
	info := &configv1.P4Info{}
	if !decodeBinary(data, info) {
		text, err := source.DecodeText(path, data)
		if err != nil {
			return nil, err
		}
		// A newer p4c may write fields that we have no use for.
		if err := decodeText(path, text, info, true); err != nil {
			return nil, err
		}
	}
	if info.PkgInfo == nil && len(info.Tables)+len(info.Actions) == 0 {
		return nil, source.Errorf(source.Pos{File: path}, "this is not a P4Info; p4c writes one with --p4runtime-files")
	}
	s, err := NewSchema(prog, info)
	return s, at(source.Pos{File: path}, err)
}

// NewSchema checks that info describes prog, or lists how they differ.
func NewSchema(prog *ir.Program, info *configv1.P4Info) (*Schema, error) {
	c := &crossCheck{Schema: &Schema{
		map[uint32]*tableInfo{}, map[uint32]*configv1.Action{}, map[uint32]*ir.Profile{}, map[uint32]*ir.Table{},
	}}
	for _, a := range info.GetActions() {
		c.actions[a.GetPreamble().GetId()] = a
	}
	listed := map[string]*configv1.Table{}
	for _, t := range info.GetTables() {
		listed[t.GetPreamble().GetName()] = t
	}
	for _, t := range prog.Tables {
		switch described := listed[t.Name]; {
		case t.ValueSet:
			for _, set := range info.GetValueSets() {
				if set.GetPreamble().GetName() == t.Name {
					c.valueSets[set.GetPreamble().GetId()] = t
				}
			}
		case described != nil:
			c.table(t, described)
			delete(listed, t.Name)
		case !t.Hidden:
			c.differ("table %s is only in the program", t.Name)
		}
	}
	for _, t := range info.GetTables() {
		if name := t.GetPreamble().GetName(); listed[name] != nil {
			c.differ("table %s is only in the P4Info", name)
		}
	}
	if len(c.differences) > 0 {
		return nil, fmt.Errorf("the P4Info is that of another program:\n  %s", strings.Join(c.differences, "\n  "))
	}
	return c.Schema, nil
}

type crossCheck struct {
	*Schema
	differences []string
}

func (c *crossCheck) differ(format string, args ...any) {
	c.differences = append(c.differences, fmt.Sprintf(format, args...))
}

func (c *crossCheck) table(t *ir.Table, described *configv1.Table) {
	info := &tableInfo{t, map[uint32]int{}}
	c.tables[described.GetPreamble().GetId()] = info
	if id := described.GetImplementationId(); (id != 0) != (t.Profile != nil) {
		c.differ("table %s has an action profile in only one of them", t.Name)
	} else if id != 0 {
		c.profiles[id] = t.Profile
	}
	for _, field := range described.GetMatchFields() {
		c.key(info, field)
	}
	for _, key := range t.Keys {
		named := func(f *configv1.MatchField) bool { return f.GetName() == key.Name }
		if key.Kind != ir.Selector && !slices.ContainsFunc(described.GetMatchFields(), named) {
			c.differ("key %s of table %s is only in the program", key.Name, t.Name)
		}
	}
	seen := map[*ir.Action]bool{}
	for _, ref := range described.GetActionRefs() {
		action := c.actions[ref.GetId()]
		name := action.GetPreamble().GetName()
		if own := actionNamed(t, name); own != nil {
			seen[own] = true
			c.params(own, action)
		} else {
			c.differ("action %s of table %s is only in the P4Info", name, t.Name)
		}
	}
	for _, action := range t.Actions {
		if !seen[action] && action.Name != "NoAction" {
			c.differ("action %s of table %s is only in the program", action.Name, t.Name)
		}
	}
}

func (c *crossCheck) key(t *tableInfo, field *configv1.MatchField) {
	i := slices.IndexFunc(t.Keys, func(k ir.Key) bool { return k.Name == field.GetName() && k.Kind != ir.Selector })
	if i < 0 {
		c.differ("key %s of table %s is only in the P4Info", field.GetName(), t.Name)
		return
	}
	t.keys[field.GetId()] = i
	key, what := t.Keys[i], fmt.Sprintf("key %s of table %s", field.GetName(), t.Name)
	if kind := strings.ToLower(field.GetMatchType().String()); kind != key.Kind.String() {
		c.differ("%s is %s in the program and %s in the P4Info", what, key.Kind, kind)
	}
	c.width(what, key.Slot.Bits, field.GetBitwidth(), field.GetTypeName())
}

func (c *crossCheck) params(own *ir.Action, described *configv1.Action) {
	var ours, theirs []string
	for _, p := range own.Params {
		ours = append(ours, p.Name)
	}
	for _, p := range described.GetParams() {
		theirs = append(theirs, p.GetName())
	}
	if !slices.Equal(ours, theirs) {
		c.differ("action %s takes (%s) in the program and (%s) in the P4Info", own.Name, strings.Join(ours, ", "), strings.Join(theirs, ", "))
		return
	}
	for i, p := range described.GetParams() {
		c.width("parameter "+p.GetName()+" of action "+own.Name, own.Params[i].Slot.Bits, p.GetBitwidth(), p.GetTypeName())
	}
}

// width lets a translated type have another width, since BMv2 passes its numbers through.
func (c *crossCheck) width(what string, bits int, described int32, typeName *configv1.P4NamedType) {
	if typeName == nil && int(described) != bits {
		c.differ("%s has %d bits in the program and %d in the P4Info", what, bits, described)
	} else if typeName != nil && described == 0 {
		c.differ("%s is translated to a string, which BMv2 does not support", what)
	}
}
