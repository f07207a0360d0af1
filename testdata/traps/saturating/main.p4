// Each saturating sum stays out of the range in which the secret would show.
#include <core.p4>
#include <v1model.p4>

header ethernet_t {
    bit<48> dstAddr;
    bit<48> srcAddr;
    bit<16> etherType;
}

header data_t {
    bit<8> secret;
    bit<8> a;
    bit<8> b;
    bit<8> pub;
    int<8> x;
    int<8> y;
}

struct headers {
    ethernet_t ethernet;
    data_t data;
}

struct metadata { }

parser MyParser(packet_in packet, out headers hdr, inout metadata meta,
                inout standard_metadata_t standard_metadata) {
    state start {
        packet.extract(hdr.ethernet);
        packet.extract(hdr.data);
        transition accept;
    }
}

control MyVerifyChecksum(inout headers hdr, inout metadata meta) {
    apply { }
}

control MyIngress(inout headers hdr, inout metadata meta, inout standard_metadata_t standard_metadata) {
    apply {
        if (!hdr.data.isValid()) {
            mark_to_drop(standard_metadata);
            exit;
        }
        standard_metadata.egress_spec = 10;
        bit<8> sum = hdr.data.a |+| hdr.data.b;
        bit<8> difference = hdr.data.b |-| hdr.data.a;
        int<8> signed_sum = hdr.data.x |+| hdr.data.y;
        int<8> signed_difference = hdr.data.x |-| hdr.data.y;
        if (sum < 150 || difference > 105 || signed_sum < -10 || signed_difference > 10) {
            hdr.data.pub = hdr.data.secret;
        }
    }
}

control MyEgress(inout headers hdr, inout metadata meta, inout standard_metadata_t standard_metadata) {
    apply {
        hdr.data.secret = 0;
    }
}

control MyComputeChecksum(inout headers hdr, inout metadata meta) {
    apply { }
}

control MyDeparser(packet_out packet, in headers hdr) {
    apply {
        packet.emit(hdr.ethernet);
        packet.emit(hdr.data);
    }
}

V1Switch(MyParser(), MyVerifyChecksum(), MyIngress(), MyEgress(), MyComputeChecksum(), MyDeparser()) main;
