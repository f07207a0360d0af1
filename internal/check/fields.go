package check

// A witness shows that a line lets one field out, and the solver finds only a few. The same
// line often lets a whole header out. This file finds the other fields by trial: it flips a
// bit of each in the second run, and asks the judge. If that run still takes the same steps,
// the cause is the same.

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// addFields adds to a flow the other secret fields that get out in the same way.
func (c *checker) addFields(ctx context.Context, judge claim.Judge, leak *witness.Leak, f *report.Finding) {
	steps, handler := leak.Outcomes[1][leak.Packet].Steps, f.Handler()
	fields := f.Witness.Runs[1].Packets[leak.Packet].Fields
	for _, field := range fields[:min(len(fields), maxTrials)] {
		if slices.Contains(f.Sources, field.Name) || !c.mayBeSecret(field, leak.Observer) || ctx.Err() != nil {
			continue
		}
		flipped := editedRun(leak.Runs[1], leak.Packet, func(p *interp.Packet) { flip(p, field.Offset+field.Bits-1) })
		found, err := judge.Refute(leak.Output, [2]*interp.Run{leak.Runs[0], flipped})
		if err != nil || found.Packet != leak.Packet {
			continue
		}
		changed := found.Outcomes[1][leak.Packet].Steps
		if !slices.EqualFunc(steps, changed, func(a, b interp.Step) bool { return a.Stmt == b.Stmt }) {
			continue
		}
		reached := []string{field.Name}
		if handler != nil {
			reached = storedAt(handler, steps, changed)
		}
		reached = slices.DeleteFunc(reached, func(sink string) bool { return !slices.Contains(found.Sinks, sink) })
		if len(reached) > 0 {
			f.Sources, f.Sinks = union(f.Sources, found.Sources), union(f.Sinks, reached)
			inWireOrder(f.Sources, fields)
			inWireOrder(f.Sinks, fields)
		}
	}
}

// inWireOrder sorts names as a packet has them, after those that it lacks.
func inWireOrder(names []string, fields []report.Field) {
	place := func(name string) int {
		return slices.IndexFunc(fields, func(f report.Field) bool { return f.Name == name })
	}
	slices.SortStableFunc(names, func(a, b string) int { return place(a) - place(b) })
}

// mayBeSecret reports whether the policy may keep a field from an observer.
func (c *checker) mayBeSecret(field report.Field, observer policy.Label) bool {
	hides := func(r policy.Region) bool {
		covers := r.Name == field.Name || r.Kind == policy.Packet || r.Kind == policy.Wire
		return covers && !c.Policy.Lattice.Leq(r.Label, observer)
	}
	return slices.ContainsFunc(c.Policy.Inputs, func(input *policy.Input) bool { return slices.ContainsFunc(input.Regions, hides) })
}

func flip(p *interp.Packet, bit int) {
	p.Data = slices.Clone(p.Data)
	p.Data[bit/8] ^= 0x80 >> (bit % 8)
}

// storedAt names the slots in which a line stores other values in two runs with the same steps.
func storedAt(line *report.Step, a, b []interp.Step) []string {
	var names []string
	for i, step := range a {
		assign, ok := step.Stmt.(*ir.Assign)
		if ok && assign.Pos == line.Pos && !slices.Equal(step.Values, b[i].Values) {
			names = append(names, assign.Dst.Name)
		}
	}
	return names
}
