package ideal_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/ideal"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// The type system, the solver, the judge and the oracle all take this package's word for what a
// declassification means. So these tests run its program on the interpreter, with ciphers that
// write all ones, and spell out the bytes that have to leave.

// sent returns the copies of the packet s p a b = 01 02 03 04, in hexadecimal.
func sent(t *testing.T, prog ideal.Program, installed *entries.Installed, enciphered bool) string {
	t.Helper()
	packet := interp.Packet{Data: []byte{1, 2, 3, 4}, Results: map[*ir.Call]map[*ir.Slot]ir.Value{}}
	for call := range prog.Ciphers {
		if result := call.Args[0].Out[0]; enciphered {
			packet.Results[call] = map[*ir.Slot]ir.Value{result: ir.Ones(result.Bits)}
		}
	}
	outcomes, err := interp.Tracing(prog.Program).Replay(&interp.Run{Installed: installed, Packets: []interp.Packet{packet}})
	if err != nil {
		t.Fatal(err)
	}
	var copies []string
	for _, c := range outcomes[0].Sent {
		copies = append(copies, fmt.Sprintf("%x", c.Data))
	}
	return strings.Join(copies, " ")
}

func TestWhereTheCipherWrites(t *testing.T) {
	const clone = "\negress: send()\ninstalled: clone(1, 9); multicast(1, 9)"
	for _, tc := range []struct{ name, code, declassified, want string }{
		{"after the action", "encrypt: { a = s }", "hdr.h.a after encrypt", "0102ff04"},
		{"not within it", "encrypt: { a = s; b = a }", "hdr.h.a after encrypt", "0102ff01"},
		{"before what follows", "encrypt: { a = s }; b = a; a = 0", "hdr.h.a after encrypt", "010200ff"},
		{"not after another block", "L: { a = s }; if p == 0 { encrypt: { } }", "hdr.h.a after encrypt", "01020104"},
		{"each field", "encrypt: { }", "hdr.h.s, hdr.h.b after encrypt", "ff0203ff"},
		{"a slice in the middle", "encrypt: { a = 0x81 }", "hdr.h.a[4:2] after encrypt", "01029d04"},
		{"a slice at the top", "encrypt: { a = 0x01 }", "hdr.h.a[7:2] after encrypt", "0102fd04"},
		{"a slice that leaves one bit at each end", "encrypt: { a = 0x80; b = 1 }", "hdr.h.a[6:1], hdr.h.b[6:1] after encrypt", "0102fe7f"},
		{"a slice at the bottom", "encrypt: { a = 0x80 }", "hdr.h.a[1:0] after encrypt", "01028304"},
		{"at an exit", "L: { encrypt: { if p == 2 { break L }; b = 0 } }", "hdr.h.a after encrypt", "0102ff04"},
		{"not at a jump within the action", "encrypt: { L: { if p == 2 { break L } }; b = a }", "hdr.h.a after encrypt", "0102ff03"},
		{"in a loop", "for { encrypt: { b = 0 }; break }", "hdr.h.a after encrypt", "0102ff00"},
		{"in an else", "if p == 0 { } else { encrypt: { } }", "hdr.h.a after encrypt", "0102ff04"},
		{"in a later stage", "next(egress)\negress: encrypt: { }; send()", "hdr.h.a after encrypt", "0102ff04"},
		{"after a table", "apply(acl, p)", "hdr.h.a after acl", "0102ff04"},
		{"not after another table", "apply(route, p); if p == 0 { apply(acl, p) }", "hdr.h.a after acl", "01020304"},
		{"not after a block, for a table", "L: { }; if p == 0 { apply(acl, p) }", "hdr.h.a after acl", "01020304"},
		{"after an action of a table", "apply(acl, p)\ninstalled: miss(acl, set(1))", "hdr.h.a after set", "0102ff04"},
		{"not after its other actions", "apply(acl, p)\ninstalled: miss(acl, put(1))", "hdr.h.a after set", "01020304"},
		{"not in a clone from ingress", "encrypt: { }; send(); clone(egress, 1)" + clone, "hdr.h.a after encrypt", "0102ff04 01020304"},
		{"the front end restores what ingress assigns", "encrypt: { a = 9 }; clone(egress, 1)" + clone, "hdr.h.a after encrypt", "0102ff04"},
		{"in a multicast replica", "encrypt: { }; multicast(egress, 1)" + clone, "hdr.h.a after encrypt", "0102ff04"},
		{"a clone's own setup comes last", "encrypt: { }; clone(egress, 1, func() { a = 7 })" + clone, "hdr.h.a after encrypt", "01020704"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			c := rules.Parse(t, fmt.Sprintf("secure:\n\t%s\npolicy: declassify %s : low;", tc.code, tc.declassified))
			installed := c.Installed
			if installed == nil {
				installed = &entries.Installed{}
			}
			before := sent(t, ideal.Program{Program: c.Program}, installed, false)
			prog := ideal.Of(c.Program, c.Policy)
			if err := prog.Check(); err != nil {
				t.Fatal(err)
			}
			if got := sent(t, prog, installed, true); got != tc.want {
				t.Errorf("with ciphers, %s is sent, want %s", got, tc.want)
			}
			if got := sent(t, prog, installed, false); got != before {
				t.Errorf("with ciphers that leave the real values, %s is sent, want %s", got, before)
			}
		})
	}
}

