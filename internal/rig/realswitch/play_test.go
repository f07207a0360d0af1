package realswitch_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/difftest"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// remembers sends back what the packet before left in a register and in a header's storage.
const remembers = `#include <v1model.p4>
header h_t { bit<8> value; bit<8> stale; }
struct headers_t { h_t h; h_t spare; }
struct meta_t { }
register<bit<8>>(1) last;
parser P(packet_in pkt, out headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    state start { pkt.extract(hdr.h); transition accept; }
}
control None(inout headers_t hdr, inout meta_t meta) { apply { } }
control I(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    apply {
        assert(hdr.h.value != 0xff);
        hdr.h.stale = hdr.spare.value;
        hdr.spare.setValid();
        hdr.spare.value = hdr.h.value;
        last.read(hdr.h.value, 0);
        last.write(0, hdr.spare.value);
        if (hdr.spare.value == 9) { clone(CloneType.I2E, 5); }
    }
}
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) { apply { } }
control D(packet_out pkt, in headers_t hdr) { apply { pkt.emit(hdr.h); } }
V1Switch(P(), None(), I(), E(), None(), D()) main;
`

func TestEachScriptGetsAFreshSwitch(t *testing.T) {
	if !fixture.Isolated(t, "p4c-bm2-ss", "simple_switch", "simple_switch_CLI") {
		return
	}
	dir := t.TempDir()
	if _, err := difftest.Compile(dir, remembers); err != nil {
		t.Fatal(err)
	}
	packets := func(values ...byte) (all []realswitch.Packet) {
		for _, value := range values {
			all = append(all, realswitch.Packet{Data: []byte{value, 0}})
		}
		return all
	}
	session := []string{"mc_mgrp_create 1", "mc_node_create 0 1", "mc_node_associate 1 0", "mirroring_add_mc 5 1"}
	scripts := []realswitch.Script{
		{Commands: session, Packets: packets(7, 9), Watch: []string{"last"}},
		{Commands: session[:3], Packets: packets(9)},
		{Commands: []string{"register_write nothing 0 1"}, Packets: packets(1)},
		{Packets: packets(0xff, 2)},
		{Commands: []string{"register_write last 0 3"}, Packets: packets(4)},
	}
	want := []string{
		"[{[0 0000] false} {[0 0707 1 0900] false}] [map[last:7] map[last:9]]",
		"[{[0 0000] false}] []",
		"refused",
		"[{[] true}] []",
		"[{[0 0300] false}] []",
	}
	results, err := realswitch.Play(realswitch.Setup{Dir: dir, Program: filepath.Join(dir, "main.json"), Thrift: 9090, Ports: []int{0, 1}}, scripts)
	if err != nil {
		t.Fatal(err)
	}
	for i, result := range results {
		got := fmt.Sprint(result.Fates, result.Cells)
		if strings.Contains(result.Refusal, "register_write nothing") {
			got = "refused"
		}
		if got != want[i] {
			t.Errorf("script %d: got %s, want %s", i+1, got, want[i])
		}
	}
}
