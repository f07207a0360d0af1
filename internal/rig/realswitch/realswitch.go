// Package realswitch sends packets through a real simple_switch, one at a time, for tests.
// The switch listens on every address, so they run it in a network namespace of their own.
//
// The switch reads its packets from named pipes, and writes those that leave to captures.
// A packet has had its whole fate once all the switch's threads are asleep, which Linux shows
// in /proc. So nothing here depends on how busy the machine is.
package realswitch

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/p4ifc/p4ifc/internal/report/pcap"
)

// Packet is a packet on a port.
type Packet struct {
	Port int
	Data []byte
}

// Fate is what became of a packet.
type Fate struct {
	Sent    []Packet // by port, and then in the order of sending
	Stopped bool     // the switch's process ended
}

func (p Packet) String() string { return fmt.Sprintf("%d %x", p.Port, p.Data) }

// Equal compares two fates, but for the order in which the switch's threads sent the copies,
// and for what they sent before it stopped.
func (f Fate) Equal(g Fate) bool {
	if f.Stopped || g.Stopped {
		return f.Stopped == g.Stopped
	}
	return slices.Equal(f.sorted(), g.sorted())
}

func (f Fate) sorted() []string {
	var copies []string
	for _, p := range f.Sent {
		copies = append(copies, p.String())
	}
	slices.Sort(copies)
	return copies
}

// Setup is what a fresh switch is given.
type Setup struct {
	Dir      string   // an empty folder for its files
	Program  string   // the path of BMv2's JSON
	Thrift   int      // a free TCP port
	Ports    []int    // those that it has
	Commands []string // for Run; Play takes those of its scripts
}

// ErrUnloadable says that the switch ended before it was ready.
var ErrUnloadable = errors.New("simple_switch did not load the program")

// patience bounds every wait, for a switch that hangs or that loops on a packet.
const patience = 60 * time.Second

type process struct {
	Setup
	cmd    *exec.Cmd
	exited chan struct{}
	pipes  map[int]*os.File
	read   map[int]int // how many packets of each port's capture have been reported
	queue  []Packet    // all that it will be sent
	sent   int         // how many of those it has taken
	cli    *console    // once it is needed
}

func newProcess(setup Setup) *process {
	return &process{Setup: setup, exited: make(chan struct{}), pipes: map[int]*os.File{}, read: map[int]int{}}
}

// Run returns the fate of each packet, up to the one that stops the switch.
func Run(setup Setup, packets []Packet) ([]Fate, error) {
	return runScript(setup, Script{Commands: setup.Commands, Packets: packets})
}

func runScript(setup Setup, script Script) ([]Fate, error) {
	results, err := Play(setup, []Script{script})
	if err != nil {
		return nil, err
	}
	if refusal := results[0].Refusal; refusal != "" {
		return nil, errors.New(refusal)
	}
	return results[0].Fates, nil
}

// send lets the switch take the next packet of the queue, and returns its fate.
//
// The switch holds one packet of each port, and takes the earliest once it has them all.
// The next one on that port, or the end of its file, then lets it take another.
func (p *process) send() (Fate, error) {
	emptied := p.Ports
	if p.sent > 0 {
		emptied = []int{p.queue[p.sent-1].Port}
	}
	for _, port := range emptied {
		if err := p.feed(port); err != nil {
			return Fate{}, err
		}
	}
	p.sent++
	return p.fate()
}

func (p *process) file(port int, direction string) string {
	return filepath.Join(p.Dir, fmt.Sprintf("port%d_%s.pcap", port, direction))
}

