// Package policy holds a policy and its contracts, resolved against one program.
package policy

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Policy says what is secret, who sees what, and what the control plane may install.
type Policy struct {
	Lattice  *Lattice
	Inputs   []*Input
	Assumes  []Cond
	Releases []Cond
	Outputs  []*Output // the properties: the outputs, then the nevers and reaches, then the observed registers

	Tables      map[*ir.Table]*TableContract
	Externs     map[*ir.Call]*ExternContract
	Registers   map[*ir.Register]Labelled // the label of the initial contents
	Starts      map[*ir.Register]Start
	Replication []Replication

	Declassifications []*Declassification

	// Named has the inputs that an early ir.Supply stores: those that an input block labels, and
	// that no assumption, release or input condition tests.
	Named map[*ir.Input]bool
	// NamesFields says that the policy names some of the program's headers or metadata.
	NamesFields bool
	Warnings    []source.Warning
}

// Cond is a condition on a packet, in which the cursor is at its first byte, so that
// ir.Peek, ir.Has and ir.Length speak of the whole of it. The tests that a header or a
// range of bits is there are part of Expr.
//
// On an arriving packet, a header's validity slot holds whether the first stage
// extracted it, its fields hold the wire bits of the last such extract (else 0), an
// ir.Input's slot holds the supplied value, and Program.ParserError holds the error with
// which that stage ended. No other slot occurs. If the switch supplies several values of an
// input for one packet, each meets the assumptions, and the slot stands for the first.
//
// On a leaving copy, the packet is the bytes sent, and slots are as they are at the Send.
// The condition of a never may also look back at the arriving packet, with ir.Old.
type Cond struct {
	Pos  source.Pos
	Expr ir.Expr
}

// Input labels parts of the packets that meet its condition.
type Input struct {
	Name    string // may be empty
	Pos     source.Pos
	When    ir.Expr // as in Cond; ir.True if there is none
	Regions []Region
}

// Output labels parts of the copies that meet its condition. Later regions override
// earlier ones, and the packet starts at the lowest label.
//
// The other properties that a check decides are outputs too: a never, a reach and an observed register.
type Output struct {
	Name    string
	Pos     source.Pos
	When    ir.Expr // as in Cond; ir.True if there is none
	Regions []Region

	// From is set for a never, which has no regions: no copy of a packet that meets From on
	// arrival may meet When. That is a claim about one run, and no label bears on it.
	From ir.Expr
	// Register is set if the observer sees its cells after each packet, from PacketLabel up.
	// When is then ir.False, and Name is RegisterName.
	Register *ir.Register

	// Reach marks a never that is meant to fail: its counterexample is the traffic that must
	// still work. The analyses decide it as any other never, and only its verdict is inverted.
	Reach bool
	// Accepted is set if the property is known to fail. No analysis looks at it.
	Accepted *Acceptance
}

// IsNever reports whether o is a never, or a reach, which the analyses decide as one.
func (o *Output) IsNever() bool { return o.From != nil }

// ForNever returns what of p bears on one of its nevers: the assumptions and all contracts.
func (p *Policy) ForNever(never *Output) *Policy {
	one := *p
	one.Inputs, one.Releases, one.Declassifications = nil, nil, nil
	one.Named = nil // since no label bears on a never
	one.Outputs = []*Output{never}
	return &one
}

// Declassification says that an ideal cipher writes some fields, each time that an action
// or a table has run: any value, which is the same in two runs for an observer at Label or above.
type Declassification struct {
	Labelled
	Fields []Region // of kind Field; Slot may also be one of the metadata
	// One of these is set.
	Action string // the control-plane name
	Table  *ir.Table
	// Where, if set, is the condition on ir.Network.At under which the cipher is trusted.
	Where ir.Expr
}

// After returns the name of the action or table.
func (d *Declassification) After() string {
	if d.Table != nil {
		return d.Table.Name
	}
	return d.Action
}

// PacketLabel returns the label from which an observer sees a copy's port and length.
func (o *Output) PacketLabel(lattice *Lattice) Label {
	label := lattice.Bottom()
	for _, r := range o.Regions {
		if r.Kind == Packet {
			label = r.Label
		}
	}
	return label
}

// Labelled is a label, and where the policy gives it.
type Labelled struct {
	Pos   source.Pos
	Label Label
}

// Region is a part of a packet with a label. A header or a stack is one region a field.
type Region struct {
	Labelled
	Name string // for reports: "hdr.ipv4.ecn", "packet.bits(112, 8)", "payload"
	Kind RegionKind
	// Slot, Lo and Bits select bits of a Field or Metadata region, counting from the
	// least significant. A Wire region is Bits bits, starting Lo bits into the packet.
	Slot     *ir.Slot
	Lo, Bits int
}

// RegionKind says how a region names its bits.
type RegionKind uint8

// The kinds of region.
const (
	Packet   RegionKind = iota // every bit
	Payload                    // what the parser leaves unparsed
	Wire                       // packet.bits(offset, width)
	Field                      // what is extracted into, or emitted from, a header's field
	Metadata                   // in an input only: the ir.Input whose Slot this is
)
