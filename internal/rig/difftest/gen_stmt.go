package difftest

import (
	"fmt"
	"slices"
	"strings"
)

// control is an ingress or an egress in the making.
type control struct {
	scope
	name      string
	locals    []*piece
	inAction  bool
	inLoop    bool
	registers []register
}

type register struct {
	name        string
	cell, index scalar
}

func (c *control) isIngress() bool { return c.name == "In" }

func (g *generator) control(name string) *piece {
	c := &control{scope: scope{generator: g, variables: append(g.headerFields(), under("meta", g.meta)...)}, name: name}
	c.readOnly = []variable{{"sm.packet_length", scalar{bits: 32}}, {"sm.ingress_port", scalar{bits: 9}}}
	var locals []*piece
	for range 2 {
		v := variable{g.name("v"), g.anyType()}
		locals = append(locals, line("%s %s = %s;", v.scalar, v.name, c.value(v.scalar, 0)))
		c.variables = append(c.variables, v, v)
	}
	body := slices.Concat(c.prologue(), c.block(2, pick(g, 2, 4, 7)), c.requests(), c.epilogue())
	heading := fmt.Sprintf("control %s(inout headers hdr, inout metadata meta, inout standard_metadata_t sm)", name)
	if g.copies {
		// The locals must not read a stale header either.
		for i, v := range locals {
			declaration, value, _ := strings.Cut(v.text, " = ")
			locals[i] = line("%s;", declaration)
			body = slices.Insert(body, 1, line("%s = %s", declaration[strings.LastIndexByte(declaration, ' ')+1:], value))
		}
	}
	return braces(heading, slices.Concat(locals, c.locals, []*piece{braces("apply", body...)})...)
}

func (c *control) prologue() []*piece {
	// Which storage a copy gets is a race, so a program with copies wipes what is stale.
	wipe := &piece{}
	for _, h := range c.plainHeaders() {
		if c.copies {
			wipe.children = append(wipe.children, line("if (!%s.isValid()) { %[1]s.setValid(); %[1]s.setInvalid(); }", h.name))
		}
	}
	for i := 0; c.copies && c.stacks && i < c.stackSize; i++ {
		wipe.children = append(wipe.children, line("if (!hdr.spare[%d].isValid()) { hdr.spare[%[1]d].setValid(); hdr.spare[%[1]d].setInvalid(); }", i))
	}
	if !c.isIngress() {
		return []*piece{wipe}
	}
	return []*piece{wipe, stmt("sm.egress_spec = (bit<9>) %s;", c.value(scalar{bits: 2}, 1))}
}

func (c *control) epilogue() []*piece {
	log := "hdr.log" + c.name
	all := []*piece{stmt("%s.setValid();", log)}
	for _, v := range c.logged() {
		all = append(all, stmt("%s.%s = %s;", log, logField(v), v.name))
	}
	if c.isIngress() {
		for i, failure := range []string{"PacketTooShort", "StackOutOfBounds", "HeaderTooShort", "ParserInvalidArgument", "Odd"} {
			all = append(all, stmt("if (sm.parser_error == error.%s) { %s.failure = %d; }", failure, log, i+1))
		}
	}
	return []*piece{group(all...)}
}

// requests returns the calls that ask for copies. Every field list has the count of laps,
// and a copy without one is told by its type, so that each packet ends.
func (c *control) requests() []*piece {
	if !c.copies {
		return nil
	}
	direction, again := "E2E", "recirculate"
	if c.isIngress() {
		direction, again = "I2E", "resubmit"
	}
	list := func() int { return pick(c.generator, 1, 2, 3) }
	calls := []string{
		fmt.Sprintf("clone_preserving_field_list(CloneType.%s, %s, %d);", direction, c.session(), list()),
		fmt.Sprintf("%s_preserving_field_list(%d);", again, list()),
		fmt.Sprintf("%s_preserving_field_list(%d);", again, list()),
	}
	if c.isIngress() {
		calls = append(calls, fmt.Sprintf("clone(CloneType.I2E, %s);", c.session()),
			fmt.Sprintf("sm.mcast_grp = (bit<16>) %s;", c.value(scalar{bits: 2}, 0)))
	}
	var all []*piece
	for _, call := range calls {
		if c.chance(45) {
			all = append(all, stmt("if (meta.laps < 2 && sm.instance_type != 1 && %s) { %s }", c.condition(0), call))
		}
	}
	return append(all, line("meta.laps = meta.laps + 1;"))
}

func (c *control) session() string {
	return pick(c.generator, "1", "2", "0x8001", "(bit<32>) "+c.value(scalar{bits: 2}, 0))
}

func (c *control) block(depth, count int) []*piece {
	var body []*piece
	for range count {
		s := c.statement(depth)
		s.optional = true
		body = append(body, s)
	}
	return body
}

func (c *control) nested(depth int) []*piece { return c.block(depth-1, 1+c.IntN(2)) }

