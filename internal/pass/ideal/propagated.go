package ideal

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// p4c propagates the value of a field past a table or an action that does not write it. Under
// "declassify meta.v after route" it turns the left into the right:
//
//	meta.v = f(secret);  route.apply();  out = meta.v;         ...  out = f(secret);
//
// The ideal cipher then writes a field that is no longer read, and out seems to leak. Neither form
// of the program tells this from a source that computes f(secret) twice, which does leak. So a
// proof has to hold of the program as it is, and a witness also of the one in which such
// expressions read the field again.

// Unpropagated is [Of], but that after a declassification the field takes the place of each
// expression that p4c may have propagated from it. No proof may rest on that program.
func Unpropagated(prog *ir.Program, pol *policy.Policy) Program {
	if len(pol.Declassifications) == 0 {
		return Of(prog, pol)
	}
	restored := rewrite.Of(prog)
	for _, stage := range restored.Stages {
		for _, d := range pol.Declassifications {
			for _, field := range d.Fields {
				stage.Body = unpropagate(stage.Body, d, field.Slot)
			}
		}
	}
	return Of(restored.Program, pol)
}

func unpropagate(body []ir.Stmt, d *policy.Declassification, field *ir.Slot) []ir.Stmt {
	var value ir.Expr // that the field was last assigned, in the order of the text
	passed := false   // a declassification has come since
	restore := func(e ir.Expr) ir.Expr {
		text := ir.ExprString(value)
		return rewrite.Expr(e, func(part ir.Expr) ir.Expr {
			if part.Width() == field.Bits && ir.ExprString(part) == text {
				return field
			}
			return nil
		})
	}
	return rewrite.Body(body, func(s ir.Stmt) []ir.Stmt {
		if runs(d, s) {
			passed = value != nil && !rewrite.Assigned([]ir.Stmt{s})[field]
			return nil
		}
		//ir:partial an expression that is left as it is can only let a witness stand
		switch s := s.(type) {
		case *ir.Assign:
			switch {
			case s.Dst == field:
				value, passed = propagable(s), false
			case passed:
				return []ir.Stmt{&ir.Assign{Origin: s.Origin, Dst: s.Dst, Src: restore(s.Src)}}
			}
		case *ir.Store:
			if passed {
				return []ir.Stmt{&ir.Store{Origin: s.Origin, Register: s.Register, Index: restore(s.Index), Value: restore(s.Value)}}
			}
		case *ir.If:
			if passed && !encloses(s, d) {
				s.Cond = restore(s.Cond)
			}
		}
		return nil
	})
}

// propagable returns the value of an assignment, unless it is constant or reads its own target.
func propagable(s *ir.Assign) ir.Expr {
	_, fixed := ir.ConstValue(s.Src)
	ir.WalkExpr(s.Src, func(e ir.Expr) { fixed = fixed || e == ir.Expr(s.Dst) })
	if fixed {
		return nil
	}
	return s.Src
}

// runs reports whether s itself may run the action or table of d.
func runs(d *policy.Declassification, s ir.Stmt) bool {
	if block, ok := s.(*ir.Block); ok {
		return d.Table == nil && block.Action == d.Action
	}
	apply, ok := s.(*ir.Apply)
	return ok && (apply.Table == d.Table ||
		d.Table == nil && slices.ContainsFunc(apply.Table.Actions, func(a *ir.Action) bool { return a.Name == d.Action }))
}

func encloses(s ir.Stmt, d *policy.Declassification) (found bool) {
	ir.Walk([]ir.Stmt{s}, func(inner ir.Stmt) { found = found || runs(d, inner) })
	return found
}
