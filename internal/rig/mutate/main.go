// Command mutate measures how well the tests guard the code on which "secure" and "ok" rest.
// Run it through scripts/mutate.
//
// It lists small changes to that code (sites.go), and draws a sample. All mutants of the sample are
// compiled into the tests at once, each behind a switch (build.go), so that a mutant costs no
// compilation. A survey then finds which tests reach which mutant, and each mutant gets only
// those tests, the nearest and cheapest first (run.go).
//
// The tool gremlins was not used because it only swaps operators, and compiles once for each mutant.
// A false proof more often comes from something that is left out: a join, a conjunct, an obligation.
package main

import (
	"cmp"
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"time"
)

var (
	// mutated is the packages on which a proof or an audit rests.
	mutated = []string{
		"./typesys", "./typesys/valueset", "./typesys/sat", "./typesys/sat/term",
		"./typesys/witness/internal/encode", "./typesys/witness/internal/proof", "./internal/pass/...", "./ir/claim",
		"./p4runtime/internal/audit", "./p4runtime/internal/control", "./p4runtime/internal/judge",
	}
	// spared is the files in them on which none rests: the SAT engine, whose every refutation is
	// checked, the shrinking of witnesses, and the type system's warnings.
	spared = regexp.MustCompile(`^typesys/(sat/(active|certify|clauses|dimacs|engine|heap|justify|learn|propagate)|sat/term/shrink|warnings)\.go$`)
	// alsoTested is the other packages whose tests get a mutant that has survived the nearer ones.
	alsoTested = []string{"./typesys/witness", "./p4runtime", "./p4runtime/internal/conformance", "./internal/rig/netoracle"}
)

// leastPerPackage is the number of mutants that even a small package has in a sample.
const leastPerPackage = 10

type options struct {
	root, work string
	count      int
	seed       int
	match      string
	again      string
	resume     string
	budget     time.Duration
}

func main() {
	var o options
	flag.StringVar(&o.root, "root", ".", "the module's `folder`")
	flag.StringVar(&o.work, "work", "", "a `folder` for the mutated sources and the test binaries")
	flag.IntVar(&o.count, "n", 600, "the size of the sample")
	flag.IntVar(&o.seed, "seed", 1, "picks the sample")
	flag.StringVar(&o.match, "match", "", "mutate only the files whose paths match this `regexp`")
	flag.StringVar(&o.again, "again", "", "do not run the mutants that have died in this `output` of an earlier run")
	flag.StringVar(&o.resume, "resume", "", "do not run any mutant that is in this `output` of an earlier run")
	flag.DurationVar(&o.budget, "budget", 3*time.Second, "the CPU time after which a mutant gets only the nearest tests")
	flag.Parse()
	if err := mutate(o); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(2)
	}
}

func mutate(o options) error {
	all, err := findSites(o.root, mutated)
	if err != nil {
		return err
	}
	all = slices.DeleteFunc(all, func(s *site) bool { return spared.MatchString(s.file) })
	chosen, err := choose(all, o)
	if err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "%d of %d possible mutants\n", len(chosen), len(all))
	results, chosen, err := o.skipEarlier(chosen)
	if err != nil {
		return err
	}
	for _, r := range results {
		fmt.Println(r)
	}
	suites, err := buildTests(o.root, o.work, chosen, slices.Concat(mutated, alsoTested))
	if err != nil {
		return err
	}
	r := &runner{budget: o.budget}
	r.survey(suites)
	for found := range r.tryAll(chosen) {
		fmt.Println(found)
		results = append(results, found)
	}
	printTotals(os.Stderr, results)
	return nil
}

// skipEarlier returns the results that an earlier run has settled, and the sites that are left.
func (o options) skipEarlier(sites []*site) ([]result, []*site, error) {
	file, settled := o.again, fate.isDead
	if o.resume != "" {
		file, settled = o.resume, func(fate) bool { return true }
	}
	if file == "" {
		return nil, sites, nil
	}
	output, err := os.ReadFile(file)
	if err != nil {
		return nil, nil, err
	}
	results, rest := carryOver(string(output), sites, settled)
	return results, rest, nil
}

// choose returns the sites to mutate.
func choose(all []*site, o options) ([]*site, error) {
	wanted, err := regexp.Compile(o.match)
	if err != nil {
		return nil, err
	}
	all = slices.DeleteFunc(slices.Clone(all), func(s *site) bool { return !wanted.MatchString(s.file) })
	if len(all) == 0 {
		return nil, fmt.Errorf("no file that is mutated matches %q", o.match)
	}
	return sample(all, o.count, o.seed), nil
}

// sample returns about count sites. They are ranked by a hash of the seed and their ids, so a
// change to one function leaves the sample of the others almost as it was. They come in that order,
// so the part that a stopped run has done is a fair sample too.
func sample(all []*site, count, seed int) []*site {
	rank := map[*site]string{}
	for _, s := range all {
		rank[s] = fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, seed, s.id)))
	}
	var taken []*site
	perPackage := map[string]int{}
	for i, s := range slices.SortedFunc(slices.Values(all), func(a, b *site) int { return cmp.Compare(rank[a], rank[b]) }) {
		if i < count || perPackage[s.folder()] < leastPerPackage {
			taken = append(taken, s)
			perPackage[s.folder()]++
		}
	}
	return taken
}
