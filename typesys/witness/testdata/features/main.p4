// One way for a secret to show, or to seem to, for each value of hdr.data.kind.
#include <core.p4>
#include <v1model.p4>

header ethernet_t {
    bit<48> dstAddr;
    bit<48> srcAddr;
    bit<16> etherType;
}

header data_t {
    bit<8>  kind;
    bit<16> secret;
    bit<8>  a;
    bit<8>  b;
}

struct headers {
    ethernet_t ethernet;
    data_t data;
}

struct metadata {
    bit<1> listed;
    bit<12> vlan;
    bit<2> colour;
    bit<2> entry_colour;
    @field_list(1) bit<8> kept;
}

parser MyParser(packet_in packet, out headers hdr, inout metadata meta,
                inout standard_metadata_t standard_metadata) {
    // Of 9 bits, because pvs_add of simple_switch_CLI 1.15.5 sends a byte too many for most widths.
    value_set<bit<9>>(4) listed;
    state start {
        packet.extract(hdr.ethernet);
        packet.extract(hdr.data);
        transition select(hdr.data.secret[8:0]) {
            listed: found;
            default: accept;
        }
    }
    state found {
        meta.listed = 1;
        transition accept;
    }
}

control MyVerifyChecksum(inout headers hdr, inout metadata meta) {
    apply { }
}

control MyIngress(inout headers hdr, inout metadata meta, inout standard_metadata_t standard_metadata) {
    register<bit<8>>(1) first;
    register<bit<8>>(1) second;
    register<bit<8>>(1) third;
    register<bit<8>>(64) cells;
    meter(4, MeterType.packets) rate;
    direct_meter<bit<2>>(MeterType.packets) entry_rate;

    action tag(bit<8> value) {
        hdr.data.a = value;
    }
    action charge() {
        entry_rate.read(meta.entry_colour);
    }
    table spread {
        key = { hdr.data.b: exact; hdr.data.secret: selector; }
        actions = { tag; }
        @name("spreader") implementation = action_selector(HashAlgorithm.crc16, 16, 14);
    }
    table shared {
        key = { hdr.data.secret: ternary; }
        actions = { tag; }
        @name("tags") implementation = action_profile(16);
    }
    table ranges {
        key = { hdr.data.secret: range; hdr.ethernet.dstAddr: optional; hdr.data.isValid(): exact; }
        actions = { tag; NoAction; }
    }
    table vlans {
        key = { meta.vlan: lpm; }
        actions = { tag; NoAction; }
    }
    table policed {
        key = { hdr.data.b: exact; }
        actions = { charge; }
        meters = entry_rate;
    }
    table keyless {
        actions = { tag; NoAction; }
    }

    apply {
        if (!hdr.data.isValid()) {
            mark_to_drop(standard_metadata);
            exit;
        }
        standard_metadata.egress_spec = 10;
        bit<8> kind = hdr.data.kind;
        bit<8> low = hdr.data.secret[7:0];
        bit<8> x;
        if (kind == 1) {
            spread.apply();
        } else if (kind == 2) {
            shared.apply();
        } else if (kind == 3) {
            ranges.apply();
        } else if (kind == 4) {
            hdr.data.a = (bit<8>) meta.listed;
        } else if (kind == 5) {
            if (hdr.data.b == 1) {
                rate.execute_meter(0, meta.colour);
                hdr.data.a = (bit<8>) meta.colour;
            } else if (low == 1) {
                rate.execute_meter(0, meta.colour);
            }
        } else if (kind == 6) {
            standard_metadata.mcast_grp = hdr.data.secret | 0x100;
        } else if (kind == 7) {
            standard_metadata.egress_spec = 1;
            meta.kept = low;
        } else if (kind == 8) {
            meta.vlan = hdr.data.secret[11:0];
            vlans.apply();
        } else if (kind == 9) {
            if (standard_metadata.instance_type == 0) {
                meta.kept = low;
                resubmit_preserving_field_list(1);
            } else {
                hdr.data.a = meta.kept;
            }
        } else if (kind == 10) {
            third.read(hdr.data.a, 0);
            second.read(x, 0);
            third.write(0, x);
            first.read(x, 0);
            second.write(0, x);
            first.write(0, low);
        } else if (kind == 11) {
            if (hdr.data.a == 1 || low == 1) {
                policed.apply();
            }
            hdr.data.a = hdr.data.a == 1 ? (bit<8>) meta.entry_colour : 0;
        } else if (kind == 12) {
            assert(low != 3);
        } else if (kind == 13) {
            bit<16> sum;
            hash(sum, HashAlgorithm.crc16, 16w0, { hdr.data.secret, hdr.data.b }, 32w65536);
            if (sum == 0xbeef) {
                hdr.data.a = 1;
            }
        } else if (kind == 14) {
            x = hdr.data.a;
            keyless.apply();
            hdr.data.a = hdr.data.a == 77 && x == 0 ? low : 0;
        } else if (kind == 15) {
            cells.read(x, 3);
            if (x == 9) {
                hdr.data.a = low;
            }
        } else if (kind == 16) {
            hdr.data.a = low;
            hdr.data.b = hdr.ethernet.srcAddr[7:0];
        } else if (kind == 20) {
            cells.read(x, (bit<32>) hdr.data.b);
            hdr.data.a = x;
            cells.write((bit<32>) hdr.data.b, (hdr.data.b + low) - low);
        } else if (kind == 21) {
            hdr.data.a = (hdr.data.a + low) - low;
            standard_metadata.mcast_grp = (bit<16>) hdr.data.b;
        } else if (kind == 22) {
            hdr.data.a = (hdr.data.a + low) - low;
        }
    }
}

control MyEgress(inout headers hdr, inout metadata meta, inout standard_metadata_t standard_metadata) {
    apply {
        if (hdr.data.kind == 7) {
            if (standard_metadata.instance_type == 0) {
                clone_preserving_field_list(CloneType.E2E, 5, 1);
            } else {
                hdr.data.a = meta.kept;
            }
        }
        hdr.data.secret = 0;
        hdr.ethernet.srcAddr = 0;
        if (hdr.data.kind == 22 && hdr.data.b != 0) {
            hdr.data.b = hdr.data.b - 1;
            recirculate_preserving_field_list(0);
        }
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
