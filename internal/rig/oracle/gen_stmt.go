package oracle

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// code is a list of statements.
type code = []ir.Stmt

func (g *generator) assign(dst *ir.Slot, src ir.Expr) ir.Stmt {
	return &ir.Assign{Origin: g.origin(), Dst: dst, Src: src}
}

func (g *generator) when(cond ir.Expr, then, otherwise code) ir.Stmt {
	return &ir.If{Origin: g.origin(), Cond: cond, Then: then, Else: otherwise}
}

// guard is when, for a test without which the program would be malformed.
func (g *generator) guard(cond ir.Expr, then, otherwise code) ir.Stmt {
	s := g.when(cond, then, otherwise)
	g.guards[s] = true
	return s
}

// target returns a cell to write. No code writes a varbit but by an extract.
func (g *generator) target(high bool) cell {
	if g.probes != nil && !high && g.chance(65) {
		return oneOf(g, g.probes...)
	}
	for range 4 {
		if c := g.cell(high); c.header == nil || c.slot != varbitOf(c.header).Slot {
			return c
		}
	}
	return cell{slot: g.spec, bits: g.spec.Bits}
}

// write stores src in c, and leaves the rest of its slot alone.
func (g *generator) write(c cell, src ir.Expr) ir.Stmt {
	src = ir.Resize(src, c.bits)
	if c.lo > 0 {
		src = ir.NewBinary(ir.Concat, src, ir.NewSlice(c.slot, 0, c.lo))
	}
	if top := c.lo + c.bits; top < c.slot.Bits {
		src = ir.NewBinary(ir.Concat, ir.NewSlice(c.slot, top, c.slot.Bits-top), src)
	}
	return g.assign(c.slot, src)
}

// body returns up to n statements, to run under a secret branch if pc is set.
func (g *generator) body(pc bool, n int) code {
	var body code
	for ; n > 0 && g.fuel > 0; n-- {
		g.fuel--
		body = append(body, g.stmt(pc)...)
	}
	return body
}

func (g *generator) stmt(pc bool) code {
	var special []func(bool) code
	offer := func(enabled bool, kinds ...func(bool) code) {
		if enabled {
			special = append(special, kinds...)
		}
	}
	offer(g.tables || g.installed, g.apply)
	offer(g.externs, g.call)
	offer(g.registers, g.load, g.store)
	offer(g.starts, g.gate, g.gate)
	offer(g.ciphers && !g.first, g.cipher, g.cipher)
	offer(g.meters, g.measure)
	offer(g.leftovers, g.leftover)
	offer(g.aborts, g.abort)
	offer(g.choices, g.choose)
	offer(g.reshapes, g.reshape)
	switch n := g.below(32); {
	case n < 12 && len(special) > 0:
		return oneOf(g, special...)(pc)
	case n < 6 || n >= 12 && n < 16:
		return code{g.update(pc)}
	case n < 10 || n >= 16 && n < 21:
		high := g.chance(40)
		return code{g.when(g.cond(high), g.body(pc || high, 1+g.below(2)), g.body(pc || high, g.below(2)))}
	case n < 27:
		return g.nearMiss(pc)
	case n < 29:
		return g.block(pc)
	case n == 29 && len(g.blocks) > 0:
		return code{g.leave(g.chance(25))}
	}
	return g.reshape(pc)
}

func (g *generator) update(pc bool) ir.Stmt {
	c := g.target(pc || g.chance(35))
	return g.write(c, g.expr(c.high, c.bits))
}

func (g *generator) leave(high bool) ir.Stmt {
	return g.when(g.cond(high), code{&ir.Break{Origin: g.origin(), Block: oneOf(g, g.blocks...)}}, nil)
}

func (g *generator) block(pc bool) code {
	b, high := &ir.Block{Origin: g.origin(), Name: "b"}, g.flip()
	g.blocks = append(g.blocks, b)
	b.Body = slices.Concat(g.body(pc, g.below(2)), code{g.leave(high)}, g.body(pc || high, 1+g.below(2)))
	g.blocks = g.blocks[:len(g.blocks)-1]
	return code{b}
}

// reshape works on the headers and the buffer.
func (g *generator) reshape(pc bool) code {
	switch n := g.below(16); {
	case pc && !g.chance(2*g.slip):
		return code{g.update(pc)}
	case n < 8:
		return code{g.assign(oneOf(g, g.headers...).Valid, oneOf(g, ir.False, ir.True, ir.True, g.cond(false)))}
	case n < 12 || g.first:
		return g.peek()
	case n == 12:
		return code{g.send()}
	case n == 13:
		return code{&ir.Repack{Origin: g.origin(), Emits: g.emits()}}
	case n == 14:
		return code{&ir.Rewind{Origin: g.origin()}}
	}
	return g.parser()
}

