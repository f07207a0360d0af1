package netoracle

import (
	"fmt"
	"slices"
	"strings"
)

// Policy is a policy with the labels low and high. This file prints it for p4ifc, and says for
// itself what it means of bytes, by the manual.
type Policy struct {
	Inputs     []Input
	Properties []Property
	// Registers says, for each switch that has a register, how that starts.
	Registers map[string]Start
}

// Start is what a policy says of the first values of a register.
type Start int

// The starts.
const (
	AnyPublic Start = iota
	Zero
	AnySecret
)

// anyPort, as the number of a Port in Places, stands for the whole switch.
const anyPort = -1

// Places is some ports and switches.
type Places []Port

func (places Places) has(p Port) bool {
	return slices.Contains(places, p) || slices.Contains(places, Port{p.Switch, anyPort})
}

// Cond holds of a packet whose first byte has one of the bits of Mask set. With no bits, it always holds.
type Cond struct{ Mask byte }

func (c Cond) holds(data []byte) bool { return c.Mask == 0 || len(data) > 0 && data[0]&c.Mask != 0 }

func (c Cond) String() string {
	if c.Mask == 0 {
		return ""
	}
	return fmt.Sprintf(" when (packet.bits(0, 8) & %d) != 0", c.Mask)
}

// Region is a part of a packet, as a policy names it.
type Region string

// The regions.
const (
	nothing    Region = ""
	secondByte Region = "packet.bits(8, 8)"
	thirdByte  Region = "packet.bits(16, 8)"
	fieldX     Region = "hdr.base.x" // whose place depends on the program
	payload    Region = "payload"    // only for inputs
)

// hide returns a packet with 0 in the region, as a program lays it out. Only an output can have
// a part of a header, since a parser extracts all or nothing.
func (r Region) hide(p *Program, data []byte, isOutput bool) []byte {
	from, to := 0, 0
	switch r {
	case nothing:
	case secondByte:
		from, to = 1, 2
	case thirdByte:
		from, to = 2, 3
	case fieldX:
		if isOutput || len(data) >= p.base {
			from, to = p.x, p.x+1
		}
	case payload:
		from, to = p.parsed(data), len(data)
	}
	hidden := slices.Clone(data)
	clear(hidden[min(from, len(data)):min(to, len(data))])
	return hidden
}

// parsed returns how many bytes of a packet the parser consumes.
func (p *Program) parsed(data []byte) int {
	switch {
	case len(data) < p.base:
		return 0
	case data[0]&p.hasShim != 0 && len(data) > p.base:
		return p.base + 1
	}
	return p.base
}

// Input makes a region of some packets secret.
type Input struct {
	At     Places
	When   Cond
	Secret Region
}

// Kind is the keyword of a property.
type Kind string

// The kinds.
const (
	Output Kind = "output"
	Never  Kind = "never"
	Reach  Kind = "reach" // a never whose witness is welcome
)

// Property is an output, a never or a reach.
type Property struct {
	Kind Kind
	Name string
	To   Places
	When Cond

	Hidden Region // of an output

	From, Without Places // of a never or a reach
	FromWhen      Cond
}

func (n *Network) policyText() string {
	var text strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&text, format+"\n", args...) }
	list := func(places Places) string {
		var names []string
		for _, p := range places {
			names = append(names, n.nameOf(p))
		}
		return strings.Join(names, ", ")
	}
	for _, s := range n.Switches {
		for _, contract := range s.Contracts {
			line("at %s { %s }", s.Name, contract)
		}
		switch n.Policy.Registers[s.Name] {
		case AnyPublic:
		case Zero:
			line("at %s { register cells in 0; }", s.Name)
		case AnySecret:
			line("at %s { register cells : high; }", s.Name)
		}
	}
	for _, in := range n.Policy.Inputs {
		line("at %s { input%v { %s : high; } }", list(in.At), in.When, in.Secret)
	}
	for _, p := range n.Policy.Properties {
		switch {
		case p.Kind == Output && p.Hidden == nothing:
			line("at %s { output %s%v { packet : low; } }", list(p.To), p.Name, p.When)
		case p.Kind == Output:
			line("at %s { output %s%v { %s : high; } }", list(p.To), p.Name, p.When, p.Hidden)
		case p.Without == nil:
			line("%s %s from %s%v to %s%v;", p.Kind, p.Name, list(p.From), p.FromWhen, list(p.To), p.When)
		default:
			line("%s %s from %s%v to %s%v without %s;", p.Kind, p.Name, list(p.From), p.FromWhen, list(p.To), p.When, list(p.Without))
		}
	}
	return text.String()
}

