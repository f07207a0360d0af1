package check

import (
	"context"

	"github.com/p4ifc/p4ifc/internal/advise/flows"
	"github.com/p4ifc/p4ifc/typesys"
)

// Flows returns what may show where, in any form of req's program and under any reading of
// its entries. The request need not have a policy.
func Flows(ctx context.Context, req Request) (*flows.Matrix, error) {
	var problems []typesys.Problem
	for _, reading := range req.Entries.Readings() {
		if err := reading.Err(req.Program.Program); err != nil {
			return nil, err
		}
		// The written form comes first, as it has the order of the source.
		if written := req.Program.Written; written != nil {
			installed := newTranslation(req.Program.Program, written).installed(reading)
			problems = append(problems, typesys.Problem{Program: written, Policy: withWrites(req.WrittenPolicy, reading), Installed: installed})
		}
		problems = append(problems, typesys.Problem{Program: req.Program.Program, Policy: withWrites(req.Policy, reading), Installed: reading})
	}
	var all *flows.Matrix
	for _, p := range problems {
		m, err := flows.Find(ctx, p)
		switch {
		case err != nil:
			return nil, err
		case all == nil:
			all = m
		default:
			all.Join(m)
		}
	}
	return all, nil
}
