package realswitch

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/report/pcap"
)

// Replay stages one run's folder, as p4ifc check --witness writes it, on a fresh switch. It is an
// error unless the switch does just what the folder predicts. scratch is an empty folder.
func Replay(program, run, scratch string) error {
	stf, err := os.ReadFile(filepath.Join(run, "run.stf"))
	if err != nil {
		return err
	}
	w, err := readWitness(os.DirFS(run))
	if err != nil {
		return err
	}
	w.fates[len(w.fates)-1].Stopped = bytes.Contains(stf, []byte("p4ifc: abort"))
	fates, err := Run(Setup{Dir: scratch, Program: program, Thrift: 9090, Ports: w.ports, Commands: w.commands}, w.packets)
	if err == nil && !slices.EqualFunc(fates, w.fates, Fate.Equal) {
		return fmt.Errorf("the switch did\n%+v\nand not\n%+v\nin\n%s", fates, w.fates, stf)
	}
	return err
}

type witness struct {
	ports    []int
	commands []string
	packets  []Packet
	fates    []Fate // as predicted; the captures do not tell a stop
}

// readWitness reads a run. The time of a packet, and of its copies, is its number in seconds.
func readWitness(dir fs.FS) (*witness, error) {
	commands, err := fs.ReadFile(dir, "commands.txt")
	if err != nil {
		return nil, err
	}
	w := &witness{commands: strings.FieldsFunc(string(commands), func(c rune) bool { return c == '\n' })}
	arriving, leaving := map[int]Packet{}, map[int][]Packet{}
	w.ports, err = eachPacket(dir, "port%d_in.pcap", func(number int, p Packet) { arriving[number] = p })
	if err != nil {
		return nil, err
	}
	_, err = eachPacket(dir, "port%d_sent.pcap", func(number int, p Packet) { leaving[number] = append(leaving[number], p) })
	for number := 1; number <= len(arriving); number++ {
		w.packets = append(w.packets, arriving[number])
		w.fates = append(w.fates, Fate{Sent: leaving[number]})
	}
	return w, err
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
