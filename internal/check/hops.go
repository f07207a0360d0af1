package check

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// journeys returns the way of each run of a leak through the network, or nil for one switch.
func (c *checker) journeys(leak *witness.Leak) []compose.Journey {
	if c.Program.Network == nil {
		return nil
	}
	var all []compose.Journey
	for r, run := range runsOf(leak) {
		all = append(all, compose.JourneyOf(c.Program.Program, run, leak.Outcomes[r]))
	}
	return all
}

// warnOfEndlessLoops returns a warning for each witness in which a copy goes round for ever.
func warnOfEndlessLoops(leaks []*witness.Leak) []source.Warning {
	var warnings []source.Warning
	for _, leak := range leaks {
		if leak.Outcomes[0][leak.Packet].Endless || leak.Outcomes[1][leak.Packet].Endless {
			warnings = append(warnings, source.Warnf(leak.Output.Pos,
				"in the witness for %s, a copy goes round a loop of the network for ever; only its first laps are shown", leak.Output.Name))
		}
	}
	return warnings
}

// groupName names a group or a session as a policy does, with its switch in a network.
func (c *checker) groupName(group entries.GroupID) string {
	net := c.Program.Program.Network
	if net == nil {
		return fmt.Sprintf("%s %d", group.Kind, group.ID)
	}
	index, id := net.SplitGroup(group.ID)
	return net.Switches[index].Qualify(fmt.Sprintf("%s %d", group.Kind, id))
}

// port returns the port that has a number in the network.
func (c *checker) port(number int) topology.Port {
	index, local := c.Program.Program.Network.SplitPort(number)
	return topology.Port{Switch: c.Program.Network.Switches[index], Number: local}
}

// addHops says of a witness in a network where each thing happens.
func (c *checker) addHops(leak *witness.Leak, f *report.Finding) {
	journeys := c.journeys(leak)
	if journeys == nil {
		return
	}
	for r, run := range runsOf(leak) {
		shown, alone := &f.Witness.Runs[r], journeys[r].Alone(c.Program.Program, run)
		for _, packets := range [][]report.Packet{shown.Packets, shown.Observed} {
			for i := range packets {
				port := c.port(packets[i].Port)
				packets[i].Port, packets[i].Place = port.Number, port.Place()
			}
		}
		for index, s := range c.Program.Program.Network.Switches {
			if commands := witness.Commands(s.Program, alone[index].Installed); len(commands) > 0 || len(alone[index].Packets) > 0 {
				shown.Switches = append(shown.Switches, report.SwitchSetup{Name: s.Name, Commands: commands})
			}
		}
		for _, visit := range journeys[r].Visits {
			shown.Hops = append(shown.Hops, c.hop(visit, alone[visit.Switch]))
		}
	}
	c.placeTrace(leak, journeys, f.Trace)
}

func (c *checker) hop(visit *compose.Visit, alone *interp.Run) report.Hop {
	s := c.Program.Network.Switches[visit.Switch]
	hop := report.Hop{Switch: s.Name, From: neighbour(topology.Port{Switch: s, Number: visit.Port})}
	hop.Packet = report.Packet{Port: visit.Port, Data: visit.Data, Of: visit.Packet}
	// Only the parse is wanted. If the rest cannot be run alone, the packet is shown as payload.
	parser := interp.New(c.Program.Program.Network.Switches[visit.Switch].Program, alone.Installed)
	outcome, _ := parser.Process(interp.Packet{Port: visit.Port, Data: visit.Data})
	hop.Packet.Fields = layout(outcome.Arrival.Fields, len(visit.Data))
	for _, sent := range visit.Sent {
		port := c.port(sent.Port)
		hop.Exits = append(hop.Exits, report.Exit{Port: port.Number, To: neighbour(port)})
	}
	return hop
}

// neighbour returns the host or switch at the far end of a port's link, or "" if it has none.
func neighbour(port topology.Port) string {
	peer, linked := port.Switch.Peers[port.Number]
	switch {
	case !linked:
		return ""
	case peer.IsSwitch():
		return peer.Port.Switch.Name
	}
	return peer.String()
}

// placeTrace names the switch of each line that carries the secret. Several switches may run one
// line. The secret travels with the packet, so each line is looked for from the last one on, and
// an execution counts if the other run does not repeat it.
func (c *checker) placeTrace(leak *witness.Leak, journeys []compose.Journey, trace []report.Step) {
	type execution struct {
		packet, time, at int
		differs          bool
	}
	var last execution
	for i := range trace {
		var found []execution
		for r, journey := range journeys {
			for packet, outcome := range leak.Outcomes[r] {
				for time, step := range outcome.Steps {
					if step.Stmt.Source().Pos == trace[i].Pos && (packet > last.packet || packet == last.packet && time >= last.time) {
						differs := !hasLike(leak.Outcomes[1-r][packet].Steps, step)
						found = append(found, execution{packet, time, journey.SwitchOf(packet, step.Pass), differs})
					}
				}
			}
		}
		if len(found) > 0 {
			last = found[max(0, slices.IndexFunc(found, func(e execution) bool { return e.differs }))]
			trace[i].Switch = c.Program.Network.Switches[last.at].Name
		}
	}
}

func hasLike(steps []interp.Step, like interp.Step) bool {
	return slices.ContainsFunc(steps, func(s interp.Step) bool {
		return s.Stmt == like.Stmt && s.Pass == like.Pass && slices.Equal(s.Values, like.Values)
	})
}

// drawing returns what a report needs to draw a network.
func drawing(t *topology.Topology) *report.Network {
	n := &report.Network{Switches: t.SwitchNames()}
	for _, h := range t.Hosts {
		n.Hosts = append(n.Hosts, h.Name)
	}
	for _, s := range t.Switches {
		for _, port := range s.LinkedPorts() {
			if peer := s.Peers[port.Number]; peer.Host != nil || peer.IsSwitch() && port.Compare(peer.Port) < 0 {
				n.Links = append(n.Links, [2]string{s.Name, neighbour(port)})
			}
		}
	}
	return n
}
