package scenario

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

// ordinaryPorts is how many ports ordinary code sends to. The others are left to traps.
const ordinaryPorts = 4

// fact is a never that one statement suggests. The rest of the program may break it.
type fact struct{ from, to judge.Cond }

// scope is a place in a control.
type scope struct {
	*generator
	egress bool
	pc     judge.Label // the owners of what decides whether it runs
	valid  []*header   // those that it may read
	depth  int
}

// controls puts ordinary code before the trap's.
func (g *generator) controls() {
	ingress, egress, copies := g.IntN(3), 0, false
	if g.Trap == "" {
		ingress, egress, copies = 3+g.IntN(4), g.IntN(3), g.chance(45)
		g.slips = pick(g, 0, 0, 1)
		g.Threads = copies
		// With copies, what a header that is not valid holds would depend on timing.
		g.staleReads = !copies && g.chance(40)
	}
	in := scope{generator: g, valid: []*header{g.first}}
	out := in
	out.egress = true
	code := slices.Concat(g.guard(), in.port(), in.statements(ingress))
	if g.Trap == "" {
		code = slices.Concat(code, in.filter(), in.statements(g.IntN(2)))
	}
	g.code.ingress = slices.Concat(code, g.code.ingress)
	g.code.egress = slices.Concat(out.statements(egress), g.code.egress)
	if copies {
		in.copies()
	}
}

// guard drops the packets that the parser did not get through, in most programs.
func (g *generator) guard() lines {
	broken := pick(g, "sm.parser_error != error.NoError", "!hdr.first.isValid()")
	if len(g.fixed) > 0 && !g.oneHeader {
		broken = "sm.parser_error != error.NoError"
	}
	if g.staleReads && g.chance(40) {
		return nil
	}
	return lines{"if (" + broken + ") { mark_to_drop(sm); exit; }"}
}

func (s scope) statements(count int) lines {
	var all lines
	for range count {
		all = append(all, s.statement()...)
	}
	return all
}

func (s scope) statement() lines {
	choices := []func() lines{s.assignment, s.assignment, s.hash}
	if s.depth < 2 {
		choices = append(choices, s.conditional, s.onHeader)
	}
	if s.Trap == "" {
		choices = append(choices, s.access, s.access)
	}
	// The fate and the shape of a packet are public.
	if s.Trap == "" && (s.pc == public || s.slip()) {
		choices = append(choices, s.reshape, s.fate)
		if !s.egress && len(s.tables) < 2 {
			choices = append(choices, s.lookup, s.lookup, s.lookup)
		}
	}
	return pick(s.generator, choices...)()
}

// slip reports whether the next piece of code ignores the owners.
func (s scope) slip() bool {
	if s.slips == 0 || !s.chance(15) {
		return false
	}
	s.slips--
	return true
}

func (s scope) variables() []*variable {
	headers := s.valid
	if s.staleReads {
		headers = slices.Concat([]*header{s.first}, s.optional, s.added)
	}
	return slices.DeleteFunc(slices.Concat(fieldsOf(headers), s.metadata), func(v *variable) bool { return v.reserved })
}

// readable returns a variable that may flow to something of an owner's.
func (s scope) readable(owner judge.Label) *variable {
	if s.slip() {
		owner = both
	}
	return pick(s.generator, slices.DeleteFunc(s.variables(), func(v *variable) bool { return v.owner.SecretFrom(owner) })...)
}

// writable returns a variable to which something of an owner's may flow, or any if there is none.
func (s scope) writable(owner judge.Label) *variable {
	all := slices.DeleteFunc(s.variables(), func(v *variable) bool { return v.readOnly })
	fitting := slices.DeleteFunc(slices.Clone(all), func(v *variable) bool { return (owner | s.pc).SecretFrom(v.owner) })
	if len(fitting) == 0 || s.slip() {
		return pick(s.generator, all...)
	}
	return pick(s.generator, fitting...)
}

