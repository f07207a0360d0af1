package scenario

import (
	"fmt"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

// These traps need a fact about a register's cells, or a long run.

// startSet relies on cells that start at 1, while the installed entries may leave one at 0.
func (g *generator) startSet() {
	size, trigger := pick(g, 2, 3, 4), g.trigger()
	cell := g.IntN(size)
	unwritten := either(g, cell, size)
	g.declareRegister("closed", 8, size)
	g.code.ingress.add("bit<8> shut; closed.read(shut, %d);", cell)
	g.code.ingress.add("if (%s && shut != 0) { mark_to_drop(sm); }", trigger)
	g.focusOnNever(trigger, judge.All())
	g.also(func(d *draft) {
		d.installed, d.contradicts = true, unwritten < size
		d.trust("register closed in %s;", pick(g, "1", "1..3"))
		for i := range size {
			if i != unwritten {
				d.set("register_write closed %d 1", i)
			}
		}
	})
}

// cellOfPort returns an index for each port. In the leaking variant, ports 1 and 2 share one.
func (g *generator) cellOfPort() string {
	const port = "(bit<32>) sm.ingress_port"
	return either(g, pick(g, "("+port+" + 1) >> 1", port+" & 4"), pick(g, port, port+" + 3", port+" ^ 1", port+" << 1"))
}

// cellPerPort gives each port back what it stored last.
func (g *generator) cellPerPort() {
	secret := g.reserve(g.first, "secret", 8, alice)
	index := g.cellOfPort()
	g.declareRegister("last", 8, pick(g, 8, 16, 64, 512))
	g.code.ingress.add("bit<8> before = 0; last.read(before, %s); last.write(%[1]s, %s);", index, secret)
	g.code.ingress.add("%s = before; sm.egress_spec = sm.ingress_port;", secret)
	g.focus = func(d *draft) {
		d.policy.Inputs = []judge.Input{{When: arrivesOn(1), Lines: []judge.Line{line(secret.String(), d.top())}}}
		d.add(judge.Property{Kind: judge.Output, To: leavesOn(2)})
	}
}

// gatePerPort opens a port's own gate at its first packet, for each port but one.
func (g *generator) gatePerPort() {
	index := g.cellOfPort()
	g.declareRegister("opened", 1, pick(g, 8, 64, 512))
	g.code.ingress.add("bit<1> open = 0; opened.read(open, %s);", index)
	g.code.ingress.add("if (open == 1) { sm.egress_spec = %d; }", trapPort)
	g.code.ingress.add("if (sm.ingress_port != 2) { opened.write(%s, 1); }", index)
	g.focusOnNever(arrivesOn(2), leavesOn(trapPort))
	g.also(func(d *draft) {
		d.trust("register opened in 0;")
		d.policy.Assumes = []judge.Cond{judge.Compare(judge.Less, inPort, judge.Constant(4))}
	})
}

// packetCount leaks from the nth packet of a kind on, unless its count stops short of that.
func (g *generator) packetCount() {
	secret, sink := g.secretAndSink()
	threshold, trigger := pick(g, 3, 9, 20, 31, 45), g.trigger()
	g.burst = threshold + 2
	g.declareRegister("seen", 16, 4)
	index := pick(g, "0", fmt.Sprintf("(bit<32>) %s[1:0]", g.next))
	leak := fmt.Sprintf("%s = %s;", sink, secret)
	if g.chance(40) {
		leak = fmt.Sprintf("sm.egress_spec = %d;", trapPort)
		g.focusOnNever(trigger, leavesOn(trapPort))
	}
	g.code.ingress = branch(trigger.String(), lines{
		fmt.Sprintf("bit<16> count; seen.read(count, %s);", index),
		fmt.Sprintf("if (count < %d) { seen.write(%s, count + 1); }", threshold-either(g, 0, 1), index),
		fmt.Sprintf("if (count >= %d) { %s }", threshold, leak),
	}, nil)
	g.also(func(d *draft) { d.trust("register seen in 0;") })
}

// lapCount sends a packet to a port after n recirculations, unless they stop short of that.
func (g *generator) lapCount() {
	g.Threads, g.oneHeader = true, true
	laps, trigger := pick(g, 2, 5, 22, 40), g.trigger()
	g.code.ingress.add("if (meta.laps == %d) { sm.egress_spec = %d; }", laps, trapPort)
	g.code.recirculateIf = fmt.Sprintf("%s && meta.laps < %d", trigger, laps-either(g, 0, 1))
	g.focusOnNever(trigger, leavesOn(trapPort))
}

// meterColour leaks once a meter has a colour, or a value that is none. Its buckets never refill.
func (g *generator) meterColour() {
	secret, sink := g.secretAndSink()
	g.code.globals.add("meter(1, MeterType.packets) limit;")
	g.code.ingress.add("bit<2> colour; limit.execute_meter(0, colour);")
	g.code.ingress.add("if (colour == %d) { %s = %s; }", either(g, pick(g, 1, 2), 3), sink, secret)
	g.also(func(d *draft) {
		d.set("meter_array_set_rates limit 0.000000001:%d 0.000000001:%d", 1+g.IntN(3), 6+g.IntN(3))
	})
}
