package v1model

import (
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir"
)

// The instances of v1model's externs: registers, meters and action profiles.

const maxCells = 1<<32 - 1

func (a *architecture) register(in *p4c.Instance) *ir.Register {
	if a.registers[in] == nil {
		if len(in.Type.Args) == 0 || a.TypeOf(in.Type.Args[0]).Kind != p4c.Scalar || a.TypeOf(in.Type.Args[0]).Bits == 0 {
			in.Node.Fail("BMv2's registers hold only bit<W> and int<W>")
		}
		r := &ir.Register{Name: in.Name, Pos: in.Node.Pos(), Bits: a.TypeOf(in.Type.Args[0]).Bits, Size: a.Int(in.Arg(0), maxCells)}
		a.registers[in], a.Program.Registers = r, append(a.Program.Registers, r)
	}
	return a.registers[in]
}

// listUnusedRegisters adds the global registers that no code uses. p4c keeps them, so the switch
// has them, and a policy or a file of entries may name them.
func (a *architecture) listUnusedRegisters(root p4c.Node) {
	for _, n := range root.List("objects") {
		if n.Kind() != "Declaration_Instance" || !n.Get("type").Has("baseType") {
			continue
		}
		if a.Declaration(n.Get("type").Get("baseType")).Text("name") == "register" {
			a.register(a.Instance(n))
		}
	}
}

// meter returns a meter of either kind. Only a direct one gets a Colour.
func (a *architecture) meter(in *p4c.Instance) *simpleswitch.DirectMeter {
	if a.meters[in] == nil {
		m, unit := &ir.Meter{Name: in.Name, Pos: in.Node.Pos()}, 0
		if in.Type.Name == "meter" {
			m.Size, unit = a.Int(in.Arg(0), maxCells), 1
		}
		m.Bytes = a.EnumName(in.Arg(unit)) == "bytes"
		a.meters[in] = &simpleswitch.DirectMeter{Meter: m}
	}
	return a.meters[in]
}

// Implement implements p4c.Architecture.
func (a *architecture) Implement(apply *ir.Apply, properties map[string]*p4c.Instance) {
	if in := properties["implementation"]; in != nil {
		apply.Table.Profile = a.profile(in)
	}
	if in := properties["meters"]; in != nil {
		a.sw.Attach(apply, a.meter(in))
	}
}

func (a *architecture) profile(in *p4c.Instance) *ir.Profile {
	if a.profiles[in] == nil {
		p := &ir.Profile{Name: in.Name, Selector: in.Type.Name == "action_selector"}
		if p.Selector {
			p.Hash = a.algorithm(in.Arg(0))
		} else if in.Type.Name != "action_profile" {
			in.Node.Fail("a table's implementation is an action_profile or an action_selector")
		}
		a.profiles[in] = p
	}
	return a.profiles[in]
}
