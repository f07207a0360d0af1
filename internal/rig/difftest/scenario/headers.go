package scenario

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

// variable is a field of a header or of the metadata.
type variable struct {
	member     string
	annotation string
	header     *header // nil for metadata
	bits       int
	owner      judge.Label
	common     []uint64 // the values that code, policies and packets share, so that they meet
	readOnly   bool
	reserved   bool // only a trap's code uses it
	assigned   bool // the parser assigns to it, so that a policy may not be able to name it on arrival
}

func (v *variable) String() string {
	if v.header == nil {
		return "meta." + v.member
	}
	return v.header.name + "." + v.member
}

func (v *variable) term() judge.Term {
	return judge.Term{Source: judge.Named, Name: v.String(), Bits: v.bits}
}

// is returns the condition that v has a value, which P4 and policies spell alike.
func (v *variable) is(value uint64) judge.Cond {
	return judge.Compare(judge.Equal, v.term(), judge.Constant(value))
}

// header is a header, or bytes that the parser consumes in some other way.
type header struct {
	name    string
	typ     string
	fields  []*variable
	extract string // the parser's statements, if not a plain extract
	state   string // the name of the parser's state, if it matters
	hidden  bool   // it is not emitted
	// If selector is set, the header is extracted only where that has one of its common values.
	selector *variable
}

// newHeader declares a member of the struct of headers, with a type of its own.
func (g *generator) newHeader(member string) *header {
	h := &header{name: "hdr." + member, typ: g.name("type") + "_t"}
	g.code.members.add("%s %s;", h.typ, member)
	return h
}

// alike returns another header of h's type. The caller declares it.
func (h *header) alike(name string) *header {
	other := &header{name: name, typ: h.typ}
	for _, f := range h.fields {
		field := *f
		field.header = other
		other.fields = append(other.fields, &field)
	}
	return other
}

func (g *generator) variable(member string, bits int, owner judge.Label) *variable {
	v := &variable{member: member, bits: bits, owner: owner}
	v.common = []uint64{g.Uint64N(4) & judge.Ones(bits), g.Uint64() & judge.Ones(bits), pick(g, g.Uint64(), 1, 9, 1<<64-1) & judge.Ones(bits)}
	return v
}

func (g *generator) field(h *header, member string, bits int, owner judge.Label) *variable {
	v := g.variable(member, bits, owner)
	v.header = h
	h.fields = append(h.fields, v)
	return v
}

// fill gives a header some more fields, and then pads it to whole bytes.
func (g *generator) fill(h *header, owners ...judge.Label) {
	for _, owner := range owners {
		g.field(h, g.name("f"), pick(g, 3, 4, 8, 8, 8, 12, 16), owner)
	}
	if odd := h.layout().Bits() % 8; odd != 0 {
		g.field(h, "pad", 8-odd, public)
	}
	g.Shuffle(len(h.fields), func(i, j int) { h.fields[i], h.fields[j] = h.fields[j], h.fields[i] })
}

func (g *generator) headers() {
	g.fill(g.first, public, alice, pick(g, alice, bob), g.owner())
	for _, owner := range []judge.Label{public, pick(g, alice, bob, both)} {
		g.metadata = append(g.metadata, g.variable(g.name("m"), pick(g, 8, 16), owner))
	}
	if !g.oneHeader {
		g.optionalHeaders()
	}
	if g.Trap == "" && g.chance(40) {
		extra := g.newHeader("extra")
		g.fill(extra, g.owner())
		g.added = append(g.added, extra)
	}
	all := slices.Concat([]*header{g.first}, g.fixed, g.optional, g.added)
	g.emitted = slices.DeleteFunc(all, func(h *header) bool { return h.hidden })
	if g.chance(25) {
		g.Shuffle(len(g.emitted), func(i, j int) { g.emitted[i], g.emitted[j] = g.emitted[j], g.emitted[i] })
	}
}

// optionalHeaders adds none, or two: side by side, in a struct, in a stack, after skipped
// bytes, or by way of a local header.
func (g *generator) optionalHeaders() {
	shape := pick(g, "none", "plain", "plain", "struct", "stack", "skip", "copied")
	if shape == "none" || g.Trap != "" && g.chance(50) {
		return
	}
	g.next.common = []uint64{1, 1, 2, 3}
	if g.Trap == "" && g.chance(10) {
		g.next.owner = alice
	}
	a := &header{name: "hdr.a", typ: "option_t"}
	g.fill(a, g.owner(), g.owner())
	b := a.alike("hdr.b")
	switch shape {
	case "plain":
		g.code.members.add("option_t a; option_t b;")
		b.hidden = g.chance(15)
	case "struct":
		a.name, b.name = "hdr.inside.a", "hdr.inside.b"
		g.code.types.add("struct inside_t { option_t a; option_t b; }")
		g.code.members.add("inside_t inside;")
	case "stack":
		a.name, b.name = "hdr.stack[0]", "hdr.stack[1]"
		a.extract = "pkt.extract(hdr.stack.next);"
		g.code.members.add("option_t[2] stack;")
	case "copied":
		g.code.members.add("option_t a; option_t b;")
		g.code.parserLocals.add("option_t spare;")
		b.extract = "pkt.extract(spare); hdr.b = spare;"
	case "skip":
		g.code.members.add("option_t b;")
		a.name, a.hidden = "skipped", true
		a.extract = fmt.Sprintf("pkt.advance(%d);", a.layout().Bits())
	}
	g.optional = []*header{a, b}
}

func (h *header) nameable() bool { return judge.Within(h.name, "hdr") }

func (h *header) layout() judge.Header {
	all := judge.Header{Name: h.name}
	for _, f := range h.fields {
		all.Fields = append(all.Fields, judge.Field{Name: f.String(), Bits: f.bits})
	}
	return all
}

// extracted returns what the parser consumes, a state for each.
func (g *generator) extracted() []*header {
	return slices.Concat([]*header{g.first}, g.fixed, g.optional)
}

// states returns the parser. The optional headers follow as "next" says: both, the second, or none.
func (g *generator) states() []judge.State {
	var states []judge.State
	for i, h := range g.extracted() {
		states = append(states, judge.State{Extract: h.layout(), Default: i + 1})
		if h.selector != nil {
			before := &states[i-1]
			before.Select, before.Default = h.selector.String(), i+1
			before.Cases = map[uint64]int{h.selector.common[0]: i}
		}
	}
	if len(g.optional) > 0 {
		last := len(g.fixed)
		states[last].Select, states[last].Default = g.next.String(), len(states)
		states[last].Cases = map[uint64]int{1: last + 1, 2: last + 2}
		if g.Seed%3 == 0 {
			verified := judge.Compare(judge.Unequal, g.kind.term(), judge.Constant(g.kind.common[1]))
			states[last+1].Verify = &verified
		}
	}
	return states
}

func (g *generator) layout() judge.Layout {
	layout := judge.Layout{Parser: g.states()}
	for _, h := range g.emitted {
		layout.Emitted = append(layout.Emitted, h.layout())
	}
	return layout
}

// fieldsOf returns the fields of those headers that have a name.
func fieldsOf(headers []*header) []*variable {
	var all []*variable
	for _, h := range headers {
		if h.nameable() {
			all = append(all, h.fields...)
		}
	}
	return all
}

// arriving returns the fields that a policy can name on arrival.
func (g *generator) arriving() []*variable {
	return slices.DeleteFunc(fieldsOf(g.extracted()), func(v *variable) bool { return v.assigned })
}
