package audit

import (
	"errors"
	"testing"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/pass/refutation"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// Each rival tests one bit of both keys. The keys that none of them matches have an exponentially
// large decision diagram, so the audit asks the SAT solver whether the default action ever runs.
func TestFaultyEnginePassesNoAudit(t *testing.T) {
	const bits = 20
	prog, table := oneTable([]ir.MatchKind{ir.Ternary, ir.Ternary}, []int{bits, bits})
	in := &entries.Installed{}
	contents := in.Edit(table)
	contents.Default = []ir.Invocation{{Action: table.Actions[1], Args: []ir.Value{ir.Uint(9, 1)}}}
	for i := range bits {
		isZero := ir.Masked(ir.Zero(bits), ir.Uint(bits, 1<<i))
		contents.Entries = append(contents.Entries, ir.Entry{Matches: []ir.Match{isZero, isZero}, Rank: i + 1, Members: []ir.Invocation{table.Default}})
	}
	pol, err := policyfile.Parse(prog, "test.ifc", "table t { k0[19:19] == 1 -> drop(); otherwise -> drop() | send(); }")
	if err != nil {
		t.Fatal(err)
	}
	found, err := Audit(t.Context(), prog, pol, in)
	if len(found) != 1 || err != nil || found[0].Row != pol.Tables[table].Rows[0].Text {
		t.Fatalf("with a sound engine, Audit = %v, %v, want the default action to break the first row", found, err)
	}
	if found, err := Audit(refutation.WithFaultyEngine(t.Context()), prog, pol, in); !errors.Is(err, refutation.ErrRejected) {
		t.Errorf("with a faulty engine, Audit = %v, %v, want the checker's error", found, err)
	}
}
