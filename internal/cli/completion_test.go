package cli_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// asCommand, if it is set, makes the test binary act as p4ifc, for a shell to call.
const asCommand = "P4IFC_TEST_AS_COMMAND"

// Scripts that users saved from earlier releases ask in this way.
func TestCompletionRequests(t *testing.T) {
	for line, want := range map[string]string{"check --format": "\nsarif\n", "audit x.p4 --w": "--watch:", "": "\ncheck:"} {
		if got := run(t, 0, append(strings.Fields(line), "--generate-shell-completion")...).out; !strings.Contains(got, want) {
			t.Errorf("after %q comes %q, want %q", line, got, want)
		}
	}
	if script := run(t, 0, "completion", "pwsh").out; !strings.Contains(script, "--generate-shell-completion") {
		t.Errorf("the script for pwsh is %s", script)
	}
}

// completions has a line as it is typed, and as one Tab leaves it, in a folder with two files.
var completions = [][2]string{
	{"p4ifc che", "p4ifc check"},
	{"p4ifc --vers", "p4ifc --version"},
	{"p4ifc help che", "p4ifc help check"},
	{"p4ifc help rou", "p4ifc help rou"},
	{"p4ifc completion fi", "p4ifc completion fish"},
	{"p4ifc check rou", "p4ifc check router.p4"},
	{"p4ifc check che", "p4ifc check chess.ifc"},
	{"p4ifc check router.p4 --pol", "p4ifc check router.p4 --policy"},
	{"p4ifc check router.p4 --policy che", "p4ifc check router.p4 --policy chess.ifc"},
	{"p4ifc check --stats rou", "p4ifc check --stats router.p4"},
	{"p4ifc check --format sa", "p4ifc check --format sarif"},
	{"p4ifc check --format=sa", "p4ifc check --format=sarif"},
	{"p4ifc check --format rou", "p4ifc check --format rou"},
	{"p4ifc audit router.p4 --wat", "p4ifc audit router.p4 --watch"},
}

// typist starts an interactive shell on a terminal of zsh's making, and types each argument
// and a Tab. Then it puts "echo" before the line, to log what the shell has made of it.
const typist = `zmodload zsh/zpty
zpty shell $1
zpty -w shell "$2; echo rea''dy"
zpty -r shell _ '*ready*'
for line in "${@[3,-1]}"; do
    zpty -w shell "$line"$'\t\x01'"echo "$'\x05'" >> $HOME/log; echo do''ne"
    zpty -r shell _ '*done*'
done
zpty -d shell`

func TestCompletionInRealShells(t *testing.T) {
	for name, shell := range map[string]struct {
		needs    []string
		complete func(t *testing.T, home string) []string
	}{
		"bash":         {[]string{"bash", "zsh"}, typedInto("bash --norc", "source <(p4ifc completion bash)")},
		"zsh, sourced": {[]string{"zsh"}, typedInto("zsh -f", zshSetup+"; source <(p4ifc completion zsh)")},
		"zsh, from fpath": {
			[]string{"zsh"}, typedInto("zsh -f", "p4ifc completion zsh > ~/_p4ifc; fpath=(~ $fpath); "+zshSetup),
		},
		"fish": {[]string{"fish"}, askFish},
	} {
		t.Run(name, func(t *testing.T) {
			for _, program := range shell.needs {
				if _, err := exec.LookPath(program); err != nil {
					t.Skipf("%s is not on PATH, so this completion is not tested", program)
				}
			}
			got := shell.complete(t, newHome(t))
			if len(got) != len(completions) {
				t.Fatalf("got the lines %q", got)
			}
			for i, c := range completions {
				if got[i] != c[1] {
					t.Errorf("%q and a Tab give %q, want %q", c[0], got[i], c[1])
				}
			}
		})
	}
}

const zshSetup = "bindkey -e; autoload compinit; compinit -u -D"

// newHome makes a home folder, puts p4ifc on PATH, and goes to a folder with two files.
func newHome(t *testing.T) string {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	home, project := t.TempDir(), t.TempDir()
	write(t, home, "p4ifc", fmt.Sprintf("#!/bin/sh\n%s=1 exec '%s' \"$@\"\n", asCommand, self))
	write(t, project, "router.p4", "")
	write(t, project, "chess.ifc", "")
	t.Setenv("HOME", home)
	t.Setenv("TERM", "xterm")
	t.Setenv("PATH", home+string(os.PathListSeparator)+os.Getenv("PATH"))
	t.Chdir(project)
	return home
}

func output(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

func typedInto(shell, setup string) func(*testing.T, string) []string {
	return func(t *testing.T, home string) []string {
		args := []string{"-fc", typist, "typist", shell, setup}
		for _, c := range completions {
			args = append(args, c[0])
		}
		output(t, "zsh", args...)
		return strings.Split(strings.TrimSpace(read(t, filepath.Join(home, "log"))), "\n")
	}
}

// askFish needs no terminal, as fish lists what it would offer. Of that, a Tab takes the one
// word that starts with what was typed.
func askFish(t *testing.T, home string) (lines []string) {
	script := write(t, home, "p4ifc.fish", run(t, 0, "completion", "fish").out)
	for _, c := range completions {
		last := strings.LastIndex(c[0], " ") + 1
		offers := strings.Split(output(t, "fish", "--no-config", "-c", "source $argv[1]; complete -C $argv[2]", script, c[0]), "\n")
		offers = slices.DeleteFunc(offers, func(offer string) bool { return !strings.HasPrefix(offer, c[0][last:]) })
		line := c[0]
		if len(offers) == 1 {
			word, _, _ := strings.Cut(offers[0], "\t")
			line = c[0][:last] + word
		}
		lines = append(lines, line)
	}
	return lines
}
