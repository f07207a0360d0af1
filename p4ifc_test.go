package p4ifc_test

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc"
)

func congestion(t *testing.T) (*p4ifc.Program, *p4ifc.Policy, *p4ifc.P4Info) {
	program := must(p4ifc.Load(t.Context(), "examples/congestion/main.ir.json.gz", nil))
	return program, must(program.LoadPolicy("examples/congestion/policy.ifc")), must(program.LoadP4Info("examples/congestion/main.p4info.txtpb"))
}

func TestEntriesNeverChange(t *testing.T) {
	program, policy, info := congestion(t)
	good := must(program.FreshEntries().After(info, route(p4v1.Update_INSERT, 3)))
	bad := must(good.After(info, route(p4v1.Update_MODIFY, 12)))
	if _, err := good.After(info, route(p4v1.Update_INSERT, 4)); err == nil {
		t.Error("an entry is inserted twice")
	}
	for entries, want := range map[*p4ifc.Entries]p4ifc.Verdict{good: p4ifc.Secure, bad: p4ifc.Leak} {
		if got := must(policy.Check(t.Context(), &p4ifc.CheckOptions{Entries: entries})).Verdict; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	added, after, err := policy.Vet(t.Context(), bad, info, &p4v1.WriteRequest{})
	if err != nil || len(added) > 0 || len(must(policy.Audit(t.Context(), after))) != 1 {
		t.Errorf("an empty request adds %v (%v)", added, err)
	}
}

func TestEachPropertyHasAVerdict(t *testing.T) {
	program := must(p4ifc.Load(t.Context(), "testdata/properties/filter", nil))
	policy := must(program.ParsePolicy("p.ifc", `never tcp from hdr.ipv4.proto == 6 to true;
		reach web from hdr.ipv4.proto == 6 to standard_metadata.egress_port == 7;
		accept tcp "not filtered yet";`))
	result := must(policy.Check(t.Context(), nil))
	if result.Verdict != p4ifc.Accepted || !result.Verdict.Passes() || len(result.Properties) != 2 {
		t.Fatalf("got %+v", result)
	}
	want := p4ifc.Property{
		Name: "tcp", Kind: p4ifc.NeverProperty, Position: p4ifc.Position{File: "p.ifc", Line: 1, Column: 1},
		Verdict: p4ifc.Leak, Accepted: "not filtered yet",
	}
	if got := result.Properties[0]; got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if web := result.Properties[1]; web.Verdict != p4ifc.Reached || web.Witness.Observed[0].Port != 7 {
		t.Errorf("got %+v", web)
	}
}

func TestValuesOfAnotherProgramAreRefused(t *testing.T) {
	program, policy, _ := congestion(t)
	other, _, info := congestion(t)
	_, checkErr := policy.Check(t.Context(), &p4ifc.CheckOptions{Entries: other.FreshEntries()})
	_, auditErr := policy.Audit(t.Context(), other.FreshEntries())
	_, writeErr := program.FreshEntries().After(info, route(p4v1.Update_INSERT, 3))
	if checkErr == nil || auditErr == nil || writeErr == nil {
		t.Errorf("errors: %v, %v, %v", checkErr, auditErr, writeErr)
	}
}

func TestErrorsHavePositions(t *testing.T) {
	program, _, _ := congestion(t)
	_, err := program.ParsePolicy("p.ifc", "\ninput { hdr.nothing : high; }")
	if e, ok := errors.AsType[*p4ifc.Error](err); !ok || e.Position != (p4ifc.Position{File: "p.ifc", Line: 2, Column: 9}) {
		t.Errorf("got %#v", err)
	}
}

func TestEndedContextIsUnknown(t *testing.T) {
	program, _, _ := congestion(t)
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("shutting down"))
	var text strings.Builder
	result := must(must(program.LoadPolicy("examples/congestion/no-contract.ifc")).Check(ctx, nil))
	if err := result.Write(&text, p4ifc.Text); err != nil || result.Verdict != p4ifc.Unknown || !strings.Contains(text.String(), "shutting down") {
		t.Errorf("got %+v and %q (%v)", result, &text, err)
	}
}

