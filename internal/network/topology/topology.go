// Package topology reads the files in which people describe networks of BMv2 switches: the
// topology.json of the P4 tutorials, the p4app.json of p4-utils, and the topology.json that
// p4-utils writes when it runs.
//
// Most of these files leave port numbers to their loader, and table entries rely on the
// numbers that it picks. So each reader follows its loader's rules exactly. Where a loader
// would build a network that the file does not plainly describe, the reader refuses the file.
package topology

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir/source"
)

const (
	// MaxSwitches bounds the size of a network.
	MaxSwitches = 4096
	// Ports is the number of ports that a v1model switch can have.
	Ports = 512

	maxFile = 64 << 20
)

// Topology is the switches and hosts of a network, and the links between them.
type Topology struct {
	File     string
	Format   Format
	Switches []*Switch // in natural order of their names
	Hosts    []*Host   // likewise
	// CompilerArgs are the flags of p4c that the file gives for all programs.
	CompilerArgs []string
}

// Format is the kind of a file.
type Format uint8

// The formats.
const (
	Tutorials Format = iota
	OldTutorials
	P4App
	OldP4App
	NodeLink
)

func (f Format) String() string {
	return [...]string{
		"the P4 tutorials' topology.json", "the P4 tutorials' topology.json, old syntax",
		"p4-utils' p4app.json", "p4-utils' p4app.json, old syntax", "p4-utils' run-time topology.json",
	}[f]
}

// Switch is one BMv2 switch.
type Switch struct {
	Name  string
	Index int // in Topology.Switches
	Pos   source.Pos

	// Program is its source or compiled JSON. Runtime is a file of the tutorials' controller,
	// and Commands one for simple_switch_CLI. Each may be absent.
	Program, Runtime, Commands Path

	Peers map[int]Peer // by port
	// CPUPort is the port of the controller, or NoPort. It is among the Peers only if the
	// loader gives it a link.
	CPUPort int

	DeviceID uint64
	GRPCPort int // 0 if the switch does not speak P4Runtime
}

// NoPort is the CPUPort of a switch that has none.
const NoPort = -1

// Path is the name of another file, as it is written.
type Path struct {
	Name string // "" if there is none
	Pos  source.Pos
}

// Host is a sender and receiver of packets.
type Host struct {
	Name  string
	Ports []Port // to which it is linked
}

// Port is one port of one switch.
type Port struct {
	Switch *Switch
	Number int
}

func (p Port) String() string { return fmt.Sprintf("%s[%d]", p.Switch.Name, p.Number) }

// Compare orders ports by their switches, and then by their numbers.
func (p Port) Compare(q Port) int {
	return cmp.Or(cmp.Compare(p.Switch.Index, q.Switch.Index), cmp.Compare(p.Number, q.Number))
}

// Peer is the other end of a link: a host, a port of a switch, or else the controller.
type Peer struct {
	Host *Host
	Port Port
}

// IsSwitch reports whether the link joins two switches.
func (p Peer) IsSwitch() bool { return p.Port.Switch != nil }

func (p Peer) String() string {
	switch {
	case p.Host != nil:
		return p.Host.Name
	case p.IsSwitch():
		return p.Port.String()
	}
	return "cpu"
}

// LinkedPorts returns the ports of s that have a link, in order.
func (s *Switch) LinkedPorts() []Port {
	var ports []Port
	for _, number := range slices.Sorted(maps.Keys(s.Peers)) {
		ports = append(ports, Port{s, number})
	}
	return ports
}

// Switch returns the switch of that name, or nil.
func (t *Topology) Switch(name string) *Switch {
	i, found := slices.BinarySearchFunc(t.Switches, name, func(s *Switch, name string) int { return naturalOrder(s.Name, name) })
	if !found {
		return nil
	}
	return t.Switches[i]
}

// Host returns the host of that name, or nil.
func (t *Topology) Host(name string) *Host {
	i, found := slices.BinarySearchFunc(t.Hosts, name, func(h *Host, name string) int { return naturalOrder(h.Name, name) })
	if !found {
		return nil
	}
	return t.Hosts[i]
}

// SwitchNames returns the names of all switches.
func (t *Topology) SwitchNames() []string {
	names := make([]string, len(t.Switches))
	for i, s := range t.Switches {
		names[i] = s.Name
	}
	return names
}

// naturalOrder compares runs of digits as numbers, as Mininet does, so that h2 comes before h10.
func naturalOrder(a, b string) int {
	restA, restB := a, b
	for restA != "" || restB != "" {
		var textA, textB, digitsA, digitsB string
		textA, digitsA, restA = splitNumber(restA)
		textB, digitsB, restB = splitNumber(restB)
		if order := cmp.Or(cmp.Compare(textA, textB), cmp.Compare(len(digitsA), len(digitsB)), cmp.Compare(digitsA, digitsB)); order != 0 {
			return order
		}
	}
	return cmp.Compare(a, b) // s1 and s01 are two names
}

// splitNumber splits s around its first run of digits, which it returns without leading zeros.
func splitNumber(s string) (text, digits, rest string) {
	isDigit := func(i int) bool { return '0' <= s[i] && s[i] <= '9' }
	start := 0
	for start < len(s) && !isDigit(start) {
		start++
	}
	end := start
	for end < len(s) && isDigit(end) {
		end++
	}
	first := start
	for first < end-1 && s[first] == '0' {
		first++
	}
	return s[:start], s[first:end], s[end:]
}
