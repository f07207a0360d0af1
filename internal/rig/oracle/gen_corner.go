package oracle

import (
	"fmt"
	"slices"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// Some faults show only if several things line up and nothing else leaks, which random statements
// seldom bring about. A corner is a family of programs that each do one such thing, with its
// offsets, widths and operators drawn at random. It does not know which of them are secure.

// Corner is a family of programs.
type Corner struct {
	Name  string
	Cases *rapid.Generator[*Case]
}

// Corners returns the families.
func Corners() []Corner {
	coin := rapid.Bool()
	family := func(name string, fill func(*corner)) Corner {
		return Corner{name, rapid.Custom(func(t *rapid.T) *Case {
			c := newCorner(&generator{flip: func() bool { return coin.Draw(t, "") }})
			fill(c)
			return c.finish()
		})}
	}
	return []Corner{
		family("slices", (*corner).slices), family("wide", (*corner).wide), family("varbits", (*corner).lengths),
		family("skips", (*corner).skips), family("laps", (*corner).laps), family("ties", (*corner).ties),
		family("races", (*corner).races), family("storage", (*corner).storage), family("assumed", (*corner).assumedStale),
		family("twins", (*corner).twins), family("flagged", (*corner).flagged), family("lists", (*corner).lists),
	}
}

// corner is a program with a parser, an ingress, and one byte that it shows.
type corner struct {
	*generator
	head           *ir.Header // the first byte of a packet, which is not emitted
	secret, public *ir.Slot   // its two live bits
	shown          *ir.Slot
	parse          *ir.Block
	ingress        *ir.Stage
	send           *ir.Send
	input          *policy.Input
	output         *policy.Output
}

func newCorner(g *generator) *corner {
	g.begin()
	g.pol.Lattice = policy.TwoPoint()
	g.declarePorts()
	c := &corner{generator: g, parse: &ir.Block{Name: "parser"}, ingress: &ir.Stage{Name: "ingress"}}
	c.head, c.secret, c.public = c.byteHeader("hdr.head")
	c.shown = g.prog.NewSlot("hdr.out.value", 8)
	out := &ir.Header{Name: "hdr.out", Valid: g.prog.NewSlot("hdr.out.$valid", 1), Fields: []ir.Field{{Slot: c.shown}}}
	g.prog.Headers, g.blocks, g.maxBytes = append(g.prog.Headers, out), []*ir.Block{c.parse}, 1
	g.prog.Stages = []*ir.Stage{{Name: "arrival", Body: code{g.assign(out.Valid, ir.True), c.parse, g.fork(c.ingress, true)}}, c.ingress}
	c.parse.Body, c.send = code{c.take(c.head)}, &ir.Send{Emits: []ir.Emit{{Origin: g.origin(), Header: out}}}
	c.input = &policy.Input{Pos: g.pos(), When: ir.True, Regions: []policy.Region{c.hidden(c.secret)}}
	c.output = &policy.Output{Name: "out", Pos: g.pos(), When: ir.True}
	g.pol.Inputs, g.pol.Outputs = []*policy.Input{c.input}, []*policy.Output{c.output}
	return c
}

func (c *corner) finish() *Case {
	if len(c.prog.Stages) == 2 {
		c.ingress.Body = append(c.ingress.Body, c.send)
	}
	c.lowLimits()
	return &c.Case
}

// byteHeader returns a header of one byte, and the fields of its two live bits.
func (c *corner) byteHeader(name string) (h *ir.Header, first, second *ir.Slot) {
	h = &ir.Header{Name: name, Valid: c.prog.NewSlot(name+".$valid", 1)}
	field := func(width int) *ir.Slot {
		if width == 0 {
			return nil
		}
		slot := c.prog.NewSlot(fmt.Sprintf("%s.%c", name, 'a'+len(h.Fields)), width)
		h.Fields = append(h.Fields, ir.Field{Slot: slot})
		return slot
	}
	field(8 - liveBits - c.shift)
	first, second = field(1), field(1)
	field(c.shift)
	c.prog.Headers = append(c.prog.Headers, h)
	return h, first, second
}

func (c *corner) take(h *ir.Header) ir.Stmt {
	return c.ifThere(size(1), &ir.Extract{Origin: c.origin(), Header: h, As: h})
}

func (c *corner) hidden(field *ir.Slot) policy.Region {
	return policy.Region{Labelled: policy.Labelled{Pos: c.pos(), Label: policy.High}, Name: field.Name, Kind: policy.Field, Slot: field, Bits: field.Bits}
}

func (c *corner) show(x ir.Expr) ir.Stmt { return c.assign(c.shown, ir.Resize(x, c.shown.Bits)) }

// liveBit returns the first live bit of a byte of the packet.
func (c *corner) liveBit(index int) *ir.Peek {
	return &ir.Peek{Offset: 8*index + 8 - liveBits - c.shift, Bits: 1}
}

// spliced returns a slot of some width that has a constant, but for one bit.
func (c *corner) spliced(width int, bit ir.Expr, at int) *ir.Slot {
	slot := c.temp("wide", width)
	fill := oneOf(c.generator, ir.Zero(width), ir.Ones(width), ir.Ones(width-1).Resize(width), ir.Ones(width/2).Resize(width))
	c.ingress.Body = append(c.ingress.Body, c.assign(slot, &ir.Const{Value: fill}), c.write(cell{slot: slot, lo: at, bits: 1}, bit))
	return slot
}

// slices lets a secret choose between two slices of a public value, at the same offset or not.
func (c *corner) slices() {
	width, bits := oneOf(c.generator, 8, 16, 72), 1+c.below(4)
	at := c.below(width - bits + 1)
	x, other := c.spliced(width, c.public, at+c.below(bits)), oneOf(c.generator, at, c.below(width-bits+1))
	first, second := ir.NewSlice(x, at, bits), ir.NewSlice(x, other, bits)
	target := cell{slot: c.shown, lo: c.below(8 - bits + 1), bits: bits}
	switch c.below(4) {
	case 0:
		c.ingress.Body = append(c.ingress.Body, c.write(target, ir.NewMux(c.secret, first, second)))
	case 1:
		c.ingress.Body = append(c.ingress.Body, c.write(target, ir.NewBinary(ir.And, ir.NewBinary(ir.Xor, first, second), ir.Resize(c.secret, bits))))
	default:
		c.ingress.Body = append(c.ingress.Body, c.when(c.secret, code{c.write(target, first)}, code{c.write(target, second)}))
	}
}

// wide computes on values of more than a machine word, with bits near the ends of the words.
func (c *corner) wide() {
	width := oneOf(c.generator, 64, 65, 72, 128, 130)
	position := func(room int) int {
		return min(width-room, oneOf(c.generator, 0, 1, 31, 57, 62, 63, 64, 65, 127, width))
	}
	x, y := ir.Expr(c.spliced(width, c.secret, position(1))), ir.Expr(c.spliced(width, c.public, position(1)))
	for range 1 + c.below(2) {
		switch op := oneOf(c.generator, ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Shl, ir.Shr, ir.Sar); op {
		case ir.Shl, ir.Shr, ir.Sar:
			x = ir.NewBinary(op, x, ir.NewBinary(ir.Add, ir.NewConst(8, uint64(position(1))), ir.Resize(c.public, 8)))
		default:
			x = ir.NewBinary(op, x, y)
		}
	}
	c.ingress.Body = append(c.ingress.Body, c.show(oneOf(c.generator,
		ir.NewSlice(x, position(8), 8), ir.NewSlice(x, position(1), 1), ir.NewBinary(ir.Lt, x, y), ir.NewBinary(ir.Eq, x, y))))
}

// lengths extracts a varbit whose contents are hidden, and then makes up for its length or does not.
func (c *corner) lengths() {
	varbit := func(name string, bytes ir.Expr) ir.Stmt {
		field := ir.Field{Slot: c.prog.NewSlot(name+".data", 8), Len: c.prog.NewSlot(name+".data.$len", ir.SizeBits)}
		h := &ir.Header{Name: name, Valid: c.prog.NewSlot(name+".$valid", 1), Fields: []ir.Field{field}}
		c.prog.Headers, c.output.Regions = append(c.prog.Headers, h), append(c.output.Regions, c.hidden(field.Slot))
		c.send.Emits = append(c.send.Emits, ir.Emit{Origin: c.origin(), Header: h})
		return c.ifThere(bytes, &ir.Extract{Origin: c.origin(), Header: h, As: h, VarBits: ir.NewBinary(ir.Shl, bytes, size(3))})
	}
	bit := oneOf(c.generator, c.secret, c.secret, c.public)
	rest := ir.Resize(ir.NewNot(bit), ir.SizeBits)
	c.parse.Body = append(c.parse.Body, c.ifThere(size(1)), varbit("hdr.first", ir.Resize(bit, ir.SizeBits)))
	switch c.below(4) {
	case 0:
		c.parse.Body = append(c.parse.Body, varbit("hdr.second", rest))
	case 1, 2:
		c.parse.Body = append(c.parse.Body, c.ifThere(rest, &ir.Advance{Origin: c.origin(), Bytes: rest}))
	}
	c.maxBytes = 3
}

// skips passes over bytes, some of which are secret, and shows one that it finds later or again.
func (c *corner) skips() {
	c.maxBytes = 4
	bytes := ir.NewBinary(ir.Add, size(c.below(2)), ir.Resize(oneOf[ir.Expr](c.generator, c.secret, c.public, c.public, ir.True), ir.SizeBits))
	next, first, second := c.byteHeader("hdr.next")
	c.parse.Body = append(c.parse.Body, c.ifThere(bytes, &ir.Advance{Origin: c.origin(), Bytes: bytes}), c.take(next))
	bit := c.liveBit(1 + c.below(3))
	high := policy.Labelled{Pos: c.pos(), Label: policy.High}
	c.input.Regions = append(c.input.Regions, oneOf(c.generator, c.hidden(first),
		policy.Region{Labelled: high, Name: "payload", Kind: policy.Payload},
		policy.Region{Labelled: high, Name: fmt.Sprintf("packet.bits(%d, 1)", bit.Offset), Kind: policy.Wire, Lo: bit.Offset, Bits: 1}))
	c.send.Limit = size(1)
	if c.flip() {
		c.ingress.Body = code{c.show(oneOf(c.generator, first, second))}
	} else {
		c.ingress.Body = c.showAgain(1 + c.below(3))
	}
}

// showAgain shows the first live bit of a byte of the packet as it arrived.
func (c *corner) showAgain(index int) code {
	ahead := c.temp("ahead", 1)
	return code{&ir.Rewind{Origin: c.origin()}, c.assign(ahead, c.liveBit(index)), c.show(ahead)}
}

// laps parses a list whose elements each have a secret, and shows something of a long one. A
// release may tie two secrets together, so that they can only differ at once.
func (c *corner) laps() {
	c.maxBytes = 4
	item, secret, more := c.byteHeader("hdr.item")
	count, done, lap := c.temp("count", 3), &ir.Block{Name: "done"}, &ir.Block{Name: "lap"}
	lap.Body = code{
		c.take(item), c.assign(count, ir.NewBinary(ir.Add, count, ir.Resize(more, count.Bits))),
		c.guard(ir.NewNot(more), code{&ir.Break{Block: done}}, nil),
	}
	done.Body = code{&ir.Loop{Lap: lap}}
	c.parse.Body = append(c.parse.Body, done)
	c.input.Regions = append(c.input.Regions, c.hidden(secret))
	if c.chance(75) {
		tied := ir.All(has(4), ir.NewBinary(ir.Eq, c.liveBit(2), c.liveBit(3)))
		c.pol.Releases = append(c.pol.Releases, policy.Cond{Pos: c.pos(), Expr: tied})
	}
	c.send.Limit = size(1)
	shown := oneOf(c.generator, c.showAgain(2), c.showAgain(1+c.below(3)), code{c.show(count)}, code{c.show(more)})
	c.ingress.Body = code{c.when(ir.NewBinary(ir.Eq, count, ir.NewConst(count.Bits, oneOf[uint64](c.generator, 3, 3, 2))), shown, nil)}
}

// ties installs a table that is large by the usual limits. Two of its entries match the keys that
// are looked up, and their priorities may be the same.
func (c *corner) ties() {
	const bits, fillers = 7, 66
	key, arg := c.prog.NewSlot("table0.k", bits), c.prog.NewSlot("table0.reveal.mask", 1)
	t := &ir.Table{
		Name: "table0", Pos: c.pos(), Keys: []ir.Key{{Name: "k", Expr: "k", Kind: ir.Ternary, Slot: key}},
		Actions: []*ir.Action{{Name: "skip"}, {Name: "reveal", Index: 1, Params: []ir.Param{{Name: "mask", Slot: arg}}}},
	}
	t.Default, c.prog.Tables = ir.Invocation{Action: t.Actions[0]}, []*ir.Table{t}
	c.ingress.Body = code{
		c.assign(key, ir.Resize(c.public, bits)),
		&ir.Apply{Origin: c.origin(), Table: t, Arms: []code{nil, {c.show(ir.NewBinary(ir.And, c.secret, arg))}}},
	}
	c.Installed = &entries.Installed{}
	contents := c.Installed.Edit(t)
	reveal := func(mask bool) ir.Invocation {
		return ir.Invocation{Action: t.Actions[1], Args: []ir.Value{ir.Bool(mask)}}
	}
	add := func(m ir.Match, rank int, call ir.Invocation) {
		contents.Entries = append(contents.Entries, ir.Entry{Pos: c.pos(), Matches: []ir.Match{m}, Rank: rank, Priority: rank, Members: []ir.Invocation{call}})
	}
	add(ir.Prefix(ir.Zero(bits), bits-1), 2, oneOf(c.generator, t.Default, reveal(false)))
	add(ir.Prefix(ir.Zero(bits), bits-2), oneOf(c.generator, 1, 1, 2, 2, 3), reveal(true))
	for i := range fillers {
		add(ir.Exactly(ir.Uint(bits, uint64(4+i))), 1+i%3, reveal(i%2 == 0))
	}
	if c.chance(25) {
		slices.Reverse(contents.Entries)
	}
}
