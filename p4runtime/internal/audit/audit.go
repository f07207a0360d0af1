// Package audit holds what is installed against the contracts of a policy.
package audit

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/text/spell"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// Violation is an entry, default action, multicast group or clone session that breaks its contract.
type Violation struct {
	Table  string // or "multicast", or "clone"
	Entry  string
	Pos    source.Pos // of the entry, if it is in a file
	Key    string     // an example; empty for a group, a session or a table without keys
	Reason string
	Row    string // the row that it breaks, as written
	RowPos source.Pos
}

// Audit returns a violation for each entry that wins or ties on some key for which the
// contract does not allow one of its actions, and likewise for each default action, group
// and session. Its error is the context's, or a *source.Error for a guard that is too intricate.
func Audit(ctx context.Context, prog *ir.Program, pol *policy.Policy, in *entries.Installed) ([]Violation, error) {
	var all []Violation
	for _, t := range prog.Tables {
		contents := in.Table(t)
		if contents.Unknown {
			continue
		}
		var found []Violation
		if contract := pol.Tables[t]; contract != nil {
			a, err := newAuditor(newShadows(ctx, t, contents.Entries), contract)
			if err != nil {
				return nil, err
			}
			if found, err = a.audit(contents); err != nil {
				return nil, err
			}
		}
		all = append(all, found...)
		all = append(all, premises(t, contents, found)...)
	}
	for _, id := range control.GroupIDs(in) {
		if v, ok := auditGroup(prog, pol, id, in.Groups[id]); ok {
			all = append(all, v)
		}
	}
	return slices.Concat(all, auditWrites(pol, in.Writes), auditUnwritten(prog, pol, in)), nil
}

// String returns the violation in one line, with its key and the row that it breaks.
func (v Violation) String() string {
	text := v.Table + ": " + v.Entry + ": " + v.Reason
	if v.Key != "" {
		text += "; for the key " + v.Key
	}
	if v.Row != "" {
		text += "; against the row " + v.Row + " (" + v.RowPos.String() + ")"
	}
	return text
}

// auditor holds the entries of one table against its contract.
type auditor struct {
	*shadows
	contract  *policy.TableContract
	guards    []valueset.Set          // for each row
	forbidden map[string]valueset.Set // by the rows that allow a call
}

func newAuditor(s *shadows, contract *policy.TableContract) (*auditor, error) {
	a := &auditor{shadows: s, contract: contract, forbidden: map[string]valueset.Set{}}
	if !a.Within(maxNodes, func() {
		for _, row := range a.contract.Rows {
			a.guards = append(a.guards, a.Cond(row.Guard, a.positions))
		}
	}) {
		return nil, source.Errorf(a.contract.Pos, "the guards of the contract for %s are too intricate to audit", a.table.Name)
	}
	return a, nil
}

func (a *auditor) audit(contents *entries.Table) (found []Violation, err error) {
	fallback := ir.Entry{Pos: contents.DefaultPos, Members: contents.Default}
	for i := range len(contents.Entries) + 1 {
		e := &fallback
		if i < len(contents.Entries) {
			e = &contents.Entries[i]
		}
		for _, call := range control.Calls(a.table, e.Members) {
			key, err := a.winningKey(e, a.forbids(e != &fallback, call))
			if err != nil {
				return nil, err
			}
			if key != nil {
				found = append(found, a.violation(e, e != &fallback, call, key))
				break
			}
		}
	}
	return found, nil
}

// possible returns the keys that a packet can look up: those within the keys' own masks.
func (a *auditor) possible() valueset.Set {
	keys := valueset.Full
	for _, key := range a.table.Keys {
		if key.Mask.Width() > 0 {
			keys = a.Intersect(keys, a.Match(a.positions[key.Slot], ir.Masked(ir.Zero(key.Slot.Bits), key.Mask.Not())))
		}
	}
	return keys
}

