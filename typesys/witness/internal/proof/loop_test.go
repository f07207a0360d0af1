package proof_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/proof"
)

// The skips of a loop assume that the runs go round equally often, so that has to be proved. A verdict
// does not show whether it is, since the lap in the middle can also be the one at which the runs part.
func TestLapsAreInStepOnlyIfNoSecretEndsTheLoop(t *testing.T) {
	for bound, want := range map[string]bool{"p": true, "s": false} {
		c := rules.Parse(t, "unproved:\nparse: take(h); for { if !has(1) || x > 4 && x == "+bound+" { break }; advance(1); x = x + 1 }")
		q := alone(c, "alone", usualLimits).question
		if got, err := proof.LapsStayInStep(t.Context(), q, plans(q)[1]); got != want || err != nil {
			t.Errorf("in a loop that ends at %s, in step = %v (%v), want %v", bound, got, err, want)
		}
	}
}
