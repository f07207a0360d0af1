package scenario

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

// These traps invite a wrong guess at what a name or a condition means.

// localHeader copies one field from a local header of the same type as a member.
func (g *generator) localHeader() {
	g.OddNames = true
	member := g.newHeader("outer")
	tested, copied := g.reserve(member, "code", pick(g, 8, 16), public), g.reserve(member, "hops", 8, public)
	g.fill(member, g.owner())
	local := member.alike("inner")
	local.hidden, copied.assigned = true, true
	g.code.parserLocals.add("%s inner;", member.typ)
	g.code.metadata.add("bit<%d> code;", tested.bits)
	g.fixed = []*header{member, local}
	if g.chance(25) {
		slices.Reverse(g.fixed)
	}
	g.fixed[1].extract = fmt.Sprintf("pkt.extract(%s); %s = inner.hops; meta.code = inner.code;", g.fixed[1].name, copied)
	value := tested.common[1]
	g.code.ingress.add("if (%s == %d) { mark_to_drop(sm); }", either(g, "meta.code", tested.String()), value)
	g.focusOnNever(tested.is(value), judge.All())
}

// nestedNames returns the names of a struct and of a member, and the one that p4c flattens them to.
func (g *generator) nestedNames() (outer, inner, flat string) {
	outer, inner = pick(g, "tunnel", "overlay", "vx"), pick(g, "id", "tag", "key_0")
	return outer, inner, outer + "_" + inner
}

// tags returns headers of one field and one type, under some names. The caller declares them.
func (g *generator) tags(bits int, names ...string) []*header {
	first := &header{name: names[0], typ: "tag_t"}
	g.reserve(first, "value", bits, alice)
	all := []*header{first}
	for _, name := range names[1:] {
		all = append(all, first.alike(name))
	}
	return all
}

// flattenedSibling has a header whose name looks like that of a member of the struct beside it.
func (g *generator) flattenedSibling() {
	g.OddNames = true
	secret, _ := g.secretAndSink()
	outer, inner, flat := g.nestedNames()
	tags := g.tags(pick(g, 8, 16), "hdr."+outer+".body", "hdr."+flat)
	sibling := tags[1].fields[0]
	sibling.owner = public
	g.code.types.add("struct nest_t { tag_t body; }")
	g.code.types.add("struct decoy_t { bit<8> %s; }", inner)
	g.code.metadata.add("decoy_t decoy;")
	g.code.members.add("nest_t %s; tag_t %s;", outer, flat)
	if g.chance(50) {
		g.fixed = tags
	} else {
		g.added = tags
		g.code.ingress.add("%s.setValid(); %s.setValid();", tags[0].name, tags[1].name)
	}
	g.code.ingress.add("%s = %s;", either(g, sibling, tags[0].fields[0]), cast(secret, sibling.bits))
}

// flattenedMetadata has a field of metadata whose name looks like that of a nested header.
func (g *generator) flattenedMetadata() {
	g.OddNames = true
	secret, sink := g.secretAndSink()
	outer, inner, flat := g.nestedNames()
	g.fixed = g.tags(pick(g, 8, 16), "hdr."+outer+".body", "hdr."+outer+"."+inner)
	g.code.types.add("struct nest_t { tag_t body; tag_t %s; }", inner)
	g.code.members.add("nest_t %s;", outer)
	g.code.metadata.add("bit<%d> %s;", secret.bits, flat)
	g.code.ingress.add("meta.%s = %s + 1;", flat, sink)
	g.code.ingress.add("%s = %s;", either(g, sink, secret), cast(g.fixed[1].fields[0], sink.bits))
	// The JSON then quotes the metadata after the header.
	g.code.afterStamp.add("%s = meta.%s;", secret, flat)
}

// renamedFields swaps the names of two fields with annotations, which p4c's back end half follows.
func (g *generator) renamedFields() {
	g.OddNames = true
	_, sink := g.secretAndSink()
	h, bits := g.newHeader("renamed"), pick(g, 4, 8)
	a, b := g.reserve(h, "left", bits, alice), g.reserve(h, "right", bits, public)
	a.annotation, b.annotation = `@name("right") `, `@name("left") `
	g.fill(h)
	g.fixed = []*header{h}
	g.code.ingress.add("%s = %s;", sink, cast(either(g, b, a), sink.bits))
}

// renamedHeaders swaps the names of two headers in the compiled JSON.
func (g *generator) renamedHeaders() {
	g.OddNames = true
	_, sink := g.secretAndSink()
	g.fixed = g.tags(pick(g, 8, 16), "hdr.left", "hdr.right")
	left, right := g.fixed[0].fields[0], g.fixed[1].fields[0]
	right.owner = public
	g.code.members.add(`@name("right") tag_t left; @name("left") tag_t right;`)
	g.code.ingress.add("%s = %s;", sink, cast(either(g, left, right), sink.bits))
}

// truncatedHeader adds a header to every packet, and then cuts it off some.
func (g *generator) truncatedHeader() {
	h := g.newHeader("trailer")
	id := g.reserve(h, "id", pick(g, 8, 16), public)
	g.added = []*header{h}
	g.code.ingress.add("%s.setValid(); %s = 7;", h.name, id)
	control := pick(g, &g.code.ingress, &g.code.egress)
	control.add("if (%s) { truncate(%d); }", g.trigger(), either(g, 1+g.IntN(4), 200))
	tagged := pick(g, id.is(7), judge.Cond{Op: judge.Valid, Name: h.name}, judge.Compare(judge.Less, id.term(), judge.Constant(9)))
	g.focusOnNever(judge.All(), tagged.Negated())
}

// queueField drops late packets, but in ingress, where the field that would say so is still 0.
func (g *generator) queueField() {
	name := pick(g, "deq_timedelta", "enq_timestamp", "egress_global_timestamp")
	late, trigger := judge.Cond{Op: judge.Ticked, Name: name}, g.trigger()
	control := either(g, &g.code.ingress, &g.code.egress)
	control.add("if (%s && sm.%s > 0) { mark_to_drop(sm); }", trigger, name)
	g.focusOnNever(judge.All(trigger, late), judge.All())
	g.also(func(d *draft) {
		switch g.IntN(3) {
		case 0:
			d.policy.Inputs = []judge.Input{{When: judge.All(), Lines: []judge.Line{line("standard_metadata."+name, d.top())}}}
		case 1:
			d.policy.Assumes = []judge.Cond{late}
		case 2:
			d.policy.Releases = []judge.Cond{late}
		}
	})
}

// stateName gives a state with code in it a name like those that p4c makes up.
func (g *generator) stateName() {
	g.OddNames = true
	secret, sink := g.secretAndSink()
	other := g.reserve(g.first, "other", secret.bits, alice)
	sink.assigned = true
	g.trigger()
	state := &header{name: "code", hidden: true, state: pick(g, "noMatch", "noMatch", "noMatch_0", "start_0"), selector: g.kind}
	target := either(g, sink, other)
	state.extract = fmt.Sprintf("if (%s != 77) { %s = %s; } %[2]s = %[2]s ^ %[3]s >> 1;", g.next, target, secret)
	g.oneHeader, g.fixed = true, []*header{state}
}
