// Package control models the control state of simple_switch: its tables, action profiles,
// value sets and replication engine.
//
// An audit is only as true as this model, since an entry that is counted here but missing
// there can shadow one that sends packets astray. So each method is one operation of
// BMv2's runtime interface. It accepts, refuses and stores what BMv2 does, with the same
// handles, and a refusal has the same side effects. Where BMv2 would stop, the error is
// no [Refusal], and the state may not be used further. What BMv2 stores and the IR cannot
// say becomes an entries.Fault.
//
// For example, in a table of size 1 that has 0/0 => forward(12), the switch refuses
// 10.0.0.0/8 => drop(). To count that entry would hide that 10.0.0.1 goes to port 12.
//
// The model knows no file format and no protocol. Package commands puts
// simple_switch_CLI in front of it, and package server the P4Runtime server.
package control

import (
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

// Switch is the control state of one switch.
type Switch struct {
	Program *ir.Program
	// Pos is where the operation at hand was written. What the operation stores keeps it.
	Pos source.Pos
	// Log, if set, records how to take back each of the operations that a P4Runtime server makes.
	Log *undo.Log

	tables          map[*ir.Table]*table // those that have been touched
	profiles        map[*ir.Profile]*profile
	engine          engine
	writes          []entries.RegisterWrite
	registersUnseen bool
	tracker         *tracker // nil outside Track

	warnings []source.Warning
	warned   map[warningKind]bool
}

// warningKind keeps a fault that a file repeats on every line to one warning.
type warningKind struct{ file, format string }

// New returns a switch that has just loaded prog.
func New(prog *ir.Program) *Switch {
	s := &Switch{Program: prog, engine: newEngine(), warned: map[warningKind]bool{}}
	s.Reload()
	return s
}

// Clone returns a copy of s that can be changed apart from it.
func (s *Switch) Clone() *Switch {
	clone := &Switch{
		Program: s.Program, Pos: s.Pos, engine: s.engine.clone(), writes: slices.Clip(s.writes), registersUnseen: s.registersUnseen,
		tables: map[*ir.Table]*table{}, profiles: map[*ir.Profile]*profile{},
		warnings: slices.Clone(s.warnings), warned: maps.Clone(s.warned),
	}
	for t, contents := range s.tables {
		clone.tables[t] = contents.clone()
	}
	for p, contents := range s.profiles {
		clone.profiles[p] = contents.clone()
	}
	return clone
}

// Reload loads the program again, as a push of the pipeline does. The replication engine
// is no part of the program, and keeps all that it has.
func (s *Switch) Reload() {
	s.tables, s.profiles = map[*ir.Table]*table{}, map[*ir.Profile]*profile{}
	s.writes, s.registersUnseen = nil, false
}

// HasTableState reports whether anything has been done to a table or a profile.
func (s *Switch) HasTableState() bool { return len(s.tables)+len(s.profiles) > 0 }

// WriteRegister stores the low bits of value in a cell of r, or in entries.EveryCell.
func (s *Switch) WriteRegister(r *ir.Register, index int, value *big.Int) {
	s.writes = append(s.writes, entries.RegisterWrite{Pos: s.Pos, Register: r, Index: index, Value: ir.Big(r.Bits, value)})
}

// NoteRefusedWrite records a write like that of WriteRegister, which BMv2 does not take.
func (s *Switch) NoteRefusedWrite(r *ir.Register, index int, value *big.Int) {
	s.WriteRegister(r, index, value)
	s.writes[len(s.writes)-1].Refused = true
}

// HideRegisters records that s stands for a switch that was read, which does not show its registers.
func (s *Switch) HideRegisters() { s.registersUnseen = true }

// Reset is BMv2's reset_state. It also wipes the program's own entries, and leaves value
// sets and mirroring sessions alone.
func (s *Switch) Reset() error {
	for _, contents := range s.profiles {
		if contents.groups.len() > 0 {
			return errors.New("reset_state frees the groups of an action selector but not their handles, after which the switch can crash")
		}
	}
	clear(s.profiles)
	for _, t := range s.Program.Tables {
		if !t.ValueSet {
			s.tables[t] = newTable()
		}
	}
	for _, r := range s.Program.Registers {
		s.WriteRegister(r, entries.EveryCell, new(big.Int))
	}
	sessions, shortQueues := s.engine.sessions, s.engine.shortQueues
	s.engine = newEngine()
	s.engine.sessions, s.engine.shortQueues = sessions, shortQueues
	return nil
}

// Warnf notes something about the operation at hand, once for each file and format.
func (s *Switch) Warnf(format string, args ...any) {
	if kind := (warningKind{s.Pos.File, format}); !s.warned[kind] {
		s.warned[kind] = true
		s.warnings = append(s.warnings, source.Warnf(s.Pos, format, args...))
	}
}

// Warnings returns what Warnf has noted.
func (s *Switch) Warnings() []source.Warning { return s.warnings }
