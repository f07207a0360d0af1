package check

import (
	"os"
	"slices"
	"testing"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// leaking has a never and an output that do not hold.
const leaking = "never served from h1 to h3; at h1 { input { payload : high; } } at h3 { output seen { packet : low; } }"

// falseAlarm returns a checker of a network with one never that holds and the properties of leaking,
// and a typing as coarse as can be, which leaves all open.
func falseAlarm(t *testing.T) (*checker, *typesys.Result) {
	t.Helper()
	const dir = "testdata/networks/waypoint-contracts"
	described, err := topology.Read(fixture.Path(dir, "topology.json"))
	if err != nil {
		t.Fatal(err)
	}
	net, err := load.NetworkOf(t.Context(), described, load.Replacements{}, nil, load.Options{})
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(fixture.Path(dir, "tight.ifc"))
	if err != nil {
		t.Fatal(err)
	}
	files, err := new(policyfile.Files).With("policy.ifc", string(text)+leaking)
	if err != nil {
		t.Fatal(err)
	}
	whole, policies, err := net.Lower(files, slices.Repeat([]bool{true}, len(described.Switches)))
	if err != nil {
		t.Fatal(err)
	}
	typed := &typesys.Result{}
	for _, out := range policies.Policy.Outputs {
		observer := policies.Policy.Lattice.Bottom()
		if out.IsNever() {
			observer = policies.Policy.Lattice.Top()
		}
		typed.Flows = append(typed.Flows, typesys.Flow{Observer: observer, Output: out, Arrivals: out.From})
	}
	return newChecker(Request{Program: whole, Policy: policies.Policy}), typed
}

func TestAFinerTypingClearsOnlyFalseAlarms(t *testing.T) {
	c, typed := falseAlarm(t)
	proofs, err := c.retype(t.Context(), typed.Flows)
	if err != nil || len(proofs) != 1 || proofs[0].Output.Name != "bypass" {
		t.Errorf("got %+v, %v; want a proof of bypass alone", proofs, err)
	}
}

func TestTheSolverGoesOnWithWhatAFinerTypingLeaves(t *testing.T) {
	c, typed := falseAlarm(t)
	verdicts, _, err := c.race(t.Context(), typed, 0)
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]witness.Status{}
	for _, v := range verdicts {
		got[v.Output.Name] = v.Status
	}
	if len(verdicts) != 3 || got["bypass"] != witness.Secure || got["served"] != witness.Leaks || got["seen"] != witness.Leaks {
		t.Errorf("got %v in %d verdicts; want a proof of bypass, and witnesses for the others", got, len(verdicts))
	}
}
