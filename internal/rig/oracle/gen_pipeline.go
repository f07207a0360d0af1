package oracle

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// groupIDs is the number of groups and of sessions that a program can name, from 1 on.
const groupIDs = 2

// pipeline writes the stages, in the manner of v1model.
func (g *generator) pipeline() {
	stage := func(name string) *ir.Stage {
		s := &ir.Stage{Name: name}
		g.prog.Stages = append(g.prog.Stages, s)
		return s
	}
	arrival, ingress := stage("arrival"), stage("ingress")
	defer g.giveThreads()
	g.first = true
	arrival.Body = slices.Concat(g.arrive(), g.parser(), code{g.fork(ingress, true)})
	g.first = false

	var again *ir.Stage
	if g.loops {
		again = stage("again")
		again.Body = append(g.parser(), g.fork(ingress, true))
	}
	g.fuel = 2 + g.below(5)
	ingress.Body = slices.Concat(g.route(), g.taint(), g.body(false, g.fuel), g.nearMiss(false), g.channels(), g.expose())
	if g.fuel = 1; g.flip() {
		ingress.Body = append(ingress.Body, g.nearMiss(false)...)
	}
	if !g.egress && !g.replicas && !g.loops {
		ingress.Body = slices.Concat(ingress.Body, g.late, code{g.assign(g.prog.OutPort, g.spec), g.unlessDropped(g.send())})
		return
	}
	egress := stage("egress")
	g.fuel = g.below(4) / 3
	ingress.Body = slices.Concat(ingress.Body, g.afterIngress(again, egress), g.body(false, g.fuel), g.afterForks)
	if g.reads(g.depth) {
		egress.Body = code{&ir.Supply{Dst: g.depth.Slot, Input: g.depth}}
	}
	g.fuel = g.below(4)
	egress.Body = slices.Concat(egress.Body, g.body(false, g.fuel), g.late, g.expose(), g.afterEgress(again, egress))
}

// giveThreads may put the stages on threads as v1model does, with two for egress.
func (g *generator) giveThreads() {
	if g.flip() {
		return
	}
	first := &ir.Threads{Count: 1}
	for _, stage := range g.prog.Stages {
		if stage.Threads = first; stage.Name == "egress" {
			stage.Threads = &ir.Threads{Count: 2}
		}
	}
}

// route lets the sender pick the port, so that an output on some ports sees packets.
func (g *generator) route() code {
	c := oneOf(g, g.cells[:len(g.fields)]...)
	if g.unseen == nil && g.flip() || c.high {
		return nil
	}
	return code{g.assign(g.spec, ir.NewBinary(ir.Xor, ir.Resize(c.expr(), g.spec.Bits), g.constant(g.spec.Bits)))}
}

// taint makes sure that the high variable starts with a secret in it.
func (g *generator) taint() code {
	for _, c := range g.cells {
		if c.high && c != g.scratch[0] && !g.chance(20) {
			return code{g.write(g.scratch[0], c.expr())}
		}
	}
	return nil
}

// expose may show a variable, mostly a public one, so that what reached it matters.
func (g *generator) expose() code {
	c := oneOf(g, g.scratch...)
	if g.probes != nil && g.chance(75) {
		c = oneOf(g, g.fields...)
	}
	if c.high && !g.chance(2*g.slip) {
		return nil
	}
	out := g.target(false)
	if g.probes == nil && g.flip() {
		out = cell{slot: g.spec, bits: g.spec.Bits}
	}
	return code{g.write(out, ir.NewBinary(ir.Xor, out.expr(), ir.Resize(c.expr(), out.bits)))}
}

func (g *generator) reads(in *ir.Input) bool {
	return g.pol.Named[in] || slices.ContainsFunc(g.cells, func(c cell) bool { return c.slot == in.Slot })
}

func (g *generator) arrive() code {
	var body code
	for _, in := range g.prog.Inputs {
		if g.reads(in) {
			body = append(body, &ir.Supply{Dst: in.Slot, Input: in, Early: in == g.depth && g.flip()})
		}
	}
	for _, h := range g.headers {
		if g.leftovers && g.chance(65) {
			body = append(body, g.staleHeader(h))
		}
	}
	if g.probes != nil {
		body = append(body, g.assign(g.probes[0].header.Valid, ir.True))
	}
	return body
}

func (g *generator) staleHeader(h *ir.Header) ir.Stmt {
	s := &ir.Leftover{}
	for _, f := range h.Fields {
		if f.Len == nil {
			s.Slots = append(s.Slots, f.Slot)
		}
	}
	return s
}

func (g *generator) parser() code {
	b, outer := &ir.Block{Name: "parser"}, g.blocks
	g.blocks = []*ir.Block{b}
	if g.selects {
		b.Body = g.selecting()
	} else {
		b.Body = g.states(0)
	}
	g.blocks = outer
	return code{b}
}

