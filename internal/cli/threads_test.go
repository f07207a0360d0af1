package cli_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestEveryOrderOfTheCopies(t *testing.T) { checkFolder(t, "testdata/threads") }

func TestWitnessesArePossible(t *testing.T) { checkFolder(t, "testdata/staging") }

// checkFolder holds both forms of each program against the folder's expected.tsv. A proof may rest
// on each packet finishing first only where the table says so.
func checkFolder(t *testing.T, dir string) {
	const sequential = "each packet finishes"
	for _, line := range strings.Split(strings.TrimSpace(read(t, dir+"/expected.tsv")), "\n")[1:] {
		row := strings.Split(line, "\t")
		folder, entries, verdicts, says := filepath.Join(dir, row[0]), row[1], strings.Split(row[2], "|"), row[3]
		t.Run(row[0], func(t *testing.T) {
			t.Parallel()
			witnesses := t.TempDir()
			args := []string{
				"check", filepath.Join(folder, "main.ir.json.gz"), "--compiled", filepath.Join(folder, "main.bmv2.json.gz"),
				"--policy", filepath.Join(folder, "policy.ifc"), "--timeout", "0", "--witness", witnesses,
			}
			if entries != "-" {
				args = append(args, "--entries", filepath.Join(folder, entries))
			}
			got := runIn(t.Context(), args...)
			text, verdict := got.out+got.err, []string{"secure", "leak", "refused", "unknown"}[got.code]
			if !slices.Contains(verdicts, verdict) || says != "-" && !strings.Contains(text, says) {
				t.Fatalf("want one of %q, with %q, but got:\n%s", verdicts, says, text)
			}
			if says != sequential && strings.Contains(text, sequential) {
				t.Errorf("the proof holds also if packets overlap:\n%s", text)
			}
			if verdict != "leak" {
				return
			}
			run := filepath.Join(witnesses, "leak-1", "run-1")
			if replay := runIn(t.Context(), "run", filepath.Join(folder, "main.bmv2.json.gz"), "--stf", filepath.Join(run, "run.stf")); replay.code != 0 {
				t.Errorf("the witness fails as STF:\n%s%s", replay.out, replay.err)
			}
			if _, err := os.Stat(filepath.Join(run, "write.txtpb")); (err == nil) != strings.Contains(text, "P4Runtime updates") {
				t.Errorf("the report and the files disagree on P4Runtime updates (%v):\n%s", err, text)
			}
		})
	}
}
