// Package sessions tells from installed entries whether a clone can go through a multicast group.
//
// The IR leaves that to a choice, ir.Choice.ViaGroup, because contracts do not say how a session
// is set up. Entries do. If no session that the program can ask for has a group, the choice is 0
// in every run, and the type system, the solver and the judge of witnesses all take it so.
package sessions

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// MayUseGroup reports whether some clone of prog may be made by way of a group. installed is nil
// if the switch is known only by contracts.
func MayUseGroup(prog *ir.Program, installed *entries.Installed) bool {
	if installed == nil {
		return true
	}
	may := false
	prog.Walk(func(s ir.Stmt) {
		fork, ok := s.(*ir.Fork)
		if may || !ok || fork.Replicas == nil || fork.Replicas.Kind != ir.Clone {
			return
		}
		may = fork.Replicas.ByContract
		for id, session := range installed.Groups {
			may = may || id.Kind == ir.Clone && hasGroup(session) && mayEqual(prog, fork.Replicas.ID, id.ID)
		}
	})
	return may
}

// hasGroup errs towards true: only a single replica of instance 0 can be set up without a group.
// A clone that finds its queue full is freed without egress, as a template is, so that counts too.
func hasGroup(session *entries.Group) bool {
	return session.ViaGroup || session.ShortQueues || len(session.Replicas) != 1 || session.Replicas[0].Instance != 0
}

// mayEqual errs towards true. It sees only that a temporary, perhaps padded with zeros, is
// assigned nothing but other constants. A slot starts at 0.
func mayEqual(prog *ir.Program, x ir.Expr, id int) bool {
	if padded, ok := x.(*ir.Binary); ok && padded.Op == ir.Concat && isConstant(padded.X, 0) {
		x = padded.Y
	}
	slot, ok := x.(*ir.Slot)
	if !ok || !slot.Temporary || id == 0 {
		return true
	}
	may := false
	prog.Walk(func(s ir.Stmt) {
		if assign, ok := s.(*ir.Assign); ok && assign.Dst == slot {
			_, isFixed := assign.Src.(*ir.Const)
			may = may || !isFixed || isConstant(assign.Src, id)
		} else {
			may = may || slices.Contains(ir.Writes(s), slot)
		}
	})
	return may
}

func isConstant(x ir.Expr, n int) bool {
	c, ok := x.(*ir.Const)
	return ok && c.Value.Uint64() == uint64(n)
}
