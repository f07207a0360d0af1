package cli_test

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// listed returns the first word of each line under a heading of some help.
func listed(t *testing.T, help, heading string) (words []string) {
	t.Helper()
	_, section, found := strings.Cut(help, heading+":\n")
	if !found {
		t.Fatalf("no %s in this help:\n%s", heading, help)
	}
	section, _, _ = strings.Cut(section, "\n\n")
	for line := range strings.Lines(section) {
		words = append(words, strings.TrimSuffix(strings.Fields(line)[0], ","))
	}
	return words
}

func commandNames(t *testing.T) []string {
	t.Helper()
	return listed(t, run(t, 0, "help").out, "Commands")
}

func flagNames(t *testing.T, command string) []string {
	t.Helper()
	return listed(t, run(t, 0, "help", command).out, "Flags")
}

func TestManualHasEveryFlag(t *testing.T) {
	manual := read(t, "docs/commands.md")
	// The name must end there: --tls-ca does not document --tls.
	shows := func(name string) bool {
		return regexp.MustCompile("`" + regexp.QuoteMeta(name) + "[` =]").MatchString(manual)
	}
	for _, command := range commandNames(t) {
		if !shows("p4ifc " + command) {
			t.Errorf("docs/commands.md lacks the command %s", command)
		}
		for _, flag := range flagNames(t, command) {
			if !shows(flag) {
				t.Errorf("docs/commands.md lacks %s %s", command, flag)
			}
		}
	}
}

func TestManPageHasEveryFlag(t *testing.T) {
	if _, err := exec.LookPath("groff"); err != nil {
		t.Skip("groff is not on PATH, so the manual page is not tested")
	}
	source := write(t, t.TempDir(), "p4ifc.1", run(t, 0, "help", "--man").out)
	if warnings := output(t, "groff", "-man", "-ww", "-z", source); warnings != "" {
		t.Errorf("groff warns: %s", warnings)
	}
	page := output(t, "groff", "-man", "-Tascii", "-P-cbou", source)
	for _, command := range commandNames(t) {
		_, section, found := strings.Cut(page, "\n   p4ifc "+command)
		section, _, _ = strings.Cut(section, "Examples:")
		for _, flag := range flagNames(t, command) {
			if !found || flag != "--help" && !slices.Contains(strings.Fields(strings.ReplaceAll(section, ",", "")), flag) {
				t.Errorf("the manual page lacks %s %s", command, flag)
			}
		}
	}
}
