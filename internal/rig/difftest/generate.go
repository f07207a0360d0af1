package difftest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Trial is a program, and what the switch is given for it.
type Trial struct {
	source   *piece
	Commands []string // for simple_switch_CLI
	Packets  []Packet
}

// Source returns the program.
func (t *Trial) Source() string { return t.source.String() }

// ports is how many ports the switch has. What a program sends to others is lost.
const ports = 4

// generator makes one trial.
type generator struct {
	*rand.Rand
	Trial
	names int

	// What this program has. Leaving much out of each makes the rest meet more often.
	copies, stacks, unions, varbits, signs bool
	skipped                                map[string]bool

	first, pair, tag, narrow, wide []variable // the fields of the header types
	meta                           []variable
	otherStruct                    string // a variable of the type of meta.inner
	stackSize                      int
	globals                        []*piece // functions and sub-controls
}

// Generate returns the trial of a seed.
func Generate(seed uint64) *Trial {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), skipped: map[string]bool{}}
	g.copies, g.stacks, g.signs = g.chance(35), g.chance(60), g.chance(60)
	g.unions, g.varbits = !g.copies && g.chance(40), !g.copies && g.chance(45)
	g.stackSize = pick(g, 2, 3, 4, 4, 4)
	types := g.types()
	parser, ingress, egress := g.parser(), g.control("In"), g.control("Out")
	g.source = &piece{children: slices.Concat(
		[]*piece{line("#define V1MODEL_VERSION 20200408"), line("#include <core.p4>"), line("#include <v1model.p4>")},
		types, g.globals,
		[]*piece{parser, g.checksums("Verify", "verify"), ingress, egress, g.checksums("Compute", "update"), g.deparser()},
		[]*piece{line("V1Switch(Parse(), Verify(), In(), Out(), Compute(), Deparse()) main;")},
	)}
	g.replication()
	g.packets()
	return &g.Trial
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func pick[T any](g *generator, options ...T) T { return options[g.IntN(len(options))] }

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) command(format string, args ...any) {
	g.Commands = append(g.Commands, fmt.Sprintf(format, args...))
}

// option is one way to make something. Each program leaves out some of those with a name.
type option[T any] struct {
	name    string
	weight  int
	allowed bool
	make    func() T
}

func choose[T any](g *generator, options ...option[T]) T {
	total := 0
	options = slices.DeleteFunc(options, func(o option[T]) bool {
		if _, decided := g.skipped[o.name]; !decided {
			g.skipped[o.name] = o.name != "" && g.chance(30)
		}
		return !o.allowed || g.skipped[o.name]
	})
	for _, o := range options {
		total += o.weight
	}
	at := g.IntN(total)
	for _, o := range options {
		if at < o.weight {
			return o.make()
		}
		at -= o.weight
	}
	panic("the weights do not add up")
}

// fields returns some fields that take whole bytes.
func (g *generator) fields(count int) []variable {
	var fields []variable
	bits := 0
	for range count {
		fields = append(fields, variable{g.name("f"), g.anyType()})
		bits += fields[len(fields)-1].bits
	}
	return padded(fields, bits)
}

func padded(fields []variable, bits int) []variable {
	if bits%8 == 0 {
		return fields
	}
	return append(fields, variable{"pad", scalar{bits: 8 - bits%8}})
}

func declarations(fields []variable) []*piece {
	var all []*piece
	for _, f := range fields {
		all = append(all, line("%s %s;", f.scalar, f.name))
	}
	return all
}

// under returns fields as members of parent.
func under(parent string, fields []variable) []variable {
	all := slices.Clone(fields)
	for i := range all {
		all[i].name = parent + "." + all[i].name
	}
	return all
}

