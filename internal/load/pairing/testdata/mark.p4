// The JSON places an if in an action at its keyword, and one in a control at its condition.
// The spaces in this file matter: see main.p4.
control Mark(inout headers hdr) {
    action mark() {









        if       (hdr.h.c == 74) { hdr.h.c = 0; }
    }
    table marks { actions = { mark; } default_action = mark(); }
    apply { marks.apply(); }
}
