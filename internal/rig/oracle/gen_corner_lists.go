package oracle

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// lists parses a list that may run to the end of the packet, and whose items each have a secret. The
// policy ties the secrets of the last few items together, so that two runs differ in all of them or in
// none. A proof spells out only some laps of a loop, and has to allow for a difference in the others.
func (c *corner) lists() {
	c.maxBytes = 4 + c.below(2)
	item, secret, more := c.byteHeader("hdr.item")
	lap := &ir.Block{Name: "lap", Body: code{c.take(item)}}
	if c.chance(30) {
		lap.Body = append(lap.Body, c.guard(ir.NewNot(more), code{&ir.Break{Block: c.parse}}, nil))
	}
	c.parse.Body = append(c.parse.Body, &ir.Loop{Lap: lap})
	c.input.Regions = append(c.input.Regions, c.hidden(secret))

	// Ingress reads the secrets from the packet again, and finds out for itself whether they are equal.
	c.ingress.Body = code{&ir.Rewind{Origin: c.origin()}}
	var onArrival, inIngress []ir.Expr
	for index := 1 + c.below(c.maxBytes-2); index < c.maxBytes; index++ {
		read := c.temp("ahead", 1)
		c.ingress.Body = append(c.ingress.Body, c.assign(read, c.liveBit(index)))
		onArrival, inIngress = append(onArrival, c.liveBit(index)), append(inIngress, read)
	}
	tie := policy.Cond{Pos: c.pos(), Expr: ir.All(has(c.maxBytes), allEqual(onArrival))}
	if c.flip() {
		c.pol.Assumes = append(c.pol.Assumes, tie)
	} else {
		c.pol.Releases = append(c.pol.Releases, tie)
	}
	first, last := inIngress[0], inIngress[len(inIngress)-1]
	shown := oneOf[ir.Expr](c.generator, first, last, c.public, ir.NewBinary(ir.Xor, first, last))
	c.ingress.Body = append(c.ingress.Body, c.when(ir.All(has(c.maxBytes), allEqual(inIngress)), code{c.show(shown)}, nil))
	c.send.Limit = size(1)
}

func allEqual(values []ir.Expr) ir.Expr {
	equal := ir.True
	for _, other := range values[1:] {
		equal = ir.All(equal, ir.NewBinary(ir.Eq, values[0], other))
	}
	return equal
}
