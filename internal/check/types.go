package check

import (
	"context"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/typesys"
)

// Types runs the type system. A large table that keeps its contract does nothing that
// the contract does not allow, so a proof from the contract is tried first.
func Types(ctx context.Context, p typesys.Problem, opts typesys.Options) (*typesys.Result, error) {
	if kept := byContracts(ctx, p, opts.Limits.OrDefault().AuditedEntries); kept != nil {
		loose := p
		loose.Installed = kept
		if r, err := typesys.Check(ctx, loose, opts); err != nil || len(r.Flows) == 0 {
			return r, err
		}
	}
	return typesys.Check(ctx, p, opts)
}

// byContracts returns what is installed, with the large tables that pass an audit left
// to their contracts, or nil if there are none.
func byContracts(ctx context.Context, p typesys.Problem, largeTable int) *entries.Installed {
	if p.Installed == nil {
		return nil
	}
	large := &entries.Installed{Tables: maps.Clone(p.Installed.Tables), Groups: p.Installed.Groups}
	for t, contents := range p.Installed.Tables {
		if len(contents.Entries) < largeTable || p.Policy.Tables[t] == nil || !withinScope(t, contents) {
			delete(large.Tables, t)
		}
	}
	if len(large.Tables) == 0 {
		return nil
	}
	violations, err := p4runtime.Audit(ctx, p.Program, p.Policy, large)
	if err != nil {
		return nil
	}
	loose := &entries.Installed{Tables: maps.Clone(p.Installed.Tables), Groups: p.Installed.Groups}
	for t := range large.Tables {
		if slices.ContainsFunc(violations, func(v p4runtime.Violation) bool { return v.Table == t.Name }) {
			return nil
		}
		loose.Tables[t] = &entries.Table{Unknown: true}
	}
	return loose
}

// withinScope reports whether the contents do only what the type system expects of a table
// that it knows by its contract. An audit does not look at these things.
func withinScope(t *ir.Table, contents *entries.Table) bool {
	usable := func(members []ir.Invocation, excluded func(*ir.Action) bool) bool {
		return len(members) > 0 && !slices.ContainsFunc(members, func(call ir.Invocation) bool { return excluded(call.Action) })
	}
	switch {
	case keyspace.Fixed(t), t.ConstDefault && !t.IsDefault(contents.Default):
		return false
	case !usable(contents.Default, func(a *ir.Action) bool { return a.TableOnly && t.Profile == nil }):
		return false
	}
	return !slices.ContainsFunc(contents.Entries, func(e ir.Entry) bool {
		return !usable(e.Members, func(a *ir.Action) bool { return a.DefaultOnly })
	})
}
