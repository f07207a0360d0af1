package interp

import (
	"maps"

	"github.com/p4ifc/p4ifc/ir"
)

// Access is a read or a write of a register's cell by the program.
type Access struct {
	Register *ir.Register
	Index    int
	Value    ir.Value
	Writes   bool
}

// Cells returns the cells of r that are not 0 after the packet. It does not know of [Switch.SetRegister].
func (o *Outcome) Cells(r *ir.Register) map[int]ir.Value {
	cells := map[int]ir.Value{}
	for index, v := range o.initial[r] {
		cells[index] = v.Resize(r.Bits)
	}
	for _, access := range o.Accesses {
		if access.Register == r && access.Writes {
			cells[access.Index] = access.Value
		}
	}
	maps.DeleteFunc(cells, func(_ int, v ir.Value) bool { return v.IsZero() })
	return cells
}