// forbids returns the keys for which the contract does not allow call on a hit, or on a miss.
func (a *auditor) forbids(hit bool, call ir.Invocation) valueset.Set {
	allowing := make([]byte, len(a.guards))
	for i, row := range a.contract.Rows {
		if row.AllowsOn(hit, call) {
			allowing[i] = 1
		}
	}
	keys, ok := a.forbidden[string(allowing)]
	if !ok {
		keys = a.possible()
		for i, guard := range a.guards {
			if allowing[i] == 1 {
				keys = a.Minus(keys, guard)
			}
		}
		a.forbidden[string(allowing)] = keys
	}
	return keys
}

func (a *auditor) violation(e *ir.Entry, hit bool, call ir.Invocation, key []ir.Value) Violation {
	var (
		whole   ir.Value
		example []string
	)
	for i, k := range a.table.Keys {
		whole = ir.Concat.Apply(whole, key[i])
		if k.Kind != ir.Selector || !key[i].IsZero() {
			example = append(example, k.Name+" = "+key[i].Show(k.Name))
		}
	}
	row := a.contract.Rows[slices.IndexFunc(a.guards, func(guard valueset.Set) bool { return a.Contains(guard, whole) })]
	return Violation{
		Table: a.table.Name, Entry: describe(a.table, e), Pos: e.Pos, Key: strings.Join(example, ", "),
		Reason: "runs " + showCall(call) + ", " + objection(row, hit, call), Row: row.Text, RowPos: row.Pos,
	}
}

func objection(row policy.Row, hit bool, call ir.Invocation) string {
	switch allowed := row.Allows(call); {
	case allowed && hit:
		return "which the contract allows only as the default action"
	case allowed:
		return "which the contract allows only through an entry"
	}
	for _, alt := range row.Alternatives {
		for i := 0; alt.Action == call.Action && alt.On.Covers(hit) && i < len(alt.Args); i++ {
			if name := call.Action.Params[i].Name; !alt.Args[i].Set.Contains(call.Args[i]) {
				return "but the contract needs " + name + " in " + spell.Set(name, alt.Args[i].Set)
			}
		}
	}
	return "which the contract does not allow"
}

func showCall(call ir.Invocation) string {
	args := make([]string, len(call.Args))
	for i, param := range call.Action.Params {
		args[i] = param.Name + " = " + call.Args[i].Show(param.Name)
	}
	return call.Action.Name + "(" + strings.Join(args, ", ") + ")"
}

// describe returns an entry's key and actions. One without matches is the default.
func describe(t *ir.Table, e *ir.Entry) string {
	var parts, calls []string
	for i, m := range e.Matches {
		if key := t.Keys[i]; m != ir.Any(key.Slot.Bits) || key.Kind == ir.LPM {
			parts = append(parts, key.Name+" "+spell.Match(key.Name, m))
		}
	}
	switch {
	case e.Matches == nil:
		parts = append(parts, "default action")
	case t.NeedsPriority():
		parts = append(parts, fmt.Sprint("priority ", e.Priority))
	}
	for _, call := range control.Calls(t, e.Members) {
		calls = append(calls, showCall(call))
	}
	return strings.Join(parts, ", ") + " => " + strings.Join(slices.Compact(calls), " | ")
}

func auditGroup(prog *ir.Program, pol *policy.Policy, id entries.GroupID, group *entries.Group) (Violation, bool) {
	number := ir.Uint(ir.ReplicaIDBits, uint64(id.ID))
	allowed, named := pol.Ports(id.Kind, number)
	var strays []string
	for _, r := range group.Replicas {
		port := ir.Uint(prog.OutPort.Bits, uint64(r.Port))
		if text := fmt.Sprint(r.Port); named && !allowed.Contains(port) && !slices.Contains(strays, text) {
			strays = append(strays, text)
		}
	}
	if len(strays) == 0 {
		return Violation{}, false
	}
	line := pol.Replication[slices.IndexFunc(pol.Replication, func(r policy.Replication) bool {
		return r.Kind == id.Kind && r.IDs.Contains(number)
	})]
	return Violation{
		Table: id.Kind.String(), Entry: id.String(), Pos: group.Pos, Row: line.Text, RowPos: line.Pos,
		Reason: "reaches port " + strings.Join(strays, ", ") + ", but the contract allows only " + spell.Set("port", allowed),
	}, true
}
