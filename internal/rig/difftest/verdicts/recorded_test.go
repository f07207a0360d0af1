package verdicts_test

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/verdicts"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

// The files of a recorded program, beside main.p4.
const (
	dumpFile      = "main.ir.json.gz"
	compiledFile  = "main.bmv2.json.gz"
	recordingFile = "switch.json.gz"
)

func save(t *testing.T, root string, files verdicts.Files, r *verdicts.Recording) {
	dir := filepath.Join(root, fmt.Sprintf("%s-%d", cmp.Or(r.Scenario.Trap, "seed"), r.Scenario.Seed))
	must(t, os.MkdirAll(dir, 0o700))
	must(t, os.WriteFile(filepath.Join(dir, "main.p4"), []byte(r.Scenario.Source), 0o600))
	recording, err := json.Marshal(r)
	must(t, err)
	for name, data := range map[string][]byte{
		dumpFile: fixture.Read(t, files.Dump), compiledFile: fixture.Read(t, files.Compiled), recordingFile: recording,
	} {
		var packed bytes.Buffer
		w, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression) // the level is valid
		_, err := w.Write(data)
		must(t, errors.Join(err, w.Close()))
		must(t, os.WriteFile(filepath.Join(dir, name), packed.Bytes(), 0o600))
	}
}

// replay tries a tool on every recording.
func replay(t *testing.T, tool verdicts.Tool) verdicts.Tally {
	root, err := filepath.Abs("testdata")
	must(t, err)
	var tally verdicts.Tally
	for _, path := range fixture.Glob(t, root, "*", recordingFile) {
		var r verdicts.Recording
		must(t, json.Unmarshal(fixture.Read(t, path), &r))
		dir := filepath.Dir(path)
		files := verdicts.Files{Dump: filepath.Join(dir, dumpFile), Compiled: filepath.Join(dir, compiledFile)}
		outcome, err := verdicts.Trial{Scenario: r.Scenario, Files: files, Dir: t.TempDir(), Tool: tool, Switch: r.Replay()}.Examine()
		if err != nil {
			t.Fatalf("%s: %v", dir, err)
		}
		tally = append(tally, outcome)
	}
	return tally
}

// TestRecordings needs neither p4c nor the switch. A witness is staged only if it is the recorded one.
func TestRecordings(t *testing.T) {
	tally := replay(t, tool(t))
	for _, outcome := range tally {
		for _, fault := range outcome.Faults {
			t.Errorf("seed %d %s: %s", outcome.Seed, outcome.Trap, fault)
		}
	}
	for _, what := range []string{"experiments that a proof withstood", "witnesses that the switch bore out", "places of names: secure"} {
		if tally.Count(what) == 0 {
			t.Errorf("there were no %s", what)
		}
	}
	t.Logf("\n%s", tally)
}

// Each trap is recorded in a variant that leaks on the switch, so a tool that proves everything must be caught there.
func TestRecordingsRefuteFalseProofs(t *testing.T) {
	provesAll := func(...string) (stdout, stderr []byte, exit int, err error) {
		return []byte(`{"verdict": "secure"}`), nil, 0, nil
	}
	// These traps are about witnesses. They leak only with a control plane that the traffic does not have, or not at all.
	aboutWitnesses := []string{"direct-call", "unaligned-prefix", "full-table", "register-name"}
	for _, outcome := range replay(t, provesAll) {
		caught := slices.ContainsFunc(outcome.Faults, func(f verdicts.Fault) bool { return f.Kind == verdicts.FalseProof && f.Question == "trap" })
		if !caught && outcome.Trap != "" && !slices.Contains(aboutWitnesses, outcome.Trap) {
			t.Errorf("seed %d %s: no false proof was found", outcome.Seed, outcome.Trap)
		}
	}
}
