package oracle

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// The corners (gen_corner.go) in which a packet has two copies at once.

// seenPort is the only port that the output of such a corner covers.
const seenPort = 1

// copies makes ingress end with a copy for each of two ports, or with the replicas of a group,
// and returns their stage.
func (c *corner) copies(first, second uint64) *ir.Stage {
	egress := &ir.Stage{Name: "egress"}
	c.prog.Stages = append(c.prog.Stages, egress)
	c.output.When = c.isPort(seenPort)
	c.giveThreads()
	toPort := func(port uint64) ir.Stmt { return c.assign(c.prog.OutPort, ir.NewConst(c.prog.OutPort.Bits, port)) }
	if c.chance(65) {
		c.ingress.Body = append(c.ingress.Body, c.fork(egress, false, toPort(first)), c.fork(egress, c.flip(), toPort(second)))
		return egress
	}
	fork := c.fork(egress, false)
	fork.Replicas = &ir.Replicas{Kind: ir.Multicast, ID: ir.NewConst(ir.ReplicaIDBits, 1), Port: c.prog.OutPort, Instance: c.temp("instance", ir.ReplicaIDBits)}
	c.ingress.Body = append(c.ingress.Body, fork)
	ports := ir.Set{ir.Exactly(ir.Uint(c.prog.OutPort.Bits, first)), ir.Exactly(ir.Uint(c.prog.OutPort.Bits, second))}
	c.pol.Replication = []policy.Replication{{Pos: c.pos(), Kind: ir.Multicast, IDs: ir.Set{ir.Any(ir.ReplicaIDBits)}, Ports: ports}}
	return egress
}

func (c *corner) isPort(port uint64) ir.Expr {
	return ir.NewBinary(ir.Eq, c.prog.OutPort, ir.NewConst(c.prog.OutPort.Bits, port))
}

// races lets one copy put a secret in a register for a while, or stop the switch, while another
// reads the register.
func (c *corner) races() {
	r := &ir.Register{Name: "r0", Pos: c.pos(), Bits: 1, Size: 4}
	c.prog.Registers = []*ir.Register{r}
	index := oneOf(c.generator, size(0), size(0), size(0), ir.Resize(c.prog.OutPort, ir.SizeBits))
	store := func(v ir.Expr) ir.Stmt { return &ir.Store{Origin: c.origin(), Register: r, Index: index, Value: v} }
	loaded := c.temp("loaded", 1)
	read := code{&ir.Load{Origin: c.origin(), Dst: loaded, Register: r, Index: index}, c.show(loaded)}
	var write code
	switch c.below(8) {
	case 0:
		write = code{store(c.public)}
	case 1:
		write, read = code{&ir.Abort{Origin: c.origin()}}, code{c.show(oneOf(c.generator, c.secret, c.public))}
	case 2, 3:
		write, read = code{store(c.secret)}, slices.Insert(read, 0, store(ir.False))
	case 4:
		c.ingress.Body, write = code{store(c.secret)}, code{store(ir.False)}
	default:
		write = code{store(c.secret), store(oneOf[ir.Expr](c.generator, ir.False, c.public))}
	}
	ports := []uint64{oneOf[uint64](c.generator, 2, 3), seenPort}
	if c.chance(25) {
		slices.Reverse(ports)
	}
	c.copies(ports[0], ports[1]).Body = code{c.when(c.isPort(seenPort), append(read, c.send), write)}
}

// storage lets two copies that are not seen leave different values behind, of which a later packet
// shows one. A secret may decide whether one of them is sent.
func (c *corner) storage() {
	stale, arrival := c.temp("stale", 2), c.prog.Stages[0]
	arrival.Body = slices.Insert(arrival.Body, 0, ir.Stmt(&ir.Leftover{Origin: c.origin(), Slots: []*ir.Slot{stale}}))
	egress := c.copies(2, oneOf[uint64](c.generator, 0, 3))
	reveal := code{c.show(stale), c.assign(c.prog.OutPort, ir.NewConst(c.prog.OutPort.Bits, seenPort)), &ir.Send{Emits: c.send.Emits}}
	c.ingress.Body = code{c.when(c.public, c.ingress.Body, reveal)}
	dropped := ir.All(c.perhapsNot(c.isPort(2)), oneOf[ir.Expr](c.generator, c.secret, c.secret, c.public))
	egress.Body = code{c.assign(stale, oneOf[ir.Expr](c.generator, c.prog.OutPort, c.prog.OutPort, c.constant(2))), c.when(dropped, nil, code{c.send})}
}
