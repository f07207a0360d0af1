// Package compose lowers a network of switches to one IR program, so that the type system, the
// solver, the interpreter and the judge decide a network as they decide a switch.
//
// The program has the stages of one switch, and one more, "link", which parses a packet that
// has come from another switch. A slot, ir.Network.At, says which switch the packet is in:
//
//	arrive ── ingress ── egress ── Send
//	             │          │
//	             └── link ──┘      At, and the arrival port, become those of the link's far end
//
// So a packet's place is one more part of its state, and a link is a recirculation. Whatever
// covers any number of recirculations thus covers any number of hops.
//
// A run of this program is a run of the network, because:
//
//   - Each stage runs the code of the program of switch At (stages.go).
//   - That code uses only the tables, registers, meters, groups and inputs of switch At
//     (code.go). Nothing else of a program outlives a packet, but for its header storage, which
//     the analyses keep apart by At.
//   - A link hands on the bytes that were sent, and clears every slot of the program that sent
//     them, as a packet that arrives has all slots 0.
//
// Where the network would do something that the IR cannot say, the program gets an ir.Abort
// that is marked as unmodelled, past which nothing is proved.
package compose

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Network is a topology, with what its switches run.
type Network struct {
	*topology.Topology
	Programs []*ir.Program // by switch; switches that run one program have the same pointer
}

// Program returns what a switch runs.
func (n Network) Program(s *topology.Switch) *ir.Program { return n.Programs[s.Index] }

// ProgramsAt returns each program that runs at some of the places, once.
func (n Network) ProgramsAt(places topology.Places) []*ir.Program {
	var programs []*ir.Program
	add := func(s *topology.Switch) {
		if !slices.Contains(programs, n.Program(s)) {
			programs = append(programs, n.Program(s))
		}
	}
	for _, s := range places.Switches {
		add(s)
	}
	for _, port := range places.Ports {
		add(port.Switch)
	}
	return programs
}

// Running returns those of the places whose switch runs prog.
func (n Network) Running(prog *ir.Program, places topology.Places) topology.Places {
	return places.Where(func(s *topology.Switch) bool { return n.Program(s) == prog })
}

// Lowered is a network as one program.
type Lowered struct {
	Program  *ir.Program
	Policy   *policy.Policy
	composer *composer
}

// WithContracts returns the policy of l, but with the contracts for tables, groups and sessions
// of another policy for the same network.
func (l *Lowered) WithContracts(other *Policy) *policy.Policy {
	pol := *l.Policy
	pol.Tables, pol.Replication = map[*ir.Table]*policy.TableContract{}, nil
	for _, d := range l.composer.devices {
		l.composer.memberOf[d.Program].addContracts(&pol, d, other.Switches[d.index])
	}
	return &pol
}

// Lower returns the program of a network, and its policy. byContracts says, for each switch,
// that its groups and sessions are known only by their contracts; nil says so of none.
func Lower(n Network, pol *Policy, byContracts []bool) (*Lowered, error) {
	c := newComposer(n, pol, byContracts)
	for _, prog := range n.ProgramsAt(topology.Places{Switches: n.Switches}) {
		if prog.OutPort.Bits != portBits || prog.InPort.Slot.Bits != portBits {
			return nil, source.Errorf(source.Pos{File: prog.Name}, "in a network, a port must be %d bits wide", portBits)
		}
		c.addProgram(prog)
	}
	for _, s := range n.Switches {
		c.addSwitch(s)
	}
	c.net.Entries = mapped(pol.Entries.Ports, c.number)
	c.addMarks()
	if err := c.lowerStages(); err != nil {
		return nil, err
	}
	return &Lowered{c.prog, c.lowerPolicy(), c}, nil
}

// portBits is the width of the ports of one switch.
const portBits = 9

// composer builds the program of a network.
type composer struct {
	Network
	given       *Policy
	byContracts []bool

	prog *ir.Program
	net  *ir.Network
	// arrivalPort is the port on which the packet came into the switch that it is in.
	arrivalPort *ir.Slot
	metadata    map[sharedField]*ir.Slot

	programs []*member
	memberOf map[*ir.Program]*member
	devices  []*device // by switch
	marks    map[*Output]*ir.Slot
	stages   map[string]*ir.Stage
	// contracts has what the policy says of each call of the network's program.
	contracts map[*ir.Call]*policy.ExternContract
}

// sharedField is a field of standard_metadata. All programs that have it share one slot.
type sharedField struct {
	name string
	bits int
}

