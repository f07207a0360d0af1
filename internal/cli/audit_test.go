package cli_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/internal/cli"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime/p4rttest"
)

const edge = "testdata/switch"

type violationDoc struct{ Table, Entry, Key, Reason, Source string }

type auditDoc struct {
	Verdict              string
	Violations, Resolved []violationDoc
	Errors               []string
	Standing             int
	Error                string
}

func recorded(t *testing.T, name string) p4rttest.State {
	return p4rttest.Recorded(t, fixture.Path(edge, name+".recording.txt"))
}

func audit(t *testing.T, code int, args ...string) auditDoc {
	t.Helper()
	return decode[auditDoc](t, run(t, code, append([]string{"audit", edge, "--format", "json"}, args...)...).out)
}

func TestLiveSwitch(t *testing.T) {
	good, drifted := p4rttest.Start(t, recorded(t, "good")).Address, p4rttest.Start(t, recorded(t, "drifted")).Address
	if doc := audit(t, 0, "--switch", good); doc.Verdict != "ok" || doc.Violations == nil {
		t.Errorf("good: %+v", doc)
	}
	if doc := audit(t, 1, "--switch", good, "--switch", drifted); len(doc.Violations) != 5 || doc.Violations[4].Source != drifted {
		t.Errorf("drifted: %+v", doc)
	}
	for _, format := range []string{"text", "sarif", "html"} {
		run(t, 0, "audit", edge, "--switch", good, "--format", format)
		if got := run(t, 1, "audit", edge, "--switch", drifted, "--format", format); !strings.Contains(got.out, "clone session 100") {
			t.Errorf("%s: %s", format, got.out)
		}
	}
	check(t, "secure", edge, "--switch", good)
	check(t, "leak", edge, "--switch", drifted)

	contracts := filepath.Join(t.TempDir(), "derived.ifc")
	run(t, 0, "derive", edge, "--switch", good, "--output", contracts)
	audit(t, 0, "--policy", contracts, "--switch", good)
	audit(t, 1, "--policy", contracts, "--switch", drifted)
	run(t, 0, "derive", edge, "--switch", good, "--switch", drifted, "--output", contracts)
	audit(t, 0, "--policy", contracts, "--switch", good, "--switch", drifted)
}

func TestUnreadSwitchIsNeverAPass(t *testing.T) {
	good, drifted := p4rttest.Start(t, recorded(t, "good")).Address, p4rttest.Start(t, recorded(t, "drifted")).Address
	cut, stalled := recorded(t, "good"), recorded(t, "good")
	cut.OnRead = func(context.Context) error { return errors.New("cut off") }
	stalled.OnRead = func(ctx context.Context) error { <-ctx.Done(); return ctx.Err() }
	broken := p4rttest.Start(t, cut).Address
	for _, args := range [][]string{
		{"audit", "--switch", good, "--switch", broken},
		{"check", "--switch", broken},
		{"derive", "--switch", broken},
		{"audit", "--switch", good, "--device-id", "7"},
	} {
		if got := run(t, 2, append(args, edge)...); got.out != "" {
			t.Errorf("%q printed %s", args, got.out)
		}
	}
	if doc := audit(t, 2, "--switch", broken, "--switch", drifted); len(doc.Violations) != 5 || len(doc.Errors) != 1 {
		t.Errorf("%+v", doc)
	}
	for _, command := range []string{"audit", "check"} {
		ctx, cancel := context.WithCancel(t.Context())
		state := stalled
		state.OnRead = func(call context.Context) error { cancel(); return stalled.OnRead(call) }
		if got := runIn(ctx, command, edge, "--switch", p4rttest.Start(t, state).Address); got.code != 2 || got.out != "" {
			t.Errorf("%s of a stalled switch: %+v", command, got)
		}
	}
}

func TestSwitchesAreReadAtOnce(t *testing.T) {
	var waiting sync.WaitGroup
	args := []string{"--device-id", "1"}
	for id, suffix := range map[uint64]string{1: "", 2: "/2"} {
		state, arrive := recorded(t, "good"), sync.OnceFunc(waiting.Done)
		waiting.Add(1)
		t.Cleanup(arrive)
		state.DeviceID, state.OnRead = id, func(context.Context) error { arrive(); waiting.Wait(); return nil }
		args = append(args, "--switch", p4rttest.Start(t, state).Address+suffix)
	}
	audit(t, 0, args...)
}

func TestTLSFlags(t *testing.T) {
	server, client := p4rttest.NewIdentity(t), p4rttest.NewIdentity(t)
	address := p4rttest.Start(t, recorded(t, "good"), p4rttest.MutualTLS(t, server, client)).Address
	identity := []string{"audit", edge, "--switch", address, "--tls-cert", client.CertFile, "--tls-key", client.KeyFile}
	run(t, 0, append(identity, "--tls-ca", server.CertFile)...)
	run(t, 2, append(identity, "--tls-ca", server.CertFile, "--tls-server-name", "another")...)
	run(t, 2, identity...)
	run(t, 2, "audit", edge, "--switch", address, "--tls-ca", server.CertFile)
}

func TestAuditOutOfTime(t *testing.T) {
	doc := audit(t, 3, "--entries", edge+"/good.write.txtpb", "--p4info", edge+"/main.p4info.bin", "--timeout", "1ns")
	if doc.Verdict != "unknown" {
		t.Errorf("%+v", doc)
	}
}

func TestWatchTellsOnlyChanges(t *testing.T) {
	reads := make(chan struct{})
	counted := func(name string) p4rttest.State {
		state := recorded(t, name)
		state.OnRead = func(context.Context) error {
			select {
			case reads <- struct{}{}:
			default:
			}
			return nil
		}
		return state
	}
	server := p4rttest.Start(t, counted("good"))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	r, w := io.Pipe()
	code := make(chan int, 1)
	go func() {
		args := []string{"audit", edge, "--switch", server.Address, "--watch", "5ms", "--format", "json"}
		code <- cli.Run(ctx, cli.Streams{Out: w, Err: io.Discard}, noEnv, args)
		_ = w.Close() // never fails
	}()
	lines := bufio.NewScanner(r)
	expect := func(verdict string, added, resolved, standing int) {
		t.Helper()
		lines.Scan()
		doc := decode[auditDoc](t, lines.Text())
		// A switch that goes away can fail in more than one way.
		for verdict != "unknown" && doc.Verdict == "unknown" && lines.Scan() {
			doc = decode[auditDoc](t, lines.Text())
		}
		if doc.Verdict != verdict || len(doc.Violations) != added || len(doc.Resolved) != resolved || doc.Standing != standing {
			t.Fatalf("want %s, %d new, %d resolved, %d standing; got %s", verdict, added, resolved, standing, lines.Text())
		}
		// Further rounds go by without a word: a write to the pipe would block them.
		for i := 0; i < 5 && verdict != "unknown"; i++ {
			select {
			case <-reads:
			case <-ctx.Done():
				t.Fatal("the rounds have stopped")
			}
		}
	}
	expect("ok", 0, 0, 0)
	server.Set(counted("drifted"))
	expect("violation", 5, 0, 5)
	server.Stop()
	expect("unknown", 0, 0, 5)
	server.Restart()
	expect("violation", 0, 0, 5)
	server.Set(counted("good"))
	expect("ok", 0, 5, 0)
	cancel()
	if lines.Scan() || <-code != 0 {
		t.Errorf("after the last change: %s", lines.Text())
	}
}
