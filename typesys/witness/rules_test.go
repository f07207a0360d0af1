package witness_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// The other tests of these cases take their verdicts on trust. Here each leak is shown by a
// witness, which the interpreter has replayed.
func TestRules(t *testing.T) {
	rules.Each(t, "../../testdata/rules", func(t *testing.T, c rules.Case) {
		if c.Want != rules.Leak && c.Want != rules.Unmodelled {
			return
		}
		result, err := witness.Solve(t.Context(), c.Problem, typed(t, c.Problem), witness.Options{Leaks: 1, Work: 50_000_000})
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range result.Verdicts {
			if c.Want == rules.Leak && v.Status == witness.Leaks || c.Want == rules.Unmodelled && v.Reason == witness.Unmodelled {
				return
			}
			t.Logf("output %s: %s (%s)", v.Output.Name, v.Status, v.Reason)
		}
		t.Errorf("no output is found to be %s", c.Want)
	})
}
