package cli_test

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/cli"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

var update = flag.Bool("update", false, "rewrite the transcripts in testdata")

// The tests name files as a user at the root of a clone does.
func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		os.Exit(cli.Run(context.Background(), cli.Streams{Out: os.Stdout, Err: os.Stderr}, os.Getenv, os.Args[1:]))
	}
	if err := os.Chdir(fixture.Root()); err != nil {
		panic(err)
	}
	os.Exit(fixture.RunWithoutCompiler(m))
}

type outcome struct {
	code     int
	out, err string
}

func noEnv(string) string { return "" }

func runIn(ctx context.Context, args ...string) outcome {
	var out, err strings.Builder
	code := cli.Run(ctx, cli.Streams{Out: &out, Err: &err}, noEnv, args)
	return outcome{code, out.String(), err.String()}
}

func run(t *testing.T, want int, args ...string) outcome {
	t.Helper()
	got := runIn(t.Context(), args...)
	if got.code != want {
		t.Fatalf("p4ifc %q: exit %d, want %d\n%s%s", args, got.code, want, got.out, got.err)
	}
	return got
}

func decode[T any](t *testing.T, text string) (doc T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &doc); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return doc
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// TestTranscripts runs the "$ p4ifc" lines of each transcript, in which "! " marks the
// standard error.
func TestTranscripts(t *testing.T) {
	t.Setenv("PATH", "")
	for _, path := range fixture.Glob(t, "internal/cli/testdata/*.txt") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			var got strings.Builder
			want := read(t, path)
			for line := range strings.Lines(want) {
				if command, ok := strings.CutPrefix(line, "$ p4ifc"); ok {
					o := runIn(t.Context(), strings.Fields(command)...)
					got.WriteString(line)
					for message := range strings.Lines(o.err) {
						got.WriteString("! " + message)
					}
					fmt.Fprintf(&got, "%s[exit %d]\n\n", o.out, o.code)
				}
			}
			if *update {
				write(t, "", path, got.String())
			} else if got.String() != want {
				t.Errorf("the transcript has changed; if that is right, run with -update. Got:\n%s", got.String())
			}
		})
	}
}

func TestPathsStayWhole(t *testing.T) {
	dir := t.TempDir()
	first, rest, _ := strings.Cut(read(t, "examples/congestion/policy.ifc"), "table ")
	secrets, contracts := write(t, dir, " a, b .ifc", first), write(t, dir, "c=d.ifc", "table "+rest)
	dump := write(t, dir, "my dump, new", read(t, "examples/congestion/main.ir.json.gz"))
	run(t, 3, "check", dump, "--engine=types", "--policy", secrets)
	for _, args := range [][]string{
		{dump, "--policy", secrets, "--policy", contracts},
		{"--policy=" + secrets, dump, "-policy", contracts},
		{"--policy", secrets, contracts, "--", dump},
	} {
		run(t, 0, append([]string{"check"}, args...)...)
	}
}

func TestCompilerGetsItsFlags(t *testing.T) {
	dir := t.TempDir()
	compiler := write(t, dir, "p4c-bm2-ss", `#!/bin/sh
printf '%s\n' "$@" > "$0.args"
printf 'warning: \033[2Jodd\n' >&2
while [ "$1" != --toJSON ]; do shift; done
gzip -dc "`+fixture.Path("examples/congestion/main.ir.json.gz")+`" > "$2"
`)
	got := run(t, 0, "check", "-I", "a, b", "examples/congestion", "-Ic", "-DX=1", "-D", "Y", "--p4c", compiler,
		"--p4c-arg", "--std", "--p4c-arg=p4-16")
	args := strings.NewReplacer("-I\n", "-I", "-D\n", "-D").Replace(read(t, compiler+".args"))
	for _, want := range []string{"a, b", "-Ic\n", "-DX=1\n", "-DY\n", "--emit-externs\n", "--std\np4-16\n", "main.p4\n"} {
		if !strings.Contains(args, want) {
			t.Errorf("no %q in the compiler's arguments:\n%s", want, args)
		}
	}
	if !strings.Contains(got.err, `warning: \x1b[2Jodd`) {
		t.Errorf("the compiler's warning came as %q", got.err)
	}
}

