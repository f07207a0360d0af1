package check

import (
	"context"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// Audit holds what is installed against the contracts.
func Audit(ctx context.Context, prog *ir.Program, pol *policy.Policy, in Entries) ([]report.Violation, error) {
	found, err := await.Result(ctx, func() ([]p4runtime.Violation, error) { return p4runtime.Audit(ctx, prog, pol, in.Installed) })
	var violations []report.Violation
	for _, v := range found {
		violations = append(violations, report.Violation{Source: in.Name, Violation: v})
	}
	return violations, err
}

// Except returns the violations that are not among others. A violation stays the same
// while its entry moves in a file, or gets another example key.
func Except(violations, others []report.Violation) []report.Violation {
	known := map[[3]string]bool{}
	for _, v := range others {
		known[[3]string{v.Table, v.Entry, v.Reason}] = true
	}
	var rest []report.Violation
	for _, v := range violations {
		if !known[[3]string{v.Table, v.Entry, v.Reason}] {
			rest = append(rest, v)
		}
	}
	return rest
}
