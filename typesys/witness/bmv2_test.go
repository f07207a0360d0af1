//go:build linux

package witness_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/internal/fixture"
	"github.com/p4ifc/p4ifc/internal/witnessdir"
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
	for _, f := range leakingFeatures {
		t.Run(f.name, func(t *testing.T) { r.replay(t, features, featurePolicy(f.kind, "")) })
	}
}

type rig struct {
	dir      string
	compiled map[string]string // by program: BMv2's JSON
	switches int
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
	for i, leak := range leaks {
		for side, run := range leak.Runs {
			r.switches++
			s := &realSwitch{T: t, dir: filepath.Join(dir, fmt.Sprintf("leak-%d/run-%d", i+1, side+1)), thrift: strconv.Itoa(9090 + r.switches)}
			s.stage(r.compile(t, program), run, leak.Outcomes[side])
		}
	}
}

// realSwitch is one simple_switch. It reads its packets from named pipes, so that they
// can wait for the commands and for each other.
type realSwitch struct {
	*testing.T
	dir, thrift string
	pipes       map[int]*os.File
	pending     map[int][][]byte // by port: the records of the witness's capture
	exited      chan struct{}
}

const (
	pcapHeader   = 24
	recordHeader = 16
	settle       = 150 * time.Millisecond // for a packet that is expected to vanish
)

func (s *realSwitch) stage(program string, run *interp.Run, outcomes []interp.Outcome) {
	s.pipes, s.pending = map[int]*os.File{}, map[int][][]byte{}
	for i, packet := range run.Packets {
		s.open(packet.Port)
		for _, sent := range outcomes[i].Sent {
			s.open(sent.Port)
		}
	}
	defer s.start(program)()
	s.configure()
	// The switch looks one packet ahead on each port, and sends the earliest.
	for port := range s.pipes {
		s.feed(port)
	}
	want := map[int][]string{}
	for i, packet := range run.Packets {
		for _, sent := range outcomes[i].Sent {
			want[sent.Port] = append(want[sent.Port], fmt.Sprintf("%x", sent.Data))
			slices.Sort(want[sent.Port])
		}
		time.Sleep(settle)
		if !eventually(func() bool { return maps.EqualFunc(s.sent(), want, slices.Equal) && s.stopped() == outcomes[i].Aborted }) {
			s.Fatalf("%s: after packet %d the switch has sent %v (stopped: %v), want %v", s.dir, i+1, s.sent(), s.stopped(), want)
		}
		s.feed(packet.Port)
	}
}

func (s *realSwitch) file(format string, port int) string {
	return filepath.Join(s.dir, fmt.Sprintf(format, port))
}

func (s *realSwitch) must(err error) {
	if s.Helper(); err != nil {
		s.Fatal(err)
	}
}

func (s *realSwitch) open(port int) {
	if s.pipes[port] != nil {
		return
	}
	capture, err := os.ReadFile(s.file("port%d_in.pcap", port))
	s.must(err)
	s.pending[port] = records(capture)
	s.must(syscall.Mkfifo(s.file("pipe%d_in.pcap", port), 0o600))
	s.pipes[port], err = os.OpenFile(s.file("pipe%d_in.pcap", port), os.O_RDWR, 0)
	s.must(err)
	_, err = s.pipes[port].Write(capture[:pcapHeader])
	s.must(err)
}

func (s *realSwitch) feed(port int) {
	if len(s.pending[port]) == 0 {
		s.must(s.pipes[port].Close())
		return
	}
	_, err := s.pipes[port].Write(s.pending[port][0])
	s.must(err)
	s.pending[port] = s.pending[port][1:]
}

func records(capture []byte) (all [][]byte) {
	for rest := capture[min(pcapHeader, len(capture)):]; len(rest) >= recordHeader; {
		end := min(len(rest), recordHeader+int(binary.LittleEndian.Uint32(rest[8:])))
		all, rest = append(all, rest[:end]), rest[end:]
	}
	return all
}

func (s *realSwitch) start(program string) (stop func()) {
	args := []string{"--use-files", "0", "--thrift-port", s.thrift, "--notifications-addr", "ipc://notifications", program}
	for port := range s.pipes {
		args = append(args, "-i", fmt.Sprintf("%d@pipe%[1]d", port))
	}
	cmd := exec.Command("simple_switch", args...)
	cmd.Dir, s.exited = s.dir, make(chan struct{})
	s.must(cmd.Start())
	go func() {
		_ = cmd.Wait() // it ends by a signal
		close(s.exited)
	}()
	return func() {
		_ = cmd.Process.Kill() // a failed assert has ended it already
		<-s.exited
	}
}

func (s *realSwitch) stopped() bool {
	select {
	case <-s.exited:
		return true
	default:
		return false
	}
}

func (s *realSwitch) configure() {
	if !eventually(func() bool {
		conn, err := net.Dial("tcp", "127.0.0.1:"+s.thrift)
		return err == nil && conn.Close() == nil
	}) {
		s.Fatal("simple_switch did not start")
	}
	commands, err := os.ReadFile(filepath.Join(s.dir, "commands.txt"))
	if s.must(err); len(commands) == 0 {
		return
	}
	cli := exec.Command("simple_switch_CLI", "--thrift-ip", "127.0.0.1", "--thrift-port", s.thrift)
	cli.Stdin = bytes.NewReader(commands)
	out, err := cli.CombinedOutput()
	if text := strings.ToLower(string(out)); err != nil || strings.Contains(text, "error") || strings.Contains(text, "invalid") {
		s.Fatalf("simple_switch_CLI: %v\n%s\n%s", err, commands, out)
	}
}

func (s *realSwitch) sent() map[int][]string {
	sent := map[int][]string{}
	for port := range s.pipes {
		capture, err := os.ReadFile(s.file("pipe%d_out.pcap", port))
		s.must(err)
		for _, record := range records(capture) {
			sent[port] = append(sent[port], fmt.Sprintf("%x", record[recordHeader:]))
		}
		slices.Sort(sent[port])
	}
	return sent
}

func eventually(holds func() bool) bool {
	for range 500 {
		if holds() {
			return true
		}
		time.Sleep(20 * time.Millisecond)
	}
	return false
}