func TestErrorsCannotDriveATerminal(t *testing.T) {
	const name = "a\x1b[2J\u009b\nsecure: b"
	for _, args := range [][]string{{name}, {"inspect", name}, {"check", "--" + name}, {"check", "examples/congestion", "--policy", name}} {
		if got := run(t, 2, args...); strings.ContainsAny(got.err, "\x1b\u009b") || strings.Contains(got.err, "\nsecure") || got.out != "" {
			t.Errorf("%q: %+v", args, got)
		}
	}
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { panic("a bug") }

func TestPanicIsNoVerdict(t *testing.T) {
	var stderr strings.Builder
	code := cli.Run(t.Context(), cli.Streams{Out: brokenWriter{}, Err: &stderr}, noEnv, []string{"check", "examples/congestion"})
	if code != 2 || !strings.Contains(stderr.String(), "internal error") {
		t.Errorf("exit %d: %s", code, &stderr)
	}
}

func TestOutputIsWholeOrUntouched(t *testing.T) {
	dir := t.TempDir()
	path := write(t, dir, "report.json", "old")
	run(t, 2, "check", "examples/congestion/s1-runtime.json", "--policy", "examples/congestion/policy.ifc", "--output", path)
	if got := read(t, path); got != "old" {
		t.Errorf("a failed check left %q", got)
	}
	args := []string{"check", "examples/congestion-bug", "--engine", "types", "--format", "json"}
	got := run(t, 3, append(args, "-o", path)...)
	if got.out != "" || !strings.HasPrefix(got.err, "unknown: ") || read(t, path) != run(t, 3, args...).out {
		t.Errorf("got %+v, and the file has %s", got, read(t, path))
	}
	run(t, 2, append(args, "-o", filepath.Join(dir, "none", "report.json"))...)
	if files, err := os.ReadDir(dir); err != nil || len(files) != 1 {
		t.Errorf("the folder has %v (%v)", files, err)
	}
}

func TestStarterPolicyChecks(t *testing.T) {
	path := filepath.Join(t.TempDir(), "policy.ifc")
	run(t, 0, "init", "examples/congestion", "--output", path)
	if got := runIn(t.Context(), "check", "examples/congestion", "--policy", path); got.code > 1 {
		t.Errorf("%+v", got)
	}
	run(t, 2, "init", "examples/congestion", "--output", path)
}

func TestInspect(t *testing.T) {
	for _, flags := range [][]string{nil, {"--ir"}, {"--format", "json"}} {
		got := run(t, 0, append([]string{"inspect", "examples/congestion"}, flags...)...)
		if !strings.Contains(got.out, "ipv4_lpm") || json.Valid([]byte(got.out)) != slices.Contains(flags, "json") {
			t.Errorf("%q: %s", flags, got.out)
		}
	}
}

func TestSpellings(t *testing.T) {
	const program = "examples/congestion"
	for want, lines := range map[string][]string{
		"p4ifc ":             {"version", "--version", "-version", "-v", "-V"},
		"p4ifc proves":       {"help", "--help", "-help", "-h", "--help=true"},
		"Usage: p4ifc check": {"help check", "--help check", "check -h", "check " + program + " --help", "check -help", "check -h=true"},
		"note: ":             {"-- check " + program + " --format text", "check --help=false " + program, "--help=false check " + program},
		"{":                  {"check --format text --format=json " + program, "check -format json --stats --stats -- " + program},
	} {
		for _, line := range lines {
			if got := run(t, 0, strings.Fields(line)...).out; !strings.HasPrefix(got, want) {
				t.Errorf("%s prints %s", line, got)
			}
		}
	}
	for _, line := range []string{"help chek", "check help", "check " + program + " -o a --output b", "audit " + program + " --watch 1 --watch 2"} {
		run(t, 2, strings.Fields(line)...)
	}
}
