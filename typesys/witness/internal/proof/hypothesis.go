package proof

import (
	"context"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// The hypothesis starts as every fact, and loses those that some model breaks, until an
// encoding keeps all that it has assumed (Houdini). It only ever shrinks, so that ends.
// Only the last encoding counts for the proof: all before it are a search for the hypothesis.

// hypothesis is what a proof takes for granted.
type hypothesis struct {
	broken    map[fact]ir.Value       // the bits that have been given up
	constants map[fact]ir.Value       // what a slot has held whenever a stage began
	originals map[*ir.Stage]originals // what has been a copy whenever a stage began
	unbounded bool                    // it has no facts about the values of registers
}

func newHypothesis() *hypothesis {
	return &hypothesis{broken: map[fact]ir.Value{}, constants: map[fact]ir.Value{}, originals: map[*ir.Stage]originals{}}
}

// fact says that bits are equal in both runs: of cells of an object, or of a slot that a
// later packet finds. With stage set, it is about the passes that are not unrolled,
// and with loop set about the laps.
type fact struct {
	object encode.Object
	cell   int
	slot   *ir.Slot
	stage  *ir.Stage
	loop   *ir.Loop
	aspect aspect
	// proposal, if not 0, makes it a fact about the values of cells in one run (values.go).
	proposal int
}

// obligation says that a fact holds: that no bit of differs is set, but those already given up.
type obligation struct {
	fact    fact
	differs *term.Term
}

// givenUp returns the bits of a fact that may differ.
func (h *hypothesis) givenUp(f fact, width int) ir.Value { return h.broken[f].Resize(width) }

func (h *hypothesis) holds(f fact) bool { return h.broken[f].IsZero() }

func (h *hypothesis) giveUp(f fact, bits ir.Value) {
	h.broken[f] = ir.Or.Apply(h.givenUp(f, bits.Width()), bits)
}

func (p *prover) oblige(f fact, differs *term.Term) {
	if v, constant := differs.Const(); !p.flagged && (!constant || !v.IsZero()) {
		p.obligations = append(p.obligations, obligation{f, differs})
	}
}

// weaken drops the facts that a packet can break, and reports whether there were any.
func (p *prover) weaken(ctx context.Context) (bool, error) {
	b, h := p.b, p.hypothesis
	for round := 0; ; round++ {
		var open []obligation
		var ways []*term.Term
		for _, o := range p.obligations {
			kept := b.Const(h.givenUp(o.fact, o.differs.Width()).Not())
			if breaks := b.Not(b.Is(b.And(o.differs, kept), 0)); breaks != b.False {
				open, ways = append(open, o), append(ways, breaks)
			}
		}
		found, err := p.enc.Possible(ctx, b.True, b.Or(ways...))
		if !found {
			return round > 0, err
		}
		for i, o := range open {
			width := o.differs.Width()
			// Bit by bit, wide facts and large programs would take too long.
			byBit := h.holds(o.fact) || width <= 8 && p.enc.Small()
			switch {
			case round == p.enc.Limits.WeakeningRounds: // keep only what holds by construction
				h.giveUp(o.fact, ir.Ones(width))
			case !p.enc.Solver.Holds(ways[i]):
			case byBit:
				h.giveUp(o.fact, p.enc.Solver.Value(o.differs))
			default:
				h.giveUp(o.fact, ir.Ones(width))
			}
		}
	}
}
