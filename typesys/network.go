package typesys

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// A network is typed switch by switch, with a worklist. One visit to a switch types the stages
// as for a switch that is alone, from the classes that have come in. What it sends on a link is
// added to that link's summary (crossing.go), and the switch at the far end is visited again
// whenever a summary has grown. When the worklist is empty, the summaries are an inductive
// invariant: each covers all that can be sent on its link. So no proof rests on a bound on hops.
//
// Splitting a class by switch, or by port, is a branch like any other. The place at which a
// packet enters is public. If a secret decides on which link a copy is sent, then the copy may
// have no twin at the far end, and is typed under a pc that never falls.

// tour is the worklist of one typing.
type tour struct {
	at        int               // the switch that is being visited
	crossings map[int]*crossing // by the port at which they arrive
	waiting   []int             // the switches to visit, first in, first out
	grown     map[int][]int     // for each of those, the ports whose summaries have grown

	// sampled makes the typing stop after a few visits. It then proves nothing (see precision).
	sampled bool

	kept  []*ir.Slot // see crossingSlots
	blank *state     // in which nothing is known of the slots that are live after a link
}

// wiring is what the typing of a network needs to know of its links.
type wiring struct {
	linkStage *ir.Stage
	linksOf   [][]int // by switch: the ports that lead to a switch, in order
	portsOf   []int   // by switch: how many ports lead to a switch or a host
	sending   map[*ir.Stage]bool
	// scale is how many times the work of one switch a typing may take.
	scale int
}

func newWiring(prog *ir.Program) wiring {
	net := prog.Network
	if net == nil {
		return wiring{scale: 1}
	}
	w := wiring{linksOf: make([][]int, len(net.Switches)), sending: map[*ir.Stage]bool{}, scale: len(net.Switches)}
	w.portsOf = make([]int, len(net.Switches))
	for _, port := range slices.Concat(net.Entries, slices.Collect(maps.Keys(net.Links))) {
		index, _ := net.SplitPort(port)
		w.portsOf[index]++
	}
	for _, port := range slices.Sorted(maps.Keys(net.Links)) {
		index, _ := net.SplitPort(port)
		w.linksOf[index] = append(w.linksOf[index], port)
	}
	for _, stage := range prog.Stages {
		ir.Walk(stage.Body, func(s ir.Stmt) {
			if fork, ok := s.(*ir.Fork); ok && fork.Link {
				w.linkStage, w.sending[stage] = fork.Stage, true
			}
		})
	}
	return w
}

// isLargeNetwork reports whether a sampled typing costs little beside a whole one.
func (m *model) isLargeNetwork() bool { return len(m.linksOf) > 4*m.limits.SampledVisits }

// runNetwork types a packet that enters anywhere, and all its copies.
func (t *typer) runNetwork(start *class) {
	net := t.Program.Network
	t.crossings, t.grown = map[int]*crossing{}, map[int][]int{}
	place := t.supplied[t.Program.InPort]
	for index := range net.Switches {
		first, last := ir.Uint(place.Width(), uint64(net.Port(index, 0))), ir.Uint(place.Width(), uint64(net.Port(index+1, 0)-1))
		if entering := t.within(start, place, ir.Between(first, last)); entering != nil {
			t.visit(index, t.stages[0], []*class{entering})
			if t.sampled {
				break
			}
		}
	}
	for visits := 0; len(t.waiting) > 0 && !t.cancelled(); visits++ {
		if t.sampled && visits == t.limits.SampledVisits {
			return
		}
		index := t.waiting[0]
		t.waiting = t.waiting[1:]
		var classes []*class
		for _, port := range t.grown[index] {
			classes = append(classes, t.resume(t.crossings[port])...)
		}
		delete(t.grown, index)
		t.visit(index, t.linkStage, classes)
	}
}

// within returns a copy of the part of c in which e matches, or nil if that is empty.
func (t *typer) within(c *class, e ir.Expr, m ir.Match) *class {
	var states []*state
	set := t.Match(0, m)
	for _, s := range c.states {
		if inside := t.confineCopy(s, e, set); inside != nil {
			states = append(states, inside)
		}
	}
	if len(states) == 0 {
		return nil
	}
	return c.part(states)
}

