package commands

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/text/dotted"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// names are the objects of a program, as the CLI knows them.
type names struct {
	tables, valueSets namespace[*ir.Table]
	profiles          namespace[*ir.Profile]
	actions           namespace[string]
	registers         namespace[*ir.Register]
}

// namespace holds the objects of one kind.
type namespace[T any] struct {
	kind  string
	whole map[string]T
	found map[string]T // by the texts that have been looked up
}

func newNamespace[T any](kind string) namespace[T] {
	return namespace[T]{kind, map[string]T{}, map[string]T{}}
}

func newNames(prog *ir.Program) *names {
	n := &names{
		tables: newNamespace[*ir.Table]("table"), valueSets: newNamespace[*ir.Table]("value set"),
		profiles: newNamespace[*ir.Profile]("action profile"), actions: newNamespace[string]("action"),
		registers: newNamespace[*ir.Register]("register"),
	}
	for _, r := range prog.Registers {
		n.registers.whole[r.Name] = r
	}
	for name := range prog.ActionWidths {
		n.actions.whole[name] = name
	}
	for _, t := range prog.Tables {
		if t.ValueSet {
			n.valueSets.whole[t.Name] = t
			continue
		}
		n.tables.whole[t.Name] = t
		if t.Profile != nil {
			n.profiles.whole[t.Profile.Name] = t.Profile
		}
		for _, action := range t.Actions {
			if !action.Implicit {
				n.actions.whole[action.Name] = action.Name
			}
		}
	}
	return n
}

// find returns the one object whose name ends in text. To the CLI even a whole name means
// nothing if another name ends in it.
func (n *namespace[T]) find(text string) (T, error) {
	object, ok := n.found[text]
	if ok {
		return object, nil
	}
	var all, meanings []string
	for name := range n.whole {
		all = append(all, name)
		if dotted.EndsIn(name, text) {
			meanings = append(meanings, name)
		}
	}
	slices.Sort(all)
	slices.Sort(meanings)
	switch {
	case len(meanings) == 0:
		return object, control.Refusef("there is no %s %s%s", n.kind, text, source.Suggest(text, all))
	case len(meanings) > 1:
		return object, control.Refusef("simple_switch_CLI refuses the %s %s, which could be %s", n.kind, text, strings.Join(meanings, " or "))
	}
	n.found[text] = n.whole[meanings[0]]
	return n.found[text], nil
}

// table reads the name of a table. After a fault it returns an empty one.
func (s *Shell) table() *ir.Table {
	t, err := s.names.tables.find(s.word())
	if !s.check(err) {
		return &ir.Table{}
	}
	return t
}

// action reads the name of an action that one of the tables lists. After a fault it
// returns an empty one.
func (s *Shell) action(owner string, tables ...*ir.Table) *ir.Action {
	name, err := s.names.actions.find(s.word())
	if !s.check(err) {
		return &ir.Action{}
	}
	for _, t := range tables {
		if action := control.ActionNamed(t, name); action != nil {
			return action
		}
	}
	s.refuse("%s has no action %s", owner, name)
	return &ir.Action{}
}
