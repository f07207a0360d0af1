package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// warnings returns the reasons for which a proof would say less than its reader thinks.
// Every observer's typing covers all runs, so what one of them rules out cannot happen.
func (c *checker) warnings(observers []*observer) []source.Warning {
	const mostAsked = 4 // the typings of further observers would seldom rule out more
	observers = observers[:min(len(observers), mostAsked)]
	never := func(happens func(inputCase, *findings) bool) bool {
		return slices.ContainsFunc(observers, func(o *observer) bool {
			for i, f := range o.cases {
				if happens(c.cases[i], f.findings) {
					return false
				}
			}
			return true
		})
	}
	var all []source.Warning
	if len(c.names) == 0 && len(c.Policy.Outputs) > 0 {
		all = append(all, source.Warnf(c.Policy.Outputs[0].Pos, "the policy makes nothing secret, so no output can leak"))
	}
	if len(c.Policy.Assumes) > 0 && never(func(_ inputCase, f *findings) bool { return f.arrived }) {
		return append(all, source.Warnf(c.Policy.Assumes[0].Pos, "no packet meets the assumptions, so the claim is empty"))
	}
	for i, in := range c.Policy.Inputs {
		if never(func(truths inputCase, f *findings) bool { return truths[i] != fails && f.arrived }) {
			all = append(all, source.Warnf(in.Pos, "%s matches no packet", inputName(in.Name)))
		}
	}
	for i, out := range c.Policy.Outputs {
		if out.Register == nil && never(func(_ inputCase, f *findings) bool { return f.reached[i] }) {
			all = append(all, source.Warnf(out.Pos, "output %s can see no packet", out.Name))
		}
	}
	for _, row := range c.userRows() {
		if never(func(_ inputCase, f *findings) bool { return f.applied[row.pos] }) {
			all = append(all, source.Warnf(row.pos, "this row of the contract for %s can never apply", row.of))
		}
	}
	return all
}

func inputName(name string) string {
	if name == "" {
		return "this input block"
	}
	return "input " + name
}

type userRow struct {
	pos source.Pos
	of  string
}

// userRows returns the rows that the user wrote and that typing goes by.
func (c *checker) userRows() []userRow {
	var rows []userRow
	for _, table := range c.Program.Tables {
		if c.installed(table) || table.ConstEntries {
			continue
		}
		if contract := c.Policy.Tables[table]; contract != nil {
			for _, row := range contract.Rows {
				if !row.Implicit && row.Pos.IsValid() {
					rows = append(rows, userRow{row.Pos, table.Name})
				}
			}
		}
	}
	eachExternContract(c.Program, c.Policy, func(call *ir.Call, contract *policy.ExternContract) {
		for _, row := range contract.Rows {
			if r := (userRow{row.Pos, call.Extern.Name}); row.Pos.IsValid() && !slices.Contains(rows, r) {
				rows = append(rows, r)
			}
		}
	})
	return rows
}
