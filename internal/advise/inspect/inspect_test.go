package inspect_test

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/advise/inspect"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
)

func program() *ir.Program {
	s := irtest.New()
	s.Tag.Signed = true
	added := s.Header("hdr.added", s.NewSlot("hdr.added.x", 8))
	s.Header("hdr.unused", s.NewSlot("hdr.unused.x", 8))
	s.Table("Ingress.routes", ir.LPM, s.Kind).ConstDefault = true
	s.Table("tbl_act", ir.Exact, s.Kind).Hidden = true
	s.Register("keys\x1b[2J")
	s.Do(&ir.Call{Extern: &ir.Extern{Name: "mix"}, Args: []ir.Arg{
		{Name: "key", In: []ir.Expr{s.Kind}},
		{Name: "data", In: []ir.Expr{s.Tag}, Out: []*ir.Slot{s.Tag}},
		{Name: "return", Out: []*ir.Slot{s.Extra}},
	}})
	s.Do(&ir.Send{Emits: []ir.Emit{{Header: s.First}, {Header: added}}})
	return s.Program
}

func TestText(t *testing.T) {
	const want = `Headers
  hdr.first
    hdr.first.kind  bit<4>
    hdr.first.tag   int<4>
  hdr.next (inputs only)
    hdr.next.extra  bit<8>
  hdr.added (outputs only)
    hdr.added.x  bit<8>

Metadata
  standard_metadata.ingress_port  bit<9>   inputs, output conditions
  standard_metadata.enq_qdepth    bit<19>  inputs, output conditions

Tables
  Ingress.routes
    key     hdr.first.kind : bit<4>, lpm
    action  Ingress.skip() (const default)
    action  Ingress.set(bit<9> port, bit<4> tag)

Registers
  "keys\x1b[2J"  bit<4>[2]

Externs
  mix(key, inout data, out return) (no model)
`
	var got strings.Builder
	if err := inspect.Text(&got, program()); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s", err, &got)
	}
}

func TestJSON(t *testing.T) {
	for _, prog := range []*ir.Program{program(), irtest.New().Program} {
		var text strings.Builder
		if err := inspect.JSON(&text, prog); err != nil {
			t.Fatal(err)
		}
		var got inspect.Summary
		if err := json.Unmarshal([]byte(text.String()), &got); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(&got, inspect.Summarize(prog)) || strings.Contains(text.String(), "null") {
			t.Errorf("got %s", &text)
		}
	}
}
