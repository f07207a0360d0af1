package bmv2

import (
	"maps"
	"math/big"
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
)

// The decoding of parsers.

type parser struct {
	start  *state
	states []*state
}

func (d *decoder) decodeParsers() {
	for _, v := range objects(d.root.get("parse_vsets"), "compressed_bitwidth", "max_size") {
		d.valueSets.add(v.get("name"), &valueSet{
			at: v, name: v.get("name").text(), bits: v.get("compressed_bitwidth").integer(), size: v.get("max_size").within(1 << 31),
		})
	}
	parsers := newRegistry[parser]("parser")
	for _, v := range objects(d.root.get("parsers"), "init_state", "parse_states") {
		parsers.add(v.get("name"), d.parser(v))
	}
	p := required(d.root, parsers, "parser")
	d.start, d.states = p.start, p.states
}

// parser takes the name of a state that is not there for the end of the parse, as BMv2 does.
func (d *decoder) parser(v value) parser {
	var p parser
	states := newRegistry[*state]("parser state")
	for _, at := range objects(v.get("parse_states"), "parser_ops", "transition_key", "transitions") {
		s := states.add(at.get("name"), &state{at: at, name: at.get("name").text()})
		for _, op := range at.get("parser_ops").list() {
			s.steps = append(s.steps, d.step(op))
		}
		for _, k := range at.get("transition_key").list() {
			s.keys = append(s.keys, d.selectKey(k))
		}
		p.states = append(p.states, s)
	}
	for _, s := range p.states {
		for _, t := range s.at.get("transitions").list() {
			d.transition(s, t, states.named[t.get("next_state").text()])
		}
	}
	p.start = states.named[v.get("init_state").text()]
	if p.start == nil {
		v.fail("this parser has no state %q to start in", v.get("init_state").text())
	}
	return p
}

func (d *decoder) step(v value) step {
	v.only("op", "parameters")
	s, params := step{primitive: primitive{at: v, origin: d.origin(v), op: v.get("op").text()}, own: true}, v.get("parameters")
	switch s.op {
	case "primitive":
		return step{primitive: d.primitive(params.tuple(1)[0], 0)}
	case "extract":
		d.extractTarget(&s, params.tuple(1)[0])
	case "extract_VL":
		d.extractTarget(&s, params.tuple(2)[0])
		s.args = append(s.args, d.parserOperand(params.tuple(2)[1], "expression"))
	case "set":
		target := d.parserOperand(params.tuple(2)[0], "field")
		s.args = []operand{target, d.parserOperand(params.tuple(2)[1], "field", "hexstr", "lookahead", "expression")}
	case "verify":
		s.args = []operand{d.expression(params.tuple(2)[0]), d.errorCode(params.tuple(2)[1])}
	case "advance":
		s.args = []operand{d.parserOperand(params.tuple(1)[0], "field", "hexstr", "expression")}
	case "shift":
		bytes := params.tuple(1)[0].within(1<<31 - 1)
		s.op, s.args = "advance", []operand{constant{value: big.NewInt(8 * int64(bytes))}}
	default:
		v.unloadable("a parser has no operation %q", s.op)
	}
	return s
}

func (d *decoder) extractTarget(s *step, v value) {
	var first *header
	switch inner, typ := v.get("value"), v.get("type").text(); typ {
	case "regular":
		first = d.onWire(inner, d.headersNamed.find(inner))
		s.args = []operand{first}
	case "stack", "union_stack":
		var into *stack
		if typ == "stack" {
			into = d.stacksNamed.find(inner)
		} else {
			into = d.unionStacks.find(inner.tuple(2)[0])
			s.member = memberIndex(into, inner.tuple(2)[1])
		}
		if len(into.elements) == 0 {
			v.fail("%s has no elements", into.name)
		}
		first, s.args = into.elements[0][s.member], []operand{into}
	default:
		v.unloadable("it cannot extract to a %q", typ)
	}
	if s.op == "extract" && first.typ.hasVarbit() && first.typ.length == nil {
		v.unloadable("%s has a varbit, whose length this extract does not give", first.name)
	}
}

func (t *headerType) hasVarbit() bool {
	for _, f := range t.fields {
		if f.Varbit {
			return true
		}
	}
	return false
}

func memberIndex(s *stack, name value) int {
	i := slices.Index(s.names, name.text())
	if i < 0 {
		name.unloadable("the unions of %s have no member %q", s.name, name.text())
	}
	return i
}

// parserOperand decodes an operand that must have one of some types.
func (d *decoder) parserOperand(v value, types ...string) operand {
	inner, typ := v.get("value"), v.get("type").text()
	if !slices.Contains(types, typ) {
		v.unloadable("this parser operation cannot take a %q", typ)
	}
	switch typ {
	case "field":
		f := d.aliased(inner)
		d.decoded[f] = true
		return f
	case "hexstr":
		return inner.constant()
	case "lookahead":
		return decodeLookahead(inner)
	}
	return d.expression(inner)
}

func decodeLookahead(v value) lookahead {
	return lookahead{offset: v.tuple(2)[0].within(build.MaxBits), bits: v.tuple(2)[1].within(build.MaxBits)}
}

func (d *decoder) errorCode(v value) operand {
	if !v.isNumber() {
		return d.expression(v)
	}
	if !slices.Contains(slices.Collect(maps.Values(d.errors)), v.integer()) {
		v.unloadable("no error has the number %d", v.integer())
	}
	return constant{value: big.NewInt(int64(v.integer()))}
}

func (d *decoder) selectKey(v value) operand {
	switch inner := v.get("value"); v.get("type").text() {
	case "field":
		return d.aliased(inner)
	case "stack_field":
		return d.lastField(d.stacksNamed.find(inner.tuple(2)[0]), 0, inner.tuple(2)[1])
	case "union_stack_field":
		s := d.unionStacks.find(inner.tuple(3)[0])
		return d.lastField(s, memberIndex(s, inner.tuple(3)[1]), inner.tuple(3)[2])
	case "lookahead":
		return decodeLookahead(inner)
	}
	v.unloadable("a select cannot take a key of type %q", v.get("type").text())
	return nil
}

// keyBits returns the width of a key of a select.
func keyBits(at value, key operand) int {
	var f field
	switch key := key.(type) {
	case lookahead:
		return key.bits
	case lastField:
		f = field{key.stack.elements[0][key.member], key.index}
	case field:
		f = key
	}
	if f.typ().Varbit {
		at.fail("p4ifc cannot follow a varbit as a key")
	}
	return f.typ().Bits
}

func (d *decoder) transition(s *state, v value, next *state) {
	v.only("type", "value", "mask", "next_state")
	bits, bytes := 0, 0
	for _, key := range s.keys {
		bits += keyBits(s.at, key)
		bytes += (keyBits(s.at, key) + 7) / 8
	}
	typ, t := "hexstr", transition{next: next}
	if v.has("type") {
		typ = v.get("type").text()
	}
	switch {
	case typ == "default", typ == "hexstr" && v.get("value").text() == "default":
		s.fallback = next
		return
	case typ == "hexstr":
		t.value = v.get("value").bytes(bytes)
	case typ == "parse_vset":
		t.set = d.valueSets.find(v.get("value"))
		if t.set.bits != bits || !v.get("mask").isNull() && bytes != (bits+7)/8 {
			v.fail("p4ifc cannot follow a value set, or its mask, that is not as wide as the keys")
		}
	default:
		v.fail("unknown type of transition %q", typ)
	}
	if mask := v.get("mask"); !mask.isNull() {
		t.mask = mask.bytes(bytes)
	}
	s.cases = append(s.cases, t)
}
