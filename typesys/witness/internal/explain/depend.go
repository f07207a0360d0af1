package explain

import (
	"github.com/p4ifc/p4ifc/internal/pass/replay"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
)

// node is a step of the slice. A step that stores a whole header has a node for each slot, so
// that a secret field does not accuse its neighbours. The zero node stands for no step.
type node struct {
	*replay.Event
	slot *ir.Slot // nil for the whole step
}

func whole(e *replay.Event) node { return node{Event: e} }

// writerOf returns the node of the step that stored in a slot.
func writerOf(slot *ir.Slot, e *replay.Event) node {
	if e == nil {
		return node{}
	}
	//ir:partial The values that another statement stores depend on each other.
	switch e.Stmt.(type) {
	case *ir.Extract, *ir.Leftover:
		return node{e, slot}
	}
	return whole(e)
}

func writersOf(values []replay.Value) []node {
	nodes := make([]node, len(values))
	for i, v := range values {
		nodes[i] = writerOf(v.Slot, v.Writer)
	}
	return nodes
}

func (n node) exists() bool { return n.Event != nil }

func (n node) twin() node { return node{n.Twin, n.slot} }

// differs reports whether the other run did not do the same here.
func (n node) differs() bool {
	if n.slot == nil || n.Twin == nil {
		return n.Differs()
	}
	return n.StoreIn(n.slot).Value != n.Twin.StoreIn(n.slot).Value
}

// sources returns the nodes that stored what n reads, in an order that twins agree on.
func (n node) sources() []node {
	sources := writersOf(n.Reads)
	//ir:partial The others read only slots.
	switch n.Stmt.(type) {
	case *ir.Send:
		return nil // slotsOfSink keeps apart what each sink reads
	case *ir.Leftover:
		return []node{writerOf(n.slot, n.StoreIn(n.slot).LeftBy)}
	case *ir.Extract:
		if n.Buffer != nil {
			return append(sources, writersOf(n.Buffer.Reads)...)
		}
	case *ir.Load:
		// A store to another cell may be why this one was left alone.
		return append(sources, whole(n.LastOfRegister))
	case *ir.Store:
		if n.LastOfRegister != n.LastOfCell {
			return append(sources, whole(n.LastOfRegister))
		}
	case *ir.Measure:
		return append(sources, whole(n.LastOfCell))
	}
	return sources
}

// slotsOfSink returns the slots that decide what a sink shows of a copy.
func slotsOfSink(prog *ir.Program, send *ir.Send, sink string) (slots []*ir.Slot) {
	switch sink {
	case claim.SinkPort, claim.SinkPresence:
		return []*ir.Slot{prog.OutPort}
	case claim.SinkLength:
		ir.WalkExpr(send.Limit, func(x ir.Expr) {
			if slot, ok := x.(*ir.Slot); ok {
				slots = append(slots, slot)
			}
		})
	}
	for _, emit := range send.Emits {
		if sink == claim.SinkLength || sink == claim.SinkPayload {
			slots = append(slots, emit.Header.Valid)
		}
		for _, f := range emit.Header.Fields {
			if f.Slot.Name == sink {
				slots = append(slots, f.Slot, emit.Header.Valid)
			}
		}
	}
	return slots
}

// sentFrom returns the nodes that stored some slots of a copy that was sent.
func sentFrom(send *replay.Event, slots []*ir.Slot) []node {
	nodes := make([]node, len(slots))
	for i, slot := range slots {
		nodes[i] = writerOf(slot, send.Sent.Read(slot).Writer)
	}
	return nodes
}
