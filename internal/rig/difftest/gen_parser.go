package difftest

import (
	"fmt"
	"slices"
	"strings"
)

// parserMaker is a parser in the making. Its states go only to later ones, but for those
// that loop on themselves.
type parserMaker struct {
	scope
	locals []*piece
	states []string
}

func (g *generator) parser() *piece {
	p := &parserMaker{scope: scope{generator: g, plain: true}}
	p.variables = under("hdr.first", g.first)
	bodies := p.bodies()
	p.states = []string{"start"}
	for range bodies {
		p.states = append(p.states, g.name("state"))
	}
	states := []*piece{p.state(0, []*piece{line("pkt.extract(hdr.first);"), stmt("pkt.extract(hdr.sums);")})}
	for i, body := range bodies {
		states = append(states, body(i+1))
	}
	return braces("parser Parse(packet_in pkt, out headers hdr, inout metadata meta, inout standard_metadata_t sm)",
		append(p.locals, states...)...)
}

// bodies returns what makes each state after the first.
func (p *parserMaker) bodies() []func(index int) *piece {
	simple := func(lines ...string) func(int) *piece {
		return func(index int) *piece {
			var body []*piece
			for _, l := range lines {
				body = append(body, stmt("%s", l))
			}
			return p.state(index, body)
		}
	}
	all := []func(int) *piece{simple("pkt.extract(hdr.a);"), pick(p.generator, simple("pkt.extract(hdr.b);"), p.subParser)}
	if p.stacks {
		all = append(all, p.stackState)
	}
	if p.unions {
		all = append(all, simple("pkt.extract(hdr.u."+p.member()+");", "pkt.extract(hdr.us.next."+p.member()+");"),
			simple("pkt.extract(hdr.us.next."+p.member()+");", "pkt.extract(hdr.u."+p.member()+");"))
	}
	if p.varbits {
		all = append(all, simple(p.varbit("p")), simple(p.varbit("q"), p.varbit(pick(p.generator, "p", "q"))), simple(p.varbit("q")))
	}
	if p.chance(15) {
		all = append(all, p.skipping)
	}
	p.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}

func (p *parserMaker) member() string { return pick(p.generator, "narrow", "wide") }

func (p *parserMaker) varbit(name string) string {
	return fmt.Sprintf("pkt.extract(hdr.%s, %s);", name, p.size())
}

// size returns a number of bits, which is most often small and of whole bytes.
func (p *parserMaker) size() string {
	return pick(p.generator, "8", "16", "(bit<32>) "+p.value(scalar{bits: 2}, 0)+" * 8", "(bit<32>) "+p.value(scalar{bits: 1}, 0)+" * 8",
		"((bit<32>) hdr.first.next - 1) * 8", "(bit<32>) "+p.value(scalar{bits: 5}, 0))
}

func (p *parserMaker) state(index int, body []*piece) *piece {
	for range p.IntN(3) {
		body = append(body, p.statement())
	}
	return braces("state "+p.states[index], append(body, p.transition(index))...)
}

// statement writes metadata, and never reads it: an ingress clone would find another packet's.
func (p *parserMaker) statement() *piece {
	m := pick(p.generator, under("meta", p.meta)...)
	return choose(p.generator, []option[*piece]{
		{"", 6, true, func() *piece { return stmt("%s = %s;", m.name, p.value(m.scalar, 2)) }},
		{"parser field", 2, true, p.assignment},
		{"parser slice", 1, true, p.sliceAssignment},
		{"lookahead", 3, !m.boolean, func() *piece { return stmt("%s = pkt.lookahead<%s>();", m.name, m.scalar) }},
		{"lookahead field", 2, true, func() *piece {
			f := pick(p.generator, p.pair...)
			return stmt("%s = %s;", m.name, convert("pkt.lookahead<pair_t>()."+f.name, f.scalar, m.scalar))
		}},
		{"lookahead header", 1, true, func() *piece { return stmt("hdr.b = pkt.lookahead<pair_t>();") }},
		{"advance", 2, true, func() *piece { return stmt("pkt.advance(%s);", p.size()) }},
		{"verify", 2, true, func() *piece { return stmt("verify(%s || %s, error.Odd);", p.condition(1), p.condition(0)) }},
		{"parser if", 2, true, func() *piece { return stmt("if (%s) { %s = %s; }", p.condition(1), m.name, p.value(m.scalar, 1)) }},
		{"parser headers", 2, true, func() *piece {
			return stmt("%s", pick(p.generator, "hdr.b.setValid();", "hdr.a.setInvalid();", "hdr.b = hdr.a;", "pkt.extract(hdr.a);"))
		}},
		{"parser stacks", 2, p.stacks, func() *piece {
			return stmt("%s", pick(p.generator, "hdr.spare = hdr.tags;",
				"pkt.extract(hdr.tags[1]);", "pkt.extract(hdr.spare.next);",
				"meta.inner.x = (bit<8>) hdr.tags.lastIndex;", "verify(hdr.tags.lastIndex != 0xffffffff, error.Late);"))
		}},
		{"parser log", 1, true, func() *piece { return stmt(`log_msg("kind {}", { hdr.first.kind });`) }},
	}...)
}

