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
		{dir: "name-annotation-key", want: leak, jsonSays: "@name has changed the names of headers"},
		{dir: "name-annotation-chain", want: leak, jsonSays: "that is the @name of hdr.b"},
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

// The clone passes through egress a second time, and can find a queue that the first pass did not.
func TestConditionOnAQueueFieldLeavesLaterPassesFree(t *testing.T) {
	const dir = "testdata/names/queue-field-second-pass/"
	const labelled = "input { sm.enq_qdepth : high; } output o {} "
	for policy, isSecure := range map[string]bool{
		read(t, dir+"policy.ifc"):                                           false,
		labelled + "release sm.enq_qdepth == 0;":                            false,
		labelled + "input idle when sm.enq_qdepth == 0 { hdr.h.b : high; }": false,
		labelled + "assume sm.enq_qdepth == 0;":                             true,
	} {
		file := write(t, t.TempDir(), "policy.ifc", policy)
		got := runIn(t.Context(), "check", dir+"main.ir.json.gz", "--compiled", dir+"main.bmv2.json.gz", "--policy", file, "--timeout", "0")
		if got.code == 2 || (got.code == 0) != isSecure {
			t.Errorf("%s: exit %d:\n%s%s", policy, got.code, got.out, got.err)
		}
	}
}

func TestHeaderTypesWithOneNameAreNotProved(t *testing.T) {
	const dir, unknown = "testdata/names/name-annotation-types/", 3
	got := run(t, unknown, "check", dir+"main.ir.json.gz", "--policy", dir+"policy.ifc", "--timeout", "0")
	if !strings.Contains(got.out+got.err, "x_t and y_t have one @name") {
		t.Errorf("the reason is missing:\n%s%s", got.out, got.err)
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
