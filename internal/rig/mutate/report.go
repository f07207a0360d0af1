package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// fate is what became of a mutant.
type fate string

const (
	killed    fate = "killed"    // a test failed
	crashed   fate = "crashed"   // the tests crashed, hung or ran out of memory
	survived  fate = "survived"  // the tests that reach it passed
	unreached fate = "unreached" // no test reaches it
)

func (f fate) isDead() bool { return f == killed || f == crashed }

type result struct {
	*site
	fate   fate
	killer string // a package, and the test that failed or what became of the tests
}

// String returns a line of the output, with tabs between its columns.
func (r result) String() string {
	oneLine := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	return fmt.Sprintf("%s\t%s\t%s:%d\t%s\t%s\t%s\t%s", r.fate, r.id, r.file, r.line, r.kind, oneLine(r.original), oneLine(r.mutated), r.killer)
}

// carryOver returns the results of the sites whose fate in an earlier output is settled, and the other sites.
func carryOver(output string, sites []*site, settled func(fate) bool) (done []result, rest []*site) {
	earlier := map[string]result{}
	for line := range strings.SplitSeq(output, "\n") {
		if columns := strings.Split(line, "\t"); len(columns) > 1 {
			earlier[columns[1]] = result{fate: fate(columns[0]), killer: columns[len(columns)-1]}
		}
	}
	for _, s := range sites {
		if r, listed := earlier[s.id]; listed && settled(r.fate) {
			done = append(done, result{s, r.fate, r.killer})
		} else {
			rest = append(rest, s)
		}
	}
	return done, rest
}

// printTotals prints a table in Markdown, with a row for each package.
func printTotals(w io.Writer, results []result) {
	byFolder := map[string][]result{}
	for _, r := range results {
		byFolder[r.folder()] = append(byFolder[r.folder()], r)
	}
	row := func(name string, results []result) {
		counts := map[fate]int{}
		for _, r := range results {
			counts[r.fate]++
		}
		fmt.Fprintf(w, "| %s | %d | %d | %d | %d | %d |\n", name, len(results), counts[killed], counts[crashed], counts[survived], counts[unreached])
	}
	fmt.Fprintln(w, "| Package | Mutants | Killed | Crashed or hung | Survived | Unreached |\n| --- | --- | --- | --- | --- | --- |")
	for _, folder := range slices.Sorted(maps.Keys(byFolder)) {
		row("`"+folder+"`", byFolder[folder])
	}
	row("All", results)
}
