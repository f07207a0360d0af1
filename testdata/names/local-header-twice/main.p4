#include <core.p4>
#include <v1model.p4>

header tag_t { bit<8> v; }
struct headers_t { tag_t first; tag_t h; }
struct meta_t { }

parser P(packet_in pkt, out headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    tag_t inner;
    state start {
        pkt.extract(hdr.first);
        pkt.extract(inner);
        hdr.h = inner;
        pkt.extract(inner);
        transition select(hdr.first.v) { 1: keep; default: accept; }
    }
    state keep { hdr.h = inner; transition accept; }
}
control V(inout headers_t hdr, inout meta_t meta) { apply { } }
control I(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    apply {
        sm.egress_spec = 1;
        if (!hdr.h.isValid() || hdr.h.v == 9) { mark_to_drop(sm); }
    }
}
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) { apply { } }
control C(inout headers_t hdr, inout meta_t meta) { apply { } }
control D(packet_out pkt, in headers_t hdr) { apply { pkt.emit(hdr); } }
V1Switch(P(), V(), I(), E(), C(), D()) main;
