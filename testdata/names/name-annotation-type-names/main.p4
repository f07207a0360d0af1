#include <core.p4>
#include <v1model.p4>

header a_t { bit<8> v; }
header b_t { bit<8> v; }
struct headers_t { @name("b") a_t a; @name("a") b_t b; }
struct meta_t { }

parser P(packet_in pkt, out headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    state start { pkt.extract(hdr.a); pkt.extract(hdr.b); transition accept; }
}
control V(inout headers_t hdr, inout meta_t meta) { apply { } }
control I(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    action d() { mark_to_drop(sm); }
    table t { key = { hdr.b.v : exact; } actions = { d; NoAction; } const entries = { 9 : d(); } const default_action = NoAction(); }
    apply {
        sm.egress_spec = 1;
        t.apply();
    }
}
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) { apply { } }
control C(inout headers_t hdr, inout meta_t meta) { apply { } }
control D(packet_out pkt, in headers_t hdr) { apply { pkt.emit(hdr); } }
V1Switch(P(), V(), I(), E(), C(), D()) main;
