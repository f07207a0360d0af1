package verdicts

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
	"github.com/p4ifc/p4ifc/internal/rig/difftest/scenario"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// repeats is how often each run is made again where the order of threads may matter.
const repeats = 16

// holdProofs holds each property that is proved against what the switch did in an experiment.
func (q *inquiry) holdProofs(e scenario.Experiment, results []realswitch.Result) error {
	for _, result := range results {
		if result.Refusal != "" {
			return errors.New(result.Refusal)
		}
		if len(result.Fates) == 0 {
			return errors.New("the recording lacks a run")
		}
		q.count("packets sent at proofs", len(result.Fates))
	}
	for _, p := range q.Policy.Properties {
		provers := q.provers(p)
		if len(provers) == 0 && !q.Thorough {
			continue
		}
		evidence, err := q.refute(p, e, results)
		switch {
		case err != nil:
			return err
		case len(provers) == 0 && evidence != "":
			q.count("experiments that refute what is not proved", 1)
		case len(provers) == 0:
			q.count("experiments that miss what is not proved", 1)
		case evidence != "":
			q.fault(FalseProof, "%s is proved on %q, but %s", p.Name, provers, evidence)
		default:
			q.count("experiments that a proof withstood", 1)
		}
	}
	return nil
}

// refute says how an experiment breaks a property, or keeps a reach, if it does.
func (q *inquiry) refute(p judge.Property, e scenario.Experiment, results []realswitch.Result) (evidence string, err error) {
	if !p.Relational() {
		for i, run := range e.Runs {
			if at, found := q.judge.Breach(p, run.Packets, results[i]); found {
				return fmt.Sprintf("packet %d, %v, left as %v", at+1, run.Packets[at], results[i].Fates[at].Sent), nil
			}
		}
		return "", nil
	}
	views := q.views(p, e.Observer, len(e.Runs[0].Packets), results)
	at := firstDifference(views[0], views[1])
	if at < 0 {
		return "", nil
	}
	if q.Threads {
		if recurs, err := q.recurs(p, e); err != nil || !recurs {
			q.count("differences that were put down to timing", 1)
			return "", err
		}
	}
	return fmt.Sprintf("for packet %d, %v or %v, the observer %s sees\n\t%s\nor\n\t%s", at+1,
		e.Runs[0].Packets[at], e.Runs[1].Packets[at], q.Policy.NameOf(e.Observer), views[0][at], views[1][at]), nil
}

// recurs repeats an experiment, and reports whether its difference is tied to the secret. If some
// views keep to one side, but too few to tell, it makes three times as many runs again.
func (q *inquiry) recurs(p judge.Property, e scenario.Experiment) (bool, error) {
	const suspicious = 4
	var views [][]string
	for _, times := range []int{repeats, 3 * repeats} {
		results, err := q.play(nil, slices.Repeat(e.Runs, times))
		if err != nil {
			return false, err
		}
		views = append(views, q.views(p, e.Observer, len(e.Runs[0].Packets), results)...)
		if tiedToSecret(views) {
			return true, nil
		}
		if separation(views, alternating(len(views))) < suspicious {
			break
		}
	}
	return false, nil
}

func (q *inquiry) views(p judge.Property, observer judge.Label, packets int, results []realswitch.Result) [][]string {
	var all [][]string
	for _, result := range results {
		all = append(all, q.judge.Views(p, observer, packets, result))
	}
	return all
}

func firstDifference(a, b []string) int {
	for i := range a {
		if a[i] != b[i] {
			return i
		}
	}
	return -1
}

// tiedToSecret is a permutation test. It takes the views of repeated runs, of which every other
// one had the same secrets. If only timing makes them differ, any other way to halve the runs
// is as good. So it reports whether the true halves are set further apart than each of many
// random ones, which happens by chance in at most one test of 2,000.
func tiedToSecret(runs [][]string) bool {
	sides := alternating(len(runs))
	actual := separation(runs, sides)
	random := rand.New(rand.NewPCG(1, 1))
	for range 1999 {
		random.Shuffle(len(sides), func(i, j int) { sides[i], sides[j] = sides[j], sides[i] })
		if separation(runs, sides) >= actual {
			return false
		}
	}
	return true
}

func alternating(runs int) []int { return slices.Repeat([]int{0, 1}, runs/2) }

// separation counts how often a view recurs that only one side ever has for its packet. A view that
// is merely more frequent on one side does not count, since timing is outside the claim.
func separation(runs [][]string, sides []int) (recurrences int) {
	for packet := range runs[0] {
		counts := map[string][2]int{}
		for i, views := range runs {
			count := counts[views[packet]]
			count[sides[i]]++
			counts[views[packet]] = count
		}
		for _, count := range counts {
			if min(count[0], count[1]) == 0 {
				recurrences += max(count[0], count[1]) - 1
			}
		}
	}
	return recurrences
}
