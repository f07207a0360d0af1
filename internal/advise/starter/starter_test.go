package starter_test

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/advise/starter"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
)

func write(t *testing.T, prog *ir.Program) string {
	t.Helper()
	var text strings.Builder
	if err := starter.Write(t.Context(), &text, prog); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func uncommented(text string) string {
	return strings.NewReplacer("\n// ", "\n", "\n    // ", "\n").Replace(text)
}

func TestCongestion(t *testing.T) {
	text := write(t, fixture.Program(t, "examples/congestion"))
	for _, want := range []string{
		"// hdr.ipv4.ecn : high;", "// standard_metadata.enq_qdepth : high;", "// hdr.ethernet : high;",
		"!= old(hdr.ethernet.dstAddr);", "// let whole = standard_metadata.parser_error == error.NoError;", "// table ipv4_lpm {", "// key hdr.ipv4.dstAddr : bit<32>, lpm", "otherwise -> ipv4_forward(dstAddr, port)",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestRecipesFit(t *testing.T) {
	titles := regexp.MustCompile(`(?m)^/\* (Isolation|A filter|Stripping telemetry|Integrity of state|Encryption):`)
	for _, c := range []struct{ example, recipes, line string }{
		{"congestion", "Isolation, A filter, Stripping telemetry", "//     standard_metadata.enq_qdepth : high;"},
		{"firewall", "Isolation, A filter", "// never passes from whole && hdr.tcp.srcPort == 23 to true;"},
		{"cache", "Isolation", "// never crosses from"},
	} {
		text := write(t, fixture.Program(t, "examples/"+c.example))
		var got []string
		for _, match := range titles.FindAllStringSubmatch(text, -1) {
			got = append(got, match[1])
		}
		if strings.Join(got, ", ") != c.recipes || !strings.Contains(text, c.line) {
			t.Errorf("%s: want %s with %q in\n%s", c.example, c.recipes, c.line, text)
		}
	}
}

// checkStarter holds the starter policy of each dump to its promises.
func checkStarter(t *testing.T, dumps []string) {
	for _, dump := range dumps {
		t.Run(filepath.Base(filepath.Dir(dump))+"/"+filepath.Base(dump), func(t *testing.T) {
			prog := fixture.Program(t, dump)
			text := write(t, prog)
			pol := fixture.Policy(t, prog, text)
			if len(pol.Warnings) > 0 {
				t.Errorf("warnings: %v", pol.Warnings)
			}
			if _, err := typesys.Check(t.Context(), typesys.Problem{Program: prog, Policy: pol}, typesys.Options{}); err != nil {
				t.Error(err)
			}
			const mostShown = 8
			tables := policy.Tables(prog)
			if all := fixture.Policy(t, prog, uncommented(text)); len(all.Tables) != min(len(tables), mostShown) {
				t.Errorf("%d contracts for %d tables", len(all.Tables), len(tables))
			}
			fixture.Policy(t, prog, everyKey(tables))
		})
	}
}

// everyKey returns contracts that test each key by the name that the starter gives it.
func everyKey(tables []*ir.Table) string {
	var b strings.Builder
	for _, t := range tables {
		b.WriteString("table " + policy.Spell(t.Name) + " { true")
		for _, key := range t.WrittenKeys() {
			b.WriteString(" && " + policy.Spell(key.Name) + " == 0")
		}
		b.WriteString(" -> " + strconv.Quote(t.Actions[0].Name) + "(); }\n")
	}
	return b.String()
}

func TestExamples(t *testing.T) {
	checkStarter(t, append(fixture.Glob(t, "examples/*/main.ir.json.gz"), "testdata/switch/main.ir.json.gz"))
}

func TestCorpus(t *testing.T) {
	checkStarter(t, fixture.Glob(t, fixture.Corpus(t), "*/*.ir.json.gz"))
}
