package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A plan lists all that a table may do, in rows that may overlap. It is sound if, for every key,
// what the switch does is an outcome of some row that covers the key. It comes from one of
//
//   - the installed entries and default action, with the secret arguments of the contract put back;
//   - the program's const entries, and the contract for the keys that miss them;
//   - the contract alone, whose alternatives may come from an entry or from the default action.

// plannedRow is a row of the paper's Cont_tbl, whether it comes from a contract, from the
// program's constant entries or from installed ones: what a table may do for the keys
// that meet guard and, laid side by side, are in keys.
type plannedRow struct {
	guard    ir.Expr
	keys     valueset.Set
	outcomes []outcome
	pos      source.Pos // of the user's row, if it is one
}

type outcome struct {
	action *ir.Action // nil for the empty group, which runs none
	args   []argument
	hit    valueset.Set
}

type argument struct {
	set   valueset.Set
	label *flow
}

// planner makes the plans of tables for one observer. Its domain keeps them.
type planner struct {
	*model
	*domain
	observer policy.Label
}

type planKey struct {
	table    *ir.Table
	observer policy.Label
}

// installed reports whether the entries and default action of table are known exactly.
func (m *model) installed(table *ir.Table) bool {
	return m.Installed != nil && !m.Installed.Table(table).Unknown
}

// dependsOnKey reports whether the plan of table looks at the values of its keys.
func (m *model) dependsOnKey(table *ir.Table) bool {
	return m.installed(table) || table.ConstEntries || m.Policy.Tables[table] != nil
}

// mayRunNothing reports whether the plan of table may have an outcome without an action.
func (m *model) mayRunNothing(table *ir.Table) bool { return m.installed(table) || table.ConstEntries }

func (p *planner) plan(table *ir.Table) []plannedRow {
	key := planKey{table, p.observer}
	rows, ok := p.plans[key]
	if ok {
		return rows
	}
	switch {
	case p.installed(table):
		contents := p.Installed.Table(table)
		hits, misses := p.planEntries(table, contents.Entries)
		if !table.ConstEntries {
			hits = p.keepSecrets(table, hits)
		}
		miss := []plannedRow{p.planDefault(contents.Default, misses)}
		if !table.ConstDefault {
			miss = p.keepSecrets(table, miss)
		}
		rows = slices.Concat(hits, miss)
	case keyspace.Fixed(table):
		hits, misses := p.planEntries(table, table.Entries)
		rows = slices.Concat(hits, p.planContract(table, misses, false))
	default:
		rows = p.planContract(table, valueset.Full, true)
	}
	p.plans[key] = rows
	return rows
}

// planContract returns what the control plane may make a table do for some keys.
func (p *planner) planContract(table *ir.Table, keys valueset.Set, mayHit bool) []plannedRow {
	var rows []plannedRow
	for _, row := range p.Policy.Rows(table) {
		planned := plannedRow{guard: row.Guard, keys: keys}
		if !row.Implicit {
			planned.pos = row.Pos
		}
		for _, alt := range row.Alternatives {
			hit := valueset.Empty
			if mayHit && keyspace.MayBeEntry(alt) {
				hit = p.Value(ir.Bool(true))
			}
			// A profile's default is a member, which may have any action.
			if !table.ConstDefault && alt.On.Covers(false) && (!alt.Action.TableOnly || table.Profile != nil) {
				hit = p.Union(hit, p.Value(ir.Bool(false)))
			}
			if hit != valueset.Empty {
				planned.outcomes = append(planned.outcomes, outcome{alt.Action, p.typesOf(table, alt), hit})
			}
		}
		if table.ConstDefault && (!mayHit || row.AllowsOn(false, table.Default)) {
			planned.outcomes = append(planned.outcomes, p.exactly(table.Default, false))
		}
		rows = append(rows, planned)
	}
	return rows
}

func (p *planner) typesOf(table *ir.Table, alt policy.Alternative) []argument {
	args := make([]argument, len(alt.Args))
	for i, arg := range alt.Args {
		args[i].set = p.covering(arg.Set)
		if !p.lattice.Leq(arg.Label, p.observer) {
			args[i].label = p.secret(secret.Argument(table, alt.Action, i), arg.Label, p.observer)
		}
	}
	return args
}

func (p *planner) exactly(call ir.Invocation, hit bool) outcome {
	o := outcome{action: call.Action, hit: p.Value(ir.Bool(hit))}
	for _, v := range call.Args {
		o.args = append(o.args, argument{set: p.Value(v)})
	}
	return o
}

func (p *planner) planDefault(members []ir.Invocation, keys valueset.Set) plannedRow {
	row := plannedRow{guard: ir.True, keys: keys}
	if len(members) == 0 {
		members = []ir.Invocation{{}}
	}
	for _, call := range members {
		row.outcomes = append(row.outcomes, p.exactly(call, false))
	}
	return row
}

// keepSecrets adds to the plan of an installed table the outcomes in which the arguments
// that its contract makes secret are so, and range over the contract's sets.
func (p *planner) keepSecrets(table *ir.Table, rows []plannedRow) []plannedRow {
	var extra []plannedRow
	for _, row := range p.Policy.Rows(table) {
		for _, alt := range row.Alternatives {
			types := p.typesOf(table, alt)
			if !slices.ContainsFunc(types, func(a argument) bool { return a.label != nil }) {
				continue
			}
			for _, planned := range rows {
				for _, o := range planned.outcomes {
					if o.action == alt.Action {
						guard := ir.All(planned.guard, row.Guard)
						extra = append(extra, plannedRow{guard: guard, keys: planned.keys, outcomes: []outcome{p.hidden(o, types)}})
					}
				}
			}
		}
	}
	return append(rows, extra...)
}

func (p *planner) hidden(o outcome, types []argument) outcome {
	o.args = slices.Clone(o.args)
	for i, arg := range types {
		if arg.label != nil {
			o.args[i] = argument{p.either(arg.set, o.args[i].set), arg.label}
		}
	}
	return o
}
