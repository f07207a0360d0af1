// A register that no code uses. p4c keeps it in the JSON for BMv2.
#include <v1model.p4>

struct empty_t { }
register<bit<8>>(4) spare;

parser P(packet_in pkt, out empty_t hdr, inout empty_t meta, inout standard_metadata_t sm) {
    state start { transition accept; }
}
control None(inout empty_t hdr, inout empty_t meta) { apply { } }
control Pass(inout empty_t hdr, inout empty_t meta, inout standard_metadata_t sm) { apply { } }
control D(packet_out pkt, in empty_t hdr) { apply { } }
V1Switch(P(), None(), Pass(), Pass(), None(), D()) main;
