// Each switch counts the data packets that it sends on each port. A probe carries the ports that it is to
// take, and collects the count of each of them. Both of its stacks are parsed anew at every hop.
#include <core.p4>
#include <v1model.p4>

const bit<8> DATA = 1;
const bit<8> PROBE = 2;

header kind_t { bit<8> kind; }
header data_t { bit<8> destination; }
header turn_t { bit<1> last; bit<7> port; }
header reading_t { bit<1> last; bit<15> count; }
struct headers_t { kind_t kind; data_t data; turn_t[8] turns; reading_t[8] readings; }
struct metadata_t { }

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) {
    state start {
        packet.extract(hdr.kind);
        transition select(hdr.kind.kind) { DATA: data; PROBE: turn; }
    }
    state data { packet.extract(hdr.data); transition accept; }
    state turn {
        packet.extract(hdr.turns.next);
        transition select(hdr.turns.last.last) { 1: reading; default: turn; }
    }
    state reading {
        packet.extract(hdr.readings.next);
        transition select(hdr.readings.last.last) { 1: accept; default: reading; }
    }
}

control MyIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) {
    register<bit<15>>(128) sent;
    action drop() { mark_to_drop(standard_metadata); }
    action forward(bit<9> port) { standard_metadata.egress_spec = port; }
    table routes {
        key = { hdr.data.destination : exact; }
        actions = { forward; drop; }
        default_action = drop();
    }
    apply {
        bit<15> count;
        if (standard_metadata.parser_error != error.NoError) {
            drop();
        } else if (hdr.data.isValid()) {
            if (routes.apply().hit) {
                sent.read(count, (bit<32>)standard_metadata.egress_spec[6:0]);
                sent.write((bit<32>)standard_metadata.egress_spec[6:0], count + 1);
            }
        } else {
            standard_metadata.egress_spec = (bit<9>)hdr.turns[0].port;
            sent.read(count, (bit<32>)hdr.turns[0].port);
            hdr.readings.push_front(1);
            hdr.readings[0] = { 0, count };
            if (hdr.turns[0].last == 0) { hdr.turns.pop_front(1); }
        }
    }
}

control MyEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) { apply { } }
control NoChecksum(inout headers_t hdr, inout metadata_t meta) { apply { } }
control Deparse(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }

V1Switch(Parse(), NoChecksum(), MyIngress(), MyEgress(), NoChecksum(), Deparse()) main;
