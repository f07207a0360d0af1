package witness_test

import (
	"errors"
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/refutation"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// The program leaks. An engine that finds no model of anything would prove it secure.
func TestFaultyEngineProvesNothing(t *testing.T) {
	s := irtest.New()
	s.Do(irtest.Set(s.Tag, s.Kind), s.Send())
	pol := fixture.Policy(t, s.Program, "input { hdr.first.kind : high; } output out { hdr.first.kind : high; }")
	p := typesys.Problem{Program: s.Program, Policy: pol}
	if got := verdict(t, p); got.Status != witness.Leaks {
		t.Fatalf("with a sound engine, got %s (%s)", got.Status, got.Reason)
	}
	result, err := witness.Solve(refutation.WithFaultyEngine(t.Context()), p, accused(p), witness.Options{})
	if result != nil || !errors.Is(err, refutation.ErrRejected) {
		t.Errorf("with a faulty engine, Solve = %+v, %v, want the checker's error", result, err)
	}
}
