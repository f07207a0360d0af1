package guard_test

import (
	"context"
	"encoding/hex"
	"flag"
	"fmt"
	"math/rand/v2"
	"net"
	"os/exec"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime/internal/edgetest"
)

var sequences = flag.Uint64("sequences", 2, "how many sequences to run on the real switch")

// The test has a network namespace to itself.
const (
	controlAddress = "127.0.0.1:9559"
	dataAddress    = "127.0.0.1:9561"
)

// traffic counts the packets that leave a real switch.
type traffic struct{ lawful, stray atomic.Int64 }

// withRealSwitch runs a test on a new simple_switch_grpc with the router's pipeline, while packets flow.
func withRealSwitch(t *testing.T, router edgetest.Router, out *traffic, test func()) {
	ctx, cancel := context.WithCancel(t.Context())
	cmd := exec.CommandContext(ctx, "simple_switch_grpc", "--no-p4", "--notifications-addr", "ipc://"+filepath.Join(t.TempDir(), "ipc"),
		"--", "--grpc-server-addr", controlAddress, "--dp-grpc-server-addr", dataAddress)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	var flowing sync.WaitGroup
	defer func() {
		cancel()
		flowing.Wait()
		_ = cmd.Wait() // it has been killed
	}()
	for _, address := range []string{controlAddress, dataAddress} {
		eventually(t, "the switch", func() bool {
			conn, err := net.Dial("tcp", address)
			return err == nil && conn.Close() == nil
		})
	}
	want(t, connect(t, controlAddress).push(pushCommit, router.Config), "OK")
	both := &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}
	stream := must(connect(t, dataAddress).conn.NewStream(ctx, both, "/p4.bm.DataplaneInterface/PacketStream"))
	flowing.Go(func() { sendPackets(stream) })
	flowing.Go(func() { out.count(stream) })
	test()
}

// The fields of the messages of PacketStream.
const (
	portField   = 3
	packetField = 4
)

// sendPackets sends packets that the contracts keep on the ports 1 to 9: bridged ones, and
// TCP or UDP to an inside address.
func sendPackets(stream grpc.ClientStream) {
	random := rand.New(rand.NewPCG(1, 2))
	for ; ; time.Sleep(500 * time.Microsecond) {
		packet := fmt.Sprintf("%012x%012x88b5", 1+random.IntN(4), 0)
		if random.IntN(4) > 0 {
			packet = fmt.Sprintf("%024x0800"+"450000280000000040%s0000"+"c0a8%04x"+"c0a8%s01"+"%040x",
				0, pick(random, "06", "11"), random.IntN(1<<16), pick(random, "00", "01", "80"), 0)
		}
		request := &opaque{}
		request.ProtoReflect().SetUnknown(protowire.AppendBytes(protowire.AppendTag(nil, packetField, protowire.BytesType), must(hex.DecodeString(packet))))
		if stream.SendMsg(request) != nil {
			return
		}
	}
}

func (out *traffic) count(stream grpc.ClientStream) {
	for reply := (&opaque{}); stream.RecvMsg(reply) == nil; {
		var port uint64
		for rest := reply.ProtoReflect().GetUnknown(); len(rest) > 0; {
			number, _, size := protowire.ConsumeField(rest)
			if number == portField {
				port, _ = protowire.ConsumeVarint(rest[1:])
			}
			rest = rest[size:]
		}
		if 1 <= port && port <= 9 {
			out.lawful.Add(1)
		} else {
			out.stray.Add(1)
		}
	}
}

func TestSequencesOnTheRealSwitch(t *testing.T) {
	if !fixture.Isolated(t, "simple_switch_grpc") {
		return
	}
	router := edgetest.Load(t)
	var guarded traffic
	var total tally
	for seed := range *sequences {
		s := sequence{t, router, controlAddress, seed, 50}
		withRealSwitch(t, router, &guarded, func() {
			count := s.runGuarded()
			total = tally{total.updates + count.updates, total.taken + count.taken, total.refused + count.refused}
		})
		var bare traffic
		withRealSwitch(t, router, &bare, func() {
			s.run(s.sabotaged(), func() bool { time.Sleep(10 * time.Millisecond); return bare.stray.Load() == 0 })
		})
		if bare.stray.Load() == 0 {
			t.Errorf("seed %d: without the guard, no packet leaves against a contract", seed)
		}
	}
	t.Logf("through the guard: updates %+v; %d packets left, %d of them against a contract", total, guarded.lawful.Load()+guarded.stray.Load(), guarded.stray.Load())
	if guarded.stray.Load() > 0 || guarded.lawful.Load() == 0 {
		t.Fail()
	}
}
