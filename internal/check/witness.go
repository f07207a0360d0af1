package check

import (
	"context"
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// witnessed reports a leak, with its packets decoded.
func (c *checker) witnessed(ctx context.Context, leak *witness.Leak) report.Finding {
	f := c.finding(typesys.Flow{
		Observer: leak.Observer, Output: leak.Output, Sources: leak.Sources, Sinks: leak.Sinks, Trace: leak.Trace,
	})
	judge := claim.Claim{Program: c.Program.Program, Policy: c.Policy, Observer: leak.Observer, Installed: c.Entries.Installed}
	f.Witness = &report.Witness{Told: leak.Packet, Loose: loose(leak.Needs)}
	for r, run := range leak.Runs {
		shown := &f.Witness.Runs[r]
		shown.Commands = witness.Commands(c.Program.Program, run.Installed)
		shown.Stopped = leak.Outcomes[r][leak.Packet].Aborted
		for i, packet := range run.Packets {
			outcome := &leak.Outcomes[r][i]
			shown.Packets = append(shown.Packets, c.arrival(packet, &outcome.Arrival))
			for _, sight := range judge.Sights(leak.Output, outcome) {
				shown.Observed = append(shown.Observed, observed(i, sight))
			}
		}
	}
	c.nameMetadata(leak, f.Witness)
	if !c.Terse {
		markNeeded(ctx, judge.Judge(), leak, f.Witness)
	}
	return f
}

func loose(needs []witness.Need) []string {
	var names []string
	for _, need := range needs {
		name := fmt.Sprintf("%s %d", need.Group.Kind, need.Group.ID)
		if need.Table != nil {
			name = "table " + need.Table.Name
		}
		if need.Loose && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (c *checker) arrival(packet interp.Packet, frame *interp.Frame) report.Packet {
	shown := report.Packet{Port: packet.Port, Data: packet.Data, Fields: layout(frame.Fields, len(packet.Data))}
	for _, choice := range c.Program.Choices {
		if value := packet.Choices[choice]; !value.IsZero() {
			shown.Chance = append(shown.Chance, report.Named{Name: choice.Name, Value: value})
		}
	}
	if len(packet.Results) == 0 {
		return shown
	}
	c.Program.Walk(func(s ir.Stmt) {
		if call, ok := s.(*ir.Call); ok && packet.Results[call] != nil {
			shown.Chance = append(shown.Chance, results(call, packet.Results[call])...)
		}
	})
	return shown
}

func results(call *ir.Call, values map[*ir.Slot]ir.Value) []report.Named {
	var named []report.Named
	for _, arg := range call.Args {
		for _, slot := range arg.Out {
			name := fmt.Sprintf("%s(%s) at line %d", call.Extern.Name, arg.Name, call.Pos.Line)
			if len(arg.Out) > 1 {
				name += ", " + slot.Name
			}
			if value, ok := values[slot]; ok {
				named = append(named, report.Named{Name: name, Value: value})
			}
		}
	}
	return named
}

// nameMetadata gives both runs each supplied value that either needs.
func (c *checker) nameMetadata(leak *witness.Leak, w *report.Witness) {
	for i := range leak.Runs[0].Packets {
		for _, input := range c.Program.Inputs {
			values := [2]ir.Value{leak.Runs[0].Packets[i].Supplied[input], leak.Runs[1].Packets[i].Supplied[input]}
			if input == c.Program.InPort || values[0].IsZero() && values[1].IsZero() {
				continue
			}
			for r, value := range values {
				packet := &w.Runs[r].Packets[i]
				packet.Metadata = append(packet.Metadata, report.Named{Name: input.Name, Value: value.Resize(input.Slot.Bits)})
			}
		}
	}
}

func observed(of int, sight claim.Sight) report.Packet {
	shown := report.Packet{
		Port: sight.Port, Data: sight.Data, Fields: layout(sight.Fields, len(sight.Data)), Of: of, Opaque: !sight.Framed,
	}
	if slices.ContainsFunc(sight.Visible, func(b byte) bool { return b != 0xff }) {
		shown.Visible = sight.Visible
	}
	return shown
}

// layout covers a packet of some bytes with fields. What the parser skipped or left is payload.
func layout(spans []interp.Span, size int) []report.Field {
	var fields []report.Field
	end := 0
	add := func(header, name string, until int) {
		if until = min(until, 8*size); until > end {
			fields = append(fields, report.Field{Header: header, Name: name, Offset: end, Bits: until - end})
			end = until
		}
	}
	for _, span := range spans {
		add(report.Payload, report.Payload, span.Offset)
		add(span.Header.Name, span.Slot.Name, span.Offset+span.Bits)
	}
	add(report.Payload, report.Payload, 8*size)
	return fields
}

// markNeeded finds the fields that matter by trial: with all zeros or all ones in such a
// field, in both runs, the leak is gone.
func markNeeded(ctx context.Context, judge claim.Judge, leak *witness.Leak, w *report.Witness) {
	const maxTrials = 400
	trials := 0
	for i := range leak.Packet + 1 {
		fields := w.Runs[0].Packets[i].Fields
		matters := func(offset, bits int) bool {
			return slices.ContainsFunc([]bool{false, true}, func(ones bool) bool {
				if trials++; trials > maxTrials || ctx.Err() != nil {
					return false
				}
				_, err := judge.Refute(leak.Output, filled(leak.Runs, i, offset, bits, ones))
				return err != nil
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

// filled returns the runs with some bits of one packet set or cleared.
func filled(runs [2]*interp.Run, packet, offset, bits int, ones bool) [2]*interp.Run {
	for r := range runs {
		run := *runs[r]
		run.Packets = slices.Clone(run.Packets)
		data := slices.Clone(run.Packets[packet].Data)
		for bit := offset; bit < min(offset+bits, 8*len(data)); bit++ {
			mask := byte(0x80) >> (bit % 8)
			if data[bit/8] &^= mask; ones {
				data[bit/8] |= mask
			}
		}
		run.Packets[packet].Data = data
		runs[r] = &run
	}
	return runs
}
