// Each value of op asks the traffic manager for something else. Egress writes what it sees.
#include <core.p4>
#include <v1model.p4>

header probe_t {
    bit<8> op;
    bit<8> data;
    bit<8> type;
    bit<8> kept;
    bit<8> lost;
    bit<8> rid;
    bit<8> length;
}
header extra_t { bit<16> value; }
struct headers { probe_t probe; extra_t extra; }
struct metadata {
    @field_list(1) bit<8> kept;
    bit<8> lost;
}

parser MyParser(packet_in packet, out headers hdr, inout metadata meta, inout standard_metadata_t std) {
    state start {
        packet.extract(hdr.probe);
        transition accept;
    }
}

control MyIngress(inout headers hdr, inout metadata meta, inout standard_metadata_t std) {
    register<bit<8>>(2) cells;
    apply {
        std.egress_spec = 1;
        hdr.probe.data = hdr.probe.data + 1;
        if (std.instance_type != 0) {
            std.egress_spec = (bit<9>) std.instance_type;
            exit;
        }
        meta.kept = 0xaa;
        meta.lost = 0xbb;
        switch (hdr.probe.op) {
            1: { std.mcast_grp = 7; truncate(4); }
            2: { clone_preserving_field_list(CloneType.I2E, 5, 1); mark_to_drop(std); }
            3: { resubmit_preserving_field_list(1); }
            6: { truncate(9); truncate(12); }
            7: { hdr.extra.setValid(); }
            8: {
                bit<8> fresh = hdr.probe.data;
                cells.read(hdr.probe.data, (bit<32>) hdr.probe.rid);
                cells.write((bit<32>) hdr.probe.rid, fresh);
            }
            9: { hash(hdr.probe.data, HashAlgorithm.crc16, 8w3, { hdr.probe.op, hdr.probe.data }, 8w10); }
            10: { std.priority = 1; }
        }
    }
}

control MyEgress(inout headers hdr, inout metadata meta, inout standard_metadata_t std) {
    apply {
        hdr.probe.type = (bit<8>) std.instance_type;
        hdr.probe.kept = meta.kept;
        hdr.probe.lost = meta.lost;
        hdr.probe.rid = (bit<8>) std.egress_rid;
        hdr.probe.length = (bit<8>) std.packet_length;
        if (std.egress_port == 1 && hdr.probe.op == 4) {
            recirculate_preserving_field_list(1);
        }
        if (std.egress_port == 1 && hdr.probe.op == 5) {
            clone(CloneType.E2E, 5);
        }
    }
}

control MyVerify(inout headers hdr, inout metadata meta) { apply { } }
control MyCompute(inout headers hdr, inout metadata meta) { apply { } }
control MyDeparser(packet_out packet, in headers hdr) { apply { packet.emit(hdr); } }
V1Switch(MyParser(), MyVerify(), MyIngress(), MyEgress(), MyCompute(), MyDeparser()) main;
