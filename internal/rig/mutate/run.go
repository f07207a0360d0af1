package main

import (
	"cmp"
	"fmt"
	"iter"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/p4ifc/p4ifc/internal/rig/mutate/mutant"
)

// Tests are limited by CPU time and not by the clock, so that a busy machine kills no mutant.
const (
	splitCost  = 300 * time.Millisecond // from which the subtests of a test are surveyed one by one
	slowCost   = 6 * time.Second        // from which a test without subtests is too slow to use
	surveyCost = 30 * time.Second       // after which the survey of a test is stopped, and its later subtests are not seen
	slowdown   = 10                     // by which a mutant may make tests slower, besides five seconds, before it counts as a hang
	memoryKiB  = 3 << 20
)

// unit is a test, or a subtest of a slow one.
type unit struct {
	suite   *suite
	name    string
	cost    time.Duration
	reaches map[int]bool // by the mutant's number
	// killedIn has the files in which it has killed a mutant. It is likely to kill their other mutants too.
	killedIn map[string]bool
}

type runner struct {
	budget time.Duration
	units  []*unit
}

// execution is one run of a test binary.
type execution struct {
	output string
	cost   time.Duration
	passed bool
}

// run runs some tests with a mutant switched on. They find no tools on their PATH, and so skip what needs
// p4c, a switch or another solver.
func (s *suite) run(number int, limit time.Duration, args ...string) execution {
	limits := fmt.Sprintf(`ulimit -t %d; ulimit -d %d; exec "$@"`, int(limit.Seconds())+1, memoryKiB)
	cmd := exec.Command("/bin/sh", append([]string{"-c", limits, "sh", s.binary, "-test.short", "-test.failfast", "-test.timeout=5m"}, args...)...)
	cmd.Dir = s.Dir
	cmd.Env = append(os.Environ(), "PATH=", "P4IFC_CORPUS=", "RAPID_SEED=1", "RAPID_NOFAILFILE=true", "RAPID_SHRINKTIME=1ms",
		fmt.Sprintf("%s=%d", mutant.Variable, number))
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		panic(err) // there is no shell
	}
	return execution{string(output), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), err == nil}
}

// causeOfDeath says how a mutant has made the tests crash or hang, if it has. A signal from outside
// and the limit on wall-clock time may be the doing of a busy machine, and so are no such cause.
func (e execution) causeOfDeath(limit time.Duration) string {
	switch crash := crashLine.FindString(e.output); {
	case e.passed:
		return ""
	case crash != "" && !strings.HasPrefix(crash, "panic: test timed out"):
		return crash
	case e.cost >= limit:
		return "ran out of CPU time"
	}
	return ""
}

// runFlag returns the flag that selects the tests and subtests of some names.
func runFlag(names ...string) string {
	var patterns []string
	for _, name := range names {
		patterns = append(patterns, "^"+strings.ReplaceAll(regexp.QuoteMeta(name), "/", "$/^")+"$")
	}
	return "-test.run=" + strings.Join(patterns, "|")
}

var (
	testName    = regexp.MustCompile(`(?m)^Test\w+$`)
	subtestName = regexp.MustCompile(`(?m)^=== RUN   (Test\w+/[^/\n]+)`)
	reachedLine = regexp.MustCompile(mutant.Reached + `(\d+)`)
	crashLine   = regexp.MustCompile(`(?m)^(panic|fatal error): .*`)
	failedLine  = regexp.MustCompile(`--- FAIL: (\S+)`)
)

// survey runs each test without a mutant, to learn what it costs and which mutants it reaches.
func (r *runner) survey(suites []*suite) {
	for _, s := range suites {
		listing := s.run(0, surveyCost, "-test.list=.")
		for _, name := range testName.FindAllString(listing.output, -1) {
			r.surveyTest(s, name, listing.cost)
		}
	}
}