func (c *control) statement(depth int) *piece {
	inControl := !c.inAction && !c.inLoop
	return choose(c.generator, []option[*piece]{
		{"", 20, true, c.assignment},
		{"slice target", 4, true, c.sliceAssignment},
		{"element target", 4, c.stacks, func() *piece { e := c.element(); return line("%s = %s;", e.name, c.value(e.scalar, 1)) }},
		{"", 8, depth > 0, func() *piece { return c.branch(c.condition(1), depth) }},
		{"switch", 2, depth > 0 && inControl, func() *piece { return c.switchOnValue(depth) }},
		{"table", 10, depth > 0 && inControl, func() *piece { return c.lookup(depth) }},
		{"action", 3, depth > 0, func() *piece { return c.callAction(depth) }},
		{"function", 2, true, c.callFunction},
		{"sub-control", 1, inControl, c.callControl},
		{"loop", 3, depth > 0 && (c.inAction || c.chance(15)), func() *piece { return c.loop(depth) }},
		{"leave loop", 4, c.inLoop, func() *piece { return line("if (%s) { %s; }", c.condition(0), pick(c.generator, "break", "continue")) }},
		{"leave", 2, true, c.leave},
		{"headers", 8, true, c.onHeaders},
		{"stacks", 4, c.stacks, c.onStacks},
		{"unions", 3, c.unions, c.onUnions},
		{"varbits", 3, c.varbits, c.onVarbits},
		{"register", 7, true, c.register},
		{"hash", 5, true, c.hash},
		{"externs", 4, true, c.otherExtern},
		{"structs", 2, true, c.onStructs},
	}...)
}

func (s *scope) target() variable { return pick(s.generator, s.variables...) }

func (s *scope) numberTarget() variable {
	for {
		if v := s.target(); !v.boolean {
			return v
		}
	}
}

func (s *scope) assignment() *piece {
	v := s.target()
	operator := "="
	if !v.boolean && s.chance(10) {
		operator = pick(s.generator, "+=", "-=", "^=", "|+|=")
	}
	return stmt("%s %s %s;", v.name, operator, s.value(v.scalar, s.IntN(4)))
}

// sliceAssignment leaves signed variables alone, for whose slices p4c makes ill-typed code.
func (s *scope) sliceAssignment() *piece {
	v := s.numberTarget()
	if v.signed {
		return s.assignment()
	}
	text, bits := s.sliceOf(v.name, v.bits)
	return stmt("%s = %s;", text, s.value(scalar{bits: bits}, 1))
}

func (c *control) branch(cond string, depth int) *piece {
	p := braces("if ("+cond+")", c.nested(depth)...)
	if c.chance(50) {
		return group(p, &piece{text: "else {", children: c.nested(depth), closing: "}", optional: true})
	}
	return p
}

func (c *control) switchOnValue(depth int) *piece {
	on, labels := c.value(scalar{bits: 2}, 1), []string{"0", "1", "3"}
	switch {
	case c.chance(20):
		on, labels = "meta.colour", []string{"colour_t.BLUE", "colour_t.RED"}
	case c.signs && c.chance(20):
		on, labels = c.value(scalar{bits: 8, signed: true}, 1), []string{"0", "127"}
	}
	return braces("switch ("+on+")", c.cases(labels, depth)...)
}

func (c *control) cases(labels []string, depth int) []*piece {
	if c.chance(60) {
		labels = append(labels, "default")
	}
	var all []*piece
	for i, label := range labels {
		if i+2 < len(labels) && c.chance(25) {
			all = append(all, line("%s:", label))
		} else {
			all = append(all, braces(label+":", c.nested(depth)...))
		}
	}
	return all
}

func (c *control) loop(depth int) *piece {
	i := variable{c.generator.name("i"), byteType}
	heading := fmt.Sprintf("for (bit<8> %s = 0; %[1]s < %s; %[1]s = %[1]s + 1)", i.name,
		pick(c.generator, "3", "(bit<8>) hdr.first.next[1:0]"))
	outer := *c
	c.readOnly, c.inLoop = append(slices.Clip(c.readOnly), i), true
	body := c.nested(depth)
	c.readOnly, c.inLoop = outer.readOnly, outer.inLoop
	return braces(heading, body...)
}

func (c *control) leave() *piece {
	how := pick(c.generator, "exit;", "return;", "mark_to_drop(sm);")
	if c.inAction && c.chance(15) {
		return line("%s", how)
	}
	return line("if (%s && %s) { %s }", c.condition(0), c.condition(0), how)
}

// action declares an action with some parameters, and returns its name.
func (c *control) action(depth int, params []variable, directions []string) string {
	outer := *c
	c.inAction, c.inLoop = true, false
	c.readOnly = slices.DeleteFunc(slices.Clone(c.readOnly), func(v variable) bool { return !strings.HasPrefix(v.name, "sm.") })
	var list []string
	for i, p := range params {
		list = append(list, fmt.Sprintf("%s%s %s", directions[i], p.scalar, p.name))
		if directions[i] == "inout " {
			c.variables = append(slices.Clip(c.variables), p, p, p)
		} else {
			c.readOnly = append(c.readOnly, p, p, p, p)
		}
	}
	body := c.nested(depth + 1)
	for _, p := range params {
		// A parameter is of little use unless it is stored, or compared.
		v := c.target()
		body = append(body, stmt("%s = %s;", v.name, convert(p.name, p.scalar, v.scalar)))
	}
	c.variables, c.readOnly, c.inAction, c.inLoop = outer.variables, outer.readOnly, outer.inAction, outer.inLoop
	name := c.generator.name("act")
	c.locals = append(c.locals, braces(fmt.Sprintf("action %s(%s)", name, strings.Join(list, ", ")), body...))
	return name
}