// states parses the headers from the next on, mostly in order.
func (g *generator) states(next int) code {
	if next >= len(g.headers) {
		return nil
	}
	var body code
	switch g.below(32) {
	case 28:
		skip := oneOf(g, size(1), ir.Resize(g.atom(g.chance(25), 1), ir.SizeBits))
		body = code{g.ifThere(skip, &ir.Advance{Origin: g.origin(), Bytes: skip})}
	case 29:
		body = g.peek()
	case 30:
		g.fuel++
		body = g.body(false, 1)
	case 31:
		body = code{g.extract(oneOf(g, g.headers...))}
	}
	if h := g.headers[next]; h.FixedBits() > 0 && g.chance(7) {
		body = append(body, g.parserLoop(h))
	} else {
		body = append(body, g.extract(h))
	}
	if g.errors && g.chance(30) {
		body = append(body, g.when(g.cond(g.chance(25)), g.endParse(rejected), nil))
	}
	if next+1 == len(g.headers) || g.flip() {
		return append(body, g.states(next+1)...)
	}
	var cond ir.Expr
	switch n := g.below(8); {
	case n < 5:
		parsed := slices.DeleteFunc(slices.Clone(g.fields), func(c cell) bool { return c.header != g.headers[next] })
		cond = g.perhapsNot(g.test(oneOf(g, parsed...).expr()))
	case n < 7:
		peek := &ir.Peek{Offset: 8 - liveBits - g.shift, Bits: liveBits}
		slot := g.temp("ahead", liveBits)
		body, cond = append(body, g.ifThere(size(1), g.assign(slot, peek))), g.test(slot)
	default:
		cond = g.cond(g.chance(12))
	}
	return append(body, g.when(cond, g.states(next+1), g.states(next+1+g.below(3))))
}

// parserLoop extracts h again and again, until one of its fields or a variable says to stop.
func (g *generator) parserLoop(h *ir.Header) ir.Stmt {
	done, lap := &ir.Block{Name: "done"}, &ir.Block{Name: "lap"}
	parsed := slices.DeleteFunc(slices.Clone(g.fields), func(c cell) bool { return c.header != h })
	if len(parsed) == 0 || g.chance(25) {
		parsed = g.scratch
	}
	extract, first := g.extract(h), g.first
	g.fuel, g.first = g.fuel+1, true // like the first stage, a lap may not send or rewind
	lap.Body = append(code{extract}, g.body(false, 1)...)
	g.first = first
	lap.Body = append(lap.Body, g.guard(g.perhapsNot(g.test(oneOf(g, parsed...).expr())), code{&ir.Break{Block: done}}, nil))
	done.Body = code{&ir.Loop{Lap: lap}}
	return done
}

// ifThere runs body if the packet has the bytes, and else ends the parse.
func (g *generator) ifThere(bytes ir.Expr, body ...ir.Stmt) ir.Stmt {
	return g.guard(&ir.Has{Bytes: bytes}, body, g.endParse(tooShort))
}

func (g *generator) extract(h *ir.Header) ir.Stmt {
	s := &ir.Extract{Origin: g.origin(), Header: h, As: h}
	bytes := size(h.FixedBits() / 8)
	if varbit := varbitOf(h); varbit.Len != nil {
		extra := ir.Resize(g.atom(g.chance(35), 1), ir.SizeBits)
		if varbit.Slot.Bits > 8 && g.flip() {
			extra = ir.NewBinary(ir.Add, extra, size(1))
		}
		s.VarBits = oneOf(g, ir.NewBinary(ir.Shl, extra, size(3)), ir.NewBinary(ir.Mul, extra, size(8)))
		return g.ifThere(ir.NewBinary(ir.Add, bytes, extra), s)
	}
	if !g.chance(6) {
		return g.ifThere(bytes, s)
	}
	valid := g.temp("local", 1)
	local := &ir.Header{Name: valid.Name, Valid: valid}
	g.prog.Headers, s.Header = append(g.prog.Headers, local), local
	body := code{s, g.assign(h.Valid, local.Valid)}
	for _, f := range h.Fields {
		slot := g.prog.NewSlot(local.Name+strings.TrimPrefix(f.Slot.Name, h.Name), f.Slot.Bits)
		local.Fields, body = append(local.Fields, ir.Field{Slot: slot}), append(body, g.assign(f.Slot, slot))
	}
	return g.ifThere(bytes, body...)
}

func (g *generator) emits() []ir.Emit {
	var emits []ir.Emit
	for _, h := range g.headers {
		switch g.below(32) {
		case 29, 30:
		case 31:
			emits = append(emits, ir.Emit{Origin: g.origin(), Header: oneOf(g, g.headers...)})
			fallthrough
		default:
			emits = append(emits, ir.Emit{Origin: g.origin(), Header: h})
		}
	}
	return emits
}

func (g *generator) send() ir.Stmt {
	s := &ir.Send{Emits: g.emits()}
	if g.probes != nil {
		s.Emits = slices.Insert(s.Emits, 0, ir.Emit{Origin: g.origin(), Header: g.probes[0].header})
	}
	if g.truncation {
		s.Limit = oneOf(g, size(1), size(2), ir.Resize(g.expr(g.chance(20), 2), ir.SizeBits))
	}
	return s
}

