package cli_test

import (
	"cmp"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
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
		{dir: "local-header-name", want: secure, policy: "never n from !hdr.h.isValid() to true;"},
		{dir: "flattened-name-source", want: leak},
		{dir: "flattened-name-json", want: leak, jsonSays: "cannot tell which bits hdr.inner means"},
		{dir: "name-annotation-dump", want: leak},
		{dir: "name-annotation-json", want: leak, jsonSays: "@name has changed the names of headers"},
		{dir: "name-annotation-key", want: leak, jsonSays: "@name has changed the names of headers"},
		{dir: "name-annotation-chain", want: leak, jsonSays: "that is the @name of hdr.b"},
		{dir: "name-annotation-named-key", want: leak, jsonSays: "@name has changed the names of headers"},
		{dir: "name-annotation-metadata", want: leak, jsonSays: "the JSON has meta.b as \"a\""},
		{dir: "name-annotation-type-names", want: leak, jsonSays: `"a" has the type b_t`},
		{dir: "name-annotation-union", want: leak, jsonSays: "@name has changed the names in a union"},
		{dir: "name-annotation-traceless", want: leak, jsonSays: `main.p4 gives b the @name "a"`},
		{dir: "local-header-skipped", want: secure},
		{dir: "local-header-skipped", want: secure, policy: "assume hdr.h.v == 9; never n from true to true;"},
		{dir: "local-header-skipped", want: leak, policy: "never n from hdr.h.v != 9 to sm.egress_port == 1;"},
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

// awayFromSource copies the JSON of a program to a folder that does not have its source.
func awayFromSource(t *testing.T, dir string) string {
	return write(t, t.TempDir(), "main.bmv2.json.gz", read(t, dir+"main.bmv2.json.gz"))
}

func TestJSONOfHeaderTypesWithOneNameIsRefused(t *testing.T) {
	const types, widths, refused = "testdata/names/name-annotation-types/", "testdata/names/name-annotation-widths/", 2
	for _, c := range []struct{ json, policy, says string }{
		{types + "main.bmv2.json.gz", types + "policy.ifc", "x_t and y_t have one @name"},
		{awayFromSource(t, widths), widths + "policy.ifc", "gives the field another width"},
	} {
		if got := run(t, refused, "check", c.json, "--policy", c.policy).err; !strings.Contains(got, c.says) || !strings.Contains(got, "packet.bits") {
			t.Errorf("no %q, or no advice, in %s", c.says, got)
		}
	}
}

// p4c compiles hdr.y.p = 0 to clear only one of the two bytes that the source gives that field.
func TestSourceOfHeaderTypesWithOneNameIsRefused(t *testing.T) {
	fixture.WithCompiler(t)
	if _, err := exec.LookPath("p4c-bm2-ss"); err != nil {
		t.Skip("p4c-bm2-ss is not on PATH")
	}
	const dir, refused = "testdata/names/name-annotation-widths/", 2
	wantText(t, run(t, refused, "check", dir+"main.p4", "--policy", dir+"policy.ifc", "--no-cache").err, "p4c has given its fields other widths")
}

func TestAnnotationsAreFoundInIncludedFiles(t *testing.T) {
	const dir, refused = "testdata/names/name-annotation-traceless/", 2
	json := awayFromSource(t, dir)
	write(t, filepath.Dir(json), "main.p4", "#include \"headers.p4\"\n")
	write(t, filepath.Dir(json), "headers.p4", `// struct headers_t { @name("b") tag_t a; @name("a") tag_t b; }`)
	run(t, 0, "check", json, "--policy", dir+"policy.ifc")
	write(t, filepath.Dir(json), "headers.p4", "#define KEY(k) k : exact @name(#k)\nstruct headers_t { tag_t a; tag_t b; }")
	run(t, 0, "check", json, "--policy", dir+"policy.ifc")
	write(t, filepath.Dir(json), "main.p4", "#include <headers.p4>\n")
	for _, swapped := range []string{
		`struct headers_t { @name("b") tag_t a; @hidden @name(".a") /* swapped */ tag_t b; }`,
		`struct headers_t { @name(B) tag_t a; @name(A) tag_t b; }`,
		"#define HDR(n, m) NAMED(m) tag_t n\n#define NAMED(m) \\\n @name(#m)\nstruct headers_t { HDR(a, b); HDR(b, a); }",
		"#define SHARED @name(\"t\")\nSHARED header tag_t { bit<8> v; }",
	} {
		write(t, filepath.Dir(json), "headers.p4", swapped)
		wantText(t, run(t, refused, "check", json, "--policy", dir+"policy.ifc").err, "@name")
	}
}

// Nothing in this JSON shows that its headers have each other's names.
func TestProofFromJSONAloneSaysWhoseNamesItUses(t *testing.T) {
	const dir, note = "testdata/names/name-annotation-traceless/", "as the JSON has them"
	json := awayFromSource(t, dir)
	byBits := write(t, t.TempDir(), "policy.ifc", "never n from packet.bits(8, 8) == 9 to standard_metadata.egress_port == 1;")
	byName := write(t, t.TempDir(), "policy.ifc", "never n from hdr.b.v == 9 to standard_metadata.egress_port == 1;")
	for _, c := range []struct {
		args []string
		says bool
	}{
		{[]string{json, "--policy", dir + "policy.ifc"}, true},
		{[]string{json, "--policy", dir + "policy.ifc", "--format", "json"}, true},
		{[]string{json, "--policy", byBits}, false},
		{[]string{dir + "main.ir.json.gz", "--compiled", json, "--policy", byName}, false},
	} {
		if got := run(t, 0, append([]string{"check"}, c.args...)...).out; strings.Contains(got, note) != c.says {
			t.Errorf("%q: want the note: %v, got:\n%s", c.args, c.says, got)
		}
	}
}

// The parser copies a local header to hdr.h only for some packets. Counting the others too would
// take them out of a negated condition, or let one of them show a reach.
func TestSkippedCopyIsTestedOnlyWhereMorePacketsAreSafe(t *testing.T) {
	const dir, refused = "testdata/names/local-header-skipped/", 2
	for _, policy := range []string{
		"never n from !hdr.h.isValid() to true;",
		"never n from hdr.h.isValid() == false to true;",
		"never n from !(hdr.h.v == 9) to true;",
		"assume !(hdr.h.v == 9); never n from true to true;",
		"assume hdr.h.v == 1; reach r from true to true;",
		"reach r from hdr.h.v == 1 to true;",
		"release hdr.h.v == 1; output o {}",
		"input i when hdr.h.v == 1 { hdr.first.v : high; } output o {}",
	} {
		got := run(t, refused, "check", dir+"main.ir.json.gz", "--policy", write(t, t.TempDir(), "policy.ifc", policy)).err
		if !strings.Contains(got, "does not always copy") {
			t.Errorf("%s: %s", policy, got)
		}
	}
	for _, twice := range []string{"testdata/names/local-header-twice/", "testdata/names/local-header-restored/"} {
		wantText(t, run(t, refused, "check", twice+"main.ir.json.gz", "--policy", twice+"policy.ifc").err, "cannot tell which bits")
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
