package compiler

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func write(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// privateCache gives the test a cache of its own, and returns the pattern of its entries.
func privateCache(t *testing.T) string {
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", "")
	root, err := os.UserCacheDir()
	if err != nil {
		t.Fatal(err)
	}
	return filepath.Join(root, "p4ifc", "p4c", "*")
}

// fakeCompiler acts as p4c-bm2-ss does. Its dump is the source, and each compilation adds
// a line to the file "runs" and then runs $MEANWHILE.
const fakeCompiler = `#!/bin/sh
for arg; do
	case $previous in --toJSON) dump=$arg ;; -o) json=$arg ;; esac
	case $arg in -E) only=true ;; --version) echo "Version $VERSION"; exit ;; esac
	previous=$arg
done
if [ "$only" ]; then echo "# 0 \"$arg\""; cat "$arg" included.p4; exit 1; fi
echo run >> runs
eval "$MEANWHILE"
cat "$arg" included.p4 > "$dump"
echo compiled > "$json"
echo "a warning" >&2
`

func TestCache(t *testing.T) {
	entries := privateCache(t)
	t.Chdir(t.TempDir())
	opts := Options{Compiler: write(t, "./p4c-bm2-ss", fakeCompiler)}
	write(t, "main.p4", "main ")
	write(t, "included.p4", "one")
	expect := func(what string, compiles bool, dump string) {
		t.Helper()
		write(t, "runs", "")
		var warnings strings.Builder
		opts.Stderr = &warnings
		out, err := Run(t.Context(), "main.p4", opts)
		if err != nil {
			t.Fatalf("%s: %v", what, err)
		}
		runs, _ := os.ReadFile("runs")
		if len(runs) > 0 != compiles || string(out.Dump) != dump || string(out.Compiled) != "compiled\n" || warnings.String() != "a warning\n" {
			t.Errorf("%s: got %q after runs %q, with warnings %q", what, out, runs, &warnings)
		}
	}
	expect("first", true, "main one")
	expect("again", false, "main one")
	write(t, "included.p4", "two")
	expect("an included file changes", true, "main two")
	opts.Args = []string{"--std=p4-16"}
	expect("an argument changes", true, "main two")
	t.Setenv("VERSION", "2")
	expect("the version changes", true, "main two")
	write(t, opts.Compiler, fakeCompiler+"\n")
	expect("the compiler changes", true, "main two")
	expect("nothing changes", false, "main two")

	paths, _ := filepath.Glob(entries)
	for _, path := range paths {
		data, _ := os.ReadFile(path)
		data[45] ^= 0xff // in the first member
		write(t, path, string(data))
	}
	expect("the entry is damaged", true, "main two")

	write(t, "included.p4", "three")
	t.Setenv("MEANWHILE", "printf four > included.p4")
	expect("the source is saved during the run", true, "main four")
	t.Setenv("MEANWHILE", "")
	write(t, "included.p4", "three")
	expect("that edit is undone", true, "main three")

	opts.NoCache = true
	expect("the cache is off", true, "main three")
	write(t, "included.p4", "five")
	expect("the cache is still off", true, "main five")
	opts.NoCache = false
	expect("nothing was kept meanwhile", true, "main five")
	opts.Args = []string{"--p4runtime-files", "info.txtpb"}
	expect("p4c writes another file", true, "main five")
	expect("p4c writes it again", true, "main five")
}

func TestTrimKeepsTheNewest(t *testing.T) {
	dir := t.TempDir()
	for age, name := range []string{"b", "c", "a"} {
		when := time.Now().Add(-time.Duration(age) * time.Hour)
		if err := os.Chtimes(write(t, filepath.Join(dir, name), "1234"), when, when); err != nil {
			t.Fatal(err)
		}
	}
	if err := trim(dir, 9); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(dir); len(left) != 2 || left[0].Name() != "b" || left[1].Name() != "c" {
		t.Errorf("left: %v", left)
	}
}

func TestOtherArchitecture(t *testing.T) {
	for input, want := range map[preprocessed]string{
		{text: "# 1 \"/usr/share/p4c/p4include/bmv2/psa.p4\" 1\n"}:                 "PSA",
		{text: "# 1 \"/p4include/pna.p4\" 1 3\n"}:                                  "PNA",
		{messages: "main.p4:2:10: fatal error: tna.p4: No such file or directory"}: "TNA",
		{messages: "main.p4:2:10: fatal error: 't2na.p4' file not found"}:          "T2NA",
		{messages: "tna.p4:2:10: fatal error: own.p4: No such file or directory"}:  "",
		{text: "# 1 \"psa.p4\"\n"}:                                                 "",
		{text: "# 1 \"lib/psa.p4\" 1\npackage V1Switch<H, M>("}:                    "",
	} {
		if got := input.otherArchitecture(); got != want {
			t.Errorf("%q: got %q, want %q", input, got, want)
		}
	}
}

const withExtern = `#include <v1model.p4>
#include <width.p4>
extern void scramble(inout bit<WIDTH> value);
header h_t { bit<WIDTH> f; bit<MORE> g; }
struct H { h_t h; }
struct M { }
parser P(packet_in p, out H h, inout M m, inout standard_metadata_t s) { state start { p.extract(h.h); transition accept; } }
control C(inout H h, inout M m) { apply { } }
control I(inout H h, inout M m, inout standard_metadata_t s) { apply { scramble(h.h.f); } }
control E(inout H h, inout M m, inout standard_metadata_t s) { apply { } }
control D(packet_out p, in H h) { apply { p.emit(h.h); } }
V1Switch(P(), C(), I(), E(), C(), D()) main;
`

func TestRealCompilers(t *testing.T) {
	for _, name := range []string{"p4c-bm2-ss", "p4c"} {
		t.Run(name, func(t *testing.T) {
			if _, err := exec.LookPath(name); err != nil {
				t.Skipf("%s is not on PATH, so it is not tried", name)
			}
			entries := privateCache(t)
			t.Chdir(t.TempDir())
			opts := Options{Compiler: name, Includes: []string{"my includes"}, Args: []string{"-DMORE=8"}}
			main := write(t, "my project/a b.p4", withExtern)
			for i, width := range []string{"24", "24", "40"} {
				write(t, "my includes/width.p4", "#define WIDTH "+width+"\n")
				out, err := Run(t.Context(), main, opts)
				if err != nil {
					t.Fatal(err)
				}
				compiled := strings.Join(strings.Fields(string(out.Compiled)), "")
				if !strings.Contains(string(out.Dump), `"P4Program"`) || !strings.Contains(compiled, `"op":"scramble"`) ||
					!strings.Contains(compiled, `["f",`+width+",") {
					t.Errorf("width %s: got %s", width, compiled)
				}
				if paths, _ := filepath.Glob(entries); len(paths) != max(1, i) {
					t.Errorf("after run %d the cache has %q", i+1, paths)
				}
			}
			for file, arch := range map[string]string{"tna.p4": "TNA", "psa.p4": "PSA", "pna.p4": "PNA"} {
				_, err := Run(t.Context(), write(t, "other.p4", "#include <core.p4>\n#include <"+file+">\nerror"), opts)
				if want := "other.p4: this is a program for " + arch + "; p4ifc checks only programs for v1model"; err == nil || err.Error() != want {
					t.Errorf("got %v, want %s", err, want)
				}
			}
		})
	}
}
