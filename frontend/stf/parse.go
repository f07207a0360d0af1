package stf

import (
	"encoding/hex"
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Test is an STF file, resolved against a program.
type Test struct {
	prog    *ir.Program
	steps   []func(*bench) error
	expects map[int][]expectation // by port; has every port that the test mentions
	// watchesAll is set if a packet on a port that the test does not mention is a failure.
	watchesAll bool
	abort      source.Pos // where the test says that the switch stops, if it does
}

type expectation struct {
	pos    source.Pos
	digits string // lower-case hexadecimal, and *
	whole  bool   // no more bytes may follow
}

// Load reads the test in a file.
func Load(prog *ir.Program, path string) (*Test, error) {
	text, err := source.ReadText(path)
	if err != nil {
		return nil, err
	}
	return Parse(prog, path, text)
}

// Parse reads a test from the text of the named file.
func Parse(prog *ir.Program, name, text string) (*Test, error) {
	p := &parser{Test: &Test{prog: prog, expects: map[int][]expectation{}}}
	p.tables = slices.DeleteFunc(slices.Clone(prog.Tables), func(t *ir.Table) bool { return t.Hidden })
	commands, directives := p.commands(), p.directives()
	maps.Copy(directives, commands)
	for line := range strings.SplitSeq(text, "\n") {
		p.scanner = scanner{file: name, number: p.number + 1, line: line}
		switch {
		case p.more():
			p.command(commands)
		case p.accept("#") && p.accept(directiveMark):
			p.command(directives)
		}
		if p.err != nil {
			return nil, p.err
		}
	}
	if p.pending.IsValid() {
		return nil, source.Errorf(p.pending, "no packet follows this directive")
	}
	if p.packets == 0 && !p.expecting {
		return nil, source.Errorf(source.Pos{File: name}, "the test sends no packet and expects none")
	}
	p.watchesAll = p.watchesAll || !p.expecting
	return p.Test, nil
}

const directiveMark = "p4ifc:"

type parser struct {
	*Test
	scanner
	tables    []*ir.Table // those that the control plane knows
	start     source.Pos  // of the command at hand
	packets   int
	expecting bool

	next    interp.Packet // what directives have said of the next packet
	pending source.Pos    // the last of those directives
	calls   map[string][]*ir.Call
}

func (p *parser) commands() map[string]func() {
	ignore := func() { p.at = len(p.line) }
	refuse := func(why string) func() {
		return func() { p.err = source.Errorf(p.start, "this command is not supported: %s", why) }
	}
	rates := refuse("the interpreter has no clock, so meters have no rates")
	all := map[string]func(){
		"add": p.add, "setdefault": p.setDefault, "packet": p.packet, "expect": p.expect,
		"no_packet": func() { p.watchesAll = true }, "wait": func() {},

		"register_write": p.writeRegister, "register_reset": p.resetRegister,

		"mirroring_get": ignore, "register_read": ignore, "meter_get_rates": ignore,
		"counter_read": ignore, "counter_write": ignore,

		"meter_set_rates": rates, "meter_array_set_rates": rates,
		"check_counter": refuse("the interpreter keeps no counters"),
		"remove":        refuse("p4c's runner for BMv2 does not remove entries either"),
	}
	for _, name := range []string{
		"mc_mgrp_create", "mc_node_create", "mc_node_update", "mc_node_associate", "mirroring_add", "mirroring_add_mc", "mirroring_delete",
	} {
		all[name] = p.passOn(name)
	}
	return all
}

func (p *parser) command(known map[string]func()) {
	name := p.name("a command")
	p.start = p.pos(name.at)
	read := known[strings.ToLower(name.text)]
	if read == nil {
		p.failf(name.at, "unknown command %.40q%s", name.text, source.Suggest(name.text, slices.Sorted(maps.Keys(known))))
		return
	}
	if read(); p.more() {
		p.expected("the end of the line")
	}
}

// then adds a step that cannot fail to the test.
func (p *parser) then(step func(*bench)) {
	p.steps = append(p.steps, func(b *bench) error {
		step(b)
		return nil
	})
}

func (p *parser) port() int { return p.integer("a port", p.prog.OutPort.Bits) }

// digits reads the hexadecimal digits of a packet, which spaces may part anywhere.
func (p *parser) digits(wildcards bool) string {
	var all strings.Builder
	for p.more() && (!wildcards || !p.sees("$")) {
		some := p.span(func(c byte) bool { return isHex(c) || wildcards && c == '*' })
		if some.text == "" {
			p.expected("a hexadecimal digit")
		}
		all.WriteString(some.text)
	}
	return strings.ToLower(all.String())
}

func (p *parser) packet() {
	packet, pos := p.next, p.start
	packet.Port = p.integer("a port", p.prog.InPort.Slot.Bits)
	var err error
	if packet.Data, err = hex.DecodeString(p.digits(false)); err != nil {
		p.failf(p.at, "the packet ends in half a byte")
	}
	if p.expects[packet.Port] == nil {
		p.expects[packet.Port] = []expectation{}
	}
	p.steps = append(p.steps, func(b *bench) error { return b.send(pos, packet) })
	p.next, p.pending, p.packets = interp.Packet{}, source.Pos{}, p.packets+1
}

func (p *parser) expect() {
	port := p.port()
	p.expects[port] = append(p.expects[port], expectation{pos: p.start, digits: p.digits(true), whole: p.accept("$")})
	p.expecting = true
}

func (p *parser) writeRegister() {
	r := p.register()
	if r == nil {
		return
	}
	p.skipSpace()
	at, index := p.at, p.integer("an index", countBits)
	if index >= r.Size {
		p.failf(at, "register %s has only %d cells", r.Name, r.Size)
	}
	v := p.value("a cell of "+r.Name, r.Bits)
	p.then(func(b *bench) { b.sw.SetRegister(r, index, v) })
}

func (p *parser) resetRegister() {
	r := p.register()
	p.then(func(b *bench) { b.sw.ResetRegister(r) })
}
