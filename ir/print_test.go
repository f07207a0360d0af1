package ir_test

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

func TestPrint(t *testing.T) {
	s := irtest.New()
	table := s.Table("acl", ir.Ternary, s.Tag)
	table.Entries = []ir.Entry{
		{Matches: []ir.Match{ir.Masked(ir.Uint(4, 8), ir.Uint(4, 12))}, Rank: 2, Members: irtest.Sets(table, 3, 4)},
	}
	twin := irtest.Set(s.NewSlot("tmp", 4), ir.NewNot(ir.NewBinary(ir.Add, s.NewSlot("tmp", 4), s.Tag)))
	twin.Pos = source.Pos{File: "dir/test.p4", Line: 7}
	s.Do(twin)
	s.Replicate(ir.Clone)
	var text strings.Builder
	if err := s.Print(&text); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"header hdr.first { bit<4> kind; bit<4> tag; }\n",
		"  entry (8 &&& 12) rank 2 -> Ingress.set(3, 4)\n",
		"  if has(32w1) {\n    extract hdr.first\n    if hdr.first.kind == 4w1 {\n",
		"  apply acl {\n    Ingress.skip() {}\n    Ingress.set(acl.port, acl.tag) {\n      port = acl.port\n",
		"  tmp#11 = ~(tmp#12 + hdr.first.tag)  // test.p4:7\n",
		"  fork egress for port, instance in clone(16w1) {}\n",
		"  hdr.first.tag = instance[3:0]\n  send [hdr.first, hdr.next]\n",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("missing:\n%s\nin:\n%s", want, &text)
		}
	}
}
