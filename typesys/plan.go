package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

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

func (t *typer) plan(table *ir.Table) []plannedRow {
	key := planKey{table, t.observer}
	rows, ok := t.plans[key]
	if ok {
		return rows
	}
	switch {
	case t.installed(table):
		contents := t.Installed.Table(table)
		hits, misses := t.planEntries(table, contents.Entries)
		if !table.ConstEntries {
			hits = t.keepSecrets(table, hits)
		}
		miss := []plannedRow{t.planDefault(contents.Default, misses)}
		if !table.ConstDefault {
			miss = t.keepSecrets(table, miss)
		}
		rows = slices.Concat(hits, miss)
	case table.ConstEntries || len(table.Keys) == 0:
		hits, misses := t.planEntries(table, table.Entries)
		rows = slices.Concat(hits, t.planContract(table, misses, false))
	default:
		rows = t.planContract(table, valueset.Full, true)
	}
	t.plans[key] = rows
	return rows
}

// planContract returns what the control plane may make a table do for some keys.
func (t *typer) planContract(table *ir.Table, keys valueset.Set, mayHit bool) []plannedRow {
	var rows []plannedRow
	for _, row := range t.Policy.Rows(table) {
		planned := plannedRow{guard: row.Guard, keys: keys}
		if !row.Implicit {
			planned.pos = row.Pos
		}
		for _, alt := range row.Alternatives {
			hit := valueset.Empty
			if mayHit && alt.On.Covers(true) && !alt.Action.DefaultOnly {
				hit = t.Value(ir.Bool(true))
			}
			// A profile's default is a member, which may have any action.
			if !table.ConstDefault && alt.On.Covers(false) && (!alt.Action.TableOnly || table.Profile != nil) {
				hit = t.Union(hit, t.Value(ir.Bool(false)))
			}
			if hit != valueset.Empty {
				planned.outcomes = append(planned.outcomes, outcome{alt.Action, t.typesOf(table, alt), hit})
			}
		}
		if table.ConstDefault && (!mayHit || row.AllowsOn(false, table.Default)) {
			planned.outcomes = append(planned.outcomes, t.exactly(table.Default, false))
		}
		rows = append(rows, planned)
	}
	return rows
}

func (t *typer) typesOf(table *ir.Table, alt policy.Alternative) []argument {
	args := make([]argument, len(alt.Args))
	for i, arg := range alt.Args {
		args[i].set = t.covering(arg.Set)
		if !t.lattice.Leq(arg.Label, t.observer) {
			args[i].label = t.secret(argumentName(table, alt.Action, i), arg.Label, t.observer)
		}
	}
	return args
}

func (t *typer) exactly(call ir.Invocation, hit bool) outcome {
	o := outcome{action: call.Action, hit: t.Value(ir.Bool(hit))}
	for _, v := range call.Args {
		o.args = append(o.args, argument{set: t.Value(v)})
	}
	return o
}

func (t *typer) planDefault(members []ir.Invocation, keys valueset.Set) plannedRow {
	row := plannedRow{guard: ir.True, keys: keys}
	if len(members) == 0 {
		members = []ir.Invocation{{}}
	}
	for _, call := range members {
		row.outcomes = append(row.outcomes, t.exactly(call, false))
	}
	return row
}

// keepSecrets adds to the plan of an installed table the outcomes in which the arguments
// that its contract makes secret are so, and range over the contract's sets.
func (t *typer) keepSecrets(table *ir.Table, rows []plannedRow) []plannedRow {
	var extra []plannedRow
	for _, row := range t.Policy.Rows(table) {
		for _, alt := range row.Alternatives {
			types := t.typesOf(table, alt)
			if !slices.ContainsFunc(types, func(a argument) bool { return a.label != nil }) {
				continue
			}
			for _, planned := range rows {
				for _, o := range planned.outcomes {
					if o.action == alt.Action {
						guard := ir.All(planned.guard, row.Guard)
						extra = append(extra, plannedRow{guard: guard, keys: planned.keys, outcomes: []outcome{t.hidden(o, types)}})
					}
				}
			}
		}
	}
	return append(rows, extra...)
}

func (t *typer) hidden(o outcome, types []argument) outcome {
	o.args = slices.Clone(o.args)
	for i, arg := range types {
		if arg.label != nil {
			o.args[i] = argument{t.either(arg.set, o.args[i].set), arg.label}
		}
	}
	return o
}
