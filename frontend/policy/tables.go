package policy

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

func (r *resolver) table(d contractDecl) {
	t := r.findTable(d.name)
	if first := r.pol.Tables[t]; first != nil {
		fail(d.name.pos, "table %s already has a contract, at %s", t.Name, first.Pos)
	}
	contract := &policy.TableContract{Pos: d.pos}
	guards, uncovered := r.guards(d, newKeyScope(r, t))
	for i, written := range d.rows {
		resolved := policy.Row{Pos: written.pos, Text: written.text, Guard: guards[i]}
		for _, c := range written.calls {
			resolved.Alternatives = append(resolved.Alternatives, r.alternative(t, c))
		}
		contract.Rows = append(contract.Rows, resolved)
	}
	if v, known := ir.ConstValue(uncovered); !known || !v.IsZero() {
		contract.Rows = append(contract.Rows, policy.Anything(t, uncovered, r.pol.Lattice))
	}
	r.pol.Tables[t] = contract
}

func (r *resolver) findTable(n name) *ir.Table {
	tableName := func(t *ir.Table) string { return t.Name }
	tables := Tables(r.prog)
	if len(matching(n.text, namesOf(tables, tableName))) == 0 {
		for _, i := range matching(n.text, namesOf(r.prog.Tables, tableName)) {
			if r.prog.Tables[i].ValueSet {
				fail(n.pos, "%s is a parser value set, which has no actions for a contract to bound", n)
			}
		}
	}
	return find(n, "table", "the program", tables, tableName)
}

// guards returns the guard of each row, with "otherwise" spelt out, and the condition
// that none of them holds.
func (r *resolver) guards(d contractDecl, in scope) (guards []ir.Expr, uncovered ir.Expr) {
	if len(d.rows) == 0 {
		r.warn(d.pos, "the contract of %s has no rows, so it allows anything", d.name)
	}
	var written []ir.Expr
	guards = make([]ir.Expr, len(d.rows))
	for i, row := range d.rows {
		if row.guard != nil {
			guards[i] = r.cond(row.guard, in)
			written = append(written, guards[i])
		}
	}
	otherwise := ir.NewNot(ir.Some(written...))
	uncovered = otherwise
	for i, row := range d.rows {
		if row.guard == nil {
			if uncovered != otherwise {
				// Each further "otherwise" repeats all the guards.
				r.spend(row.pos, len(written))
			}
			guards[i], uncovered = otherwise, ir.False
		}
	}
	return guards, uncovered
}

func (r *resolver) alternative(t *ir.Table, c call) policy.Alternative {
	action := find(c.name, "action", "table "+t.Name, t.Actions, func(a *ir.Action) string { return a.Name })
	requirePossible(t, action, c)
	alt := policy.Alternative{Action: action, Args: make([]policy.Type, len(action.Params)), On: c.on}
	for _, a := range c.args {
		param := find(a.name, "parameter", "action "+action.Name, action.Params, func(p ir.Param) string { return p.Name })
		i := slices.Index(action.Params, param)
		if alt.Args[i].Set != nil {
			fail(a.name.pos, "parameter %s is named twice", a.name)
		}
		alt.Args[i] = r.argType(a, slotShape(param.Name, param.Slot))
	}
	for i, param := range action.Params {
		if alt.Args[i].Set == nil {
			alt.Args[i] = r.argType(arg{}, slotShape(param.Name, param.Slot))
		}
	}
	if alt.On == policy.Miss && t.ConstDefault && !alt.Allows(t.Default) {
		fail(c.name.pos, "a miss cannot run %s with these arguments: the const default action of %s is %s", action.Name, t.Name, t.Default)
	}
	return alt
}

// requirePossible refuses a "hit" or "miss" that no switch can do. A row of only such
// alternatives would leave its packets out of the proof.
func requirePossible(t *ir.Table, action *ir.Action, c call) {
	switch {
	case c.on == policy.HitOrMiss || c.on.Possible(t, action):
	case c.on == policy.Hit && len(t.Keys) == 0:
		fail(c.name.pos, "table %s has no keys, so it never hits", t.Name)
	case c.on == policy.Hit:
		fail(c.name.pos, "no entry of table %s can run %s", t.Name, action.Name)
	case t.ConstDefault:
		fail(c.name.pos, "a miss cannot run %s: the const default action of %s is %s", action.Name, t.Name, t.Default.Action.Name)
	default:
		fail(c.name.pos, "%s cannot be the default action of table %s", action.Name, t.Name)
	}
}

// argType returns the type that a gives to a parameter: by default, any public value.
func (r *resolver) argType(a arg, to shape) policy.Type {
	if a.set == nil {
		return policy.Type{Set: ir.Set{ir.Any(to.width)}, Label: r.label(a.label)}
	}
	return policy.Type{Set: r.set(a.set, to), Label: r.label(a.label)}
}
