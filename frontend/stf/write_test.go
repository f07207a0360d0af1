package stf_test

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

func TestWrite(t *testing.T) {
	prog := program()
	route, acl, ports, band := prog.Tables[0], prog.Tables[1], prog.Tables[2], prog.Tables[3]
	band.Keys[0].Name = "tag + 1"
	in := &entries.Installed{Registers: map[*ir.Register]map[int]ir.Value{prog.Registers[0]: {1: ir.Uint(4, 9)}}}
	add := func(t *ir.Table, m ir.Match, rank int, members []ir.Invocation) {
		in.Edit(t).Entries = append(in.Edit(t).Entries, ir.Entry{Matches: []ir.Match{m}, Rank: rank, Members: members})
	}
	add(route, ir.Prefix(ir.Uint(8, 0xa0), 3), 3, irtest.Sets(route, 1, 2))
	add(acl, ir.Any(4), -50000, irtest.Sets(acl, 2, 0))
	add(acl, ir.Masked(ir.Uint(4, 8), ir.Uint(4, 9)), 7, irtest.Sets(acl, 3, 0))
	add(ports, ir.Prefix(ir.Uint(9, 4), 9), 9, append(irtest.Sets(ports, 4, 0), irtest.Sets(ports, 5, 0)...))
	add(band, ir.Between(ir.Uint(4, 1), ir.Uint(4, 2)), 1, irtest.Sets(band, 6, 0))
	in.Edit(route).Default = irtest.Sets(route, 7, 0)
	in.SetGroup(entries.GroupID{Kind: ir.Clone, ID: 1}, &entries.Group{Replicas: []entries.Replica{{Port: 8, Instance: 1}}})
	in.SetGroup(entries.GroupID{ID: 1}, &entries.Group{Replicas: []entries.Replica{{Port: 9, Instance: 2}}})
	r := &interp.Run{Installed: in, Early: map[*ir.Input]bool{prog.Inputs[1]: true}}
	for digits := range strings.SplitSeq("10a1,28,30,42,60,70,80,90,,b0", ",") {
		r.Packets = append(r.Packets, interp.Packet{Port: 4, Data: irtest.Hex(digits)})
	}
	r.Packets[7].Supplied = map[*ir.Input]ir.Value{prog.Inputs[1]: ir.Uint(19, 5)}
	const setUp = `setdefault Ingress.route Ingress.set(port:7, tag:0)
add Ingress.route hdr.next.extra:0xa0/3 Ingress.set(port:1, tag:2)
add Ingress.acl 1 hdr.first.tag:0x* Ingress.set(port:2, tag:0)
add Ingress.acl 2 hdr.first.tag:0b1**0 Ingress.set(port:3, tag:0)
# p4ifc: add Ingress.ports standard_metadata.ingress_port:4&&&511 { Ingress.set(port:4, tag:0) Ingress.set(port:5, tag:0) }
# p4ifc: add Ingress.band 1 "tag + 1":1->2 Ingress.set(port:6, tag:0)
mc_mgrp_create 1
mc_node_create 2 9
mc_node_associate 1 0
# p4ifc: session 1 8:1
register_write Ingress.cells 1 9
# p4ifc: early enq_qdepth

packet 4 10a1
expect 1 12a1 $
`
	if matched := writeAndRun(t, prog, r, setUp); matched != 11 {
		t.Errorf("%d packets match, want 11", matched)
	}
}

// BMv2 lets anybody clear a table, so a witness can find const entries gone.
func TestWriteClearedConstEntries(t *testing.T) {
	s := irtest.New()
	table := s.Table("fixed", ir.Exact, s.Tag)
	table.ConstEntries = true
	table.Entries = []ir.Entry{{Matches: []ir.Match{ir.Exactly(ir.Zero(4))}, Members: irtest.Sets(table, 1, 1)}}
	s.Do(s.Send())
	r := &interp.Run{Installed: &entries.Installed{}, Packets: []interp.Packet{{Data: irtest.Hex("20")}}}
	r.Installed.Edit(table).Entries = nil
	if matched := writeAndRun(t, s.Program, r, "# p4ifc: clear fixed\n"); matched != 1 {
		t.Errorf("%d packets match, want 1", matched)
	}
}

// writeAndRun writes a run as a test that has to start with setUp, and returns how many packets that matches.
func writeAndRun(t *testing.T, prog *ir.Program, r *interp.Run, setUp string) int {
	t.Helper()
	outcomes, err := interp.New(prog, nil).Replay(r)
	var text strings.Builder
	if err != nil || stf.Write(&text, prog, r, outcomes) != nil {
		t.Fatal("cannot write the run: ", err)
	}
	if !strings.HasPrefix(text.String(), setUp) {
		t.Errorf("got:\n%s", &text)
	}
	test, err := stf.Parse(prog, "t.stf", text.String())
	if err != nil {
		t.Fatal(err)
	}
	result, err := test.Run()
	if err != nil || len(result.Failures) > 0 {
		t.Fatalf("got %+v, error %v, for:\n%s", result, err, &text)
	}
	return result.Matched
}
