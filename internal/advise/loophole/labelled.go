package loophole

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// labelledHeader is a header with the secret regions that the input blocks give it.
type labelledHeader struct {
	*ir.Header
	secrets []secretField
}

type secretField struct {
	policy.Region
	input  *policy.Input
	offset int // of its first bit in the header, if no varbit comes before it
}

func suspectsOf(headers []labelledHeader) []suspect {
	var suspects []suspect
	for _, h := range headers {
		suspects = append(suspects, suspect{h.secrets[0].Pos, h.Name})
	}
	return suspects
}

// labelledHeaders returns the headers with a secret field that keep accepts.
func labelledHeaders(p typesys.Problem, keep func(*ir.Header, secretField) bool) []labelledHeader {
	bySlot := map[*ir.Slot][]secretField{}
	for _, in := range p.Policy.Inputs {
		for _, r := range in.Regions {
			if r.Kind == policy.Field && r.Label != p.Policy.Lattice.Bottom() {
				bySlot[r.Slot] = append(bySlot[r.Slot], secretField{Region: r, input: in})
			}
		}
	}
	var all []labelledHeader
	for _, h := range p.Program.Headers {
		labelled, offset := labelledHeader{Header: h}, 0
		for _, f := range h.Fields {
			for _, secret := range bySlot[f.Slot] {
				secret.offset = offset + f.Slot.Bits - secret.Lo - secret.Bits
				if keep(h, secret) {
					labelled.secrets = append(labelled.secrets, secret)
				}
			}
			if f.Len == nil {
				offset += f.Slot.Bits
			}
		}
		if len(labelled.secrets) > 0 {
			all = append(all, labelled)
		}
	}
	return all
}

// relabelling is a policy whose only secrets in the packet are new ones.
type relabelling struct {
	*policy.Policy
	unchanged map[*policy.Input]*policy.Input // the blocks whose condition stays as it is
}

// relabel returns pol without its inputs and nevers.
func relabel(pol *policy.Policy) *relabelling {
	bare := *pol
	bare.Inputs, bare.Outputs = nil, slices.DeleteFunc(slices.Clone(pol.Outputs), (*policy.Output).IsNever)
	return &relabelling{&bare, map[*policy.Input]*policy.Input{}}
}

// add gives some bits the label of a secret field of h, and the name of h. They have it in the
// packets that would meet the condition of that field's block, if h had been extracted on arrival.
func (r *relabelling) add(h *ir.Header, secret secretField, bits policy.Region) {
	bits.Labelled, bits.Name = secret.Labelled, h.Name
	in := r.unchanged[secret.input]
	if in == nil || mentions(in.When, h) {
		in = &policy.Input{Pos: secret.input.Pos, When: supposing(secret.input.When, h, true)}
		r.Inputs = append(r.Inputs, in)
		if !mentions(secret.input.When, h) {
			r.unchanged[secret.input] = in
		}
	}
	in.Regions = append(in.Regions, bits)
}

// supposing returns cond with h valid, and with each test of its fields as favours the wanted truth.
func supposing(cond ir.Expr, h *ir.Header, wanted bool) ir.Expr {
	if !mentions(cond, h) {
		return cond
	}
	switch e := cond.(type) {
	case *ir.Slot:
		if e == h.Valid {
			return ir.True
		}
	case *ir.Not:
		return ir.NewNot(supposing(e.X, h, !wanted))
	case *ir.Binary:
		if e.Op == ir.And || e.Op == ir.Or {
			return ir.NewBinary(e.Op, supposing(e.X, h, wanted), supposing(e.Y, h, wanted))
		}
	}
	return &ir.Const{Value: ir.Bool(wanted)}
}

func mentions(e ir.Expr, h *ir.Header) bool {
	return reads(e, func(slot *ir.Slot) bool {
		return slot == h.Valid || slices.ContainsFunc(h.Fields, func(f ir.Field) bool { return f.Slot == slot })
	})
}

// reads reports whether e has a slot that matches.
func reads(e ir.Expr, matches func(*ir.Slot) bool) (found bool) {
	ir.WalkExpr(e, func(e ir.Expr) {
		slot, ok := e.(*ir.Slot)
		found = found || ok && matches(slot)
	})
	return found
}
