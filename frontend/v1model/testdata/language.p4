// Parser loops and errors, stacks, unions, varbits and arithmetic, one for each value of op.
#include <core.p4>
#include <v1model.p4>

error { Refused }

struct pair_t { int<8> x; int<8> y; }
header probe_t { bit<8> op; bit<8> err; pair_t pair; }
header item_t { bit<1> more; bit<7> value; }
header blob_t { varbit<32> data; }
header short_t { bit<8> value; }
header long_t { bit<16> value; }
header_union either_t { short_t narrow; long_t wide; }
struct headers { probe_t probe; item_t[3] items; blob_t blob; either_t either; }
struct metadata { }

parser Narrow(packet_in packet, out short_t h) {
    state start {
        packet.extract(h);
        transition accept;
    }
}

parser MyParser(packet_in packet, out headers hdr, inout metadata meta, inout standard_metadata_t std) {
    Narrow() narrow;
    state start {
        packet.extract(hdr.probe);
        verify(hdr.probe.op != 0xff, error.Refused);
        transition select(hdr.probe.op) {
            1 .. 3: items;
            4: blob;
            5: padding;
            6: member;
        }
    }
    state items {
        packet.extract(hdr.items.next);
        transition select(hdr.items.last.more) { 1: items; 0: accept; }
    }
    state blob {
        packet.extract(hdr.blob, (bit<32>) (bit<8>) hdr.probe.pair.x);
        transition accept;
    }
    state padding {
        transition select(packet.lookahead<bit<8>>()) { 0: skip; default: accept; }
    }
    state skip {
        packet.advance(8);
        transition padding;
    }
    state member {
        narrow.apply(packet, hdr.either.narrow);
        transition accept;
    }
}

control MyIngress(inout headers hdr, inout metadata meta, inout standard_metadata_t std) {
    apply {
        if (std.parser_error == error.StackOutOfBounds) { hdr.probe.err = 3; }
        if (std.parser_error == error.PacketTooShort) { hdr.probe.err = 1; }
        if (std.parser_error == error.HeaderTooShort) { hdr.probe.err = 4; }
        if (std.parser_error == error.ParserInvalidArgument) { hdr.probe.err = 6; }
        if (std.parser_error == error.NoMatch) { hdr.probe.err = 2; }
        if (std.parser_error == error.Refused) { hdr.probe.err = 7; }
        int<8> x = hdr.probe.pair.x;
        int<8> y = hdr.probe.pair.y;
        switch (hdr.probe.op) {
            2: { hdr.items.pop_front(1); }
            3: { hdr.items[(bit<8>) x].value = 0x7f; }
            6: { hdr.either.wide.setValid(); hdr.either.wide.value[11:4] = 0xab; }
            7: { hdr.probe.pair.x = x |+| y; hdr.probe.pair.y = x |-| y; }
            8: { hdr.probe.pair.x = x >> 2; hdr.probe.pair.y = x < y ? 8s1 : 8s0; }
        }
    }
}

control MyEgress(inout headers hdr, inout metadata meta, inout standard_metadata_t std) { apply { } }

control MyVerify(inout headers hdr, inout metadata meta) { apply { } }
control MyCompute(inout headers hdr, inout metadata meta) { apply { } }
control MyDeparser(packet_out packet, in headers hdr) { apply { packet.emit(hdr); } }
V1Switch(MyParser(), MyVerify(), MyIngress(), MyEgress(), MyCompute(), MyDeparser()) main;
