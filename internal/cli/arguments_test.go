package cli_test

import (
	"strings"
	"testing"
)

// Each of these odd command lines exited with 0 in a release, and must keep its meaning.
func TestOddReleasedCommandLines(t *testing.T) {
	const dump = "examples/congestion/main.ir.json.gz"
	for plain, lines := range map[string][][]string{
		"completion bash": {
			{"completion", "bash", "x"}, {"completion", "bash", ""}, {"completion", "bash", "zsh"},
			{"completion", "bash", "-1"}, {"completion", "bash", "x", "help"},
		},
		"help completion": {
			{"completion", "help"}, {"completion", "h"}, {"completion", "help", "bash"}, {"completion", "bash", "help"},
		},
		"help": {
			{"help", ""}, {"help", "", "check"}, {"--help", ""}, {"--help", "--version"}, {"--help", "--format"}, {" --help"},
		},
		"help check": {{"help", "check", "-1"}, {"--help", "check", "--format", "json"}, {"check", " -h"}},
		"help --man": {{"--help", "--man"}},
		"version":    {{"version", "x"}, {"version", "-1"}},
		"inspect --ir " + dump: {
			{"inspect", dump, " --ir"}, {"inspect", dump, "--ir "}, {"inspect", dump, "--ir="}, {"inspect", "--ir", " --", dump},
		},
		"inspect --format json " + dump: {{"inspect", dump, " --format", "json"}, {"inspect", dump, " --format=json"}},
	} {
		want := run(t, 0, strings.Fields(plain)...).out
		for _, line := range lines {
			if got := run(t, 0, line...).out; got != want {
				t.Errorf("%q does not print what %q does, but:\n%s", line, plain, got)
			}
		}
	}
	for _, line := range [][]string{{"completion"}, {"completion", "", "bash"}, {"completion", "x", "help"}, {"help", " "}, {"--help", "x"}} {
		run(t, 2, line...)
	}
}
