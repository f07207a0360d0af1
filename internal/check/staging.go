package check

import (
	"fmt"

	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// stagingNotes says what of a leak simple_switch_CLI cannot set up, and what to do in its place.
func stagingNotes(prog *ir.Program, leak *witness.Leak) []string {
	var notes []string
	add := func(prog *ir.Program, installed *entries.Installed) {
		staging := p4runtime.Stage(prog, installed)
		if staging.Entries != nil {
			note := fmt.Sprintf("simple_switch_CLI cannot stage these entries (%v)", staging.Entries)
			if staging.Write != "" {
				note += "; --witness writes them as P4Runtime updates"
			}
			notes = union(notes, []string{note})
		}
		if staging.Registers != nil {
			notes = union(notes, []string{fmt.Sprintf("simple_switch_CLI cannot stage these registers (%v)", staging.Registers)})
		}
	}
	for _, run := range runsOf(leak) {
		if prog.Network == nil {
			add(prog, run.Installed)
			continue
		}
		for i, installed := range compose.Split(prog, run.Installed) {
			add(prog.Network.Switches[i].Program, installed)
		}
	}
	return notes
}
