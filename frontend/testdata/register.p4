#include "frame.p4"
NO_PARSER
INGRESS {
    register<bit<4>>(4) r;
    apply {
        // p4c loses this result, so the two forms differ.
        r.read(hdr.h.b[3:0], 1);
        r.write((bit<32>) hdr.h.a, hdr.h.b[7:4]);
    }
}
MAIN
