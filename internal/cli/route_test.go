package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

const routes = "internal/cli/testdata/routes/"

type routeStep struct {
	Path, Text, Outcome, Kind string
	Line, Packet              int
	Parts                     bool
}

type routeDoc struct {
	Warnings []string
	Findings []struct {
		Kind           string
		Sources, Sinks []string
		Cause          routeStep
		Trace          []routeStep
		Witness        struct{ Runs []struct{ Route []routeStep } }
	}
}

func leakDoc(t *testing.T, args ...string) routeDoc {
	t.Helper()
	return decode[routeDoc](t, run(t, 1, slices.Concat([]string{"check", "--format", "json"}, args)...).out)
}

// eachForm tests the program in routes as written, as compiled, and as both.
func eachForm(t *testing.T, test func(t *testing.T, program ...string)) {
	t.Helper()
	dump, compiled := routes+"main.ir.json.gz", routes+"main.bmv2.json.gz"
	t.Run("written", func(t *testing.T) { test(t, dump) })
	t.Run("compiled", func(t *testing.T) { test(t, compiled) })
	t.Run("both", func(t *testing.T) { test(t, dump, "--compiled", compiled) })
}

// wantSteps requires that a route has steps with these texts in them, in this order.
func wantSteps(t *testing.T, route []routeStep, want ...string) {
	t.Helper()
	var all []string
	for _, step := range route {
		all = append(all, fmt.Sprintf("%d: %s -> %s", step.Line, step.Text, step.Outcome))
		if len(want) > 0 && strings.Contains(all[len(all)-1], want[0]) {
			want = want[1:]
		}
	}
	if len(want) > 0 {
		t.Errorf("no step has %q in its turn:\n%s", want[0], strings.Join(all, "\n"))
	}
}

func TestRouteSaysWhyAPacketGotThrough(t *testing.T) {
	for _, c := range []struct {
		policy, cause string
		steps         []string
	}{
		{"short.ifc", "hdr.inner.isValid()", []string{
			"-> states start > parse_inner > error",
			"-> error PacketTooShort: the packet has ",
			"59: if (hdr.inner.isValid()) { -> false: hdr.inner is not valid; skips the drop in table acl",
		}},
		{"header.ifc", "acl.apply()", []string{"-> states start > parse_inner > accept", "-> hit: allow(); skips the drop in deny()"}},
		{"resubmit.ifc", "hdr.base.secret = meta.kept", []string{
			"-> states start > accept", "80: resubmit_preserving_field_list(1); -> resubmitted", "-> states start > accept",
			"72: if (kind == 5) { -> false: hdr.base.kind is 6; skips the drop at line 73",
		}},
	} {
		t.Run(c.policy, func(t *testing.T) {
			eachForm(t, func(t *testing.T, program ...string) {
				f := leakDoc(t, append(program, "--policy", routes+c.policy)...).Findings[0]
				if f.Kind != "flow" || f.Cause.Text != c.cause {
					t.Errorf("a %s that blames %+v", f.Kind, f.Cause)
				}
				for _, run := range f.Witness.Runs {
					wantSteps(t, run.Route, c.steps...)
				}
			})
		})
	}
}

func TestRouteOfANeverShowsTheDropThatIsUndone(t *testing.T) {
	eachForm(t, func(t *testing.T, program ...string) {
		f := leakDoc(t, append(program, "--policy", routes+"undone.ifc")...).Findings[0]
		if f.Kind != "never" || len(f.Witness.Runs) != 1 || f.Cause.Line != 76 {
			t.Fatalf("got %+v", f)
		}
		wantSteps(t, f.Witness.Runs[0].Route, "73: mark_to_drop(sm); -> marks the packet to be dropped", "is 9, which undoes the drop")
	})
}

func TestEveryFormatHasTheRoute(t *testing.T) {
	for _, format := range []string{"text", "json", "sarif", "html"} {
		out := run(t, 1, "check", routes, "--policy", routes+"short.ifc", "--format", format).out
		wantText(t, out, "PacketTooShort", "and this needs 11", "skips the drop in table acl")
	}
	wantText(t, run(t, 1, "check", routes, "--policy", routes+"short.ifc").out, "main.p4:59:13: leak:", "    length ")
}

