package policy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

func (r *resolver) declassify(d declassifyDecl) {
	resolved := &policy.Declassification{Labelled: policy.Labelled{Pos: d.pos, Label: r.label(d.label)}}
	resolved.Action, resolved.Table = r.findActionOrTable(d.after)
	for _, field := range d.fields {
		regions := r.variables(field)
		r.spend(field.at().pos, len(regions))
		for _, region := range regions {
			region.Labelled = policy.Labelled{Pos: field.at().pos, Label: resolved.Label}
			r.requireNew(resolved, region)
			resolved.Fields = append(resolved.Fields, region)
		}
	}
	r.pol.Declassifications = append(r.pol.Declassifications, resolved)
}

// requireNew refuses a second label for bits at one place, since the order of declarations
// must not matter.
func (r *resolver) requireNew(d *policy.Declassification, region policy.Region) {
	for _, other := range slices.Concat(r.pol.Declassifications, []*policy.Declassification{d}) {
		if other.Action != d.Action || other.Table != d.Table {
			continue
		}
		for _, f := range other.Fields {
			if f.Slot == region.Slot && f.Lo < region.Lo+region.Bits && region.Lo < f.Lo+f.Bits {
				fail(region.Pos, "%s is already declassified after %s, at %s", f.Name, d.After(), f.Pos)
			}
		}
	}
}

// Actions returns the control-plane names of the actions that a table or a control of prog can run.
func Actions(prog *ir.Program) []string {
	var names []string
	seen := map[string]bool{"": true}
	add := func(name string) {
		if !seen[name] {
			seen[name] = true
			names = append(names, name)
		}
	}
	prog.Walk(func(s ir.Stmt) {
		//ir:partial only these two run an action
		switch s := s.(type) {
		case *ir.Block:
			add(s.Action)
		case *ir.Apply:
			for _, action := range s.Table.Actions {
				if !s.Table.ValueSet && !action.Implicit {
					add(action.Name)
				}
			}
		}
	})
	return names
}

func (r *resolver) findActionOrTable(n name) (action string, table *ir.Table) {
	actions, tables := Actions(r.prog), Tables(r.prog)
	names := append(namesOf(tables, func(t *ir.Table) string { return t.Name }), actions...)
	found := matching(n.text, names)
	switch {
	case len(found) == 0:
		advice := source.Suggest(n.text, names)
		if advice == "" {
			advice = "; p4c inlines an action that another action calls, so name the caller"
		}
		fail(n.pos, "the program runs no action or table %q%s", n, advice)
	case len(found) > 1:
		ambiguous(n.node, "action or table", namesOf(found, func(i int) string { return names[i] }))
	case found[0] < len(tables):
		return "", tables[found[0]]
	}
	return names[found[0]], nil
}

// variables returns the bits of headers or metadata that x names, on the wire or not.
func (r *resolver) variables(x expr) []policy.Region {
	switch x := x.(type) {
	case name:
		return r.namedVariables(x)
	case *sliceExpr:
		regions := r.variables(x.x)
		if len(regions) > 1 {
			fail(x.pos, "%s is not one field; name one, such as %s", x.x.at(), regions[0].Name)
		}
		part := regions[0]
		lo, width := r.bounds(x, shape{name: part.Name, width: part.Bits})
		part.Lo, part.Bits = part.Lo+lo, width
		part.Name = fmt.Sprintf("%s[%d:%d]", part.Slot.Name, part.Lo+width-1, part.Lo)
		return []policy.Region{part}
	}
	fail(x.at().pos, "%s is not a field of a header or of the metadata", x.at())
	return nil
}

func (r *resolver) namedVariables(n name) []policy.Region {
	path := r.bind(n)
	var regions []policy.Region
	var known []string
	for _, f := range variablesOf(r.prog) {
		known = append(known, f.Slot.Name)
		if f.Slot.Name != path && !under(f.Slot.Name, path) {
			continue
		}
		if f.Len != nil {
			fail(n.pos, "%s is a varbit, which cannot be declassified", f.Slot.Name)
		}
		regions = append(regions, slotRegion(policy.Field, f.Slot))
	}
	if len(regions) == 0 {
		fail(n.pos, "%s is not a field of a header or of the metadata%s", n, source.Suggest(path, known))
	}
	return regions
}

// variablesOf returns the fields of the headers and the metadata. It leaves out the slots in
// which a front end keeps validity, lengths and the like, whose names have a "$".
func variablesOf(prog *ir.Program) []ir.Field {
	lengths := map[*ir.Slot]*ir.Slot{}
	for _, h := range prog.Headers {
		for _, f := range h.Fields {
			lengths[f.Slot] = f.Len
		}
	}
	var fields []ir.Field
	for _, slot := range prog.Slots {
		if (nameable(slot.Name) || under(slot.Name, standardMetadata)) && !strings.Contains(slot.Name, "$") {
			fields = append(fields, ir.Field{Slot: slot, Len: lengths[slot]})
		}
	}
	return fields
}
