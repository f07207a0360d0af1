package sat_test

import (
	"context"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat"
)

// random3SAT returns clauses of which about half of all sets have a model. They take
// thousands of conflicts, so that the engine restarts and forgets clauses.
func random3SAT(c *sat.Circuit, seed uint64) []sat.Lit {
	const variables = 150
	rng, inputs := rand.New(rand.NewPCG(seed, 3)), c.Inputs(variables)
	literal := func() sat.Lit { return inputs[rng.IntN(variables)] ^ sat.Lit(rng.IntN(2)) }
	clauses := make([]sat.Lit, variables*426/100)
	for i := range clauses {
		clauses[i] = c.Any(literal(), literal(), literal())
	}
	return clauses
}

func TestAgreesWithCadical(t *testing.T) {
	if !fixture.HasCadical() {
		t.Skip("cadical is not installed")
	}
	var referee fixture.Cadical
	answers := map[bool]int{}
	for seed := range uint64(8) {
		c := sat.NewCircuit()
		s, clauses := sat.NewSolver(c), random3SAT(c, seed)
		for _, clause := range clauses[20:] {
			s.Assert(clause)
		}
		found, err := s.Solve(t.Context(), clauses[:20]...)
		if err != nil {
			t.Fatal(err)
		}
		answers[found]++
		assumed := clauses[:20]
		if !found {
			assumed = s.Failed()
		}
		if err := referee.Confirm(func(w io.Writer) error { return s.WriteDIMACS(w, assumed...) }); (err != nil) != found {
			t.Errorf("seed %d: found = %v, but the referee says %v", seed, found, err)
		}
		for _, clause := range clauses {
			if found && !s.Value(clause) {
				t.Fatalf("seed %d: the model breaks a clause", seed)
			}
		}
	}
	if len(answers) != 2 {
		t.Errorf("the answers %v do not test both", answers)
	}
}

func TestPausesChangeNothing(t *testing.T) {
	spent := func(turn int64) (units int64, turns int) {
		c := sat.NewCircuit()
		s, clauses := sat.NewSolver(c), random3SAT(c, 1)
		task := effort.Start(t.Context(), func(ctx context.Context) {
			if _, err := s.Solve(ctx, clauses...); err != nil {
				t.Error(err)
			}
		})
		defer task.Stop()
		for !task.Run(turn) {
			turns++
		}
		return task.Spent(), turns
	}
	atOnce, _ := spent(1 << 40)
	if inTurns, turns := spent(10_000); inTurns != atOnce || turns == 0 {
		t.Errorf("%d units in %d turns, and %d at once", inTurns, turns, atOnce)
	}
}
