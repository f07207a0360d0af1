package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// The value sets are not relational: they cannot say how a sum depends on its operands, or that one variable
// is less than another. If the operands have only a few values, as flags and small enums do, the state is
// first split into one state for each combination. The operands are then constants, and no precision is lost:
//
//	if (colour < limit) { x = secret; }  if (colour >= limit) { shown = x; }      shown stays low
//
// The new states stay in the same class, and together describe the same runs as the old one. So any
// choice of what to split is sound.

const (
	fewValues = 4  // of one operand
	fewCases  = 16 // that one state is split into
)

// enumerated takes states over, and splits them by the operands of e, if e would lose track of them.
func (t *stateTypes) enumerated(states []*state, e ir.Expr) []*state {
	if len(states) > t.allowance() || !mixes(e) {
		return states
	}
	operands := operandsOf(e)
	var all []*state
	for _, s := range states {
		cases := []*state{s}
		for _, operand := range operands {
			if len(cases)*fewValues > fewCases {
				break
			}
			var finer []*state
			for _, c := range cases {
				finer = append(finer, t.byValue(c, operand)...)
			}
			cases = finer
		}
		all = append(all, cases...)
	}
	return all
}

// byValue takes s over, and returns a state for each value of e if it has few.
func (t *stateTypes) byValue(s *state, e ir.Expr) []*state {
	x := t.value(s, e)
	if _, constant := x.constant(); constant || slices.ContainsFunc(x, piece.isUnknown) {
		return []*state{s}
	}
	values := t.fewMembers(sized{t.setOf(x), x.width()})
	if values == nil {
		return []*state{s}
	}
	var cases []*state
	for _, value := range values {
		if c := t.confine(s.clone(), e, value); c != nil {
			cases = append(cases, c)
		}
	}
	return cases
}

// fewMembers returns each value of a set as a set of its own, or nil if there are more than fewValues.
func (d *domain) fewMembers(of sized) []valueset.Set {
	values, known := d.members[of]
	if known {
		return values
	}
	for left := of.set; left != valueset.Empty; left = d.Minus(left, values[len(values)-1]) {
		if len(values) == fewValues {
			values = nil
			break
		}
		values = append(values, d.Value(d.Min(left, of.bits)))
	}
	d.members[of] = values
	return values
}

// mixes reports whether e does more to a variable than copy its bits, or compare them with constants.
func mixes(e ir.Expr) (found bool) {
	ir.WalkExpr(e, func(e ir.Expr) {
		switch e := e.(type) {
		case *ir.Not:
			found = found || e.Width() > 1
		case *ir.Has:
			_, fixed := ir.ConstValue(e.Bytes)
			found = found || !fixed
		case *ir.Binary:
			found = found || binaryMixes(e)
		}
	})
	return found
}

func binaryMixes(e *ir.Binary) bool {
	_, xConst := ir.ConstValue(e.X)
	_, yConst := ir.ConstValue(e.Y)
	switch e.Op {
	case ir.Concat:
		return false
	case ir.And, ir.Or, ir.Eq, ir.Lt:
		return !xConst && !yConst
	case ir.Shl, ir.Shr, ir.Sar:
		return !yConst
	}
	return true
}

// operandsOf returns the slots that e reads, or the slices of them that it reads.
func operandsOf(e ir.Expr) (list []ir.Expr) {
	var whole ir.Expr // the slot under the slice that was just listed
	ir.WalkExpr(e, func(e ir.Expr) {
		switch e := e.(type) {
		case *ir.Slice:
			if _, ofSlot := e.X.(*ir.Slot); ofSlot {
				list, whole = append(list, e), e.X
			}
		case *ir.Slot:
			if whole != ir.Expr(e) {
				list = append(list, e)
			}
			whole = nil
		}
	})
	return list
}
