// Headers in nested structs, also in the metadata, whose members p4c lists by their sort.
#include <core.p4>
#include <v1model.p4>

header h_t { bit<8> v; }
struct outer_t { h_t[2] stack; h_t h; }
struct inner_t { h_t h; h_t[2] stack; bit<8> after; }
struct headers { outer_t outer; }
struct metadata { bit<8> first; inner_t inner; }

parser P(packet_in pkt, out headers hdr, inout metadata meta, inout standard_metadata_t sm) {
    state start { transition accept; }
}
control V(inout headers hdr, inout metadata meta) { apply { } }
control I(inout headers hdr, inout metadata meta, inout standard_metadata_t sm) {
    apply {
        meta.inner.after = hdr.outer.h.v;
        meta.first = hdr.outer.stack[1].v;
    }
}
control E(inout headers hdr, inout metadata meta, inout standard_metadata_t sm) {
    apply {
        hdr.outer.h.v = meta.inner.h.v + meta.inner.stack[1].v;
    }
}
control D(packet_out pkt, in headers hdr) { apply { pkt.emit(hdr); } }
V1Switch(P(), V(), I(), E(), V(), D()) main;
