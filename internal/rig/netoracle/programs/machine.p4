// A switch whose entries decide nearly all that it does, so that one build serves many networks.
// With -DSWAPPED it reads the same bytes differently: x and y change places, and another bit of
// the tag announces the shim.
#include <core.p4>
#include <v1model.p4>

#ifdef SWAPPED
header base_t { bit<8> tag; bit<8> y; bit<8> x; }
const bit<8> HAS_SHIM = 0x40;
#else
header base_t { bit<8> tag; bit<8> x; bit<8> y; }
const bit<8> HAS_SHIM = 0x80;
#endif
header shim_t { bit<8> value; }
struct headers_t { base_t base; shim_t shim; }
struct metadata_t { bit<8> note; }

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) {
    state start {
        packet.extract(hdr.base);
        transition select(hdr.base.tag) { HAS_SHIM &&& HAS_SHIM: shim; default: accept; }
    }
    state shim {
        packet.extract(hdr.shim);
        transition accept;
    }
}

control In(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) {
    register<bit<8>>(2) cells;

    action set_x(bit<8> value) { hdr.base.x = value; }
    action set_tag(bit<8> value) { hdr.base.tag = value; }
    action copy() { hdr.base.y = hdr.base.x; }
    action add() { hdr.base.y = hdr.base.y + hdr.base.x; }
    action swap() {
        bit<8> x = hdr.base.x;
        hdr.base.x = hdr.base.y;
        hdr.base.y = x;
    }
    action push() {
        hdr.shim.setValid();
        hdr.shim.value = hdr.base.x;
        hdr.base.x = 0;
        hdr.base.tag = hdr.base.tag | HAS_SHIM;
    }
    action peek() { hdr.base.y = hdr.shim.value; }  // stale, if there is no shim
    action note() { meta.note = hdr.base.x; }
    action stamp() { hdr.base.y = (bit<8>) standard_metadata.ingress_port; }
    action store(bit<1> index) { cells.write((bit<32>) index, hdr.base.x); }
    action wipe(bit<1> index) { cells.write((bit<32>) index, 0); }
    action load(bit<1> index) { cells.read(hdr.base.y, (bit<32>) index); }
    table edit {
        key = {
            standard_metadata.ingress_port : exact @name("port");
            hdr.base.tag : ternary @name("tag");
            hdr.base.x : ternary @name("x");
        }
        actions = { set_x; set_tag; copy; add; swap; push; peek; note; stamp; store; wipe; load; NoAction; }
        const default_action = NoAction();
    }

    action drop() { mark_to_drop(standard_metadata); }
    action forward(bit<9> to) { standard_metadata.egress_spec = to; }
    action flood(bit<16> group) { standard_metadata.mcast_grp = group; }
    action mirror(bit<9> to) {
        standard_metadata.egress_spec = to;
        clone(CloneType.I2E, 1);
    }
    action count_down(bit<9> to) {
        standard_metadata.egress_spec = hdr.base.tag[1:0] == 0 ? 9w511 : to;
        hdr.base.tag[1:0] = hdr.base.tag[1:0] - 1;
    }
    table route {
        key = {
            standard_metadata.ingress_port : exact @name("port");
            hdr.base.tag : ternary @name("tag");
            hdr.base.x : ternary @name("x");
        }
        actions = { forward; flood; mirror; count_down; drop; }
        const default_action = drop();
    }

    apply {
        if (!hdr.base.isValid()) {
            drop();
            exit;
        }
        // Only a packet's first pass uses the register, so the order of arrivals decides all races.
        if (standard_metadata.instance_type == 0) { edit.apply(); }
        route.apply();
    }
}

control Out(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t standard_metadata) {
    action discard() { mark_to_drop(standard_metadata); }
    action clear_x() { hdr.base.x = 0; }
    action clear_y() { hdr.base.y = 0; }
    action recall() { hdr.base.y = meta.note; }
    action number() { hdr.base.y = (bit<8>) standard_metadata.egress_rid; }
    action pop() {
        hdr.shim.setInvalid();
        hdr.base.tag = hdr.base.tag & ~HAS_SHIM;
    }
    action cut(bit<32> length) { truncate(length); }
    action again() { }
    action echo() { }
    table leave {
        key = {
            standard_metadata.egress_port : exact @name("port");
            hdr.base.tag : ternary @name("tag");
            hdr.base.x : ternary @name("x");
        }
        actions = { discard; clear_x; clear_y; recall; number; pop; cut; again; echo; NoAction; }
        const default_action = NoAction();
    }

    apply {
        // A bit of the tag keeps each of these from happening twice.
        switch (leave.apply().action_run) {
            again: {
                if (hdr.base.tag[4:4] == 0) {
                    hdr.base.tag[4:4] = 1;
                    recirculate_preserving_field_list(0);
                }
            }
            echo: {
                if (hdr.base.tag[5:5] == 0) {
                    hdr.base.tag[5:5] = 1;
                    clone(CloneType.E2E, 1);
                }
            }
        }
    }
}

control NoChecksum(inout headers_t hdr, inout metadata_t meta) { apply { } }
control Deparse(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }

V1Switch(Parse(), NoChecksum(), In(), Out(), NoChecksum(), Deparse()) main;
