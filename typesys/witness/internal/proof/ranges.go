package proof

import (
	"github.com/p4ifc/p4ifc/internal/pass/rounds"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// A packet that counts its own rounds stays within the bound of that count:
//
//	if (n < 100) { n = n + 1; recirculate(); }        n is at most 100 whenever a stage starts
//
// A plan with Guesses proposes such facts for the induction over passes (induct.go): that a slot
// does not exceed, or stays below, a constant with which it is compared, and that it is even. Like the
// other facts of a stage, each is demanded of every pass that is cut off, and assumed of the general pass.

// maxRanges bounds the tests that are proposed.
const maxRanges = 64

// slotTest is a candidate fact about a slot. The value 0 meets every one.
type slotTest struct {
	slot *ir.Slot
	valueTest
}

// slotTestsOf returns the candidates of a program.
func slotTestsOf(q *encode.Question) []slotTest {
	var all []slotTest
	limits := rounds.Limits(q.Program)
	for _, slot := range q.Program.Slots {
		zero, one := ir.Zero(slot.Bits), ir.Uint(slot.Bits, 1)
		for _, limit := range limits[slot] {
			all = append(all, slotTest{slot, valueTest{set: ir.Set{ir.Between(zero, limit)}}})
		}
		if limits[slot] != nil {
			all = append(all, slotTest{slot, valueTest{set: ir.Set{ir.Masked(zero, one)}}})
		}
	}
	return all[:min(len(all), maxRanges)]
}

func rangeFact(stage *ir.Stage, number int) fact {
	return fact{stage: stage, aspect: boundedSlot, proposal: number + 1}
}

// obligeRanges demands the tests of one run of a pass that is cut off.
func (p *prover) obligeRanges(f *encode.Frame) {
	for number, test := range p.slotTests {
		if about := rangeFact(f.Pass.Stage, number); p.hypothesis.holds(about) {
			p.oblige(about, p.b.And(f.Alive, p.b.Not(test.meets(p.b, f.Latest(test.slot)))))
		}
	}
}

// assumeRanges puts 0 in each slot of a general pass whose value fails a test, and so rules out no run.
func (p *prover) assumeRanges(stage *ir.Stage, values []*term.Term) {
	for number, test := range p.slotTests {
		if v := values[test.slot.ID]; p.hypothesis.holds(rangeFact(stage, number)) {
			values[test.slot.ID] = p.b.When(test.meets(p.b, v), v)
		}
	}
}
