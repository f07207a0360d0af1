package rules

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// The tables are acl (ternary), route (lpm), spread (exact and selector) and keyless. Their keys are
// named key and hashed, and their actions are skip, which is the default, set(value) and put(value).
//
// A MATCH is a number, any, mask(value, mask), prefix(value, length) or span(first, last). The parts
// "tables" and "installed" of a case have these statements:
//
//	entry(acl, MATCH, rank, set(1), ...)   an entry, with the members of its group
//	miss(acl, set(1), ...)                 the default action
//	constEntries(acl)  constDefault(acl)   only in "tables"
//	tableOnly(acl)  defaultOnly(acl)       the same, of the action set
//	multicast(id, port, ...)  clone(id, port, ...)    only in "installed"; the instances count from 1
//	unknown(acl)                           only in "installed": the table could not be read

var keyKinds = map[string][]ir.MatchKind{"acl": {ir.Ternary}, "route": {ir.LPM}, "spread": {ir.Exact, ir.Selector}, "keyless": nil}

func (b *builder) table(e ast.Expr) *ir.Table {
	name := types.ExprString(e)
	if i := slices.IndexFunc(b.Tables, func(t *ir.Table) bool { return t.Name == name }); i >= 0 {
		return b.Tables[i]
	}
	t := &ir.Table{Name: name, Actions: []*ir.Action{{Name: "skip"}}}
	for i, kind := range lookUp(b, keyKinds, e) {
		key := []string{"key", "hashed"}[i]
		t.Keys = append(t.Keys, ir.Key{Name: key, Expr: key, Kind: kind, Slot: b.NewSlot(name+"."+key, 8)})
		if kind == ir.Selector {
			t.Profile = &ir.Profile{Name: "members", Selector: true, Hash: ir.Identity}
		}
	}
	for _, action := range []string{"set", "put"} {
		params := []ir.Param{{Name: "value", Slot: b.NewSlot(name+"."+action+".value", 8)}}
		t.Actions = append(t.Actions, &ir.Action{Name: action, Index: len(t.Actions), Params: params})
	}
	t.Default, b.Tables = ir.Invocation{Action: t.Actions[0]}, append(b.Tables, t)
	return t
}

func (b *builder) match(e ast.Expr, bits int) ir.Match {
	value := func(e ast.Expr) ir.Value { return ir.Uint(bits, uint64(b.number(e))) }
	switch name, args := callOf(e); {
	case name == "mask":
		return ir.Masked(value(args[0]), value(args[1]))
	case name == "prefix":
		return ir.Prefix(value(args[0]), b.number(args[1]))
	case name == "span":
		return ir.Between(value(args[0]), value(args[1]))
	case types.ExprString(e) == "any":
		return ir.Any(bits)
	}
	return ir.Exactly(value(e))
}

func (b *builder) members(t *ir.Table, calls []ast.Expr) []ir.Invocation {
	actions := map[string]*ir.Action{}
	for _, action := range t.Actions {
		actions[action.Name] = action
	}
	var members []ir.Invocation
	for _, call := range calls {
		name, args := callOf(call)
		member := ir.Invocation{Action: lookUp(b, actions, ast.NewIdent(name))}
		for _, arg := range args {
			member.Args = append(member.Args, ir.Uint(8, uint64(b.number(arg))))
		}
		members = append(members, member)
	}
	return members
}

func (b *builder) entry(t *ir.Table, args []ast.Expr) ir.Entry {
	matches := []ir.Match{b.match(args[0], 8), ir.Any(8)}[:len(t.Keys)]
	return ir.Entry{Matches: matches, Rank: b.number(args[1]), Priority: b.number(args[1]), Members: b.members(t, args[2:])}
}

// install returns what code installs, or nil if there is no code.
func (b *builder) install(code string) *entries.Installed {
	if strings.TrimSpace(code) == "" {
		return nil
	}
	in := &entries.Installed{}
	b.configure(code, in)
	return in
}

// configure runs statements about tables: on in, or on the program if that is nil.
func (b *builder) configure(code string, in *entries.Installed) {
	for _, s := range b.parse(code) {
		b.setUp(s, in)
	}
}

func (b *builder) setUp(s ast.Stmt, in *entries.Installed) {
	name, args := callOf(s.(*ast.ExprStmt).X)
	if kind, isGroup := replicaKinds[name]; isGroup {
		group := &entries.Group{}
		for i, port := range args[1:] {
			group.Replicas = append(group.Replicas, entries.Replica{Port: b.number(port), Instance: i + 1})
		}
		in.SetGroup(entries.GroupID{Kind: kind, ID: b.number(args[0])}, group)
	} else if t := b.table(args[0]); in == nil {
		b.declare(t, name, args[1:])
	} else {
		b.fill(t, in.Edit(t), name, args[1:])
	}
}

func (b *builder) declare(t *ir.Table, statement string, args []ast.Expr) {
	switch statement {
	case "entry":
		t.Entries = append(t.Entries, b.entry(t, args))
	case "miss":
		t.Default = b.members(t, args)[0]
	default:
		set := t.Actions[1]
		flags := map[string]*bool{"constEntries": &t.ConstEntries, "constDefault": &t.ConstDefault, "tableOnly": &set.TableOnly, "defaultOnly": &set.DefaultOnly}
		*lookUp(b, flags, ast.NewIdent(statement)) = true
	}
}

func (b *builder) fill(t *ir.Table, contents *entries.Table, statement string, args []ast.Expr) {
	switch statement {
	case "entry":
		contents.Entries = append(contents.Entries, b.entry(t, args))
	case "miss":
		contents.Default = b.members(t, args)
	case "unknown":
		contents.Unknown = true
	default:
		b.t.Fatalf("unknown statement %q", statement)
	}
}
