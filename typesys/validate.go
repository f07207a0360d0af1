package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A proof is about the switches that keep the contracts. If no switch can keep one, the proof is vacuous.
// Worse, a key for which a table's plan has no outcome would silently disappear from the typing. So before
// anything is typed, each contract is checked against what the program fixes, such as its const entries and
// its const default action.

// Validate returns a *source.Error for a contract that no switch running the program can
// meet, since its constant entries or default action break it, or that would hide what a
// built-in extern does with state or with the packet.
func Validate(prog *ir.Program, pol *policy.Policy) (warnings []source.Warning, err error) {
	for _, table := range prog.Tables {
		contract := pol.Tables[table]
		if contract == nil {
			continue
		}
		more, err := validateTable(table, contract)
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, more...)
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

func validateTable(table *ir.Table, contract *policy.TableContract) (warnings []source.Warning, err error) {
	hasConstants := table.ConstEntries || table.ConstDefault
	if !hasConstants && !keyspace.NeedsDefault(table, contract.Rows) {
		return nil, nil
	}
	finished := keyspace.With(table, contract.Rows, func(k *keyspace.Space) {
		v := &validator{Space: k}
		if hasConstants {
			err = v.validate()
		}
		if _, keepable := k.LawfulDefault(); !keepable {
			v.warnings = append(v.warnings, source.Warnf(contract.Pos,
				"no switch keeps the contract for %s: it allows no one default action for all the keys that can have no entry", table.Name))
		}
		warnings = v.warnings
	})
	if !finished && hasConstants {
		return nil, source.Errorf(contract.Pos, "the contract for %s is too intricate to hold against its constant entries", table.Name)
	}
	return warnings, err
}

// validator holds a contract against the constant entries and default action of its table.
type validator struct {
	*keyspace.Space
	warnings []source.Warning
}

func (v *validator) validate() error {
	misses := valueset.Full
	if v.Table.ConstEntries {
		entries := slices.Clone(v.Table.Entries)
		slices.SortStableFunc(entries, func(a, b ir.Entry) int { return b.Rank - a.Rank })
		for _, e := range entries {
			wins := v.Intersect(misses, v.Key(e.Matches))
			for _, call := range e.Members {
				if row := v.broken(wins, v.Allowing(true, call)); row != nil {
					return source.Errorf(row.Pos, "the const entry at %s runs %s, which this row of the contract for %s does not allow",
						e.Pos, call.Action.Name, v.Table.Name)
				}
			}
			misses = v.Minus(misses, wins)
		}
	}
	if v.Table.ConstDefault {
		return v.validateDefault(misses)
	}
	if row := v.broken(misses, v.mayMiss()); row != nil {
		return source.Errorf(row.Pos, "this row allows no default action, and has keys that none of the const entries of %s matches", v.Table.Name)
	}
	return nil
}

func (v *validator) validateDefault(misses valueset.Set) error {
	call := v.Table.Default
	if !v.Table.ConstEntries { // a row that says "hit" throughout needs no reminder
		misses = v.Intersect(misses, v.mayMiss())
	}
	row := v.broken(misses, v.Allowing(false, call))
	switch {
	case row == nil:
	case keyspace.Fixed(v.Table) || v.Allowing(false, call) == valueset.Empty:
		return source.Errorf(row.Pos, "the const default action of %s is %s, which this row of its contract does not allow",
			v.Table.Name, call.Action.Name)
	default:
		v.warnings = append(v.warnings, source.Warnf(row.Pos,
			"this row does not allow %s, the const default action of %s, so it holds only while each of its keys hits an entry",
			call.Action.Name, v.Table.Name))
	}
	return nil
}

// mayMiss returns the keys for which the contract allows some default action.
func (v *validator) mayMiss() valueset.Set {
	return v.Offering(func(alt policy.Alternative) bool {
		return alt.On.Covers(false) && (v.Table.ConstDefault || policy.Miss.Possible(v.Table, alt.Action))
	})
}

// broken returns a row that covers one of keys that is not allowed, or nil.
func (v *validator) broken(keys, allowed valueset.Set) *policy.Row {
	keys = v.Minus(keys, allowed)
	for i, guard := range v.Guards {
		if v.Intersect(keys, guard) != valueset.Empty {
			return &v.Rows[i]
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
