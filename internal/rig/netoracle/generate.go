package netoracle

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
)

// Ports bounds the numbers of the ports that a generated switch uses. A few have no link.
const Ports = 8

// dice makes the random choices.
type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0))} }

func (d dice) chance(percent int) bool { return d.IntN(100) < percent }

func oneOf[T any](d dice, options ...T) T { return options[d.IntN(len(options))] }

// someOf returns from one to most of the options.
func someOf[T any](d dice, most int, options ...T) []T {
	var some []T
	for _, i := range d.Perm(len(options))[:1+d.IntN(min(most, len(options)))] {
		some = append(some, options[i])
	}
	return some
}

type generator struct {
	dice
	*Network
	// The actions that this network uses. Each has few, so that they meet often.
	edits, routes, leaves []string
}

// Generate returns the network of a seed.
func Generate(seed uint64) *Network {
	g := &generator{dice: newDice(seed), Network: &Network{Wiring: Wiring{}}}
	g.chooseActions()
	g.topology()
	byContracts := g.chance(30)
	for _, s := range g.Switches {
		g.fill(s, byContracts && g.chance(60))
	}
	g.policy()
	return g.Network
}

func (g *generator) chooseActions() {
	g.edits = someOf(g.dice, 3, "set_x", "set_tag", "copy", "add", "swap", "push", "note", "stamp")
	g.routes = append(someOf(g.dice, 3, "flood", "mirror", "count_down", "drop"), "forward", "forward", "forward")
	g.leaves = someOf(g.dice, 4, "discard", "clear_x", "clear_y", "recall", "number", "pop", "cut", "again", "echo")
	switch g.IntN(10) {
	case 0, 1, 2:
		g.edits = append(g.edits[:1], "store", "load", "load", "wipe")
	case 3:
		// Which stale header a copy finds depends on the threads of a switch, so there are no copies.
		g.edits, g.routes, g.leaves = []string{"push", "peek"}, []string{"forward", "forward", "count_down"}, []string{"pop", "clear_x"}
	}
}

// topology makes a tree of switches, and adds links that close loops, some of them parallel.
func (g *generator) topology() {
	programs := someOf(g.dice, 3, machine, swapped, oneOf(g.dice, machine, wire))
	for i := range 2 + g.IntN(3) {
		s := &Switch{Name: fmt.Sprint("s", i+1), Program: oneOf(g.dice, programs...)}
		if i > 0 {
			g.link(s, oneOf(g.dice, g.Switches...))
		}
		g.Switches = append(g.Switches, s)
	}
	for range g.IntN(3) {
		pair := g.Perm(len(g.Switches))
		g.link(g.Switches[pair[0]], g.Switches[pair[1]])
	}
	for range 2 + g.IntN(2) {
		g.Hosts = append(g.Hosts, g.newPort(oneOf(g.dice, g.Switches...)))
	}
}

func (g *generator) link(a, b *Switch) {
	near, far := g.newPort(a), g.newPort(b)
	g.Wiring[near], g.Wiring[far] = far, near
}

func (g *generator) newPort(s *Switch) Port {
	number := g.IntN(Ports)
	for slices.Contains(s.ports, number) {
		number = (number + 1) % Ports
	}
	s.ports = append(s.ports, number)
	return Port{s.Name, number}
}

// portOf returns a port of s, which now and then has no link.
func (g *generator) portOf(s *Switch) int {
	if g.chance(5) {
		return g.IntN(Ports)
	}
	return oneOf(g.dice, s.ports...)
}

// fill gives a switch its commands, and perhaps the contracts that stand for them.
func (g *generator) fill(s *Switch, byContract bool) {
	// A clone, and a packet that recirculates, come from port 0.
	ports := slices.Compact(slices.Sorted(slices.Values(append([]int{0}, s.ports...))))
	var contracts []string
	if s.Program == wire {
		contracts = append(contracts, g.fillTable(s, "route", ports, 100, []string{"forward", "forward", "flood"}, "drop"))
	} else {
		contracts = append(contracts,
			g.fillTable(s, "route", ports, 100, g.routes, "drop"),
			g.fillTable(s, "edit", ports, 60, g.edits, "NoAction"),
			g.fillTable(s, "leave", ports, 40, g.leaves, "NoAction"))
		mirror := g.portOf(s)
		s.Commands = append(s.Commands, fmt.Sprint("mirroring_add 1 ", mirror))
		contracts = append(contracts, fmt.Sprintf("clone 1 -> %d;", mirror))
	}
	for node, group := range []int{1, 2} {
		members := strings.Trim(fmt.Sprint(someOf(g.dice, 3, s.ports...)), "[]")
		s.Commands = append(s.Commands,
			fmt.Sprint("mc_mgrp_create ", group), fmt.Sprint("mc_node_create ", g.IntN(3), " ", members), fmt.Sprint("mc_node_associate ", group, node))
		contracts = append(contracts, fmt.Sprintf("multicast %d -> {%s};", group, strings.ReplaceAll(members, " ", ", ")))
	}
	if byContract {
		s.Contracts = contracts
	}
}

