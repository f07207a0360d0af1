package main

import (
	"cmp"
	"fmt"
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
	surveyCost = 3 * time.Second        // from which a test is too slow to use
	slowdown   = 3                      // by which a mutant may make tests slower, besides two seconds, before it counts as a hang
	memoryKiB  = 3 << 20
)

// unit is a test, or a subtest of a slow one.
type unit struct {
	suite   *suite
	name    string
	cost    time.Duration
	reaches map[int]bool // by the mutant's number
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
func (r *runner) survey(suites []*suite) error {
	for _, s := range suites {
		listing := s.run(0, surveyCost, "-test.list=.")
		for _, name := range testName.FindAllString(listing.output, -1) {
			if err := r.surveyTest(s, name, listing.cost); err != nil {
				return err
			}
		}
	}
	return nil
}

// surveyTest adds the units of one test. The start of a process is not counted as part of their cost.
func (r *runner) surveyTest(s *suite, name string, start time.Duration) error {
	e := s.run(mutant.Survey, surveyCost, "-test.v", runFlag(name))
	var subtests []string
	for _, match := range subtestName.FindAllStringSubmatch(e.output, -1) {
		subtests = append(subtests, match[1])
	}
	subtests = slices.Compact(slices.Sorted(slices.Values(subtests)))
	switch {
	case e.cost > splitCost && len(subtests) > 1:
		for _, subtest := range subtests {
			if err := r.surveyTest(s, subtest, start); err != nil {
				return err
			}
		}
	case e.cost >= surveyCost:
		fmt.Fprintf(os.Stderr, "left out as too slow: %s %s\n", s.folder(), name)
	case !e.passed:
		return fmt.Errorf("%s %s fails without a mutant:\n%s", s.folder(), name, reachedLine.ReplaceAllString(e.output, ""))
	default:
		u := &unit{suite: s, name: name, cost: max(0, e.cost-start), reaches: map[int]bool{}}
		for _, match := range reachedLine.FindAllStringSubmatch(e.output, -1) {
			number, _ := strconv.Atoi(match[1])
			u.reaches[number] = true
		}
		r.units = append(r.units, u)
	}
	return nil
}

// distance ranks the tests for a mutant in some package. The tests of single rules are the likeliest to
// kill it, and those of whole programs the least likely for their cost.
func (u *unit) distance(folder string) int {
	ofRules, isOwn := strings.HasPrefix(u.name, "TestRules"), u.suite.folder() == folder
	switch {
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
		return cmp.Or(a.distance(s.folder())-b.distance(s.folder()), cmp.Compare(a.cost, b.cost))
	})
	var batches [][]*unit
	var spent time.Duration
	for _, u := range units {
		distance := u.distance(s.folder())
		if spent > r.budget && distance > 0 {
			break
		}
		spent += u.cost
		// A test binary runs its tests in its own order, so a costly one gets a process to itself.
		i := slices.IndexFunc(batches, func(b []*unit) bool { return b[0].suite == u.suite && b[0].distance(s.folder()) == distance })
		if i < 0 || u.cost > splitCost {
			i, batches = len(batches), append(batches, nil)
		}
		batches[i] = append(batches[i], u)
	}
	return batches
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
		e := tests.run(number, slowdown*cost+2*time.Second, runFlag(names...))
		if failed := failedLine.FindAllStringSubmatch(e.output, -1); len(failed) > 0 {
			return result{s, killed, tests.folder() + " " + failed[len(failed)-1][1]}
		}
		if !e.passed {
			return result{s, crashed, tests.folder() + " " + cmp.Or(crashLine.FindString(e.output), "ran out of CPU time")}
		}
	}
	return result{site: s, fate: survived}
}
