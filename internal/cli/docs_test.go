package cli_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

func manualPages(t *testing.T) []string {
	t.Helper()
	return slices.Concat(fixture.Glob(t, "docs/*.md"), fixture.Glob(t, "docs/internals/*.md"), []string{fixture.Path("README.md")})
}

// TestManualCommands runs the console blocks of each page in order, in a copy of the
// examples. In their output, a line of "..." stands for any lines.
func TestManualCommands(t *testing.T) {
	t.Setenv("PATH", "")
	block := regexp.MustCompile("(?ms)^```console\n(.*?)^```$")
	ran := 0
	for _, page := range manualPages(t) {
		blocks := block.FindAllStringSubmatch(read(t, page), -1)
		if len(blocks) == 0 {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Chdir(t.TempDir())
			for _, dir := range []string{"examples", "testdata"} {
				if err := os.CopyFS(dir, os.DirFS(fixture.Path(dir))); err != nil {
					t.Fatal(err)
				}
			}
			for _, b := range blocks {
				for _, exchange := range strings.Split("\n"+strings.TrimSuffix(b[1], "\n"), "\n$ ")[1:] {
					command, want, _ := strings.Cut(exchange, "\n")
					if got := console(t, command); !elided(want).MatchString(got) {
						t.Errorf("$ %s\ngot:\n%s\nthe page shows:\n%s", command, got, want)
					}
					ran++
				}
			}
		})
	}
	if ran == 0 {
		t.Error("the manual shows no command")
	}
}

// console returns what a command prints on both streams.
func console(t *testing.T, command string) string {
	t.Helper()
	args := strings.Fields(strings.Replace(command, "go run ./cmd/p4ifc", "p4ifc", 1))
	switch {
	case len(args) == 2 && args[0] == "cat":
		return read(t, args[1])
	case len(args) == 0 || args[0] != "p4ifc":
		t.Fatalf("cannot run %q; show it in an sh block", command)
	}
	got := runIn(t.Context(), args[1:]...)
	return got.err + got.out
}

func elided(text string) *regexp.Regexp {
	pattern := ""
	for line := range strings.Lines(text) {
		if line = strings.TrimSuffix(line, "\n"); strings.TrimSpace(line) == "..." {
			pattern += `(?:.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(line) + `\n`
		}
	}
	return regexp.MustCompile(`\A` + pattern + `\z`)
}
