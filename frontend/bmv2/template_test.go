package bmv2_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

// The tests write JSON as P4-14's own compiler did, or by hand, since p4c makes only a part of
// what the switch runs. testdata/template.json extracts a header h, runs one action, and sends
// the packet to port 1.

// code fills the gaps of the template.
type code struct {
	steps       []string // of the parser, after h
	keys, cases []string // of the select after those; the state "last" skips a byte
	primitives  []string
}

func (c code) json(t testing.TB) string {
	return strings.NewReplacer(
		`"STEPS"`, list(c.steps...), `"KEYS"`, list(c.keys...), `"CASES"`, list(c.cases...),
		`"PRIMITIVES"`, cmp.Or(list(c.primitives...), call("no_op")),
	).Replace(string(fixture.Read(t, "frontend/bmv2/testdata/template.json")))
}

func list(items ...string) string { return strings.Join(items, ", ") }

func typed(typ, value string) string { return fmt.Sprintf(`{"type": %q, "value": %s}`, typ, value) }

func named(typ, name string) string { return typed(typ, `"`+name+`"`) }

func field(name string) string {
	header, member, _ := strings.Cut(name, ".")
	return typed("field", fmt.Sprintf("[%q, %q]", header, member))
}

func number(n int) string { return named("hexstr", fmt.Sprintf("%#x", n)) }

func binary(left, op, right string) string {
	return typed("expression", fmt.Sprintf(`{"op": %q, "left": %s, "right": %s}`, op, left, right))
}

func unary(op, operand string) string { return binary("null", op, operand) }

// call returns a primitive, or a step of a parser.
func call(op string, parameters ...string) string {
	return fmt.Sprintf(`{"op": %q, "parameters": [%s]}`, op, list(parameters...))
}

func transition(typ, value, mask, next string) string {
	return fmt.Sprintf(`{"type": %q, "value": %q, "mask": %s, "next_state": %q}`, typ, value, mask, next)
}

func does(primitives ...string) code { return code{primitives: primitives} }

func parses(steps ...string) code { return code{steps: steps} }

// store returns the primitive h.a = e.
func store(e string) string { return call("assign", field("h.a"), typed("expression", e)) }

func computes(e string) code { return does(store(e)) }

func decides(condition string) code { return computes(unary("b2d", condition)) }
