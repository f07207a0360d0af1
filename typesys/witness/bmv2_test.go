package witness_test

import (
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/report/witnessdir"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// TestOnRealSwitch stages the files of each witness on a fresh simple_switch, and expects
// from it exactly the packets that the interpreter sent.
func TestOnRealSwitch(t *testing.T) {
	if !fixture.Isolated(t, "p4c-bm2-ss", "simple_switch", "simple_switch_CLI") {
		return
	}
	r := &rig{dir: t.TempDir(), compiled: map[string]string{}}
	for _, c := range fixture.Cases(t) {
		if !c.Secure {
			t.Run(c.Name(), func(t *testing.T) { r.replay(t, c.Dir, c.Policy) })
		}
	}
	for _, name := range []string{"witness-stale-in-copy", "witness-selector-only-key"} {
		dir := "testdata/compiled/" + name
		t.Run(name, func(t *testing.T) { r.replay(t, dir, dir+"/policy.ifc") })
	}
	for _, f := range leakingFeatures {
		t.Run(f.name, func(t *testing.T) { r.replay(t, features, featurePolicy(f.kind, "")) })
	}
}

type rig struct {
	dir      string
	compiled map[string]string // by program: BMv2's JSON
}

func (r *rig) compile(t *testing.T, program string) string {
	if r.compiled[program] == "" {
		path := filepath.Join(r.dir, filepath.Base(program)+".json")
		if out, err := exec.Command("p4c-bm2-ss", fixture.Path(program, "main.p4"), "-o", path).CombinedOutput(); err != nil {
			t.Fatalf("p4c: %v: %s", err, out)
		}
		r.compiled[program] = path
	}
	return r.compiled[program]
}

func (r *rig) replay(t *testing.T, program, policy string) {
	p := load(t, program, policy)
	_, leaks := solve(t, p, typed(t, p))
	leaks = slices.DeleteFunc(leaks, func(leak *witness.Leak) bool {
		return slices.ContainsFunc(leak.Runs[0].Packets, func(p interp.Packet) bool { return len(p.Supplied) > 0 })
	})
	if len(leaks) == 0 {
		t.Skip("the leak needs metadata that only the switch can supply")
	}
	dir := t.TempDir()
	if err := witnessdir.Write(dir, p.Program, leaks); err != nil {
		t.Fatal(err)
	}
	for _, run := range fixture.Glob(t, dir, "leak-*/run-*") {
		if err := realswitch.Replay(r.compile(t, program), run, t.TempDir()); err != nil {
			t.Error(err)
		}
	}
}
