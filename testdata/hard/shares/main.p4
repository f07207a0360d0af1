// Ways to share a register out among ports, none of which follows the bits of the index.
#include <core.p4>
#include <v1model.p4>

header h_t { bit<8> kind; bit<8> secret; bit<8> a; bit<8> b; bit<16> flow; }
struct headers_t { h_t h; }
struct meta_t { }

parser P(packet_in pkt, out headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    state start { pkt.extract(hdr.h); transition accept; }
}
control V(inout headers_t hdr, inout meta_t meta) { apply { } }
control I(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    register<bit<8>>(600000) last;
    apply {
        bit<32> port = (bit<32>) sm.ingress_port;
        bit<32> at;
        bit<8> before = 0;
        if (hdr.h.kind == 1) {
            hash(at, HashAlgorithm.crc32, port * 1000, { hdr.h.flow }, 32w1000);
        } else if (hdr.h.kind == 2) {
            hash(at, HashAlgorithm.crc32, port * 1000, { hdr.h.flow }, 32w1001);
        } else if (hdr.h.kind == 3) {
            at = (bit<32>) hdr.h.a * 10 + port;
        } else {
            at = 511 - port;
        }
        last.read(before, at);
        last.write(at, hdr.h.secret);
        hdr.h.secret = before;
        sm.egress_spec = sm.ingress_port;
    }
}
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    apply { }
}
control C(inout headers_t hdr, inout meta_t meta) { apply { } }
control D(packet_out pkt, in headers_t hdr) { apply { pkt.emit(hdr); } }
V1Switch(P(), V(), I(), E(), C(), D()) main;
