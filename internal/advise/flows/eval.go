package flows

import (
	"fmt"

	"github.com/p4ifc/p4ifc/ir"
)

// value is what is known of an expression. A constant has no taint: any run that gets here
// computes the same, and whether it gets here is in the pc.
type value struct {
	taint    *taint
	constant ir.Value // has no bits if the value is not known
}

func (v value) isKnown() bool { return v.constant.Width() > 0 }

func (a *analysis) read(s *state, slot *ir.Slot) value {
	c := s.cells[slot.ID]
	if c.constant.Width() > 0 {
		return value{constant: c.constant}
	}
	if c.ifInvalid == nil || a.isValid(s, a.headerOf[slot], true) {
		return value{taint: c.taint}
	}
	return value{taint: c.taint.join(c.ifInvalid)}
}

// isValid reports whether a header is known to have this validity.
func (*analysis) isValid(s *state, h *ir.Header, valid bool) bool {
	return h != nil && s.cells[h.Valid.ID].constant == ir.Bool(valid)
}

// taint returns the taint of some expressions, of which any may be nil.
func (a *analysis) taint(s *state, exprs ...ir.Expr) (all *taint) {
	for _, e := range exprs {
		if e != nil {
			all = all.join(a.eval(s, e).taint)
		}
	}
	return all
}

// decides returns the taint of what some expressions choose among.
func (a *analysis) decides(s *state, exprs ...ir.Expr) *taint {
	return a.taint(s, exprs...).atMost(Branch)
}

func (a *analysis) eval(s *state, e ir.Expr) value {
	switch e := e.(type) {
	case *ir.Const:
		return value{constant: e.Value}
	case *ir.Slot:
		return a.read(s, e)
	case *ir.Not:
		return compute(a.eval(s, e.X), ir.Value.Not)
	case *ir.In:
		return compute(a.eval(s, e.X), func(x ir.Value) ir.Value { return ir.Bool(e.Set.Contains(x)) })
	case *ir.Slice:
		x := a.eval(s, e.X)
		if x.isKnown() {
			x.constant = x.constant.Slice(e.Lo, e.Bits)
		}
		return x
	case *ir.Binary:
		return binary(e.Op, a.eval(s, e.X), a.eval(s, e.Y))
	case *ir.Mux:
		return a.mux(s, e)
	case *ir.Hash:
		return value{taint: a.hashed(s, e).atMost(Computed)}
	case *ir.Peek:
		return value{taint: a.taint(s, a.rest).join(a.decides(s, a.cursor, a.length))}
	case *ir.Has:
		return value{taint: a.taint(s, e.Bytes, a.cursor, a.length).atMost(Computed)}
	case *ir.Length:
		return a.read(s, a.length)
	}
	panic(fmt.Sprintf("flows: unexpected expression %T", e))
}

func compute(x value, f func(ir.Value) ir.Value) value {
	if x.isKnown() {
		return value{constant: f(x.constant)}
	}
	return value{taint: x.taint.atMost(Computed)}
}

func binary(op ir.Op, x, y value) value {
	if x.isKnown() && y.isKnown() {
		return value{constant: op.Apply(x.constant, y.constant)}
	}
	for _, v := range []value{x, y} {
		if v.isKnown() && (op == ir.And && v.constant.IsZero() || op == ir.Or && v.constant.Not().IsZero()) {
			return v
		}
	}
	// Masks and shifts are how a compiler moves slices.
	isMask := (op == ir.And || op == ir.Or) && (x.isKnown() || y.isKnown())
	isShift := (op == ir.Shl || op == ir.Shr || op == ir.Sar) && y.isKnown()
	if op == ir.Concat || isMask || isShift {
		return value{taint: x.taint.join(y.taint)}
	}
	return value{taint: x.taint.join(y.taint).atMost(Computed)}
}

func (a *analysis) mux(s *state, e *ir.Mux) value {
	cond := a.eval(s, e.Cond)
	switch {
	case cond.isKnown() && cond.constant.IsZero():
		return a.eval(s, e.Else)
	case cond.isKnown():
		return a.eval(s, e.Then)
	}
	then, otherwise := a.evalWhere(s, e.Cond, e.Then), a.eval(s, e.Else)
	if then.isKnown() && then == otherwise {
		return then
	}
	return value{taint: then.taint.join(otherwise.taint, cond.taint.atMost(Branch))}
}

// evalWhere evaluates e for the runs in which cond holds, if that is a slot.
func (a *analysis) evalWhere(s *state, cond, e ir.Expr) value {
	if slot, ok := cond.(*ir.Slot); ok {
		defer func(before *cell) { s.cells[slot.ID] = before }(s.cells[slot.ID])
		assume(s, cond, true)
	}
	return a.eval(s, e)
}

// assume notes what the truth of a condition says of single bits, such as validity.
func assume(s *state, cond ir.Expr, truth bool) {
	switch e := cond.(type) {
	case *ir.Slot:
		known := *s.cells[e.ID]
		known.constant = ir.Bool(truth)
		s.cells[e.ID] = &known
	case *ir.Not:
		assume(s, e.X, !truth)
	case *ir.Binary:
		if e.Op == ir.And && truth || e.Op == ir.Or && !truth {
			assume(s, e.X, truth)
			assume(s, e.Y, truth)
		}
	}
}

func (a *analysis) hashed(s *state, e *ir.Hash) (all *taint) {
	for _, part := range e.Parts {
		// A checksum leaves out the fields of an invalid header.
		if length, ok := part.Len.(*ir.Mux); ok && a.eval(s, length.Else).constant == ir.Zero(ir.SizeBits) {
			all = all.join(a.evalWhere(s, length.Cond, part.Value).taint)
		} else {
			all = all.join(a.taint(s, part.Value))
		}
		all = all.join(a.decides(s, part.Len))
	}
	if e.Payload {
		all = all.join(a.taint(s, a.rest), a.decides(s, a.cursor, a.length))
	}
	return all
}
