package p4c

import "slices"

// countedStacks returns the stacks whose counters a parser state may depend on. It
// over-approximates by the last part of a name: any mention counts, but one that picks an
// element by its index.
func (p *parserStates) countedStacks(state Node) map[string]bool {
	names := map[string]bool{}
	for _, n := range append(state.List("components"), state.Opt("selectExpression").Opt("select")) {
		p.mentions(n, names)
	}
	return names
}

func (p *parserStates) mentions(n Node, names map[string]bool) {
	if !n.Exists() {
		return
	}
	defer deeper(p.m)()
	var stack Node
	switch n.Kind() {
	case "Member":
		if slices.Contains([]string{"next", "last", "lastIndex", "nextIndex", "push_front", "pop_front"}, n.Get("member").decoded()) {
			stack = n.Get("expr")
		}
	case "AssignmentStatement":
		if stack = n.Get("right"); stack.Opt("type").Kind() == "Type_Struct" {
			structStacks(p.types.of(stack.Get("type")), names)
		}
	}
	switch stack.Kind() {
	case "Member":
		names[stack.Get("member").decoded()] = true
	case "PathExpression":
		names[stack.pathName()] = true
	}
	for _, inner := range append(n.operands(), n.Opt("condition"), n.Opt("ifTrue"), n.Opt("ifFalse")) {
		p.mentions(inner, names)
	}
}

func structStacks(t *Type, names map[string]bool) {
	for _, f := range t.Fields {
		if f.Type.Kind == Stack {
			names[f.Name] = true
		}
		structStacks(f.Type, names)
	}
}
