#include <core.p4>
#include <v1model.p4>

header tag_t { bit<8> v; }
header_union either_t { @name("b") tag_t a; @name("a") tag_t b; }
struct headers_t { either_t u; tag_t unused; }
struct meta_t { }

parser P(packet_in pkt, out headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    state start { transition select(sm.ingress_port) { 0: a; default: b; } }
    state a { pkt.extract(hdr.u.a); transition accept; }
    state b { pkt.extract(hdr.u.b); transition accept; }
}
control V(inout headers_t hdr, inout meta_t meta) { apply { } }
control I(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    action d() { mark_to_drop(sm); }
    table t { key = { sm.ingress_port : exact; } actions = { d; NoAction; } const entries = { 0 : NoAction(); } const default_action = d(); }
    apply {
        sm.egress_spec = 1;
        t.apply();
    }
}
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) { apply { } }
control C(inout headers_t hdr, inout meta_t meta) { apply { } }
control D(packet_out pkt, in headers_t hdr) { apply { pkt.emit(hdr); } }
V1Switch(P(), V(), I(), E(), C(), D()) main;
