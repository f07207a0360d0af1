package check_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// twins takes one example for what p4c made of another, as if it had changed a line.
func twins(t *testing.T, written, compiled, policy string) check.Request {
	t.Helper()
	prog := &load.Loaded{
		Program: fixture.Program(t, "examples/"+compiled), IsCompiled: true,
		Written: fixture.Program(t, "examples/"+written), Path: fixture.Path("examples", written, "main.ir.json.gz"),
	}
	policies, err := prog.LoadPolicy(fixture.Path("examples", policy))
	if err != nil {
		t.Fatal(err)
	}
	return check.Request{Program: prog, Policy: policies.Policy, WrittenPolicy: policies.Written}
}

var bothForms = []report.Form{report.Written, report.Compiled}

func TestProofNeedsBothForms(t *testing.T) {
	const good, bad, policy = "congestion", "congestion-bug", "congestion/policy.ifc"
	if result := decide(t.Context(), t, twins(t, good, good, policy), report.Secure); !slices.Equal(result.Forms, bothForms) || strings.Contains(strings.Join(result.Trusted(), ""), "back end") {
		t.Errorf("forms %v, trusted %q", result.Forms, result.Trusted())
	}
	for form, req := range map[report.Form]check.Request{report.Written: twins(t, bad, good, policy), report.Compiled: twins(t, good, bad, policy)} {
		result := decide(t.Context(), t, req, report.Leak)
		f := result.Findings[0]
		if line := f.Miscompiled(); !slices.Equal(f.Forms, []report.Form{form}) || line == nil || !strings.Contains(line.Text, "hdr.ipv4.dstAddr[") {
			t.Errorf("%s: forms %v, line %+v", form, f.Forms, line)
		}
		if isCompiled := result.Leaky == req.Program.Program; isCompiled != (form == report.Compiled) || len(result.Leaks) == 0 {
			t.Errorf("%s: the witnesses are those of the other form", form)
		}
		req.TypesOnly = true
		if f := decide(t.Context(), t, req, report.Unknown).Findings[0]; !slices.Equal(f.Forms, []report.Form{form}) || f.Disagreement.Undecided {
			t.Errorf("%s, by types: %+v", form, f)
		}
	}
}

// A leak that both forms have does not answer for another property of the written form.
func TestSharedLeakDoesNotHideOneOfTheWrittenForm(t *testing.T) {
	req := twins(t, "congestion-bug", "congestion", "congestion/policy.ifc")
	broken := filepath.Join(t.TempDir(), "broken.ifc")
	if err := os.WriteFile(broken, []byte("never leaves from true to true;"), 0o600); err != nil {
		t.Fatal(err)
	}
	policies, err := req.Program.LoadPolicy(fixture.Path("examples/congestion/policy.ifc"), broken)
	if err != nil {
		t.Fatal(err)
	}
	req.Policy, req.WrittenPolicy = policies.Policy, policies.Written
	properties := decide(t.Context(), t, req, report.Leak).Properties
	if len(properties) != 2 || properties[0].Verdict != report.Leak || properties[1].Verdict != report.Leak {
		t.Errorf("got %+v; want two leaks", properties)
	}
}

func TestSharedFindingIsShownOnce(t *testing.T) {
	for _, typesOnly := range []bool{false, true} {
		want := map[bool]report.Verdict{false: report.Leak, true: report.Unknown}[typesOnly]
		one, both := request(t, "examples/isolation-bug", "policy.ifc"), twins(t, "isolation-bug", "isolation-bug", "isolation-bug/policy.ifc")
		one.TypesOnly, both.TypesOnly = typesOnly, typesOnly
		result := decide(t.Context(), t, both, want)
		if len(result.Findings) != len(decide(t.Context(), t, one, want).Findings) || result.Leaky != both.Program.Program {
			t.Errorf("got %+v", result.Findings)
		}
		for _, f := range result.Findings {
			if !slices.Equal(f.Forms, bothForms) || f.FormNote() != "" {
				t.Errorf("forms %v, note %q", f.Forms, f.FormNote())
			}
		}
	}
}

func TestUndecidedFormIsNoProof(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	req := twins(t, "congestion-bug", "congestion", "congestion/policy.ifc")
	var solvers atomic.Int32
	req.Progress = func(phase string) {
		if phase == "solving" {
			solvers.Add(1)
			cancel(errors.New("out of patience"))
		}
	}
	if result := decide(ctx, t, req, report.Unknown); result.Reason != "out of patience" || solvers.Load() != 1 {
		t.Errorf("got %+v after %d solvers", result.Check, solvers.Load())
	}
}

// Without the entries, the written form would leak.
func TestEntriesHoldForBothForms(t *testing.T) {
	for file, want := range map[string]report.Verdict{"s1-runtime.json": report.Secure, "s1-commands-drifted.txt": report.Leak} {
		req := twins(t, "congestion", "congestion", "congestion/no-contract.ifc")
		config, err := p4runtime.LoadFile(req.Program.Program, fixture.Path("examples/congestion", file), nil)
		if err == nil {
			req.Entries.Installed, err = config.Installed()
		}
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range decide(t.Context(), t, req, want).Findings {
			if !slices.Equal(f.Forms, bothForms) {
				t.Errorf("%s: forms %v", file, f.Forms)
			}
		}
	}
}