// public returns a packet that enters, with 0 in its secret bytes.
func (n *Network) public(packet Frame) Frame {
	public := packet
	for _, in := range n.Policy.Inputs {
		if in.At.has(packet.Port) && in.When.holds(packet.Data) {
			public.Data = in.Secret.hide(n.Switch(packet.Switch).Program, public.Data, false)
		}
	}
	return public
}

// Run is some packets that entered fresh switches, and what became of them.
type Run struct {
	Setups  Setups
	Packets []Frame
	Fates   []Fate
}

// Lawful returns an error unless the claim speaks of two runs: they start as the policy says, and
// differ only in secrets. It does not compare their entries.
func (n *Network) Lawful(runs [2]Run) error {
	for name, start := range n.Policy.Registers {
		a, isInA := runs[0].Setups[name]
		b, isInB := runs[1].Setups[name]
		if start == Zero && (isInA && a.Cells() != [cells]byte{} || isInB && b.Cells() != [cells]byte{}) ||
			start == AnyPublic && isInA && isInB && a.Cells() != b.Cells() {
			return fmt.Errorf("the register of %s may not start so", name)
		}
	}
	if len(runs[0].Packets) != len(runs[1].Packets) {
		return fmt.Errorf("one run has %d packets, and the other %d", len(runs[0].Packets), len(runs[1].Packets))
	}
	for i, a := range runs[0].Packets {
		if b := runs[1].Packets[i]; !slices.Contains(n.Hosts, a.Port) || n.public(a).String() != n.public(b).String() {
			return fmt.Errorf("%v and %v do not come from one host, or differ in what is public", a, b)
		}
	}
	return nil
}

// Breaks reports whether two lawful runs break a property. For a never, one of them is enough.
func (n *Network) Breaks(p Property, runs [2]Run) bool {
	for i := range min(len(runs[0].Fates), len(runs[1].Fates)) {
		for side, run := range runs {
			if p.Kind != Output && p.arrives(run.Packets[i], run.Fates[i]) {
				return true
			}
			if p.Kind == Output && n.showsMore(p, run.Fates[i], runs[1-side].Fates[i]) {
				return true
			}
		}
	}
	return false
}

func (p Property) covers(c Copy) bool { return p.To.has(c.Port) && p.When.holds(c.Data) }

func (p Property) arrives(packet Frame, fate Fate) bool {
	return p.From.has(packet.Port) && p.FromWhen.holds(packet.Data) &&
		slices.ContainsFunc(fate.Sent, func(c Copy) bool { return p.covers(c) && !slices.ContainsFunc(c.Passed, p.Without.has) })
}

// view is what an observer sees of one copy.
type view struct {
	Port
	data string
}

// seen counts the copies that the observer of an output sees.
func (n *Network) seen(p Property, fate Fate) map[view]int {
	views := map[view]int{}
	for _, c := range fate.Sent {
		if p.covers(c) {
			views[view{c.Port, string(p.Hidden.hide(n.Switch(c.Switch).Program, c.Data, true))}]++
		}
	}
	return views
}

// showsMore reports whether an observer sees something of one fate that it never does of another.
// What a fate that was cut short lacks may have been yet to come.
func (n *Network) showsMore(p Property, fate, other Fate) bool {
	others := n.seen(p, other)
	for v, count := range n.seen(p, fate) {
		if !other.Cut && count > others[v] || other.Endless && others[v] == 0 {
			return true
		}
	}
	return false
}
