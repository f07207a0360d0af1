package scenario

import "github.com/p4ifc/p4ifc/internal/rig/difftest/judge"

// traps has the kinds of code that have misled p4ifc, or that it finds hard. Each adds its
// fields and code, which runs after the ordinary code, and sets the generator's focus.
var traps = []struct {
	name string
	set  func(*generator)
}{
	{"local-header", (*generator).localHeader},
	{"flattened-sibling", (*generator).flattenedSibling},
	{"flattened-metadata", (*generator).flattenedMetadata},
	{"renamed-fields", (*generator).renamedFields},
	{"renamed-headers", (*generator).renamedHeaders},
	{"truncated-header", (*generator).truncatedHeader},
	{"queue-field", (*generator).queueField},
	{"state-name", (*generator).stateName},

	{"copies-interleave", (*generator).copiesInterleave},
	{"copies-overtake", (*generator).copiesOvertake},
	{"clone-storage", (*generator).cloneStorage},
	{"storage-order", (*generator).storageOrder},

	{"direct-call", (*generator).directCall},
	{"unaligned-prefix", (*generator).unalignedPrefix},
	{"filler-prefix", (*generator).fillerPrefix},
	{"full-table", (*generator).fullTable},
	{"wide-register", (*generator).wideRegister},
	{"register-name", (*generator).registerName},
	{"cipher", (*generator).cipher},

	{"start-set", (*generator).startSet},
	{"cell-per-port", (*generator).cellPerPort},
	{"gate-per-port", (*generator).gatePerPort},
	{"packet-count", (*generator).packetCount},
	{"lap-count", (*generator).lapCount},
	{"meter-colour", (*generator).meterColour},
}

// trapPort is a port to which only traps send.
const trapPort = 5

// leaky decides between a trap's leaking and harmless variants.
func (g *generator) leaky() bool { return g.chance(60) }

// either returns one of two things, for the leaking and the harmless variant.
func either[T any](g *generator, leaking, harmless T) T {
	if g.leaky() {
		return leaking
	}
	return harmless
}

// reserve adds a field that ordinary code leaves alone.
func (g *generator) reserve(h *header, member string, bits int, owner judge.Label) *variable {
	v := g.field(h, member, bits, owner)
	v.reserved = true
	return v
}

// secretAndSink adds a secret field and a public one of the same width to the first header,
// and focuses on a policy that labels by owners.
func (g *generator) secretAndSink() (secret, sink *variable) {
	bits := pick(g, 4, 8, 8, 16)
	g.focusOnOwners(judge.All())
	return g.reserve(g.first, "secret", bits, alice), g.reserve(g.first, "sink", bits, public)
}

func (g *generator) focusOnOwners(output judge.Cond) {
	g.focus = func(d *draft) {
		d.inputsByOwner()
		d.add(d.outputByOwner(output))
	}
}

func (g *generator) focusOnNever(from, to judge.Cond) {
	g.focus = func(d *draft) { d.add(judge.Property{Kind: judge.Never, From: from, To: to}) }
}

// also adds to what the focus does.
func (g *generator) also(more func(*draft)) {
	before := g.focus
	g.focus = func(d *draft) {
		before(d)
		more(d)
	}
}

// trigger returns a condition that about half of the packets meet.
func (g *generator) trigger() judge.Cond {
	value := g.kind.common[0]
	g.kind.common = append(g.kind.common, value, value)
	return g.kind.is(value)
}
