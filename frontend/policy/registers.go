package policy

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

func (r *resolver) findRegister(n name) *ir.Register {
	return find(n, "register", "the program", r.prog.Registers, func(reg *ir.Register) string { return reg.Name })
}

// register resolves a start set, a label or both. Each may come from a line of its own.
func (r *resolver) register(d registerDecl) {
	reg := r.findRegister(d.name)
	if d.label.text != "" {
		if first, dup := r.pol.Registers[reg]; dup {
			fail(d.name.pos, "register %s already has a label, at %s", reg.Name, first.Pos)
		}
		r.pol.Registers[reg] = policy.Labelled{Pos: d.pos, Label: r.label(d.label)}
	}
	if d.set != nil {
		if first, dup := r.pol.Starts[reg]; dup {
			fail(d.name.pos, "register %s already has start values, at %s", reg.Name, first.Pos)
		}
		cell := shape{name: "a cell of " + reg.Name, width: reg.Bits}
		set := r.set(d.set, cell)
		r.pol.Starts[reg] = policy.Start{Pos: d.pos, Text: d.text, Set: set}
		if !set.Contains(ir.Zero(reg.Bits)) {
			r.warn(d.pos, "a freshly started switch has 0 in register %s, so every cell must be written before the first packet", reg.Name)
		}
	}
}

func (r *resolver) observe(d observeDecl) {
	label := r.label(d.label)
	for _, n := range d.registers {
		reg := r.findRegister(n)
		for _, other := range r.pol.Outputs {
			if other.Register == reg && other.PacketLabel(r.pol.Lattice) == label {
				fail(n.pos, "register %s is already observed at %s, at %s", reg.Name, d.label, other.Pos)
			}
		}
		name := policy.RegisterName(reg)
		cells := policy.Region{Labelled: policy.Labelled{Pos: n.pos, Label: label}, Name: name, Kind: policy.Packet}
		r.pol.Outputs = append(r.pol.Outputs, &policy.Output{
			Name: name, Pos: n.pos, When: ir.False, Regions: []policy.Region{cells}, Register: reg,
		})
	}
}
