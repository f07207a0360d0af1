package check

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/internal/text/spell"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// witnessed reports a leak, with its packets decoded.
func (c *checker) witnessed(ctx context.Context, whole *witness.Leak) report.Finding {
	folded := whole.Fold()
	leak := folded.Leak
	f := c.finding(typesys.Flow{
		Observer: leak.Observer, Output: leak.Output, Sources: leak.Sources, Sinks: leak.Sinks, Trace: leak.Trace,
	})
	claimed := claim.Claim{Program: c.Program.Program, Policy: c.Policy, Observer: leak.Observer, Installed: c.Entries.Installed}
	judge := claimed.Judge()
	replay := func(runs [2]*interp.Run) error {
		_, err := judge.Refute(leak.Output, folded.Unfold(runs))
		return err
	}
	var try trial
	if !c.Terse && isShort(whole) {
		try = replay
	}
	w := &report.Witness{Told: leak.Packet, Loose: c.loose(leak.Needs), LooseEntry: c.looseEntry(leak.Needs)}
	w.Order, w.Staging = orderNotes(judge, leak), stagingNotes(c.Program.Program, leak)
	var telling [][]claim.Sight
	for r, run := range runsOf(leak) {
		shown := report.Run{Stopped: leak.Outcomes[r][leak.Packet].Aborted}
		if c.Program.Network == nil {
			shown.Commands = witness.Commands(c.Program.Program, run.Installed)
		}
		for i, packet := range run.Packets {
			outcome := &leak.Outcomes[r][i]
			arrival := c.arrival(packet, &outcome.Arrival)
			arrival.Chance = append(arrival.Chance, c.results(ctx, try, leak, i, packet)...)
			arrival.Repeats, arrival.Passes = folded.Times[i]-1, len(outcome.Passes)
			shown.Packets = append(shown.Packets, arrival)
			sights := claimed.Sights(leak.Output, outcome)
			for _, sight := range sights {
				shown.Observed = append(shown.Observed, observed(i, sight, leak.Output))
			}
			if i == leak.Packet {
				telling = append(telling, sights)
			}
		}
		w.Runs = append(w.Runs, shown)
	}
	c.nameMetadata(replay, leak, w)
	if leak.Output.Register != nil {
		nameCells(leak, w)
	}
	if folded.Explicable() {
		c.addRoute(leak, telling, w)
	}
	if try != nil {
		markNeeded(ctx, try, leak, w)
	}
	f.Witness = w
	c.addHops(leak, &f)
	if f.Kind == report.Flow && leak == whole && isShort(whole) {
		c.addFields(ctx, judge, leak, &f)
	}
	return f
}

// isShort reports whether a leak is quick enough to replay for each of its fields.
func isShort(leak *witness.Leak) bool {
	const mostSteps = 30_000
	return stepsOf(leak) <= mostSteps
}

// stepsOf returns the length of the first run of a leak.
func stepsOf(leak *witness.Leak) (steps int) {
	for _, outcome := range leak.Outcomes[0] {
		steps += len(outcome.Steps)
	}
	return steps
}

// runsOf returns the two runs of a flow, or the one of a never.
func runsOf(leak *witness.Leak) []*interp.Run {
	if leak.Output.IsNever() {
		return leak.Runs[:1]
	}
	return leak.Runs[:]
}

