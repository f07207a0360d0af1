package check

import (
	"errors"
	"testing"

	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/pass/refutation"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

func TestOverlapReportsARejectedRefutation(t *testing.T) {
	const dir = "testdata/threads/copies-interleave-ok"
	prog := fixture.Program(t, dir)
	c := newChecker(Request{
		Program: &load.Loaded{Program: prog, Path: fixture.Path(dir, "main.ir.json.gz")},
		Policy:  fixture.Policy(t, prog, dir+"/policy.ifc"),
	})
	result, typed, err := c.types(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if err := c.settle(t.Context(), typed, result); err != nil || result.Properties[0].Verdict != report.Secure {
		t.Fatalf("got %+v, %v; want a proof", result.Properties, err)
	}

	faulty := refutation.WithFaultyEngine(t.Context())
	if rests, err := c.restsOnSequence(faulty, typed, result.Properties); !errors.Is(err, refutation.ErrRejected) {
		t.Errorf("got %v, %v; want the rejected refutation", rests, err)
	}
}

func TestAProofRestsOnSequenceIfThatOfEitherFormDoes(t *testing.T) {
	proof := func(sequential bool) *side {
		result := &Result{Check: &report.Check{Stats: &report.Stats{}}}
		result.Trust.Sequential = sequential
		return &side{result: result}
	}
	for _, inWritten := range []bool{false, true} {
		if !merge(proof(!inWritten), proof(inWritten)).Trust.Sequential {
			t.Errorf("the assumption is lost; it is the written form's: %t", inWritten)
		}
	}
}
