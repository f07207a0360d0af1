// Package typesys is the security type system of "Securing P4 Programs by Information
// Flow Control", over the normalized IR. It proves noninterference, or lists the flows
// that it cannot rule out, which need not be leaks. It is not a stable API.
//
// The check runs once for each observer, for whom the lattice has two points: a bit is
// low, or it is high and has a [flow] that says why.
//
// A state type of the paper is split in two. A [state] has the values: each slot holds slices of symbols,
// and each symbol has an exact set of values, so that a test of one copy narrows all copies. A [class] is
// a group of states with one label for each bit. Two runs are low-equivalent if their inputs differ only in
// secrets, and the pc is the label of the program counter. The rules (stmt.go) keep one invariant:
//
//	Two low-equivalent runs that reach a point under a low pc are in one class. Each is
//	described by some state of it, and they agree on every bit that it labels low.
//
// A low branch splits a class. A high branch divides it into the parts of a [region], which become one
// class again where the last two meet, and there the pc falls. The paper compares all pairs of final
// states. Because of the invariant, it is enough here to check each class once (output.go). And a bit that
// has the same constant value in all states of a class is low, whatever flowed into it.
//
// Classes and states are merged where branches meet (merge.go), which keeps the
// invariant. Loops among stages (stages.go) and the state that outlives a packet
// (carried.go) are iterated to a fixed point.
package typesys
