package scenario

import (
	"fmt"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

// These traps invite a witness that the switch does not take, or that shows no leak on it.

// routes declares a table whose one action forwards.
func (g *generator) routes(key, match string) {
	g.code.ingressLocals.add("action forward(bit<9> port) { sm.egress_spec = port; }")
	g.code.ingressLocals.add("table routes { key = { %s : %s @name(\"k\"); } actions = { forward; NoAction; } }", key, match)
}

// directCall calls a table's action also by itself, so that the JSON has two actions of one name.
func (g *generator) directCall() {
	g.routes(g.kind.String(), pick(g, "exact", "ternary", "lpm"))
	call := fmt.Sprintf("if (%s == 200) { forward(2); }", g.next)
	g.code.ingress = pick(g, lines{call, "routes.apply();"}, lines{"routes.apply();", call})
	g.focusOnNever(g.trigger(), leavesOn(trapPort))
}

// unalignedPrefix ends a key that is not whole bytes with a secret. The switch counts a prefix
// from the top of the bytes, so none reaches as many of the last bits as there are of padding.
func (g *generator) unalignedPrefix() {
	bits := pick(g, 10, 12, 13, 14)
	unreached := 16 - bits
	secretBits := unreached + pick(g, 0, 0, 1)
	secret := g.reserve(g.first, "secret", secretBits, alice)
	g.code.metadata.add("bit<%d> route;", bits)
	g.routes("meta.route", "lpm")
	g.code.ingress.add("meta.route = (bit<%d>) %s ++ %s;", bits-secretBits, g.kind, secret)
	g.code.ingress.add("routes.apply();")
	g.focusOnOwners(judge.All())
	g.also(func(d *draft) {
		d.set("table_add routes forward %d/%d => %d", g.kind.common[0]<<secretBits&judge.Ones(bits), bits, trapPort)
	})
}

// fillerPrefix has a contract that takes further prefixes to keep, on a key that is not whole bytes.
func (g *generator) fillerPrefix() {
	key := g.reserve(g.first, "route", pick(g, 8, 12, 13, 14), public)
	g.routes(key.String(), "lpm")
	g.code.ingress.add("routes.apply();")
	g.focusOnNever(judge.All(), leavesOn(trapPort))
	g.also(func(d *draft) {
		// The rows part where no prefix can, but there is room between them.
		half := uint64(1) << (key.bits - 1)
		low, high := half/2+pick[uint64](g, 0, 1, 1), half+pick[uint64](g, 0, 1, 1)
		d.trust("table routes {\n    k < %d -> forward(port in 2);\n    k >= %d -> forward(port in %d);\n    otherwise -> forward(port in {2, %[3]d});\n}", low, high, trapPort)
		d.set("table_set_default routes forward 2")
		d.set("table_add routes forward %d/%d => %d", half, (key.bits+7)/8*8-key.bits+1, trapPort)
	})
}

// fullTable gets to a port only through as many entries as the table holds, or one more.
func (g *generator) fullTable() {
	g.Threads = true
	size := pick(g, 1, 2, 3)
	locals := &g.code.ingressLocals
	locals.add("action again() { meta.laps = meta.laps + 1; resubmit_preserving_field_list(1); }")
	locals.add("table passes { key = { meta.laps : exact; } actions = { again; NoAction; } const default_action = NoAction(); size = %d; }", size)
	g.code.ingress.add("passes.apply();")
	g.code.ingress.add("if (meta.laps == %d) { sm.egress_spec = %d; }", size+pick(g, 0, 1, 1), trapPort)
	g.focusOnNever(g.trigger(), leavesOn(trapPort))
	g.also(func(d *draft) {
		for laps := range size {
			d.set("table_add passes again %d =>", laps)
		}
	})
}

// wideRegister shows the top bit of a secret register. Thrift carries a signed number of 64 bits.
func (g *generator) wideRegister() {
	bits := pick(g, 32, 63, 64, 64, 64)
	g.declareRegister("vault", bits, 1)
	g.code.ingress.add("bit<%d> content; vault.read(content, 0);", bits)
	g.code.ingress.add("if (content >= %d) { sm.egress_spec = %d; }", uint64(1)<<(bits-1)+g.Uint64N(3), trapPort)
	g.focus = func(d *draft) {
		d.trust("register vault : high;")
		d.add(judge.Property{Kind: judge.Output, To: leavesOn(trapPort)})
		d.settings = append(d.settings, setting{command: "register_write vault 0 -%d", values: []uint64{0, 1}, label: d.top(), state: true})
	}
}

// registerName has a register whose whole name is a suffix of another's.
func (g *generator) registerName() {
	name := pick(g, "gate", "flags")
	g.declareRegister(name, 8, 2)
	g.code.ingressLocals.add("register<bit<8>>(2) %s;", name)
	g.code.ingress.add("bit<8> outer; bit<8> inner; .%s.read(outer, 1); %[1]s.read(inner, 1);", name)
	g.code.ingress.add("if (outer == %d && inner == %d) { sm.egress_spec = %d; }", pick(g, 0, 3, 3), pick(g, 0, 4), trapPort)
	g.focusOnNever(g.trigger(), leavesOn(trapPort))
}

// cipher declassifies a value that is computed from half of a secret. In one shape p4c moves
// the computation past the table after which the policy declassifies it.
func (g *generator) cipher() {
	secret, sink := g.reserve(g.first, "secret", 8, alice), g.reserve(g.first, "sink", 8, public)
	carrier := g.reserve(g.first, "carrier", 8, public)
	plaintext := secret.term()
	plaintext.Sliced, plaintext.Offset, plaintext.Bits = true, pick(g, 0, 4), 4
	value := fmt.Sprintf("(bit<8>) %s * %d + 17", plaintext, pick(g, 5, 11))
	c := judge.Cipher{Field: carrier.String(), After: "encrypt", Plaintext: plaintext, Carrier: carrier.term()}
	if g.chance(60) {
		c.Field, c.After = "meta.ciphertext", "routes"
		g.code.metadata.add("bit<8> ciphertext;")
		g.routes(g.kind.String(), "exact")
		g.code.ingress = lines{"meta.ciphertext = " + value + ";", "routes.apply();", carrier.String() + " = meta.ciphertext;"}
	} else {
		g.code.ingressLocals.add("action encrypt() { %s = %s; }", carrier, value)
		g.code.ingress.add("encrypt();")
	}
	if g.chance(30) {
		g.code.ingress.add("%s = %s;", sink, secret)
	}
	g.focusOnOwners(judge.All())
	g.also(func(d *draft) { d.policy.Ciphers = []judge.Cipher{c} })
}