// fillTable adds entries for some percent of the ports, and returns a contract that they keep.
func (g *generator) fillTable(s *Switch, table string, ports []int, percent int, actions []string, fallback string) string {
	const anything = "0&&&0 0&&&0"
	var rows []string
	for _, port := range ports {
		if !g.chance(percent) {
			continue
		}
		keys := []string{anything}
		if g.chance(45) {
			special := oneOf(g.dice, "1&&&1 0&&&0", "0&&&3 0&&&0", "2&&&2 0&&&0", "0x80&&&0x80 0&&&0", "0x10&&&0x10 0&&&0", "0&&&0 1&&&1", "0&&&0 0&&&255")
			keys = oneOf(g.dice, []string{special, anything}, []string{special, anything}, []string{special})
		}
		allowed := map[string]bool{}
		for priority, key := range keys {
			action := oneOf(g.dice, actions...)
			param, value := g.argument(s, action, port)
			s.Commands = append(s.Commands, fmt.Sprintf("table_add %s %s %d %s => %s %d", table, action, port, key, value, priority+1))
			if param != "" {
				param += " in " + value
			}
			allowed[action+"("+param+")"] = true
		}
		if !slices.Contains(keys, anything) {
			allowed[fallback+"()"] = true
		}
		rows = append(rows, fmt.Sprintf("port == %d -> %s; ", port, strings.Join(slices.Sorted(maps.Keys(allowed)), " | ")))
	}
	return fmt.Sprintf("table %s { %sotherwise -> %s(); }", table, strings.Join(rows, ""), fallback)
}

// argument returns the name and a value of the parameter of an action, if it has one.
func (g *generator) argument(s *Switch, action string, arrival int) (param, value string) {
	switch action {
	case "forward", "mirror", "count_down":
		to := g.portOf(s)
		if to == arrival { // a packet seldom goes straight back
			to = g.portOf(s)
		}
		return "to", fmt.Sprint(to)
	case "flood":
		return "group", oneOf(g.dice, "1", "2")
	case "set_x":
		return "value", oneOf(g.dice, "0", "1")
	case "set_tag":
		return "value", oneOf(g.dice, "0", "1", "2", "0x80", "0x41")
	case "store", "wipe", "load":
		return "index", oneOf(g.dice, "0", "0", "1")
	case "cut":
		return "length", oneOf(g.dice, "2", "3", "3", "4")
	}
	return "", ""
}

// policy has many properties, since each gets a verdict of its own.
func (g *generator) policy() {
	pol := &g.Policy
	pol.Registers = map[string]Start{}
	var anywhere Places
	for _, s := range g.Switches {
		if s.Program != wire {
			pol.Registers[s.Name] = oneOf(g.dice, AnyPublic, AnyPublic, Zero, Zero, AnySecret)
		}
		anywhere = append(anywhere, Port{s.Name, anyPort})
		for _, number := range s.ports {
			anywhere = append(anywhere, Port{s.Name, number})
		}
	}
	cond := func() Cond { return Cond{oneOf[byte](g.dice, 0, 0, 0, 0, 1, 2, 0x80, 0xc0)} }
	for range oneOf(g.dice, 1, 1, 2) {
		pol.Inputs = append(pol.Inputs, Input{someOf(g.dice, 2, g.Hosts...), cond(), oneOf(g.dice, fieldX, fieldX, secondByte, thirdByte, payload)})
	}
	add := func(p Property) {
		p.Name, p.When = fmt.Sprint("p", len(pol.Properties)+1), cond()
		pol.Properties = append(pol.Properties, p)
	}
	for _, to := range []Places{g.Hosts[:1], g.Hosts[1:], someOf(g.dice, 2, anywhere...), someOf(g.dice, 1, anywhere...)} {
		add(Property{Kind: Output, To: to, Hidden: oneOf(g.dice, nothing, nothing, fieldX, fieldX, secondByte, thirdByte)})
	}
	for _, kind := range []Kind{Never, Never, Reach} {
		p := Property{Kind: kind, From: someOf(g.dice, 2, g.Hosts...), FromWhen: cond(), To: someOf(g.dice, 2, oneOf(g.dice, g.Hosts, anywhere)...)}
		if g.chance(60) {
			p.Without = someOf(g.dice, 1, anywhere...)
		}
		add(p)
	}
}

// Traffic returns some packets that are worth sending into n.
func (n *Network) Traffic(seed uint64, count int) []Frame {
	return n.traffic(newDice(seed), count)
}

func (n *Network) traffic(d dice, count int) []Frame {
	packets := make([]Frame, count)
	for i := range packets {
		data := make([]byte, oneOf(d, 2, 3, 4, 4, 5, 5, 6))
		data[0] = byte(d.IntN(4)) | oneOf[byte](d, 0, 0, 0, 0x80, 0x40, 0xc0, 0x10)
		for j := 1; j < len(data); j++ {
			data[j] = d.value()
		}
		packets[i] = Frame{oneOf(d, n.Hosts...), data}
	}
	return packets
}

func (d dice) value() byte { return oneOf[byte](d, 0, 1, 2, 0xff) }
