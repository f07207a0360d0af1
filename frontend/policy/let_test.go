package policy_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

func programWithErrors() *program {
	p := newProgram()
	p.ParserError, p.Errors = p.NewSlot("$error", 32), map[uint64]string{0: "NoError", 5: "PacketTooShort"}
	return p
}

func TestLetMeansItsTextWhereItIsUsed(t *testing.T) {
	p := programWithErrors()
	const lets = "let short = sm.packet_length < 20; let either = short || hdr.ip.ttl == 1;"
	const text = "(sm.packet_length < 20 || hdr.ip.ttl == 1)"
	named := p.parse(t, lets+"never n from !either to !either && old(either);").Outputs[0]
	spelt := p.parse(t, "never n from !"+text+" to !"+text+" && old("+text+");").Outputs[0]
	for _, pair := range [][2]ir.Expr{{named.From, spelt.From}, {named.When, spelt.When}} {
		if got, want := ir.ExprString(pair[0]), ir.ExprString(pair[1]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestConditionsThatLookAtArrival(t *testing.T) {
	p := programWithErrors()
	for text, want := range map[string]string{
		"from sm.parser_error == error.PacketTooShort to true":                  "$error == 32w5; 1w1",
		"from sm.parser_error in {error.NoError, error.PacketTooShort} to true": "$error in {0, 5}; 1w1",
		"from true to old(hdr.stripped.x) == 1":                                 "1w1; old(hdr.stripped.$valid) & (old(hdr.stripped.x) == 8w1)",
		"from true to old(sm.packet_length) > 3":                                "1w1; 32w3 < old(length())",
		"from true to old(hdr.stripped.isValid())":                              "1w1; old(hdr.stripped.$valid)",
	} {
		never := p.parse(t, "never n "+text+";").Outputs[0]
		if got := ir.ExprString(never.From) + "; " + ir.ExprString(never.When); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestFaultsOfLetOldAndSpelling(t *testing.T) {
	p := programWithErrors()
	for _, f := range []fault{
		{"let a = true; let §a = false;", "condition a is already declared"},
		{"const a = 1; let §a = false;", "already the name of a constant"},
		{"let a = b; let b = !§a; assume a;", "a is defined in terms of itself"},
		{"let a = §hdr.added.x == 1; assume a;", "(where a is used, at p.ifc:1:34)"},
		{"let a = true; assume hdr.ip.ttl in §a;", `named with "const"`},
		{"let ready = true; assume §raedy;", `did you mean "ready"?`},
		{"let to = true; table acl { §to -> skip(); }", "both a condition and a name in the program"},
		{"assume §old(hdr.ip.ttl) == 1;", `only after the "to"`},
		{"output o when §old(hdr.ip.ttl) == 1 {}", `only after the "to"`},
		{"never n from true to old(§old(hdr.ip.ttl)) == 1;", "not inside another old()"},
		{"never n from true to old(§hdr.added.x) == 1;", "the parser never extracts hdr.added.x"},
		{"input { §sm.parser_error : high; }", "can be tested, but not labelled"},
		{"assume sm.parser_error == §error.NoErorr;", `did you mean "error.NoError"?`},
		{"assume hdr.ip.ttl == §error.NoError;", "is an error, of 32 bits"},
		{"assume hdr.ip.ttl == 1 §and true;", `write "&&"`},
		{"assume (true §or false);", `write "||"`},
		{"assume hdr.ip.ttl §not in {1, 2};", "write !(VALUE in SET)"},
		{"assume §not hdr.ip.isValid();", "write !(CONDITION)"},
		{"never x from §not hdr.ip.isValid() to true;", "write !(CONDITION)"},
		{"never x from true to §not hdr.ip.isValid();", "write !(CONDITION)"},
		{"assume hdr.ip.ttl in §[1, 2];", "a set is written {1, 2}"},
		{"const A = §[1, 2];", "a set is written {1, 2}"},
		{"assume hdr.ip.ttl == §[1, 2];", `is tested with "in"`},
		{"labels { low < tenant§-a; }", "write tenant_a"},
		{"output tenant§-a {}", "write tenant_a"},
		{"never tenant§-1-out from true to true;", "write tenant_1_out"},
		{"assume hdr.ip.ttl in tenant§-a;", "write tenant_a"},
	} {
		text, pos := f.split()
		_, err := policy.Parse(p.Program, "p.ifc", text)
		if got, ok := errors.AsType[*source.Error](err); !ok || got.Pos != pos || !strings.Contains(got.Msg, f.want) {
			t.Errorf("%s\n got %v\nwant %s: ...%s...", text, err, pos, f.want)
		}
	}
}

func TestHintedWordsAreNotReserved(t *testing.T) {
	pol := newProgram().parse(t, "const and = 2; const or = 1; let not = hdr.ip.ttl == and-or; let old = not; never n from not to old;")
	if got, want := ir.ExprString(pol.Outputs[0].From), "hdr.ip.$valid & (hdr.ip.ttl == 8w1)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestUnusedLetIsWarnedOf(t *testing.T) {
	if got := newProgram().parse(t, "let spare = true;").Warnings; len(got) != 1 || got[0].Msg != "condition spare is never used" {
		t.Errorf("got %v", got)
	}
}

func TestLetsCannotDoubleForEver(t *testing.T) {
	text := "let a0 = hdr.ip.ttl == 1; assume a60;" + numbered(60, "let a%[2]d = a%[1]d || a%[1]d;")
	if _, err := policy.Parse(newProgram().Program, "p.ifc", text); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("got %v", err)
	}
}
