package check

import (
	"context"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/typesys"
)

// largeTable is the number of entries from which a table is cheaper to audit than to type.
const largeTable = 1000

// runTypes runs the type system. A large table that keeps its contract does nothing that
// the contract does not allow, so a proof from the contract is tried first.
func runTypes(ctx context.Context, p typesys.Problem) (*typesys.Result, error) {
	if kept := byContracts(ctx, p); kept != nil {
		loose := p
		loose.Installed = kept
		if r, err := typesys.Check(ctx, loose, typesys.Options{}); err != nil || len(r.Flows) == 0 {
			return r, err
		}
	}
	return typesys.Check(ctx, p, typesys.Options{})
}

// byContracts returns what is installed, with the large tables that pass an audit left
// to their contracts, or nil if there are none.
func byContracts(ctx context.Context, p typesys.Problem) *entries.Installed {
	if p.Installed == nil {
		return nil
	}
	large := &entries.Installed{Tables: maps.Clone(p.Installed.Tables), Groups: p.Installed.Groups}
	for t, contents := range p.Installed.Tables {
		if len(contents.Entries) < largeTable || p.Policy.Tables[t] == nil {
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
