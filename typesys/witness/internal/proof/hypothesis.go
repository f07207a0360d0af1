package proof

import (
	"context"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// The hypothesis is a candidate inductive invariant, which is found with the Houdini algorithm. It starts
// as the conjunction of all candidate facts. The packet is encoded assuming those, and each fact whose
// obligation fails in some model is dropped. That repeats until no obligation fails, and what is left is
// inductive. The hypothesis only ever loses facts, so this terminates.
//
// Only the last encoding counts for the proof. The earlier ones merely search for the invariant, so it is
// always sound to drop more facts than a model refutes.

// hypothesis is the set of facts that a proof assumes. A fact holds unless it has been given up.
type hypothesis struct {
	broken    map[fact]ir.Value       // the bits that have been given up
	constants map[fact]ir.Value       // what a slot has held whenever a stage began
	originals map[*ir.Stage]originals // what has been a copy whenever a stage began
	unbounded bool                    // it has no facts about the values of registers
}

func newHypothesis() *hypothesis {
	return &hypothesis{broken: map[fact]ir.Value{}, constants: map[fact]ir.Value{}, originals: map[*ir.Stage]originals{}}
}

// fact is one conjunct of the hypothesis. By default it says that bits are equal in both runs: those of
// cells of an object, or those of a stale field. If stage is set, it is about the start of the passes that are
// not unrolled. If loop is set, it is about the head of that loop. The aspect selects other kinds of fact.
type fact struct {
	object encode.Object
	cell   int
	slot   *ir.Slot
	stage  *ir.Stage
	loop   *ir.Loop
	aspect aspect
	// proposal, if not 0, numbers a fact about the values of cells (values.go), or a relation.
	proposal int
}

// obligation is the verification condition of a fact. It holds if every bit that can be set in differs
// has already been given up.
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
	lastRound := p.enc.Limits.WeakeningRounds
	if p.guesses { // most are wrong, and a model may refute just one
		lastRound += len(p.obligations)
	}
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
			// Giving up only the failing bits is more precise, but takes too many rounds for wide facts and
			// large programs. Those lose the whole fact at its second failure.
			byBit := h.holds(o.fact) || width <= 8 && p.enc.Small()
			switch {
			case round == lastRound: // keep only what holds by construction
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
