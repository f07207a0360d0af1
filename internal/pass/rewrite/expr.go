package rewrite

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Substitute returns e, with replacement wherever it has the very node old.
func Substitute(e, old, replacement ir.Expr) ir.Expr {
	return Expr(e, func(part ir.Expr) ir.Expr {
		if part == old {
			return replacement
		}
		return nil
	})
}

// Expr returns e, with the replacement of each outermost part for which replace gives one. A nil e stays nil.
func Expr(e ir.Expr, replace func(ir.Expr) ir.Expr) ir.Expr {
	if e == nil {
		return nil
	}
	if replacement := replace(e); replacement != nil {
		return replacement
	}
	part := func(x ir.Expr) ir.Expr { return Expr(x, replace) }
	switch e := e.(type) {
	case *ir.Const, *ir.Slot, *ir.Peek, *ir.Length, *ir.Old:
		return e
	case *ir.Not:
		return ir.NewNot(part(e.X))
	case *ir.Binary:
		return ir.NewBinary(e.Op, part(e.X), part(e.Y))
	case *ir.Slice:
		return ir.NewSlice(part(e.X), e.Lo, e.Bits)
	case *ir.Mux:
		return ir.NewMux(part(e.Cond), part(e.Then), part(e.Else))
	case *ir.In:
		return ir.NewIn(part(e.X), e.Set)
	case *ir.Has:
		return &ir.Has{Bytes: part(e.Bytes)}
	case *ir.Hash:
		parts := slices.Clone(e.Parts)
		for i, p := range parts {
			parts[i] = ir.HashPart{Value: part(p.Value), Len: part(p.Len)}
		}
		return &ir.Hash{Algorithm: e.Algorithm, Parts: parts, Payload: e.Payload}
	}
	panic(fmt.Sprintf("rewrite: unexpected expression %T", e))
}
