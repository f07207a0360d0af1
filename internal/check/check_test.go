package check_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

func request(t *testing.T, dir, policy string) check.Request {
	t.Helper()
	prog := fixture.Program(t, dir)
	return check.Request{
		Program: &load.Loaded{Program: prog, Path: fixture.Path(dir, "main.ir.json.gz")},
		Policy:  fixture.Policy(t, prog, dir+"/"+policy),
	}
}

func decide(ctx context.Context, t *testing.T, req check.Request, want report.Verdict) *check.Result {
	t.Helper()
	result, err := check.Run(ctx, req)
	if err != nil || result.Verdict != want {
		t.Fatalf("got %+v, %v; want %s", result, err, want)
	}
	return result
}

func TestStoppedSolverLeavesTheTrace(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	req := request(t, "testdata/traps/no-else", "policy.ifc")
	req.Progress = func(phase string) {
		if phase == "solving" {
			cancel(errors.New("out of patience"))
		}
	}
	result := decide(ctx, t, req, report.Unknown)
	f := result.Findings[0]
	if result.Reason != "out of patience" || f.Reason != result.Reason || f.Witness != nil ||
		!slices.ContainsFunc(f.Trace, func(s report.Step) bool { return s.Implicit }) {
		t.Errorf("got %+v", result.Check)
	}
}

func TestStepsKnowTheirPart(t *testing.T) {
	for _, c := range []struct {
		dir, policy string
		enters      report.Part
		parts       []report.Part
	}{
		{"examples/mri", "misconfigured.ifc", report.Queues, []report.Part{report.Egress, report.Deparser}},
		{"examples/topology", "policy.ifc", report.Ingress, []report.Part{report.Ingress, report.ComputeChecksum, report.Deparser}},
		{"testdata/traps/drop", "policy.ifc", report.Wire, []report.Part{report.Parser, report.Ingress}},
	} {
		f := decide(t.Context(), t, request(t, c.dir, c.policy), report.Leak).Findings[0]
		var parts []report.Part
		for _, step := range f.Trace {
			parts = append(parts, step.Part)
		}
		if parts = slices.Compact(parts); f.Enters != c.enters || !slices.Equal(parts, c.parts) {
			t.Errorf("%s: enters at %v, and goes through %v", c.dir, f.Enters, parts)
		}
	}
}

func TestNeededFields(t *testing.T) {
	w := decide(t.Context(), t, request(t, "examples/congestion", "no-contract.ifc"), report.Leak).Findings[0].Witness
	needed := map[string]bool{}
	for _, f := range w.Runs[0].Packets[0].Fields {
		needed[f.Name] = f.Needed
	}
	for name, want := range map[string]bool{"hdr.ethernet.etherType": true, "hdr.ipv4.dstAddr": true, "hdr.ipv4.ttl": false} {
		if got, ok := needed[name]; !ok || got != want {
			t.Errorf("%s: needed = %v, want %v", name, got, want)
		}
	}
	if !slices.Equal(w.Loose, []string{"table MyIngress.ipv4_lpm"}) {
		t.Errorf("without a contract: %v", w.Loose)
	}
}
