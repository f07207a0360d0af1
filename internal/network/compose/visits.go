package compose

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// Visit is one arrival of a copy of a packet at a switch.
type Visit struct {
	Packet int // the index of the packet that entered the network
	Switch int
	Port   int // of that switch
	Data   []byte
	Sent   []*interp.Copy // what the switch sent because of it, with the network's port numbers
}

// Journey is what became of the packets of one run, switch by switch.
type Journey struct {
	Visits  []*Visit   // in the order in which the switches took them in
	visitOf [][]*Visit // by packet and pass
}

// JourneyOf returns the journey of a run of a network, whose outcomes come from interp.Tracing.
func JourneyOf(prog *ir.Program, run *interp.Run, outcomes []interp.Outcome) Journey {
	var j Journey
	for i := range outcomes {
		j.add(prog.Network, i, run.Packets[i], &outcomes[i])
	}
	return j
}

func (j *Journey) add(net *ir.Network, index int, packet interp.Packet, outcome *interp.Outcome) {
	sentBy, ended := map[int]*interp.Copy{}, make([]int, len(outcome.Passes))
	var senders []int
	for time, step := range outcome.Steps {
		ended[step.Pass] = time
		if _, sends := step.Stmt.(*ir.Send); sends {
			sentBy[step.Pass] = &outcome.Sent[len(senders)]
			senders = append(senders, step.Pass)
		}
	}
	visitOf := make([]*Visit, len(outcome.Passes))
	var parses []int
	for number, pass := range outcome.Passes {
		port, data := packet.Port, packet.Data
		if pass.Fork != nil && !pass.Fork.Link {
			visitOf[number] = visitOf[pass.Parent]
			continue
		}
		if pass.Fork != nil {
			port, data = net.Links[sentBy[pass.Parent].Port], sentBy[pass.Parent].Data
		}
		visit := &Visit{Packet: index, Data: data}
		visit.Switch, visit.Port = net.SplitPort(port)
		visitOf[number], parses = visit, append(parses, number)
	}
	for _, pass := range senders {
		visitOf[pass].Sent = append(visitOf[pass].Sent, sentBy[pass])
	}
	slices.SortStableFunc(parses, func(a, b int) int { return cmp.Compare(ended[a], ended[b]) })
	j.Visits = append(j.Visits, mapped(parses, func(pass int) *Visit { return visitOf[pass] })...)
	j.visitOf = append(j.visitOf, visitOf)
}

// SwitchOf returns the switch in which a pass of a packet ran.
func (j Journey) SwitchOf(packet, pass int) int { return j.visitOf[packet][pass].Switch }

// Alone returns, for each switch, its part of a run of the network, as a run of its own program:
// what it has installed, and the packets that come to it from hosts and from other switches.
func (j Journey) Alone(prog *ir.Program, run *interp.Run) []*interp.Run {
	runs := make([]*interp.Run, len(prog.Network.Switches))
	for index, installed := range Split(prog, run.Installed) {
		s := prog.Network.Switches[index]
		runs[index] = &interp.Run{Installed: installed, Early: rekeyed(run.Early, s.Inputs, s.Program.Inputs)}
	}
	for _, v := range j.Visits {
		s, entered := prog.Network.Switches[v.Switch], run.Packets[v.Packet]
		runs[v.Switch].Packets = append(runs[v.Switch].Packets, interp.Packet{
			Port: v.Port, Data: v.Data,
			Supplied: rekeyed(entered.Supplied, s.Inputs, s.Program.Inputs), Choices: rekeyed(entered.Choices, s.Choices, s.Program.Choices),
		})
	}
	return runs
}

// rekeyed returns what m has for some keys, under the keys that correspond to them.
func rekeyed[K comparable, V any](m map[K]V, from, to []K) map[K]V {
	var own map[K]V
	for i, key := range from {
		if value, ok := m[key]; ok {
			put(&own, to[i], value)
		}
	}
	return own
}
