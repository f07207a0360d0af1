package netoracle

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// mostHops ends the delivery of a packet that goes round, or that a flood multiplies.
const mostHops = 24

// Search tries some pairs of lawful runs, and returns one that breaks each property for which it
// finds any, by the property's name. Each pair has links of other latencies, alike in both its runs,
// so that copies overtake each other.
func (n *Network) Search(seed uint64, pairs int) (map[string][2]Run, error) {
	setups, err := n.Setups()
	if err != nil {
		return nil, err
	}
	d, broken := newDice(seed), map[string][2]Run{}
	for range pairs {
		runs, next := n.lawfulPair(d, setups), n.someOrder(d)
		if err := n.Lawful(runs); err != nil {
			return nil, err
		}
		for side := range runs {
			if err := n.play(&runs[side], next); err != nil {
				return nil, err
			}
		}
		for _, p := range n.Policy.Properties {
			if _, known := broken[p.Name]; !known && n.Breaks(p, runs) {
				broken[p.Name] = runs
			}
		}
	}
	return broken, nil
}

func (n *Network) lawfulPair(d dice, setups Setups) [2]Run {
	runs := [2]Run{{Setups: maps.Clone(setups), Packets: n.traffic(d, 1+d.IntN(3))}, {Setups: maps.Clone(setups)}}
	for _, packet := range runs[0].Packets {
		// The bytes that are secret are those that public clears.
		marked := Frame{packet.Port, append(packet.Data[:1:1], slices.Repeat([]byte{1}, len(packet.Data)-1)...)}
		twin := Frame{packet.Port, slices.Clone(packet.Data)}
		for i, kept := range n.public(marked).Data {
			if i > 0 && kept == 0 {
				twin.Data[i] = d.value()
			}
		}
		runs[1].Packets = append(runs[1].Packets, twin)
	}
	for _, s := range n.Switches {
		start, hasRegister := n.Policy.Registers[s.Name]
		if !hasRegister || start == Zero {
			continue
		}
		index, value := d.IntN(cells), d.value()
		for _, run := range runs {
			run.Setups[s.Name] = setups[s.Name].withCell(index, value)
			if start == AnySecret {
				value = d.value()
			}
		}
	}
	return runs
}

func (n *Network) someOrder(d dice) order {
	latency := map[Port]int{}
	for _, s := range n.Switches {
		for _, number := range s.ports {
			latency[Port{s.Name, number}] = oneOf(d, 1, 2, 3, 10, 30)
		}
	}
	return byLatency(latency, mostHops)
}

// play fills in the fates of a run, up to the first that is cut short.
func (n *Network) play(run *Run, next order) error {
	devices := run.Setups.Start()
	for _, packet := range run.Packets {
		fate, err := n.Wiring.carry(devices, packet, next)
		if run.Fates = append(run.Fates, fate); err != nil || fate.Cut {
			return err
		}
	}
	return nil
}

// Finishing returns those of some packets that are soon delivered, when they are sent in turn.
func (n *Network) Finishing(packets []Frame) ([]Frame, error) {
	setups, err := n.Setups()
	if err != nil {
		return nil, err
	}
	for {
		run := Run{Setups: setups, Packets: packets}
		if err := n.play(&run, byLatency(nil, mostHops)); err != nil {
			return nil, err
		}
		endless := slices.IndexFunc(run.Fates, func(f Fate) bool { return f.Cut })
		if endless < 0 {
			return packets, nil
		}
		packets = slices.Delete(slices.Clone(packets), endless, endless+1)
	}
}

func (r Run) String() string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(r.Setups)) {
		fmt.Fprintf(&text, "%s starts with %v; ", name, r.Setups[name].Cells())
	}
	for i, fate := range r.Fates {
		fmt.Fprintf(&text, "\n  %v enters, and the switches send %v", r.Packets[i], fate.Sent)
	}
	return text.String() + "\n"
}
