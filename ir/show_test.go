package ir_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

func TestOnlyAddressesAreShownAsAddresses(t *testing.T) {
	for _, c := range []struct {
		width int
		want  string
		names []string
	}{
		{32, "0.0.1.2", []string{"hdr.ipv4.srcAddr", "hdr.ipv4.dst", "hdr.inner_ip.src", "meta.ipv4_src", "meta.dstIP", "nhop_ipv4", "hdr.arp.spa", "vip", "dst"}},
		{32, "258", []string{"meta.src_count", "meta.srcEntropy", "meta.entropy_src", "hdr.ddosd.src_ewma", "meta.src", "meta.resource", "meta.skip", "addr_hash"}},
		{48, "00:00:00:00:01:02", []string{"hdr.ethernet.dstAddr", "hdr.eth.src", "dmac", "meta.mac_sa"}},
		{48, "258", []string{"meta.src_timestamp", "meta.mac_age"}},
		{128, "::102", []string{"hdr.ipv6.dst_addr", "hdr.ipv6.src"}},
		{16, "0x0102", []string{"hdr.ethernet.etherType", "hdr.ipv4.hdrChecksum"}},
	} {
		for _, name := range c.names {
			if got := ir.Uint(c.width, 258).Show(name); got != c.want {
				t.Errorf("%s of %d bits is shown as %s, want %s", name, c.width, got, c.want)
			}
		}
	}
}

func TestShowSigned(t *testing.T) {
	for n, want := range map[uint64]string{0: "0", 127: "127", 128: "-128", 254: "-2"} {
		if got := ir.Uint(8, n).ShowSigned(); got != want {
			t.Errorf("%d is shown as %s, want %s", n, got, want)
		}
	}
}
