package stf_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// program has one of everything that a test can name. The kind of a packet's first
// header says what becomes of it.
func program() *ir.Program {
	s := irtest.New()
	on := func(kind uint64, build func()) {
		before := s.Ingress.Body
		s.Ingress.Body = nil
		build()
		built := s.Ingress.Body
		s.Ingress.Body = before
		s.Do(irtest.If(irtest.Is(s.Kind, kind), built...))
	}
	on(1, func() { s.Table("Ingress.route", ir.LPM, s.Extra) })
	on(2, func() { s.Table("Ingress.acl", ir.Ternary, s.Tag) })
	on(3, func() { s.Table("Ingress.ports", ir.LPM, s.InPort.Slot) })
	on(4, func() { s.Table("Ingress.band", ir.Range, s.Tag).Keys[0].Name = "stack[1].tag" })
	on(5, func() { s.Table("Ingress.present", ir.Exact, s.First.Valid).Keys[0].Name = "hdr.first.$valid$" })
	on(6, func() { s.Replicate(ir.Multicast) })
	on(7, func() { s.Replicate(ir.Clone) })
	on(8, func() { s.Do(&ir.Load{Dst: s.Tag, Register: s.Register("Ingress.cells"), Index: irtest.Size(1)}) })
	on(9, func() { s.Do(irtest.Set(s.Tag, s.Depth.Slot)) })
	on(10, func() { s.Call("cipher", s.Tag) })
	on(11, func() { s.Do(&ir.Abort{}) })
	on(12, func() {
		t := s.Table("Egress.acl_fixed", ir.Exact, s.Tag)
		t.ConstEntries, t.ConstDefault = true, true
	})
	s.Do(s.Send())
	return s.Program
}

func run(text string) (*stf.Result, error) {
	test, err := stf.Parse(program(), "t.stf", text)
	if err != nil {
		return nil, err
	}
	return test.Run()
}

// Lines are parted by semicolons.
var passing = map[string]string{
	"wildcards":      "EXPECT 0 0* A B # comment;packet 0 0F ab cd;wait;packet 0 00;expect 0;packet 0;expect 0 $",
	"longest prefix": "add route extra:0xa* set(port:1, tag:1);add route extra:0xa8/5 set(tag:2, port:2) = A;packet 0 10a9;expect 2 12a9 $;packet 0 10a1;expect 1 11",
	"padded prefix":  "add ports ingress_port:0x100/8 set(port:1, tag:1);packet 300 30;expect 1 31;packet 255 30;expect 0 30",
	"priorities":     "add acl 9 tag:0b1*** set(port:1, tag:1);add acl 10 first.tag:0xf set(port:2, tag:2);add acl 1 set(port:3, tag:3);packet 0 2f;packet 0 28;packet 0 27;expect 1 21;expect 2 22;expect 3 23",
	"a later entry":  "packet 0 20;setdefault \"Ingress.acl\" Ingress.set(port:0, tag:7);packet 0 20;expect 0 20;expect 0 27",
	"ranges":         "add band 1 stack$1.tag:2->4 set(port:0, tag:0);packet 0 44;packet 0 45;expect 0 40;expect 0 45",
	"validity":       "add present first.valid:1 set(port:1, tag:1);packet 0 50;expect 1 51",
	"multicast":      "mc_mgrp_create 1;mc_node_create 5 2 1;mc_node_create 6 9;mc_node_update 1 1;mc_node_associate 1 0;mc_node_associate 1 1;packet 0 60;expect 0;expect 1 65;expect 1 66;expect 2 65",
	"mirroring":      "mirroring_add 1 4;packet 0 71;mirroring_add_mc 1 2;mc_mgrp_create 2;mc_node_create 5 4;mc_node_associate 2 0;packet 0 71;mirroring_delete 1;packet 0 71;expect 4 70;expect 4 75;expect 0;expect 0;expect 0",
	"registers":      "register_write cells 1 9;register_read cells 1;packet 0 80;register_reset cells;packet 0 80;expect 0 89;expect 0 80",
	"supplies":       "# p4ifc: early enq_qdepth;# p4ifc: supply enq_qdepth 3;packet 0 90;packet 0 9f;expect 0 93;expect 0 90",
	"results":        "# p4ifc: result cipher 1 7;packet 0 a1;# p4ifc: result cipher 1 _;packet 0 a1;expect 0 a7;expect 0 a1",
	"an abort":       "packet 0 b0;# p4ifc: abort;packet 0 00",
}

func TestPassing(t *testing.T) {
	for name, text := range passing {
		result, err := run(strings.ReplaceAll(text, ";", "\n"))
		if err != nil || len(result.Failures)+len(result.Warnings) > 0 || result.Matched != strings.Count(strings.ToLower(text), "expect") {
			t.Errorf("%s: got %+v, error %v", name, result, err)
		}
	}
}

