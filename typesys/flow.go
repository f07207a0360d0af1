package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// flow is the label high, with its reason: the secrets that may have got here, and the
// way that each of them took. The label low is nil.
type flow struct {
	sources ir.Value // a bit for each of model.sources
	from    *flow
	other   *flow // for the sources that from lacks
	steps   int

	origin   *ir.Origin // nil if this is no step of the program
	stage    *ir.Stage
	implicit bool
}

// lub returns the least upper bound of two labels. Its trace is f's where both would do.
func lub(f, g *flow) *flow {
	switch {
	case f == nil:
		return g
	case g == nil || f.sources == g.sources:
		return f
	}
	sources := ir.Or.Apply(f.sources, g.sources)
	if sources == f.sources {
		return f
	}
	return &flow{sources: sources, from: f, other: g, steps: f.steps}
}

// shorter is lub, with the trace that is quicker to read.
func shorter(f, g *flow) *flow {
	if f != nil && g != nil && g.steps < f.steps {
		return lub(g, f)
	}
	return lub(f, g)
}

// through returns f after it has passed a statement.
func (f *flow) through(origin *ir.Origin, stage *ir.Stage, implicit bool) *flow {
	if f == nil || !origin.Pos.IsValid() || f.origin != nil && f.origin.Pos == origin.Pos {
		return f
	}
	return &flow{sources: f.sources, from: f, steps: f.steps + 1, origin: origin, stage: stage, implicit: implicit}
}

// trace returns the steps by which one of its sources got to f, one for each line.
func (f *flow) trace(source int) []Step {
	var steps []Step
	for f != nil {
		if f.origin != nil {
			steps = append(steps, Step{Origin: *f.origin, Stage: f.stage, Implicit: f.implicit})
		}
		if f.other != nil && !f.from.sources.Bit(source) {
			f = f.other
		} else {
			f = f.from
		}
	}
	var lines []Step
	for _, step := range slices.Backward(steps) {
		if n := len(lines) - 1; n >= 0 && lines[n].Pos.File == step.Pos.File && lines[n].Pos.Line == step.Pos.Line {
			lines[n].Implicit = lines[n].Implicit || step.Implicit
		} else {
			lines = append(lines, step)
		}
	}
	return lines
}
