// Package replay turns the interpreter's trace of a run into its dynamic dependence graph.
// Only reports rest on it: it cannot change a verdict.
//
// A trace has what each step stored, but not what it read. So the trace is played forwards with
// a copy of the slots for each pass, which tells for each read the step that stored its value.
package replay

import (
	"regexp"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// History is the events of one run.
type History struct {
	Events  []*Event // in the order in which they happened
	Packets []Packet
}

// Packet is the part of a history that one arriving packet and its copies caused.
type Packet struct {
	Events []*Event
	// Ends has the last event of each copy that did not go on as another copy.
	Ends []*Event
}

// Event is a step of a run, with the steps that it depends on.
type Event struct {
	*interp.Step
	Packet int
	Time   int // its index in History.Events
	Turn   int // its index in the Events of its packet

	Twin   *Event // the same step in the other run, if that took it too; see Pair
	Before *Event // the step before it, on the way from the packet's arrival
	Fork   *Event // the step that made its copy; nil for the parse on arrival

	Reads  []Value // one for each mention of a slot in ir.Reads
	Stores []Store

	// Buffer is the Repack that made the bytes which an Extract reads, or nil for those that arrived.
	Buffer *Event
	// LastOfCell is the last Store to the cell of a Load or Store, or the last Measure of the same meter.
	LastOfCell *Event
	// LastOfRegister is the last Store to any cell of the register of a Load or Store.
	LastOfRegister *Event

	Replicas []entries.Replica // for a Fork, the copies that it made
	Sent     *Slots            // for a Send, the copy as it left
}

// Value is what a slot held, and the step that stored that, if any did.
type Value struct {
	Slot   *ir.Slot
	Value  ir.Value
	Writer *Event
}

// Store is a value that a step put in a slot.
type Store struct {
	Value    ir.Value
	Replaces Value // which names the slot
	// LeftBy is set by a Leftover: the step of an earlier packet that may have left the value.
	LeftBy *Event
}

// Slots is the slots of one copy of a packet.
type Slots struct {
	Values  []ir.Value // by slot ID
	writers []*Event
}

// Read returns what a slot holds.
func (s *Slots) Read(slot *ir.Slot) Value { return Value{slot, s.Values[slot.ID], s.writers[slot.ID]} }

func (s *Slots) clone() Slots { return Slots{slices.Clone(s.Values), slices.Clone(s.writers)} }

// StoreIn returns what e stored in a slot. It is zero if e stored nothing there.
func (e *Event) StoreIn(slot *ir.Slot) Store {
	for _, store := range e.Stores {
		if store.Replaces.Slot == slot {
			return store
		}
	}
	return Store{}
}

// Differs reports whether the other run did not do the same here.
func (e *Event) Differs() bool {
	if e.Twin == nil || !slices.Equal(e.Values, e.Twin.Values) {
		return true
	}
	a, b := e.Lookup, e.Twin.Lookup
	return a != nil && (a.Call.Action != b.Call.Action || a.Index != b.Index)
}

// exitFlag matches the variables with which p4c skips the code after a return or an exit.
var exitFlag = regexp.MustCompile(`(^|[$._])has(Returned|Exited)(_?\d+)*$`)

// IsExitFlag reports whether p4c made a slot up to skip the code after a return or an exit.
func IsExitFlag(slot *ir.Slot) bool { return exitFlag.MatchString(slot.Name) }

// TestsExitFlag reports whether e is p4c's own branch around the code after a return or an
// exit. The source has no such line: what counts is the branch around the return.
func (e *Event) TestsExitFlag() bool {
	_, isIf := e.Stmt.(*ir.If)
	return isIf && len(e.Reads) > 0 && !slices.ContainsFunc(e.Reads, func(v Value) bool { return !IsExitFlag(v.Slot) })
}

// New replays the outcomes that a tracing switch gave for the first packets of a run.
func New(prog *ir.Program, run *interp.Run, outcomes []interp.Outcome) *History {
	l := newLinker(prog, run)
	for _, outcome := range outcomes {
		l.addPacket(outcome.Steps)
	}
	return &l.History
}

// Pair makes twins of the events of two runs that run the same statement, for the same packet,
// in the same turn.
func Pair(a, b *History) {
	type place struct {
		packet int
		stmt   ir.Stmt
	}
	waiting := map[place][]*Event{}
	for _, e := range a.Events {
		at := place{e.Packet, e.Stmt}
		waiting[at] = append(waiting[at], e)
	}
	for _, e := range b.Events {
		at := place{e.Packet, e.Stmt}
		if len(waiting[at]) > 0 {
			e.Twin = waiting[at][0]
			e.Twin.Twin = e
			waiting[at] = waiting[at][1:]
		}
	}
}

// ReadsPacket reports whether the value of x depends on more than slots. A history has no bytes
// of packets, so such a value cannot be worked out from it.
func ReadsPacket(x ir.Expr) (found bool) {
	ir.WalkExpr(x, func(x ir.Expr) {
		switch x.(type) {
		case *ir.Has, *ir.Peek, *ir.Length, *ir.Hash:
			found = true
		}
	})
	return found
}
