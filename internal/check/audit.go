package check

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// Audit holds every reading of what is installed against the contracts.
func Audit(ctx context.Context, prog *ir.Program, pol *policy.Policy, in Entries) ([]report.Violation, error) {
	var all []report.Violation
	for _, reading := range in.Readings() {
		found, err := await.Result(ctx, func() ([]p4runtime.Violation, error) { return p4runtime.Audit(ctx, prog, pol, reading) })
		if err != nil {
			return all, err
		}
		var violations []report.Violation
		for _, v := range found {
			violations = append(violations, report.Violation{Source: in.Name, Violation: v})
		}
		all = append(all, Except(violations, all)...)
	}
	return all, nil
}

// Count returns how much the control plane has installed, by the first reading.
func Count(prog *ir.Program, in Entries) report.Source {
	seen := report.Source{Name: in.Name, Unseen: in.Unseen}
	for _, t := range prog.Tables {
		contents := in.Installed.Table(t)
		if !t.ConstEntries && len(t.Entries) == 0 {
			seen.Entries += len(contents.Entries)
		}
		if !t.IsDefault(contents.Default) {
			seen.Defaults++
		}
	}
	for _, id := range p4runtime.Groups(in.Installed) {
		if id.Kind == ir.Multicast {
			seen.Groups++
		} else {
			seen.Sessions++
		}
	}
	return seen
}

// LooseGroups names the installed groups and sessions that no contract bounds.
func LooseGroups(pol *policy.Policy, in Entries) []string {
	var names []string
	for _, reading := range in.Readings() {
		for _, id := range p4runtime.Groups(reading) {
			_, bounded := pol.Ports(id.Kind, ir.Uint(ir.ReplicaIDBits, uint64(id.ID)))
			if !bounded && !slices.Contains(names, id.String()) {
				names = append(names, id.String())
			}
		}
	}
	return names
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
