package p4runtime

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/audit"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/derive"
)

// Violation is an entry, default action, multicast group or clone session that breaks its
// contract, or else something that every proof takes for granted.
type Violation struct {
	Table  string // or "multicast", or "clone"
	Entry  string
	Pos    source.Pos // of the entry, if it is in a file
	Key    string     // an example; empty for a group, a session or a table without keys
	Reason string
	Row    string // the row that it breaks, as written, if it breaks one
	RowPos source.Pos
}

// Audit returns a violation for each entry that wins or ties on some key for which the
// contract does not allow one of its actions, and likewise for each default action, group
// and session. Its error is the context's, or a *source.Error for a guard that is too intricate.
func Audit(ctx context.Context, prog *ir.Program, pol *policy.Policy, in *entries.Installed) ([]Violation, error) {
	found, err := audit.Audit(ctx, prog, pol, in)
	var violations []Violation
	for _, v := range found {
		violations = append(violations, Violation(v))
	}
	return violations, err
}

// Derive returns a policy file of contracts that all the switches meet. With none, they
// are the loosest that the program allows. Its error is the context's.
func Derive(ctx context.Context, prog *ir.Program, switches ...*entries.Installed) (string, error) {
	return derive.Derive(ctx, prog, switches...)
}

// Groups returns the multicast groups and then the clone sessions of a switch, by their
// numbers. It leaves out the groups that the server keeps for the sake of a session.
func Groups(in *entries.Installed) []entries.GroupID {
	return slices.DeleteFunc(control.GroupIDs(in), func(id entries.GroupID) bool { return control.BacksSession(in, id) })
}
