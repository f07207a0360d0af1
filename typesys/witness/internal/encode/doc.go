// Package encode executes the switch symbolically, and so turns its runs into terms. It has the part
// of the solver that proofs and searches share, and all of it is exact: it neither adds runs nor
// leaves any out.
//
// What the IR leaves open is not decided here, but by an [Environment]: what tables answer,
// what earlier packets have left behind, how many replicas there are. Package proof has one
// that allows all that a switch may do, and package search one that allows only what the
// interpreter can replay. A proof rests on this package, on package proof, on the simplifier
// and the bit-blasting of package term, and on what the type system hands over. Nothing in package
// search bears on it.
//
// Noninterference speaks of two runs, so the formula is a self-composition: it has the program twice.
// The first run is any run. The second has the same unknowns, except for the secrets. Terms are
// hash-consed, so whatever no secret reaches is the very same term in both, and costs nothing to compare.
// With hdr.h.secret labelled high,
//
//	hdr.h.a = hdr.h.pub + 1;    both runs:  a = bytes(1) + 1
//	hdr.h.b = hdr.h.secret;     first run:  b = bytes(0)      second:  b = bytes(0) ^ flips(0)
//
// The files, in the order in which to read them:
//
//	question.go, encoding.go   what is asked, and the Environment
//	frame.go, exec.go, loop.go one run of one stage, under guards
//	packet.go, pass.go         the arrival of a packet, and the tree of its copies
//	buffer.go, wire.go         the bytes of a packet, and which of them may differ
//	lookahead.go, split.go     how the runs come to share the parse on arrival
//	merge.go                   and the parses that no split covers
//	table.go, entries.go, large.go, replica.go, extern.go, hash.go, state.go
//	threads.go                 what passes do that another schedule would put in another order
//	observe.go, visible.go     what the observer can tell apart
package encode