func TestCipherGivesAnyValueAtItsLabel(t *testing.T) {
	c := rules.Parse(t, "secure:\n\tx = fn(p); encrypt: { a = s }\n"+
		"policy: labels { low < mid < high; } declassify hdr.h.a after encrypt : mid; extern fn { otherwise -> (result : low); }")
	var original, after strings.Builder
	if err := c.Program.Print(&original); err != nil {
		t.Fatal(err)
	}
	prog := ideal.Of(c.Program, c.Policy)
	if len(prog.Ciphers) != 1 || len(prog.Policy.Externs) != 2 || len(prog.Policy.Declassifications) != 0 {
		t.Fatalf("%d ciphers, %d contracts and %d declassifications, want 1, 2 and 0",
			len(prog.Ciphers), len(prog.Policy.Externs), len(prog.Policy.Declassifications))
	}
	for call, field := range prog.Ciphers {
		rows := prog.Policy.Externs[call].Rows
		want := policy.Type{Set: ir.Set{ir.Any(8)}, Label: c.Policy.Declassifications[0].Fields[0].Label}
		if got := rows[0].Results[field.Slot]; len(rows) != 1 || rows[0].Guard != ir.True || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("the contract is %+v, want one row with %+v", rows, want)
		}
	}
	if err := c.Program.Print(&after); err != nil || after.String() != original.String() || len(c.Policy.Externs) != 1 {
		t.Errorf("the original program or policy has changed (%v)", err)
	}
}

// A front end adds such an action for a miss that runs nothing. It only shares the name of the cipher.
func TestImplicitActionIsNoCipher(t *testing.T) {
	c := rules.Parse(t, "secure:\n\tapply(acl, p)\npolicy: declassify hdr.h.a after set : low;")
	implicit := c.Program.Tables[0].Actions[0]
	implicit.Name, implicit.Implicit = "set", true
	if got := sent(t, ideal.Of(c.Program, c.Policy), &entries.Installed{}, true); got != "01020304" {
		t.Errorf("%s is sent", got)
	}
}

func TestNothingToDeclassify(t *testing.T) {
	c := rules.Parse(t, "secure:\n\tencrypt: { a = s }")
	if prog := ideal.Of(c.Program, c.Policy); prog.Program != c.Program || prog.Policy != c.Policy || len(prog.Ciphers) > 0 {
		t.Error("the program or the policy is not the original")
	}
}
