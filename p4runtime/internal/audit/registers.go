package audit

import (
	"fmt"

	"github.com/p4ifc/p4ifc/internal/text/spell"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// auditUnwritten returns a violation for each register that may not start at 0, and of which the
// entries leave a cell as a fresh switch has it.
func auditUnwritten(prog *ir.Program, pol *policy.Policy, in *entries.Installed) []Violation {
	var all []Violation
	for _, r := range prog.Registers {
		start, bounded := pol.Starts[r]
		if !bounded || start.Set.Contains(ir.Zero(r.Bits)) {
			continue
		}
		if index, found := in.UnwrittenCell(r); found {
			all = append(all, Violation{
				Table: policy.RegisterName(r), Entry: fmt.Sprint("cell ", index, " = 0"), Pos: start.Pos, Row: start.Text, RowPos: start.Pos,
				Reason: "is not written with register_write, so it is 0, but the policy has it start in " + spell.Set("cell", start.Set),
			})
		}
	}
	return all
}

// auditWrites returns a violation for each write of a value with which its register may not
// start. One that a later write undoes counts too, since a packet may come between the two.
func auditWrites(pol *policy.Policy, writes []entries.RegisterWrite) []Violation {
	var all []Violation
	for _, write := range writes {
		start, bounded := pol.Starts[write.Register]
		if !bounded || start.Set.Contains(write.Value) {
			continue
		}
		cell := fmt.Sprint("cell ", write.Index)
		if write.Index == entries.EveryCell {
			cell = "every cell"
		}
		value := write.Value.Show("cell")
		all = append(all, Violation{
			Table: policy.RegisterName(write.Register), Entry: cell + " = " + value, Pos: write.Pos, Row: start.Text, RowPos: start.Pos,
			Reason: "is set to " + value + ", but the policy has it start in " + spell.Set("cell", start.Set),
		})
	}
	return all
}
