package encode

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// Assign gives a slot a value, as an assignment at the start of the pass would. It changes what the
// program does, so it is for a search alone, whose runs are replayed.
func (f *Frame) Assign(slot *ir.Slot, v *term.Term) {
	if v != f.Latest(slot) {
		f.set(slot, v)
	}
}
