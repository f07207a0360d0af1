// A switch with no state, which parses less than machine.p4 does, and changes nothing.
#include <core.p4>
#include <v1model.p4>

header base_t { bit<8> tag; bit<8> x; }
struct headers_t { base_t base; }
struct metadata_t { }

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) {
    state start {
        packet.extract(hdr.base);
        transition accept;
    }
}

control In(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) {
    action drop() { mark_to_drop(standard_metadata); }
    action forward(bit<9> to) { standard_metadata.egress_spec = to; }
    action flood(bit<16> group) { standard_metadata.mcast_grp = group; }
    table route {
        key = {
            standard_metadata.ingress_port : exact @name("port");
            hdr.base.tag : ternary @name("tag");
            hdr.base.x : ternary @name("x");
        }
        actions = { forward; flood; drop; }
        const default_action = drop();
    }
    apply {
        if (hdr.base.isValid()) { route.apply(); } else { drop(); }
    }
}

control Out(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) { apply { } }
control NoChecksum(inout headers_t hdr, inout metadata_t meta) { apply { } }
control Deparse(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }

V1Switch(Parse(), NoChecksum(), In(), Out(), NoChecksum(), Deparse()) main;
