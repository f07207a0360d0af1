package p4ifc_test

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc"
)

func TestNetwork(t *testing.T) {
	const dir = "testdata/networks/waypoint"
	succeed := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	net, err := p4ifc.LoadNetwork(t.Context(), dir+"/topology.json", nil)
	succeed(err)
	entries, err := net.LoadEntries()
	succeed(err)
	open, err := net.LoadPolicy(dir + "/policy.ifc")
	succeed(err)

	installed, err := open.Check(t.Context(), entries)
	succeed(err)
	if installed.Verdict != p4ifc.Secure {
		t.Errorf("with its entries the network is %s", installed.Verdict)
	}
	anyRoutes, err := open.Check(t.Context(), map[string]*p4ifc.Entries{"s2": entries["s2"], "s3": entries["s3"]})
	succeed(err)
	if anyRoutes.Verdict != p4ifc.Leak {
		t.Fatalf("with any routes at s1 the network is %s", anyRoutes.Verdict)
	}
	if run := anyRoutes.Findings[0].Witness[0]; run.Packets[0].Place != "h1" || len(run.Switches["s1"]) == 0 {
		t.Errorf("the witness does not start at h1, with entries for s1: %+v", run)
	}
	if _, err := open.Check(t.Context(), map[string]*p4ifc.Entries{"s1": entries["s2"]}); err == nil {
		t.Error("s1 took the entries of another program")
	}

	inferred, err := open.Infer(t.Context(), entries)
	succeed(err)
	if !strings.Contains(inferred.Contracts, "at s") {
		t.Errorf("no contracts for a switch in:\n%s", inferred.Contracts)
	}

	silent, err := net.ParsePolicy("silent.ifc", "at s1 { table routes { otherwise -> drop(); } }")
	succeed(err)
	for name, wantViolations := range map[string]bool{"s1": true, "s3": false} {
		contracts, err := silent.Contracts(name)
		succeed(err)
		violations, err := contracts.Audit(t.Context(), entries[name])
		succeed(err)
		if (len(violations) > 0) != wantViolations {
			t.Errorf("%s has %d violations", name, len(violations))
		}
	}
}