func TestNoUnstableTypeShows(t *testing.T) {
	root := reflect.TypeFor[p4ifc.Program]().PkgPath()
	seen := map[reflect.Type]bool{}
	var visit func(reflect.Type)
	visit = func(typ reflect.Type) {
		if strings.HasPrefix(typ.PkgPath(), root+"/") {
			t.Errorf("%v shows in the API", typ)
		}
		if seen[typ] || typ.PkgPath() != "" && typ.PkgPath() != root {
			return
		}
		seen[typ] = true
		for method := range typ.Methods() {
			visit(method.Type)
		}
		switch typ.Kind() {
		case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
			visit(typ.Elem())
		case reflect.Func:
			for in := range typ.Ins() {
				visit(in)
			}
			for out := range typ.Outs() {
				visit(out)
			}
		case reflect.Struct:
			for field := range typ.Fields() {
				if field.IsExported() {
					visit(field.Type)
				}
			}
		}
	}
	visit(reflect.TypeOf(p4ifc.Load))
	if !seen[reflect.TypeFor[p4ifc.Step]()] {
		t.Error("the walk does not reach the findings")
	}
}

func TestMiscompilationShows(t *testing.T) {
	const dir = "testdata/compiled/lpm-128-const/"
	program := must(p4ifc.Load(t.Context(), dir+"main.ir.json.gz", &p4ifc.CompileOptions{Compiled: dir + "main.bmv2.json.gz"}))
	result := must(must(program.LoadPolicy(dir+"policy.ifc")).Check(t.Context(), nil))
	if result.Verdict != p4ifc.Leak || !reflect.DeepEqual(result.Forms, []p4ifc.Form{p4ifc.Written, p4ifc.Compiled}) {
		t.Fatalf("got %+v", result)
	}
	if f := result.Findings[0]; !reflect.DeepEqual(f.Forms, []p4ifc.Form{p4ifc.Compiled}) || f.Miscompiled == nil || f.Miscompiled.Position.Line != 20 {
		t.Errorf("got %+v", f)
	}
}

func TestWitnessHasItsRoute(t *testing.T) {
	const dir = "internal/cli/testdata/routes/"
	program := must(p4ifc.Load(t.Context(), dir, nil))
	f := must(must(program.LoadPolicy(dir+"short.ifc")).Check(t.Context(), nil)).Findings[0]
	failure := f.Witness[1].Route[1]
	if f.Cause.Position.Line != 59 || failure.Text != "packet.extract(hdr.inner);" || !strings.HasPrefix(failure.Outcome, "error PacketTooShort") {
		t.Errorf("blames %+v, after %+v", f.Cause, failure)
	}
}

func TestProofFromADumpSaysWhatItTrusts(t *testing.T) {
	for path, trusted := range map[string]int{"": 1, "main.bmv2.json.gz": 2, "main.ir.json.gz": 2} {
		program := must(p4ifc.Load(t.Context(), "examples/congestion/"+path, nil))
		result := must(must(program.LoadPolicy("examples/congestion/policy.ifc")).Check(t.Context(), nil))
		if result.Verdict != p4ifc.Secure || len(result.Trusted) != trusted || !strings.Contains(result.Trusted[0], "contract for MyIngress.ipv4_lpm") {
			t.Errorf("%q: got %+v", path, result)
		}
	}
}

func TestFindingsOfNeverAndObserve(t *testing.T) {
	const dir = "examples/stateful-firewall-bug/"
	program := must(p4ifc.Load(t.Context(), dir, nil))
	breach := must(must(program.LoadPolicy(dir+"policy.ifc")).Check(t.Context(), nil)).Findings[0]
	if runs := breach.Witness; breach.Kind != p4ifc.NeverKind || len(runs[0].Packets) != 2 || len(runs[0].Observed) != 1 || len(runs[1].Packets) != 0 {
		t.Errorf("the breach is %+v", breach)
	}
	flow := must(must(program.LoadPolicy(dir+"integrity.ifc")).Check(t.Context(), nil)).Findings[0]
	if flow.Kind != p4ifc.FlowKind || flow.Sinks[0] != "register MyIngress.opened" || len(flow.Witness[0].Cells) == 0 {
		t.Errorf("the flow is %+v", flow)
	}
}
