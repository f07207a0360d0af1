package policy

import (
	"errors"
	"slices"

	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// ResolveNetwork returns the policy that the files make for a network. A name means what it does
// in the program of its place, so each declaration is resolved once for each program at its places.
func (f *Files) ResolveNetwork(net compose.Network) (pol *compose.Policy, err error) {
	defer catch(&err)
	requirePlaces(&f.tree)
	n := &networkResolver{Network: net, tree: &f.tree, resolvers: map[*ir.Program]*resolver{}, properties: map[string]source.Pos{}}
	first := n.resolverOf(net.Programs[0])
	n.pol = &compose.Policy{Lattice: first.pol.Lattice}
	n.places = newPlaceResolver(net.Topology, first, f.tree.places)
	blocks := make([]topology.Places, len(f.tree.ats))
	for i, d := range f.tree.ats {
		blocks[i] = n.places.some(d.places)
	}
	n.findEntries(blocks)
	for i, d := range f.tree.ats {
		n.atPorts(d, blocks[i])
	}
	for _, d := range f.tree.nevers {
		n.never(d)
	}
	n.accepts(first)
	n.atSwitches(blocks)
	first.warnOfUnusedLets()
	n.gatherWarnings()
	return n.pol, nil
}

// networkResolver turns the syntax of a policy into a policy for one network.
type networkResolver struct {
	compose.Network
	tree       *syntax
	pol        *compose.Policy
	places     *placeResolver
	resolvers  map[*ir.Program]*resolver
	properties map[string]source.Pos
}

// resolverOf returns the resolver of a program, with an empty policy but for its warnings.
func (n *networkResolver) resolverOf(prog *ir.Program) *resolver {
	r := n.resolvers[prog]
	if r == nil {
		r = newResolver(prog, n.tree)
		if first := n.resolvers[n.Programs[0]]; first != nil {
			r.lets.used = first.lets.used
		}
		n.resolvers[prog] = r
	}
	r.restart()
	return r
}

func (n *networkResolver) gatherWarnings() {
	for _, prog := range n.ProgramsAt(topology.Places{Switches: n.Switches}) {
		for _, w := range n.resolverOf(prog).pol.Warnings {
			if !slices.Contains(n.pol.Warnings, w) {
				n.pol.Warnings = append(n.pol.Warnings, w)
			}
		}
	}
}

// parts resolves a declaration for each program at some places.
func (n *networkResolver) parts(places topology.Places, resolve func(*resolver, *compose.Part)) []compose.Part {
	var parts []compose.Part
	for _, prog := range n.ProgramsAt(places) {
		part := compose.Part{Program: prog, Places: n.Running(prog, places)}
		n.naming(part.Places, func() { resolve(n.resolverOf(prog), &part) })
		parts = append(parts, part)
	}
	return parts
}

// naming adds to an error of resolve the first of the places, if the network has several programs.
func (n *networkResolver) naming(places topology.Places, resolve func()) {
	err := attempt(resolve)
	fault, isPositioned := errors.AsType[*source.Error](err)
	switch differs := func(prog *ir.Program) bool { return prog != n.Programs[0] }; {
	case err == nil:
	case !isPositioned || !slices.ContainsFunc(n.Programs, differs):
		panic(bailout{err})
	case len(places.Switches) > 0:
		s := places.Switches[0]
		fail(fault.Pos, "%s (at %s, which runs %s)", fault.Msg, s.Name, n.Program(s).Name)
	default:
		port := places.Ports[0]
		fail(fault.Pos, "%s (at %s, where %s runs %s)", fault.Msg, port.Place(), port.Switch.Name, n.Program(port.Switch).Name)
	}
}

// findEntries lists where packets enter: at every host, and at each port without a link to a
// switch that an input, an assume or a "from" names.
func (n *networkResolver) findEntries(blocks []topology.Places) {
	entries := []topology.Places{n.HostPorts()}
	enter := func(pos source.Pos, places topology.Places) {
		requireEdge(pos, places)
		entries = append(entries, topology.Places{Ports: places.Ports})
	}
	for i, d := range n.tree.ats {
		if len(d.inputs)+len(d.assumes) > 0 {
			enter(d.places.pos, blocks[i])
		}
	}
	for _, d := range n.tree.nevers {
		enter(d.journey.from.pos, n.places.some(d.journey.from))
	}
	n.pol.Entries = topology.Union(entries...)
	if n.pol.Entries.IsEmpty() {
		fail(source.Pos{File: n.File}, "the network has no host, and the policy names no port at which packets enter, as in: at %s[1] { assume true; }",
			n.Switches[0].Name)
	}
}

// requireEdge refuses a port that is linked to a switch, where no packet enters the network.
func requireEdge(pos source.Pos, places topology.Places) {
	for _, port := range places.Ports {
		if peer := port.Switch.Peers[port.Number]; peer.IsSwitch() {
			fail(pos, "no packet enters the network at %s, which is linked to %s; name the hosts that send", port, peer)
		}
	}
}

// atPorts resolves what a block says of the packets that enter at its ports, and its outputs.
func (n *networkResolver) atPorts(block *atDecl, places topology.Places) {
	ports := topology.Places{Ports: places.Ports}
	for _, d := range block.outputs {
		n.output(d, places)
	}
	if ports.IsEmpty() {
		return
	}
	for _, d := range block.ofSwitches() {
		port := ports.Ports[0]
		fail(d.pos, "%q is for a whole switch, but %s is a host or a port; write: at %s { %s ... }", d.keyword, port.Place(), port.Switch.Name, d.keyword)
	}
	if len(block.releases) > 0 {
		requireEdge(block.places.pos, ports)
	}
	cond := func(d condDecl) compose.Cond { return compose.Cond{Pos: d.pos, Parts: n.onEntry(d.pos, d.cond, ports)} }
	for _, d := range block.assumes {
		n.pol.Assumes = append(n.pol.Assumes, cond(d))
	}
	for _, d := range block.releases {
		n.pol.Releases = append(n.pol.Releases, cond(d))
	}
	for _, d := range block.inputs {
		n.pol.Inputs = append(n.pol.Inputs, compose.Input{Name: d.name.text, Pos: d.pos, Parts: n.parts(ports, func(r *resolver, part *compose.Part) {
			r.input(d)
			in := r.pol.Inputs[0]
			r.requireOfPacket(d.pos, in.When, in.Regions)
			part.When, part.Regions = in.When, in.Regions
		})})
	}
}

// onEntry resolves a condition on the packets that enter at some ports. It may be nil.
func (n *networkResolver) onEntry(pos source.Pos, cond expr, ports topology.Places) []compose.Part {
	return n.parts(ports, func(r *resolver, part *compose.Part) {
		part.When = r.cond(cond, packetScope{r, true})
		r.requireOfPacket(pos, part.When, nil)
	})
}

// requireOfPacket refuses what a switch supplies, where a declaration speaks of a packet that enters.
func (r *resolver) requireOfPacket(pos source.Pos, cond ir.Expr, regions []policy.Region) {
	refuse := func(pos source.Pos, slot *ir.Slot) {
		fail(pos, "%s is supplied by each switch that a packet passes, and not by its sender; speak of it in a block such as: at %s { ... }",
			slot.Name, allSwitches)
	}
	for _, region := range regions {
		switch {
		case region.Slot == r.prog.InPort.Slot:
			fail(region.Pos, "in a network, the place at which a packet enters is public, so %s cannot have a label", region.Slot.Name)
		case region.Kind == policy.Metadata:
			refuse(region.Pos, region.Slot)
		}
	}
	ir.WalkExpr(cond, func(e ir.Expr) {
		if slot, ok := e.(*ir.Slot); ok && r.isSupplied(slot) {
			refuse(pos, slot)
		}
	})
}

// isSupplied reports whether a slot stands for a queue depth or a time stamp.
func (r *resolver) isSupplied(slot *ir.Slot) bool {
	return slices.ContainsFunc(r.prog.Inputs, func(in *ir.Input) bool { return in.Slot == slot && in != r.prog.InPort })
}

func (n *networkResolver) declareProperty(name name, pos source.Pos) {
	if first, dup := n.properties[name.text]; dup {
		fail(name.pos, "%s is already the name of an output, a never or a reach, at %s", name, first)
	}
	n.properties[name.text] = pos
}

func (n *networkResolver) output(d blockDecl, places topology.Places) {
	n.declareProperty(d.name, d.pos)
	at := func(places topology.Places) *compose.Output {
		out := &compose.Output{}
		out.To = n.parts(places, func(r *resolver, part *compose.Part) {
			r.outputs([]blockDecl{d})
			out.Declared = *r.pol.Outputs[0]
			part.When, part.Regions = out.Declared.When, out.Declared.Regions
		})
		return out
	}
	whole := at(places)
	// An observer who sees a field but not the packet's port still sees at which place it is.
	// One output for each place says just that.
	lattice := n.pol.Lattice
	showsMore := func(r policy.Region) bool { return !lattice.Leq(whole.Declared.PacketLabel(lattice), r.Label) }
	if !slices.ContainsFunc(whole.Declared.Regions, showsMore) {
		n.pol.Outputs = append(n.pol.Outputs, whole)
		return
	}
	for _, place := range places.Each() {
		n.pol.Outputs = append(n.pol.Outputs, at(place))
	}
}

func (n *networkResolver) never(d neverDecl) {
	n.declareProperty(d.name, d.pos)
	j := d.journey
	from := n.places.some(j.from)
	entries := topology.Places{Ports: slices.DeleteFunc(slices.Clone(n.pol.Entries.Ports), func(p topology.Port) bool { return !from.Covers(p) })}
	if entries.IsEmpty() {
		fail(j.from.pos, `no packet enters the network here; name the hosts that send, or a port with no link`)
	}
	out := &compose.Output{
		Declared: policy.Output{Name: d.name.text, Pos: d.pos, From: ir.True, Reach: d.isReach},
		From:     n.onEntry(d.pos, j.fromWhen, entries),
	}
	if j.without != nil {
		out.Without = n.places.some(j.without)
		if passesAlways(entries, out.Without) || passesAlways(n.places.some(j.to), out.Without) {
			n.pol.Warnings = append(n.pol.Warnings, source.Warnf(j.without.pos,
				`every such packet starts or ends at these places, so %s says nothing`, d.name))
		}
	}
	// old() reads the packet as the program at which it entered does.
	for _, origin := range n.ProgramsAt(entries) {
		parts := n.parts(n.places.some(j.to), func(r *resolver, part *compose.Part) {
			arrival := n.resolvers[origin]
			part.When = r.cond(j.toWhen, toScope{packetScope{r, false}, arrival})
			ir.WalkExpr(part.When, func(e ir.Expr) {
				if old, ok := e.(*ir.Old); ok {
					arrival.requireOfPacket(d.pos, old.X, nil)
					part.Origin = origin
				}
			})
		})
		out.To = append(out.To, parts...)
		if !slices.ContainsFunc(parts, func(p compose.Part) bool { return p.Origin != nil }) {
			break
		}
	}
	n.pol.Outputs = append(n.pol.Outputs, out)
}

// passesAlways reports whether all the ends of a journey are among some places.
func passesAlways(ends, places topology.Places) bool {
	return !slices.ContainsFunc(ends.Ports, func(p topology.Port) bool { return !places.Covers(p) }) &&
		!slices.ContainsFunc(ends.Switches, func(s *topology.Switch) bool { return !places.HasSwitch(s) })
}

func (n *networkResolver) accepts(r *resolver) {
	r.restart()
	for _, out := range n.pol.Outputs {
		r.pol.Outputs = append(r.pol.Outputs, &out.Declared)
	}
	r.accepts(n.tree.accepts)
	// An output may have become one for each of its places, of which the last was accepted.
	for i := len(n.pol.Outputs) - 2; i >= 0; i-- {
		if out, next := &n.pol.Outputs[i].Declared, &n.pol.Outputs[i+1].Declared; out.Name == next.Name {
			out.Accepted = next.Accepted
		}
	}
}
