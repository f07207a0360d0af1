package policy

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Start says that each cell of a register starts with a value in Set, and that the control
// plane does not write it later.
type Start struct {
	Pos  source.Pos
	Text string // as written, on one line
	Set  ir.Set // never empty
}

// RegisterName returns the name of r as a source or a sink.
func RegisterName(r *ir.Register) string { return "register " + r.Name }