func (g *generator) types() []*piece {
	g.first = append([]variable{{"kind", byteType}, {"next", byteType}}, g.fields(4+g.IntN(4))...)
	g.pair, g.tag, g.narrow, g.wide = g.fields(2+g.IntN(3)), append([]variable{{"more", byteType}}, g.fields(1+g.IntN(2))...), g.fields(1), g.fields(2)
	for range 4 {
		g.meta = append(g.meta, variable{g.name("m"), g.anyType()})
	}
	nested := []variable{{"x", byteType}, {"y_z", scalar{bits: 8, signed: g.signs}}}
	// p4c crashes on some programs that have both a stack and a struct in a header.
	firstFields := declarations(g.first)
	g.otherStruct = "meta.other"
	if !g.stacks && !g.unions {
		g.otherStruct, firstFields = "hdr.first.inner", append(firstFields, line("inner_t inner;"))
		g.first = append(g.first, under("inner", nested)...)
	}
	all := []*piece{
		line("error { Odd, Late }"),
		line("enum colour_t { RED, GREEN, BLUE }"),
		line("enum bit<8> code_t { NONE = 0, ONE = 1, LAST = 255 }"),
		braces("struct inner_t", line("%sbit<8> x;", g.fieldLists()), line("%s y_z;", nested[1].scalar)),
		braces("header first_t", firstFields...),
		braces("header pair_t", declarations(g.pair)...),
		braces("header tag_t", declarations(g.tag)...),
		braces("header narrow_t", declarations(g.narrow)...),
		braces("header wide_t", declarations(g.wide)...),
		line("header_union either_t { narrow_t narrow; wide_t wide; }"),
		line("header option_t { bit<8> size; varbit<%d> data; }", pick(g, 16, 32, 96)),
		line("header sums_t { bit<16> a; bit<32> b; }"),
		line("header bulk_t { bit<%d> a; bit<%[1]d> b; }", pick(g, 32, 32, 1000, 1800)),
		g.metadata(),
	}
	g.meta = append(g.meta, under("inner", nested)...)
	return append(all, g.logType(), g.headers())
}

func (g *generator) fieldLists() string {
	if !g.copies {
		return ""
	}
	return pick(g, "", "", "@field_list(1) ", "@field_list(2) ", "@field_list(1, 2) ")
}

func (g *generator) metadata() *piece {
	members := []*piece{line("@field_list(1, 2, 3) bit<8> laps;"), line("colour_t colour;"), line("inner_t other;"), line("%sinner_t inner;", g.fieldLists())}
	for _, m := range g.meta {
		members = append(members, line("%s%s %s;", g.fieldLists(), m.scalar, m.name))
	}
	return braces("struct metadata", members...)
}

// logged returns what a control writes to its log, so that it shows in the packet.
func (g *generator) logged() []variable {
	return append(under("meta", g.meta),
		variable{"sm.packet_length", scalar{bits: 32}}, variable{"sm.instance_type", scalar{bits: 32}},
		variable{"sm.ingress_port", scalar{bits: 9}}, variable{"sm.egress_rid", scalar{bits: 16}},
		variable{"sm.checksum_error", scalar{bits: 1}}, variable{"meta.laps", byteType})
}

func logField(v variable) string { return strings.ReplaceAll(v.name, ".", "_") }

func (g *generator) logType() *piece {
	fields, bits := []variable{{"failure", byteType}}, 0
	for _, v := range g.logged() {
		fields, bits = append(fields, variable{logField(v), v.scalar}), bits+v.bits
	}
	return braces("header log_t", declarations(padded(fields, bits))...)
}

// members returns the members of the struct of headers, as types and names.
func (g *generator) members() [][2]string {
	all := [][2]string{
		{"log_t", "logIn"}, {"log_t", "logOut"}, {"first_t", "first"}, {"sums_t", "sums"}, {"pair_t", "a"}, {"pair_t", "b"}, {"bulk_t", "bulk"},
	}
	if g.stacks {
		stack := fmt.Sprintf("tag_t[%d]", g.stackSize)
		all = append(all, [2]string{stack, "tags"}, [2]string{stack, "spare"})
	}
	if g.unions {
		all = append(all, [2]string{"either_t", "u"}, [2]string{"either_t[2]", "us"})
	}
	if g.varbits {
		all = append(all, [2]string{"option_t", "p"}, [2]string{"option_t", "q"})
	}
	return all
}

func (g *generator) headers() *piece {
	var members []*piece
	for _, m := range g.members() {
		members = append(members, line("%s %s;", m[0], m[1]))
	}
	return braces("struct headers", members...)
}

// header is a header variable.
type header struct {
	name, typ string
	fields    []variable
}

