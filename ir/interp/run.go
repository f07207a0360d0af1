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
}

// Outcome is what became of one packet.
type Outcome struct {
	Arrival Frame  // the packet as the first stage parsed it
	Sent    []Copy // in the order of sending
	Aborted bool   // the switch stopped, on this packet or an earlier one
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
}

// Span says that Bits bits of a frame, from bit Offset, are the top bits of a field.
type Span struct {
	Header       *ir.Header
	Slot         *ir.Slot
	Offset, Bits int
}
