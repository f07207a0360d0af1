package loophole

import (
	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// A field's name stands for what the parse on arrival extracts into it. To label what a later
// parse extracts, a secret that the switch supplies is added to the field there. That is left out
// if the packet has had the header before, since its bits then have their labels already.

func secondPass(p typesys.Problem) kind {
	reparsed := map[*ir.Header]bool{}
	for _, stage := range p.Program.Stages[1:] {
		ir.Walk(stage.Body, func(s ir.Stmt) {
			if extract, ok := s.(*ir.Extract); ok {
				reparsed[extract.As] = true
			}
		})
	}
	headers := labelledHeaders(p, func(h *ir.Header, _ secretField) bool { return reparsed[h] })
	k := kind{
		suspects:   suspectsOf(headers),
		ownSecrets: true,
		message: "this label misses %[1]s where only a second pass extracts it, and those bits %[2]s show in an output; " +
			"label them by where they are on arrival, with payload or packet.bits",
	}
	k.meant = func(chosen []int) typesys.Problem {
		prog, pol := rewrite.Of(p.Program), relabel(p.Policy)
		for _, i := range chosen {
			labelLater(prog, pol, headers[i])
		}
		return typesys.Problem{Program: prog.Program, Policy: pol.Policy, Installed: p.Installed}
	}
	return k
}

func labelLater(prog *rewrite.Copy, pol *relabelling, h labelledHeader) {
	had := prog.NewSlot("$had "+h.Name, 1)
	supplies := map[*ir.Slot]*ir.Input{}
	for _, secret := range h.secrets {
		if supplies[secret.Slot] == nil {
			in := &ir.Input{Name: "$secret of " + secret.Slot.Name}
			in.Slot = prog.NewSlot(in.Name, secret.Slot.Bits)
			supplies[secret.Slot], prog.Inputs = in, append(prog.Inputs, in)
		}
		pol.add(h.Header, secret, policy.Region{Kind: policy.Metadata, Slot: supplies[secret.Slot].Slot, Lo: secret.Lo, Bits: secret.Bits})
	}
	addSecrets := func() (body []ir.Stmt) {
		for _, f := range h.Fields {
			if in := supplies[f.Slot]; in != nil {
				body = append(body, &ir.Supply{Dst: in.Slot, Input: in}, &ir.Assign{Dst: f.Slot, Src: ir.NewBinary(ir.Xor, f.Slot, in.Slot)})
			}
		}
		return body
	}
	prog.Replace(func(s ir.Stmt) []ir.Stmt {
		//ir:partial only a warning rests on this
		switch s := s.(type) {
		case *ir.Repack:
			return []ir.Stmt{&ir.Assign{Dst: had, Src: ir.Some(had, h.Valid)}, s}
		case *ir.Extract:
			if s.As == h.Header && prog.Stage == prog.Stages[0] {
				return []ir.Stmt{s, &ir.Assign{Dst: had, Src: ir.True}}
			} else if s.As == h.Header {
				return []ir.Stmt{s, &ir.If{Cond: had, Else: addSecrets()}}
			}
		}
		return nil
	})
}
