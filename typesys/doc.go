// Package typesys is the security type system of "Securing P4 Programs by Information
// Flow Control", over the normalized IR. It proves noninterference, or lists the flows
// that it cannot rule out, which need not be leaks. It is not a stable API.
//
// The check runs once for each observer, for whom the lattice has two points: a bit is
// low, or it is high and has a [flow] that says why.
//
// A state type of the paper is split in two. A [state] has its values: each slot holds
// slices of symbols, each symbol an exact set, so that copies narrow together. A [class]
// has the labels, for each bit, of a group of states. The rules keep one invariant:
//
//	Two low-equivalent runs that reach a point under a low pc are in one class. Each is
//	described by some state of it, and they agree on every bit that it labels low.
//
// A low branch splits a class. A high branch makes a [region] whose parts are one class
// again where the last two meet, and there the pc falls. So the paper's comparison of all
// pairs of final states becomes one look at each class, and a bit that is one constant in
// all states of a class is low whatever flowed into it.
//
// Classes and states are merged where branches meet (merge.go), which keeps the
// invariant. Loops among stages (stages.go) and the state that outlives a packet
// (carried.go) are iterated to a fixed point.
package typesys