func newComposer(n Network, pol *Policy, byContracts []bool) *composer {
	prog := &ir.Program{Name: n.File, Aliases: map[string]string{}, Errors: map[uint64]string{}, Guessed: map[ir.Origin]ir.Origin{}}
	c := &composer{
		Network: n, given: pol, byContracts: byContracts, prog: prog,
		metadata: map[sharedField]*ir.Slot{}, memberOf: map[*ir.Program]*member{},
		stages: map[string]*ir.Stage{}, contracts: map[*ir.Call]*policy.ExternContract{},
	}
	switchBits := max(1, bits.Len(uint(len(n.Switches)-1)))
	c.net = &ir.Network{At: c.temporary("switch", switchBits), Local: c.temporary("port", portBits), Links: map[int]int{}}
	c.arrivalPort = c.temporary("link_port", portBits)
	prog.Network = c.net
	prog.OutPort = c.temporary("sent_at", switchBits+portBits)
	prog.InPort = &ir.Input{Name: "place", Slot: c.temporary("entered_at", switchBits+portBits)}
	prog.Inputs, prog.Metadata = []*ir.Input{prog.InPort}, []*ir.Slot{prog.InPort.Slot}
	prog.ParserError = c.temporary("error", n.Programs[0].ParserError.Bits)
	return c
}

func (c *composer) temporary(name string, bits int) *ir.Slot {
	slot := c.prog.NewSlot("$"+name, bits)
	slot.Temporary = true
	return slot
}

// addProgram declares what all switches that run prog share.
func (c *composer) addProgram(prog *ir.Program) {
	m := newMember(c, prog)
	c.programs, c.memberOf[prog] = append(c.programs, m), m
	maps.Copy(c.prog.Aliases, prog.Aliases)
	maps.Copy(c.prog.Guessed, prog.Guessed)
	for code, name := range prog.Errors {
		// Programs number their own errors alike, so a code may have no one name.
		if earlier, known := c.prog.Errors[code]; known && earlier != name {
			name = earlier + " or " + name
		}
		c.prog.Errors[code] = name
	}
	for _, w := range prog.Warnings {
		if !slices.Contains(c.prog.Warnings, w) {
			c.prog.Warnings = append(c.prog.Warnings, w)
		}
	}
}

// addSwitch declares what one switch has of its own.
func (c *composer) addSwitch(s *topology.Switch) {
	d := newDevice(c.memberOf[c.Program(s)], s)
	d.ByContract = c.byContracts != nil && c.byContracts[s.Index]
	c.devices = append(c.devices, d)
	c.net.Switches = append(c.net.Switches, d.Switch)
	for _, port := range s.LinkedPorts() {
		if peer := s.Peers[port.Number]; peer.IsSwitch() {
			c.net.Links[c.number(port)] = c.number(peer.Port)
		}
	}
}

// number returns the number of a port in the network.
func (c *composer) number(p topology.Port) int { return c.net.Port(p.Switch.Index, p.Number) }

// isAt returns the condition that the number of a port is one of some places.
func (c *composer) isAt(port ir.Expr, places topology.Places) ir.Expr {
	var spans []span
	for _, s := range places.Switches {
		spans = append(spans, span{c.net.Port(s.Index, 0), c.net.Port(s.Index, topology.Ports-1)})
	}
	for _, p := range places.Ports {
		spans = append(spans, span{c.number(p), c.number(p)})
	}
	return ir.NewIn(port, setOf(port.Width(), spans))
}

// isIn returns the condition that the packet is in one of some switches.
func (c *composer) isIn(devices []*device) ir.Expr {
	spans := make([]span, len(devices))
	for i, d := range devices {
		spans[i] = span{d.index, d.index}
	}
	return ir.NewIn(c.net.At, setOf(c.net.At.Bits, spans))
}

// span is the numbers from first to last.
type span struct{ first, last int }

// setOf returns the numbers of some spans, with neighbours joined to one range.
func setOf(width int, spans []span) ir.Set {
	slices.SortFunc(spans, func(a, b span) int { return a.first - b.first })
	var set ir.Set
	for i := 0; i < len(spans); {
		joined := spans[i]
		for i++; i < len(spans) && spans[i].first <= joined.last+1; i++ {
			joined.last = max(joined.last, spans[i].last)
		}
		first, last := ir.Uint(width, uint64(joined.first)), ir.Uint(width, uint64(joined.last))
		if first == last {
			set = append(set, ir.Exactly(first))
		} else {
			set = append(set, ir.Between(first, last))
		}
	}
	return set
}
