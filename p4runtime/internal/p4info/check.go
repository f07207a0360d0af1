package p4info

import (
	"fmt"
	"slices"
	"strings"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// New checks that info describes prog, or lists how they differ.
func New(prog *ir.Program, info *configv1.P4Info) (*Schema, error) {
	if err := checkUnique(info); err != nil {
		return nil, err
	}
	c := &crossCheck{prog: prog, info: info, Schema: &Schema{
		map[uint32]*Table{}, map[uint32]*configv1.Action{}, map[uint32]*Profile{}, map[uint32]*ir.Table{},
		map[uint32]*ir.Register{},
	}}
	for _, described := range info.GetRegisters() {
		for _, r := range prog.Registers {
			if r.Name == described.GetPreamble().GetName() {
				c.Registers[described.GetPreamble().GetId()] = r
			}
		}
	}
	for _, a := range info.GetActions() {
		c.Actions[a.GetPreamble().GetId()] = a
	}
	listed := map[string]*configv1.Table{}
	for _, t := range info.GetTables() {
		listed[t.GetPreamble().GetName()] = t
	}
	for _, t := range prog.Tables {
		switch described := listed[t.Name]; {
		case t.ValueSet:
			c.valueSet(t)
		case described != nil:
			c.table(t, described)
			delete(listed, t.Name)
		case !t.Hidden && !t.MayBeUnlisted:
			// P4Runtime cannot name any other table that is left out, so it keeps what the program gives it.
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
	if len(c.strings) > 0 {
		return nil, fmt.Errorf("BMv2 does not support types that @p4runtime_translation turns into strings:\n  %s", strings.Join(c.strings, "\n  "))
	}
	return c.Schema, nil
}

type crossCheck struct {
	*Schema
	prog        *ir.Program
	info        *configv1.P4Info
	differences []string
	strings     []string // the keys and parameters that are translated to strings
}

func (c *crossCheck) differ(format string, args ...any) {
	c.differences = append(c.differences, fmt.Sprintf(format, args...))
}

func (c *crossCheck) valueSet(t *ir.Table) {
	for _, set := range c.info.GetValueSets() {
		if set.GetPreamble().GetName() == t.Name {
			c.ValueSets[set.GetPreamble().GetId()] = t
		}
	}
}

func (c *crossCheck) table(t *ir.Table, described *configv1.Table) {
	c.Tables[described.GetPreamble().GetId()] = &Table{t, described}
	if id := described.GetImplementationId(); (id != 0) != (t.Profile != nil) {
		c.differ("table %s has an action profile in only one of them", t.Name)
	} else if id != 0 {
		c.profile(id, t)
	}
	c.keys(t, described.GetMatchFields())
	c.actions(t, described.GetActionRefs())
}

func (c *crossCheck) profile(id uint32, t *ir.Table) {
	if known := c.Profiles[id]; known != nil && known.Profile != t.Profile {
		c.differ("table %s shares its action profile in only one of them", t.Name)
	}
	c.Profiles[id] = &Profile{Profile: t.Profile}
	for _, described := range c.info.GetActionProfiles() {
		// The server finds a profile by its name. A dump may name it otherwise, but not as another one.
		name := described.GetPreamble().GetName()
		if described.GetPreamble().GetId() != id {
			if name == t.Profile.Name {
				c.differ("table %s has the action profile %s only in the program", t.Name, name)
			}
			continue
		}
		c.Profiles[id].MaxGroupSize = int(described.GetMaxGroupSize())
		c.profileTables(described)
		isNamesake := func(other *ir.Table) bool { return other.Profile != nil && other.Profile.Name == name }
		if t.Profile.Name != name && slices.ContainsFunc(c.prog.Tables, isNamesake) {
			c.differ("table %s has the action profile %s in the program and %s in the P4Info", t.Name, t.Profile.Name, name)
		}
	}
}

// profileTables checks the tables that a profile lists, from which the server learns what its members may run.
func (c *crossCheck) profileTables(profile *configv1.ActionProfile) {
	for _, t := range c.info.GetTables() {
		if slices.Contains(profile.GetTableIds(), t.GetPreamble().GetId()) && t.GetImplementationId() != profile.GetPreamble().GetId() {
			c.differ("action profile %s lists table %s, which does not use it", profile.GetPreamble().GetName(), t.GetPreamble().GetName())
		}
	}
}

func (c *crossCheck) keys(t *ir.Table, fields []*configv1.MatchField) {
	keys := control.MatchKeys(t)
	var ours, theirs []string
	for _, key := range keys {
		ours = append(ours, key.Name)
	}
	for _, field := range fields {
		theirs = append(theirs, field.GetName())
	}
	// The server passes the fields on by their places, and not by their names.
	if !slices.EqualFunc(keys, theirs, func(key ir.Key, name string) bool { return key.Unnamed || key.Name == name }) {
		c.differ("table %s has the keys (%s) in the program and (%s) in the P4Info", t.Name, strings.Join(ours, ", "), strings.Join(theirs, ", "))
		return
	}
	for i, field := range fields {
		what := fmt.Sprintf("key %s of table %s", field.GetName(), t.Name)
		kind, known := matchKinds[field.GetMatchType()]
		// p4c compiles an optional key to a ternary one.
		if !known || kind != keys[i].Kind && (kind != ir.Optional || keys[i].Kind != ir.Ternary) {
			c.differ("%s is %s in the program and %s in the P4Info", what, keys[i].Kind, strings.ToLower(field.GetMatchType().String()))
		}
		if !isError(keys[i], field) {
			c.width(what, keys[i].Slot.Bits, field.GetBitwidth(), field.GetTypeName())
		}
	}
}

// errorBits is the width that p4c gives the type error in BMv2's JSON.
const errorBits = 32

// isError reports whether a key has the type error, to which p4c gives no width in a P4Info.
// The switch then refuses every entry of the table, and nothing else.
func isError(key ir.Key, field *configv1.MatchField) bool {
	return key.Slot.Bits == errorBits && field.GetBitwidth() == 0 && field.GetTypeName() == nil
}

func (c *crossCheck) actions(t *ir.Table, refs []*configv1.ActionRef) {
	seen := map[*ir.Action]bool{}
	hidden := 0 // p4c refers to a @hidden action, and does not describe it
	for _, ref := range refs {
		described := c.Actions[ref.GetId()]
		name := described.GetPreamble().GetName()
		switch own := control.ActionNamed(t, name); {
		case described == nil:
			hidden++
		case own == nil:
			c.differ("action %s of table %s is only in the P4Info", name, t.Name)
		default:
			seen[own] = true
			c.params(own, described)
		}
	}
	for _, action := range t.Actions {
		switch {
		case seen[action], action.Name == "NoAction":
		case hidden > 0:
			hidden--
		default:
			c.differ("action %s of table %s is only in the program", action.Name, t.Name)
		}
	}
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

// maxTranslatedBits bounds the width that a P4Info may claim for a translated type.
const maxTranslatedBits = 1 << 16

// width lets a translated type have another width, since BMv2 passes its numbers through.
func (c *crossCheck) width(what string, bits int, described int32, typeName *configv1.P4NamedType) {
	switch {
	case typeName != nil && described == 0:
		c.strings = append(c.strings, what+" is translated to a string")
	case int(described) != bits && (typeName == nil || described < 0 || described > maxTranslatedBits):
		c.differ("%s has %d bits in the program and %d in the P4Info", what, bits, described)
	}
}
