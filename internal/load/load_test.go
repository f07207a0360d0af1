package load_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// edited copies the congestion example, and replaces pairs of strings in its source.
func edited(t *testing.T, pairs ...string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(fixture.Path("examples/congestion"))); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "main.p4")
	text, err := source.ReadText(path)
	if err != nil {
		t.Fatal(err)
	}
	changed := strings.NewReplacer(pairs...).Replace(text)
	if len(pairs) > 0 && changed == text {
		t.Fatalf("the source has none of %q", pairs)
	}
	write(t, path, changed)
	return dir
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
}

func TestEveryFolderMatchesItsDump(t *testing.T) {
	t.Setenv("PATH", "")
	for _, pattern := range []string{"examples/*/main.p4", "testdata/traps/*/main.p4", "testdata/switch/main.p4"} {
		for _, path := range fixture.Glob(t, pattern) {
			// A copy has fresh times, as a clone does.
			dir := t.TempDir()
			if err := os.CopyFS(dir, os.DirFS(filepath.Dir(path))); err != nil {
				t.Fatal(err)
			}
			prog, err := load.Program(t.Context(), dir, load.Options{})
			if err != nil {
				t.Fatalf("%s: %v", path, err)
			}
			for _, w := range prog.Warnings {
				if strings.Contains(w.Msg, "main.ir.json.gz") {
					t.Errorf("%s: %v", path, w)
				}
			}
		}
	}
}

func TestSourceThatMovedOn(t *testing.T) {
	t.Setenv("PATH", "")
	const changed, unquoted = "error: the source has changed", "warning: this statement is new or dead"
	for name, c := range map[string]struct{ old, new, want string }{
		"constant":         {"hdr.ipv4.ecn = 0;", "hdr.ipv4.ecn = 1;", changed},
		"longer constant":  {"THRESHOLD = 10;", "THRESHOLD = 100;", changed},
		"operator":         {">= THRESHOLD", "<= THRESHOLD", changed},
		"commented out":    {"hdr.ipv4.ecn = 0;", "// hdr.ipv4.ecn = 0;", changed},
		"new line":         {"ipv4_lpm.apply();", "ipv4_lpm.apply();\nhdr.ipv4.ecn = 3;", changed},
		"added to a line":  {"ipv4_lpm.apply();", "ipv4_lpm.apply(); hdr.ipv4.ecn = 3;", unquoted},
		"into empty block": {"apply { }", "apply { hdr.ipv4.ttl = 1; }", changed},
		"comment":          {"ipv4_lpm.apply();", "ipv4_lpm.apply(); /* é */ // routes", ""},
		"spacing":          {"hdr.ipv4.ecn = 0;", "\thdr.ipv4.ecn=0;", ""},
		"CRLF":             {"\n", "\r\n", ""},
	} {
		t.Run(name, func(t *testing.T) {
			got := ""
			prog, err := load.Program(t.Context(), edited(t, c.old, c.new), load.Options{})
			if err != nil {
				got = "error: " + strings.SplitN(err.Error(), ": ", 2)[1]
			} else if len(prog.Warnings) > 0 {
				got = "warning: " + prog.Warnings[0].Msg
			}
			if !strings.HasPrefix(got, c.want) || c.want == "" && got != "" {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestNewerSourceWarns(t *testing.T) {
	t.Setenv("PATH", "")
	dir := edited(t)
	later := time.Now().Add(time.Hour)
	if err := os.Chtimes(filepath.Join(dir, "main.p4"), later, later); err != nil {
		t.Fatal(err)
	}
	prog, err := load.Program(t.Context(), dir, load.Options{})
	if err != nil || len(prog.Warnings) != 1 || !strings.Contains(prog.Warnings[0].Msg, "newer than main.ir.json.gz") {
		t.Errorf("got %+v, %v; want one warning", prog, err)
	}
}

func TestFolderNeedsOneProgram(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "topology.json"), "{}")
	if _, err := load.Program(t.Context(), dir, load.Options{}); err == nil || !strings.Contains(err.Error(), "no program") {
		t.Errorf("without a program: %v", err)
	}
	write(t, filepath.Join(dir, "headers.p4"), "// main includes this\n")
	write(t, filepath.Join(dir, "a.p4"), "V1Switch() main;")
	write(t, filepath.Join(dir, "b.p4"), "V1Switch() main;")
	_, err := load.Program(t.Context(), dir, load.Options{})
	if err == nil || !strings.Contains(err.Error(), "several programs") || strings.Contains(err.Error(), "headers.p4") {
		t.Errorf("with two programs: %v", err)
	}
}

func TestListingIsOnlyOfTheQuotedFile(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "main.p4"), "#define MARK 3\necn = MARK;\n")
	write(t, filepath.Join(dir, "private"), "first\nsecond\n")
	prog := &load.Loaded{Path: filepath.Join(dir, "main.ir.json")}
	quotes := []ir.Origin{{Pos: source.Pos{Line: 2}, Text: "ecn = 3"}}
	if path, lines := prog.Listing("/elsewhere/src/main.p4", quotes); path != filepath.Join(dir, "main.p4") || len(lines) != 2 {
		t.Errorf("the file beside the dump: got %s, %q", path, lines)
	}
	for _, text := range []string{"ecn = 3", ""} {
		quotes[0].Text = text
		if _, lines := prog.Listing(filepath.Join(dir, "private"), quotes); lines != nil {
			t.Errorf("a file that does not have %q is listed: %q", text, lines)
		}
	}
}
