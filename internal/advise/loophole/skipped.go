package loophole

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// "hdr, payload" reads like the whole packet. It lacks the bytes that advance skips, or that go
// into a local header. They are gone from the packet, but a lookahead or a second parse has them.

func skippedBytes(p typesys.Problem) kind {
	k := kind{message: "%[1]s labels hdr and payload, but not the bytes that the parser skips, and those %[2]s show in an output; label packet instead"}
	skips := false
	var fields []*ir.Slot
	ir.Walk(p.Program.Stages[0].Body, func(s ir.Stmt) {
		//ir:partial only a warning rests on this
		switch s := s.(type) {
		case *ir.Advance:
			skips = true
		case *ir.Extract:
			isNamed := strings.HasPrefix(s.As.Name, "hdr.")
			skips = skips || !isNamed
			for i := 0; i < len(s.As.Fields) && isNamed; i++ {
				fields = append(fields, s.As.Fields[i].Slot)
			}
		}
	})
	var wholes []*policy.Input
	for _, in := range p.Policy.Inputs {
		for _, r := range in.Regions {
			if skips && r.Kind == policy.Payload && r.Label != p.Policy.Lattice.Bottom() && labelsAll(p.Policy, in, fields, r.Label) {
				k.suspects = append(k.suspects, suspect{r.Pos, strings.TrimSpace("this input " + in.Name)})
				r.Kind, r.Name = policy.Packet, "packet"
				wholes = append(wholes, &policy.Input{Pos: in.Pos, When: in.When, Regions: []policy.Region{r}})
			}
		}
	}
	k.meant = func(chosen []int) typesys.Problem {
		pol := relabel(p.Policy)
		pol.Inputs = slices.Clone(p.Policy.Inputs)
		for _, i := range chosen {
			pol.Inputs = append(pol.Inputs, wholes[i])
		}
		return typesys.Problem{Program: p.Program, Policy: pol.Policy, Installed: p.Installed}
	}
	return k
}

// labelsAll reports whether the packets of an input block have at least a label on all of fields.
func labelsAll(pol *policy.Policy, block *policy.Input, fields []*ir.Slot, label policy.Label) bool {
	labelled := map[*ir.Slot]bool{}
	for _, in := range pol.Inputs {
		for _, r := range in.Regions {
			if (in == block || in.When == ir.True) && r.Kind == policy.Field && r.Bits == r.Slot.Bits && pol.Lattice.Leq(label, r.Label) {
				labelled[r.Slot] = true
			}
		}
	}
	return !slices.ContainsFunc(fields, func(slot *ir.Slot) bool { return !labelled[slot] })
}
