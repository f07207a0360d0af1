package compose

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
)

// Within returns the program of a network with the code of only some switches, and the condition
// that a packet enters at one of them. A packet that would go on to another switch gets to an
// unmodelled stop. Every other run of the result is a run of the whole, so a search for a
// witness may use it; a proof may not.
func Within(prog *ir.Program, switches []int) (part *ir.Program, enters ir.Expr) {
	net, c := prog.Network, rewrite.Of(prog)
	var ports, inner []span
	c.Tables, c.Meters = nil, nil
	for _, index := range switches {
		ports = append(ports, span{net.Port(index, 0), net.Port(index+1, 0) - 1})
		c.Tables = append(c.Tables, net.Switches[index].Tables...)
		c.Meters = append(c.Meters, net.Switches[index].Meters...)
	}
	for near, far := range net.Links {
		if index, _ := net.SplitPort(far); slices.Contains(switches, index) {
			inner = append(inner, span{near, near})
		}
	}
	p := pruner{net.At, ir.NewIn(prog.OutPort, setOf(prog.OutPort.Bits, inner))}
	for _, stage := range c.Stages {
		stage.Body = p.body(stage.Body, switches)
	}
	return c.Program, ir.NewIn(prog.InPort.Slot, setOf(prog.InPort.Slot.Bits, ports))
}

// pruner takes the code of other switches out of a copy of a network's program.
type pruner struct {
	at          *ir.Slot
	staysInside ir.Expr // a copy is sent to one of the switches that are left
}

// body returns some statements as they are run by a packet that is in one of switches.
func (p pruner) body(body []ir.Stmt, switches []int) []ir.Stmt {
	var pruned []ir.Stmt
	for _, s := range body {
		//ir:partial the code of other switches that is left in only makes a search slower
		switch s := s.(type) {
		case *ir.If:
			yes, no := p.split(s.Cond, switches)
			if len(yes) == 0 || len(no) == 0 {
				pruned = slices.Concat(pruned, p.arm(s.Then, yes), p.arm(s.Else, no))
				continue
			}
			s.Then, s.Else = p.body(s.Then, yes), p.body(s.Else, no)
		case *ir.Block:
			s.Body = p.body(s.Body, switches)
		case *ir.Loop:
			s.Lap.Body = p.body(s.Lap.Body, switches)
		case *ir.Fork:
			if s.Setup = p.body(s.Setup, switches); s.Link {
				leaves := &ir.Abort{Unmodelled: "the packet leaves the part of the network that is searched"}
				pruned = append(pruned, &ir.If{Cond: p.staysInside, Then: []ir.Stmt{s}, Else: []ir.Stmt{leaves}})
				continue
			}
		}
		pruned = append(pruned, s)
	}
	return pruned
}

// arm returns nothing for an arm that no switch takes.
func (p pruner) arm(body []ir.Stmt, switches []int) []ir.Stmt {
	if len(switches) == 0 {
		return nil
	}
	return p.body(body, switches)
}

// split returns the switches in which a condition may hold, and those in which it may not.
func (p pruner) split(cond ir.Expr, switches []int) (yes, no []int) {
	readsAt := false
	ir.WalkExpr(cond, func(e ir.Expr) { readsAt = readsAt || e == ir.Expr(p.at) })
	if !readsAt {
		return switches, switches
	}
	for _, index := range switches {
		truth, known := ir.ConstValue(rewrite.Substitute(cond, p.at, ir.NewConst(p.at.Bits, uint64(index))))
		if !known || !truth.IsZero() {
			yes = append(yes, index)
		}
		if !known || truth.IsZero() {
			no = append(no, index)
		}
	}
	return yes, no
}