func cast(v *variable, bits int) string {
	if v.bits == bits {
		return v.String()
	}
	return fmt.Sprintf("(bit<%d>) %s", bits, v)
}

func (s scope) expression(bits int, owner judge.Label) string {
	x := cast(s.readable(owner), bits)
	switch s.IntN(7) {
	case 0:
		return fmt.Sprintf("%s %s %s", x, pick(s.generator, "+", "^", "&", "-", "|+|"), cast(s.readable(owner), bits))
	case 1:
		return fmt.Sprintf("%s %s %d", x, pick(s.generator, "+", "&", "|", "*"), s.Uint64()&judge.Ones(bits))
	case 2:
		// A secret that cancels out, or of which few bits are left.
		return fmt.Sprintf(pick(s.generator, "(%[1]s + %[2]s) - %[2]s", "%[1]s ^ %[2]s ^ %[2]s", "%[1]s + (%[2]s >> 2 << 2 & 3)"), x, cast(s.readable(both), bits))
	case 3:
		return fmt.Sprintf("(bit<%d>) sm.%s", bits, pick(s.generator, "ingress_port", "instance_type", "packet_length"))
	default:
		return x
	}
}

// test returns a condition on a variable, which P4 and policies spell alike.
func (g *generator) test(v *variable) judge.Cond {
	op := pick(g, judge.Equal, judge.Equal, judge.Unequal, judge.Less, judge.AtLeast)
	value := pick(g, v.common...)
	if value == 0 && (op == judge.Less || op == judge.AtLeast) {
		value = 1 // p4c would decide the test, and remove the tables of the dead branch
	}
	return judge.Compare(op, v.term(), judge.Constant(value))
}

func (s scope) assignment() lines {
	v := s.writable(public)
	if v.header != nil && slices.Contains(s.emitted, v.header) && s.chance(25) {
		value := pick(s.generator, v.common...)
		s.facts = append(s.facts, fact{judge.All(), judge.Compare(judge.Unequal, v.term(), judge.Constant(value))})
		return lines{fmt.Sprintf("%s = %d;", v, value)}
	}
	return lines{fmt.Sprintf("%s = %s;", v, s.expression(v.bits, v.owner))}
}

func (s scope) hash() lines {
	v := s.writable(public)
	return lines{fmt.Sprintf("hash(%s, HashAlgorithm.%s, 16w0, { %s, %s }, 32w%d);",
		v, pick(s.generator, "crc16", "csum16", "identity"), s.kind, s.readable(v.owner), pick(s.generator, 4, 256))}
}

func (s scope) conditional() lines {
	v := s.readable(pick(s.generator, public, alice, both))
	s.pc |= v.owner
	s.depth++
	return branch(s.test(v).String(), s.statements(1+s.IntN(2)), s.statements(s.IntN(2)))
}

// others returns the headers that a packet may or may not have.
func (g *generator) others() []*header {
	return slices.DeleteFunc(slices.Concat(g.optional, g.added), func(h *header) bool {
		return !h.nameable() || h.fields[0].reserved
	})
}

func (s scope) onHeader() lines {
	if len(s.others()) == 0 {
		return s.assignment()
	}
	h := pick(s.generator, s.others()...)
	s.valid = append(slices.Clone(s.valid), h)
	s.depth++
	return branch(h.name+".isValid()", s.statements(1+s.IntN(2)), nil)
}

func (s scope) reshape() lines {
	if len(s.others()) == 0 || s.chance(20) {
		return lines{fmt.Sprintf("truncate(%d);", 1+s.IntN(16))}
	}
	h := pick(s.generator, s.others()...)
	// A header that the code around this reads has to stay valid.
	if s.chance(40) && !slices.Contains(s.valid, h) {
		if !h.hidden {
			s.facts = append(s.facts, fact{judge.All(), judge.Cond{Op: judge.Valid, Name: h.name}})
		}
		return lines{h.name + ".setInvalid();"}
	}
	if !h.hidden {
		s.facts = append(s.facts, fact{judge.All(), judge.Cond{Op: judge.Valid, Name: h.name}.Negated()})
	}
	f := pick(s.generator, h.fields...)
	return lines{h.name + ".setValid();", fmt.Sprintf("%s = %s;", f, s.expression(f.bits, f.owner))}
}

