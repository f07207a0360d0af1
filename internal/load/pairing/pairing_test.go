package pairing_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/internal/load/pairing"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

func read(t testing.TB, path string) string { return string(fixture.Read(t, path)) }

func difference(t testing.TB, dump, compiled string) string {
	t.Helper()
	parsed, err := p4c.Parse("dump", []byte(dump))
	if err != nil {
		t.Fatal(err)
	}
	found, err := pairing.Difference(parsed, pairing.Index([]byte(compiled)))
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func dumpOf(compiled string) string { return strings.Replace(compiled, ".bmv2.json", ".ir.json", 1) }

func TestEachExamplePairsOnlyWithItself(t *testing.T) {
	paths := fixture.Glob(t, "examples/*/main.bmv2.json.gz")
	for i, path := range paths {
		dump := read(t, dumpOf(path))
		// The next in the alphabet is often its twin, with one line changed.
		for _, other := range []string{path, paths[(i+1)%len(paths)], paths[(i+len(paths)-1)%len(paths)]} {
			if found := difference(t, dump, read(t, other)); (found == "") != (other == path) {
				t.Errorf("the dump of %s with %s: %q", path, other, found)
			}
		}
	}
}

func TestFilesWithStatementsAtOnePlacePair(t *testing.T) {
	const path = "internal/load/pairing/testdata/main.bmv2.json.gz"
	if found := difference(t, read(t, dumpOf(path)), read(t, path)); found != "" {
		t.Error(found)
	}
}

func TestCorpusPairs(t *testing.T) {
	for _, path := range fixture.Glob(t, fixture.Corpus(t), "*/*.bmv2.json.gz") {
		if _, err := os.Stat(dumpOf(path)); err != nil {
			continue
		}
		if found := difference(t, read(t, dumpOf(path)), read(t, path)); found != "" {
			t.Errorf("%s: %s", path, found)
		}
	}
}

// Each edit makes the JSON what p4c makes of an earlier source.
func TestStaleBuilds(t *testing.T) {
	dump, compiled := read(t, "examples/congestion/main.ir.json.gz"), read(t, "examples/congestion/main.bmv2.json.gz")
	for name, c := range map[string]struct{ pattern, with, want string }{
		"compiled in another folder": {`"main.p4"`, `"../src/switch.p4"`, ""},
		"without quotes":             {`"source_info"`, `"stripped"`, ""},
		"an edited line":             {`ecn = 0"`, `ecn = 1"`, "it has `hdr.ipv4.ecn = 1` where the dump does not"},
		"a new statement":            {`"source_info"( : \{[^}]*ecn = 0")`, `"gone"$1`, "it lacks a statement"},
		"a named constant":           {`"0x0*a"`, `"0x0b"`, "another number where the dump has 10"},
		"a select case":              {`"0x0800"`, `"0x86dd"`, "another number where the dump has 2048"},
		"a transition":               {`"next_state" : "parse_ipv4"`, `"next_state" : null`, "parser state start differs"},
		"a field's width":            {`\["ecn", 2,`, `["ecn", 3,`, "header type ipv4_t has other fields"},
		"a table's size":             {`"max_size" : 262144`, `"max_size" : 16`, "differs in `size`"},
		"a match kind":               {`"lpm"`, `"exact"`, "differs in `key`"},
		"a table's name":             {`"MyIngress.ipv4_lpm"`, `"MyIngress.routes"`, "no table MyIngress.ipv4_lpm"},
		"a verify":                   {`"parser_ops" : \[`, `"parser_ops" : [{"op" : "verify"},`, "parser state start differs"},
		"a checksum's fields":        {`("input" : \[[^\]]*)"version"`, `$1"ttl"`, "covers other fields"},
		"the deparser":               {`"order" : \["ethernet", "ipv4"\]`, `"order" : ["ipv4", "ethernet"]`, "emits other headers"},
	} {
		stale := regexp.MustCompile(c.pattern).ReplaceAllString(compiled, c.with)
		if got := difference(t, dump, stale); stale == compiled || !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: got %q, want %q (edited: %v)", name, got, c.want, stale != compiled)
		}
	}
}

func TestDumpThatContainsItself(t *testing.T) {
	dump, err := p4c.Parse("dump", []byte(`{"Node_Type": "P4Program", "objects": [{"Node_Type": "P4Control",
		"body": {"Node_ID": 1, "Node_Type": "BlockStatement", "components": [{"Node_ID": 1}]}}]}`))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := pairing.Difference(dump, pairing.Index([]byte("{}"))); err == nil || !strings.Contains(err.Error(), "contains itself") {
		t.Errorf("got %v", err)
	}
}

// FuzzDifference replaces a part of a true JSON. No JSON is a fault of the dump.
func FuzzDifference(f *testing.F) {
	compiled := read(f, "examples/firewall/main.bmv2.json.gz")
	dump, err := p4c.Parse("dump", []byte(read(f, "examples/firewall/main.ir.json.gz")))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(uint16(9000), uint8(40), "[]")
	f.Fuzz(func(t *testing.T, at uint16, length uint8, text string) {
		start := int(at) % len(compiled)
		edited := compiled[:start] + text + compiled[min(start+int(length), len(compiled)):]
		if _, err := pairing.Difference(dump, pairing.Index([]byte(edited))); err != nil {
			t.Error(err)
		}
	})
}
