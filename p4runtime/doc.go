// Package p4runtime reads what a control plane has installed, holds it against the
// contracts of a policy, and derives contracts from it. It is not a stable API.
//
// A [Config] is built from a file ([LoadFile]), from updates ([Config.Write]) or from a
// running switch ([Read]). Its [Config.Installed] is what [Audit], [Derive] and the
// analyses take, the same whatever the source.
//
// The work is done in the packages beneath, of which each uses only those above it here:
//
//	undo      a log of changes, to take them back
//	control   the state of simple_switch: what it accepts, refuses and stores
//	commands  simple_switch_CLI: the one reader and the one writer of its commands
//	p4info    a P4Info, tied to a program
//	server    the P4Runtime server of simple_switch_grpc
//	tutorial  the tutorials' sX-runtime.json, as updates
//	files     which format a file has, and the ways in which it can be read
//	client    the gRPC client
//	audit     entries against contracts, all at once or change by change
//	judge     which updates may be sent, and in which batches
//	guard     the proxy that sends only those
//	derive    contracts from entries
package p4runtime
