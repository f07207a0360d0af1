package oracle

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/ir"
)

// SelectCases returns a generator of cases whose parsers select on a lookahead, in the shape that
// the front ends give a select, and whose payload is mostly secret.
func SelectCases() *rapid.Generator[*Case] { return cases(func(g *generator) { g.selects = true }) }

// selecting returns the states of a parser that looks ahead and goes to one of two states, to
// neither, or round again. Each state may want more bytes than the lookahead did.
func (g *generator) selecting() code {
	toFirst, toSecond, lap := &ir.Block{Name: "first"}, &ir.Block{Name: "second"}, &ir.Block{Name: "lap"}
	targets := []*ir.Block{toFirst, toSecond, g.blocks[0]}
	loops := g.headers[0].FixedBits() > 0 && g.chance(35)
	if loops {
		targets = append(targets, lap)
	}
	jump := func() code { return code{&ir.Break{Block: oneOf(g, targets...)}} }
	if loops || g.flip() {
		lap.Body = g.state(g.headers[0])
	}
	ahead := g.temp("ahead", liveBits)
	peek := &ir.Peek{Offset: 8*(g.below(4)/3) + 8 - liveBits - g.shift, Bits: liveBits}
	lap.Body = append(lap.Body, g.needs(1), g.assign(ahead, peek))
	for range 1 + g.below(3) {
		cond := g.test(ahead)
		if g.chance(20) {
			cond = ir.All(g.cond(g.chance(25)), cond)
		}
		lap.Body = append(lap.Body, g.when(cond, jump(), nil))
	}
	lap.Body = append(lap.Body, jump()...)
	if toFirst.Body = (code{lap}); loops {
		toFirst.Body = code{&ir.Loop{Lap: lap}}
	}
	toSecond.Body = slices.Concat(code{toFirst}, g.state(g.headers[1]))
	if g.chance(65) {
		toSecond.Body = append(toSecond.Body, &ir.Break{Block: g.blocks[0]})
	}
	return slices.Concat(code{toSecond}, g.state(g.headers[len(g.headers)-1]))
}

// state extracts a header if the packet is long enough, and may tell that it was here.
func (g *generator) state(h *ir.Header) code {
	body := code{g.needs(h.FixedBits()/8 + g.below(3)), g.extract(h)}
	if g.chance(20) {
		body = slices.Insert(body, g.below(3), g.mark())
	}
	return body
}

// needs ends the parse unless there are some bytes, and may tell that it did.
func (g *generator) needs(bytes int) ir.Stmt {
	reject := code{&ir.Break{Block: g.blocks[0]}}
	if g.chance(20) {
		reject = slices.Insert(reject, 0, g.mark())
	}
	return g.when(ir.NewNot(has(bytes)), reject, nil)
}

func (g *generator) mark() ir.Stmt { return g.write(g.target(false), g.constant(1)) }
