package policy

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Start says that each cell of a register starts with a value in Set, and that the control
// plane does not write it later.
type Start struct {
	Pos source.Pos
	Set ir.Set // never empty
}

// StartOf returns the values with which a cell of r may start, or nil if it may start with
// any. What installed, which may be nil, writes to r counts too: a check of entries goes by
// what they do, also where they break the policy.
func (p *Policy) StartOf(r *ir.Register, installed *entries.Installed) ir.Set {
	set := slices.Clip(p.Starts[r].Set)
	if set == nil || installed == nil {
		return set
	}
	for _, write := range installed.Writes {
		if write.Register == r && !set.Contains(write.Value) {
			set = append(set, ir.Exactly(write.Value))
		}
	}
	return set
}

// RegisterName returns the name of r as a source or a sink.
func RegisterName(r *ir.Register) string { return "register " + r.Name }
