package cli_test

import (
	"path/filepath"
	"strings"
	"testing"
)

const hard = "testdata/hard/"

func TestHardCases(t *testing.T) {
	for _, line := range strings.Split(strings.TrimSpace(read(t, hard+"expected.tsv")), "\n")[1:] {
		cell := strings.Split(line, "\t")
		dir, policy, verdict, says := hard+cell[0], cell[1], cell[2], strings.Trim(cell[3], "-")
		t.Run(cell[0]+"/"+policy, func(t *testing.T) {
			if testing.Short() && (cell[0] == "counts" || cell[0] == "laps") {
				t.Skip("its witness has thousands of steps")
			}
			code := map[string]int{"secure": 0, "leak": 1}[verdict]
			got := run(t, code, "check", dir+"/main.ir.json.gz", "--policy", dir+"/"+policy, "--timeout", "0").out
			if !strings.Contains(got, says) {
				t.Errorf("the report does not say %q:\n%s", says, got)
			}
		})
	}
}

func TestRepeatedPacketInEveryFormat(t *testing.T) {
	check := []string{"check", hard + "threshold/main.bmv2.json.gz", "--policy", hard + "threshold/policy.ifc", "--timeout", "0"}
	files := t.TempDir()
	for format, want := range map[string]string{"json": `"times": 30`, "sarif": "30 times", "html": "30 times"} {
		if got := run(t, 1, append(check[:len(check):len(check)], "--format", format, "--witness", files)...).out; !strings.Contains(got, want) {
			t.Errorf("the %s report does not say %s", format, want)
		}
	}
	test := filepath.Join(files, "leak-1", "run-2", "run.stf")
	if text := read(t, test); !strings.Contains(text, "# this packet, 3") || strings.Count(text, "\npacket ") != 31 {
		t.Errorf("want 31 packets and a comment that counts them:\n%s", text)
	}
}
