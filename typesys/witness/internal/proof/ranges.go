package proof

import (
	"slices"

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

// slotTestsOf returns the candidates of a program. Those are about slots that it adds to, and compares with constants.
func slotTestsOf(q *encode.Question) []slotTest {
	var all []slotTest
	propose := func(slot *ir.Slot, m ir.Match) {
		isKnown := slices.ContainsFunc(all, func(old slotTest) bool { return old.slot == slot && old.set[0] == m })
		if !isKnown && len(all) < maxRanges {
			all = append(all, slotTest{slot, valueTest{set: ir.Set{m}}})
		}
	}
	counts := summedSlots(q.Program)
	visit := func(e ir.Expr) {
		slot, limit, isComparison := comparedWithConstant(e)
		if !isComparison || !counts[slot] || limit.IsZero() {
			return
		}
		zero, one := ir.Zero(slot.Bits), ir.Uint(slot.Bits, 1)
		propose(slot, ir.Between(zero, limit))
		propose(slot, ir.Between(zero, ir.Sub.Apply(limit, one)))
		propose(slot, ir.Masked(zero, one))
	}
	eachExpr(q.Program, visit)
	return all
}

// eachExpr visits the expressions of a program, with all their parts.
func eachExpr(prog *ir.Program, visit func(ir.Expr)) {
	prog.Walk(func(s ir.Stmt) {
		for _, e := range ir.Reads(s) {
			ir.WalkExpr(e, visit)
		}
	})
}

// summedSlots returns the slots that are an operand of a sum or a difference.
func summedSlots(prog *ir.Program) map[*ir.Slot]bool {
	summed := map[*ir.Slot]bool{}
	eachExpr(prog, func(e ir.Expr) {
		if sum, isBinary := e.(*ir.Binary); isBinary && (sum.Op == ir.Add || sum.Op == ir.Sub) {
			ir.WalkExpr(sum, func(operand ir.Expr) {
				if slot, isSlot := operand.(*ir.Slot); isSlot {
					summed[slot] = true
				}
			})
		}
	})
	return summed
}

// comparedWithConstant returns the operands of e, if it compares a slot with a constant.
func comparedWithConstant(e ir.Expr) (slot *ir.Slot, limit ir.Value, isComparison bool) {
	test, isBinary := e.(*ir.Binary)
	if !isBinary || test.Op != ir.Eq && test.Op != ir.Lt {
		return nil, limit, false
	}
	for _, operands := range [][2]ir.Expr{{test.X, test.Y}, {test.Y, test.X}} {
		slot, isSlot := operands[0].(*ir.Slot)
		if limit, isConstant := ir.ConstValue(operands[1]); isSlot && isConstant {
			return slot, limit, true
		}
	}
	return nil, limit, false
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
