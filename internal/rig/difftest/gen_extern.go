package difftest

import (
	"fmt"
	"slices"
	"strings"
)

func (c *control) declare(format string, args ...any) {
	c.locals = slices.Insert(c.locals, 0, line(format, args...))
}

// result returns what an extern can write: a variable, a slice of one, or now and then an element.
func (c *control) result() variable {
	v := c.numberTarget()
	switch {
	case !v.signed && c.chance(2):
		text, bits := c.sliceOf(v.name, v.bits)
		return variable{text, scalar{bits: bits}}
	case c.stacks && c.chance(4):
		index := pick(c.generator, c.operand(scalar{bits: 1})+" ^ hdr.first.kind[0:0]", "hdr.first.kind")
		return variable{"hdr.tags[" + index + "].more", byteType}
	}
	return v
}

// indexType returns a type whose values are seldom negative, since those stop the switch.
func (c *control) indexType() scalar {
	return scalar{bits: pick(c.generator, 2, 2, 8, 32, 32, 48), signed: c.signs && c.chance(3)}
}

// index returns one that is often in range, or is so in its low 32 bits.
func (c *control) index(t scalar) string {
	if c.chance(25) {
		return c.value(t, 1)
	}
	small := convert(c.value(scalar{bits: 2}, 0), scalar{bits: 2}, t)
	if t.bits > 32 && !t.signed {
		return fmt.Sprintf("(%s | (%s << 32))", small, c.value(t, 0))
	}
	return small
}

func (c *control) register() *piece {
	v := c.result()
	if len(c.registers) == 0 || c.chance(40) {
		r := register{c.generator.name("reg"), v.scalar, c.indexType()}
		c.registers = append(c.registers, r)
		c.declare("register<%s, %s>(%d) %s;", r.cell, r.index, pick(c.generator, 1, 3, 4), r.name)
		c.command("register_write %s.%s 0 %d", c.name, r.name, c.bitsOf(min(r.cell.bits, 30)))
	}
	r := c.registers[len(c.registers)-1]
	read := stmt("%s.read(%s, %s);", r.name, v.name, c.index(r.index))
	if strings.HasSuffix(v.name, "]") {
		read = stmt("%s.read(%s, 0);", r.name, v.name) // with another index, p4c refuses a slice
	}
	if v.scalar != r.cell {
		read = stmt("{ %s cell; %s.read(cell, %s); %s = %s; }", r.cell, r.name, c.index(r.index), v.name, convert("cell", r.cell, v.scalar))
	}
	write := stmt("%s.write(%s, %s);", r.name, c.index(r.index), c.value(r.cell, 1))
	switch {
	case c.copies && !c.isIngress():
		return read
	case c.copies:
		return group(read, stmt("if (meta.laps == 0) { %s }", write.text))
	case c.chance(50):
		return group(write, read)
	}
	return group(read, write)
}

func (c *control) hash() *piece {
	var parts []string
	for range 1 + c.IntN(4) {
		parts = append(parts, c.value(c.someType(), pick(c.generator, 0, 0, 0, 1)))
	}
	if c.varbits && c.chance(20) {
		parts = append(parts, "hdr.p.data")
	}
	if c.chance(10) {
		parts = slices.Insert(parts, pick(c.generator, 0, 0, 0, len(parts)), "hdr.b")
	}
	data := "{ " + strings.Join(parts, ", ") + " }"
	if c.chance(15) && !slices.ContainsFunc(c.pair, func(f variable) bool { return f.boolean }) {
		data = pick(c.generator, "hdr.a", "hdr.b")
	}
	bound := func() string {
		t := scalar{bits: pick(c.generator, 8, 16, 32, 64, 65), signed: c.signs && c.chance(2)}
		return pick(c.generator, c.literal(t), c.value(t, 0), "32w256", "64w0x100000000")
	}
	return line("hash(%s, HashAlgorithm.%s, %s, %s, %s);", c.result().name, c.algorithm(), bound(), data, bound())
}

func (c *control) otherExtern() *piece {
	return choose(c.generator, []option[*piece]{
		{"", 2, true, func() *piece {
			name, t := c.generator.name("cnt"), c.indexType()
			c.declare("counter<%s>(3, CounterType.packets) %s;", t, name)
			return line("%s.count(%s);", name, c.index(t))
		}},
		{"", 3, true, func() *piece {
			name, t := c.generator.name("mtr"), c.indexType()
			c.declare("meter<%s>(3, MeterType.%s) %s;", t, pick(c.generator, "bytes", "packets"), name)
			return line("%s.execute_meter(%s, %s);", name, c.index(t), c.result().name)
		}},
		{"", 3, true, c.random},
		{"", 3, true, func() *piece {
			return line("truncate(%s);", pick(c.generator, "70", "120", "32w60 + (bit<32>) "+c.value(scalar{bits: 7}, 0)))
		}},
		{"", 1, c.isIngress(), func() *piece { return line("digest(1, { %s, hdr.first.kind });", c.value(byteType, 1)) }},
		{"", 2, true, c.log},
		{"", 1, true, func() *piece {
			return line("%s(hdr.first.kind != 4 || %s);", pick(c.generator, "assert", "assume"), c.condition(0))
		}},
		{"", 1, c.isIngress(), func() *piece {
			return line("if (%s) { sm.priority = %s; }", c.condition(0), c.value(scalar{bits: 3}, 0))
		}},
	}...)
}

// random leaves the switch one number to pick, or none.
func (c *control) random() *piece {
	v := c.result()
	bound := convert(c.value(scalar{bits: 1}, 0), scalar{bits: 1}, v.scalar)
	if !v.signed {
		bound = c.value(v.scalar, 0)
	}
	return line("{ %s bound = %s; random(%s, bound, %s); }", v.scalar, bound, v.name, pick(c.generator, "bound", "0"))
}

func (c *control) log() *piece {
	values := fmt.Sprintf("{ %s, %s }", c.value(c.someType(), 1), pick(c.generator, "hdr.first.kind", "hdr.first.next", "meta.inner"))
	if c.chance(80) {
		return line(`log_msg("got {} and {}", %s);`, values)
	}
	format := pick(c.generator, "{} and {}", "got {}{}", "got {}", "got {} {} {}", "got {a} {b}", "got {} {")
	return line(`if (hdr.first.kind == 4) { log_msg("%s", %s); }`, format, values)
}
