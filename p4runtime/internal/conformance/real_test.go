package conformance

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime/internal/client"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

// The test has a network namespace to itself.
const (
	controlAddress = "127.0.0.1:9559"
	dataAddress    = "127.0.0.1:9560"
	thriftAddress  = "127.0.0.1:9090"
)

// realSwitch is a running simple_switch_grpc, of which the test is the primary controller.
type realSwitch struct {
	t        *testing.T
	ctx      context.Context
	client   p4v1.P4RuntimeClient
	data     *grpc.ClientConn
	election *p4v1.Uint128
}

// start starts a switch. Each trial needs a new one, as nothing resets all of its state.
func start(t *testing.T) (sw *realSwitch, stop func()) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	cmd := exec.CommandContext(ctx, "simple_switch_grpc", "--no-p4", "--notifications-addr", "ipc://"+filepath.Join(t.TempDir(), "ipc"),
		"--", "--grpc-server-addr", controlAddress, "--dp-grpc-server-addr", dataAddress)
	var complaints strings.Builder
	cmd.Stderr = &complaints
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	for _, address := range []string{controlAddress, dataAddress, thriftAddress} {
		conn, err := net.Dial("tcp", address)
		for ; err != nil && ctx.Err() == nil; conn, err = net.Dial("tcp", address) {
			time.Sleep(5 * time.Millisecond)
		}
		_ = fixture.Must(conn, err)(t).Close() // nothing was sent
	}
	plain := grpc.WithTransportCredentials(insecure.NewCredentials())
	control, data := fixture.Must(grpc.NewClient(controlAddress, plain))(t), fixture.Must(grpc.NewClient(dataAddress, plain))(t)
	sw = &realSwitch{t, ctx, p4v1.NewP4RuntimeClient(control), data, &p4v1.Uint128{Low: 1}}
	stream := fixture.Must(sw.client.StreamChannel(ctx))(t)
	arbitration := &p4v1.StreamMessageRequest_Arbitration{Arbitration: &p4v1.MasterArbitrationUpdate{ElectionId: sw.election}}
	if err := stream.Send(&p4v1.StreamMessageRequest{Update: arbitration}); err != nil {
		t.Fatal(err)
	}
	fixture.Must(stream.Recv())(t)
	return sw, func() {
		cancel()
		_, _, _ = control.Close(), data.Close(), cmd.Wait() // it has been killed
		if t.Failed() {
			t.Log("the switch said:", complaints.String())
		}
	}
}

