// One access list over five ternary fields, for measuring large tables.
#include <core.p4>
#include <v1model.p4>

header flow_t {
    bit<112> ethernet;
    bit<32>  srcAddr;
    bit<32>  dstAddr;
    bit<8>   protocol;
    bit<16>  srcPort;
    bit<16>  dstPort;
}

struct headers { flow_t flow; }
struct metadata { }

parser MyParser(packet_in packet, out headers hdr, inout metadata meta, inout standard_metadata_t standard_metadata) {
    state start {
        packet.extract(hdr.flow);
        transition accept;
    }
}

control MyIngress(inout headers hdr, inout metadata meta, inout standard_metadata_t standard_metadata) {
    action drop() { mark_to_drop(standard_metadata); }
    action forward(bit<9> port) { standard_metadata.egress_spec = port; }
    table acl {
        key = {
            hdr.flow.srcAddr: ternary;
            hdr.flow.dstAddr: ternary;
            hdr.flow.protocol: ternary;
            hdr.flow.srcPort: ternary;
            hdr.flow.dstPort: ternary;
        }
        actions = { forward; drop; }
        size = 16384;
        default_action = drop();
    }
    apply {
        if (hdr.flow.isValid()) {
            acl.apply();
        }
    }
}

control MyEgress(inout headers hdr, inout metadata meta, inout standard_metadata_t standard_metadata) { apply { } }
control NoChecksum(inout headers hdr, inout metadata meta) { apply { } }
control MyDeparser(packet_out packet, in headers hdr) { apply { packet.emit(hdr.flow); } }

V1Switch(MyParser(), NoChecksum(), MyIngress(), MyEgress(), NoChecksum(), MyDeparser()) main;
