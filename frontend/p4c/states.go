package p4c

import (
	"maps"
	"slices"
)

// What is learnt of a parser from its graph of states, before it is lowered.

func (u *unroller) successors(state Node) []Node {
	targets := []Node{state.Opt("selectExpression")}
	for _, c := range targets[0].List("selectCases") {
		targets = append(targets, c.Get("state"))
	}
	var next []Node
	for _, t := range targets {
		if t.Kind() == "PathExpression" && u.states[t.pathName()].Exists() {
			next = append(next, u.states[t.pathName()])
		}
	}
	return next
}

// spread calls join for every transition until it reports no change.
func (u *unroller) spread(join func(from, to Node) (changed bool)) {
	edges := map[Node][]Node{}
	for _, state := range u.states {
		edges[state] = u.successors(state)
	}
	for changed := true; changed; {
		changed = false
		for from, next := range edges {
			for _, to := range next {
				changed = join(from, to) || changed
			}
		}
	}
}

// findUses over-approximates by the last part of a name: any mention but one that picks
// an element by its index may depend on the counter.
func (u *unroller) findUses() {
	u.uses = map[Node]map[string]bool{}
	for _, state := range u.states {
		names := map[string]bool{}
		u.uses[state] = names
		for _, n := range append(state.List("components"), state.Opt("selectExpression").Opt("select")) {
			u.mentions(n, names)
		}
	}
	u.spread(func(from, to Node) bool {
		before := len(u.uses[from])
		maps.Copy(u.uses[from], u.uses[to])
		return len(u.uses[from]) > before
	})
}

func (u *unroller) mentions(n Node, names map[string]bool) {
	if !n.Exists() {
		return
	}
	defer u.deeper(n)()
	var stack Node
	switch n.Kind() {
	case "Member":
		if slices.Contains([]string{"next", "last", "lastIndex", "nextIndex", "push_front", "pop_front"}, n.Get("member").decoded()) {
			stack = n.Get("expr")
		}
	case "AssignmentStatement":
		if stack = n.Get("right"); stack.Opt("type").Kind() == "Type_Struct" {
			structStacks(u.TypeOf(stack.Get("type")), names)
		}
	}
	switch stack.Kind() {
	case "Member":
		names[stack.Get("member").decoded()] = true
	case "PathExpression":
		names[stack.pathName()] = true
	}
	for _, inner := range append(n.operands(), n.Opt("condition"), n.Opt("ifTrue"), n.Opt("ifFalse")) {
		u.mentions(inner, names)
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
