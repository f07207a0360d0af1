// Package rounds finds the slots that may count the rounds of a packet, and where they are likely to
// stop. The type system and the solver guess invariants from that and then check them, so no proof rests on it.
package rounds

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Limits returns, for each slot that the program adds to and compares with constants, those
// constants and the values just below them, in order.
func Limits(prog *ir.Program) map[*ir.Slot][]ir.Value {
	limits, summed := map[*ir.Slot][]ir.Value{}, summedSlots(prog)
	eachExpr(prog, func(e ir.Expr) {
		if slot, limit, isComparison := comparedWithConstant(e); isComparison && summed[slot] && !limit.IsZero() {
			limits[slot] = append(limits[slot], limit, ir.Sub.Apply(limit, ir.Uint(slot.Bits, 1)))
		}
	})
	for slot, values := range limits {
		slices.SortFunc(values, ir.Value.Cmp)
		limits[slot] = slices.Compact(values)
	}
	return limits
}

func eachExpr(prog *ir.Program, visit func(ir.Expr)) {
	prog.Walk(func(s ir.Stmt) { ir.WalkReads(s, visit) })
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
