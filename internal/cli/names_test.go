package cli_test

import (
	"cmp"
	"regexp"
	"strings"
	"testing"
)

// TestNamesMeanTheSameBitsInEveryForm has programs on which a guessed name or condition gives a false
// proof. Each form of a program gets the right verdict, or refuses the name and says why.
func TestNamesMeanTheSameBitsInEveryForm(t *testing.T) {
	const secure, leak, refused = 0, 1, 2
	for _, c := range []struct {
		dir, policy string // the policy is the folder's if it is empty
		want        int
		jsonSays    string // if set, the JSON alone is refused with these words
	}{
		{dir: "local-header-name", want: leak},
		{dir: "flattened-name-source", want: leak},
		{dir: "flattened-name-json", want: leak, jsonSays: "cannot tell which bits hdr.inner means"},
		{dir: "name-annotation-dump", want: leak},
		{dir: "name-annotation-json", want: leak, jsonSays: "@name has changed the names of headers"},
		{dir: "state-named-nomatch", want: leak},
		{dir: "truncated-header-condition", want: leak},
		{dir: "truncated-header-condition", want: leak, policy: "never n from true to !hdr.tag.isValid();"},
		{dir: "truncated-header-condition", want: secure, policy: "never n from hdr.h.kind == 1 to hdr.tag.id[7:4] == 0;"},
		{dir: "truncated-header-condition", want: secure, policy: "never n from true to !hdr.h.isValid();"},
		{dir: "truncated-header-condition", want: leak, policy: "input { hdr.h.secret : high; } output o when !hdr.tag.isValid() {}"},
		{dir: "truncated-header-condition-ok", want: secure},
		{dir: "never-named-queue-field", want: leak},
		{dir: "never-named-queue-field", want: leak, policy: "assume sm.deq_timedelta > 0; never n from true to true;"},
		{dir: "never-named-queue-field", want: leak, policy: "assume sm.deq_timedelta > 0; input { sm.deq_timedelta, hdr.h.kind : high; } output o {}"},
		{dir: "never-named-queue-field-ok", want: secure},
	} {
		t.Run(c.dir, func(t *testing.T) {
			t.Parallel()
			dir := "testdata/names/" + c.dir
			policy := write(t, t.TempDir(), "policy.ifc", cmp.Or(c.policy, read(t, dir+"/policy.ifc")))
			check := func(code int, program ...string) string {
				return run(t, code, append([]string{"check", "--policy", policy, "--timeout", "0"}, program...)...).err
			}
			dump, json := dir+"/main.ir.json.gz", dir+"/main.bmv2.json.gz"
			check(c.want, "--compiled", json, dump)
			check(c.want, dump)
			if c.jsonSays == "" {
				check(c.want, json)
			} else if got := check(refused, json); !strings.Contains(got, c.jsonSays) {
				t.Errorf("no %q in %s", c.jsonSays, got)
			}
		})
	}
}

func TestFlowsThroughState(t *testing.T) {
	for dir, flags := range map[string][]string{
		"flows-register-write": {"--entries", "testdata/state/flows-register-write/commands.txt"},
		"flows-storage-order":  nil,
	} {
		dir = "testdata/state/" + dir
		got := run(t, 0, append([]string{"flows", dir + "/main.ir.json.gz", "--policy", dir + "/policy.ifc"}, flags...)...).out
		if !regexp.MustCompile(`(?m)^hdr\.h\.secret\n +\w+ +hdr\.h\.a$`).MatchString(got) {
			t.Errorf("%s: hdr.h.secret does not show in hdr.h.a:\n%s", dir, got)
		}
	}
}

func TestUnwrittenCellsStartAtZero(t *testing.T) {
	const dir = "testdata/state/start-set-unwritten/"
	for commands, code := range map[string]int{
		"register_write closed 0 1": 1,
		"":                          1,
		"register_write closed 0 1\nregister_write closed 1 1": 0,
	} {
		entries := write(t, t.TempDir(), "commands.txt", "register_read closed 0\n"+commands+"\n")
		for _, command := range []string{"check", "audit"} {
			run(t, code, command, dir+"main.ir.json.gz", "--policy", dir+"policy.ifc", "--entries", entries)
		}
	}
}
