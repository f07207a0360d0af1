#include "frame.p4"
NO_PARSER
INGRESS {
    apply {
        hdr.h.a = hdr.h.a + hdr.h.b;
        hdr.h.b[3:0] = hdr.h.a[7:4];
        if (hdr.h.s < 0) {
            hdr.h.s = hdr.h.s >> 1;
        }
    }
}
MAIN
