package oracle

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// assumedStale shows the secret if a stale field has some value. An assumption limits what arrives
// in that field, and the program may change it afterwards.
func (c *corner) assumedStale() {
	h, field, other := c.byteHeader("hdr.optional")
	arrival := c.prog.Stages[0]
	arrival.Body = slices.Insert(arrival.Body, 0, ir.Stmt(&ir.Leftover{Origin: c.origin(), Slots: []*ir.Slot{field}}))
	c.parse.Body, c.maxBytes = append(c.parse.Body, c.take(h)), 2
	excluded := ir.All(h.Valid, oneOf[ir.Expr](c.generator, field, field, field, ir.NewNot(field), ir.All(field, other)))
	c.pol.Assumes = append(c.pol.Assumes, policy.Cond{Pos: c.pos(), Expr: ir.NewNot(excluded)})
	tested := ir.All(ir.NewNot(h.Valid), oneOf[ir.Expr](c.generator, field, field, field, ir.NewNot(field)))
	c.ingress.Body = append(c.ingress.Body, c.when(tested, code{c.show(c.secret)}, nil))
	if c.flip() {
		value := oneOf[ir.Expr](c.generator, ir.False, ir.NewNot(field), c.public, ir.All(field, c.public))
		c.ingress.Body = append(c.ingress.Body, c.when(oneOf[ir.Expr](c.generator, ir.True, h.Valid), code{c.assign(field, value)}, nil))
	}
}
