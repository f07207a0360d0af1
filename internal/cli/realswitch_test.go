package cli_test

import (
	"flag"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

var replayed = flag.String("replay", "", "JSON:POLICY, whose witnesses to try on the real switch in place of the cases'")

// TestWitnessesOnRealSwitch stages the files of --witness on a fresh simple_switch, and expects
// from it exactly the packets that they predict.
func TestWitnessesOnRealSwitch(t *testing.T) {
	if !fixture.Isolated(t, "simple_switch", "simple_switch_CLI") {
		return
	}
	if program, policy, given := strings.Cut(*replayed, ":"); given {
		replayWitnesses(t, program, policy)
		return
	}
	for _, c := range compiledCases(t) {
		if c.verdicts[0] == "leak" && !slices.Contains(c.verdicts, "refused") {
			t.Run(filepath.Base(c.dir), func(t *testing.T) { replayWitnesses(t, c.file("main.bmv2.json.gz"), c.file("policy.ifc")) })
		}
	}
	for _, c := range fixture.Cases(t) {
		if !c.Secure && strings.HasPrefix(c.Dir, "examples/") {
			t.Run(c.Name(), func(t *testing.T) { replayWitnesses(t, c.Dir+"/main.bmv2.json.gz", c.Policy) })
		}
	}
}

func replayWitnesses(t *testing.T, program, policy string) {
	dir := t.TempDir()
	report := run(t, 1, "check", program, "--policy", policy, "--witness", dir, "--timeout", "0").out
	tries := 1
	if strings.Contains(report, "may take many tries") { // on a busy machine, the threads often take another order
		tries = 10
	}
	plain := write(t, dir, "main.json", string(fixture.Read(t, program)))
	for _, leak := range fixture.Glob(t, dir, "*-*") {
		t.Run(filepath.Base(leak), func(t *testing.T) {
			runs := fixture.Glob(t, leak, "run-*")
			if slices.ContainsFunc(runs, func(run string) bool { return needsLuck(read(t, run+"/run.stf")) }) {
				t.Skip("the leak needs values that only the switch can supply")
			}
			for _, run := range runs {
				err := realswitch.Replay(plain, run, t.TempDir())
				for try := 1; err != nil && try < tries; try++ {
					err = realswitch.Replay(plain, run, t.TempDir())
				}
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
}

func needsLuck(stf string) bool {
	return strings.Contains(stf, "p4ifc: supply") || strings.Contains(stf, "p4ifc: choose") || strings.Contains(stf, "p4ifc: result")
}
