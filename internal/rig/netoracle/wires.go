package netoracle

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// Port is a port of a switch.
type Port struct {
	Switch string
	Number int
}

func (p Port) String() string { return fmt.Sprintf("%s[%d]", p.Switch, p.Number) }

// Frame is a packet at a port.
type Frame struct {
	Port
	Data []byte
}

func (f Frame) String() string { return fmt.Sprintf("%v %x", f.Port, f.Data) }

// Device is one switch. It takes a packet, and returns all that it sends because of that.
type Device func(realswitch.Packet) ([]realswitch.Packet, error)

// Interpreted returns a fresh switch that is alone in the interpreter.
func Interpreted(prog *ir.Program, installed *entries.Installed) Device {
	sw := interp.New(prog, installed)
	return func(p realswitch.Packet) (sent []realswitch.Packet, err error) {
		outcome, err := sw.Process(interp.Packet{Port: p.Port, Data: p.Data})
		for _, c := range outcome.Sent {
			sent = append(sent, realswitch.Packet{Port: c.Port, Data: slices.Clone(c.Data)})
		}
		return sent, err
	}
}

// Recorded returns a switch that does again what a real one did with some packets. It fails if it
// is given any others, so a network of such devices does what the real switches would if they were linked.
func Recorded(packets []realswitch.Packet, fates []realswitch.Fate) Device {
	next := 0
	return func(p realswitch.Packet) ([]realswitch.Packet, error) {
		if next >= len(fates) || fates[next].Stopped || p.String() != packets[next].String() {
			return nil, fmt.Errorf("the real switch did not process %v as its packet %d", p, next+1)
		}
		next++
		return fates[next-1].Sent, nil
	}
}

// Wiring has, for each port that is linked to a switch, the port at the other end.
type Wiring map[Port]Port

// Copy is a frame that a switch has sent.
type Copy struct {
	Frame
	Passed []Port // by it and the copies that it was made from, in either direction; the last is its own
}

// Fate is what became of a packet that entered a network.
type Fate struct {
	Sent []Copy // to hosts, on links, and to ports with no link
	Cut  bool   // copies were still on their way when the delivery ended
	// Endless says that those copies only repeat earlier laps. That is taken on the word of a Trip.
	Endless bool
}

// order picks which of the copies on links is delivered next, after some number of hops. It
// returns -1 to end the delivery.
type order func(hops int, flying []Copy) int

// carry sends a packet into a network, and hands its copies from switch to switch.
func (w Wiring) carry(devices map[string]Device, packet Frame, next order) (Fate, error) {
	var fate Fate
	var flying []Copy
	var passed []Port
	for hops := 0; ; hops++ {
		device := devices[packet.Switch]
		if device == nil {
			return fate, fmt.Errorf("%v gets to a switch that has not been set up", packet)
		}
		sent, err := device(realswitch.Packet{Port: packet.Number, Data: packet.Data})
		if err != nil {
			return fate, fmt.Errorf("%s: %w", packet.Switch, err)
		}
		for _, p := range sent {
			port := Port{packet.Switch, p.Port}
			c := Copy{Frame{port, p.Data}, slices.Concat(passed, []Port{packet.Port, port})}
			fate.Sent = append(fate.Sent, c)
			if _, linked := w[port]; linked {
				flying = append(flying, c)
			}
		}
		if len(flying) == 0 {
			return fate, nil
		}
		i := next(hops, flying)
		if i < 0 {
			fate.Cut = true
			return fate, nil
		}
		packet, passed = Frame{w[flying[i].Port], flying[i].Data}, flying[i].Passed
		flying = slices.Delete(flying, i, i+1)
	}
}

// byLatency is the order in which links deliver, if each takes the time given for its sending port.
// It ends after a number of hops.
func byLatency(latency map[Port]int, mostHops int) order {
	due := func(c Copy) (time int) {
		for i := 1; i < len(c.Passed); i += 2 {
			time += latency[c.Passed[i]]
		}
		return time
	}
	return func(hops int, flying []Copy) int {
		if hops >= mostHops {
			return -1
		}
		first := 0
		for i, c := range flying {
			if due(c) < due(flying[first]) {
				first = i
			}
		}
		return first
	}
}
