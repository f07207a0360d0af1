package audit

import (
	"fmt"

	"github.com/p4ifc/p4ifc/internal/text/spell"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
)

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