func (c *control) callAction(depth int) *piece {
	v, t := c.target(), c.numberType()
	params := []variable{{c.generator.name("x"), v.scalar}, {c.generator.name("y"), t}}
	// The action is declared outside the one in hand, and cannot see its parameters.
	outer := c.variables
	c.variables = slices.DeleteFunc(slices.Clone(outer), func(v variable) bool { return strings.HasPrefix(v.name, "x") })
	name := c.action(depth-1, params, []string{"inout ", "in "})
	c.variables = outer
	return line("%s(%s, %s);", name, v.name, c.value(t, 1))
}

func (c *control) callFunction() *piece {
	v, other := c.target(), c.target()
	inner := &scope{generator: c.generator, variables: []variable{{"x", other.scalar}}, readOnly: []variable{{"y", byteType}}, plain: true}
	name := c.generator.name("fn")
	c.globals = append(c.globals, braces(fmt.Sprintf("%s %s(inout %s x, in bit<8> y)", v.scalar, name, other.scalar),
		stmt("if (%s) { return %s; }", inner.condition(1), inner.value(v.scalar, 1)),
		inner.assignment(),
		line("return %s;", inner.value(v.scalar, 2))))
	return line("%s = %s(%s, %s);", v.name, name, other.name, c.value(byteType, 1))
}

func (c *control) callControl() *piece {
	inner := &scope{generator: c.generator, variables: under("h", c.pair), readOnly: []variable{{"y", byteType}}, plain: true}
	name := c.generator.name("Sub")
	c.globals = append(c.globals, braces("control "+name+"(inout pair_t h, in bit<8> y)", braces("apply",
		inner.assignment(), stmt("if (%s) { %s }", inner.condition(1), pick(c.generator, "return;", "exit;", "h.setValid();")), inner.assignment())))
	return line("%s.apply(%s, %s);", name, pick(c.generator, "hdr.a", "hdr.b"), c.value(byteType, 1))
}

func (c *control) onHeaders() *piece {
	h := pick(c.generator, c.plainHeaders()...)
	alike := slices.DeleteFunc(c.plainHeaders(), func(other header) bool { return other.typ != h.typ })
	return choose(c.generator, []option[*piece]{
		{"", 4, true, func() *piece { return line("%s.setValid();", h.name) }},
		{"", 3, true, func() *piece { return line("%s.setInvalid();", h.name) }},
		{"", 4, true, func() *piece { return line("%s = %s;", h.name, pick(c.generator, alike...).name) }},
		{"", 1, true, func() *piece { return line("%s = (%s) {#};", h.name, h.typ) }},
		{"", 1, true, func() *piece { return line("hdr.bulk.setValid();") }},
		{"", 2, h.typ == "pair_t" || h.typ == "tag_t", func() *piece {
			var values []string
			for _, f := range h.fields {
				values = append(values, c.value(f.scalar, 1))
			}
			return line("%s = { %s };", h.name, strings.Join(values, ", "))
		}},
		{"", 2, !c.copies, func() *piece {
			f := pick(c.generator, c.pair...)
			return line("{ pair_t own = hdr.a; own.%s = %s; hdr.a = hdr.b; hdr.b = own; }", f.name, c.value(f.scalar, 1))
		}},
	}...)
}

func (c *control) onStacks() *piece {
	return line("%s", pick(c.generator,
		fmt.Sprintf("hdr.tags.push_front(%d);", 1+c.IntN(c.stackSize+1)), "hdr.tags.push_front(1);",
		fmt.Sprintf("hdr.tags.pop_front(%d);", 1+c.IntN(c.stackSize+1)), "hdr.tags.pop_front(1);",
		"hdr.spare = hdr.tags;", "hdr.tags = hdr.spare;"))
}

func (c *control) onUnions() *piece {
	return line("%s", pick(c.generator, "hdr.u = hdr.us[0];", "hdr.us[1] = hdr.u;", "hdr.us.push_front(1);", "hdr.us.pop_front(1);"))
}

func (c *control) onVarbits() *piece {
	return line("%s", pick(c.generator, "hdr.q = hdr.p;", "hdr.q.data = hdr.p.data;", "if (hdr.q.isValid()) { hdr.p.data = hdr.q.data; }",
		"hdr.p.setInvalid(); hdr.p.setValid();"))
}

func (c *control) onStructs() *piece {
	return line("%s", pick(c.generator, "meta.inner = "+c.otherStruct+";", c.otherStruct+" = meta.inner;",
		"meta.inner = { y_z = "+c.otherStruct+".y_z, x = "+c.value(byteType, 1)+" };",
		"meta.colour = "+c.condition(0)+" ? colour_t.GREEN : colour_t.BLUE;"))
}
