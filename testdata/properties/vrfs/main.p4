// A router in which the ingress port picks a VRF, the VRF a next hop, and the next hop an egress port.
#include <core.p4>
#include <v1model.p4>
header eth_t { bit<48> dst; bit<48> src; bit<16> type; }
header ip_t { bit<96> rest; bit<32> src; bit<32> dst; }
struct headers { eth_t eth; ip_t ipv4; }
struct metadata { bit<8> vrf; bit<16> hop; bit<8> class; }
parser P(packet_in p, out headers hdr, inout metadata meta, inout standard_metadata_t standard_metadata) {
    state start { p.extract(hdr.eth); transition select(hdr.eth.type) { 0x0800: ip; default: accept; } }
    state ip { p.extract(hdr.ipv4); transition accept; }
}
control V(inout headers hdr, inout metadata meta) { apply { } }
control I(inout headers hdr, inout metadata meta, inout standard_metadata_t standard_metadata) {
    action drop() { mark_to_drop(standard_metadata); }
    action set_vrf(bit<8> vrf, bit<8> class) { meta.vrf = vrf; meta.class = class; }
    table ports { key = { standard_metadata.ingress_port : exact; } actions = { set_vrf; NoAction; } default_action = NoAction(); }
    action set_hop(bit<16> hop) { meta.hop = hop; }
    table routes { key = { meta.vrf : exact; hdr.ipv4.dst : lpm; } actions = { set_hop; NoAction; } default_action = NoAction(); }
    action forward(bit<9> port, bit<48> mac) { standard_metadata.egress_spec = port; hdr.eth.dst = mac; }
    // The sender picks the port, so no bound on an argument keeps this action in a zone.
    action by_address() { standard_metadata.egress_spec = hdr.ipv4.dst[8:0]; }
    table hops { key = { meta.hop : exact; } actions = { forward; by_address; drop; } default_action = drop(); }
    table filter { key = { meta.class : exact; } actions = { drop; NoAction; } default_action = NoAction(); }
    apply {
        if (hdr.ipv4.isValid()) {
            ports.apply();
            routes.apply();
            hops.apply();
            filter.apply();
        } else { drop(); }
    }
}
control E(inout headers hdr, inout metadata meta, inout standard_metadata_t standard_metadata) { apply { } }
control C(inout headers hdr, inout metadata meta) { apply { } }
control D(packet_out p, in headers hdr) { apply { p.emit(hdr); } }
V1Switch(P(), V(), I(), E(), C(), D()) main;