func TestRoutesPartOnceAndLinesAreTheSources(t *testing.T) {
	eachForm(t, func(t *testing.T, program ...string) {
		args := slices.Concat(program, []string{"--policy", routes + "inlined.ifc"})
		var outcomes []string
		for _, run := range leakDoc(t, args...).Findings[0].Witness.Runs {
			parting := run.Route[slices.IndexFunc(run.Route, func(s routeStep) bool { return s.Parts })]
			// p4c turns this condition into "value != 100".
			if isTrue := strings.HasPrefix(parting.Outcome, "true"); parting.Line != 38 || isTrue == strings.HasSuffix(parting.Outcome, "is 100") {
				t.Errorf("the runs part at %+v", parting)
			}
			outcomes = append(outcomes, parting.Outcome)
		}
		if outcomes[0] == outcomes[1] {
			t.Errorf("both runs have %q", outcomes[0])
		}
		text := strings.Join(strings.Fields(run(t, 1, append([]string{"check"}, args...)...).out), " ")
		wantText(t, text, "main.p4:39:18: flag = 1;", "main.p4:40:13: grade = Grade.MARKED;", "main.p4:65:17: hdr.base.a = MARK;", "<- the runs part here")
	})
}

func TestConstantsStayNearTheirAssignmentsWithoutTheSource(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"main.ir.json.gz", "main.bmv2.json.gz", "inlined.ifc"} {
		write(t, dir, name, read(t, fixture.Path(routes, name)))
	}
	t.Chdir(dir)
	for _, program := range []string{"main.ir.json.gz", "main.bmv2.json.gz", "."} {
		f := leakDoc(t, program, "--policy", "inlined.ifc").Findings[0]
		if f.Cause.Line != 65 || f.Cause.Text != "hdr.base.a = 7" {
			t.Errorf("%s: blames %+v", program, f.Cause)
		}
		wantSteps(t, f.Trace, "39: meta.flag = 1")
	}
}

func TestOneCauseIsOneFinding(t *testing.T) {
	fields := strings.Fields("hdr.inner.p hdr.inner.q hdr.inner.r hdr.inner.s hdr.inner.t hdr.inner.u")
	eachForm(t, func(t *testing.T, program ...string) {
		dir := t.TempDir()
		args := slices.Concat(program, []string{"--policy", routes + "header.ifc"})
		findings := leakDoc(t, append(args, "--witness", dir)...).Findings
		if len(findings) != 1 || !slices.Equal(findings[0].Sources, fields) || !slices.Equal(findings[0].Sinks, fields) {
			t.Errorf("got %+v", findings)
		}
		if folders, err := os.ReadDir(dir); err != nil || len(folders) != 1 {
			t.Errorf("witnesses: %v, %v", folders, err)
		}
		wantText(t, run(t, 1, append([]string{"check"}, args...)...).out, "and 3 more show in the same fields", "hdr.inner.t and hdr.inner.u")
	})
	if findings := leakDoc(t, "examples/congestion-bug").Findings; len(findings) != 2 || findings[0].Cause.Line == findings[1].Cause.Line {
		t.Errorf("two causes are not two findings: %+v", findings)
	}
}

func TestRowsShowOnlyWhatMatters(t *testing.T) {
	eachForm(t, func(t *testing.T, program ...string) {
		text := func(policy string) string {
			return run(t, 1, slices.Concat([]string{"check"}, program, []string{"--policy", routes + policy})...).out
		}
		wantText(t, text("wide.ifc"), "hdr.wide.key from byte 15 ")
		for line := range strings.Lines(text("wide.ifc")) {
			if strings.Contains(line, "<- secret") && len(line) > 80 {
				t.Errorf("too wide: %s", line)
			}
		}
	})
	out := run(t, 1, "check", routes, "--policy", routes+"externs.ifc").out
	wantText(t, out, "digest_of(result) at line 70")
	if strings.Count(out, "<- secret") != 1 || strings.Contains(out, "dice(result)") {
		t.Errorf("only hdr.base.secret is secret, and the dice do not matter:\n%s", out)
	}
}

func TestWarningsNameFilesAsFindingsDo(t *testing.T) {
	const dir = "testdata/compiled/lpm-128-const/"
	doc := leakDoc(t, dir+"main.ir.json.gz", "--policy", dir+"policy.ifc")
	if path := doc.Findings[0].Cause.Path; path != dir+"main.p4" || !strings.HasPrefix(doc.Warnings[0], path+":") {
		t.Errorf("a finding is in %s, and a warning is %q", path, doc.Warnings)
	}
	wantText(t, run(t, 0, "inspect", dir+"main.ir.json.gz").err, dir+"main.p4:")
}

func TestRouteOfALargeProgramIsShort(t *testing.T) {
	large := filepath.Join(fixture.Corpus(t), "large")
	f := leakDoc(t, filepath.Join(large, "switch.ir.json.gz"), "--policy", filepath.Join(large, "queues.ifc")).Findings[0]
	route := f.Witness.Runs[0].Route
	if len(route) > 12 {
		t.Errorf("%d steps", len(route))
	}
	wantSteps(t, route, "-> states start > parse_ethernet", "apply(int_insert) -> ", "apply(int_inst_0003) -> ")
}
