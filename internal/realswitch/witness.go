package realswitch

import (
	"fmt"
	"io/fs"
	"strings"
)

// Witness is one run's folder, as p4ifc check --witness writes it.
type Witness struct {
	Ports    []int
	Commands []string
	Packets  []Packet
	Fates    []Fate // as predicted; the captures do not tell a stop
}

// ReadWitness reads a run. The time of a packet, and of its copies, is its number in seconds.
func ReadWitness(dir fs.FS) (*Witness, error) {
	commands, err := fs.ReadFile(dir, "commands.txt")
	if err != nil {
		return nil, err
	}
	w := &Witness{Commands: strings.FieldsFunc(string(commands), func(c rune) bool { return c == '\n' })}
	arriving, leaving := map[int]Packet{}, map[int][]Packet{}
	w.Ports, err = eachPacket(dir, "port%d_in.pcap", func(number int, p Packet) { arriving[number] = p })
	if err != nil {
		return nil, err
	}
	_, err = eachPacket(dir, "port%d_sent.pcap", func(number int, p Packet) { leaving[number] = append(leaving[number], p) })
	for number := 1; number <= len(arriving); number++ {
		w.Packets = append(w.Packets, arriving[number])
		w.Fates = append(w.Fates, Fate{Sent: leaving[number]})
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
		for _, r := range records(capture) {
			visit(r.second, Packet{port, r.data})
		}
		ports = append(ports, port)
	}
	return ports, nil
}
