package typesys

import (
	"fmt"

	"github.com/p4ifc/p4ifc/ir"
)

// This file labels expressions, bit by bit. A bit is high if a high bit of an operand can affect it, unless
// it has the same constant value in both runs. With a secret s, only the low four bits of s & 0x0f are high.
// In s + 1 a carry can travel upwards, so every bit from the lowest high bit of s is high.

// label returns the labels of e in c: the label half of γ ⊢ e : τ.
func (t *stateTypes) label(c *class, e ir.Expr) labels {
	return t.lowWhereConstant(c, e, t.propagate(c, e))
}

// labelOf returns the least upper bound of the labels of es. A nil expression is low.
func (t *stateTypes) labelOf(c *class, es ...ir.Expr) *flow {
	var f *flow
	for _, e := range es {
		if e != nil {
			f = shorter(f, t.label(c, e).lub())
		}
	}
	return f
}

// lowWhereConstant lowers the bits of e that are one constant in all states of c. Under
// a high pc c is only a part of its class, so that says nothing of the other run.
func (t *stateTypes) lowWhereConstant(c *class, e ir.Expr, l labels) labels {
	if len(l) == 0 || c.pc != nil || e.Width() == endless {
		return l
	}
	all := t.known(t.value(c.states[0], e))
	for _, s := range c.states[1:] {
		if all.B.IsZero() {
			break
		}
		m := t.known(t.value(s, e))
		all.B = ir.And.Apply(ir.And.Apply(all.B, m.B), ir.Xor.Apply(all.A, m.A).Not())
	}
	return l.lowWhere(all.B)
}

func (t *stateTypes) propagate(c *class, e ir.Expr) labels {
	switch e := e.(type) {
	case *ir.Const:
		return nil
	case *ir.Slot:
		l := c.labels.get(e.ID)
		if l != nil && l.ifInvalid && c.pc == nil && c.always(t.headerOf[e.ID].Valid, true) {
			return nil
		}
		return l.read()
	case *ir.Not:
		return t.label(c, e.X)
	case *ir.Slice:
		return t.label(c, e.X).slice(e.X.Width()-e.Lo-e.Bits, e.Bits)
	case *ir.Binary:
		return t.propagateBinary(c, e)
	case *ir.Mux:
		l := high(0, e.Width(), t.labelOf(c, e.Cond))
		cond := t.extentOf(e.Cond, c.states...)
		if cond.max == 1 {
			l = t.label(c, e.Then).join(l)
		}
		if cond.min == 0 {
			l = t.label(c, e.Else).join(l)
		}
		return l
	case *ir.In:
		return high(0, 1, t.testedLabel(c, e))
	case *ir.Has:
		return high(0, 1, t.labelOf(c, e.Bytes, t.cursor, t.length))
	case *ir.Length:
		return t.label(c, t.length)
	case *ir.Peek:
		return c.labelsOf(t.rest).slice(e.Offset, e.Bits)
	case *ir.Hash:
		return high(0, e.Width(), t.hashedLabel(c, e))
	}
	panic(fmt.Sprintf("typesys: unexpected expression %T", e))
}

func (t *stateTypes) propagateBinary(c *class, e *ir.Binary) labels {
	x, y, width := t.label(c, e.X), t.label(c, e.Y), e.Width()
	if len(x) == 0 && len(y) == 0 {
		return nil
	}
	switch e.Op {
	case ir.And, ir.Or, ir.Xor:
		return x.join(y)
	case ir.Concat:
		return x.join(y.moved(e.X.Width(), e.X.Width()))
	case ir.Add, ir.Sub, ir.Mul:
		// A carry moves only towards the most significant bit.
		both := x.join(y)
		return high(0, both[len(both)-1].to, both.lub())
	case ir.Shl, ir.Shr, ir.Sar:
		if len(y) > 0 {
			break
		}
		by := t.extentOf(e.Y, c.states...)
		if e.Op == ir.Shl {
			return x.moved(-by.max, -by.min)
		}
		l := x.moved(by.min, by.max)
		if e.Op == ir.Sar {
			l = l.join(high(0, by.max, x.within(0, 1).lub()))
		}
		return l.within(0, width)
	}
	return high(0, width, shorter(x.lub(), y.lub()))
}

// testedLabel returns the label of the bits that some mask of e looks at.
func (t *stateTypes) testedLabel(c *class, e *ir.In) *flow {
	l := t.label(c, e.X)
	if len(l) == 0 {
		return nil
	}
	tested := ir.Zero(e.X.Width())
	for _, m := range e.Set {
		if m.IsRange {
			return l.lub()
		}
		tested = ir.Or.Apply(tested, m.B)
	}
	return l.lowWhere(tested.Not()).lub()
}

func (t *stateTypes) hashedLabel(c *class, e *ir.Hash) *flow {
	var f *flow
	for _, part := range e.Parts {
		l := t.label(c, part.Value)
		if part.Len != nil && len(l) > 0 {
			l = l.within(0, t.extentOf(part.Len, c.states...).max)
		}
		f = shorter(f, shorter(l.lub(), t.labelOf(c, part.Len)))
	}
	if e.Payload {
		f = shorter(f, t.labelOf(c, t.rest, t.cursor, t.length))
	}
	return f
}
