package claim

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// starts checks that the registers of both runs start as the policy says.
func (p *pair) starts() error {
	for _, r := range p.Program.Registers {
		start, bounded := p.Policy.Starts[r]
		for run := 0; bounded && run < len(p.runs); run++ {
			for _, index := range p.tellingCells(r, run) {
				if v := p.installed[run].Registers[r][index].Resize(r.Bits); !start.Set.Contains(v) {
					return fmt.Errorf("run %d: cell %d of register %s may not start with %s", run+1, index, r.Name, v)
				}
			}
		}
	}
	return nil
}

// tellingCells returns the cells of r whose start bears on a run: those that either run lists,
// those that it reads before it writes them, and of an observed register those that either
// writes. A lawful switch can have any other cell start within the set, alike in both runs.
func (p *pair) tellingCells(r *ir.Register, run int) []int {
	observed := slices.ContainsFunc(p.Policy.Outputs, func(out *policy.Output) bool { return out.Register == r })
	var cells []int
	for side, outcomes := range p.outcomes {
		cells = slices.AppendSeq(cells, maps.Keys(p.installed[side].Registers[r]))
		if len(outcomes) == 0 {
			continue
		}
		seen := map[int]bool{}
		for _, access := range outcomes[len(outcomes)-1].Accesses {
			if access.Register != r || seen[access.Index] {
				continue
			}
			seen[access.Index] = true
			if observed || side == run && !access.Writes {
				cells = append(cells, access.Index)
			}
		}
	}
	slices.Sort(cells)
	return cells
}

// encodeCells returns what the observer sees of the register of an output.
func (c Claim) encodeCells(output *policy.Output, outcome *interp.Outcome) string {
	if !c.Watches(output) {
		return ""
	}
	cells := outcome.Cells(output.Register)
	var code []byte
	for _, index := range slices.Sorted(maps.Keys(cells)) {
		code = append(binary.AppendUvarint(code, uint64(index)), cells[index].Bytes()...)
	}
	return string(code)
}
