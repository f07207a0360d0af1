package stf

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/text/dotted"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// resolve returns the item that has a name, or else the only one whose name ends in it.
// Like p4c it takes any suffix, but it first tries those that start after a dot.
func resolve[T any](s *scanner, kind string, name word, items []*T, nameOf func(*T) string) *T {
	if s.err != nil {
		return nil
	}
	found := dotted.Find(name.text, items, nameOf)
	if len(found) == 0 {
		found = slices.DeleteFunc(slices.Clone(items), func(item *T) bool { return !strings.HasSuffix(nameOf(item), name.text) })
	}
	if len(found) == 1 || len(found) > 1 && nameOf(found[0]) == name.text {
		return found[0]
	}
	if len(found) > 1 {
		s.failf(name.at, "%s %q is ambiguous between %s and %s", kind, name.text, nameOf(found[0]), nameOf(found[1]))
		return nil
	}
	known := make([]string, len(items))
	for i, item := range items {
		known[i] = nameOf(item)
	}
	s.failf(name.at, "unknown %s %q%s", kind, name.text, source.Suggest(name.text, known))
	return nil
}

func (p *parser) table() *ir.Table {
	return resolve(&p.scanner, "table", p.name("a table"), p.tables, func(t *ir.Table) string { return t.Name })
}

func (p *parser) register() *ir.Register {
	return resolve(&p.scanner, "register", p.name("a register"), p.prog.Registers, func(r *ir.Register) string { return r.Name })
}

func (p *parser) input() *ir.Input {
	return resolve(&p.scanner, "input", p.name("an input"), p.prog.Inputs, func(in *ir.Input) string { return in.Name })
}

// keyIndex returns the key of t that a name stands for and that is not yet set, or -1.
// Of several whose names end alike, p4c takes the last.
func (p *parser) keyIndex(t *ir.Table, name word, set []bool) int {
	plain := indexed(name.text)
	spellings := []string{name.text, plain, plain + "$", plain + ".$valid$", plain + ".isValid()"}
	if header, ok := strings.CutSuffix(plain, "valid"); ok && (header == "" || strings.HasSuffix(header, ".")) {
		spellings = append(spellings, header+"$valid$", header+"isValid()")
	}
	exact, suffixed, repeated := -1, -1, false
	var known []string
	for i, k := range t.Keys {
		named := slices.Contains(spellings, k.Name)
		switch {
		case k.Kind == ir.Selector:
			continue
		case !named && !slices.ContainsFunc(spellings, func(s string) bool { return dotted.EndsIn(k.Name, s) }):
		case set[i]:
			repeated = true
		case !named:
			suffixed = i
		case exact < 0 || k.Name == name.text && t.Keys[exact].Name != name.text:
			exact = i
		}
		known = append(known, k.Name)
	}
	switch {
	case exact >= 0:
		return exact
	case suffixed >= 0:
		return suffixed
	case repeated:
		p.failf(name.at, "key %q is given twice", name.text)
	default:
		p.failf(name.at, "table %s has no key %q%s", t.Name, name.text, source.Suggest(name.text, known))
	}
	return -1
}

// indexed turns STF's stack$2.field into stack[2].field.
func indexed(name string) string {
	for i := len(name) - 2; i >= 0; i-- {
		if name[i] == '$' && isDigit(name[i+1]) {
			rest := strings.TrimLeft(name[i+1:], "0123456789")
			return name[:i] + "[" + name[i+1:len(name)-len(rest)] + "]" + rest
		}
	}
	return name
}

// callsOf returns the calls of each extern, by its name, in the order of the program.
func callsOf(prog *ir.Program) map[string][]*ir.Call {
	calls := map[string][]*ir.Call{}
	prog.Walk(func(s ir.Stmt) {
		if call, ok := s.(*ir.Call); ok {
			calls[call.Extern.Name] = append(calls[call.Extern.Name], call)
		}
	})
	return calls
}