// visit types what one switch does with the classes that have come to a stage of it.
func (t *typer) visit(index int, stage *ir.Stage, classes []*class) {
	const otherFates = 4 // of a packet that no port takes: dropped, cut short and the like
	t.at, t.leastAllowance = index, t.portsOf[index]+otherFates
	for _, c := range classes {
		for _, s := range c.states {
			s.way = &way{index, s.way}
		}
		noteSecret(t.ways.ofSecret, c, lub(c.pc, c.labelsOf(t.rest).lub()))
	}
	t.runStages(stage, classes)
}

// byPort sorts the classes that wait for a stage into those of each link, and the rest. Typing
// them apart keeps a merge from mixing what is sent to a host with what is sent to a switch.
// A class whose port is secret stays whole, so that its pc need not rise.
func (t *typer) byPort(stage *ir.Stage, classes []*class) [][]*class {
	if len(classes) == 0 || !t.sending[stage] || !t.atEntry[stage].tested.has(t.Program.Network.Local.ID) {
		return [][]*class{classes}
	}
	net, links := t.Program.Network, t.linksOf[t.at]
	groups := make([][]*class, len(links)+1)
	rest := &groups[len(links)]
	for _, c := range classes {
		if c.pc == nil && t.labelOf(c, net.Local) != nil {
			*rest = append(*rest, c)
			continue
		}
		ports := t.extentOf(net.Local, c.states...)
		for i, link := range links {
			_, port := net.SplitPort(link)
			if port < ports.min || port > ports.max {
				continue
			}
			here, elsewhere := t.refine(c.states, ir.NewBinary(ir.Eq, net.Local, ir.NewConst(net.Local.Bits, uint64(port))))
			if c.states = elsewhere; len(here) > 0 {
				groups[i] = append(groups[i], c.part(here))
			}
		}
		if len(c.states) > 0 {
			*rest = append(*rest, c)
		} else {
			c.drop()
		}
	}
	return groups
}

// beforeRouting merges the classes that are about to look up a table of a network, if each would be split
// over all its rows. The work at a switch then grows with its links plus its rows, and not with their product.
func (t *typer) beforeRouting(table *ir.Table, classes []*class) []*class {
	if t.Program.Network == nil {
		return classes
	}
	rows, splitting := len(t.planner.plan(table)), 0
	for _, c := range classes {
		for _, s := range c.states {
			isFixed := func(k ir.Key) bool {
				_, fixed := s.get(k.Slot).constant()
				return fixed
			}
			if !slices.ContainsFunc(table.Keys, isFixed) {
				splitting++
			}
		}
	}
	if splitting*rows <= t.ceiling() {
		return classes
	}
	return t.meetWithin(classes, t.everything, max(2, t.share(rows)))
}

// cross sends the copies that a link fork has made to the switches at the far ends.
func (t *typer) cross(s *ir.Fork, copies []*class) {
	net, port := t.Program.Network, t.Program.OutPort
	for _, c := range copies {
		sentAt := t.extentOf(port, c.states...)
		for _, link := range t.linksOf[t.at] {
			if link < sentAt.min || link > sentAt.max {
				continue
			}
			if part := t.within(c, port, ir.Exactly(ir.Uint(port.Bits, uint64(link)))); part != nil {
				for _, arriving := range t.seq(s.Setup, []*class{part}) {
					t.deliver(net.Links[link], arriving)
				}
			}
		}
	}
}

// deliver adds a class to the summary of the link that ends at a port.
func (t *typer) deliver(port int, c *class) {
	if t.crossings[port] == nil {
		t.crossings[port] = &crossing{}
	}
	if !t.admit(t.crossings[port], c) {
		return
	}
	index, _ := t.Program.Network.SplitPort(port)
	if t.grown[index] == nil {
		t.waiting = append(t.waiting, index)
	}
	if !slices.Contains(t.grown[index], port) {
		t.grown[index] = append(t.grown[index], port)
	}
}