// later returns where a state may go, which is most often the next one.
func (p *parserMaker) later(index int) string {
	after := append(slices.Clone(p.states[index+1:]), "accept")
	if p.chance(60) {
		return after[0]
	}
	return pick(p.generator, append(after, "reject")...)
}

func (p *parserMaker) transition(index int) *piece {
	if p.chance(30) {
		return line("transition %s;", p.later(index))
	}
	var keys []key
	var texts []string
	for range pick(p.generator, 1, 1, 2, 3) {
		keys = append(keys, p.selectKey())
		texts = append(texts, keys[len(keys)-1].text)
	}
	var cases []*piece
	if p.chance(10) {
		// The CLI of BMv2 1.15.5 sends the right number of bytes only for 8n + 1 bits.
		name := p.name("set")
		p.locals = append(p.locals, line("value_set<bit<9>>(4) %s;", name))
		p.command("pvs_add Parse.%s %d", name, p.bitsOf(9))
		texts, keys = []string{"hdr.first.kind[0:0] ++ hdr.first.next"}, []key{{scalar: scalar{bits: 9}}}
		cases = append(cases, stmt("%s: %s;", name, p.later(index)))
	}
	for range 1 + p.IntN(3) {
		cases = append(cases, stmt("(%s): %s;", p.keysets(keys), p.later(index)))
	}
	if p.chance(85) {
		cases = append(cases, line("default: %s;", p.later(index)))
	}
	return braces("transition select("+strings.Join(texts, ", ")+")", cases...)
}

func (p *parserMaker) selectKey() key {
	v := p.target()
	switch {
	case p.chance(10):
		return key{text: p.condition(0), scalar: boolType}
	case p.chance(10): //nolint:gocritic // each call draws again
		t := scalar{bits: pick(p.generator, 1, 4, 8, 12)}
		return key{text: fmt.Sprintf("pkt.lookahead<%s>()", t), scalar: t}
	case !v.boolean && (v.bits > 16 || p.chance(20)):
		lo := p.IntN(v.bits)
		bits := min(v.bits-lo, 3)
		return key{text: fmt.Sprintf("%s[%d:%d]", v.name, lo+bits-1, lo), scalar: scalar{bits: bits}}
	}
	return key{text: v.name, scalar: v.scalar}
}

func (p *parserMaker) keysets(keys []key) string {
	var parts []string
	for i, k := range keys {
		// A negative number keeps the switch from loading, unless a key before it can lend.
		bits := func() string {
			if i > 0 && !strings.HasSuffix(parts[i-1], "_") && !strings.HasSuffix(parts[i-1], "0") {
				return p.literal(k.scalar)
			}
			return spell(k.scalar, p.keyBits(k.scalar))
		}
		lo, hi := ordered(p.keyBits(k.scalar), p.keyBits(k.scalar))
		part := bits()
		switch {
		case p.chance(15):
			part = "_"
		case k.boolean:
		case p.chance(25):
			part += " &&& " + spell(k.scalar, p.keyBits(k.scalar))
		case p.chance(20) && !k.signed:
			part = spell(k.scalar, lo) + " .. " + spell(k.scalar, hi)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

func (p *parserMaker) stackState(index int) *piece {
	f, m := pick(p.generator, p.tag...), pick(p.generator, under("meta", p.meta)...)
	if f.boolean {
		f = variable{"more", byteType} // p4c makes ill-typed code of a bool here
	}
	copyLast := &piece{}
	if p.chance(3) {
		copyLast = stmt("if (hdr.first.kind == 4) { hdr.spare[0] = hdr.tags.last; }")
	}
	return braces("state "+p.states[index],
		line("pkt.extract(hdr.tags.next);"), copyLast,
		stmt("%s = %s;", m.name, convert("hdr.tags.last."+f.name, f.scalar, m.scalar)),
		braces("transition select("+pick(p.generator, "hdr.tags.last.more", "hdr.tags.last.more + 1")+")",
			line("1 &&& 1: %s;", p.states[index]), line("default: %s;", p.later(index))))
}

// skipping returns a state whose loop nothing bounds.
func (p *parserMaker) skipping(index int) *piece {
	return braces("state "+p.states[index],
		line("pkt.advance(8);"),
		braces("transition select(pkt.lookahead<bit<8>>())", line("0xff: %s;", p.states[index]), line("default: %s;", p.later(index))))
}

func (p *parserMaker) subParser(index int) *piece {
	name := p.name("Inner")
	inner := &scope{generator: p.generator, variables: under("h", p.pair), plain: true}
	p.globals = append(p.globals, braces("parser "+name+"(packet_in pkt, out pair_t h)",
		braces("state start", line("pkt.extract(h);"), inner.assignment(), line("transition accept;"))))
	return p.state(index, []*piece{stmt("%s.apply(pkt, hdr.b);", name)})
}
