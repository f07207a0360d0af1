package scenario

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

// lattice is a policy's labels, and the one that it gives to what is public, Alice's, Bob's and of both.
// Each keeps the order of the owners, so code that respects the owners respects the labels.
type lattice struct {
	labels  []judge.NamedLabel
	byOwner [4]judge.Label
}

var (
	lowHigh  = []judge.NamedLabel{{Name: "low", Label: 0}, {Name: "high", Label: 1}}
	twoPoint = lattice{lowHigh, [4]judge.Label{0, 1, 1, 1}}
	lattices = []lattice{
		twoPoint,
		twoPoint,
		{lowHigh, [4]judge.Label{0, 1, 0, 1}},
		{[]judge.NamedLabel{{Name: "open", Label: 0}, {Name: "staff", Label: 1}, {Name: "board", Label: 3}}, [4]judge.Label{0, 1, 3, 3}},
		{[]judge.NamedLabel{{Name: "bottom", Label: 0}, {Name: "alice", Label: 1}, {Name: "bob", Label: 2}, {Name: "top", Label: 3}}, [4]judge.Label{0, 1, 2, 3}},
	}
)

// draft is a question in the making.
type draft struct {
	*generator
	lattice
	policy      *judge.Policy
	installed   bool
	contradicts bool
	settings    []setting
	suggested   []fact // by its contracts
	wholes      int    // the percentage of headers and structs that are named whole, where they can be
}

func (d *draft) label(owner judge.Label) judge.Label { return d.byOwner[owner] }

func (d *draft) top() judge.Label { return d.label(both) }

func (d *draft) set(format string, args ...any) {
	d.settings = append(d.settings, setting{command: fmt.Sprintf(format, args...)})
}

func (d *draft) trust(format string, args ...any) {
	d.policy.Trusted = append(d.policy.Trusted, fmt.Sprintf(format, args...))
}

func (d *draft) add(p judge.Property) {
	if p.Name == "" {
		p.Name = d.name(string(p.Kind))
	}
	d.policy.Properties = append(d.policy.Properties, p)
}

func (g *generator) questions() {
	if g.focus != nil {
		d := g.newDraft(twoPoint)
		d.wholes = 100
		d.replicate(true)
		g.focus(d)
		g.ask("trap", d)
	}
	// A trap's program has little other code, so one ordinary policy is enough.
	secrets := g.chance(60)
	if g.Trap == "" || secrets {
		g.ask("secrets", g.secrets())
	}
	if g.Trap == "" || !secrets {
		g.ask("paths", g.paths())
	}
	g.Questions = append(g.Questions, g.probe())
}

func (g *generator) newDraft(l lattice) *draft {
	return &draft{generator: g, lattice: l, policy: &judge.Policy{Labels: l.labels}, wholes: 60}
}

// controlPlane fills the switch. The check is told nothing, or contracts, or the entries, or both.
func (d *draft) controlPlane() {
	d.installed = len(d.tables)+len(d.groups) > 0 && d.chance(40)
	for _, t := range d.tables {
		d.fill(t, d.chance(65))
	}
	for _, r := range d.registers {
		d.start(r)
	}
	d.replicate(d.chance(65))
}

// secrets returns a policy about flows.
func (g *generator) secrets() *draft {
	d := g.newDraft(pick(g, lattices...))
	d.controlPlane()
	d.inputsByOwner()
	payload := pick(g, public, public, alice)
	if payload != public {
		d.policy.Inputs[0].Lines = append(d.policy.Inputs[0].Lines, line(judge.Payload, d.label(payload)))
	}
	if g.chance(30) {
		// A block of its own for some packets, which may label what the code takes for public.
		v := pick(g, d.arriving()...)
		d.policy.Inputs = append(d.policy.Inputs, judge.Input{When: d.onArrival(1), Lines: []judge.Line{{Bits: d.part(v), Label: d.top()}}})
	}
	d.assumptions()
	if g.chance(30) {
		d.policy.Releases = append(d.policy.Releases, d.test(pick(g, d.arriving()...)))
	}
	for range pick(g, 1, 1, 2) {
		d.output(payload)
	}
	for _, r := range g.registers {
		if g.chance(35) {
			d.add(judge.Property{Kind: judge.Observe, Name: r.name, Label: d.label(r.owner)})
		}
	}
	d.acceptSome()
	return d
}

func line(name string, label judge.Label) judge.Line {
	return judge.Line{Bits: judge.Term{Source: judge.Named, Name: name}, Label: label}
}

