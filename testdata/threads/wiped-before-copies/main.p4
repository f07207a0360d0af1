#include <core.p4>
#include <v1model.p4>

header h_t { bit<8> kind; bit<8> secret; bit<8> a; bit<8> b; }
struct headers_t { h_t h; }
struct meta_t { bit<32> sum; }
register<bit<8>>(1) scratch;

parser P(packet_in pkt, out headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    state start { pkt.extract(hdr.h); transition accept; }
}
control V(inout headers_t hdr, inout meta_t meta) { apply { } }
control I(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    apply {
        scratch.write(0, hdr.h.secret);
        scratch.write(0, 0);
        sm.mcast_grp = 1;
    }
}
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    apply {
        if (sm.egress_port == 1) {
            scratch.read(hdr.h.secret, 0);
        } else {
            scratch.write(0, 0);
        }
    }
}
control C(inout headers_t hdr, inout meta_t meta) { apply { } }
control D(packet_out pkt, in headers_t hdr) { apply { pkt.emit(hdr); } }
V1Switch(P(), V(), I(), E(), C(), D()) main;
