package interp

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Tracing returns a fresh switch that also fills in the Steps of each outcome.
func Tracing(prog *ir.Program) *Switch {
	sw := New(prog, nil)
	sw.tracing = true
	return sw
}

func (sw *Switch) record(p *pass, s ir.Stmt, values ...ir.Value) {
	if sw.tracing {
		sw.addStep(p, s, values)
	}
}

func (sw *Switch) addStep(p *pass, s ir.Stmt, values []ir.Value) *Step {
	step := Step{Stmt: s, Stage: p.stage, Pass: p.number, Values: sw.values.clone(values), Cursor: p.Cursor, Length: len(p.Data)}
	if steps := sw.out.Steps; len(steps) == cap(steps) {
		sw.out.Steps = slices.Grow(steps, len(steps)) // append would copy a long trace many more times
	}
	sw.out.Steps = append(sw.out.Steps, step)
	return &sw.out.Steps[len(sw.out.Steps)-1]
}

// recordStored records a statement that has stored in several slots.
func (sw *Switch) recordStored(p *pass, s ir.Stmt) {
	if !sw.tracing {
		return
	}
	slots := ir.Writes(s)
	if extract, ok := s.(*ir.Extract); ok {
		slots = slots[:len(extract.Header.Fields)] // a Step has the values of the fields alone
	}
	sw.addStep(p, s, p.values(slots))
}

func (sw *Switch) recordLookup(p *pass, s *ir.Apply, found Lookup) {
	if sw.tracing {
		kept := found
		kept.Key = slices.Clone(found.Key)
		sw.addStep(p, s, found.Call.Args).Lookup = &kept
	}
}

// recordCall returns the index of the step, whose Values are known only after the call.
func (sw *Switch) recordCall(p *pass, s *ir.Call) int {
	if sw.tracing {
		sw.addStep(p, s, nil).Before = &State{Slots: sw.values.clone(p.Slots), Data: p.Data, Cursor: p.Cursor}
	}
	return len(sw.out.Steps) - 1
}

func (s *State) values(slots []*ir.Slot) []ir.Value {
	values := make([]ir.Value, len(slots))
	for i, slot := range slots {
		values[i] = s.Slots[slot.ID]
	}
	return values
}
