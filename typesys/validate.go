package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A proof holds for the switches that keep the contracts. If none can, it holds for the wrong reason,
// and worse, a key for which the plan has no outcome would drop out of the typing. So a contract is
// held against what the program fixes before anything is typed.

// validateNodes bounds the decision diagrams of one contract.
const validateNodes = 1 << 22

// Validate returns a *source.Error for a contract that no switch running the program can
// meet, since its constant entries or default action break it, or that would hide what a
// built-in extern does with state or with the packet.
func Validate(prog *ir.Program, pol *policy.Policy) (warnings []source.Warning, err error) {
	for _, table := range prog.Tables {
		if contract := pol.Tables[table]; contract != nil && (table.ConstEntries || table.ConstDefault) {
			v := &validator{Space: valueset.NewSpace(), table: table, contract: contract}
			if !v.Within(validateNodes, func() { err = v.validate() }) {
				err = source.Errorf(contract.Pos, "the contract for %s is too intricate to hold against its constant entries", table.Name)
			}
			if err != nil {
				return nil, err
			}
			warnings = append(warnings, v.warnings...)
		}
	}
	eachExternContract(prog, pol, func(call *ir.Call, contract *policy.ExternContract) {
		if err == nil {
			err = validateExtern(prog, call, contract)
		}
	})
	return warnings, err
}

func eachExternContract(prog *ir.Program, pol *policy.Policy, visit func(*ir.Call, *policy.ExternContract)) {
	if len(pol.Externs) == 0 {
		return
	}
	prog.Walk(func(s ir.Stmt) {
		if call, ok := s.(*ir.Call); ok && pol.Externs[call] != nil {
			visit(call, pol.Externs[call])
		}
	})
}

type validator struct {
	*valueset.Space
	table    *ir.Table
	contract *policy.TableContract
	guards   []valueset.Set // for each row
	warnings []source.Warning
}

func (v *validator) validate() error {
	at, width := map[*ir.Slot]int{}, 0
	for _, key := range v.table.Keys {
		at[key.Slot], width = width, width+key.Slot.Bits
	}
	for _, row := range v.contract.Rows {
		v.guards = append(v.guards, v.Cond(row.Guard, at))
	}
	misses := valueset.Full
	if v.table.ConstEntries {
		entries := slices.Clone(v.table.Entries)
		slices.SortStableFunc(entries, func(a, b ir.Entry) int { return b.Rank - a.Rank })
		for _, e := range entries {
			wins := v.Intersect(misses, v.Key(e.Matches))
			for _, call := range e.Members {
				if row := v.broken(wins, v.allowed(true, call)); row != nil {
					return source.Errorf(row.Pos, "the const entry at %s runs %s, which this row of the contract for %s does not allow",
						e.Pos, call.Action.Name, v.table.Name)
				}
			}
			misses = v.Minus(misses, wins)
		}
	}
	if v.table.ConstDefault {
		return v.validateDefault(misses)
	}
	if row := v.broken(misses, v.mayMiss()); row != nil {
		return source.Errorf(row.Pos, "this row allows no default action, and has keys that none of the const entries of %s matches", v.table.Name)
	}
	return nil
}

func (v *validator) validateDefault(misses valueset.Set) error {
	call := v.table.Default
	if !v.table.ConstEntries { // a row that says "hit" throughout needs no reminder
		misses = v.Intersect(misses, v.mayMiss())
	}
	row := v.broken(misses, v.allowed(false, call))
	switch {
	case row == nil:
	case v.table.ConstEntries || len(v.table.Keys) == 0 || v.allowed(false, call) == valueset.Empty:
		return source.Errorf(row.Pos, "the const default action of %s is %s, which this row of its contract does not allow",
			v.table.Name, call.Action.Name)
	default:
		v.warnings = append(v.warnings, source.Warnf(row.Pos,
			"this row does not allow %s, the const default action of %s, so it holds only while each of its keys hits an entry",
			call.Action.Name, v.table.Name))
	}
	return nil
}

// allowed returns the keys for which the contract allows call on a hit, or on a miss.
func (v *validator) allowed(hit bool, call ir.Invocation) valueset.Set {
	return v.keysOf(func(row policy.Row) bool { return row.AllowsOn(hit, call) })
}

// mayMiss returns the keys for which the contract allows some default action.
func (v *validator) mayMiss() valueset.Set {
	return v.keysOf(func(row policy.Row) bool {
		return slices.ContainsFunc(row.Alternatives, func(alt policy.Alternative) bool {
			return alt.On.Covers(false) && (v.table.ConstDefault || policy.Miss.Possible(v.table, alt.Action))
		})
	})
}

func (v *validator) keysOf(chosen func(policy.Row) bool) valueset.Set {
	keys := valueset.Empty
	for i, row := range v.contract.Rows {
		if chosen(row) {
			keys = v.Union(keys, v.guards[i])
		}
	}
	return keys
}

// broken returns a row that covers one of keys that is not allowed, or nil.
func (v *validator) broken(keys, allowed valueset.Set) *policy.Row {
	keys = v.Minus(keys, allowed)
	for i, guard := range v.guards {
		if v.Intersect(keys, guard) != valueset.Empty {
			return &v.contract.Rows[i]
		}
	}
	return nil
}

// validateExtern refuses to let a contract drop a flow without saying so: one through
// state or the payload, which a built-in extern's arguments do not show.
func validateExtern(prog *ir.Program, call *ir.Call, contract *policy.ExternContract) error {
	var reads, writes bool
	ir.Walk(call.Model, func(s ir.Stmt) {
		switch s := s.(type) {
		case *ir.Load, *ir.Measure:
			reads = true
		case *ir.Store, *ir.Abort:
			writes = true
		case *ir.Assign:
			ir.WalkExpr(s.Src, func(e ir.Expr) {
				hash, ok := e.(*ir.Hash)
				reads = reads || ok && hash.Payload
			})
		case *ir.If, *ir.Block, *ir.Break, *ir.Loop, *ir.Call, *ir.Choose: // which touch no state themselves
		case *ir.Apply, *ir.Extract, *ir.Advance, *ir.Rewind, *ir.Repack, *ir.Send, *ir.Fork, *ir.Leftover, *ir.Supply:
			writes = true // no model has one, and a contract could not stand for it
		}
	})
	if writes {
		return source.Errorf(contract.Pos, "%s changes the state of the switch, which a contract cannot describe", call.Extern.Name)
	}
	if hasHiddenEffect(prog, call) {
		return source.Errorf(contract.Pos, "%s acts on the packet, and a contract can only replace what an extern writes", call.Extern.Name)
	}
	for _, row := range contract.Rows {
		for _, arg := range call.Args {
			for _, out := range arg.Out {
				if _, given := row.Results[out]; reads && !given {
					return source.Errorf(row.Pos, "%s reads more than its arguments, so this row must give %s a label", call.Extern.Name, arg.Name)
				}
			}
		}
	}
	return nil
}
