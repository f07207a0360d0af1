package witness

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// Commands is [p4runtime.Commands].
func Commands(prog *ir.Program, installed *entries.Installed) []string {
	return p4runtime.Commands(prog, installed)
}
