package infer

// To drop every packet stops every leak, so contracts must also keep something working. A
// passage is such a thing, and is asked as a reach: some packet gets from here to there.

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Passage is a way through the switch that contracts should keep open.
type Passage struct {
	// What says what a packet does that takes it, and can follow "no packet": gets to output outside.
	What string
	Pos  source.Pos // of the declaration that it comes from

	rank  rank
	reach *policy.Output // for the first form
}

// rank says how much a passage matters. A lesser one is closed to keep a greater one open.
type rank uint8

const (
	demanded rank = iota // a reach of the policy
	named                // an output, the "to" of a never, or an accepted reach
	implied              // what an operator presumably expects besides
	ranks
)

// passagesOf returns the passages of a policy, the weightiest first. If it has reaches, they are
// those. Otherwise, whatever the policy speaks of should still see traffic.
func passagesOf(form Form) []*Passage {
	var all []*Passage
	add := func(r rank, pos source.Pos, what string, from, to ir.Expr) {
		reach := &policy.Output{Name: what, Pos: pos, From: from, When: to, Reach: true}
		all = append(all, &Passage{What: what, Pos: pos, rank: r, reach: reach})
	}
	hasReach := slices.ContainsFunc(form.Policy.Outputs, func(out *policy.Output) bool { return out.Reach })
	for _, out := range form.Policy.Outputs {
		switch kind := out.Kind(); {
		case kind == policy.ReachProperty && out.Accepted == nil:
			add(demanded, out.Pos, "gets through for reach "+out.Name, out.From, out.When)
		case kind == policy.ReachProperty:
			add(named, out.Pos, "gets through for reach "+out.Name, out.From, out.When)
		case hasReach:
		case kind == policy.OutputProperty:
			add(named, out.Pos, "gets to output "+out.Name, ir.True, out.When)
		case kind == policy.NeverProperty:
			// That its own packets do not get there is what the never asks for.
			add(named, out.Pos, `gets to the "to" of never `+out.Name, ir.NewNot(out.From), out.When)
			if ports, isWider := portPart(out.When, form.Program.OutPort); isWider {
				otherwise := ir.All(ports, ir.NewNot(out.When))
				add(implied, out.Pos, `leaves on a port in the "to" of never `+out.Name, ir.True, otherwise)
				add(implied, out.Pos, `that meets the "from" of never `+out.Name+` leaves on a port in its "to"`, out.From, otherwise)
			}
			add(implied, out.Pos, `that meets the "from" of never `+out.Name+" leaves the switch", out.From, ir.NewNot(out.When))
		}
	}
	for _, in := range form.Policy.Inputs {
		if _, isConstant := ir.ConstValue(in.When); !hasReach && !isConstant {
			add(implied, in.Pos, fmt.Sprintf("of the input at line %d leaves the switch", in.Pos.Line), in.When, ir.True)
		}
	}
	slices.SortStableFunc(all, byRank)
	return all
}

func byRank(a, b *Passage) int { return int(a.rank) - int(b.rank) }

// except returns p without the packets that meet a condition on arrival.
func (p *Passage) except(cond ir.Expr) *Passage {
	narrower, reach := *p, *p.reach
	reach.From = ir.All(reach.From, ir.NewNot(cond))
	narrower.reach = &reach
	return &narrower
}

// pastTheController returns p without the port on which a witness of it enters, if that meets no
// table. Most programs let the controller send to any port, and no contract can close that way, so
// it says nothing of other traffic. Otherwise it returns nil.
func (p *Passage) pastTheController(w *leak, prog *ir.Program) *Passage {
	if p.rank != named || len(w.uses) > 0 {
		return nil
	}
	port, slot := w.Runs[0].Packets[w.Packet].Port, prog.InPort.Slot
	others := p.except(ir.NewBinary(ir.Eq, slot, ir.NewConst(slot.Bits, uint64(port))))
	others.rank = implied
	others.What = fmt.Sprintf("from another port than %d %s", port, p.What)
	return others
}

// declaredAt returns the property at a position, which is the same in every form.
func declaredAt(pol *policy.Policy, pos source.Pos) *policy.Output {
	return pol.Outputs[slices.IndexFunc(pol.Outputs, func(out *policy.Output) bool { return out.Pos == pos })]
}

// portPart returns the conjuncts of cond that test only the port. It also reports whether there
// are some, and others too.
func portPart(cond ir.Expr, port *ir.Slot) (part ir.Expr, isWider bool) {
	all := conjuncts(cond)
	onPort := slices.DeleteFunc(slices.Clone(all), func(e ir.Expr) bool { return !slices.Equal(slotsIn(e), []*ir.Slot{port}) })
	return ir.All(onPort...), 0 < len(onPort) && len(onPort) < len(all)
}

func conjuncts(e ir.Expr) []ir.Expr {
	if and, ok := e.(*ir.Binary); ok && and.Op == ir.And && e.Width() == 1 {
		return append(conjuncts(and.X), conjuncts(and.Y)...)
	}
	return []ir.Expr{e}
}

// toProve returns the properties that contracts must prove: all but the reaches, and those
// whose failure the policy accepts.
func toProve(pol *policy.Policy) []*policy.Output {
	return slices.DeleteFunc(slices.Clone(pol.Outputs), func(out *policy.Output) bool { return out.Reach || out.Accepted != nil })
}
