package typesys

import (
	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// This file types calls of externs. There are three cases:
//
//   - Where a row of a contract applies, the results that it names get its set and label. That is trusted.
//   - Otherwise a built-in extern is typed by its model, which is ordinary IR.
//   - Any other extern may return any values. They are labelled with the join of all its arguments and,
//     for an instance, of all that any call has ever given that instance. This is sound under the
//     claim's assumption that an extern has no other inputs.

// call is T-Extern. Calls of actions and functions, the paper's T-Call, need no rule:
// the front end has spelt out their copy-in, body and copy-out.
func (t *typer) call(s *ir.Call, classes []*class, after *liveness) []*class {
	contract := t.Policy.Externs[s]
	if contract == nil {
		return t.uncontracted(s, classes)
	}
	var done, uncovered []*class
	guards := make([]ir.Expr, len(contract.Rows))
	for i, row := range contract.Rows {
		guards[i] = row.Guard
	}
	for _, c := range classes {
		// The paper demands that guards be no higher than results; we raise the pc instead.
		for _, guard := range guards {
			if yes, no := t.refine(cloneStates(c.states), guard); len(yes) > 0 && len(no) > 0 {
				c.raise(t.labelOf(c, guard).through(s.Source(), t.stage, true))
			}
		}
		for i := range contract.Rows {
			row := &contract.Rows[i]
			if states, _ := t.refine(cloneStates(c.states), row.Guard); len(states) > 0 {
				part := c.part(states)
				t.applied[row.Pos] = true
				t.results(s, part, row.Results)
				done = append(done, part)
			}
		}
		uncovered = append(uncovered, t.assume([]*class{c}, ir.NewNot(ir.Some(guards...)))...)
	}
	return t.meet(append(done, t.uncontracted(s, uncovered)...), after)
}

func (t *typer) uncontracted(s *ir.Call, classes []*class) []*class {
	if s.Extern.Builtin {
		return t.seq(s.Model, classes)
	}
	for _, c := range classes {
		t.results(s, c, nil)
	}
	return classes
}

// results gives each slot that a call can write its type in given, or else any value
// and the least upper bound of all that the extern has read.
func (t *typer) results(s *ir.Call, c *class, given map[*ir.Slot]policy.Type) {
	var read *flow
	for _, arg := range s.Args {
		read = shorter(read, t.labelOf(c, arg.In...))
	}
	if name := s.Extern.Instance; name != "" {
		rise(t.carried.instances, name, t.passing(high(0, 1, lub(read, c.pc)), s.Source()))
		rise(t.carried.instances, name, t.orderLabels(c, s.Source(), 1))
		read = lub(read, t.carried.instances[name].lub())
	}
	for _, arg := range s.Args {
		for _, out := range arg.Out {
			x, f := unknown(out.Bits).named(), read
			if result, ok := given[out]; ok {
				x, f = t.fresh(out.Bits, t.covering(result.Set)), t.secret(secret.Result(s, arg), result.Label, t.observer)
			}
			t.define(c, s.Source(), out, x, high(0, out.Bits, f))
		}
	}
}
