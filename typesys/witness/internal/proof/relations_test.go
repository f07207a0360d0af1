package proof_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/proof"
)

// isProved reports whether some unrolling proves a question, with or without guesses.
func (s setting) isProved(t *testing.T, guesses bool) bool {
	for repeats := 1; repeats <= 2; repeats++ {
		plan := proof.Plan{Bounds: encode.Bounds{Runs: 2, Repeats: repeats, Passes: 16, Laps: 1}, Guesses: guesses}
		if s.question.Output.IsNever() {
			plan.Runs = 1
		}
		outcome, err := proof.Prove(t.Context(), s.question, s.carried, plan, whole)
		if err != nil {
			t.Fatal(err)
		}
		if outcome == proof.Proved {
			return true
		}
	}
	return false
}

func TestGuesses(t *testing.T) {
	rules.Each(t, "testdata/guesses", func(t *testing.T, c rules.Case) {
		for _, s := range settings(t, c) {
			if got := s.isProved(t, true); got != c.Want.Holds() {
				t.Errorf("%s, proved is %t", s.name, got)
			}
			if s.isProved(t, false) {
				t.Errorf("%s, it is proved without guesses", s.name)
			}
		}
		if c.Want == rules.Leak {
			expectWitness(t, c.Problem)
		}
	})
}

func expectWitness(t *testing.T, p typesys.Problem) {
	typed, err := typesys.Check(t.Context(), p, typesys.Options{})
	if err != nil {
		t.Fatal(err)
	}
	solved, err := witness.Solve(t.Context(), p, typed, witness.Options{Leaks: 1})
	if err != nil || len(solved.Verdicts) == 0 || solved.Verdicts[0].Status != witness.Leaks {
		t.Errorf("no witness: %+v, %v", solved, err)
	}
}

func TestGuessesProveNoLeakOfTheOtherRules(t *testing.T) {
	rules.Each(t, "../../../../testdata/rules", func(t *testing.T, c rules.Case) {
		if c.Want.Holds() {
			return
		}
		for _, s := range settings(t, c) {
			if proof.HasGuesses(s.question) && s.isProved(t, true) {
				t.Errorf("false proof %s", s.name)
			}
		}
	})
}
