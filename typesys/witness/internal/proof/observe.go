package proof

import (
	"context"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// An observed register reveals nothing if it is equal in both runs after each packet. The hypothesis
// starts with exactly that fact (state.go), and checks it at the end of each packet. So the register is
// secure if the fact is inductive, with none of its bits given up.

// mayShowInRegister reports whether the cells of r may differ after a packet.
func (p *prover) mayShowInRegister(ctx context.Context, r *ir.Register) (bool, error) {
	o := encode.Object{Register: r}
	if !p.hypothetical(o) {
		return p.carries(o) || p.enc.StartsSecret(r), nil
	}
	isEquality := func(f fact) bool { return f.object == o && f.proposal == 0 && f.aspect == equalSlot }
	for f := range p.hypothesis.broken {
		if isEquality(f) && !p.hypothesis.holds(f) {
			return true, nil
		}
	}
	var ways []*term.Term
	for _, demanded := range p.obligations {
		if isEquality(demanded.fact) {
			ways = append(ways, p.b.Not(p.b.Is(demanded.differs, 0)))
		}
	}
	return p.enc.Possible(ctx, p.b.True, ways...)
}
