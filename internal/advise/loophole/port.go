package loophole

import (
	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// BMv2 zeroes the metadata of a clone, and of a packet that is resubmitted or recirculated. So
// a condition on ingress_port misses those copies. To cover them, the port on which the packet
// arrived is kept in a slot of its own, and the output takes the copies that meet its condition
// only with that.

func zeroedPort(p typesys.Problem) kind {
	k := kind{
		message: "ingress_port is 0 in a clone, and after resubmit or recirculate, so %[1]s misses such copies, and they %[2]s break it; " +
			"test the port in an input's condition, or after a never's \"from\"",
	}
	port, isZeroed := p.Program.InPort.Slot, false
	p.Program.Walk(func(s ir.Stmt) {
		if assign, ok := s.(*ir.Assign); ok && assign.Dst == port {
			_, isCopy := assign.Src.(*ir.Slot)
			isZeroed = isZeroed || !isCopy
		}
	})
	var outputs []*policy.Output
	for _, out := range p.Policy.Outputs {
		if !isZeroed || !reads(out.When, func(slot *ir.Slot) bool { return slot == port }) {
			continue
		}
		name := "output " + out.Name
		if out.IsNever() {
			name = "never " + out.Name
		}
		outputs, k.suspects = append(outputs, out), append(k.suspects, suspect{out.Pos, name})
	}
	k.meant = func(chosen []int) typesys.Problem {
		prog, pol := rewrite.Of(p.Program), *p.Policy
		arrival := prog.NewSlot("$arrived on", port.Bits)
		prog.Replace(func(s ir.Stmt) []ir.Stmt {
			if supply, ok := s.(*ir.Supply); ok && supply.Input == prog.InPort {
				return []ir.Stmt{s, &ir.Assign{Dst: arrival, Src: supply.Dst}}
			}
			return nil
		})
		pol.Outputs = nil
		for _, i := range chosen {
			missed := *outputs[i]
			isZero := ir.NewBinary(ir.Eq, port, ir.NewConst(port.Bits, 0))
			missed.When = ir.All(isZero, ir.NewNot(missed.When), rewrite.Substitute(missed.When, port, arrival))
			pol.Outputs = append(pol.Outputs, &missed)
		}
		return typesys.Problem{Program: prog.Program, Policy: &pol, Installed: p.Installed}
	}
	return k
}
