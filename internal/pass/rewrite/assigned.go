package rewrite

import "github.com/p4ifc/p4ifc/ir"

// Assigned returns the slots that the code of an ingress may write, but for temporaries and
// the switch's own metadata. A clone from ingress has to get those back as they arrived.
func Assigned(ingress []ir.Stmt) map[*ir.Slot]bool {
	assigned := map[*ir.Slot]bool{}
	ir.Walk(ingress, func(s ir.Stmt) {
		switch s := s.(type) {
		case *ir.Assign:
			assigned[s.Dst] = true
		case *ir.Call:
			// What a built-in extern writes is in its model.
			for _, arg := range s.Args {
				for _, out := range arg.Out {
					assigned[out] = assigned[out] || !s.Extern.Builtin
				}
			}
		case *ir.Load, *ir.Measure, *ir.Supply, *ir.Choose, *ir.Apply, *ir.Fork, *ir.Leftover:
			// These write only temporaries and metadata, or the storage of a copy.
		case *ir.If, *ir.Block, *ir.Break, *ir.Store, *ir.Abort:
			// These write no slot.
		case *ir.Loop, *ir.Extract, *ir.Advance, *ir.Rewind, *ir.Repack, *ir.Send:
			// Ingress has none of these, but for a copy.
		}
	})
	return assigned
}