func (c *checker) loose(needs []witness.Need) []string {
	var names []string
	for _, need := range needs {
		name := c.groupName(need.Group)
		if need.Table != nil {
			name = "table " + need.Table.Name
		}
		if need.Loose && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// looseEntry describes the last thing that a leak needs installed, and that has no contract. The
// last is the nearest to the packet's fate.
func (c *checker) looseEntry(needs []witness.Need) string {
	for _, need := range slices.Backward(needs) {
		switch {
		case !need.Loose:
		case need.Table == nil:
			return c.groupName(need.Group)
		case need.Entry == nil:
			return "a default action of " + need.Table.Name
		case len(need.Table.Keys) == 1:
			return fmt.Sprintf("an entry for %s in %s", spell.Match(need.Table.Keys[0].Name, need.Entry.Matches[0]), need.Table.Name)
		default:
			return "an entry in " + need.Table.Name
		}
	}
	return ""
}

func (c *checker) arrival(packet interp.Packet, frame *interp.Frame) report.Packet {
	shown := report.Packet{Port: packet.Port, Data: packet.Data, Fields: layout(frame.Fields, len(packet.Data))}
	for _, choice := range c.Program.Choices {
		if value := packet.Choices[choice]; !value.IsZero() {
			shown.Chance = append(shown.Chance, report.Named{Name: choice.Name, Value: value})
		}
	}
	return shown
}

// results names what the externs gave for packet i of a leak. With try, it finds out which matter.
func (c *checker) results(ctx context.Context, try trial, leak *witness.Leak, i int, packet interp.Packet) []report.Named {
	if len(packet.Results) == 0 {
		return nil
	}
	var named []report.Named
	c.Program.Walk(func(s ir.Stmt) {
		call, ok := s.(*ir.Call)
		if !ok {
			return
		}
		for _, arg := range call.Args {
			source := fmt.Sprintf("%s(%s)", call.Extern.Name, arg.Name)
			for _, slot := range arg.Out {
				value, isListed := packet.Results[call][slot]
				if !isListed {
					continue
				}
				result := report.Named{Name: fmt.Sprintf("%s at line %d", source, call.Pos.Line), Value: value}
				if len(arg.Out) > 1 {
					result.Name += ", " + slot.Name
				}
				result.Public = !slices.Contains(leak.Sources, source)
				result.Spare = try != nil && len(named) < maxTrials && ctx.Err() == nil && isSpare(try, leak, i, call, slot)
				named = append(named, result)
			}
		}
	})
	return named
}

// nameMetadata gives every run each supplied value that one needs.
func (c *checker) nameMetadata(try trial, leak *witness.Leak, w *report.Witness) {
	runs := runsOf(leak)
	for i := range runs[0].Packets {
		for _, input := range c.Program.Inputs {
			needs := func(run *interp.Run) bool { return !run.Packets[i].Supplied[input].IsZero() }
			if input == c.Program.InPort || !slices.ContainsFunc(runs, needs) && !c.needsClockAtZero(try, leak, i, input) {
				continue
			}
			for r, run := range runs {
				value, packet := run.Packets[i].Supplied[input], &w.Runs[r].Packets[i]
				packet.Metadata = append(packet.Metadata, report.Named{Name: input.Name, Value: value.Resize(input.Slot.Bits)})
			}
		}
	}
}

// nameCells gives each run the cells of an observed register that differ after the packet that tells.
func nameCells(leak *witness.Leak, w *report.Witness) {
	register := leak.Output.Register
	var cells [2]map[int]ir.Value
	for r, run := range leak.Runs {
		cells[r] = map[int]ir.Value{}
		if run.Installed != nil {
			maps.Copy(cells[r], run.Installed.Registers[register])
		}
		for _, outcome := range leak.Outcomes[r][:leak.Packet+1] {
			for _, step := range outcome.Steps {
				if store, ok := step.Stmt.(*ir.Store); ok && store.Register == register {
					cells[r][step.Values[0].Clamp(register.Size)] = step.Values[1]
				}
			}
		}
	}
	for _, index := range union(slices.Sorted(maps.Keys(cells[0])), slices.Sorted(maps.Keys(cells[1]))) {
		values := [2]ir.Value{cells[0][index].Resize(register.Bits), cells[1][index].Resize(register.Bits)}
		for r, value := range values {
			if values[0] != values[1] {
				w.Runs[r].Cells = append(w.Runs[r].Cells, report.Named{Name: fmt.Sprintf("%s[%d]", register.Name, index), Value: value})
			}
		}
	}
}

func observed(of int, sight claim.Sight, output *policy.Output) report.Packet {
	shown := report.Packet{
		Port: sight.Port, Data: sight.Data, Fields: layout(sight.Fields, len(sight.Data)), Of: of, Opaque: !sight.Framed,
	}
	if slices.ContainsFunc(sight.Visible, func(b byte) bool { return b != 0xff }) {
		shown.Visible = sight.Visible
	}
	// The fields that the output tests say why it sees the copy.
	ir.WalkExpr(output.When, func(x ir.Expr) {
		for i, field := range shown.Fields {
			if slot, ok := x.(*ir.Slot); ok && slot.Name == field.Name {
				shown.Fields[i].Needed = true
			}
		}
	})
	return shown
}

// layout covers a packet of some bytes with fields. What the parser skipped or left is payload.
func layout(spans []interp.Span, size int) []report.Field {
	var fields []report.Field
	end := 0
	add := func(header, name string, until int, signed bool) {
		if until = min(until, 8*size); until > end {
			fields = append(fields, report.Field{Header: header, Name: name, Offset: end, Bits: until - end, Signed: signed})
			end = until
		}
	}
	for _, span := range spans {
		add(report.Payload, report.Payload, span.Offset, false)
		add(span.Header.Name, span.Slot.Name, span.Offset+span.Bits, span.Slot.Signed && span.Offset+span.Bits <= 8*size)
	}
	add(report.Payload, report.Payload, 8*size, false)
	return fields
}
