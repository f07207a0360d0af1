package ir

import "slices"

// Network says how a Program stands for several switches. A link is a Fork with Link set: it
// hands the bytes that one switch sends to a stage that parses them as the next switch does.
//
// A packet in flight is in one switch at a time, so switches that run one program share its
// slots and its code. All that outlives a packet, or that the control plane sets, is each
// switch's own, and the code picks it by testing At.
//
// The ports of all switches have one numbering (see Port), which Program.InPort and
// Program.OutPort use. So do their multicast groups and clone sessions (see Group).
type Network struct {
	At       *Slot // the index of the switch that the packet is in; only a link changes it
	Local    *Slot // the port of that switch for which the packet is bound
	Switches []*Switch
	Links    map[int]int // for each port that is linked to a switch, the port at the other end
	Entries  []int       // the ports at which packets enter, in order; the policy assumes that they do
}

// Switch is one switch of a network.
type Switch struct {
	Name    string
	Program *Program // what it runs, as if it were alone
	// ByContract says that nothing is known of its entries, groups and sessions but their contracts.
	ByContract bool
	// These are its own. Each list is parallel to that of Program.
	Tables    []*Table
	Registers []*Register
	Meters    []*Meter
	Inputs    []*Input
	Choices   []*Choice
}

// Qualify returns the name in the network of something that the switch has of its own.
func (s *Switch) Qualify(name string) string { return name + " at " + s.Name }

// Unqualified returns the name that a table has in the program of its switch. n may be nil.
func (n *Network) Unqualified(t *Table) string {
	if s, i := n.Owner(t); s != nil {
		return s.Program.Tables[i].Name
	}
	return t.Name
}

// Owner returns the switch that has a table, and its index among the tables of that. n may be nil.
func (n *Network) Owner(t *Table) (*Switch, int) {
	if n == nil {
		return nil, 0
	}
	for _, s := range n.Switches {
		if i := slices.Index(s.Tables, t); i >= 0 {
			return s, i
		}
	}
	return nil, 0
}

// Port returns the number in the network of a port of a switch.
func (n *Network) Port(index, local int) int { return index<<n.Local.Bits | local }

// SplitPort is the inverse of Port.
func (n *Network) SplitPort(port int) (index, local int) {
	return port >> n.Local.Bits, port & (1<<n.Local.Bits - 1)
}

// Neighbours returns, for each switch, the switch at the far end of each of its links, in order.
func (n *Network) Neighbours() [][]int {
	neighbours := make([][]int, len(n.Switches))
	for near, far := range n.Links {
		from, _ := n.SplitPort(near)
		to, _ := n.SplitPort(far)
		neighbours[from] = append(neighbours[from], to)
	}
	for _, some := range neighbours {
		slices.Sort(some)
	}
	return neighbours
}

// Group returns the number in the network of a multicast group or a clone session of a switch.
func (n *Network) Group(index, local int) int { return index<<ReplicaIDBits | local }

// SplitGroup is the inverse of Group.
func (n *Network) SplitGroup(group int) (index, local int) {
	return group >> ReplicaIDBits, group & (1<<ReplicaIDBits - 1)
}

// GroupBits returns the width of the number of a multicast group or a clone session.
func (p *Program) GroupBits() int {
	if p.Network != nil {
		return p.Network.At.Bits + ReplicaIDBits
	}
	return ReplicaIDBits
}

// ReplicaPort returns the slot that holds the port of a replica.
func (p *Program) ReplicaPort() *Slot {
	if p.Network != nil {
		return p.Network.Local
	}
	return p.OutPort
}