func TestFailing(t *testing.T) {
	const toPort5 = "setdefault acl set(port:5, tag:0);packet 0 20"
	for text, want := range map[string]string{
		"packet 0 01;packet 0 03;expect 0 01;expect 0 02;expect 0 03": "t.stf:4:1: missing packet on port 0\n    expected 02",
		"packet 0 01;packet 0 02;expect 0 02":                         "t.stf:1:1: unexpected packet on port 0\n    got      01",
		"packet 0 01020304 05;expect 0 *2020304 06": "t.stf:2:1: wrong packet on port 0, from the packet on line 1: " +
			"byte 0 differs, in hdr.first.tag\n    expected *2020304 06\n    got      01020304 05\n              ^        ^",
		"packet 0 0102;expect 0 01 $":                  "it has 2 bytes, not 1",
		"packet 0 01;expect 0 01**":                    "it has 1 bytes, not 2",
		"packet 0 b0":                                  "t.stf:1:1: this packet stops the switch",
		"# p4ifc: abort;packet 0 00;expect 0":          "t.stf:1:10: the switch did not stop",
		toPort5:                                        "unexpected packet on port 5",
		toPort5 + ";packet 0 00;expect 0;no_packet":    "unexpected packet on port 5",
		toPort5 + ";packet 5 00;expect 0 00;wait;wait": "unexpected packet on port 5",
	} {
		result, err := run(strings.ReplaceAll(text, ";", "\n"))
		if err != nil || len(result.Failures) != 1 || !strings.Contains(result.Failures[0].String(), want) {
			t.Errorf("%s:\ngot %v, error %v\nwant %s", text, result, err, want)
		}
	}
}

var invalid = map[string]string{
	"":                                                    "t.stf: the test sends no packet",
	"pakcet 0 00":                                         `t.stf:1:1: unknown command "pakcet"; did you mean "packet"?`,
	"packet 512 00":                                       "t.stf:1:8: 512 does not fit in the 9 bits of a port",
	"packet 0 0":                                          "half a byte",
	"packet 0 0*":                                         `t.stf:1:11: expected a hexadecimal digit, found "*"`,
	"expect 0 00 $ 00":                                    "expected the end of the line",
	"add rute extra:1 skip()":                             `t.stf:1:5: unknown table "rute"; did you mean "Ingress.route"?`,
	"add route extr:1 skip()":                             `t.stf:1:11: table Ingress.route has no key "extr"; did you mean "hdr.next.extra"?`,
	"add route extra:1 extra:2 skip()":                    "given twice",
	"add route extra:1/9 skip()":                          "longer than the 8 bits",
	"add route extra:0x1g skip()":                         `"0x1g" is not a number`,
	"add route extra:0x skip()":                           `"0x" is not a number`,
	"add present valid:0b* skip()":                        "cannot have a wildcard",
	"add route extra:1":                                   "expected an action before the end of the line",
	"add acl_fixed tag:1 skip()":                          "has const entries",
	"setdefault acl_fixed set(port:1,tag:1)":              "const default",
	"setdefault acl set(port:1)":                          "t.stf:1:16: action Ingress.set needs a value for tag",
	"setdefault acl set(prot:1)":                          `did you mean "port"?`,
	"setdefault acl set(port:1, tag:16)":                  "t.stf:1:32: 16 does not fit in the 4 bits of parameter tag",
	"setdefault \"acl skip()":                             "not closed",
	"register_write cells 2 0":                            "only 2 cells",
	"mc_node_associate 1 0\npacket 0":                     "there is no node 0",
	"check_counter c(0) packets == 1":                     "keeps no counters",
	"# p4ifc: supply enq_qdepth 1":                        "no packet follows",
	"# p4ifc: result cipher 2 0":                          "numbered 1 to 1",
	"packet 0 a0":                                         "t.stf:1:1: cannot run extern cipher",
	"mc_node_create 1 1\nmc_node_associate 1 0\npacket 0": "t.stf:2:1: there is no group 1",
}

func TestErrors(t *testing.T) {
	for text, want := range invalid {
		if _, err := run(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestLoadDecodes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a test.stf")
	if err := os.WriteFile(path, []byte("\xef\xbb\xbfpacket 0 01 # caf\xe9\r\nexpect 0 01 $\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	test, err := stf.Load(program(), path)
	if err != nil {
		t.Fatal(err)
	}
	if result, err := test.Run(); err != nil || result.Matched != 1 {
		t.Errorf("got %+v, error %v", result, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range passing {
		f.Add(strings.ReplaceAll(text, ";", "\n"))
	}
	for text := range invalid {
		f.Add(text)
	}
	f.Add("# p4ifc: session 1 2:3\n# p4ifc: clear acl\nadd acl 1 tag:1&&&3 { skip() set(port:1, tag:2) }\npacket 0 21")
	prog := program()
	f.Fuzz(func(t *testing.T, text string) {
		test, err := stf.Parse(prog, "t.stf", text)
		if err == nil {
			_, err = test.Run()
		}
		if positioned := (*source.Error)(nil); err != nil && (!errors.As(err, &positioned) || positioned.Pos.File != "t.stf") {
			t.Errorf("an error has no position: %v", err)
		}
	})
}
