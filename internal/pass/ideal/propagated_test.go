package ideal_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/ideal"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
)

func printed(t *testing.T, prog ideal.Program) string {
	t.Helper()
	var text strings.Builder
	if err := prog.Print(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// Each program has to become the one beside it, which has the ciphers in the same places.
func TestWhereAPropagatedValueIsReadFromItsFieldAgain(t *testing.T) {
	const unchanged = ""
	for _, tc := range []struct{ name, code, want string }{
		{"an assignment", "x = s + 1; encrypt: { }; a = s + 1", "x = s + 1; encrypt: { }; a = x"},
		{"a part of an expression", "x = s + 1; encrypt: { }; a = (s + 1) & p", "x = s + 1; encrypt: { }; a = x & p"},
		{"a store", "x = s + 1; encrypt: { }; big[s + 1] = s + 1", "x = s + 1; encrypt: { }; big[x] = x"},
		{"a condition", "x = s + 1; encrypt: { }; if s + 1 < p { a = 1 }", "x = s + 1; encrypt: { }; if x < p { a = 1 }"},
		{"another expression", "x = s + 1; encrypt: { }; a = s + 2", unchanged},
		{"before the cipher", "x = s + 1; a = s + 1; r[0] = s + 1; if s + 1 < p { b = 1 }; encrypt: { }", unchanged},
		{"after another block", "x = s + 1; L: { }; a = s + 1; encrypt: { }", unchanged},
		{"after another table", "x = s + 1; apply(acl, p); a = s + 1; encrypt: { }", unchanged},
		{"a condition around the cipher", "x = s + 1; if s + 1 < p { encrypt: { }; b = 1 }", unchanged},
		{"a cipher that assigns the field", "encrypt: { x = s + 1 }; a = s + 1", unchanged},
		{"a later assignment to the field", "x = p; encrypt: { }; x = s + 1; a = s + 1", unchanged},
		{"a field that has no value yet", "encrypt: { }; a = s + 1", unchanged},
		{"a constant", "x = 7; encrypt: { }; a = 7", unchanged},
		{"a value that reads the field", "x = x + s; encrypt: { }; a = x + s", unchanged},
	} {
		t.Run(tc.name, func(t *testing.T) { expectUnpropagated(t, "meta.x after encrypt", tc.code, cmp.Or(tc.want, tc.code)) })
	}
}

func TestWhichLookupsCountAsTheDeclassification(t *testing.T) {
	const code = "z = s + 1; apply(route, p); a = s + 1; L: { }; apply(acl, p); b = s + 1"
	expectUnpropagated(t, "meta.z after acl", code, "z = s + 1; apply(route, p); a = s + 1; L: { }; apply(acl, p); b = z")
	const otherActions = "z = s + 1; apply(acl, p); a = s + 1; encrypt: { }"
	expectUnpropagated(t, "meta.z after encrypt", otherActions, otherActions)
	expectUnpropagated(t, "meta.z after set", "z = s + 1; apply(acl, p); b = s + 1", "z = s + 1; apply(acl, p); b = z")
}

func expectUnpropagated(t *testing.T, declassified, code, want string) {
	t.Helper()
	parse := func(code string) rules.Case {
		c := rules.Parse(t, fmt.Sprintf("secure:\n\t%s\npolicy: declassify %s : low;", code, declassified))
		c.Program.Walk(func(s ir.Stmt) { *s.Source() = ir.Origin{} })
		return c
	}
	given, wanted := parse(code), parse(want)
	if got, want := printed(t, ideal.Unpropagated(given.Program, given.Policy)), printed(t, ideal.Of(wanted.Program, wanted.Policy)); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
