package typesys

import (
	"maps"

	"github.com/p4ifc/p4ifc/ir"
)

// Labels cannot see that a secret cancels out, as when a program takes a mask off again:
//
//	t = x ^ key;  y = t ^ key;
//
// So before typing, an assignment that undoes an earlier sum or exclusive or is rewritten to what
// remains, here y = x. That preserves the value, provided that nothing which the first assignment read or
// wrote has been written in between. Only straight-line sequences of assignments are examined.

// reversible has the slots that hold a sum or an exclusive or, with that expression.
type reversible map[*ir.Slot]*ir.Binary

// findCancellations fills m.simpler.
func (m *model) findCancellations(prog *ir.Program) {
	m.simpler = map[*ir.Assign]ir.Expr{}
	follows := map[ir.Stmt]ir.Stmt{}
	chain := func(body []ir.Stmt) {
		for i := 1; i < len(body); i++ {
			follows[body[i]] = body[i-1]
		}
	}
	for _, stage := range prog.Stages {
		chain(stage.Body)
	}
	var last ir.Stmt
	held := reversible{}
	prog.Walk(func(s ir.Stmt) {
		if follows[s] != last {
			clear(held)
		}
		last = s
		//ir:partial the assignments of a body that is not chained are just not simplified
		switch s := s.(type) {
		case *ir.Assign:
			if src := held.simplified(s.Src); src != s.Src {
				m.simpler[s] = src
			}
			held.assign(s)
			return
		case *ir.If:
			chain(s.Then)
			chain(s.Else)
		case *ir.Block:
			chain(s.Body)
		case *ir.Apply:
			for _, arm := range s.Arms {
				chain(arm)
			}
		}
		clear(held)
	})
}

// source returns what s assigns.
func (m *model) source(s *ir.Assign) ir.Expr {
	if src := m.simpler[s]; src != nil {
		return src
	}
	return s.Src
}

func (held reversible) assign(s *ir.Assign) {
	delete(held, s.Dst)
	if e, ok := s.Src.(*ir.Binary); ok && (e.Op == ir.Add || e.Op == ir.Xor) {
		held[s.Dst] = e
	}
	maps.DeleteFunc(held, func(_ *ir.Slot, e *ir.Binary) (stale bool) {
		ir.WalkExpr(e, func(part ir.Expr) { stale = stale || part == ir.Expr(s.Dst) })
		return stale
	})
}

// simplified returns e, or an expression of the same value in which something has cancelled.
func (held reversible) simplified(e ir.Expr) ir.Expr {
	if len(held) == 0 {
		return e
	}
	switch e := e.(type) {
	case *ir.Slice:
		if x := held.simplified(e.X); x != e.X {
			return ir.NewSlice(x, e.Lo, e.Bits)
		}
	case *ir.Binary:
		if left := held.undone(e.Op, e.X, e.Y); left != nil {
			return left
		}
		if left := held.undone(e.Op, e.Y, e.X); left != nil && e.Op == ir.Xor {
			return left
		}
		if x, y := held.simplified(e.X), held.simplified(e.Y); x != e.X || y != e.Y {
			return ir.NewBinary(e.Op, x, y)
		}
	}
	return e
}

// undone returns what is left if "x op y" takes an operand out of x again, or nil.
func (held reversible) undone(op ir.Op, x, y ir.Expr) ir.Expr {
	slot, _ := x.(*ir.Slot)
	done := held[slot]
	switch {
	case done == nil, done.Op == ir.Add && op != ir.Sub, done.Op == ir.Xor && op != ir.Xor:
		return nil
	case sameValue(done.Y, y):
		return done.X
	case sameValue(done.X, y):
		return done.Y
	}
	return nil
}
