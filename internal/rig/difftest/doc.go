// Package difftest holds both front ends, with the interpreter, against the real p4c and
// the real simple_switch.
//
// It generates a P4 program with entries and packets, compiles it, and records what the
// switch does. The interpreter must then do the same on the compiled JSON, and on the dump
// as p4c is known to compile it. It may stop short where a form marks its code as
// unmodelled, since nothing is proved of that. A file that the switch cannot load must be
// refused. A trial that differs is shrunk.
//
// The switch has several threads, so the generator keeps to what does not depend on their
// timing. Packets go in one at a time. A program that makes copies writes registers only
// in a packet's first ingress, and reads no stale header. No program reads a clock or a
// queue, and random has only one number to pick from.
package difftest
