package bmv2

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/text/flat"
)

// quote is a piece of the source, with what the code that p4c made of it uses.
type quote struct {
	text string
	// fields are in the order of their first use. A whole header counts as its validity.
	fields []field
	// assigns is set if the code writes the first of the fields.
	assigns bool
	// isKeyName is set if text is the name of a table's key. p4c spells a header by its @name there.
	isKeyName bool
}

// quotes returns the pieces of source that the JSON ties to its code.
func (p *program) quotes() []quote {
	var all []quote
	add := func(q quote, operands ...operand) {
		walkOperand(vector(operands), q.use)
		if len(q.fields) > 0 {
			all = append(all, q)
		}
	}
	addPrimitive := func(code primitive) {
		writes := slices.Contains([]string{"assign", "assign_header", "add_header", "remove_header"}, code.op)
		if writes && len(code.args) > 0 {
			_, isComputed := code.args[0].(*operation)
			writes = !isComputed
		}
		add(quote{text: code.origin.Text, assigns: writes}, code.args...)
	}
	for _, a := range p.actions {
		for _, code := range a.primitives {
			addPrimitive(code)
		}
	}
	for _, s := range p.states {
		for _, step := range s.steps {
			if !step.own {
				addPrimitive(step.primitive)
			}
		}
	}
	for _, c := range p.checksums {
		used := []operand{c.cond}
		if c.sum != nil {
			used = append(used, c.sum.inputs...)
		}
		add(quote{text: c.at.origin().Text}, append(used, c.target)...)
	}
	seen := map[node]bool{nil: true}
	for todo := []node{p.ingress, p.egress}; len(todo) > 0; todo = todo[1:] {
		if seen[todo[0]] {
			continue
		}
		seen[todo[0]], todo = true, append(todo, todo[0].successors()...)
		switch n := todo[0].(type) {
		case *conditional:
			add(quote{text: n.at.origin().Text}, n.cond)
		case *table:
			for _, k := range n.keys {
				add(quote{text: k.name, isKeyName: true}, k.field)
			}
		}
	}
	return all
}

func (q *quote) use(o operand) {
	switch o := o.(type) {
	case field:
		if !slices.Contains(q.fields, o) {
			q.fields = append(q.fields, o)
		}
	case *header:
		q.use(field{o, len(o.typ.fields)})
	case *union:
		for _, member := range o.members {
			q.use(member)
		}
	case *stack:
		if len(o.elements) > 0 && len(o.elements[0]) > 0 {
			q.use(o.elements[0][0])
		}
	case lastField:
		q.use(o.stack)
	}
}

// pathsIn returns the dotted paths in some pieces of source.
func pathsIn(texts []string) [][]string {
	var paths [][]string
	for _, text := range texts {
		paths = append(paths, flat.Paths(text)...)
	}
	return paths
}
