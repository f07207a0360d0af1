package netoracle_test

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/internal/rig/netoracle"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// packetsPerNetwork are generated. Those that go round for long are then left out.
const packetsPerNetwork = 12

// TestComposedProgram holds the program of a whole network against its switches, each alone in the interpreter.
func TestComposedProgram(t *testing.T) {
	var counts traffic
	eachTrial(t, 40, func(c *trial) error {
		trips, err := c.predict()
		if err != nil {
			return err
		}
		setups, err := c.Setups()
		if err != nil {
			return err
		}
		counts.add(trips, c.Hosts)
		_, err = c.Wiring.Follow(setups.Start(), trips)
		return err
	})
	counts.report(t)
}

// predict returns what the composed program does with some packets.
func (c *trial) predict() ([]netoracle.Trip, error) {
	packets, err := c.Finishing(c.Traffic(c.seed, packetsPerNetwork))
	if err != nil {
		return nil, err
	}
	prog, run := c.problem.Program, &interp.Run{}
	if run.Installed, err = c.installed(func(*netoracle.Switch) bool { return true }); err != nil {
		return nil, err
	}
	trips := make([]netoracle.Trip, len(packets))
	for i, p := range packets {
		index := slices.Index(c.Switches, c.Switch(p.Switch))
		run.Packets = append(run.Packets, interp.Packet{Port: prog.Network.Port(index, p.Number), Data: p.Data})
		trips[i].Packet = p
	}
	outcomes, err := interp.Tracing(prog).Replay(run)
	if err != nil {
		return nil, err
	}
	frame := func(index, port int, data []byte) netoracle.Frame {
		return netoracle.Frame{Port: netoracle.Port{Switch: c.Switches[index].Name, Number: port}, Data: data}
	}
	entered := map[int]bool{}
	for _, visit := range compose.JourneyOf(prog, run, outcomes).Visits {
		trip := &trips[visit.Packet]
		if entered[visit.Packet] {
			trip.Hops = append(trip.Hops, frame(visit.Switch, visit.Port, visit.Data))
		}
		entered[visit.Packet] = true
		for _, sent := range visit.Sent {
			if _, staysInside := prog.Network.Links[sent.Port]; !staysInside {
				index, port := prog.Network.SplitPort(sent.Port)
				trip.Leaves = append(trip.Leaves, frame(index, port, sent.Data))
			}
		}
	}
	return trips, nil
}

// traffic counts what a comparison has covered.
type traffic struct{ networks, packets, hops, received int }

func (n *traffic) add(trips []netoracle.Trip, hosts []netoracle.Port) {
	n.networks++
	n.packets += len(trips)
	for _, trip := range trips {
		n.hops += len(trip.Hops)
		for _, f := range trip.Leaves {
			if slices.Contains(hosts, f.Port) {
				n.received++
			}
		}
	}
}

func (n *traffic) report(t *testing.T) {
	t.Helper()
	t.Logf("%d networks, %d packets, %d frames on links, %d received by hosts", n.networks, n.packets, n.hops, n.received)
	if n.hops < n.packets/2 || n.received < n.packets/4 {
		t.Error("too few packets get anywhere to test the links")
	}
}
