package policy

import (
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

func (r *resolver) arrivalConds(decls []condDecl) []policy.Cond {
	var conds []policy.Cond
	for _, d := range decls {
		conds = append(conds, policy.Cond{Pos: d.pos, Expr: r.cond(d.cond, packetScope{r, true})})
	}
	return conds
}

// assumptions may admit too many packets, unless a reach could then be shown by one of those.
func (r *resolver) assumptions(tree *syntax) []policy.Cond {
	if slices.ContainsFunc(tree.nevers, func(d neverDecl) bool { return d.isReach }) {
		return r.arrivalConds(tree.assumes)
	}
	var conds []policy.Cond
	for _, d := range tree.assumes {
		conds = append(conds, policy.Cond{Pos: d.pos, Expr: r.widenedCond(d.cond)})
	}
	return conds
}

func (r *resolver) input(d blockDecl) {
	s := packetScope{r, true}
	in := &policy.Input{Name: d.name.text, Pos: d.pos, When: r.cond(d.when, s), Regions: s.block(d)}
	if d.when == nil && len(d.lines) == 0 {
		r.warn(d.pos, "this input labels nothing")
	}
	r.pol.Inputs = append(r.pol.Inputs, in)
}

// keepRealZeros takes the inputs that an assume, a release or a "when" tests out of Named. A
// labelled queue field is arbitrary in ingress, where the switch has 0. That covers the real
// switch only as long as no condition can rule the 0 out.
func (r *resolver) keepRealZeros() {
	maps.DeleteFunc(r.pol.Named, func(in *ir.Input, _ bool) bool { return r.tested[in] })
}

func (r *resolver) outputs(decls []blockDecl) {
	s := packetScope{r, false}
	declared := map[string]source.Pos{}
	for _, d := range decls {
		if first, dup := declared[d.name.text]; dup {
			fail(d.name.pos, "output %s is already declared, at %s", d.name, first)
		}
		declared[d.name.text] = d.pos
		out := &policy.Output{Name: d.name.text, Pos: d.pos, When: r.cond(d.when, s), Regions: s.block(d)}
		r.settleOutput(out)
		r.pol.Outputs = append(r.pol.Outputs, out)
	}
}

func (r *resolver) never(d neverDecl) {
	for _, other := range r.pol.Outputs {
		if other.Name == d.name.text {
			fail(d.name.pos, "%s is already the name of an output, a never or a reach, at %s", d.name, other.Pos)
		}
	}
	r.spend(d.pos, len(r.pol.Outputs))
	var from ir.Expr
	if d.isReach {
		from = r.cond(d.from, packetScope{r, true})
	} else {
		from = r.widenedCond(d.from)
	}
	to := r.cond(d.to, toScope{packetScope{r, false}, r})
	r.pol.Outputs = append(r.pol.Outputs, &policy.Output{Name: d.name.text, Pos: d.pos, From: from, When: to, Reach: d.isReach})
}

// settleOutput warns of lines that a later "packet" undoes. It also takes out the port,
// which has the label of the packet, and may be listed only to say so.
func (r *resolver) settleOutput(out *policy.Output) {
	packet := out.PacketLabel(r.pol.Lattice)
	var kept []policy.Region
	since := 0 // the regions from here on are not yet overridden
	for _, region := range out.Regions {
		switch region.Kind {
		case policy.Metadata:
			if region.Label != packet {
				fail(region.Pos, `the port has the label of "packet", which is %s here`, r.pol.Lattice.Name(packet))
			}
			continue
		case policy.Packet:
			for _, earlier := range kept[since:] {
				if earlier.Label != region.Label {
					r.warn(earlier.Pos, `this label has no effect: "packet" on line %d overrides it`, region.Pos.Line)
				}
			}
			since = len(kept)
		}
		kept = append(kept, region)
	}
	out.Regions = kept
}

func (s packetScope) block(d blockDecl) []policy.Region {
	var all []policy.Region
	for _, line := range d.lines {
		for _, field := range line.fields {
			regions := s.regions(field)
			s.spend(field.at().pos, len(regions))
			for _, region := range regions {
				region.Labelled = policy.Labelled{Pos: field.at().pos, Label: s.label(line.label)}
				all = append(all, region)
			}
		}
	}
	return all
}

// regions returns the parts of the packet that x names, without their labels.
func (s packetScope) regions(x expr) []policy.Region {
	switch x := x.(type) {
	case name:
		return s.namedRegions(x)
	case *wireExpr:
		return []policy.Region{wireRegion(s.wire(x))}
	case *sliceExpr:
		return []policy.Region{s.sliceRegion(x)}
	}
	fail(x.at().pos, "%s is not a field, and cannot have a label", x.at())
	return nil
}

func wireRegion(offset, width int) policy.Region {
	return policy.Region{Name: fmt.Sprintf("packet.bits(%d, %d)", offset, width), Kind: policy.Wire, Lo: offset, Bits: width}
}

func slotRegion(kind policy.RegionKind, slot *ir.Slot) policy.Region {
	return policy.Region{Name: slot.Name, Kind: kind, Slot: slot, Bits: slot.Bits}
}

func (s packetScope) namedRegions(n name) []policy.Region {
	path := s.bind(n)
	switch {
	case n.text == "packet":
		return []policy.Region{{Name: n.text, Kind: policy.Packet}}
	case n.text == "payload":
		return []policy.Region{{Name: n.text, Kind: policy.Payload}}
	case path == standardMetadata || under(path, standardMetadata):
		return s.metadataRegions(n, path)
	case path == userMetadata:
		s.unknown(n)
	}
	var regions []policy.Region
	for _, f := range s.fields(n, path) {
		regions = append(regions, slotRegion(policy.Field, f.Slot))
	}
	return regions
}

func (s packetScope) metadataRegions(n name, path string) []policy.Region {
	switch {
	case !s.arriving && (path == egressPort || path == egressSpec):
		return []policy.Region{slotRegion(policy.Metadata, s.prog.OutPort)}
	case !s.arriving:
		if path != standardMetadata {
			s.metadata(n, path)
		}
		fail(n.pos, `%s does not leave the switch, so an output cannot label it; "when" can test it`, n)
	case path == packetLength:
		fail(n.pos, "the length of a packet is always public, and cannot have a label")
	case path == parserError:
		fail(n.pos, "%s can be tested, but not labelled; label the bits that decide it", n)
	case path != standardMetadata:
		in := s.supplied(n, path)
		s.pol.Named[in] = true
		return []policy.Region{slotRegion(policy.Metadata, in.Slot)}
	}
	var regions []policy.Region
	for _, in := range s.prog.Inputs {
		s.pol.Named[in] = true
		regions = append(regions, slotRegion(policy.Metadata, in.Slot))
	}
	return regions
}

func (s packetScope) sliceRegion(x *sliceExpr) policy.Region {
	whole := s.regions(x.x)[0]
	if n, ok := x.x.(name); ok {
		switch path := s.bind(n); whole.Kind {
		case policy.Field:
			s.oneField(n, path)
		case policy.Packet, policy.Payload:
			fail(n.pos, "%s has no fixed width to slice; packet.bits(OFFSET, WIDTH) names a part", n)
		default:
			if path == standardMetadata {
				s.unknown(n)
			}
		}
	}
	lo, width := s.bounds(x, shape{name: whole.Name, width: whole.Bits})
	if whole.Kind == policy.Wire {
		return wireRegion(whole.Lo+whole.Bits-lo-width, width)
	}
	whole.Lo, whole.Bits = whole.Lo+lo, width
	whole.Name = fmt.Sprintf("%s[%d:%d]", whole.Slot.Name, whole.Lo+width-1, whole.Lo)
	return whole
}
