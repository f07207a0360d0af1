package scenario

import (
	"fmt"
	"strings"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

// table is an ordinary table. Its actions forward, write a field, or drop.
type table struct {
	name, match string
	key, target *variable
}

// half returns the least key of the upper half of the table's keys. Contracts part them there.
func (t *table) half() uint64 { return 1 << (t.key.bits - 1) }

func (s scope) lookup() lines {
	t := &table{name: s.name("table"), key: pick(s.generator, s.kind, s.readable(public)), target: s.writable(public)}
	t.match = pick(s.generator, "exact", "ternary")
	if t.key.bits%8 == 0 && s.chance(40) {
		t.match = "lpm"
	}
	s.tables = append(s.tables, t)
	locals := &s.code.ingressLocals
	locals.add("action %s_forward(bit<9> port) { sm.egress_spec = port; }", t.name)
	locals.add("action %s_set(bit<%d> value) { %s = value; }", t.name, t.target.bits, t.target)
	locals.add("action %s_drop() { mark_to_drop(sm); }", t.name)
	locals.add("table %s { key = { %s : %s @name(\"k\"); } actions = { %[1]s_forward; %[1]s_set; %[1]s_drop; NoAction; } }", t.name, t.key, t.match)
	if s.chance(30) {
		s.depth++
		return branch(t.name+".apply().hit", s.assignment(), nil)
	}
	return lines{t.name + ".apply();"}
}

// setting is a command that may end in a value which the two runs need not share.
type setting struct {
	command string
	values  []uint64 // those that it may end in, if any
	label   judge.Label
	state   bool // it writes a register, and so is no entry
}

// fill installs entries in a table and, if asked, gives the policy a contract that they keep.
// The lower half of the keys may go to two ports, and the upper half may get a secret value.
func (d *draft) fill(t *table, contract bool) {
	lowest := d.Uint64N(ordinaryPorts - 1)
	label := public
	if contract {
		label = d.label(t.target.owner)
	}
	fallback := pick(d.generator, "NoAction", t.name+"_drop")
	d.set("table_set_default %s %s", t.name, fallback)
	listed := map[uint64]bool{}
	for priority, key := range append([]uint64{d.Uint64N(t.half()), t.half()}, t.key.common...) {
		match, first := d.match(t, key)
		if listed[first] {
			continue
		}
		listed[first] = true
		action, values, secret := "forward", []uint64{lowest + d.Uint64N(2)}, public
		if key >= t.half() {
			action, values, secret = "set", t.target.common, label
		}
		command := fmt.Sprintf("table_add %s %[1]s_%s %s => %%d", t.name, action, match)
		if t.match == "ternary" {
			command += fmt.Sprint(" ", priority+1)
		}
		d.settings = append(d.settings, setting{command: command, values: values, label: secret})
	}
	if !contract {
		return
	}
	hit, miss := pick(d.generator, "", "hit "), pick(d.generator, "", "miss ")
	d.trust("table %s {\n    k < %d -> %s%[1]s_forward(port in %[4]d..%d) | %s%s();\n    otherwise -> %[3]s%[1]s_set(value : %[8]s) | %[6]s%[7]s();\n}",
		t.name, t.half(), hit, lowest, lowest+1, miss, fallback, d.policy.NameOf(label))
	beyond := judge.Compare(judge.AtLeast, outPort, judge.Constant(lowest+2))
	if t.key == d.kind {
		d.suggested = append(d.suggested, fact{judge.Compare(judge.Less, t.key.term(), judge.Constant(t.half())), beyond})
	}
}

// match returns a match that covers a key and stays in its half, and the first key that it covers.
func (g *generator) match(t *table, key uint64) (text string, first uint64) {
	length := min(t.key.bits, pick(g, 1, 2, t.key.bits, t.key.bits))
	mask := judge.Ones(length) << (t.key.bits - length)
	switch t.match {
	case "lpm":
		return fmt.Sprintf("%d/%d", key&mask, length), key & mask
	case "ternary":
		return fmt.Sprintf("%d&&&%d", key&mask, mask), key & mask
	default:
		return fmt.Sprint(key), key
	}
}

// register is a register that both controls can use.
type register struct {
	name       string
	bits, size int
	owner      judge.Label
}

// declareRegister adds a register that policies leave alone.
func (g *generator) declareRegister(name string, bits, size int) {
	g.code.globals.add("register<bit<%d>>(%d) %s;", bits, size, name)
}

func (g *generator) newRegister(name string, bits, size int, owner judge.Label) {
	g.declareRegister(name, bits, size)
	g.registers = append(g.registers, &register{name, bits, size, owner})
}

// start gives a register its first contents and, in some policies, a label and a set for them.
func (d *draft) start(r *register) {
	values, label, declaration := []uint64{0, 1, 2, 200}, public, ""
	if d.chance(40) {
		values = values[:1+d.IntN(3)]
		declaration = fmt.Sprintf(" in 0..%d", len(values)-1)
	}
	if d.chance(60) {
		label = d.label(r.owner)
		declaration += " : " + d.policy.NameOf(label)
	}
	if declaration != "" {
		d.trust("register %s%s;", r.name, declaration)
	}
	for cell := range r.size {
		command := fmt.Sprintf("register_write %s %d %%d", r.name, cell)
		d.settings = append(d.settings, setting{command: command, values: values, label: label, state: true})
	}
}

// group is a multicast group or a clone session.
type group struct {
	kind         string // as a contract names it
	id           int
	ports        []int
	throughGroup bool // the session names a multicast group of the same number, and not a port
}

// multicast installs group 1, the only one that the programs name.
func (g *generator) multicast(ports ...int) {
	g.Threads = true
	g.groups = append(g.groups, group{kind: "multicast", id: 1, ports: ports})
}

func (g *generator) session(id int, throughGroup bool, port int) {
	g.Threads = true
	g.groups = append(g.groups, group{kind: "clone", id: id, ports: []int{port}, throughGroup: throughGroup})
}

// replicate installs the groups and sessions and, if asked, gives the policy their contracts.
func (d *draft) replicate(contracts bool) {
	nodes := 0
	for _, g := range d.groups {
		ports := strings.Trim(fmt.Sprint(g.ports), "[]")
		if g.kind == "multicast" || g.throughGroup {
			d.set("mc_mgrp_create %d", g.id)
			d.set("mc_node_create 0 %s", ports)
			d.set("mc_node_associate %d %d", g.id, nodes)
			nodes++
		}
		if g.throughGroup {
			d.set("mirroring_add_mc %d %[1]d", g.id)
		} else if g.kind == "clone" {
			d.set("mirroring_add %d %s", g.id, ports)
		}
		if contracts {
			d.trust("%s %d -> {%s};", g.kind, g.id, strings.ReplaceAll(ports, " ", ", "))
		}
	}
}