func (sw *realSwitch) push() {
	info := &configv1.P4Info{}
	if err := (prototext.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(fixture.Must(os.ReadFile(p4infoPath))(sw.t), info); err != nil {
		sw.t.Fatal(err)
	}
	compiled := fixture.Must(p4c.ReadDump(compiledPath))(sw.t)
	fixture.Must(sw.client.SetForwardingPipelineConfig(sw.ctx, &p4v1.SetForwardingPipelineConfigRequest{
		ElectionId: sw.election, Action: p4v1.SetForwardingPipelineConfigRequest_VERIFY_AND_COMMIT,
		Config: &p4v1.ForwardingPipelineConfig{P4Info: info, P4DeviceConfig: compiled},
	}))(sw.t)
}

// perform fills in the record of a trial.
func (f form) perform(t *testing.T, tr *trial) {
	sw, stop := start(t)
	defer stop()
	defer func() {
		if t.Failed() {
			t.Logf("%s, so far:%s", tr.Name, tr.transcript(len(tr.Outcomes)))
		}
	}()
	sw.push()
	for len(tr.Outcomes) < len(tr.Steps) {
		switch rest := tr.Steps[len(tr.Outcomes):]; {
		case rest[0].Command != "":
			tr.Outcomes = append(tr.Outcomes, sw.runCommands(rest)...)
		case rest[0].Update != "":
			tr.Outcomes = append(tr.Outcomes, sw.write(rest[0].Update))
		default:
			sw.push()
			tr.Outcomes = append(tr.Outcomes, accepted)
		}
	}
	commands := f.dumpCommands()
	printed, died := sw.cli(commands)
	if died {
		t.Fatalf("the CLI died of %s", commands[len(printed)-1])
	}
	for i, text := range printed {
		tr.Dump += prompt + commands[i] + "\n" + text
	}
	if !slices.ContainsFunc(tr.Steps, func(s step) bool { return s.Update == "" }) {
		tr.Read = f.read(sw)
	}
	if len(tr.Packets) > 0 {
		model := server.New(f.prog)
		for _, s := range tr.Steps {
			_ = f.apply(model, s) // compare looks at the errors
		}
		tr.Sent = sw.send(tr.Packets, len(f.send(t, model.Switch.Installed(), tr.Packets)))
	}
}

// cli returns what simple_switch_CLI prints for each command, up to one of which it dies.
func (sw *realSwitch) cli(commands []string) (printed []string, died bool) {
	cmd := exec.CommandContext(sw.ctx, "simple_switch_CLI", "--thrift-ip", "127.0.0.1")
	cmd.Stdin = strings.NewReader(strings.Join(commands, "\n") + "\n")
	out, err := cmd.Output()
	printed = strings.Split(string(out), prompt)[1:]
	if len(printed) == 0 {
		sw.t.Fatalf("simple_switch_CLI: %v: %s", err, out)
	}
	return printed[:min(len(printed), len(commands))], err != nil
}

var complaint = regexp.MustCompile(`(?m)^(Error|Invalid|\*\*\* Unknown syntax)`)

// runCommands runs the commands with which steps begin, until the CLI dies.
func (sw *realSwitch) runCommands(steps []step) []outcome {
	var commands []string
	for i := 0; i < len(steps) && steps[i].Command != ""; i++ {
		commands = append(commands, steps[i].Command)
	}
	printed, died := sw.cli(commands)
	var outcomes []outcome
	for i, text := range printed {
		switch {
		case died && i == len(printed)-1:
			outcomes = append(outcomes, fatal)
		case complaint.MatchString(text):
			outcomes = append(outcomes, refused)
		default:
			outcomes = append(outcomes, accepted)
		}
	}
	return outcomes
}

func (sw *realSwitch) write(text string) outcome {
	u := &p4v1.Update{}
	if err := prototext.Unmarshal([]byte(text), u); err != nil {
		sw.t.Fatal(err)
	}
	_, err := sw.client.Write(sw.ctx, &p4v1.WriteRequest{ElectionId: sw.election, Updates: []*p4v1.Update{u}})
	switch status.Code(err) {
	case codes.OK:
		return accepted
	case codes.Unknown:
		return refused
	}
	sw.t.Fatalf("%s: %v", text, err)
	return fatal
}

// read returns what the product's client reads, as a ReadResponse. It returns nil if the
// server fails for the one reason that p4ifc knows.
func (f form) read(sw *realSwitch) []byte {
	pipeline := fixture.Must(client.Fetch(sw.ctx, client.Switch{Address: controlAddress}))(sw.t)
	seen, err := pipeline.Look(sw.ctx, f.schema)
	if err != nil && strings.Contains(err.Error(), "outside the mask") {
		return nil
	} else if err != nil {
		sw.t.Fatal(err)
	}
	return fixture.Must(proto.Marshal(&p4v1.ReadResponse{Entities: seen.Entities}))(sw.t)
}

// The fields of the messages of p4.bm.DataplaneInterface's PacketStream.
const (
	portField   = 3
	packetField = 4
)

// send sends packets in on port 0. Once the request is closed, the switch ends its answer
// when it is idle. On a busy machine that can be too soon, so the expected copies are awaited first.
func (sw *realSwitch) send(packets []string, expected int) []string {
	both := &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}
	stream := fixture.Must(sw.data.NewStream(sw.ctx, both, "/p4.bm.DataplaneInterface/PacketStream"))(sw.t)
	var err error
	for _, packet := range packets {
		request := &emptypb.Empty{}
		tag := protowire.AppendTag(nil, packetField, protowire.BytesType)
		request.ProtoReflect().SetUnknown(protowire.AppendBytes(tag, fixture.Must(hex.DecodeString(packet))(sw.t)))
		err = errors.Join(err, stream.SendMsg(request))
	}
	var sent []string
	for err == nil {
		if len(sent) == expected {
			_ = stream.CloseSend() // never fails
		}
		reply := &emptypb.Empty{}
		if err = stream.RecvMsg(reply); err == nil {
			sent = append(sent, describeCopy(reply.ProtoReflect().GetUnknown()))
		}
	}
	if !errors.Is(err, io.EOF) {
		sw.t.Fatalf("after %d of %d copies: %v", len(sent), expected, err)
	}
	slices.Sort(sent)
	return sent
}

func describeCopy(message []byte) string {
	var (
		port uint64
		data []byte
	)
	for len(message) > 0 {
		field, _, size := protowire.ConsumeField(message)
		switch field {
		case portField:
			port, _ = protowire.ConsumeVarint(message[1:])
		case packetField:
			data, _ = protowire.ConsumeBytes(message[1:])
		}
		message = message[size:]
	}
	return fmt.Sprintf("%d %x", port, data)
}
