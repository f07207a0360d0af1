package typesys_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
)

// expectValidation holds the error of Validate, or else its warnings, against a part of a message.
func expectValidation(t *testing.T, c rules.Case, want string) {
	t.Helper()
	warnings, err := typesys.Validate(c.Program, c.Policy)
	got := "accepted"
	switch {
	case err != nil:
		got = "error: " + err.Error()
	case len(warnings) > 0:
		got = "warning: " + warnings[0].Msg
	}
	kind, part, _ := strings.Cut(want, ": ")
	if !strings.HasPrefix(got, kind) || !strings.Contains(got, part) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// A key that a contract leaves without any outcome would drop out of the typing.
func TestTableContractsThatNoSwitchKeeps(t *testing.T) {
	const shadowed = "constEntries(acl); entry(acl, any, 1, set(1)); entry(acl, 7, 2, put(1))"
	for _, tc := range []struct{ name, tables, contract, want string }{
		{"each entry where it wins", shadowed, "key == 7 -> put(); otherwise -> set();", "accepted"},
		{"an entry of higher rank that comes later", shadowed, "otherwise -> set();", "error: runs put"},
		{"an entry on the keys that are left to it", shadowed, "key < 9 -> put(); otherwise -> set();", "error: runs set"},
		{"an entry with another argument", shadowed, "otherwise -> set(value in 2) | put();", "error: runs set"},
		{"a miss of const entries", "constEntries(acl); entry(acl, 7, 1, set(1))", "otherwise -> hit set();", "error: allows no default action"},
		{"a const default for keys that must miss", "constEntries(acl); constDefault(acl)", "key == 1 -> set();", "error: const default action"},
		{"a const default that no row allows", "constDefault(acl)", "otherwise -> set();", "error: const default action"},
		{"a const default that one row forbids", "constDefault(acl)", "key == 1 -> set();", "warning: only while each of its keys hits"},
		{"a row that asks for hits", "constDefault(acl)", "key == 1 -> hit set();", "accepted"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			expectValidation(t, rules.Parse(t, fmt.Sprintf("typed:\n\tapply(acl, p)\ntables: %s\npolicy: table acl { %s }", tc.tables, tc.contract)), tc.want)
		})
	}
}

// A contract stands for the whole model of an extern, so it must not hide what else the model does.
func TestExternContractsThatHideAnEffect(t *testing.T) {
	for _, tc := range []struct{ name, model, after, results, want string }{
		{"a result that the row leaves to the arguments", "a = p", "", "", "accepted"},
		{"a load", "a = r[0]", "", "", "error: builtin reads more than its arguments, so this row must give result a label"},
		{"a load whose result has a label", "a = r[0]", "", "result : low", "accepted"},
		{"a meter", "a = meter(0, 1)", "", "", "error: reads more"},
		{"a hash of the payload", "a = csum16(payload); x = 1", "", "", "error: reads more"},
		{"a hash of the arguments", "a = csum16(p)", "", "", "accepted"},
		{"a store", "r[0] = p", "", "result : low", "error: changes the state"},
		{"a stop", "abort()", "", "result : low", "error: changes the state"},
		{"a move of the cursor", "advance(1)", "", "result : low", "error: changes the state"},
		{"a temporary of the model", "x = p; a = x", "b = a", "result : low", "accepted"},
		{"a slot that is copied later", "x = p", "b = x; b = p", "result : low", "error: acts on the packet"},
		{"a slot that is tested later", "x = p", "if x == 1 { b = 1 }", "result : low", "error: acts on the packet"},
		{"a slot that cuts the packet", "x = p", "send(x)", "result : low", "error: acts on the packet"},
		{"a slot that names a group", "x = p", "multicast(egress, x)", "result : low", "error: acts on the packet"},
		{"standard metadata", "depth = p", "", "result : low", "error: acts on the packet"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			c := rules.Parse(t, fmt.Sprintf("typed:\n\ta = builtin(p); L: { %s }; %s\npolicy: extern builtin { otherwise -> (%s); }", tc.model, tc.after, tc.results))
			ingress := c.Program.Stages[1]
			ingress.Body[0].(*ir.Call).Model = ingress.Body[1].(*ir.Block).Body
			ingress.Body = append(ingress.Body[:1], ingress.Body[2:]...)
			expectValidation(t, c, tc.want)
		})
	}
}
