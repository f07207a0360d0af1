package proof

import (
	"context"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// A program that counts its recirculations often stores the count twice: once to keep, and once for
// its parser to count down. The induction over passes (induct.go) then needs the invariant that one
// slot equals another at the start of a stage. Candidates for such equalities are guessed from one
// model. Each then gets a proof obligation like any other fact, so a wrong guess costs only time.

// originals maps each slot that may be a copy to the earlier slot that it is guessed to equal.
type originals map[*ir.Slot]*ir.Slot

// obligeCopies demands that the guessed equalities between slots hold at the start of a pass, in each run.
func (p *prover) obligeCopies(ctx context.Context, pass *encode.Pass) (err error) {
	b, h := p.b, p.hypothesis
	for _, f := range pass.Frames {
		if f == nil {
			continue
		}
		if h.originals[pass.Stage] == nil {
			if h.originals[pass.Stage], err = p.guessOriginals(ctx, f); err != nil {
				return err
			}
		}
		for _, slot := range p.enc.Program.Slots {
			if original := h.originals[pass.Stage][slot]; original != nil {
				differs := b.Ne(f.Latest(slot), b.Resize(f.Latest(original), slot.Bits))
				p.oblige(fact{stage: pass.Stage, aspect: copiedSlot, slot: slot}, b.And(f.Alive, differs))
			}
		}
	}
	return nil
}

// guessOriginals takes one model, and pairs each slot with the nearest earlier one that has the same
// value. It leaves out flags, header fields, and slots that are 0, since most slots are.
func (p *prover) guessOriginals(ctx context.Context, f *encode.Frame) (originals, error) {
	guesses := originals{}
	if found, err := p.enc.Satisfy(ctx, f.Alive); !found {
		return guesses, err
	}
	holders, isField := map[uint64]*ir.Slot{}, p.enc.FieldSlots()
	for _, slot := range p.enc.Program.Slots {
		if slot.Bits == 1 || slot.Bits > 64 || isField[slot] {
			continue
		}
		if number := p.enc.Solver.Value(f.Latest(slot)).Uint64(); number != 0 {
			guesses[slot], holders[number] = holders[number], slot
		}
	}
	return guesses, nil
}

// assumeCopies gives each copy the value of its original, in the slots of one run of a general pass.
func (p *prover) assumeCopies(stage *ir.Stage, values []*term.Term) {
	for _, slot := range p.enc.Program.Slots {
		original := p.hypothesis.originals[stage][slot]
		if original != nil && p.hypothesis.holds(fact{stage: stage, aspect: copiedSlot, slot: slot}) {
			values[slot.ID] = p.b.Resize(values[original.ID], slot.Bits)
		}
	}
}
