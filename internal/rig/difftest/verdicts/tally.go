package verdicts

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
)

// Tally sums up outcomes.
type Tally []*Outcome

// Count returns the sum of one of the outcomes' counts.
func (t Tally) Count(what string) (sum int) {
	for _, o := range t {
		sum += o.Counts[what]
	}
	return sum
}

// String returns the counts, and for each trap in how many programs each kind of fault was found.
func (t Tally) String() string {
	counts, byTrap := map[string]int{}, map[string]Tally{}
	for _, o := range t {
		maps.Copy(counts, o.Counts)
		trap := cmp.Or(o.Trap, "no trap")
		byTrap[trap] = append(byTrap[trap], o)
	}
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "programs\t%d\n", len(t))
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		fmt.Fprintf(w, "%s\t%d\n", what, t.Count(what))
	}
	for _, trap := range slices.Sorted(maps.Keys(byTrap)) {
		fmt.Fprintf(w, "%s\t%d programs\t%s\n", trap, len(byTrap[trap]), byTrap[trap].faults())
	}
	_ = w.Flush() // a builder takes all
	return b.String()
}

func (t Tally) faults() string {
	programs := map[FaultKind]int{}
	for _, o := range t {
		kinds := map[FaultKind]bool{}
		for _, f := range o.Faults {
			kinds[f.Kind] = true
		}
		for kind := range kinds {
			programs[kind]++
		}
	}
	var phrases []string
	for _, kind := range slices.Sorted(maps.Keys(programs)) {
		phrases = append(phrases, fmt.Sprintf("%s in %d", kind, programs[kind]))
	}
	return strings.Join(phrases, ", ")
}
