// Package entries holds what the control plane has installed, whatever its source.
package entries

import (
	"slices"
	"strconv"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Installed is the configuration of one switch. Its zero value is a fresh switch.
type Installed struct {
	// Tables has the tables that the control plane has touched. Read it through Table.
	Tables map[*ir.Table]*Table
	Groups map[GroupID]*Group

	// Registers and Buckets set up a run of the interpreter. The analyses ignore them,
	// since traffic changes both. A cell that is not listed is 0.
	Registers map[*ir.Register]map[int]ir.Value
	// Buckets gives every bucket of a meter a burst size and no refill: a charge that
	// fits is green, and one that does not is red. Other meters are always green.
	Buckets map[*ir.Meter]int
	// Excess makes the peak burst of a meter in Buckets that much larger than its committed burst.
	// A charge that fits only the peak burst is yellow.
	Excess map[*ir.Meter]int

	// Writes has what the source is known to store in registers, in order. An audit holds
	// them against the policy's start sets, by which alone the analyses go.
	Writes []RegisterWrite
	// RegistersUnseen marks a switch that was read, whose registers may have been given any
	// values before. Otherwise a cell that Writes leaves out starts at 0.
	RegistersUnseen bool
	// Unseen says the same of single registers: in a network, those of the switches that were
	// read, or that go by their contracts.
	Unseen []*ir.Register
}

// UnwrittenCell returns the first cell of r that is known to start at 0, because nothing writes it.
func (in *Installed) UnwrittenCell(r *ir.Register) (index int, found bool) {
	written := map[int]bool{}
	for cell := range in.Registers[r] {
		written[cell] = true
	}
	for _, write := range in.Writes {
		if write.Register.Name == r.Name && !write.Refused {
			written[write.Index] = true
		}
	}
	for written[index] {
		index++
	}
	isUnseen := in.RegistersUnseen || slices.ContainsFunc(in.Unseen, func(other *ir.Register) bool { return other.Name == r.Name })
	return index, !isUnseen && !written[EveryCell] && index < r.Size
}

// RegisterWrite is a value that the control plane stores in a register.
type RegisterWrite struct {
	Pos      source.Pos
	Register *ir.Register
	Index    int // or EveryCell
	Value    ir.Value
	// Refused marks a write that BMv2 does not take, though another switch may.
	Refused bool
}

// EveryCell is the index of a write that resets a register.
const EveryCell = -1

// Table is the contents of one table.
type Table struct {
	Entries []ir.Entry // the program's own included
	// Default has one element, or one for each member of a default group.
	Default    []ir.Invocation
	DefaultPos source.Pos
	// Unknown marks a table that the source cannot show. The analyses then go by its
	// contract alone.
	Unknown bool
	Faults  []Fault
}

// Fault is an entry, or without matches a default, with which the switch does what the IR
// cannot describe. The table lists what comes nearest, and no proof covers the switch.
type Fault struct {
	Entry  ir.Entry
	Reason string
}

// GroupID names a multicast group or a clone session.
type GroupID struct {
	Kind ir.ReplicaKind
	ID   int
}

// String returns "multicast group 1" or "clone session 100".
func (id GroupID) String() string {
	if id.Kind == ir.Clone {
		return "clone session " + strconv.Itoa(id.ID)
	}
	return "multicast group " + strconv.Itoa(id.ID)
}

// Group is a multicast group or a clone session.
type Group struct {
	Pos      source.Pos
	Replicas []Replica
	// ViaGroup says that a session is known to get its replicas from a multicast group. The
	// switch then parses a clone in one more storage, so a witness has to set it up that way.
	// Without it, a session with one replica of instance 0 is known to name just a port.
	ViaGroup bool
	// ShortQueues says, of a session, that the depth of some egress queue has been set. The
	// copies of one packet may then fill it, and a clone be dropped before egress.
	ShortQueues bool
}

// Replica is one copy that a group makes.
type Replica struct{ Port, Instance int }

// Table returns the contents of t, which a caller may not change. A nil in is a fresh switch.
func (in *Installed) Table(t *ir.Table) *Table {
	if in != nil && in.Tables[t] != nil {
		return in.Tables[t]
	}
	return &Table{Entries: t.Entries[:len(t.Entries):len(t.Entries)], Default: []ir.Invocation{t.Default}, DefaultPos: t.Pos}
}

// Edit returns the contents of t, for the caller to change.
func (in *Installed) Edit(t *ir.Table) *Table {
	if in.Tables == nil {
		in.Tables = map[*ir.Table]*Table{}
	}
	if in.Tables[t] == nil {
		fresh := in.Table(t)
		fresh.Entries = append([]ir.Entry(nil), fresh.Entries...)
		in.Tables[t] = fresh
	}
	return in.Tables[t]
}

// SetGroup installs a group or session.
func (in *Installed) SetGroup(id GroupID, group *Group) {
	if in.Groups == nil {
		in.Groups = map[GroupID]*Group{}
	}
	in.Groups[id] = group
}

// Err returns the first fault of a switch that runs prog, as an error, or nil.
func (in *Installed) Err(prog *ir.Program) error {
	for _, t := range prog.Tables {
		if faults := in.Table(t).Faults; len(faults) > 0 {
			return source.Errorf(faults[0].Entry.Pos, "table %s: %s", t.Name, faults[0].Reason)
		}
	}
	return nil
}
