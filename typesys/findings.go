package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// sink is a thing that an observer sees of an output.
type sink struct {
	output int // in Policy.Outputs
	name   string
}

// suspects are the sinks that a secret may reach, in the order in which they were found.
type suspects struct {
	sinks []sink
	flows map[sink]*flow
}

func (s *suspects) add(at sink, f *flow) {
	if f == nil {
		return
	}
	if s.flows == nil {
		s.flows = map[sink]*flow{}
	}
	if s.flows[at] == nil {
		s.sinks = append(s.sinks, at)
	}
	s.flows[at] = shorter(s.flows[at], f)
}

// flows returns a flow for each output and secret that may reach it. Secrets that take
// the same lines share one.
func (c *checker) flows(o *observer) []Flow {
	var all suspects
	for _, f := range o.cases {
		for _, at := range f.suspects.sinks {
			all.add(at, f.suspects.flows[at])
		}
	}
	var flows []Flow
	for output, out := range c.Policy.Outputs {
		if !slices.ContainsFunc(all.sinks, func(at sink) bool { return at.output == output }) {
			continue
		}
		arrivals, ways := c.suspectArrivals(o, output), o.ways(output)
		earlier := o.earlierWays(ways)
		for source, name := range c.names {
			sinks, trace := all.reachedBy(source, output)
			if len(sinks) == 0 {
				continue
			}
			i := slices.IndexFunc(flows, func(f Flow) bool { return f.Output == out && slices.Equal(f.Trace, trace) })
			if i < 0 {
				i = len(flows)
				flows = append(flows, Flow{Observer: o.label, Output: out, Trace: trace, Arrivals: arrivals, Ways: ways, EarlierWays: earlier})
			}
			sinks = slices.DeleteFunc(sinks, func(s string) bool { return slices.Contains(flows[i].Sinks, s) })
			flows[i].Sources = append(flows[i].Sources, string(name))
			flows[i].Sinks = append(flows[i].Sinks, sinks...)
		}
	}
	return flows
}

// suspectArrivals returns the condition of the input cases in which a secret may get to an output.
func (c *checker) suspectArrivals(o *observer, output int) ir.Expr {
	var facts []ir.Expr
	for _, in := range c.Policy.Inputs {
		facts = append(facts, in.When)
	}
	for _, release := range c.Policy.Releases {
		facts = append(facts, release.Expr)
	}
	var suspects []ir.Expr
	for i, truths := range c.cases {
		if slices.ContainsFunc(o.cases[i].suspects.sinks, func(at sink) bool { return at.output == output }) {
			suspects = append(suspects, truths.condition(facts))
		}
	}
	if len(suspects) == len(c.cases) {
		return ir.True
	}
	return ir.Some(suspects...)
}

// reachedBy returns the sinks of an output that a source may reach, the nearest first,
// and the way to that one.
func (s *suspects) reachedBy(source, output int) (sinks []string, trace []Step) {
	for _, at := range s.sinks {
		if f := s.flows[at]; at.output == output && f.sources.Bit(source) {
			if steps := f.trace(source); len(sinks) == 0 || len(steps) < len(trace) {
				sinks, trace = slices.Insert(sinks, 0, at.name), steps
			} else {
				sinks = append(sinks, at.name)
			}
		}
	}
	return sinks, trace
}
