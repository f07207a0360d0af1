package check

import (
	"strings"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir"
)

// trust lists what a proof takes from the policy without a check. With entries, the contracts
// of tables and groups are no part of that, but for the tables that the entries do not show.
func (c *checker) trust() report.Trust {
	pol, installed := c.Policy, c.Entries.Installed
	trust := report.Trust{Assumes: len(pol.Assumes), Releases: len(pol.Releases), Unseen: c.Entries.Unseen}
	// The policy of a network does not record whether it names fields.
	trust.CompiledNames = (pol.NamesFields || c.Program.Network != nil) && c.Program.HasCompiledNames()
	if c.Program.Network != nil {
		trust.Assumes = linesOf(pol.Assumes)
		trust.Releases = linesOf(pol.Releases)
	}
	for _, t := range c.Program.Tables {
		if pol.Tables[t] != nil && (installed == nil || installed.Table(t).Unknown) {
			trust.Tables = append(trust.Tables, t.Name)
		}
	}
	for _, line := range pol.Replication {
		if installed == nil || c.goesByContract(line) {
			trust.Replication = union(trust.Replication, []string{line.Kind.String()})
		}
	}
	c.Program.Walk(func(s ir.Stmt) {
		if call, ok := s.(*ir.Call); ok && pol.Externs[call] != nil {
			trust.Externs = union(trust.Externs, []string{"extern " + call.Extern.Name})
		}
	})
	for _, r := range c.Program.Registers {
		if _, bounded := pol.Starts[r]; bounded {
			trust.Starts = append(trust.Starts, r.Name)
		}
	}
	for _, d := range pol.Declassifications {
		var fields []string
		for _, field := range d.Fields {
			fields = append(fields, field.Name)
		}
		trust.Declassified = append(trust.Declassified, strings.Join(fields, ", ")+" after "+d.After())
	}
	return trust
}