// inputsByOwner labels each arriving field as its owner's.
func (d *draft) inputsByOwner() {
	lines := d.byOwners(d.arriving(), fieldsOf(slices.Concat(d.extracted(), d.added)))
	// The first header's fields are always in the same place, so packet.bits can name them.
	offset := 0
	for _, v := range d.first.fields {
		if i := slices.IndexFunc(lines, func(l judge.Line) bool { return l.Bits.Name == v.String() }); i >= 0 && d.chance(15) {
			lines[i].Bits = judge.Term{Source: judge.Wire, Offset: offset, Bits: v.bits}
		}
		offset += v.bits
	}
	d.policy.Inputs = append(d.policy.Inputs, judge.Input{When: judge.All(), Lines: lines})
}

// byOwners labels those of some fields that are secret. It may name a header, a stack or a
// struct whole, if all that the program declares in it is among them and has one label.
func (d *draft) byOwners(fields, declared []*variable) []judge.Line {
	var lines []judge.Line
	for _, v := range fields {
		label, name := d.label(v.owner), v.String()
		if label == public || slices.ContainsFunc(lines, func(l judge.Line) bool { return judge.Within(name, l.Bits.Name) }) {
			continue
		}
		for end := len("hdr.x"); end < len(name); end++ {
			whole := name[:end]
			spoils := func(other *variable) bool {
				return judge.Within(other.String(), whole) && (d.label(other.owner) != label || !slices.Contains(fields, other))
			}
			if judge.Within(name, whole) && !slices.ContainsFunc(declared, spoils) && d.chance(d.wholes) {
				name = whole
			}
		}
		lines = append(lines, line(name, label))
	}
	return lines
}

// outputByOwner hides each emitted field from all but its owner.
func (d *draft) outputByOwner(when judge.Cond) judge.Property {
	declared := fieldsOf(slices.Concat(d.extracted(), d.added))
	return judge.Property{Kind: judge.Output, To: when, Lines: d.byOwners(fieldsOf(d.emitted), declared)}
}

// output adds one that hides what the owners need hidden, or a little less or more.
func (d *draft) output(payload judge.Label) {
	p := d.outputByOwner(pick(d.generator, judge.All(), d.onLeaving(0), d.onLeaving(1)))
	if payload != public && d.chance(90) {
		p.Lines = append(p.Lines, line(judge.Payload, d.label(payload)))
	}
	v := pick(d.generator, fieldsOf(d.emitted)...)
	switch d.IntN(8) {
	case 0:
		p.Lines = append(p.Lines, judge.Line{Bits: d.part(v), Label: public})
	case 1:
		p.Lines = append(p.Lines, judge.Line{Bits: d.wire(), Label: d.label(d.owner())})
	case 2:
		p.Lines = []judge.Line{line(judge.Packet, d.top()), {Bits: d.part(v), Label: d.label(v.owner)}, line(d.kind.String(), public)}
	case 3:
		p.Lines = []judge.Line{line("hdr", d.top()), line(v.String(), d.label(v.owner)), line(judge.Payload, d.label(payload))}
	case 4:
		p.Lines = append(p.Lines, line(judge.Stamp, d.top()))
	}
	d.add(p)
}

func (d *draft) assumptions() {
	if d.chance(35) {
		d.policy.Assumes = append(d.policy.Assumes, d.onArrival(1))
	}
	if d.language == Current && d.chance(20) {
		d.policy.Assumes = append(d.policy.Assumes, d.named(judge.Cond{Op: judge.Ended, Name: judge.NoError}))
	}
}

// paths returns a policy about where packets get.
func (g *generator) paths() *draft {
	d := g.newDraft(twoPoint)
	d.controlPlane()
	d.assumptions()
	// The first release has only one verdict for all, and any leak hides the proofs.
	count := 1
	if d.language == Current {
		count = 3
	}
	for range count {
		f := d.someFact()
		kind := judge.Never
		if d.language == Current && g.chance(30) {
			kind = judge.Reach
		}
		d.add(judge.Property{Kind: kind, From: f.from, To: f.to})
	}
	d.acceptSome()
	return d
}

func (d *draft) someFact() fact {
	facts := slices.Concat(d.facts, d.suggested)
	if v := pick(d.generator, d.arriving()...); d.language == Current && !v.header.hidden {
		old := v.term()
		old.Source = judge.Old
		changed := judge.Compare(judge.Unequal, v.term(), old)
		facts = append(facts, fact{judge.All(), pick(d.generator, changed, judge.Compare(judge.Equal, v.term(), old).Negated())})
	}
	if len(facts) == 0 || d.chance(20) {
		return fact{d.onArrival(2), d.onLeaving(2)}
	}
	f := pick(d.generator, facts...)
	if d.chance(40) {
		f.from = judge.All(f.from, d.onArrival(1))
	}
	if d.chance(30) {
		f.to = judge.All(f.to, d.onLeaving(1))
	}
	return f
}

func (d *draft) acceptSome() {
	for i, p := range d.policy.Properties {
		d.policy.Properties[i].Accepted = d.language == Current && p.Kind != judge.Observe && d.chance(15)
	}
}
