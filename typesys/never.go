package typesys

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// A never needs only the values of the state types: every run is described by some state, at
// each point that it gets to. So one packet is typed with the never's first condition as one
// more assumption, and the never holds if no state of any copy meets the second at a Send.
//
// The earlier packets need not meet the first condition, and they are not typed here. They act
// only through state, of which this typing assumes nothing but what stored.go has shown for all
// packets. For
//
//	never gets_in from standard_metadata.ingress_port == 2 to standard_metadata.egress_port == 1;
//
// a gate that packets from port 1 can open thus counts as possibly open.

// withoutNevers returns the part of p that speaks of two runs.
func withoutNevers(p Problem) Problem {
	flows := *p.Policy
	flows.Outputs = slices.DeleteFunc(slices.Clone(flows.Outputs), (*policy.Output).IsNever)
	p.Policy = &flows
	return p
}

// neverCheck is the typing of one never.
type neverCheck struct {
	never    *policy.Output
	observer *observer
	stats    Stats
}

func neverChecks(pol *policy.Policy) []*neverCheck {
	var checks []*neverCheck
	for _, out := range pol.Outputs {
		if out.IsNever() {
			checks = append(checks, &neverCheck{never: out, observer: &observer{label: pol.Lattice.Top()}})
		}
	}
	return checks
}

// decide types the packets that the never speaks of.
func (n *neverCheck) decide(ctx context.Context, p Problem, opts Options, values registerValues) {
	p.Policy = p.Policy.ForNever(n.never)
	p.Policy.Assumes = append(slices.Clip(p.Policy.Assumes), policy.Cond{Pos: n.never.Pos, Expr: n.never.From})
	c := newChecker(ctx, p, opts, values)
	c.decide([]*observer{n.observer}, c.ladder(opts))
	n.stats = c.stats
}

// report adds a flow to r unless the never holds. hasPackets says that some packet may
// meet the assumptions.
func (n *neverCheck) report(r *Result, hasPackets bool) {
	never, o := n.never, n.observer
	r.Stats.add(n.stats)
	r.Stats.Budget = n.stats.Budget
	if hasPackets && !o.hasPackets() {
		r.Warnings = append(r.Warnings, source.Warnf(never.Pos, "no packet meets the first condition of %s %s, so it %s", never.Kind(), never.Name, vacuously(never)))
	}
	flow := Flow{Observer: o.label, Output: never, Arrivals: never.From, Ways: o.ways(0)}
	for _, found := range o.cases { // one at most
		if found.reached[0] {
			flow.Sinks = append(flow.Sinks, claim.SinkPresence)
		}
		if len(found.unmodelled) > 0 {
			flow.Sinks = append(flow.Sinks, SinkUnmodelled)
			r.Unmodelled = append(r.Unmodelled, found.unmodelled...)
		}
	}
	if len(flow.Sinks) > 0 {
		r.Flows = append(r.Flows, flow)
	}
}

// vacuously says what becomes of a never or a reach that speaks of no packet.
func vacuously(out *policy.Output) string {
	if out.Reach {
		return "cannot hold"
	}
	return "says nothing"
}

// isOpen reports whether a typing has left anything unproved.
func (c *checker) isOpen(f caseResult) bool {
	// A never is typed by itself, so it is the only output if it is among them.
	if outs := c.Policy.Outputs; len(outs) == 1 && outs[0].IsNever() && (f.reached[0] || len(f.unmodelled) > 0) {
		return true
	}
	return len(f.suspects.sinks) > 0
}

// hasPackets reports whether any packet may meet the assumptions.
func (o *observer) hasPackets() bool {
	return slices.ContainsFunc(o.cases, func(f caseResult) bool { return f.arrived })
}
