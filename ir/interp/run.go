// Package interp runs the IR on concrete packets, bit for bit as BMv2 does when it is
// otherwise idle. It is not a stable API.
//
// It tests the front end against p4c's own packet tests, replays every witness, and is
// the ground truth of the brute-force oracle. It has no clock and no randomness: a [Run]
// lists all that the switch supplies and chooses, and the order of its threads (schedule.go).
package interp

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// Run is everything that decides what a fresh switch does with a sequence of packets.
type Run struct {
	Installed *entries.Installed
	Packets   []Packet
	// Early has the inputs that an early ir.Supply stores: those that the policy names.
	Early map[*ir.Input]bool
}

// Packet is one arriving packet, and what the switch supplies and chooses for it.
// A value that is not listed is 0, and one that is serves for every pass.
type Packet struct {
	Port     int
	Data     []byte
	Supplied map[*ir.Input]ir.Value
	Choices  map[*ir.Choice]ir.Value
	// Results stands for the calls that it lists, in place of their models: it has what
	// each stores in its Out slots. A slot that is not listed keeps its value.
	Results map[*ir.Call]map[*ir.Slot]ir.Value
	// Schedule orders the packet's copies.
	Schedule Schedule
	// Passes, if not 0, replaces MaxPasses for this packet.
	Passes int
}

// Outcome is what became of one packet.
type Outcome struct {
	Arrival Frame  // the packet as the first stage parsed it
	Sent    []Copy // in the order of sending
	Aborted bool   // the switch stopped, on this packet or an earlier one
	// Endless says that a copy goes round a network for ever. Sent then has each copy that is ever
	// sent, but not as often as it is.
	Endless bool
	Steps   []Step // set only by a Tracing switch; those of two passes interleave as the schedule says
	Passes  []Pass // by Step.Pass; set only by a Tracing switch
	// Accesses has those of this packet, after those of all before it.
	Accesses []Access

	initial map[*ir.Register]map[int]ir.Value
}

// Copy is a packet that left the switch.
type Copy struct {
	Port int
	Frame
}

// Frame is a packet on the wire, with the layout that gives its bits their names.
type Frame struct {
	Data []byte
	// Fields has what was extracted or emitted, in wire order. Truncation may have left
	// a span partly or wholly past the end of Data.
	Fields  []Span
	Payload int // the byte at which the payload starts
	// Slots is indexed by slot ID, and holds what a policy.Cond on this frame reads.
	Slots []ir.Value

	arrival State // of a copy: the Data and Slots of the packet that it came from
}

// Span says that Bits bits of a frame, from bit Offset, are the top bits of a field.
type Span struct {
	Header       *ir.Header
	Slot         *ir.Slot
	Offset, Bits int
}

// Holds reports whether f meets the expression of a policy.Cond.
func (f *Frame) Holds(cond ir.Expr) bool {
	state := State{Slots: f.Slots, Data: f.Data, arrival: &f.arrival}
	return state.holds(cond)
}

// Step is one execution of a statement. A statement's step comes before those in it.
type Step struct {
	Stmt  ir.Stmt
	Stage *ir.Stage
	// Pass numbers the copies of a packet in the order in which they were made. The
	// steps of a Setup belong to the copy that it sets up.
	Pass int
	// Values has the condition of an If, the group of a Fork with replicas, the index
	// and value of a Store, the port of a Send, the bytes of an Advance, the Out slots
	// after a Call, the action's arguments for an Apply, and otherwise what was stored.
	Values []ir.Value
	// Cursor and Length are those of the packet's buffer, in bytes, as the step was recorded.
	Cursor, Length int
	Lookup         *Lookup // for an Apply
	Before         *State  // for a Call: the packet as the call found it
}

// Lookup is what a table answered for a key.
type Lookup struct {
	Table *ir.Table
	Key   []ir.Value
	Entry *ir.Entry     // nil on a miss
	Index int           // of Entry among the table's entries, or -1
	Call  ir.Invocation // without an Action if the group is empty
}
