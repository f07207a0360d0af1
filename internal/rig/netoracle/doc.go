// Package netoracle holds the checking of networks against brute force and real switches.
//
// [Generate] makes a network of 2 to 4 switches, with a policy. Its switches run the programs in
// the folder programs, whose entries decide nearly all that they do: they forward, flood, clone,
// recirculate, truncate, push and pop a header, and use a register.
//
// Nothing here uses the program that p4ifc composes of a network, nor its reading of a policy or
// a topology. Each switch is a [Device] of its own, [Wiring] carries bytes between them, and
// [Policy] judges those bytes. The package's tests demand that
//
//   - neither the type system nor the solver proves what [Search] refutes;
//   - each witness, as p4ifc check --witness writes it, does what it says and breaks the policy;
//   - the composed program sends what the single switches send, interpreted or real.
//
// The tests take a few seconds. For a longer run:
//
//	go test ./internal/rig/netoracle -v -timeout 0 -networks 2000 -first 1000
//
// A failure names its seed, and prints the network's files. After a change of a program, run
// go generate, which needs p4c.
package netoracle

//go:generate p4c-bm2-ss -o programs/machine.json programs/machine.p4
//go:generate p4c-bm2-ss -o programs/swapped.json programs/machine.p4 -DSWAPPED
//go:generate p4c-bm2-ss -o programs/wire.json programs/wire.p4
