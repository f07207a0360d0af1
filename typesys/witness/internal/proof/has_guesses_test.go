package proof_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/proof"
)

func TestCountAloneIsWorthGuessingAbout(t *testing.T) {
	for code, want := range map[string]bool{"x = x + 1; if x < 5 { next(ingress) } else { send() }": true, "a = p": false} {
		if got := proof.HasGuesses(settings(t, rules.Parse(t, "secure:\n\t"+code))[0].question); got != want {
			t.Errorf("%s: got %v", code, got)
		}
	}
}
