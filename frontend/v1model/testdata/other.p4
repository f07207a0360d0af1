// A program for an architecture that is not v1model.
#include <core.p4>

control Pipe(inout bit<8> x);
package PSA_Switch(Pipe p);
control Nothing(inout bit<8> x) { apply { } }
PSA_Switch(Nothing()) main;