func (s scope) port() lines {
	if s.chance(70) {
		return lines{fmt.Sprintf("sm.egress_spec = %d;", s.IntN(ordinaryPorts))}
	}
	return lines{fmt.Sprintf("sm.egress_spec = (bit<9>) %s & 3;", s.readable(public))}
}

func (s scope) fate() lines {
	v := s.readable(public)
	rare := v.is(v.common[1]).String()
	switch {
	case s.chance(10):
		return lines{"assert(!(" + rare + " && sm.packet_length == 20));"}
	case s.egress || s.chance(40):
		return branch(rare, lines{"mark_to_drop(sm);"}, nil)
	default:
		return s.port()
	}
}

// filter drops some packets, or sends them to one port.
func (s scope) filter() lines {
	v := pick(s.generator, s.kind, s.readable(public))
	cond := v.is(pick(s.generator, v.common...))
	action, forbidden := "mark_to_drop(sm);", judge.All()
	if s.chance(50) {
		port := s.Uint64N(ordinaryPorts)
		action, forbidden = fmt.Sprintf("sm.egress_spec = %d;", port), leavesOn(port).Negated()
	}
	if slices.Contains(s.arriving(), v) {
		s.facts = append(s.facts, fact{cond, forbidden})
	}
	return branch(cond.String(), lines{action}, nil)
}

// access reads or writes a register, which it may first declare.
func (s scope) access() lines {
	if len(s.registers) == 0 || len(s.registers) == 1 && s.chance(30) {
		s.newRegister(s.name("store"), 8, pick(s.generator, 1, 2, 4), s.owner())
	}
	r := pick(s.generator, s.registers...)
	index := fmt.Sprint(s.IntN(r.size))
	if s.chance(50) {
		index = fmt.Sprintf("(bit<32>) %s & 3", s.readable(r.owner))
	}
	if s.chance(50) && !s.pc.SecretFrom(r.owner) {
		return lines{fmt.Sprintf("%s.write(%s, %s);", r.name, index, s.expression(r.bits, r.owner))}
	}
	cell, v := s.name("cell"), s.writable(r.owner)
	return lines{fmt.Sprintf("bit<%d> %s = 0; %s.read(%[2]s, %[4]s); %s = (bit<%d>) %[2]s;", r.bits, cell, r.name, index, v, v.bits)}
}

// copies makes some packets take one or two of the ways to a copy or to another pass.
func (s scope) copies() {
	c := &s.code
	ways := s.Perm(5)
	for _, way := range ways[:1+s.IntN(2)] {
		cond := s.test(s.readable(public)).String()
		switch way {
		case 0:
			s.multicast(s.Perm(ordinaryPorts)[:2]...)
			c.ingress.add("if (%s) { sm.mcast_grp = 1; }", cond)
		case 1:
			s.session(5, s.chance(40), s.IntN(ordinaryPorts))
			c.ingress.add("if (%s) { clone(CloneType.I2E, 5); }", cond)
		case 2:
			s.session(6, s.chance(40), s.IntN(ordinaryPorts))
			c.egress.add("if (sm.instance_type != 2 && meta.laps == 0 && %s) { clone_preserving_field_list(CloneType.E2E, 6, 1); }", cond)
		case 3:
			c.ingress.add("if (meta.laps == 0 && %s) { meta.laps = 1; resubmit_preserving_field_list(1); }", cond)
		case 4:
			// Not a clone, which has lost its count of laps.
			c.recirculateIf = "meta.laps == 0 && sm.instance_type != 1 && " + cond
		}
	}
}
