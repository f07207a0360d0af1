package cli_test

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/p4ifc/p4ifc/internal/cli"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime/p4rttest"
)

const edgePolicy = edge + "/policy.ifc"

// running returns a recorded switch that hands out the edge router's JSON, with some of
// its text replaced.
func running(t *testing.T, name string, replacements ...string) p4rttest.State {
	compiled := fixture.Read(t, edge, "main.bmv2.json.gz")
	state := recorded(t, name)
	state.Config.P4DeviceConfig = []byte(strings.NewReplacer(replacements...).Replace(string(compiled)))
	if len(replacements) > 0 && bytes.Equal(state.Config.P4DeviceConfig, compiled) {
		t.Fatalf("the JSON has no %s", replacements[0])
	}
	return state
}

// otherSession makes the build that mirrors to session 101, and has the same P4Info.
var otherSession = []string{"0x00000064", "0x00000065", "I2E, 100", "I2E, 101"}

func wantText(t *testing.T, got string, want ...string) {
	t.Helper()
	for _, part := range want {
		if !strings.Contains(got, part) {
			t.Errorf("no %q in:\n%s", part, got)
		}
	}
}

func TestProgramFromTheSwitch(t *testing.T) {
	wrapped := running(t, "drifted") // as the tutorials push it
	wrapped.Config.P4DeviceConfig = protowire.AppendBytes([]byte{8, 1, 0x1a}, wrapped.Config.P4DeviceConfig)
	good, drifted := p4rttest.Start(t, running(t, "good")).Address, p4rttest.Start(t, wrapped).Address
	check(t, "secure", "--switch", good, "--policy", edgePolicy)
	check(t, "leak", "--switch", drifted, "--policy", edgePolicy)
	wantText(t, run(t, 0, "audit", "--switch", good, "--policy", edgePolicy).out, "1 multicast group, 1 clone session", "cannot show what registers hold, groups")
	wantText(t, run(t, 1, "audit", "--switch", good, "--switch", drifted, "--policy", edgePolicy).out, "5 violations")
	for _, command := range []string{"derive", "inspect", "init"} {
		wantText(t, run(t, 0, command, "--switch", good).out, "routes")
	}
	for _, program := range []string{edge, edge + "/main.ir.json.gz", edge + "/main.bmv2.json.gz"} {
		if got := run(t, 0, "check", program, "--switch", good, "--policy", edgePolicy, "--format", "json"); got.err != "" || !strings.Contains(got.out, `"compiled"`) {
			t.Errorf("%s: %+v", program, got)
		}
	}
	wantText(t, run(t, 2, "check", "--switch", good).err, "no policy")
}

func TestSwitchOnAnotherBuildNeverPasses(t *testing.T) {
	moved := p4rttest.Start(t, running(t, "good", "main.p4", "src/main.p4")).Address
	run(t, 0, "audit", edge, "--switch", moved)

	// This one quotes the same source, so only the JSON beside the dump tells it apart.
	rebuilt := p4rttest.Start(t, running(t, "good", otherSession[:2]...)).Address
	wantText(t, run(t, 1, "audit", edge, "--switch", rebuilt).out, "violation: pipeline: the switch runs another build")
	wantText(t, run(t, 0, "check", edge, "--switch", rebuilt).err, "goes by the switch's")

	other := p4rttest.Start(t, running(t, "good", otherSession...)).Address
	for _, program := range []string{edge, edge + "/main.ir.json.gz", edge + "/main.bmv2.json.gz"} {
		wantText(t, run(t, 1, "audit", program, "--switch", other, "--policy", edgePolicy).out, "violation: pipeline: the switch runs another")
		wantText(t, run(t, 2, "check", program, "--switch", other, "--policy", edgePolicy).err, "the switch runs another", "leave out PROGRAM")
		wantText(t, run(t, 0, "derive", program, "--switch", other).err, "goes by the switch's")
	}
	wantText(t, run(t, 2, "derive", "--switch", moved, "--switch", other).err, "do not run one build")
	check(t, "leak", edge, "--switch", p4rttest.Start(t, running(t, "drifted", otherSession...)).Address)
}

func TestServerWithoutDeviceConfig(t *testing.T) {
	address := p4rttest.Start(t, recorded(t, "good")).Address
	wantText(t, run(t, 0, "audit", edge, "--switch", address).err, "warning: the server does not hand out its program")
	wantText(t, run(t, 2, "audit", "--switch", address, "--policy", edgePolicy).err, "name PROGRAM")
}

func TestAuditNamesWhatItDidNotHold(t *testing.T) {
	empty := running(t, "good")
	empty.Entities = slices.DeleteFunc(empty.Entities, func(e *p4v1.Entity) bool {
		entry := e.GetTableEntry()
		return !entry.GetIsDefaultAction() && entry.GetPriority() < 1<<30 // which only const entries reach
	})
	for _, e := range empty.Entities {
		if entry := e.GetTableEntry(); entry.GetIsDefaultAction() {
			entry.Action = nil
		}
	}
	got := run(t, 0, "audit", edge, "--switch", p4rttest.Start(t, empty).Address)
	wantText(t, got.out, "0 entries", "ok: nothing is installed")
	wantText(t, got.err, "the switch is empty")

	got = run(t, 0, "audit", "--switch", p4rttest.Start(t, running(t, "drifted")).Address, "--policy", "internal/cli/testdata/files/no-output.ifc")
	wantText(t, got.out, "no contract for multicast group 1 and clone session 100")
}

func TestWatchTellsEachCause(t *testing.T) {
	server := p4rttest.Start(t, recorded(t, "no-pipeline"))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	r, w := io.Pipe()
	go func() {
		cli.Run(ctx, cli.Streams{Out: w, Err: io.Discard}, noEnv, []string{"audit", "--switch", server.Address, "--policy", edgePolicy, "--watch", "5ms"})
		_ = w.Close() // never fails
	}()
	lines := bufio.NewScanner(r)
	for _, next := range []struct {
		line  string
		state p4rttest.State
	}{
		{"No forwarding pipeline", recorded(t, "good")},
		{"does not hand out", running(t, "good", "MyIngress.acl", "MyIngress.filter")},
		{`no table "acl"`, running(t, "good")},
		{"ok: everything keeps the contracts: ", running(t, "good")},
	} {
		lines.Scan()
		wantText(t, lines.Text(), next.line)
		server.Set(next.state)
	}
	cancel()
	for lines.Scan() {
		t.Errorf("after the last change: %s", lines.Text())
	}
}
