package check

// A witness has many fields and values, and most do not matter. This file finds those that
// do by trial: with all zeros or all ones in such a field, in every run, the leak is gone.

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// maxTrials bounds the replays of one kind for one witness.
const maxTrials = 400

// trial replays runs that are like a leak's, and returns an error unless they leak too. That
// is claim.ErrSameView if the policy speaks of them.
type trial func(runs [2]*interp.Run) error

// markNeeded finds the fields of the arriving packets that matter.
func markNeeded(ctx context.Context, try trial, leak *witness.Leak, w *report.Witness) {
	trials := 0
	for i := range leak.Packet + 1 {
		fields := w.Runs[0].Packets[i].Fields
		matters := func(offset, bits int) bool {
			return slices.ContainsFunc([]bool{false, true}, func(ones bool) bool {
				trials++
				if trials > maxTrials || ctx.Err() != nil {
					return false
				}
				return try(edited(leak.Runs, i, func(p *interp.Packet) { fill(p, offset, bits, ones) })) != nil
			})
		}
		// Most fields do not matter, so try many at once.
		var search func(fields []report.Field)
		search = func(fields []report.Field) {
			last := fields[len(fields)-1]
			switch {
			case !matters(fields[0].Offset, last.Offset+last.Bits-fields[0].Offset):
			case len(fields) == 1:
				fields[0].Needed = true
			default:
				search(fields[:len(fields)/2])
				search(fields[len(fields)/2:])
			}
		}
		if len(fields) > 0 {
			search(fields)
		}
	}
}

// needsClockAtZero reports whether a witness fails at a later time than 0, which no sender can bring about.
func (c *checker) needsClockAtZero(try trial, leak *witness.Leak, packet int, input *ir.Input) bool {
	suppliesWhatIsRead := func(step interp.Step) bool {
		supply, ok := step.Stmt.(*ir.Supply)
		return ok && supply.Input == input && c.isRead(supply.Dst)
	}
	if !input.IsClock || !slices.ContainsFunc(leak.Outcomes[0][packet].Steps, suppliesWhatIsRead) {
		return false
	}
	return try(edited(leak.Runs, packet, func(p *interp.Packet) {
		supplied := map[*ir.Input]ir.Value{}
		maps.Copy(supplied, p.Supplied)
		supplied[input] = ir.Ones(input.Slot.Bits)
		p.Supplied = supplied
	})) != nil
}

// isRead reports whether the program or a condition of the policy reads a slot.
func (c *checker) isRead(slot *ir.Slot) bool {
	if c.read == nil {
		c.read = map[ir.Expr]bool{}
		note := func(exprs ...ir.Expr) {
			for _, e := range exprs {
				if e != nil {
					ir.WalkExpr(e, func(part ir.Expr) { c.read[part] = true })
				}
			}
		}
		c.Program.Walk(func(s ir.Stmt) { note(ir.Reads(s)...) })
		for _, cond := range slices.Concat(c.Policy.Assumes, c.Policy.Releases) {
			note(cond.Expr)
		}
		for _, in := range c.Policy.Inputs {
			note(in.When)
		}
		for _, out := range c.Policy.Outputs {
			note(out.From, out.When)
		}
	}
	return c.read[slot]
}

// isSpare reports whether a leak does not depend on a result of a call. A value that the
// extern's contract rules out says nothing.
func isSpare(try trial, leak *witness.Leak, packet int, call *ir.Call, slot *ir.Slot) bool {
	values := []ir.Value{ir.Zero(slot.Bits), ir.Ones(slot.Bits)}
	for _, run := range runsOf(leak) {
		if value, ok := run.Packets[packet].Results[call][slot]; ok && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return !slices.ContainsFunc(values, func(value ir.Value) bool {
		err := try(edited(leak.Runs, packet, func(p *interp.Packet) {
			if p.Results[call] != nil {
				p.Results = maps.Clone(p.Results)
				p.Results[call] = maps.Clone(p.Results[call])
				p.Results[call][slot] = value
			}
		}))
		return errors.Is(err, claim.ErrSameView)
	})
}

// edited returns the runs with one packet changed in each.
func edited(runs [2]*interp.Run, packet int, edit func(*interp.Packet)) [2]*interp.Run {
	if first := editedRun(runs[0], packet, edit); runs[0] != runs[1] {
		runs = [2]*interp.Run{first, editedRun(runs[1], packet, edit)}
	} else {
		runs = [2]*interp.Run{first, first}
	}
	return runs
}

func editedRun(run *interp.Run, packet int, edit func(*interp.Packet)) *interp.Run {
	changed := *run
	changed.Packets = slices.Clone(run.Packets)
	edit(&changed.Packets[packet])
	return &changed
}

// fill sets or clears some bits of a packet.
func fill(p *interp.Packet, offset, bits int, ones bool) {
	p.Data = slices.Clone(p.Data)
	for bit := offset; bit < min(offset+bits, 8*len(p.Data)); bit++ {
		mask := byte(0x80) >> (bit % 8)
		p.Data[bit/8] &^= mask
		if ones {
			p.Data[bit/8] |= mask
		}
	}
}
