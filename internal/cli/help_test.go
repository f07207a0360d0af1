package cli_test

import (
	"regexp"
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
