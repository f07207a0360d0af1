// s1 steers a packet to s2 or s3 by a secret bit, and both drop it. s2 answers its own host with a field
// that the packet does not have, which is what the last packet there has left in the header storage.
#include <core.p4>
#include <v1model.p4>
header ethernet_t { bit<48> dstAddr; bit<48> srcAddr; bit<16> etherType; }
header memo_t { bit<8> value; }
struct headers_t { ethernet_t ethernet; memo_t memo; }
struct metadata_t { }
parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) {
    state start {
        packet.extract(hdr.ethernet);
        transition select(hdr.ethernet.etherType) { 0x88b5: memo; default: accept; }
    }
    state memo { packet.extract(hdr.memo); transition accept; }
}
control MyIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) {
    action drop() { mark_to_drop(standard_metadata); }
    action steer(bit<9> step) { standard_metadata.egress_spec = 2 + step * (bit<9>) hdr.ethernet.dstAddr[0:0]; hdr.ethernet.dstAddr = 0; }
    action answer() { hdr.ethernet.srcAddr = (bit<48>) hdr.memo.value; standard_metadata.egress_spec = 1; }
    table roles {
        key = { standard_metadata.ingress_port : exact; }
        actions = { steer; answer; drop; }
        default_action = drop();
    }
    apply { if (hdr.ethernet.isValid()) { roles.apply(); } else { drop(); } }
}
control MyEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) { apply { } }
control NoChecksum(inout headers_t hdr, inout metadata_t meta) { apply { } }
control Deparse(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }
V1Switch(Parse(), NoChecksum(), MyIngress(), MyEgress(), NoChecksum(), Deparse()) main;