// surveyTest adds the units of one test. The start of a process is not counted as part of their cost.
func (r *runner) surveyTest(s *suite, name string, start time.Duration) {
	e := s.run(mutant.Survey, surveyCost, "-test.v", "-test.failfast=false", runFlag(name))
	var subtests []string
	for _, match := range subtestName.FindAllStringSubmatch(e.output, -1) {
		subtests = append(subtests, match[1])
	}
	subtests = slices.Compact(slices.Sorted(slices.Values(subtests)))
	switch {
	case e.cost > splitCost && len(subtests) > 1:
		for _, subtest := range subtests {
			r.surveyTest(s, subtest, start)
		}
	case e.cost >= slowCost:
		fmt.Fprintf(os.Stderr, "left out as too slow: %s %s\n", s.folder(), name)
	case !e.passed:
		fmt.Fprintf(os.Stderr, "left out, as it fails without a mutant: %s %s\n", s.folder(), name)
	default:
		u := &unit{suite: s, name: name, cost: max(0, e.cost-start), reaches: map[int]bool{}, killedIn: map[string]bool{}}
		for _, match := range reachedLine.FindAllStringSubmatch(e.output, -1) {
			number, _ := strconv.Atoi(match[1])
			u.reaches[number] = true
		}
		r.units = append(r.units, u)
	}
}

// distance ranks the tests for a mutant. The tests of single rules are the likeliest to
// kill it, and those of whole programs the least likely for their cost.
func (u *unit) distance(s *site) int {
	folder := s.folder()
	ofRules, isOwn := strings.HasPrefix(u.name, "TestRules"), u.suite.folder() == folder
	switch {
	case u.killedIn[s.file]:
		return -1
	case isOwn && !strings.HasPrefix(u.name, "TestKnownCases"):
		return 0
	case ofRules && strings.HasPrefix(folder, "typesys/witness/") && strings.HasSuffix(u.suite.folder(), "/proof"):
		return 0
	case !strings.Contains(u.name, "/"):
		return 1
	case ofRules:
		return 2
	}
	return 3
}

// batches returns the tests that reach a mutant, the nearest and then the cheapest first, as far as the
// budget goes. Each batch is one process.
func (r *runner) batches(s *site, number int) [][]*unit {
	units := slices.DeleteFunc(slices.Clone(r.units), func(u *unit) bool { return !u.reaches[number] })
	slices.SortStableFunc(units, func(a, b *unit) int {
		return cmp.Or(a.distance(s)-b.distance(s), cmp.Compare(a.cost, b.cost))
	})
	var batches [][]*unit
	var spent time.Duration
	for _, u := range units {
		distance := u.distance(s)
		if spent > r.budget && distance > 0 {
			break
		}
		spent += u.cost
		// A test binary runs its tests in its own order, so a costly one gets a process to itself.
		i := slices.IndexFunc(batches, func(b []*unit) bool { return b[0].suite == u.suite && b[0].distance(s) == distance })
		if i < 0 || u.cost > splitCost {
			i, batches = len(batches), append(batches, nil)
		}
		batches[i] = append(batches[i], u)
	}
	return batches
}

// tryAll yields the result of each mutant: first those that no test reaches, which cost nothing.
func (r *runner) tryAll(sites []*site) iter.Seq[result] {
	return func(yield func(result) bool) {
		for _, reached := range []bool{false, true} {
			for i, s := range sites {
				isReached := slices.ContainsFunc(r.units, func(u *unit) bool { return u.reaches[i+1] })
				if isReached == reached && !yield(r.try(s, i+1)) {
					return
				}
			}
		}
	}
}

// try runs tests on a mutant until one fails.
func (r *runner) try(s *site, number int) result {
	batches := r.batches(s, number)
	if len(batches) == 0 {
		return result{site: s, fate: unreached}
	}
	for _, batch := range batches {
		var names []string
		var cost time.Duration
		for _, u := range batch {
			names, cost = append(names, u.name), cost+u.cost
		}
		tests := batch[0].suite
		limit := slowdown*cost + 5*time.Second
		e := tests.run(number, limit, runFlag(names...))
		if failed := failedLine.FindAllStringSubmatch(e.output, -1); len(failed) > 0 {
			killer := failed[len(failed)-1][1]
			for _, u := range batch {
				if strings.HasPrefix(killer+"/", u.name+"/") {
					u.killedIn[s.file] = true
				}
			}
			return result{s, killed, tests.folder() + " " + killer}
		}
		if cause := e.causeOfDeath(limit); cause != "" {
			return result{s, crashed, tests.folder() + " " + cause}
		}
		if !e.passed {
			fmt.Fprintf(os.Stderr, "not counted: a test of mutant %s in %s was ended from outside\n", s.id, tests.folder())
		}
	}
	return result{site: s, fate: survived}
}
