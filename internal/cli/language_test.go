package cli_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

const language = "testdata/language/"

type languageDoc struct {
	Verdict, Engine   string
	Warnings, Trusted []string
	Findings          []struct {
		Kind    string
		Sinks   []string
		Witness *struct {
			Runs []struct{ Packets []packetDoc }
		}
	}
}

// decide checks the program of a folder against a policy, which is a file there or else its text.
func decide(t *testing.T, verdict, dir, policy string, flags ...string) languageDoc {
	t.Helper()
	path := filepath.Join(dir, policy)
	if !strings.HasSuffix(policy, ".ifc") {
		path = write(t, t.TempDir(), "policy.ifc", policy)
	}
	t.Log(dir, policy)
	code := map[string]int{"secure": 0, "leak": 1, "unknown": 3}[verdict]
	program := dir
	if !strings.HasPrefix(dir, "examples/") && dir != language+"mixed" {
		program = dir + "/main.ir.json.gz" // which has no compiled form beside it
	}
	doc := decode[languageDoc](t, run(t, code, append([]string{"check", program, "--policy", path, "--format", "json", "--timeout", "0"}, flags...)...).out)
	if verdict == "leak" {
		first := doc.Findings[0]
		if want := map[string]int{"flow": 2, "never": 1}[first.Kind]; first.Witness == nil || len(first.Witness.Runs) != want {
			t.Errorf("a finding of kind %q has the witness %+v", first.Kind, first.Witness)
		}
	}
	return doc
}

func mentions(lines []string, text string) bool {
	return slices.ContainsFunc(lines, func(line string) bool { return strings.Contains(line, text) })
}

func TestLanguageCases(t *testing.T) {
	for _, line := range strings.Split(strings.TrimSpace(read(t, language+"expected.tsv")), "\n")[1:] {
		cell := strings.Split(line, "\t")
		dir, policy, verdict, says := language+cell[0], cell[1], cell[2], strings.Trim(cell[3], "-")
		t.Run(cell[0]+"/"+policy, func(t *testing.T) {
			t.Parallel()
			switch verdict {
			case "warned":
				if doc := decide(t, "secure", dir, policy); !mentions(doc.Warnings, says) || !mentions(doc.Warnings, " can ") {
					t.Errorf("no certain warning of %q in %q", says, doc.Warnings)
				}
			case "refused":
				if got := run(t, 2, "check", dir+"/main.ir.json.gz", "--policy", dir+"/"+policy); !strings.Contains(got.err, says) {
					t.Errorf("no %q in %s", says, got.err)
				}
			default:
				decide(t, verdict, dir, policy)
			}
		})
	}
}

// exampleTwins are the examples of the forms that the paper does not have. Each has a twin with a bug.
var exampleTwins = []struct{ dir, policy string }{
	{"examples/stateful-firewall", "policy.ifc"}, {"examples/stateful-firewall", "integrity.ifc"},
	{"examples/knocking", "policy.ifc"}, {"examples/anonymiser", "policy.ifc"},
}

func TestExampleTwins(t *testing.T) {
	for _, c := range exampleTwins {
		t.Run(filepath.Base(c.dir)+"/"+c.policy, func(t *testing.T) {
			t.Parallel()
			if doc := decide(t, "secure", c.dir, c.policy); doc.Engine != "types" || len(doc.Warnings) > 0 {
				t.Errorf("proved by %s, with the warnings %q", doc.Engine, doc.Warnings)
			}
			decide(t, "leak", c.dir+"-bug", c.policy)
		})
	}
}

func TestExampleTwinsOnRealSwitch(t *testing.T) {
	if !fixture.Isolated(t, "simple_switch", "simple_switch_CLI") {
		return
	}
	for _, c := range exampleTwins {
		dir := c.dir + "-bug/"
		t.Run(filepath.Base(dir)+"/"+c.policy, func(t *testing.T) { replayWitnesses(t, dir+"main.bmv2.json.gz", dir+c.policy) })
	}
}

