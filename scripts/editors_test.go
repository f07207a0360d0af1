package scripts_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir/source"
)

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := source.ReadText(path)
	must(t, err)
	return text
}

// keywords returns the words of the manual's grammars, and those that the parser itself looks for.
func keywords(t *testing.T) []string {
	t.Helper()
	var words []string
	collect := func(paths []string, places *regexp.Regexp) {
		for _, path := range paths {
			for _, place := range places.FindAllString(readText(t, path), -1) {
				for _, word := range regexp.MustCompile(`"([a-z]+)"`).FindAllStringSubmatch(place, -1) {
					words = append(words, word[1])
				}
			}
		}
	}
	collect(fixture.Glob(t, "docs/*.md"), regexp.MustCompile(`(?m)^(\w+ += | +\| ).*`))
	fromManual := len(words)
	collect(fixture.Glob(t, "frontend/policy/parse.go"), regexp.MustCompile(`(?m)^\tcase ".*:`))
	collect(fixture.Glob(t, "frontend/policy/*.go"), regexp.MustCompile(`\bp\.(accept|expect)\("\w+"`))
	if fromManual < 20 || len(words) < fromManual+10 {
		t.Fatalf("the grammar was not found: %q", words)
	}
	slices.Sort(words)
	return slices.Compact(words)
}

// sample is a line of a policy, and what its first and its last character are part of.
type sample struct{ text, class string }

func samples(t *testing.T) []sample {
	t.Helper()
	all := []sample{
		{"// never", "comment"}, {"/* table */", "comment"}, {`"when"`, "string"},
		{"0x1f", "number"}, {"10.0.0.1", "number"}, {"fe80::1", "number"}, {"aa:bb:00:00:00:01", "number"},
		{"error.NoError", "word"}, {"old", "word"}, {"tables", ""}, {"hdr.table", ""}, {"input.hit", ""}, {"to_port", ""},
	}
	for _, word := range keywords(t) {
		all = append(all, sample{word, "word"})
	}
	return all
}

func TestVimSyntax(t *testing.T) {
	vim, dir, all := need(t, "vim"), t.TempDir(), samples(t)
	var lines []string
	for _, s := range all {
		lines = append(lines, s.text)
	}
	write(t, filepath.Join(dir, "policy.ifc"), strings.Join(lines, "\n")+"\n")
	const groups = `map(range(1, line('$')), {_, n -> synIDattr(synID(n, 1, 0), 'name') . '/' . synIDattr(synID(n, len(getline(n)), 0), 'name')})`
	expect(t, dir, 0, "", vim, "-es", "-N", "-u", "NONE", "-i", "NONE", "--cmd", "set runtimepath^="+fixture.Path("scripts/editors/vim"),
		"--cmd", "syntax on", "-c", "call writefile("+groups+", 'groups')", "-c", "quit", "policy.ifc")
	classes := map[string]string{
		"": "", "ifcComment": "comment", "ifcString": "string", "ifcNumber": "number",
		"ifcDeclaration": "word", "ifcKeyword": "word", "ifcConstant": "word",
	}
	got := strings.Fields(readText(t, filepath.Join(dir, "groups")))
	for i, s := range all {
		if first, last, _ := strings.Cut(got[i], "/"); first != last || classes[first] != s.class {
			t.Errorf("%s is %s, want %q", s.text, got[i], s.class)
		}
	}
}

// The grammar's patterns mean the same to Go as to VS Code, which takes the match that starts
// first, and of several the first pattern's.
func TestVSCodeSyntax(t *testing.T) {
	folder := fixture.Path("scripts/editors/vscode")
	contributes := gjson.Get(readText(t, filepath.Join(folder, "package.json")), "contributes")
	grammar := readText(t, filepath.Join(folder, contributes.Get("grammars.0.path").Str))
	configuration := readText(t, filepath.Join(folder, contributes.Get("languages.0.configuration").Str))
	if !gjson.Valid(grammar) || !gjson.Valid(configuration) || gjson.Get(grammar, "scopeName").Str != contributes.Get("grammars.0.scopeName").Str {
		t.Fatal("the extension's files do not fit together")
	}
	scopes := map[string]string{
		"": `^(variable|$)`, "comment": `^comment`, "string": `^string`, "number": `^constant.numeric`, "word": `^(keyword|constant.language)`,
	}
	for _, s := range samples(t) {
		scope, span := "", []int{len(s.text), len(s.text)}
		for _, pattern := range gjson.Get(grammar, "patterns").Array() {
			match := pattern.Get("match").Str
			if match == "" {
				match = pattern.Get("begin").Str + ".*?" + pattern.Get("end").Str
			}
			if at := regexp.MustCompile(match).FindStringIndex(s.text); at != nil && at[0] < span[0] {
				scope, span = pattern.Get("name").Str, at
			}
		}
		isWhole := scope == "" || span[0] == 0 && span[1] == len(s.text)
		if !isWhole || !regexp.MustCompile(scopes[s.class]).MatchString(scope) {
			t.Errorf("%s is %q at %v, want %q", s.text, scope, span, s.class)
		}
	}
}
