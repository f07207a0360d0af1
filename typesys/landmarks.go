package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// landmarks returns the widening thresholds for r, in order: the values at which a count is likely to stop.
// They are the constants with which the program compares a loaded value, the bounds of the action arguments
// with which it compares one, the neighbours of all those, and the least and greatest value of a cell.
// They only guide a guess (stored.go), so no proof rests on them.
func landmarks(p Problem, r *ir.Register) []ir.Value {
	marks := []ir.Value{ir.Zero(r.Bits), ir.Ones(r.Bits)}
	add := func(v ir.Value) {
		if one := ir.Uint(r.Bits, 1); v.BitLen() <= r.Bits {
			v = v.Resize(r.Bits)
			marks = append(marks, ir.Sub.Apply(v, one), v, ir.Add.Apply(v, one))
		}
	}
	addEnds := func(set ir.Set) {
		for _, m := range set {
			add(m.A)
			if m.IsRange {
				add(m.B)
			}
		}
	}
	loaded, hasVariableBound := loadedFrom(p.Program, r), false
	eachTest(p.Program, func(test ir.Expr) {
		if !loaded.feeds(test) {
			return
		}
		ir.WalkExpr(test, func(e ir.Expr) {
			switch e := e.(type) {
			case *ir.Const:
				add(e.Value)
			case *ir.In:
				addEnds(e.Set)
			case *ir.Slot:
				hasVariableBound = hasVariableBound || !loaded[e]
			}
		})
	})
	if hasVariableBound {
		for _, set := range argumentSets(p, r.Bits) {
			addEnds(set)
		}
	}
	slices.SortFunc(marks, ir.Value.Cmp)
	return slices.Compact(marks)
}

// eachTest visits the comparisons of a program.
func eachTest(prog *ir.Program, visit func(ir.Expr)) {
	within := func(e ir.Expr) {
		if op, isBinary := e.(*ir.Binary); isBinary && (op.Op == ir.Eq || op.Op == ir.Lt) {
			visit(e)
		} else if _, isIn := e.(*ir.In); isIn {
			visit(e)
		}
	}
	prog.Walk(func(s ir.Stmt) { ir.WalkReads(s, within) })
}

// argumentSets returns the sets that the contracts give to arguments of some width.
func argumentSets(p Problem, bits int) []ir.Set {
	var sets []ir.Set
	for _, contract := range p.Policy.Tables {
		for _, row := range contract.Rows {
			for _, alt := range row.Alternatives {
				for _, arg := range alt.Args {
					if arg.Set[0].A.Width() == bits {
						sets = append(sets, arg.Set)
					}
				}
			}
		}
	}
	return sets
}

// dependents is a set of slots whose values may come from one place.
type dependents map[*ir.Slot]bool

func (d dependents) feeds(e ir.Expr) (found bool) {
	ir.WalkExpr(e, func(e ir.Expr) {
		slot, ok := e.(*ir.Slot)
		found = found || ok && d[slot]
	})
	return found
}

// loadedFrom returns the slots that may be computed from a cell of r.
func loadedFrom(prog *ir.Program, r *ir.Register) dependents {
	loaded := dependents{}
	for before := -1; before != len(loaded); {
		before = len(loaded)
		prog.Walk(func(s ir.Stmt) {
			//ir:partial landmarks only guide a guess
			switch s := s.(type) {
			case *ir.Load:
				if s.Register == r {
					loaded[s.Dst] = true
				}
			case *ir.Assign:
				if loaded.feeds(s.Src) {
					loaded[s.Dst] = true
				}
			}
		})
	}
	return loaded
}
