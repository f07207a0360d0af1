package verdicts_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/difftest"
	"github.com/p4ifc/p4ifc/internal/rig/difftest/scenario"
	"github.com/p4ifc/p4ifc/internal/rig/difftest/verdicts"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

var (
	programs = flag.Uint64("verdicts.programs", 3, "how many programs to try on the real switch")
	seed     = flag.Uint64("verdicts.seed", 1, "the seed of the first")
	stride   = flag.Uint64("verdicts.stride", 1, "the step from one seed to the next; 40 keeps to one trap")
	released = flag.Bool("verdicts.released", false, "keep to the policy language of the first release")
	source   = flag.Uint64("verdicts.source", 41, "check from its source each program whose seed is a multiple of this")
	cache    = flag.String("verdicts.cache", "", "a folder that keeps what p4c makes, from one run to the next")
	journal  = flag.String("verdicts.journal", "", "a file that gets each program's outcome; those that it has are not tried again")
	failures = flag.String("verdicts.failures", "", "a folder that gets the files of each program with a fault")
	keep     = flag.String("verdicts.keep", "", "a folder in which to record each program, as testdata has them")
)

func TestOnRealSwitch(t *testing.T) {
	if !fixture.Isolated(t, "p4c-bm2-ss", "simple_switch", "simple_switch_grpc", "simple_switch_CLI") {
		return
	}
	language := scenario.Current
	if *released {
		language = scenario.Released
	}
	earlier := readJournal(t)
	var tally verdicts.Tally
	for i := range *programs {
		n := *seed + i**stride
		outcome := earlier[n]
		if outcome == nil {
			t.Run(fmt.Sprint("seed-", n), func(t *testing.T) { outcome = try(t, scenario.Generate(n, language)) })
		}
		if outcome == nil {
			continue
		}
		tally = append(tally, outcome)
		for _, fault := range outcome.Faults {
			t.Errorf("seed %d %s: %s", n, outcome.Trap, fault)
		}
	}
	t.Logf("\n%s", tally)
}

func try(t *testing.T, s *scenario.Scenario) *verdicts.Outcome {
	trial := verdicts.Trial{Scenario: s, Files: compile(t, s.Source), Dir: t.TempDir(), Tool: tool(t), Compiles: s.Seed%*source == 0}
	scratch := t.TempDir()
	trial.Switch = func(ports []int, scripts []realswitch.Script) ([]realswitch.Result, error) {
		return realswitch.Play(realswitch.Setup{Dir: scratch, Program: trial.Files.Compiled, Thrift: 9090, Ports: ports}, scripts)
	}
	recording := &verdicts.Recording{Scenario: s}
	if *keep != "" {
		trial.Thorough, trial.Switch = true, recording.Record(trial.Switch)
	}
	outcome, err := trial.Examine()
	if *failures != "" && (err != nil || len(outcome.Faults) > 0) {
		dir := filepath.Join(*failures, fmt.Sprint("seed-", s.Seed))
		must(t, errors.Join(os.RemoveAll(dir), os.CopyFS(dir, os.DirFS(trial.Dir)), os.CopyFS(dir, os.DirFS(filepath.Dir(trial.Files.Source)))))
	}
	must(t, err)
	if *keep != "" {
		save(t, *keep, trial.Files, recording)
	}
	appendToJournal(t, outcome)
	return outcome
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// compile runs p4c, unless the cache has the program.
func compile(t *testing.T, program string) verdicts.Files {
	root := *cache
	if root == "" {
		root = t.TempDir()
	}
	dir := filepath.Join(root, fmt.Sprintf("%.8x", sha256.Sum256([]byte(program))))
	if _, err := os.Stat(dir); err != nil {
		// The folder gets its name last, so that a run which is cut short leaves no half of one.
		must(t, os.MkdirAll(dir+".new", 0o700))
		if _, err := difftest.Compile(dir+".new", program); err != nil {
			t.Fatalf("%v\n%s", err, program)
		}
		must(t, os.Rename(dir+".new", dir))
	}
	return verdicts.Files{Source: filepath.Join(dir, "main.p4"), Dump: filepath.Join(dir, "main.ir.json"), Compiled: filepath.Join(dir, "main.json")}
}

func readJournal(t *testing.T) map[uint64]*verdicts.Outcome {
	outcomes := map[uint64]*verdicts.Outcome{}
	data, err := os.ReadFile(*journal)
	if errors.Is(err, fs.ErrNotExist) {
		return outcomes
	}
	must(t, err)
	for line := range bytes.Lines(data) {
		outcome := &verdicts.Outcome{}
		must(t, json.Unmarshal(line, outcome))
		outcomes[outcome.Seed] = outcome
	}
	return outcomes
}

func appendToJournal(t *testing.T, outcome *verdicts.Outcome) {
	if *journal == "" {
		return
	}
	file, err := os.OpenFile(*journal, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	must(t, err)
	must(t, errors.Join(json.NewEncoder(file).Encode(outcome), file.Close()))
}
