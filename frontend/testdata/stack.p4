#include "frame.p4"
PARSER {
    state start {
        pkt.extract(hdr.tags.next);
        transition select(hdr.tags.last.more) {
            1: start;
            default: accept;
        }
    }
}
INGRESS {
    apply {
        hdr.tags[hdr.h.a].value = 0;
    }
}
MAIN
