package rewrite

import "github.com/p4ifc/p4ifc/ir"

// Assigned returns the slots that the code of an ingress may write. A clone from ingress has
// to get those back as they arrived.
func Assigned(ingress []ir.Stmt) map[*ir.Slot]bool {
	assigned := map[*ir.Slot]bool{}
	ir.Walk(ingress, func(s ir.Stmt) {
		if _, isStorage := s.(*ir.Leftover); isStorage {
			return // it is in the setup of a copy, and fills that copy's storage
		}
		if call, ok := s.(*ir.Call); ok && call.Extern.Builtin {
			return // what it writes is in its model
		}
		for _, slot := range ir.Writes(s) {
			assigned[slot] = true
		}
	})
	return assigned
}
