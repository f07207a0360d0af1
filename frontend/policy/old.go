package policy

import "github.com/p4ifc/p4ifc/ir"

// oldExpr is old(x).
type oldExpr struct {
	node
	x expr
}

// toScope is the scope of a "to": a leaving copy, from which old() looks back at the packet that arrived.
type toScope struct {
	packetScope
	arrival *resolver // that of the switch at which the packet arrived
}

func (s toScope) lookup(x expr) (operand, bool) {
	old, ok := x.(*oldExpr)
	if !ok {
		return s.packetScope.lookup(x)
	}
	o := evaluator{s.arrival, packetScope{s.arrival, true}}.operand(old.x)
	if o.lit == nil {
		o.value, o.present = onArrival(o.value), onArrival(o.present)
	}
	o.node = old.node
	return o, true
}

func onArrival(e ir.Expr) ir.Expr {
	if _, constant := ir.ConstValue(e); constant {
		return e
	}
	return &ir.Old{X: e}
}
