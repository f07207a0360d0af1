package compose

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Policy is a policy for a network. Each part is resolved against the program of its place, as
// if that switch were alone.
type Policy struct {
	Lattice *policy.Lattice
	// Switches has, for each switch, its contracts, registers and declassifications, and the
	// inputs, assumptions and releases that speak of what it supplies. Its outputs are the
	// registers that are observed there.
	Switches []*policy.Policy

	Entries           topology.Places // the ports at which packets enter
	Inputs            []Input
	Assumes, Releases []Cond
	Outputs           []*Output // the outputs, then the nevers and reaches
	Warnings          []source.Warning
}

// Part is what a declaration says at those of its places that run one program.
type Part struct {
	Program *ir.Program
	Places  topology.Places
	When    ir.Expr
	Regions []policy.Region
	// Origin is set if When has an ir.Old. The part is then for the packets that entered at a
	// switch which runs that program, and the ir.Old is over its slots.
	Origin *ir.Program
}

// Input labels packets that enter the network.
type Input struct {
	Name  string
	Pos   source.Pos
	Parts []Part
}

// Cond is a condition on packets that enter the network.
type Cond struct {
	Pos   source.Pos
	Parts []Part
}

// Output is an output, a never or a reach.
type Output struct {
	// Declared has all that does not depend on a place, such as the name.
	Declared policy.Output
	From, To []Part // an output has no From
	Without  topology.Places
}

// addMarks gives each property with a "without" a slot that says that a copy has passed one of
// those places. No program knows of it, so every copy that is made of the copy has it too.
func (c *composer) addMarks() {
	c.marks = map[*Output]*ir.Slot{}
	for _, out := range c.given.Outputs {
		if !out.Without.IsEmpty() {
			c.marks[out] = c.temporary("passed", 1)
		}
	}
}

// markPassing returns the code for a copy that passes a port, in either direction.
func (c *composer) markPassing(port ir.Expr) []ir.Stmt {
	var body []ir.Stmt
	for _, out := range c.given.Outputs {
		if mark := c.marks[out]; mark != nil {
			body = append(body, &ir.If{Cond: c.isAt(port, out.Without), Then: []ir.Stmt{&ir.Assign{Dst: mark, Src: ir.True}}})
		}
	}
	return body
}

func (c *composer) lowerPolicy() *policy.Policy {
	pol := &policy.Policy{
		Lattice: c.given.Lattice, Warnings: c.given.Warnings, Externs: c.contracts,
		Tables: map[*ir.Table]*policy.TableContract{}, Named: map[*ir.Input]bool{},
		Registers: map[*ir.Register]policy.Labelled{}, Starts: map[*ir.Register]policy.Start{},
	}
	entered := c.prog.InPort.Slot
	pol.Assumes = []policy.Cond{{Expr: c.isAt(entered, c.given.Entries)}}
	for _, assume := range c.given.Assumes {
		elsewhere := ir.NewNot(c.isAt(entered, placesOf(assume.Parts)))
		pol.Assumes = append(pol.Assumes, policy.Cond{Pos: assume.Pos, Expr: ir.Some(elsewhere, c.onEntry(assume.Parts))})
	}
	for _, release := range c.given.Releases {
		pol.Releases = append(pol.Releases, policy.Cond{Pos: release.Pos, Expr: c.onEntry(release.Parts)})
	}
	for _, in := range c.given.Inputs {
		pol.Inputs = append(pol.Inputs, &policy.Input{Name: in.Name, Pos: in.Pos, When: c.onEntry(in.Parts), Regions: c.regions(in.Parts)})
	}
	for _, out := range c.given.Outputs {
		pol.Outputs = append(pol.Outputs, c.output(out))
	}
	for _, d := range c.devices {
		c.memberOf[d.Program].addSwitchPolicy(pol, d, c.given.Switches[d.index])
	}
	return pol
}

func placesOf(parts []Part) topology.Places {
	return topology.Union(mapped(parts, func(p Part) topology.Places { return p.Places })...)
}

// onEntry returns the condition that a packet enters at the places of some part, and meets its condition.
func (c *composer) onEntry(parts []Part) ir.Expr {
	return ir.Some(mapped(parts, func(p Part) ir.Expr {
		return ir.All(c.isAt(c.prog.InPort.Slot, p.Places), c.memberOf[p.Program].entryCond(p.When))
	})...)
}

// entryCond returns a condition on an arriving packet, for one that enters the network.
func (m *member) entryCond(cond ir.Expr) ir.Expr {
	return rewrite.Substitute(m.expr(cond), m.slot(m.source.InPort.Slot), ir.NewSlice(m.prog.InPort.Slot, 0, portBits))
}

// onLeaving returns the condition that a copy is sent at the places of a part, and meets its condition.
func (c *composer) onLeaving(p Part) ir.Expr {
	cond := c.memberOf[p.Program].expr(p.When)
	if p.Origin != nil {
		origin := c.memberOf[p.Origin]
		cond = rewrite.Expr(cond, func(e ir.Expr) ir.Expr {
			if old, ok := e.(*ir.Old); ok {
				return &ir.Old{X: origin.entryCond(old.X)}
			}
			return nil
		})
		if len(c.entryPrograms()) > 1 {
			cond = ir.All(&ir.Old{X: c.isAt(c.prog.InPort.Slot, c.Running(p.Origin, c.given.Entries))}, cond)
		}
	}
	return ir.All(c.isAt(c.prog.OutPort, p.Places), cond)
}

func (c *composer) output(out *Output) *policy.Output {
	own := out.Declared
	own.When, own.Regions = ir.Some(mapped(out.To, c.onLeaving)...), c.regions(out.To)
	if mark := c.marks[out]; mark != nil {
		own.When = ir.All(ir.NewNot(mark), own.When)
	}
	if own.From != nil {
		own.From = c.onEntry(out.From)
	}
	return &own
}

// regions returns the regions of all parts. They come from the same lines of a policy, and keep
// the order of those lines, since a later region overrides an earlier one. A field belongs to
// one program, so its region says nothing of the packets that another parses or emits.
func (c *composer) regions(parts []Part) []policy.Region {
	var all []policy.Region
	for i, p := range parts {
		for _, r := range p.Regions {
			if r.Slot != nil || i == 0 {
				r.Slot = c.memberOf[p.Program].slot(r.Slot)
				all = append(all, r)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b policy.Region) int {
		return cmp.Or(cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Column, b.Pos.Column))
	})
	return all
}