func TestRegisterValues(t *testing.T) {
	for name, c := range map[string]struct {
		kind            int
		policy          string
		verdict, engine string
	}{
		"a count that stops":       {1, "register count in 0; never n from true to sm.egress_port == 2;", "secure", "types"},
		"one that starts too high": {1, "register count in 0..1001; never n from true to sm.egress_port == 2;", "leak", "solver"},
		"one that gets there":      {1, "register count in 0; never n from true to sm.egress_port == 3;", "leak", "solver"},
		"one that is past it":      {1, "register count in 7; never n from true to sm.egress_port == 3;", "secure", "types"},
		"cells apart":              {2, "register pair in 0; never n from true to sm.egress_port == 2;", "secure", "types"},
		"a start that is not 0":    {2, "register pair in 5; never n from true to sm.egress_port == 2;", "leak", "solver"},
		"a store that cannot run":  {3, "register gate in 0; never n from true to sm.egress_port == 2;", "secure", "solver"},
		"a secret that cancels":    {4, "input { hdr.h.secret : high; } observe register gate : low;", "secure", "solver"},
		"a secret that is stored":  {4, "input { hdr.h.pub : high; } observe register gate : low;", "leak", "solver"},
		"a higher observer":        {4, "input { hdr.h.pub : high; } observe register gate : high;", "secure", "types"},
		"a secret start":           {1, "register gate : high; observe register gate : low;", "leak", "solver"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if doc := decide(t, c.verdict, language+"mixed", fmt.Sprintf("assume hdr.h.kind == %d; %s", c.kind, c.policy)); doc.Engine != c.engine {
				t.Errorf("decided by %s", doc.Engine)
			}
		})
	}
}

func TestDeclassification(t *testing.T) {
	for name, c := range map[string]struct {
		kind                  int
		lines, verdict, shows string // the sink of a leak, or the text of the one warning
	}{
		"a call by a control":       {10, "declassify hdr.h.secret after encrypt : low;", "secure", ""},
		"a label that is too high":  {10, "declassify hdr.h.secret after encrypt : high;", "leak", "hdr.h.secret"},
		"too few bits":              {10, "declassify hdr.h.secret[6:0] after encrypt : low;", "leak", "hdr.h.secret"},
		"another copy":              {11, "declassify hdr.h.secret after encrypt : low;", "leak", "hdr.h.other"},
		"a copy, and a lookup":      {12, "declassify hdr.h.secret after encrypt : low;", "leak", "hdr.h.other"},
		"whether it ran":            {13, "declassify hdr.h.secret after encrypt : low;", "leak", "presence"},
		"half a cipher":             {14, "declassify hdr.h.secret after encrypt_half : low;", "secure", "plain copies"},
		"an exit":                   {15, "declassify hdr.h.secret after encrypt_and_exit : low;", "secure", ""},
		"pseudonyms":                {16, "declassify hdr.h.secret after names : low; table names { otherwise -> rename(); }", "secure", ""},
		"pseudonyms for some":       {16, "declassify hdr.h.secret after names : low;", "secure", "plain copies"},
		"a clone of the arrival":    {17, "declassify hdr.h.secret after forget : low;", "leak", "hdr.h.secret"},
		"a sum over the ciphertext": {18, "declassify hdr.h.secret after encrypt : low;", "secure", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			policy := fmt.Sprintf("assume hdr.h.kind == %d; input { hdr.h.secret : high; } output o { packet : low; } %s", c.kind, c.lines)
			switch doc := decide(t, c.verdict, language+"mixed", policy); {
			case c.verdict == "leak":
				if sinks := doc.Findings[0].Sinks; !slices.Equal(sinks, []string{c.shows}) {
					t.Errorf("the sinks are %q", sinks)
				}
			case !mentions(doc.Trusted, "the declassification of hdr.h.secret after I."):
				t.Errorf("it trusts %q", doc.Trusted)
			case c.shows == "" && len(doc.Warnings) > 0, c.shows != "" && !mentions(doc.Warnings, c.shows):
				t.Errorf("the warnings are %q", doc.Warnings)
			}
		})
	}
}

