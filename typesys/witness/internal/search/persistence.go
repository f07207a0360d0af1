package search

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Loop acceleration (accelerate.go) needs a count that changes by the same amount in each step. One
// that doubles, or carries over into a second register, does not. For those, the solver finds a
// packet that would leak if the registers could start with any values, and that changes one of
// them. The interpreter then sends that packet to a fresh switch, again and again, until it leaks.

// findPersistent is Find for a search that leaves the repetition of its last packet to the interpreter.
func (s *Search) findPersistent(ctx context.Context, demand Demand) (*Witness, error) {
	if demand.Stageable { // the first witness is as near to a fresh switch as the start sets allow
		return nil, nil
	}
	leaks := s.b.Or(s.ways(comparison{Precision: encode.ByPart})...)
	found, denied, err := s.satisfyBest(ctx, s.last.Suspect, s.changesRegister(), leaks)
	if !found {
		return nil, err
	}
	s.enc.Shrink(ctx, shrinkSteps)
	runs := s.runs()
	denied[zeroRegisters] = false
	for _, run := range distinct(runs) {
		if isFresh := s.restart(run); !isFresh {
			denied[zeroRegisters] = true
		}
	}
	more, err := s.repeatsUntilLeak(ctx, runs)
	if more < 0 {
		return nil, err
	}
	for _, run := range distinct(runs) {
		run.Packets = append(run.Packets, slices.Repeat(run.Packets[len(run.Packets)-1:], more)...)
	}
	w, _ := s.witness(runs)
	return staged(w, denied), nil
}

// changesRegister returns whether the last packet leaves another value in a register with a start set.
func (s *Search) changesRegister() *term.Term {
	changes := s.b.False
	for _, a := range s.last.Accesses {
		if _, bounded := s.enc.Policy.Starts[a.Object.Register]; bounded && a.Writes && a.Index != nil {
			cells := s.objectCells(a.Object)
			changes = s.b.Or(changes, s.b.And(a.When, s.b.Ne(cells.Initial(a.Side, a.Index), cells.Read(s.b, a.Side, a.Index))))
		}
	}
	return changes
}

// restart gives each register with a start set its usual start, and reports whether all start at 0 then.
// A meter that can turn yellow gets the largest peak bucket, so that it stays yellow.
func (s *Search) restart(run *interp.Run) (isFresh bool) {
	in := run.Installed
	for r, start := range s.enc.Policy.Starts {
		v, cells := usualStart(start.Set), in.Registers[r]
		if v.IsZero() {
			delete(in.Registers, r)
			continue
		}
		for index := range cells {
			cells[index] = v
		}
		for _, use := range s.cellUses {
			if index := s.enc.Solver.Value(use.index).Clamp(r.Size); use.register == r && index < r.Size {
				put(&cells, index, v)
			}
		}
		put(&in.Registers, r, cells)
	}
	for meter := range in.Excess {
		in.Excess[meter] = 1<<burstBits - 1
	}
	return len(in.Registers) == 0
}

// repeatsUntilLeak returns how many more times the last packet of the runs has to arrive
// until the output shows something, or -1. It keeps no trace, which makes it cheap.
func (s *Search) repeatsUntilLeak(ctx context.Context, runs [2]*interp.Run) (int, error) {
	var switches []*interp.Switch
	for _, run := range distinct(runs) {
		sw := interp.New(s.enc.Program, run.Installed)
		sw.Early = run.Early
		switches = append(switches, sw)
	}
	judged, output, last := s.enc.Claim(), s.enc.Output, len(runs[0].Packets)-1
	for sent := range last + 1<<countBits {
		if err := effort.Spend(ctx, stepWork*len(s.enc.Program.Slots)); err != nil {
			return -1, err
		}
		var outcomes [2]interp.Outcome
		for side, sw := range switches {
			var err error
			if outcomes[side], err = sw.Process(runs[side].Packets[min(sent, last)]); err != nil {
				return -1, nil //nolint:nilerr // the interpreter refuses the run, so it is no witness
			}
		}
		if output.IsNever() && len(judged.Sights(output, &outcomes[0])) > 0 ||
			!output.IsNever() && judged.Observe(output, &outcomes[0]) != judged.Observe(output, &outcomes[1]) {
			return max(0, sent-last), nil
		}
	}
	return -1, nil
}
