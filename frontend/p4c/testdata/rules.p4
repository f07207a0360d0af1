// One small piece of P4 for each rule of the lowering. The first byte of a packet picks it.
#include <core.p4>
#include <v1model.p4>

header h_t { bit<8> rule; bit<8> a; bit<8> b; }
header tag_t { bit<8> v; }
header swapped_t { @name("y") bit<8> x; @name("x") bit<8> y; }
header_union either_t { tag_t left; tag_t right; }
struct headers_t { h_t h; tag_t tag; tag_t[2] tags; either_t either; swapped_t swapped; }
struct meta_t { bit<8> x; }
error { Odd }

extern void scramble(inout h_t whole, in bit<8> seed, out bit<8> result);

parser P(packet_in pkt, out headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    state start {
        pkt.extract(hdr.h);
        transition select(hdr.h.rule) {
            1: peek; 2: skip; 3: check; 4: tags; 5: noMatch; 6: masks; 7: swapped; default: accept;
        }
    }
    state peek { hdr.h.a = pkt.lookahead<bit<16>>()[7:0]; transition accept; }
    state skip { pkt.advance(8); transition accept; }
    state check { verify(hdr.h.a[0:0] == 0, error.Odd); hdr.h.b = 1; transition accept; }
    state tags { pkt.extract(hdr.tags.next); hdr.h.a = hdr.tags.last.v; transition select(hdr.tags.last.v) { 0: accept; default: tags; } }
    state noMatch { if (hdr.h.a == 0) { hdr.h.a = 7; } hdr.h.b = 9; transition accept; }
    state masks { transition select(hdr.h.a) { 0x10 &&& 0xf0: one; 0x11 .. 0x22: two; } }
    state one { hdr.h.b = 1; transition accept; }
    state two { hdr.h.b = 2; transition accept; }
    state swapped { pkt.extract(hdr.swapped); hdr.swapped.x = 0; transition accept; }
}

control I(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
    register<bit<8>>(2) cells;
    action set(bit<8> v) { hdr.h.b = v; }
    action bump(inout bit<8> v) { v = v + 1; hdr.h.b = hdr.h.a; }
    action early() { if (hdr.h.a == 0) { return; } hdr.h.b = 1; }
    action sum() { for (bit<8> i = 0; i < 3; i = i + 1) { hdr.h.b = hdr.h.b + hdr.h.a; } }
    table fixed {
        key = { hdr.h.a : ternary; }
        actions = { set; NoAction; }
        const entries = { 0x10 &&& 0xf0 : set(1); 0x11 : set(2); }
        const default_action = set(3);
    }
    table open { key = { hdr.h.a & 0x0f : exact; } actions = { set; } default_action = set(4); }
    table probed { key = { hdr.h.a : exact; } actions = { NoAction; } const entries = { 1 : NoAction(); } }
    table stale { key = { hdr.tag.v : exact; } actions = { set; } const entries = { 0 : set(1); } default_action = set(2); }
    table chosen { key = { hdr.h.a : exact; } actions = { set; NoAction; } const entries = { 1 : set(5); } }
    apply {
        sm.egress_spec = 1;
        if (sm.parser_error == error.Odd) { hdr.h.b = 0xe0; }
        if (sm.parser_error == error.StackOutOfBounds) { hdr.h.b = 0xe1; }
        if (hdr.h.rule == 10) { hdr.h.a[5:2] = hdr.h.b[3:0]; }
        if (hdr.h.rule == 11) { hdr.h.b = hdr.h.a |+| hdr.h.b; }
        if (hdr.h.rule == 12) { hdr.h.b = (int<8>) hdr.h.a < (int<8>) hdr.h.b ? 8w1 : 8w0; }
        if (hdr.h.rule == 13) { hdr.h.b = (bit<8>) ((int<8>) hdr.h.a >> 2); }
        if (hdr.h.rule == 14) { bump(hdr.h.a); }
        if (hdr.h.rule == 15) { early(); hdr.h.a = 5; }
        if (hdr.h.rule == 16) { if (hdr.h.a == 0) { exit; } hdr.h.b = 1; }
        if (hdr.h.rule == 17) { sum(); }
        if (hdr.h.rule == 18) { fixed.apply(); }
        if (hdr.h.rule == 19) { open.apply(); }
        if (hdr.h.rule == 20) { if (probed.apply().hit) { hdr.h.b = 1; } else { hdr.h.b = 2; } }
        if (hdr.h.rule == 21) { hdr.tag.v = 9; stale.apply(); }
        if (hdr.h.rule == 22) { switch (chosen.apply().action_run) { set: { hdr.h.a = 6; } default: { hdr.h.a = 7; } } }
        if (hdr.h.rule == 23) { hdr.tag = { hdr.h.a }; }
        if (hdr.h.rule == 24) { hdr.either.left = { 1 }; hdr.either.right = { 2 }; }
        if (hdr.h.rule == 25) { hdr.tags[0] = { 1 }; hdr.tags.push_front(1); hdr.tags[0] = { 2 }; }
        if (hdr.h.rule == 26) { hdr.tags[0] = { 1 }; hdr.tags[1] = { 2 }; hdr.h.b = hdr.tags[hdr.h.a].v; }
        if (hdr.h.rule == 27) { cells.write(1, 0xf); cells.read(meta.x, (bit<32>) hdr.h.a); hdr.h.b = meta.x; }
        if (hdr.h.rule == 28) { scramble(hdr.h, meta.x, hdr.tag.v); }
    }
}

control None(inout headers_t hdr, inout meta_t meta) { apply { } }
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) { apply { } }
control D(packet_out pkt, in headers_t hdr) { apply { pkt.emit(hdr); } }
V1Switch(P(), None(), I(), E(), None(), D()) main;
