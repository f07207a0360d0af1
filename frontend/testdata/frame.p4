// What the programs in this folder share. Each declares a parser P and an ingress I.
#include <core.p4>
#include <v1model.p4>

header h_t { bit<8> a; bit<8> b; int<8> s; }
header tag_t { bit<1> more; bit<7> value; }
struct headers { h_t h; tag_t[2] tags; }
struct metadata { }

#define PARSER parser P(packet_in pkt, out headers hdr, inout metadata meta, inout standard_metadata_t sm)
#define INGRESS control I(inout headers hdr, inout metadata meta, inout standard_metadata_t sm)
#define NO_PARSER PARSER { state start { transition accept; } }
#define MAIN V1Switch(P(), Checksum(), I(), E(), Checksum(), D()) main;

control Checksum(inout headers hdr, inout metadata meta) { apply { } }
control E(inout headers hdr, inout metadata meta, inout standard_metadata_t sm) { apply { } }
control D(packet_out pkt, in headers hdr) { apply { pkt.emit(hdr); } }
