package check

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
)

// suspects reports flows that have no witness.
func (c *checker) suspects(flows []typesys.Flow, reason string) []report.Finding {
	findings := make([]report.Finding, len(flows))
	for i, flow := range flows {
		findings[i] = c.finding(flow)
		findings[i].Reason = reason
	}
	return findings
}

func (c *checker) finding(flow typesys.Flow) report.Finding {
	f := report.Finding{
		Output: flow.Output.Name, OutputPos: flow.Output.Pos, Observer: c.Policy.Lattice.Name(flow.Observer),
		IsOnlyObserver: len(c.Policy.Lattice.Labels()) == 2, Sources: flow.Sources, Sinks: flow.Sinks,
	}
	if flow.Output.Reach {
		f.Kind = report.Reach
	} else if flow.Output.IsNever() {
		f.Kind = report.Never
	}
	for _, step := range flow.Trace {
		if step.Pos.IsValid() {
			f.Trace = append(f.Trace, c.step(step))
		}
	}
	f.Enters = entrance(&f)
	return f
}

// step returns a line of the program as a report shows it.
func (c *checker) step(step typesys.Step) report.Step {
	if c.lines == nil {
		c.lines = mapLines(c.Program)
	}
	shown := report.Step{
		Pos: step.Pos, Text: step.Text, Implicit: step.Implicit, Extracts: c.lines.extracts[step.Origin],
		Part: c.partOf(step), Reworded: c.isReworded(step),
	}
	if c.Program.IsGuessed(step.Origin) {
		shown.Reworded = true
		if found, ok := c.lines.sources.Assignment(step.Origin); ok {
			shown.Pos, shown.Text, shown.Reworded = found.Pos, found.Text, false
		}
	}
	shown.Path = shown.Pos.File
	return shown
}

// isReworded reports whether the text of a step is the front end's own. BMv2's JSON quotes
// no parser, emit or apply, unless a dump has lent it those.
func (c *checker) isReworded(step typesys.Step) bool {
	isAlone := c.Program.IsCompiled && c.Program.Written == nil
	return step.Pos.Line == 0 || strings.HasPrefix(step.Text, "emit(") || isAlone && strings.HasSuffix(step.Text, ".apply()")
}

// entrance returns the part of the pipeline in which a finding's first secret appears.
func entrance(f *report.Finding) report.Part {
	if len(f.Sources) == 0 || len(f.Trace) == 0 {
		return report.Wire
	}
	name, first := f.Sources[0], f.Trace[0].Part
	switch {
	case strings.HasPrefix(name, "hdr."), strings.HasPrefix(name, "packet"), name == claim.SinkPayload,
		name == "standard_metadata.ingress_port":
		return report.Wire
	case strings.HasPrefix(name, "standard_metadata."):
		return min(first, report.Queues)
	}
	return first
}

// partOf places a step in the pipeline. Ingress and egress may share a line, so the
// stage has the last word on those two.
func (c *checker) partOf(step typesys.Step) report.Part {
	part, known := c.lines.parts[step.Pos]
	if known && part != report.Ingress && part != report.Egress {
		return part
	}
	if step.Stage != nil && step.Stage.Name == report.Egress.String() {
		return report.Egress
	}
	return report.Ingress
}

// lines is what a report needs to know of a program's code.
type lines struct {
	parts    map[source.Pos]report.Part
	extracts map[ir.Origin]bool // the code that reads the wire
	sources  *load.Sources
}

func mapLines(prog *load.Loaded) *lines {
	l := &lines{parts: mapParts(prog.Program), extracts: map[ir.Origin]bool{}, sources: prog.Sources()}
	prog.Walk(func(s ir.Stmt) {
		if extract, ok := s.(*ir.Extract); ok {
			l.extracts[extract.Origin] = true
		}
	})
	return l
}

// mapParts gives each position the part whose block, named after it, has the code.
func mapParts(prog *ir.Program) map[source.Pos]report.Part {
	parts := map[source.Pos]report.Part{}
	emits := func(list []ir.Emit) {
		for _, emit := range list {
			parts[emit.Pos] = report.Deparser
		}
	}
	prog.Walk(func(s ir.Stmt) {
		//ir:partial Only these mark out a part of the pipeline.
		switch s := s.(type) {
		case *ir.Send:
			emits(s.Emits)
		case *ir.Repack:
			emits(s.Emits)
		case *ir.Call:
			// In BMv2's JSON, checksums are in no block.
			mark := func(part report.Part) {
				ir.Walk([]ir.Stmt{s}, func(inner ir.Stmt) { parts[inner.Source().Pos] = part })
			}
			if strings.HasPrefix(s.Extern.Name, "verify_checksum") {
				mark(report.VerifyChecksum)
			} else if strings.HasPrefix(s.Extern.Name, "update_checksum") {
				mark(report.ComputeChecksum)
			}
		case *ir.Block:
			for part := report.Parser; part <= report.Deparser; part++ {
				if s.Name == part.String() {
					ir.Walk(s.Body, func(inner ir.Stmt) { parts[inner.Source().Pos] = part })
				}
			}
		}
	})
	return parts
}

// quote finds the files of the findings' steps, and of the warnings.
func (c *checker) quote(r *report.Check) {
	findings := slices.Clone(r.Findings) // the copies share their steps
	for _, p := range r.Properties {
		if p.Example != nil {
			findings = append(findings, *p.Example)
		}
	}
	quotes := map[string][]ir.Origin{}
	for _, f := range findings {
		for _, step := range quoted(&f) {
			origin := ir.Origin{Pos: step.Pos, Text: step.Text}
			if step.Reworded {
				origin.Text = ""
			}
			if !slices.Contains(quotes[step.Pos.File], origin) {
				quotes[step.Pos.File] = append(quotes[step.Pos.File], origin)
			}
		}
	}
	paths := map[string]string{}
	r.Listings = map[string][]string{}
	for name, origins := range quotes {
		path, lines := c.Program.Listing(name, origins)
		if paths[name] = path; lines != nil {
			r.Listings[path] = lines
		}
	}
	for _, f := range findings {
		for _, step := range quoted(&f) {
			step.Path = paths[step.Pos.File]
		}
	}
	r.Warnings = c.Program.Located(r.Warnings, paths)
}

// quoted returns the steps of f that a report shows with their lines.
func quoted(f *report.Finding) []*report.Step {
	var steps []*report.Step
	for i := range f.Trace {
		steps = append(steps, &f.Trace[i])
	}
	if line := f.Miscompiled(); line != nil {
		steps = append(steps, line)
	}
	if f.Witness == nil {
		return steps
	}
	for i, step := range f.Witness.Route {
		steps = append(steps, &f.Witness.Route[i].Step)
		for _, outcome := range step.Outcomes {
			if outcome.AvoidsAt != nil {
				steps = append(steps, outcome.AvoidsAt)
			}
		}
	}
	return steps
}
