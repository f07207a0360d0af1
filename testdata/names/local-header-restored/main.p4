#include <core.p4>
#include <v1model.p4>
header tag_t { bit<8> v; }
struct meta_t { }
struct headers_t { tag_t h; tag_t g; }
parser P(packet_in pkt, out headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
tag_t a; tag_t saved;
state start { pkt.extract(a); saved = a; pkt.extract(a); hdr.h = a; verify(hdr.h.v != 9, error.NoMatch); hdr.h = saved; transition accept; }
}
control V(inout headers_t hdr, inout meta_t meta) { apply { } }
control I(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    
    apply {
        mark_to_drop(sm); if (sm.parser_error == error.NoError) { sm.egress_spec = 1; }
    }
}
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) { apply {  } }
control C(inout headers_t hdr, inout meta_t meta) { apply { } }
control D(packet_out pkt, in headers_t hdr) { apply { pkt.emit(hdr); } }
V1Switch(P(), V(), I(), E(), C(), D()) main;
