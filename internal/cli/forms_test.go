package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

var bothForms = []string{"written", "compiled"}

func TestExamplesHaveTheirVerdictsInEachForm(t *testing.T) {
	for _, c := range fixture.Cases(t) {
		if !strings.HasPrefix(c.Dir, "examples/") {
			continue
		}
		t.Run(c.Name(), func(t *testing.T) {
			t.Parallel()
			verdict := "leak"
			if c.Secure {
				verdict = "secure"
			}
			for program, forms := range map[string][]string{c.Dir: bothForms, c.Dir + "/main.bmv2.json.gz": {"compiled"}} {
				doc := check(t, verdict, program, "--policy", c.Policy)
				if !slices.Equal(doc.Forms, forms) {
					t.Errorf("%s: forms %q", program, doc.Forms)
				}
				for _, f := range doc.Findings {
					if !slices.Equal(f.Forms, forms) {
						t.Errorf("%s: a finding has forms %q", program, f.Forms)
					}
				}
			}
		})
	}
}

func TestEveryCommandTakesEitherForm(t *testing.T) {
	const dir = "examples/congestion"
	for _, args := range [][]string{
		{"derive", "--entries", dir + "/s1-runtime.json"},
		{"audit", "--entries", dir + "/s1-runtime.json", "--policy", dir + "/policy.ifc"},
		{"check", "--entries", dir + "/s1-runtime.json", "--policy", dir + "/no-contract.ifc"},
		{"init"},
		{"inspect"},
	} {
		for _, program := range []string{dir, dir + "/main.bmv2.json.gz"} {
			if got := run(t, 0, append(args, program)...); got.err != "" || args[0] != "audit" && args[0] != "check" && !strings.Contains(got.out, "ipv4_lpm") {
				t.Errorf("%s %s: %+v", args[0], program, got)
			}
		}
	}
	if out := run(t, 0, "inspect", dir, "--ir").out; !strings.HasPrefix(out, "// as written\n") || !strings.Contains(out, "\n// as compiled\n") {
		t.Errorf("got %s", out)
	}
}

// The two forms of this program answer the witness differently.
func TestWitnessIsThatOfTheCompiledForm(t *testing.T) {
	const program = "testdata/compiled/lpm-128-const"
	dir := t.TempDir()
	check(t, "leak", program, "--witness", dir)
	warnings := ""
	for _, test := range fixture.Glob(t, dir, "leak-1/run-*/run.stf") {
		run(t, 0, "run", program+"/main.bmv2.json.gz", "--stf", test)
		warnings += run(t, 0, "run", program, "--stf", test).err
	}
	if !strings.Contains(warnings, "the program as written fails here") {
		t.Errorf("warnings: %q", warnings)
	}
}

// The policy uses the names of the parameters of a block and of an extern, and a nested
// struct. The JSON has none of them.
func TestCompiledFormGetsTheNamesOfTheSource(t *testing.T) {
	const dir = "internal/cli/testdata/own-names"
	if doc := check(t, "secure", dir, "--policy", dir+"/policy.ifc", "--policy", dir+"/contract.ifc"); !slices.Equal(doc.Forms, bothForms) {
		t.Errorf("forms %q", doc.Forms)
	}
	if f := check(t, "leak", dir).Findings[0]; !slices.Equal(f.Forms, bothForms) || !slices.Equal(f.Sinks, []string{"hdr.inner.probe.sealed"}) {
		t.Errorf("got %+v", f)
	}
}

func TestRealCompilerGivesBothForms(t *testing.T) {
	const dir = "testdata/compiled/lpm-128-const"
	fixture.WithCompiler(t)
	for _, compiler := range []string{"p4c-bm2-ss", "p4c"} {
		t.Run(compiler, func(t *testing.T) {
			if _, err := exec.LookPath(compiler); err != nil {
				t.Skipf("%s is not on PATH, so it is not tried", compiler)
			}
			cache := t.TempDir()
			t.Setenv("XDG_CACHE_HOME", cache)
			doc := check(t, "secure", "examples/congestion/main.p4", "--policy", "examples/congestion/policy.ifc", "--p4c", compiler, "--no-cache")
			if files, _ := os.ReadDir(cache); !slices.Equal(doc.Forms, bothForms) || len(files) > 0 {
				t.Errorf("forms %q, and the cache has %v", doc.Forms, files)
			}
			run(t, 2, "check", filepath.Join(dir, "main.p4"), "--policy", dir+"/policy.ifc", "--p4c", compiler,
				"--compiled", "examples/congestion/main.bmv2.json.gz")
		})
	}
}
