package cli_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// compiledCase is a row of testdata/compiled/expected.tsv: a program that p4c or BMv2 treats
// otherwise than P4 says.
type compiledCase struct {
	dir      string
	verdicts []string // of the compiled form: any of these
	differs  bool     // the program as written may rightly have another
}

func (c compiledCase) file(name string) string { return filepath.Join(c.dir, name) }

func compiledCases(t *testing.T) []compiledCase {
	const dir = "testdata/compiled"
	var cases []compiledCase
	for _, line := range strings.Split(strings.TrimSpace(read(t, dir+"/expected.tsv")), "\n")[1:] {
		row := strings.Split(line, "\t")
		cases = append(cases, compiledCase{filepath.Join(dir, row[0]), strings.Split(row[1], "|"), row[2] == "differs"})
	}
	return cases
}

func TestCompiledCases(t *testing.T) {
	for _, c := range compiledCases(t) {
		t.Run(filepath.Base(c.dir), func(t *testing.T) {
			t.Parallel()
			expect := func(program string, verdicts ...string) {
				got := runIn(t.Context(), "check", program, "--policy", c.file("policy.ifc"))
				if verdict := []string{"secure", "leak", "refused", "unknown"}[got.code]; !slices.Contains(verdicts, verdict) {
					t.Errorf("%s: %s, want one of %q\n%s%s", program, verdict, verdicts, got.out, got.err)
				}
			}
			expect(c.file("main.bmv2.json.gz"), c.verdicts...)
			if c.differs {
				return
			}
			expect(c.dir, c.verdicts...)
			if slices.Contains(c.verdicts, "secure") {
				expect(c.file("main.ir.json.gz"), "secure")
			} else {
				expect(c.file("main.ir.json.gz"), append(c.verdicts, "unknown")...)
			}
		})
	}
}

func TestDumpAloneProvesNothingPastUndefinedCode(t *testing.T) {
	const dir = "testdata/compiled/last-bool"
	check(t, "unknown", dir+"/main.ir.json.gz", "--policy", dir+"/policy.ifc")
}
