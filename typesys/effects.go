package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// hasHiddenEffect reports whether the model of a call does more than write the call's results.
// That is how clone, resubmit, recirculate, truncate and verify_checksum work: they store in a
// slot that the switch looks at later. A contract stands for the whole model, and would lose that.
func hasHiddenEffect(prog *ir.Program, call *ir.Call) bool {
	results := ir.Writes(call)
	inModel, written := map[ir.Stmt]bool{}, map[*ir.Slot]bool{}
	ir.Walk(call.Model, func(s ir.Stmt) {
		inModel[s] = true
		if assign, ok := s.(*ir.Assign); ok && !slices.Contains(results, assign.Dst) {
			written[assign.Dst] = true
		}
	})
	found := slices.ContainsFunc(prog.Metadata, func(slot *ir.Slot) bool { return written[slot] })
	read := func(e ir.Expr) {
		slot, ok := e.(*ir.Slot)
		found = found || ok && written[slot]
	}
	prog.Walk(func(s ir.Stmt) {
		if !inModel[s] && len(written) > 0 {
			ir.WalkReads(s, read)
		}
	})
	return found
}