// plainHeaders returns the headers that code may use freely.
func (g *generator) plainHeaders() []header {
	all := []header{{"hdr.first", "first_t", g.first}, {"hdr.a", "pair_t", g.pair}, {"hdr.b", "pair_t", g.pair}}
	for i := 0; g.stacks && i < g.stackSize; i++ {
		all = append(all, header{fmt.Sprintf("hdr.tags[%d]", i), "tag_t", g.tag})
	}
	if g.unions {
		for _, u := range []string{"hdr.u", "hdr.us[0]", "hdr.us[1]"} {
			all = append(all, header{u + ".narrow", "narrow_t", g.narrow}, header{u + ".wide", "wide_t", g.wide})
		}
	}
	if g.varbits {
		size := []variable{{"size", byteType}}
		all = append(all, header{"hdr.p", "option_t", size}, header{"hdr.q", "option_t", size})
	}
	return all
}

func (g *generator) headerFields() []variable {
	// The first header is always there, so it gets twice the share.
	all := under("hdr.first", g.first)
	for _, h := range g.plainHeaders() {
		all = append(all, under(h.name, h.fields)...)
	}
	return all
}

func (g *generator) checksums(control, verb string) *piece {
	s := &scope{generator: g, variables: under("hdr.first", g.first), plain: true}
	var calls []*piece
	for range pick(g, 0, 0, 1, 2) {
		var data []string
		for range 1 + g.IntN(4) {
			// p4c gives BMv2 a bool as an expression, which it cannot load.
			if f := pick(g, g.headerFields()...); !f.boolean && (!g.copies || verb == "update") {
				data = append(data, f.name)
			}
		}
		data = append(data, pick(g, "hdr.first.kind", "8w7", "3w5"))
		if g.varbits && g.chance(40) {
			data = append(data, "hdr.p.data")
		}
		calls = append(calls, stmt("%s_checksum%s(%s, { %s }, hdr.sums.%s, HashAlgorithm.%s);", verb, pick(g, "", "_with_payload"),
			pick(g, "true", "hdr.a.isValid()", s.condition(1)), strings.Join(data, ", "), pick(g, "a", "a", "b"), g.algorithm()))
	}
	return braces("control "+control+"(inout headers hdr, inout metadata meta)", braces("apply", calls...))
}

func (g *generator) algorithm() string {
	return pick(g, "crc16", "crc32", "crc16_custom", "crc32_custom", "csum16", "csum16", "xor16", "identity", "identity")
}

func (g *generator) deparser() *piece {
	var body []*piece
	members := g.members()
	if g.chance(30) {
		g.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
	}
	for _, m := range members {
		if g.chance(95) {
			body = append(body, stmt("pkt.emit(hdr.%s);", m[1]))
		}
	}
	for _, extra := range []string{"pkt.emit(hdr.a);", "truncate(90);", `log_msg("out {}", { hdr.first.kind });`, "exit;"} {
		if g.chance(5) {
			body = slices.Insert(body, len(body)-g.IntN(2), stmt("%s", extra))
		}
	}
	return braces("control Deparse(packet_out pkt, in headers hdr)", braces("apply", body...))
}

func (g *generator) replication() {
	if !g.copies {
		return
	}
	g.command("mc_mgrp_create 1")
	g.command("mc_node_create 7 1 2")
	g.command("mc_node_associate 1 0")
	g.command("mc_mgrp_create 2")
	g.command("mc_node_create 300 3")
	g.command("mc_node_associate 2 1")
	g.command("mirroring_add 1 3")
	g.command("mirroring_add_mc 2 %d", pick(g, 1, 2))
}

// smallByte returns a byte that constants and packets often share.
func (g *generator) smallByte() byte {
	return pick(g, 0, 0, 0, 1, 1, 2, 3, 4, 0x7f, 0x80, 0xfe, 0xff, 0xff, byte(g.Uint32()))
}

func (g *generator) packets() {
	for range 24 {
		size := 190
		if g.chance(20) {
			size = 1 + g.IntN(size)
		}
		data, noise, filler := make([]byte, size), pick(g, 10, 50, 100), pick[byte](g, 0, 0, 0xff)
		for i := range data {
			switch {
			case i > 1 && !g.chance(noise):
				data[i] = filler
			case i > 1 && g.chance(40):
				data[i] = byte(g.Uint32())
			default:
				data[i] = g.smallByte()
			}
		}
		g.Packets = append(g.Packets, Packet{Port: g.IntN(2), Data: data})
	}
}
