#include "frame.p4"
NO_PARSER
INGRESS {
    action set(bit<8> value) { hdr.h.b = value; }
    action leave() { exit; }
    table t {
        key = { hdr.h.a & 0x0f : exact; }
        actions = { set; leave; }
        default_action = set(1);
    }
    apply {
        if (t.apply().miss) {
            hdr.h.a = 0;
        }
    }
}
MAIN
