package cli_test

import (
	"bufio"
	"bytes"
	"context"
	"crypto/tls"
	"io"
	"testing"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/p4ifc/p4ifc/internal/cli"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/p4runtime/p4rttest"
)

type guardEventDoc struct {
	Event, Listen, Message string
	Violation              *violationDoc
}

// guarding is a guard of a recorded switch, which fails the test if anything is written to it.
type guarding struct {
	t      *testing.T
	listen string
	lines  chan string
}

func startGuard(t *testing.T, state p4rttest.State, args ...string) guarding {
	return startGuardOf(t, p4rttest.Start(t, state).Address, args...)
}

func startGuardOf(t *testing.T, address string, args ...string) guarding {
	args = append([]string{"guard", "--switch", address, "--listen", "127.0.0.1:0", "--format", "json"}, args...)
	ctx, interrupt := context.WithCancel(context.Background())
	reader, writer := io.Pipe()
	g, exit := guarding{t: t, lines: make(chan string, 100)}, make(chan int, 1)
	var complaints bytes.Buffer
	go func() {
		exit <- cli.Run(ctx, cli.Streams{Out: writer, Err: &complaints}, noEnv, args)
		_ = writer.Close()
	}()
	go func() {
		defer close(g.lines)
		for scanner := bufio.NewScanner(reader); scanner.Scan(); {
			g.lines <- scanner.Text()
		}
	}()
	t.Cleanup(func() {
		if interrupt(); <-exit != 0 {
			t.Errorf("the guard has failed: %s", &complaints)
		}
	})
	g.listen = g.next("ready").Listen
	return g
}

// next returns the next event of a kind.
func (g guarding) next(kind string) guardEventDoc {
	g.t.Helper()
	for line := range g.lines {
		if event := decode[guardEventDoc](g.t, line); event.Event == kind {
			return event
		}
	}
	g.t.Fatalf("no event %s", kind)
	return guardEventDoc{}
}

func (g guarding) client(config *tls.Config) p4v1.P4RuntimeClient {
	creds := insecure.NewCredentials()
	if config != nil {
		creds = credentials.NewTLS(config)
	}
	conn, err := grpc.NewClient(g.listen, grpc.WithTransportCredentials(creds), grpc.WithNoProxy())
	if err != nil {
		g.t.Fatal(err)
	}
	g.t.Cleanup(func() { _ = conn.Close() })
	return p4v1.NewP4RuntimeClient(conn)
}

func (g guarding) wantPushRefused(config *p4v1.ForwardingPipelineConfig, words ...string) {
	g.t.Helper()
	request := &p4v1.SetForwardingPipelineConfigRequest{Action: p4v1.SetForwardingPipelineConfigRequest_VERIFY_AND_COMMIT, Config: config}
	_, err := g.client(nil).SetForwardingPipelineConfig(g.t.Context(), request)
	if status.Code(err) != codes.PermissionDenied {
		g.t.Fatalf("the push: %v", err)
	}
	wantText(g.t, err.Error(), words...)
	wantText(g.t, g.next("refused").Message, words...)
}

func TestGuardRefusesAndReports(t *testing.T) {
	g := startGuard(t, running(t, "drifted"), edge)
	if g.next("violation").Violation == nil {
		t.Error("the event has no violation")
	}
	session := &p4v1.CloneSessionEntry{SessionId: 100, Replicas: []*p4v1.Replica{{PortKind: &p4v1.Replica_Port{Port: []byte{200}}}}}
	engine := &p4v1.PacketReplicationEngineEntry{Type: &p4v1.PacketReplicationEngineEntry_CloneSessionEntry{CloneSessionEntry: session}}
	update := &p4v1.Update{Type: p4v1.Update_MODIFY, Entity: &p4v1.Entity{Entity: &p4v1.Entity_PacketReplicationEngineEntry{PacketReplicationEngineEntry: engine}}}
	if _, err := g.client(nil).Write(t.Context(), &p4v1.WriteRequest{Updates: []*p4v1.Update{update}}); status.Code(err) != codes.Unknown {
		t.Errorf("the write: %v", err)
	}
	wantText(t, g.next("refused").Message, "reaches port 200", "clone 100 -> 9")
	g.wantPushRefused(running(t, "good", otherSession...).Config, "is not PROGRAM")
}

func TestGuardProvesAPipeline(t *testing.T) {
	g := startGuard(t, p4rttest.State{}, "--policy", edgePolicy)
	g.next("unreadable")
	g.wantPushRefused(running(t, "good", otherSession...).Config, "not proved", "leak", "payload")
	g.wantPushRefused(&p4v1.ForwardingPipelineConfig{P4DeviceConfig: []byte("{")}, "pipeline")
	g.wantPushRefused(&p4v1.ForwardingPipelineConfig{P4DeviceConfig: fixture.Read(t, "examples/congestion/main.bmv2.json.gz")}, "bridge")
}

func TestGuardProvesAPipelineWithItsRegistersAtZero(t *testing.T) {
	const dir = "testdata/state/start-set-unwritten/"
	check(t, "secure", dir+"main.bmv2.json.gz", "--policy", dir+"policy.ifc")
	g := startGuard(t, p4rttest.State{}, "--policy", dir+"policy.ifc")
	g.wantPushRefused(&p4v1.ForwardingPipelineConfig{P4DeviceConfig: fixture.Read(t, dir, "main.bmv2.json.gz")}, "not proved", "leak")
}

func TestGuardWithTLSOnBothSides(t *testing.T) {
	own, controller := p4rttest.NewIdentity(t), p4rttest.NewIdentity(t)
	ofSwitch := p4rttest.NewIdentity(t)
	sw := p4rttest.Start(t, running(t, "good"), p4rttest.MutualTLS(t, ofSwitch, own))
	g := startGuardOf(t, sw.Address, edge, "--tls-ca", ofSwitch.CertFile, "--tls-cert", own.CertFile, "--tls-key", own.KeyFile,
		"--listen-tls-cert", own.CertFile, "--listen-tls-key", own.KeyFile, "--listen-tls-ca", controller.CertFile)
	for shown, want := range map[p4rttest.Identity]codes.Code{controller: codes.OK, own: codes.Unavailable, {}: codes.Unavailable} {
		config, err := p4runtime.NewTLS(own.CertFile, shown.CertFile, shown.KeyFile, "")
		if err == nil {
			_, err = g.client(config).GetForwardingPipelineConfig(t.Context(), &p4v1.GetForwardingPipelineConfigRequest{})
		}
		if status.Code(err) != want {
			t.Errorf("with %q: %v", shown.CertFile, err)
		}
	}
}

func TestGuardThatCannotStart(t *testing.T) {
	address := p4rttest.Start(t, p4rttest.State{}).Address
	for words, args := range map[string][]string{
		"nothing to guard": {edge},
		"already in use":   {edge, "--switch", address, "--listen", address},
		"takes HOST:PORT":  {edge, "--switch", address, "--listen", "9560"},
		"takes both":       {edge, "--switch", address, "--listen-tls-ca", "ca.pem"},
		"bad.ifc:1":        {"--switch", address, "--policy", write(t, t.TempDir(), "bad.ifc", "table {")},
	} {
		wantText(t, run(t, 2, append([]string{"guard"}, args...)...).err, words)
	}
}
