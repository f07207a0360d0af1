package pairing

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/frontend/p4c"
)

// compareParser compares what each state extracts, and where it goes.
func (c *comparison) compareParser() {
	parsers := c.declared("P4Parser")
	if len(parsers) != 1 {
		return
	}
	compiled := byName(inEach(c.json["parsers"].Array(), "parse_states"))
	for _, state := range parsers[0].List("states") {
		name := state.Text("name")
		switch other := compiled[name]; {
		case isFinal(name):
		case !other.Exists():
			c.differs(state.Pos(), "its parser has no state %s", name)
		case !c.sameOperations(state, other) || !c.sameTransitions(state, other):
			c.differs(state.Pos(), "its parser state %s differs", name)
		}
	}
}

// isFinal reports whether a state is one that the JSON does not list.
func isFinal(state string) bool { return state == "accept" || state == "reject" || state == "" }

func (c *comparison) sameOperations(state p4c.Node, compiled gjson.Result) bool {
	operations := compiled.Get("parser_ops").Array()
	surplus := map[string]int{} // of the JSON's operations over the dump's calls
	for _, op := range operations {
		surplus[op.Get("op").Str]++
	}
	var headers []p4c.Node
	for _, s := range state.List("components") {
		switch call := s.Opt("methodCall"); {
		case isCallOf(call, "extract") && len(arguments(call)) > 0:
			headers = append(headers, arguments(call)[0])
		case isCallOf(call, "advance"):
			surplus["advance"]--
		case pathName(call.Opt("method")) == "verify":
			surplus["verify"]--
		case s.Kind() == "AssignmentStatement":
			for _, operand := range operands(s) {
				c.needNumbers(s.Pos(), operand, []string{compiled.Raw})
			}
			if !c.mentions(compiled.Raw, s.Get("left")) || !c.mentions(compiled.Raw, s.Get("right")) {
				return false
			}
		}
	}
	if surplus["advance"] != 0 || surplus["verify"] != 0 {
		return false
	}
	extracts := slices.DeleteFunc(operations, func(op gjson.Result) bool {
		return !strings.HasPrefix(op.Get("op").Str, "extract")
	})
	return slices.EqualFunc(headers, extracts, func(header p4c.Node, op gjson.Result) bool { return c.mentions(op.Raw, header) })
}

func (c *comparison) sameTransitions(state p4c.Node, compiled gjson.Result) bool {
	goesTo := func(next p4c.Node, transition gjson.Result) bool {
		name, other := pathName(next), transition.Get("next_state").Str
		return name == other || isFinal(name) && isFinal(other)
	}
	selection, transitions := state.Opt("selectExpression"), compiled.Get("transitions").Array()
	if selection.Kind() != "SelectExpression" {
		return len(transitions) == 1 && goesTo(selection, transitions[0])
	}
	keys := selection.Get("select").List("components")
	if slices.ContainsFunc(keys, func(key p4c.Node) bool { return !c.mentions(compiled.Raw, key) }) {
		return false
	}
	return slices.EqualFunc(selection.List("selectCases"), transitions, func(choice p4c.Node, transition gjson.Result) bool {
		// The values of several keys are packed into one number.
		if len(keys) == 1 {
			c.needNumbers(choice.Pos(), choice.Get("keyset"), []string{transition.Raw})
		}
		return goesTo(choice.Get("state"), transition)
	})
}
