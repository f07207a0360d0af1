package oracle

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// The corners (gen_corner.go) whose verdict depends on how two cells go together.

// bitCell is a cell of a register of one bit.
type bitCell struct {
	register *ir.Register
	index    ir.Expr
}

func (c *corner) storeIn(to bitCell, v ir.Expr) ir.Stmt {
	return &ir.Store{Origin: c.origin(), Register: to.register, Index: to.index, Value: v}
}

func (c *corner) loadFrom(from bitCell) (*ir.Slot, ir.Stmt) {
	loaded := c.temp("loaded", 1)
	return loaded, &ir.Load{Origin: c.origin(), Dst: loaded, Register: from.register, Index: from.index}
}

// twoCells returns two cells of one register, or a cell each of two. Most start at 0.
func (c *corner) twoCells() (first, second bitCell) {
	c.pol.Starts = map[*ir.Register]policy.Start{}
	register := func(name string) *ir.Register {
		r := &ir.Register{Name: name, Pos: c.pos(), Bits: 1, Size: 2}
		c.prog.Registers = append(c.prog.Registers, r)
		zero := ir.Exactly(ir.Bool(false))
		if !c.chance(6) {
			start := oneOf(c.generator, zero, zero, zero, zero, zero, zero, ir.Exactly(ir.Bool(true)), ir.Any(1))
			c.pol.Starts[r] = policy.Start{Pos: c.pos(), Set: ir.Set{start}}
		}
		return r
	}
	r := register("r0")
	if c.chance(25) {
		return bitCell{r, size(0)}, bitCell{r, size(1)}
	}
	if c.flip() {
		return bitCell{r, size(0)}, bitCell{register("r1"), size(0)}
	}
	h, x, y := c.byteHeader("hdr.index")
	c.parse.Body, c.maxBytes = append(c.parse.Body, c.take(h)), 2
	return bitCell{r, ir.Resize(x, ir.SizeBits)}, bitCell{register("r1"), ir.Resize(oneOf(c.generator, x, x, x, y), ir.SizeBits)}
}

// twins writes two cells, mostly with one value, and shows the secret if it finds that they differ.
func (c *corner) twins() {
	first, second := c.twoCells()
	x, loadX := c.loadFrom(first)
	y, loadY := c.loadFrom(second)
	read := code{loadX, loadY, c.when(ir.NewBinary(ir.Xor, x, y), code{c.show(c.secret)}, nil)}
	v := oneOf[ir.Expr](c.generator, c.secret, c.secret, ir.True)
	c.readOrWrite(read, code{c.storeIn(first, v), c.storeIn(second, oneOf[ir.Expr](c.generator, v, v, v, v, c.secret, ir.True))})
}

// flagged stores the secret and mostly marks it so, and shows what it finds unmarked.
func (c *corner) flagged() {
	flag, value := c.twoCells()
	if flag.register != value.register && c.chance(12) {
		c.pol.Registers[value.register] = policy.Labelled{Pos: c.pos(), Label: policy.High}
		delete(c.pol.Starts, value.register)
	}
	marked, loadFlag := c.loadFrom(flag)
	v, loadValue := c.loadFrom(value)
	read := code{loadFlag, c.when(marked, nil, code{loadValue, c.show(v)})}
	switch c.below(4) {
	case 0:
		read = append(read, c.storeIn(flag, ir.False))
	case 1:
		read = append(read, c.storeIn(value, ir.False), c.storeIn(flag, ir.False))
	}
	c.readOrWrite(read, code{c.storeIn(flag, oneOf[ir.Expr](c.generator, ir.True, ir.True, ir.True, ir.True, c.secret)), c.storeIn(value, c.secret)})
}

// readOrWrite lets each packet either read or write, or else gives each of the two to a copy. The
// first of the writes may come ahead of those copies.
func (c *corner) readOrWrite(read, write code) {
	if c.flip() {
		slices.Reverse(write)
	}
	if c.flip() {
		c.ingress.Body = code{c.when(c.public, write, read)}
		return
	}
	if c.chance(25) {
		c.ingress.Body, write = code{write[0]}, write[1:]
	}
	ports := []uint64{oneOf[uint64](c.generator, 2, 3), seenPort}
	if c.flip() {
		slices.Reverse(ports)
	}
	c.copies(ports[0], ports[1]).Body = code{c.when(c.isPort(seenPort), append(read, c.send), write)}
}
