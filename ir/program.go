package ir

import "github.com/p4ifc/p4ifc/ir/source"

// Program is a whole switch: the P4 program and the architecture around it.
// Its lists are in a fixed order, and hold everything that a statement mentions.
type Program struct {
	Name   string   // the main source file
	Stages []*Stage // Stages[0] is the parse on arrival, which no Fork names

	Slots     []*Slot // Slots[i].ID == i
	Headers   []*Header
	Tables    []*Table
	Registers []*Register
	Meters    []*Meter
	Externs   []*Extern
	Inputs    []*Input
	Choices   []*Choice

	Metadata []*Slot // the fields of standard_metadata
	InPort   *Input  // the input that holds the arrival port
	OutPort  *Slot   // the port on which a Send transmits; no P4 code can write it

	// Aliases maps the program's own names for its parameters to "hdr", "meta" or
	// "standard_metadata", which are what slot and header names start with.
	Aliases map[string]string
	// Doubts has the names of which this form of the program cannot tell what bits they mean in
	// the source. A policy may not use them.
	Doubts []Doubt
	// ActionWidths has every action that the switch knows, also those that no table lists,
	// with the widths of its parameters. p4c copies an action for each use, and the copy for
	// a direct call has none. These are of the last copy, which is the one that the CLI knows.
	ActionWidths map[string][]int

	// ParserError is the slot in which a parse leaves the code of its error, and Errors has
	// the name of each code. In a condition on arrival, the slot stands for what the first
	// stage leaves in it.
	ParserError *Slot
	Errors      map[uint64]string
	// Guessed has the origins that are only near their assignments, each with where p4c placed
	// that assignment: at the declaration of a constant in it. Only reports use it.
	Guessed map[Origin]Origin

	// Network is set if the program stands for several switches.
	Network *Network

	Warnings []source.Warning
}

// Doubt is a name that may mean other bits in the source than in the program's slots.
type Doubt struct {
	Name    string // "hdr.inner"
	Members bool   // the names under it are in doubt too
	Reason  string // why, and what to pass or write instead
}

// NewSlot adds a slot to p.
func (p *Program) NewSlot(name string, width int) *Slot {
	s := &Slot{ID: len(p.Slots), Name: name, Bits: width}
	p.Slots = append(p.Slots, s)
	return s
}

// Stage is what a packet goes through between two queues.
type Stage struct {
	Name string
	Body []Stmt
	// Threads runs the passes of the stage. If it is nil, each pass may have a thread of its own.
	Threads *Threads
}

// Slot is a variable of a packet in flight. As an expression it is its value.
type Slot struct {
	ID     int
	Name   string // as in the source: "hdr.ipv4.ecn"; not unique for temporaries
	Bits   int    // at least 1
	Signed bool   // declared int<W>, which matters only to a policy's comparisons
	// MaybeSigned marks an action's parameter whose type the program's file does not
	// tell. A policy may give it negative values.
	MaybeSigned bool
	Temporary   bool // a front end made it, and no file of the program has it
}

// Header is a validity bit and fields that take whole bytes on the wire.
type Header struct {
	Name   string // "hdr.ipv4", "hdr.stack[2]", "hdr.union.member"; a local has no "hdr."
	Valid  *Slot
	Fields []Field // in wire order
	// Compiled is the name that p4c compiles it to, with "_" for each ".". It is the same in
	// every form of a program, whatever each knows of the source.
	Compiled string
}

// Field is one field of a header. At most one field of a header is a varbit.
type Field struct {
	Slot *Slot
	// Len is set for a varbit, and holds its length in bits, SizeBits wide. The
	// contents are the top Len bits of Slot; the other bits are 0.
	Len *Slot
}

// SizeBits is the width of every length, offset and size.
const SizeBits = 32

// FixedBits returns the size of h on the wire, without its varbit.
func (h *Header) FixedBits() int {
	n := 0
	for _, f := range h.Fields {
		if f.Len == nil {
			n += f.Slot.Bits
		}
	}
	return n
}

// Register is an array that outlives a packet.
type Register struct {
	Name string // the control-plane name
	Pos  source.Pos
	Bits int
	Size int
}

// Meter is an array of token buckets, or one bucket for each entry of a table.
type Meter struct {
	Name  string // the control-plane name
	Pos   source.Pos
	Size  int
	Bytes bool   // counts bytes, not packets
	Table *Table // set for a direct meter
}

// Input is a value that the switch supplies: a port, a queue depth, a time stamp.
type Input struct {
	Name string // "enq_qdepth"
	Slot *Slot  // its field of standard_metadata, which stands for it in a policy's input conditions
	// IsClock marks a time stamp, which unlike a queue depth is not 0 on an idle switch.
	IsClock bool
}

// Choice is a public value that neither the sender nor the control plane picks.
// Two runs get the same one for the same packet and pass.
type Choice struct {
	Name string // unique in the program, and without spaces
	Bits int
	// Quirk marks a choice between what BMv2 does, which is 0, and what it may do once
	// another build of p4c has moved the code.
	Quirk bool
	// ViaGroup marks the quirk that is 1 if the session of the next clone makes its replicas
	// by way of a multicast group, as every session of a P4Runtime server does.
	ViaGroup bool
}

// Extern is an extern function, or a method of one extern instance.
type Extern struct {
	Name string // "hash", "MyIngress.cipher.encrypt"
	// Instance is set for a method that has no model, whose object may remember what
	// any of its methods was given.
	Instance string
	Builtin  bool // the architecture defines it, and every Call to it has a Model
}
