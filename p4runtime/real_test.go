package p4runtime_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// TestRealSwitch reads simple_switch_grpc while a controller, played by the test, is its primary.
func TestRealSwitch(t *testing.T) {
	if !fixture.Isolated(t, "simple_switch_grpc", "p4c-bm2-ss") {
		return
	}
	compiled, info := filepath.Join(t.TempDir(), "main.json"), &configv1.P4Info{}
	fixture.Must(exec.Command("p4c-bm2-ss", "-o", compiled, fixture.Path(edge, "main.p4")).Output())(t)
	if err := proto.Unmarshal(fixture.Must(os.ReadFile(fixture.Path(edge, "main.p4info.bin")))(t), info); err != nil {
		t.Fatal(err)
	}
	pipeline := &p4v1.ForwardingPipelineConfig{P4Info: info, P4DeviceConfig: fixture.Must(os.ReadFile(compiled))(t)}
	prog, sw := fixture.Program(t, edge), p4runtime.Switch{Address: "127.0.0.1:9559"}
	for name, want := range map[string][]string{"good": nil, "drifted": drifted} {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			client, election := startSwitch(ctx, t, sw.Address)
			_, err := p4runtime.Read(ctx, prog, sw)
			wantError(t, err, "No forwarding pipeline")

			fixture.Must(client.SetForwardingPipelineConfig(ctx, &p4v1.SetForwardingPipelineConfigRequest{
				ElectionId: election, Action: p4v1.SetForwardingPipelineConfigRequest_VERIFY_AND_COMMIT, Config: pipeline,
			}))(t)
			request := writeRequest(t, name)
			request.ElectionId = election
			fixture.Must(client.Write(ctx, request))(t)
			wantViolations(t, prog, edge+"policy.ifc", fixture.Must(p4runtime.Read(ctx, prog, sw))(t), want...)

			_, err = p4runtime.Read(ctx, fixture.Program(t, "examples/congestion"), sw)
			wantError(t, err, "another program")
			_, err = p4runtime.Read(ctx, prog, p4runtime.Switch{Address: sw.Address, DeviceID: 3})
			wantError(t, err, "is 3 the right --device-id")
		})
	}
}

// startSwitch runs a switch until ctx ends, and becomes its primary.
func startSwitch(ctx context.Context, t *testing.T, address string) (p4v1.P4RuntimeClient, *p4v1.Uint128) {
	cmd := exec.CommandContext(ctx, "simple_switch_grpc", "--no-p4", "--notifications-addr", "ipc://"+filepath.Join(t.TempDir(), "ipc"),
		"--", "--grpc-server-addr", address)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	conn := fixture.Must(grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials())))(t)
	t.Cleanup(func() { _, _ = conn.Close(), cmd.Wait() })
	client, election := p4v1.NewP4RuntimeClient(conn), &p4v1.Uint128{Low: 1}
	stream := fixture.Must(client.StreamChannel(ctx, grpc.WaitForReady(true)))(t)
	arbitration := &p4v1.StreamMessageRequest_Arbitration{Arbitration: &p4v1.MasterArbitrationUpdate{ElectionId: election}}
	if err := stream.Send(&p4v1.StreamMessageRequest{Update: arbitration}); err != nil {
		t.Fatal(err)
	}
	fixture.Must(stream.Recv())(t)
	return client, election
}
