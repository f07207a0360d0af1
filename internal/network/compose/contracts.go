package compose

import (
	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// addSwitchPolicy adds to pol what a policy says of one switch.
func (m *member) addSwitchPolicy(pol *policy.Policy, d *device, given *policy.Policy) {
	m.addSupplied(pol, d, given)
	m.addContracts(pol, d, given)
	for r, label := range given.Registers {
		pol.Registers[d.registers[r]] = label
	}
	for r, start := range given.Starts {
		pol.Starts[d.registers[r]] = start
	}
	for _, observed := range given.Outputs {
		own := *observed
		own.Register = d.registers[observed.Register]
		own.Name = policy.RegisterName(own.Register)
		pol.Outputs = append(pol.Outputs, &own)
	}
	for _, cipher := range given.Declassifications {
		own := *cipher
		own.Table, own.Where = d.tables[cipher.Table], m.isIn([]*device{d})
		own.Fields = mapped(cipher.Fields, func(r policy.Region) policy.Region {
			r.Slot = m.slot(r.Slot)
			return r
		})
		pol.Declassifications = append(pol.Declassifications, &own)
	}
}

// addContracts adds the contracts for the tables, groups and sessions of a switch.
func (m *member) addContracts(pol *policy.Policy, d *device, given *policy.Policy) {
	for t, contract := range given.Tables {
		pol.Tables[d.tables[t]] = m.tableContract(contract)
	}
	for _, line := range given.Replication {
		line.IDs = mapped(line.IDs, func(ids ir.Match) ir.Match { return m.groupsOf(d, ids) })
		pol.Replication = append(pol.Replication, line)
	}
}

// addSupplied adds the labels of, and the conditions on, the queue depths and time stamps of a switch.
func (m *member) addSupplied(pol *policy.Policy, d *device, given *policy.Policy) {
	own := map[*ir.Slot]*ir.Slot{}
	for _, in := range m.source.Inputs {
		own[in.Slot] = d.inputs[in].Slot
		if given.Named[in] && in != m.source.InPort {
			pol.Named[d.inputs[in]] = true
		}
	}
	expr := func(e ir.Expr) ir.Expr {
		return rewrite.Expr(e, func(part ir.Expr) ir.Expr {
			if slot, ok := part.(*ir.Slot); ok {
				return own[slot]
			}
			return nil
		})
	}
	cond := func(c policy.Cond) policy.Cond { return policy.Cond{Pos: c.Pos, Expr: expr(c.Expr)} }
	pol.Assumes = append(pol.Assumes, mapped(given.Assumes, cond)...)
	pol.Releases = append(pol.Releases, mapped(given.Releases, cond)...)
	for _, in := range given.Inputs {
		input := *in
		input.When = expr(in.When)
		input.Regions = mapped(in.Regions, func(r policy.Region) policy.Region {
			r.Slot = own[r.Slot]
			return r
		})
		pol.Inputs = append(pol.Inputs, &input)
	}
}

// groupsOf returns the numbers in the network of some groups or sessions of a switch.
func (c *composer) groupsOf(d *device, ids ir.Match) ir.Match {
	index := ir.Uint(c.net.At.Bits, uint64(d.index))
	if ids.IsRange {
		return ir.Between(ir.Concat.Apply(index, ids.A), ir.Concat.Apply(index, ids.B))
	}
	return ir.Masked(ir.Concat.Apply(index, ids.A), ir.Concat.Apply(ir.Ones(index.Width()), ids.B))
}

func (m *member) tableContract(contract *policy.TableContract) *policy.TableContract {
	own := *contract
	own.Rows = mapped(contract.Rows, func(row policy.Row) policy.Row {
		row.Guard = m.expr(row.Guard)
		row.Alternatives = mapped(row.Alternatives, func(alt policy.Alternative) policy.Alternative {
			alt.Action = m.actions[alt.Action]
			return alt
		})
		return row
	})
	return &own
}

func (m *member) externContract(contract *policy.ExternContract) *policy.ExternContract {
	own := *contract
	own.Rows = mapped(contract.Rows, func(row policy.ExternRow) policy.ExternRow {
		results := make(map[*ir.Slot]policy.Type, len(row.Results))
		for slot, result := range row.Results {
			results[m.slot(slot)] = result
		}
		row.Guard, row.Results = m.expr(row.Guard), results
		return row
	})
	return &own
}