func (p *process) start(p4runtime bool) error {
	args := []string{"--use-files", "0", "--thrift-port", strconv.Itoa(p.Thrift), "--notifications-addr", "ipc://notifications"}
	if err := p.makePipes(); err != nil {
		return err
	}
	for _, port := range p.Ports {
		pipe, err := os.OpenFile(p.file(port, "in"), os.O_RDWR, 0)
		if err != nil {
			return err
		}
		p.pipes[port] = pipe
		if _, err := pipe.Write(pcap.Empty()); err != nil {
			return err
		}
		args = append(args, "-i", fmt.Sprintf("%d@port%[1]d", port))
	}
	if p4runtime {
		p.cmd = exec.Command("simple_switch_grpc", append(args, "--no-p4", "--", "--grpc-server-addr", grpcAddress)...)
	} else {
		p.cmd = exec.Command("simple_switch", append(args, p.Program, "--", "--enable-swap")...)
	}
	p.cmd.Dir = p.Dir
	if err := p.cmd.Start(); err != nil {
		p.cmd = nil
		return err
	}
	go func() {
		_ = p.cmd.Wait() // it ends by a signal, or by a fault that the caller is told of
		close(p.exited)
	}()
	if err := p.await(p.listens); err != nil {
		return err
	}
	if p.stopped() {
		return ErrUnloadable
	}
	return nil
}

// makePipes makes the pipes anew, so that they hold nothing of an earlier switch.
func (p *process) makePipes() error {
	var paths []string
	for _, port := range p.Ports {
		paths = append(paths, p.file(port, "in"))
		if err := os.RemoveAll(p.file(port, "in")); err != nil {
			return err
		}
	}
	if out, err := exec.Command("mkfifo", paths...).CombinedOutput(); err != nil {
		return fmt.Errorf("mkfifo: %w: %s", err, out)
	}
	return nil
}

func (p *process) listens() bool {
	conn, err := net.Dial("tcp", "127.0.0.1:"+strconv.Itoa(p.Thrift))
	return err == nil && conn.Close() == nil
}

// feed hands a port its next packet, or closes it if it has none.
func (p *process) feed(port int) error {
	i := slices.IndexFunc(p.queue[p.sent:], func(packet Packet) bool { return packet.Port == port })
	pipe := p.pipes[port]
	if i < 0 {
		delete(p.pipes, port)
		return pipe.Close()
	}
	_, err := pipe.Write(pcap.Append(nil, pcap.Frame{Microsecond: p.sent + i, Data: p.queue[p.sent+i].Data}))
	return err
}

func (p *process) fate() (Fate, error) {
	if err := p.await(p.idle); err != nil {
		return Fate{}, err
	}
	fate := Fate{Stopped: p.stopped()}
	for _, port := range p.Ports {
		capture, err := os.ReadFile(p.file(port, "out"))
		if err != nil {
			return Fate{}, err
		}
		all := pcap.Frames(capture)
		for _, r := range all[p.read[port]:] {
			fate.Sent = append(fate.Sent, Packet{port, r.Data})
		}
		p.read[port] = len(all)
	}
	return fate, nil
}

// await waits until something holds, or the switch has ended.
func (p *process) await(holds func() bool) error {
	for deadline := time.Now().Add(patience); !p.stopped() && !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			return errors.New("simple_switch is still busy")
		}
	}
	return nil
}

// idle reports whether every thread slept through two looks at them all. One that is given
// work wakes before the one that gave it can sleep.
func (p *process) idle() bool {
	before, asleep := p.threads()
	if !asleep {
		return false
	}
	after, asleep := p.threads()
	return asleep && before == after
}

// threads returns how often each thread has been switched out, and whether all are asleep.
func (p *process) threads() (switches string, asleep bool) {
	dir := fmt.Sprintf("/proc/%d/task", p.cmd.Process.Pid)
	tasks, _ := os.ReadDir(dir) // it is gone once the switch has ended
	for _, task := range tasks {
		status, err := os.ReadFile(filepath.Join(dir, task.Name(), "status"))
		_, counts, found := bytes.Cut(status, []byte("voluntary_ctxt_switches"))
		if err != nil || !found || !bytes.Contains(status, []byte("State:\tS")) {
			return "", false
		}
		switches += string(counts)
	}
	return switches, len(tasks) > 0
}

func (p *process) stopped() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *process) close() (err error) {
	if p.cli != nil {
		p.cli.close()
	}
	if p.cmd != nil {
		_ = p.cmd.Process.Kill() // it may have ended already
		<-p.exited
	}
	for _, pipe := range p.pipes {
		err = errors.Join(err, pipe.Close())
	}
	return err
}
