// Names that p4c flattens, and headers that are extracted under other names.
#include <core.p4>
#include <v1model.p4>

header tag_t { bit<8> v; }
struct pair_t { bit<8> lo; bit<8> hi; }
header mixed_t { pair_t pair; bit<8> pair_sum; }
struct body_t { tag_t body; }
struct id_t { tag_t id; }
struct headers_t {
    body_t tun; tag_t tun_id;   // which the parser quotes
    body_t opt; tag_t opt_id;   // which nothing quotes
    id_t other;
    mixed_t mixed;
    tag_t inner; tag_t maybe;
}
struct meta_t { }

parser Inner(packet_in pkt, out tag_t tag) { state start { pkt.extract(tag); transition accept; } }

parser P(packet_in pkt, out headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    Inner() inner;
    tag_t local;
    state start {
        pkt.extract(hdr.tun.body);
        pkt.extract(hdr.tun_id);
        pkt.extract(hdr.mixed);
        inner.apply(pkt, hdr.inner);
        pkt.extract(local);
        transition select(hdr.mixed.pair.lo) { 0: keep; default: accept; }
    }
    state keep { hdr.maybe = local; transition accept; }
}

control I(inout headers_t hdr, inout meta_t m, inout standard_metadata_t sm) {
    apply { hdr.mixed.pair_sum = hdr.mixed.pair.lo + hdr.mixed.pair.hi; }
}
control None(inout headers_t hdr, inout meta_t meta) { apply { } }
control E(inout headers_t m, inout meta_t meta, inout standard_metadata_t sm) { apply { } }
control D(packet_out pkt, in headers_t hdr) { apply { pkt.emit(hdr); } }
V1Switch(P(), None(), I(), E(), None(), D()) main;
