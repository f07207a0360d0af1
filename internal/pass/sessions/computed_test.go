package sessions_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/sessions"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// The temporary is always 0, but the session is not the temporary.
func TestSessionThatIsComputedMayBeAny(t *testing.T) {
	temporary := &ir.Slot{Name: "$session", Bits: 8, Temporary: true}
	installed := &entries.Installed{}
	installed.SetGroup(entries.GroupID{Kind: ir.Clone, ID: 5}, &entries.Group{ViaGroup: true})
	for _, id := range []ir.Expr{
		ir.NewNot(temporary),
		&ir.Binary{Op: ir.Sub, X: ir.NewConst(8, 0), Y: temporary},
		&ir.Binary{Op: ir.Concat, X: ir.NewConst(8, 1), Y: temporary},
	} {
		clone := &ir.Fork{Replicas: &ir.Replicas{Kind: ir.Clone, ID: id}}
		if !sessions.MayUseGroup(&ir.Program{Stages: []*ir.Stage{{Body: []ir.Stmt{clone}}}}, installed) {
			t.Errorf("a group is ruled out for the session %s", ir.ExprString(id))
		}
	}
}
