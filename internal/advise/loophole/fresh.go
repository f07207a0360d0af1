package loophole

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// A switch forwards from the moment that it starts, and until the control plane has filled a
// table, that runs the program's default action, whatever its contract says. The other tables
// may have been filled by then, so each row is made to allow that default as well.

func freshDefaults(p typesys.Problem) kind {
	k := kind{
		message: "a freshly started switch runs the default action of %[1]s, which the contract does not allow, and that %[2]s break the policy; " +
			"give the table a safe default in the program, or fill it before any packet arrives",
	}
	var tables []*ir.Table
	for _, t := range p.Program.Tables {
		contract := p.Policy.Tables[t]
		if contract == nil || p.Installed != nil && !p.Installed.Table(t).Unknown {
			continue
		}
		if i := slices.IndexFunc(contract.Rows, func(row policy.Row) bool { return isBrokenAtFirst(t, row) }); i >= 0 {
			tables, k.suspects = append(tables, t), append(k.suspects, suspect{contract.Rows[i].Pos, t.Name + " (" + t.Default.Action.Name + ")"})
		}
	}
	k.meant = func(chosen []int) typesys.Problem {
		pol := *p.Policy
		pol.Tables = maps.Clone(pol.Tables)
		for _, i := range chosen {
			pol.Tables[tables[i]] = withDefault(tables[i], pol.Tables[tables[i]], pol.Lattice)
		}
		return typesys.Problem{Program: p.Program, Policy: &pol, Installed: p.Installed}
	}
	return k
}

// isBrokenAtFirst reports whether a row does not allow the program's default action. Of a const
// one the type system has warned, or refused the contract, unless the row says "hit" throughout.
func isBrokenAtFirst(t *ir.Table, row policy.Row) bool {
	mayMiss := slices.ContainsFunc(row.Alternatives, func(alt policy.Alternative) bool { return alt.On.Covers(false) })
	if t.ConstDefault && (t.ConstEntries || mayMiss) {
		return false
	}
	return !row.AllowsOn(false, t.Default)
}

func withDefault(t *ir.Table, contract *policy.TableContract, lattice *policy.Lattice) *policy.TableContract {
	fallback := policy.Alternative{Action: t.Default.Action, On: policy.Miss}
	for _, v := range t.Default.Args {
		fallback.Args = append(fallback.Args, policy.Type{Set: ir.Set{ir.Exactly(v)}, Label: lattice.Bottom()})
	}
	rows := slices.Clone(contract.Rows)
	for i, row := range rows {
		if isBrokenAtFirst(t, row) {
			rows[i].Alternatives = append(slices.Clip(row.Alternatives), fallback)
		}
	}
	return &policy.TableContract{Pos: contract.Pos, Rows: rows}
}
