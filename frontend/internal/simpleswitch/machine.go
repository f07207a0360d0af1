package simpleswitch

import (
	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// Machine lowers what every BMv2 target does with fields, headers, packets and tables.
type Machine struct {
	*build.Builder
	// Metadata has the slots of the fields that are no part of a header.
	Metadata []*ir.Slot
	// ErrorCode returns the number of one of core.p4's errors.
	ErrorCode func(name string) ir.Expr
	// Grow is told that setValid or setInvalid adds bytes to the packet, or takes them away.
	Grow func(op ir.Op, bytes ir.Expr)
	// WrapSigned makes an int<W> hold only the values of its type, as P4 says and BMv2 does not.
	WrapSigned bool

	has, needs extras
	fields     map[*ir.Slot]*field
	unions     map[*ir.Header][]*ir.Header // the members of a header's union
	stacks     []*Stack
	// made has the headers that may become valid otherwise than by an extract.
	made map[*ir.Header]bool
	parsing
}

// extras is the state that BMv2 keeps beside a program's fields, and that few programs
// can tell. A lowering that finds that it needs some is done again, with slots for it.
type extras struct {
	signs         bool // field.unsigned
	varbitNumbers bool // field.number
	counters      bool // Stack.counter
	varbitLengths bool // an extract reads the length that a varbit has from an earlier one
}

// NewMachine returns a machine without storage.
func NewMachine() *Machine {
	return &Machine{
		Builder: build.New(),
		fields:  map[*ir.Slot]*field{},
		unions:  map[*ir.Header][]*ir.Header{},
		made:    map[*ir.Header]bool{},
	}
}

// Lower calls lower with a new machine until that has all the state that the program
// needs, and returns the last one's program. It catches a build.Fault.
func Lower(lower func(*Machine)) (prog *ir.Program, err error) {
	defer func() { err = build.Recovered(recover()) }()
	var needed extras
	for {
		m := NewMachine()
		m.has, m.needs = needed, needed
		lower(m)
		if m.needs == m.has {
			return m.Program, nil
		}
		needed = m.needs
	}
}

// Call emits a call of an extern. model lowers what a built-in one does, and is nil for another.
func (m *Machine) Call(call *ir.Call, model func()) {
	var signs []*ir.Slot
	for _, arg := range call.Args {
		for _, slot := range arg.Out {
			if f := m.fields[slot]; f != nil && f.unsigned != nil {
				signs = append(signs, f.unsigned)
			}
			if model == nil {
				m.mayHoldAnything(slot)
			}
		}
	}
	if len(signs) > 0 {
		call.Args = append(call.Args, ir.Arg{Name: "$sign", Out: signs})
	}
	call.Model = m.Capture(model)
	for _, arg := range call.Args {
		for _, slot := range arg.Out {
			delete(m.Constants, slot)
		}
	}
	m.Emit(call)
}

// mayHoldAnything records that code of which nothing is known writes slot.
func (m *Machine) mayHoldAnything(slot *ir.Slot) {
	m.Written(slot)
	if slot.Signed && !m.WrapSigned {
		m.needs.signs = true
	}
	if f := m.fields[slot]; f != nil && f.header != nil && f.header.Valid == slot {
		m.made[f.header] = true
	}
}
