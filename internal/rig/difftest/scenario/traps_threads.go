package scenario

// These traps leak only in some orders of the switch's threads. It has one for ingress, and
// four for egress, which share the ports by their number modulo 4.

// delay declares an action that takes a while, so that threads overlap, and returns its call.
func (g *generator) delay(locals *lines) string {
	if len(g.code.metadata) == 0 {
		g.code.metadata.add("bit<32> sum;")
	}
	name := g.name("delay")
	locals.add("action %s() { for (bit<8> i = 0; i < %d; i = i + 1) { meta.sum = meta.sum * 31 + 7; } }", name, pick(g, 60, 120, 200))
	return name + "();"
}

// copiesInterleave has one copy clear a cell and read it back, while another stores a secret.
func (g *generator) copiesInterleave() {
	secret, sink := g.secretAndSink()
	g.declareRegister("scratch", secret.bits, 2)
	if g.chance(65) {
		g.multicast(pick(g, []int{0, 1, 2, 3}, []int{1, 2}, []int{0, 1, 2})...)
		g.code.ingress.add("sm.mcast_grp = 1;")
	} else {
		g.session(5, false, 1)
		g.code.ingress.add("sm.egress_spec = 2; clone(CloneType.I2E, 5);")
	}
	delay := g.delay(&g.code.egressLocals)
	g.code.egress.add("if (sm.egress_port == 1) { scratch.write(0, 0); %s scratch.read(%s, 0); }", delay, sink)
	g.code.egress.add("else { %s scratch.write(%d, %s); }", pick(g, delay, ""), either(g, 0, 1), secret)
	g.also(func(d *draft) { d.installed = g.chance(50) })
}

// copiesOvertake stores a secret, and leaves it to one copy to clear it before another reads it.
func (g *generator) copiesOvertake() {
	secret, sink := g.secretAndSink()
	g.declareRegister("box", secret.bits, 1)
	c := &g.code
	early := either(g, "", " box.write(0, 0);")
	if g.chance(50) {
		g.session(5, false, 2)
		c.ingress.add("if (meta.laps == 0) {")
		c.ingress.add("    box.write(0, %s);%s meta.laps = 1; clone(CloneType.I2E, 5); resubmit_preserving_field_list(1);", secret, early)
		c.ingress.add("} else { box.read(%s, 0); }", sink)
		c.egress.add("if (sm.instance_type == 1) { %s box.write(0, 0); }", pick(g, "", g.delay(&c.egressLocals)))
	} else {
		g.multicast(1, 2)
		c.ingress.add("box.write(0, %s);%s sm.mcast_grp = 1;", secret, early)
		c.egress.add("if (sm.egress_port == 1) { %s box.write(0, 0); } else { box.read(%s, 0); }", pick(g, "", g.delay(&c.egressLocals)), sink)
	}
	g.also(func(d *draft) { d.installed = true })
}

// cloneStorage wipes a secret header in ingress and in egress. A clone through a group is
// parsed in one more storage, which neither wipes.
func (g *generator) cloneStorage() {
	h := g.newHeader("key")
	secret := g.reserve(h, "secret", pick(g, 8, 16), alice)
	sink := g.reserve(g.first, "sink", secret.bits, public)
	g.trigger()
	h.selector, h.hidden = g.kind, g.chance(50)
	g.oneHeader, g.fixed = true, []*header{h}
	throughGroup := g.leaky()
	g.session(5, throughGroup, 1)
	g.code.ingress.add("clone(CloneType.I2E, 5); %s = 0; mark_to_drop(sm);", secret)
	g.code.egress.add("if (!%s.isValid()) { %s = %s; }", h.name, sink, secret)
	g.code.egress.add("%s = 0;", secret)
	g.focusOnOwners(leavesOn(1))
	g.also(func(d *draft) { d.installed = !throughGroup || g.chance(50) })
}

// storageOrder lets a secret decide whether egress drops a copy, and so whose storage the next packet gets.
func (g *generator) storageOrder() {
	secret, sink := g.secretAndSink()
	secret.common = []uint64{0, 1}
	g.runLength = 48 // it takes two packets in a row, and then shows only at times
	h := g.newHeader("mark")
	port := g.reserve(h, "port", 8, public)
	h.hidden, g.added = true, []*header{h}
	trigger, ports := g.trigger(), pick(g, []int{2, 6}, []int{1, 5}, []int{0, 4})
	g.multicast(ports...)
	stale := either(g, cast(port, sink.bits), "0")
	g.code.ingress.add("if (%s) { sm.mcast_grp = 1; } else { %s = %s; sm.egress_spec = 3; }", trigger, sink, stale)
	g.code.egress.add("if (%s) {", trigger)
	g.code.egress.add("    %s.setValid(); %s = (bit<8>) sm.egress_port;", h.name, port)
	g.code.egress.add("    if (sm.egress_port == %d && %s == 1) { mark_to_drop(sm); }", ports[1], secret)
	g.code.egress.add("}")
	g.focusOnOwners(leavesOn(3))
}
