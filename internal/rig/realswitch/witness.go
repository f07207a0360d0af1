package realswitch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/report/pcap"
)

// Replay stages one run's folder, as p4ifc check --witness writes it, on a fresh switch. It is an
// error unless the switch does just what the folder predicts. scratch is an empty folder.
func Replay(program, run, scratch string) error {
	w, err := ReadWitness(run)
	if err != nil {
		return err
	}
	fates, err := runScript(Setup{Dir: scratch, Program: program, Thrift: 9090, Ports: w.Ports}, w.Script)
	if err == nil && !w.Predicts(fates) {
		return fmt.Errorf("the switch did\n%+v\nand not\n%+v\nin\n%s", fates, w.Fates, w.STF)
	}
	return err
}

// Witness is one run's folder.
type Witness struct {
	Script
	Ports []int
	Fates []Fate // as predicted
	STF   string
}

// Predicts reports whether the switch did what the folder says.
func (w *Witness) Predicts(fates []Fate) bool { return slices.EqualFunc(fates, w.Fates, Fate.Equal) }

// ReadWitness reads a run. The time of a packet, and of its copies, is its number in seconds.
func ReadWitness(run string) (*Witness, error) {
	dir := os.DirFS(run)
	commands, err := fs.ReadFile(dir, "commands.txt")
	if err != nil {
		return nil, err
	}
	stf, err := fs.ReadFile(dir, "run.stf")
	if err != nil {
		return nil, err
	}
	w := &Witness{STF: string(stf)}
	w.Commands = strings.FieldsFunc(string(commands), func(c rune) bool { return c == '\n' })
	if err := w.readUpdates(dir); err != nil {
		return nil, err
	}
	arriving, leaving := map[int]Packet{}, map[int][]Packet{}
	w.Ports, err = eachPacket(dir, "port%d_in.pcap", func(number int, p Packet) { arriving[number] = p })
	if err != nil {
		return nil, err
	}
	if len(arriving) == 0 {
		return nil, fmt.Errorf("%s has no packet", run)
	}
	_, err = eachPacket(dir, "port%d_sent.pcap", func(number int, p Packet) { leaving[number] = append(leaving[number], p) })
	for number := 1; number <= len(arriving); number++ {
		w.Packets = append(w.Packets, arriving[number])
		w.Fates = append(w.Fates, Fate{Sent: leaving[number]})
	}
	// The captures do not tell a stop.
	w.Fates[len(w.Fates)-1].Stopped = strings.Contains(w.STF, "p4ifc: abort")
	return w, err
}

// readUpdates takes the entries from the P4Runtime updates, if there are any. The CLI then only sets registers and meters.
func (w *Witness) readUpdates(dir fs.FS) error {
	write, err := fs.ReadFile(dir, "write.txtpb")
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	info, infoErr := fs.ReadFile(dir, "p4info.txtpb")
	w.Updates = Updates{string(info), string(write)}
	w.Commands = slices.DeleteFunc(w.Commands, func(command string) bool {
		return !strings.HasPrefix(command, "register_") && !strings.HasPrefix(command, "meter_")
	})
	return errors.Join(err, infoErr)
}

// eachPacket visits the captures whose names have a format, and returns their ports.
func eachPacket(dir fs.FS, format string, visit func(number int, p Packet)) (ports []int, err error) {
	names, err := fs.Glob(dir, strings.Replace(format, "%d", "*", 1))
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		var port int
		if _, err := fmt.Sscanf(name, format, &port); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		capture, err := fs.ReadFile(dir, name)
		if err != nil {
			return nil, err
		}
		for _, r := range pcap.Frames(capture) {
			visit(r.Second, Packet{port, r.Data})
		}
		ports = append(ports, port)
	}
	return ports, nil
}
