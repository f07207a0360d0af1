// Counts that do not change by the same amount with each packet.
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
    register<bit<32>>(1) doubled;
    register<bit<8>>(1) units;
    register<bit<8>>(1) hundreds;
    register<bit<16>>(1) yellows;
    meter(1, MeterType.packets) rate;
    apply {
        sm.egress_spec = 2;
        if (hdr.h.kind == 1) {
            bit<32> n;
            doubled.read(n, 0);
            doubled.write(0, n * 2 + 1);
            if (n == 0xffffffff) { sm.egress_spec = 1; }
        } else if (hdr.h.kind == 2) {
            bit<8> low;
            bit<8> high;
            units.read(low, 0);
            hundreds.read(high, 0);
            if (low == 99) { units.write(0, 0); hundreds.write(0, high + 1); } else { units.write(0, low + 1); }
            if (high == 10) { sm.egress_spec = 3; }
        } else if (hdr.h.kind == 3) {
            bit<2> colour;
            bit<16> seen;
            rate.execute_meter(0, colour);
            yellows.read(seen, 0);
            if (colour == 1) { yellows.write(0, seen + 1); }
            if (colour == 1 && seen == 100) { sm.egress_spec = 4; }
        }
    }
}
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    apply { }
}
control C(inout headers_t hdr, inout meta_t meta) { apply { } }
control D(packet_out pkt, in headers_t hdr) { apply { pkt.emit(hdr); } }
V1Switch(P(), V(), I(), E(), C(), D()) main;
