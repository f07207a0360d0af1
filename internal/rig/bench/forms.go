package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const compiledSuffix = ".bmv2.json.gz"

// formTimes are the times of one check: of the dump, of the compiled JSON, and of both.
type formTimes struct{ written, compiled, both time.Duration }

// forms shows what reading the compiled JSON costs, alone and beside the dump. The targets
// are at most 1 for the first ratio, and 1.5 for the second.
func (b *bench) forms() error {
	header("program", "policy", "verdict", "dump", "JSON", "both", "JSON ÷ dump", "both ÷ slower", "CPU: dump, JSON, both")
	var written, compiled, both []time.Duration
	for _, c := range paperCases {
		times, err := b.formsRow(15, c.example, b.path("examples", c.example, "main"), b.path("examples", c.example, "policy.ifc"))
		if err != nil {
			return err
		}
		written, compiled, both = append(written, times.written), append(compiled, times.compiled), append(both, times.both)
	}
	formTimes{geometricMean(written), geometricMean(compiled), geometricMean(both)}.print("geometric mean", "", "", "")
	if b.corpus == "" {
		return nil
	}
	dir := filepath.Join(b.corpus, "large")
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		return err
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cell := strings.Split(line, "\t")
		stem := filepath.Join(dir, cell[0])
		if _, err := os.Stat(stem + compiledSuffix); err != nil {
			continue // the corpus has only its dump
		}
		if _, err := b.formsRow(3, cell[0], stem, filepath.Join(dir, cell[1])); err != nil {
			return err
		}
	}
	return nil
}

// formsRow measures the program whose files start with stem, by the median of n runs.
func (b *bench) formsRow(n int, name, stem, policy string) (formTimes, error) {
	var got [3]checked
	for i, args := range [][]string{{stem + dumpSuffix}, {stem + compiledSuffix}, {stem + dumpSuffix, "--compiled", stem + compiledSuffix}} {
		var err error
		if got[i], err = b.check(n, args[0], policy, args[1:]...); err != nil {
			return formTimes{}, err
		}
		if got[i].Verdict != got[0].Verdict {
			return formTimes{}, fmt.Errorf("%q is %s, but the dump alone is %s", args, got[i].Verdict, got[0].Verdict)
		}
	}
	times := formTimes{got[0].wall, got[1].wall, got[2].wall}
	times.print(name, filepath.Base(policy), got[0].Verdict, duration(got[0].cpu)+", "+duration(got[1].cpu)+", "+duration(got[2].cpu))
	return times, nil
}

func (t formTimes) print(program, policy, verdict, cpu string) {
	ratio := func(a, b time.Duration) string { return fmt.Sprintf("%.2f", float64(a)/float64(b)) }
	row(program, policy, verdict, duration(t.written), duration(t.compiled), duration(t.both),
		ratio(t.compiled, t.written), ratio(t.both, max(t.written, t.compiled)), cpu)
}
