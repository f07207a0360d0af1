package difftest

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// Recording is what a switch was given, and what it did.
type Recording struct {
	Unloadable bool // it ended before it took a packet
	Commands   []string
	Exchanges  []Exchange
}

// Exchange is a packet that went in, and its fate.
type Exchange struct {
	In      Packet
	Out     []Packet // in the order of sortPackets
	Stopped bool     // the switch's process ended, so Out may not be all
}

// Packet is a packet on a port.
type Packet = realswitch.Packet

// sortPackets hides the order in which the switch's threads send the copies of a packet.
func sortPackets(packets []Packet) {
	slices.SortFunc(packets, func(a, b Packet) int { return strings.Compare(a.String(), b.String()) })
}

// String returns r with a line for each command and packet.
func (r *Recording) String() string {
	var b strings.Builder
	if r.Unloadable {
		b.WriteString("unloadable\n")
	}
	for _, command := range r.Commands {
		fmt.Fprintln(&b, "command", command)
	}
	for _, e := range r.Exchanges {
		fmt.Fprintln(&b, "in", e.In)
		for _, out := range e.Out {
			fmt.Fprintln(&b, "out", out)
		}
		if e.Stopped {
			b.WriteString("stopped\n")
		}
	}
	return b.String()
}

// ParseRecording undoes Recording.String.
func ParseRecording(text string) (*Recording, error) {
	r := &Recording{}
	for line := range strings.Lines(text) {
		word, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		var err error
		var p Packet
		last := len(r.Exchanges) - 1
		switch {
		case word == "unloadable":
			r.Unloadable = true
		case word == "command":
			r.Commands = append(r.Commands, rest)
		case word == "in":
			p, err = parsePacket(rest)
			r.Exchanges = append(r.Exchanges, Exchange{In: p})
		case word == "out" && last >= 0:
			p, err = parsePacket(rest)
			r.Exchanges[last].Out = append(r.Exchanges[last].Out, p)
		case word == "stopped" && last >= 0:
			r.Exchanges[last].Stopped = true
		default:
			return nil, fmt.Errorf("bad line %q", line)
		}
		if err != nil {
			return nil, fmt.Errorf("bad line %q: %w", line, err)
		}
	}
	return r, nil
}

func parsePacket(text string) (p Packet, err error) {
	port, digits, _ := strings.Cut(text, " ")
	if _, err := fmt.Sscan(port, &p.Port); err != nil {
		return p, err
	}
	p.Data, err = hex.DecodeString(digits)
	return p, err
}
