// Package ir is the normalized form of a P4 program, and the only form that the
// interpreter, the type system and the solver see.
//
// A packet in flight is a buffer of bytes, a cursor into it, and a value for every
// [Slot]. It arrives in the first [Stage] of the [Program] with all slots 0. A stage is
// a tree of statements, loop-free but for [Loop], and the packet ends where its stage does:
// it goes on only as the copies that a [Fork] hands to other stages, and is seen only where a
// [Send] transmits it. The copies of a packet run at once and may overtake each other, within
// what [Threads] allows; they affect each other only at [MeetingPoints]. All copies of a
// packet finish before the next packet arrives.
//
// The first stage is the parse on arrival. Its [Extract] statements decide which bits of
// the wire a policy means by a field name, and its final cursor where the payload starts.
//
// Only registers, meters and the storage that [Leftover] reads outlive a packet.
//
// Stacks, unions, exit, switch, loops, calls, checksums and the whole architecture are
// lowered to this by the front end. No statement is shared between two places in the
// tree, so a statement's address names a program point; expressions may be shared.
package ir