func (g *generator) peek() code {
	peek := g.livePeek()
	slot := g.temp("ahead", peek.Bits)
	return code{g.assign(slot, peek), g.write(g.target(g.flip()), slot)}
}

// nearMiss returns code that reads a secret, writes a public cell, and leaks nothing, or
// a variant of it that is slightly wrong.
func (g *generator) nearMiss(pc bool) code {
	secret, out, t := g.atom(true, 2), g.target(pc), g.temp("t", 2)
	if out.header == nil && !pc { // try again for one that an output may show
		out = g.target(false)
	}
	right := !g.chance(35 + g.slip)
	either := func(good, bad ir.Expr) ir.Expr {
		if right {
			return good
		}
		return bad
	}
	switch g.below(11) {
	case 10: // under a secret branch that does only what it may
		return code{g.when(g.test(secret), g.body(right, 1), g.body(true, g.below(2)))}
	case 0: // masked
		masked := ir.NewBinary(oneOf(g, ir.And, ir.Shl, ir.Mul), secret, either(ir.NewConst(2, 2), g.constant(2)))
		return code{g.assign(t, masked), g.write(out, ir.NewSlice(t, 0, 1))}
	case 1: // overwritten
		again := code{g.write(out, g.expr(false, 2))}
		return slices.Concat(code{g.write(out, secret)}, g.body(pc, g.below(2)),
			code{g.when(either(ir.True, g.cond(false)), again, nil)})
	case 2, 3: // kept apart by two tests of one condition
		cond := g.cond(g.chance(25))
		return slices.Concat(code{g.when(cond, code{g.assign(t, secret)}, nil)}, g.body(pc, g.below(2)),
			code{g.when(either(ir.NewNot(cond), g.cond(false)), code{g.write(out, t)}, nil)})
	case 4: // cancelled
		ops := oneOf(g, [2]ir.Op{ir.Xor, ir.Xor}, [2]ir.Op{ir.Add, ir.Sub})
		return code{
			g.assign(t, ir.NewBinary(ops[0], g.expr(false, 2), secret)),
			g.write(out, ir.NewBinary(ops[1], t, either(secret, g.atom(true, 2)))),
		}
	case 5: // the same on both arms
		same := g.nested(false, 2, 0)
		return code{g.when(g.test(secret), code{g.write(out, same)}, code{g.write(out, either(same, g.constant(2)))})}
	case 6: // on a branch that cannot be taken
		cond := g.test(t)
		never := g.when(either(ir.NewNot(cond), g.test(secret)), code{g.write(out, g.constant(2))}, nil)
		return code{g.assign(t, secret), g.when(cond, code{never}, nil)}
	case 7: // only as far as the policy's conditions allow
		cond := g.test(secret)
		if len(g.facts) > 0 {
			cond = g.perhapsNot(oneOf(g, g.facts...))
		}
		return code{g.when(cond, code{g.write(out, oneOf(g, secret, g.constant(2)))}, nil)}
	case 8: // only where no output looks
		if g.unseen != nil {
			return code{g.when(either(g.unseen, g.test(g.spec)), code{g.write(out, secret)}, nil)}
		}
	}
	// Pinned down by a test, and then not told apart from a constant.
	pinned := g.constant(2)
	return code{g.when(ir.NewBinary(ir.Eq, secret, pinned),
		code{g.write(out, secret)}, code{g.write(out, either(pinned, g.constant(2)))})}
}

func (g *generator) abort(pc bool) code {
	if pc && !g.chance(2*g.slip) {
		return nil
	}
	return code{g.when(g.cond(g.chance(12)), code{&ir.Abort{Origin: g.origin()}}, nil)}
}

func (g *generator) choose(pc bool) code {
	if len(g.prog.Choices) == 0 || g.chance(25) {
		name := "random" + string(rune('A'+len(g.prog.Choices)))
		g.prog.Choices = append(g.prog.Choices, &ir.Choice{Name: name, Bits: oneOf(g, 1, 1, 2), Quirk: g.chance(20)})
	}
	choice := oneOf(g, g.prog.Choices...)
	slot := g.temp("chosen", choice.Bits)
	return code{&ir.Choose{Origin: g.origin(), Dst: slot, Choice: choice}, g.write(g.target(pc), slot)}
}

func (g *generator) leftover(pc bool) code {
	return code{&ir.Leftover{Origin: g.origin(), Slots: []*ir.Slot{g.target(pc || g.chance(30)).slot}}}
}
