package main

import (
	"fmt"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

const example = `package example

func join(a, b int) int { return max(a, b) }

func use(...int) {}

func f(x, y int, ok bool) {
	if ok && x < y {
		use(join(x, y), y-1)
	}
}
`

func exampleSites(t *testing.T) []*site {
	p := listed{ImportPath: "example", Dir: t.TempDir(), GoFiles: []string{"example.go"}}
	if err := os.WriteFile(filepath.Join(p.Dir, "example.go"), []byte(example), 0o644); err != nil {
		t.Fatal(err)
	}
	sites, err := sitesOf(p, token.NewFileSet(), &types.Config{})
	if err != nil {
		t.Fatal(err)
	}
	return sites
}

func TestSites(t *testing.T) {
	var got []string
	for _, s := range exampleSites(t) {
		got = append(got, fmt.Sprintf("%s: %s => %s", s.kind, s.original, s.mutated))
	}
	want := []string{
		"operand: max(a, b) => a", "operand: max(a, b) => b",
		"branch: ok && x < y => false", "conjunct: ok && x < y => ok", "conjunct: ok && x < y => x < y",
		"flip: x < y => !(x < y)", "bound: x < y => x <= y",
		"statement: use(join(x, y), y-1) => ",
		"argument: use(join(x, y), y-1) => use(y-1)", "argument: use(join(x, y), y-1) => use(join(x, y))",
		"operand: join(x, y) => x", "operand: join(x, y) => y", "bound: y-1 => y-1 + 1", "bound: y-1 => y-1 - 1",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestNestedSitesAreInstrumentedInsideOut(t *testing.T) {
	sites := exampleSites(t)
	if _, err := parser.ParseFile(token.NewFileSet(), "", instrument("example/example.go", example, sites), 0); err != nil {
		t.Fatal(err)
	}
	got := instrument("example/example.go", example, []*site{sites[7], sites[8], sites[13]})
	want := "if !mutant_.On(1) { func() { if mutant_.On(2) { use(y-1); return }; " +
		"use(join(x, y), func() int { if mutant_.On(3) { return y-1 - 1 }; return y-1 }()) }() }"
	if !strings.Contains(got, want) {
		t.Errorf("got\n%s\nwithout\n%s", got, want)
	}
}

func TestOnlyTheDeadAreCarriedOver(t *testing.T) {
	sites, output := exampleSites(t), ""
	for i, f := range []fate{killed, survived, crashed, unreached} {
		output += fmt.Sprintln(result{site: sites[i], fate: f})
	}
	dead, rest := carryOver(output, sites[:5], fate.isDead)
	if !slices.Equal(dead, []result{{site: sites[0], fate: killed}, {site: sites[2], fate: crashed}}) || !slices.Equal(rest, []*site{sites[1], sites[3], sites[4]}) {
		t.Errorf("got the dead %v and %d others from\n%s", dead, len(rest), output)
	}
}

func TestResumedRunTakesOnlyTheMutantsThatAreNotListed(t *testing.T) {
	sites, file := exampleSites(t), filepath.Join(t.TempDir(), "mutants.tsv")
	earlier := []result{{sites[0], killed, "example TestF"}, {site: sites[2], fate: survived}}
	if err := os.WriteFile(file, fmt.Appendf(nil, "%s\n%s\n", earlier[0], earlier[1]), 0o644); err != nil {
		t.Fatal(err)
	}
	done, rest, err := options{resume: file}.skipEarlier(sites[:4])
	if err != nil || !slices.Equal(done, earlier) || !slices.Equal(rest, []*site{sites[1], sites[3]}) {
		t.Errorf("got the results %v and %d others (%v)", done, len(rest), err)
	}
}

func TestMatchOutsideTheScopeIsAnError(t *testing.T) {
	if _, err := choose([]*site{{file: "typesys/stmt.go"}}, options{match: "frontend", count: 1}); err == nil {
		t.Error("no error")
	}
}

func TestOnlyTheMutantsOwnDoingIsADeath(t *testing.T) {
	const limit = 5 * time.Second
	for e, want := range map[execution]string{
		{output: "panic: index out of range\n"}:        "panic: index out of range",
		{cost: limit}:                                  "ran out of CPU time",
		{cost: limit, passed: true}:                    "",
		{cost: time.Second}:                            "",
		{output: "panic: test timed out after 5m0s\n"}: "",
	} {
		if got := e.causeOfDeath(limit); got != want {
			t.Errorf("%+v: got %q, want %q", e, got, want)
		}
	}
}