// TestNoWarningWithoutALoophole mends each misleading policy of the cases, or makes it harmless.
func TestNoWarningWithoutALoophole(t *testing.T) {
	const key, out = "input { hdr.k.key : high; }", "output o { packet : low; }"
	for _, c := range []struct{ dir, policy string }{
		{"short-header", key + out + "assume hdr.k.isValid();"},
		{"short-header", key + out + "assume sm.packet_length >= 9;"},
		{"short-header", key + "output o { payload : high; }"},
		{"short-header", key + "output o when sm.parser_error == 0 { }"},
		{"short-header", "input { hdr.k.pad : high; } output o { hdr.k.pad : high; }"},
		{"second-pass-header", "input { hdr.inner.key : high; } output o { hdr.inner, payload : high; }"},
		{"second-pass-header", "input { hdr.h.secret : high; } output o { hdr.h.secret : high; }"},
		{"advance-unlabelled", "input { hdr.h.secret, payload : high; }" + out},
		{"advance-unlabelled", "input { hdr, payload : high; } output o { hdr.h.a : high; }"},
		{"clone-ingress-port", "input { hdr.h.secret : high; } output o when sm.ingress_port == 2 && sm.egress_port == 1 { } clone 5 -> 9;"},
		{"fresh-default", "input { hdr.h.secret : high; } output o { hdr.h.secret : high; } table t { otherwise -> scrub(); }"},
	} {
		if doc := decide(t, "secure", language+c.dir, c.policy); len(doc.Warnings) > 0 {
			t.Errorf("%s, %s: %q", c.dir, c.policy, doc.Warnings)
		}
	}
}

func TestNeverThatTestsThePortOfAClone(t *testing.T) {
	const policy = "never n from true to sm.ingress_port == 2 && hdr.h.secret != 0;"
	if doc := decide(t, "secure", language+"clone-ingress-port", policy); !mentions(doc.Warnings, "never n misses such copies") {
		t.Errorf("the warnings are %q", doc.Warnings)
	}
}

func TestHitsInAuditAndDerive(t *testing.T) {
	const dir = language + "must-hit/"
	const program = dir + "main.ir.json.gz"
	run(t, 0, "audit", program, "--policy", dir+"hit.ifc", "--entries", dir+"entry.txt")
	if got := run(t, 1, "audit", program, "--policy", dir+"hit.ifc", "--entries", dir+"default.txt"); !strings.Contains(got.out, "only through an entry") {
		t.Errorf("got %s", got.out)
	}
	derived := run(t, 0, "derive", program, "--entries", dir+"entry.txt").out
	if !strings.Contains(derived, "-> hit I.protect();") || !strings.Contains(derived, "-> miss NoAction();") {
		t.Errorf("derived %s", derived)
	}
	decide(t, "secure", dir, read(t, dir+"no-contract.ifc")+derived)
	if plain := run(t, 0, "derive", "examples/congestion", "--entries", "examples/congestion/s1-runtime.json").out; strings.Contains(plain, "hit ") {
		t.Errorf("a program that cannot tell a hit gets %s", plain)
	}
}

func TestEntriesThatWriteRegisters(t *testing.T) {
	const dir = language + "gate"
	for line, breaks := range map[string]bool{
		"register_write opened 0 1": true, "register_write I.opened 0 -1": true,
		"register_write opened 0 0": false, "register_reset opened": false,
		"register_write opened 0 2": false, // of which the register keeps one bit
		"register_write opened 4 1": false, // which the switch refuses
	} {
		entries := write(t, t.TempDir(), "commands.txt", line+"\n")
		code, verdict := 0, "secure"
		if breaks {
			code, verdict = 1, "leak"
		}
		run(t, code, "audit", dir+"/main.ir.json.gz", "--policy", dir+"/never.ifc", "--entries", entries)
		decide(t, verdict, dir, "never.ifc", "--entries", entries)
	}
}

func TestRecipesHold(t *testing.T) {
	blocks := strings.Split(read(t, fixture.Path("docs/recipes.md")), "```ifc ")[1:]
	if len(blocks) == 0 {
		t.Fatal("the page has no recipe")
	}
	for _, block := range blocks {
		block, _, _ = strings.Cut(block, "```")
		dir, policy, _ := strings.Cut(block, "\n")
		if doc := decide(t, "secure", dir, policy); len(doc.Warnings) > 0 {
			t.Errorf("%s: %q", policy, doc.Warnings)
		}
	}
}
