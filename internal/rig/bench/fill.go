package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/encoding/prototext"

	"github.com/p4ifc/p4ifc/frontend/p4c"
)

// These are in a network namespace of the benchmark's own, since BMv2's Thrift listens on every address.
const (
	switchAddress = "127.0.0.1:9559"
	guardAddress  = "127.0.0.1:9560"
)

// fillInIsolation runs fill in another process, in a network namespace of its own.
func (b *bench) fillInIsolation() error {
	_, errSwitch := exec.LookPath("simple_switch_grpc")
	self, errSelf := os.Executable()
	canIsolate := errors.Join(errSwitch, errSelf, exec.Command("unshare", "--map-root-user", "--net", "true").Run()) == nil
	if !canIsolate {
		fmt.Println("\nfilling a switch: skipped, as it needs simple_switch_grpc and a network namespace")
		return nil
	}
	cmd := exec.Command("unshare", "--map-root-user", "--net", self, "-root", b.root, "-work", b.work, "-isolated")
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd.Run()
}

// fill times how long a controller takes to write routes to a real switch, directly and through the guard.
func (b *bench) fill() error {
	if err := exec.Command("ip", "link", "set", "lo", "up").Run(); err != nil {
		return err
	}
	var updates []*p4v1.Update
	for _, e := range entriesOf(routes(100_000)) {
		updates = append(updates, updateOf(p4v1.Update_INSERT, e))
	}
	fmt.Println()
	header("routes", "in a Write", "directly", "through the guard", "ratio", "CPU of the switch", "CPU of the guard")
	for _, c := range []struct{ routes, batch int }{{100_000, 1000}, {10_000, 1}} {
		runs := map[string][]filling{}
		for _, address := range slices.Repeat([]string{switchAddress, guardAddress}, 3) {
			run, err := b.fillOnce(address, updates[:c.routes], c.batch)
			if err != nil {
				return err
			}
			runs[address] = append(runs[address], run)
		}
		byTime := func(x, y filling) int { return cmp.Compare(x.wall, y.wall) }
		direct, guarded := slices.MinFunc(runs[switchAddress], byTime), slices.MinFunc(runs[guardAddress], byTime)
		row(fmt.Sprint(c.routes), fmt.Sprint(c.batch), duration(direct.wall), duration(guarded.wall),
			fmt.Sprintf("%.2f", guarded.wall.Seconds()/direct.wall.Seconds()), duration(guarded.switchCPU), duration(guarded.guardCPU))
	}
	return nil
}

// filling is how long the writes took, and how much CPU time each process used from start to end.
type filling struct{ wall, switchCPU, guardCPU time.Duration }

// fillOnce starts a switch and a guard, pushes the pipeline to one of their addresses, and times the writes.
func (b *bench) fillOnce(address string, updates []*p4v1.Update, batch int) (run filling, err error) {
	stopSwitch, err := startServer(switchAddress, exec.Command("simple_switch_grpc", "--no-p4",
		"--notifications-addr", "ipc://"+filepath.Join(b.work, "ipc"), "--", "--grpc-server-addr", switchAddress))
	if err != nil {
		return run, err
	}
	defer func() { run.switchCPU = stopSwitch() }()
	stopGuard, err := startServer(guardAddress, exec.Command(filepath.Join(b.work, "p4ifc"), "guard",
		"--policy", b.path("examples/congestion/policy.ifc"), "--switch", switchAddress, "--listen", guardAddress))
	if err != nil {
		return run, err
	}
	defer func() { run.guardCPU = stopGuard() }()
	conn, err := grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		return run, err
	}
	defer conn.Close() //nolint:errcheck // every write has been answered by then
	client := p4v1.NewP4RuntimeClient(conn)
	if err := b.pushCongestion(client); err != nil {
		return run, err
	}
	start := time.Now()
	for some := range slices.Chunk(updates, batch) {
		if _, err := client.Write(context.Background(), &p4v1.WriteRequest{Updates: some}); err != nil {
			return run, err
		}
	}
	return filling{wall: time.Since(start)}, nil
}

func (b *bench) pushCongestion(client p4v1.P4RuntimeClient) error {
	info := &configv1.P4Info{}
	text, errInfo := os.ReadFile(b.path("examples/congestion/main.p4info.txtpb"))
	compiled, errCompiled := p4c.ReadDump(b.path("examples/congestion/main.bmv2.json.gz"))
	if err := errors.Join(errInfo, errCompiled, prototext.UnmarshalOptions{DiscardUnknown: true}.Unmarshal(text, info)); err != nil {
		return err
	}
	_, err := client.SetForwardingPipelineConfig(context.Background(), &p4v1.SetForwardingPipelineConfigRequest{
		Action: p4v1.SetForwardingPipelineConfigRequest_VERIFY_AND_COMMIT, Config: &p4v1.ForwardingPipelineConfig{P4Info: info, P4DeviceConfig: compiled},
	})
	return err
}

// startServer starts a process, and waits until it listens at an address. stop returns its CPU time.
func startServer(address string, cmd *exec.Cmd) (stop func() time.Duration, err error) {
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	stop = func() time.Duration {
		_, _ = cmd.Process.Kill(), cmd.Wait()
		return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if conn, err := net.Dial("tcp", address); err == nil {
			_ = conn.Close() // nothing was sent
			return stop, nil
		}
	}
	stop()
	return nil, fmt.Errorf("%s does not listen on %s", cmd.Path, address)
}
