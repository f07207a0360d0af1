package typesys

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// This file is the paper's rule T-Table. A lookup splits a class by the rows of the table's plan (plan.go),
// and then by the outcomes of each row. With a low key this is a low branch: both runs look up the same key,
// and both switches answer with the same action and the same public arguments. With a high key it is a high
// branch, since the runs may hit different entries.

// apply is T-Table. A high key raises the pc even if only one outcome is left, since two
// keys may hit two entries with other arguments.
func (t *typer) apply(s *ir.Apply, classes []*class, after *liveness) []*class {
	rows := t.planner.plan(s.Table)
	arms := make([][]*class, len(s.Arms))
	var done []*class
	for _, c := range classes {
		var key *flow
		for _, k := range s.Table.Keys {
			key = shorter(key, t.labelOf(c, k.Slot))
		}
		c.raise(key.through(s.Source(), t.stage, true))
		for _, row := range rows {
			states := t.matching(s.Table, row, c.states)
			if len(states) == 0 {
				continue
			}
			if row.pos.IsValid() {
				t.applied[row.pos] = true
			}
			for _, o := range row.outcomes {
				part := c.part(cloneStates(states))
				t.invoke(s, o, part)
				if o.action == nil {
					done = append(done, part)
				} else {
					arms[o.action.Index] = append(arms[o.action.Index], part)
				}
			}
		}
		c.drop()
	}
	for i, arm := range s.Arms {
		done = append(done, t.seq(arm, arms[i])...)
	}
	return t.meet(done, after)
}

// matching returns the states, refined to the keys of a row. They may be the ones given.
func (t *typer) matching(table *ir.Table, row plannedRow, states []*state) []*state {
	if row.guard != ir.True {
		states, _ = t.refine(cloneStates(states), row.guard)
	}
	if row.keys == valueset.Full {
		return states
	}
	var key ir.Expr = table.Keys[0].Slot
	for _, k := range table.Keys[1:] {
		key = ir.NewBinary(ir.Concat, key, k.Slot)
	}
	var inside []*state
	for _, s := range states {
		if narrowed := t.confine(s.clone(), key, row.keys); narrowed != nil {
			inside = append(inside, narrowed)
		}
	}
	return inside
}

// invoke is the copy-in of the paper's t-call.
func (t *typer) invoke(s *ir.Apply, o outcome, c *class) {
	if s.Hit != nil {
		t.define(c, s.Source(), s.Hit, t.fresh(1, o.hit), nil)
	}
	for i, arg := range o.args {
		slot := o.action.Params[i].Slot
		var x term
		if arg.set != valueset.Full || t.arguments.has(slot.ID) {
			x = t.fresh(slot.Bits, arg.set)
		}
		t.define(c, s.Source(), slot, x, high(0, slot.Bits, arg.label))
	}
}