func (g *generator) unlessDropped(s ir.Stmt) ir.Stmt {
	if g.unseen != nil && g.flip() {
		return g.when(ir.All(g.unseen, g.test(g.atom(true, 2))), nil, code{s})
	}
	if g.chance(25) {
		return g.when(g.cond(g.chance(12)), code{s}, nil)
	}
	return s
}

func (g *generator) fork(to *ir.Stage, inPlace bool, setup ...ir.Stmt) *ir.Fork {
	return &ir.Fork{Stage: to, InPlace: inPlace, Setup: setup}
}

// fresh returns the setup of a copy that gets new storage.
func (g *generator) fresh() code {
	var setup code
	for range g.below(3) {
		c := g.target(g.flip())
		setup = append(setup, g.write(c, ir.NewConst(c.bits, 0)))
	}
	if h := oneOf(g, g.headers...); g.leftovers && g.flip() {
		setup = append(setup, g.when(h.Valid, nil, code{g.staleHeader(h)}))
	}
	return setup
}

func (g *generator) replicate(to *ir.Stage, kind ir.ReplicaKind, setup code) ir.Stmt {
	id := ir.NewBinary(ir.Add, ir.Resize(g.nested(g.chance(12), 1, 0), ir.ReplicaIDBits), ir.NewConst(ir.ReplicaIDBits, 1))
	s := g.fork(to, false, append(setup, g.fresh()...)...)
	s.Replicas = &ir.Replicas{Kind: kind, ID: id, Port: g.prog.OutPort, Instance: g.temp("instance", ir.ReplicaIDBits)}
	if g.chance(30) {
		s.Setup = append(s.Setup, g.write(g.target(false), ir.NewSlice(s.Replicas.Instance, 0, 1)))
	}
	return s
}

// loop runs a fork that leads back, a few times at most, and else the statements otherwise.
func (g *generator) loop(fork func(count ir.Stmt) ir.Stmt, otherwise code) code {
	count := g.assign(g.passes, ir.NewBinary(ir.Add, g.passes, ir.NewConst(2, 1)))
	g.guards[count] = true
	more := ir.NewBinary(ir.Lt, g.passes, ir.NewConst(2, oneOf[uint64](g, 1, 1, 2)))
	if g.chance(75) {
		more = ir.All(more, g.cond(g.chance(20)))
	}
	return code{g.guard(more, code{fork(count)}, otherwise)}
}

// reparse returns the fork that resubmits or recirculates, once buffer has set the bytes up.
func (g *generator) reparse(again *ir.Stage, buffer ir.Stmt) func(ir.Stmt) ir.Stmt {
	return func(count ir.Stmt) ir.Stmt {
		setup := code{count, buffer}
		for _, h := range g.headers {
			setup = append(setup, g.assign(h.Valid, ir.False))
		}
		return g.fork(again, false, append(setup, g.fresh()...)...)
	}
}

func (g *generator) afterIngress(again, egress *ir.Stage) code {
	var clone code
	switch {
	case g.replicas && g.flip():
		parse := &ir.Stage{Name: "clone", Body: append(g.parser(), g.fork(egress, g.flip()))}
		g.prog.Stages = append(g.prog.Stages, parse)
		clone = code{g.when(g.cond(g.chance(12)), code{g.replicate(parse, ir.Clone, code{&ir.Rewind{}})}, nil)}
	case g.chance(15):
		setup := append(g.fresh(), g.assign(g.prog.OutPort, g.expr(false, 2)))
		clone = code{g.when(g.cond(g.chance(20)), code{g.fork(egress, false, setup...)}, nil)}
	case g.unseen != nil && g.chance(35): // a secret may decide on a copy that is not seen
		setup := append(g.fresh(), g.assign(g.prog.OutPort, g.spec))
		clone = code{g.when(ir.All(g.unseen, g.cond(true)), code{g.fork(egress, false, setup...)}, nil)}
	}
	onward := code{g.unlessDropped(g.fork(egress, true, g.assign(g.prog.OutPort, g.spec)))}
	if g.replicas && (clone == nil || g.flip()) {
		onward = code{g.when(g.cond(g.chance(12)), code{g.replicate(egress, ir.Multicast, nil)}, onward)}
	}
	if g.loops && g.flip() {
		onward = g.loop(g.reparse(again, &ir.Rewind{}), onward)
	}
	return append(clone, onward...)
}

func (g *generator) afterEgress(again, egress *ir.Stage) code {
	onward := code{g.unlessDropped(g.send())}
	switch {
	case !g.loops || g.chance(25):
		return onward
	case g.chance(70):
		return g.loop(g.reparse(again, &ir.Repack{Emits: g.emits()}), onward)
	}
	return append(g.loop(func(count ir.Stmt) ir.Stmt {
		if g.replicas {
			return g.replicate(egress, ir.Clone, code{count})
		}
		return g.fork(egress, false, append(g.fresh(), count)...)
	}, nil), onward...)
}
