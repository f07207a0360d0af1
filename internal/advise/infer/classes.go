package infer

// A key of 32 bits has too many values to try, but a program tells few of them apart. This
// file finds the tests that the program, the policy and the entries make of a key or an
// argument, or of any slot that it is copied to or from, and parts its values by them.
// That is where the guards of a result get their prefixes and ranges.

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

const (
	maxClasses = 32 // of one axis
	// narrowAxis is the width up to which each value is a class.
	narrowAxis = 4
)

// The origins of a test, by how much it is likely to matter.
const (
	ofPolicy = iota
	ofProgram
	ofEntries
	origins
)

// tests has the conditions on one slot each, and the copies between slots.
type tests struct {
	conds  [origins]map[*ir.Slot][]ir.Expr
	copies map[*ir.Slot][]shifted
}

// shifted says that bit i of some value is bit i+by of slot.
type shifted struct {
	slot *ir.Slot
	by   int
}

// classesOf parts the values of an axis into those that are likely to be treated alike.
func (s *search) classesOf(x *axis) []valueset.Set {
	if x.classes != nil {
		return x.classes
	}
	if x.bits <= narrowAxis {
		for n := range uint64(1) << x.bits {
			x.classes = append(x.classes, s.Value(ir.Uint(x.bits, n)))
		}
		return x.classes
	}
	x.classes = []valueset.Set{valueset.Full}
	holders := s.programTests().holders(x.slots)
	for _, conds := range s.tests.conds {
		for _, holder := range holders {
			for _, cond := range conds[holder.slot] {
				if len(x.classes) < maxClasses {
					s.Within(maxNodes/16, func() { x.classes = s.cut(x, holder, cond) })
				}
			}
		}
	}
	return x.classes
}

func (s *search) programTests() *tests {
	if s.tests == nil {
		s.tests = findTests(s.Forms[0], s.Installed)
	}
	return s.tests
}

// cut returns the classes of x, parted by a condition on a slot that holds some of its bits.
func (s *search) cut(x *axis, holder shifted, cond ir.Expr) []valueset.Set {
	slot := holder.slot
	lo, hi := max(0, -holder.by), min(x.bits, slot.Bits-holder.by)
	if lo >= hi {
		return x.classes
	}
	holds := s.Cond(cond, map[*ir.Slot]int{slot: 0})
	classes := x.classes
	for _, side := range []valueset.Set{holds, s.Not(holds)} {
		classes = s.refine(classes, s.move(side, slot.Bits-hi-holder.by, x.bits-hi, hi-lo))
	}
	return classes
}

// holders returns the slots that copies join to some, the nearest first.
func (t *tests) holders(slots []*ir.Slot) []shifted {
	var all []shifted
	seen := map[*ir.Slot]bool{}
	add := func(slot *ir.Slot, by int) {
		if !seen[slot] {
			seen[slot], all = true, append(all, shifted{slot, by})
		}
	}
	for _, slot := range slots {
		add(slot, 0)
	}
	for i := 0; i < len(all); i++ {
		for _, next := range t.copies[all[i].slot] {
			add(next.slot, all[i].by+next.by)
		}
	}
	return all
}

func findTests(form Form, switches []*entries.Installed) *tests {
	t := &tests{copies: map[*ir.Slot][]shifted{}}
	for origin := range t.conds {
		t.conds[origin] = map[*ir.Slot][]ir.Expr{}
	}
	t.addPolicy(form)
	form.Program.Walk(func(s ir.Stmt) {
		//ir:partial a test that is missed only makes the classes coarser
		switch s := s.(type) {
		case *ir.If:
			t.addCond(ofProgram, s.Cond)
		case *ir.Assign:
			t.addCopy(shifted{slot: s.Dst}, s.Src)
			t.addCond(ofProgram, s.Src)
		}
	})
	for _, table := range form.Program.Tables {
		t.addEntries(ofProgram, table, table.Entries)
		for _, in := range switches {
			t.addEntries(ofEntries, table, in.Table(table).Entries)
		}
	}
	return t
}

func (t *tests) addPolicy(form Form) {
	for _, cond := range conditions(form.Policy) {
		t.addCond(ofPolicy, cond)
	}
	for _, table := range form.Program.Tables {
		for _, row := range form.Policy.Rows(table) {
			t.addCond(ofPolicy, row.Guard)
			for _, alt := range row.Alternatives {
				for i, arg := range alt.Args {
					t.addCond(ofPolicy, ir.NewIn(alt.Action.Params[i].Slot, arg.Set))
				}
			}
		}
	}
}

// conditions returns what a policy asks of packets.
func conditions(pol *policy.Policy) []ir.Expr {
	var all []ir.Expr
	for _, out := range pol.Outputs {
		all = append(all, out.When)
		if out.IsNever() {
			all = append(all, out.From)
		}
	}
	for _, in := range pol.Inputs {
		all = append(all, in.When)
	}
	for _, cond := range slices.Concat(pol.Assumes, pol.Releases) {
		all = append(all, cond.Expr)
	}
	return all
}

func (t *tests) addEntries(origin int, table *ir.Table, list []ir.Entry) {
	for _, e := range list[:min(len(list), maxClasses)] {
		for i, m := range e.Matches {
			t.addCond(origin, ir.NewIn(table.Keys[i].Slot, ir.Set{m}))
		}
	}
}

// addCond notes the largest parts of e that are conditions on one slot.
func (t *tests) addCond(origin int, e ir.Expr) {
	if slots := slotsIn(e); len(slots) == 1 && e.Width() == 1 {
		t.conds[origin][slots[0]] = append(t.conds[origin][slots[0]], e)
		return
	}
	switch e := e.(type) {
	case *ir.Not:
		t.addCond(origin, e.X)
	case *ir.Mux:
		t.addCond(origin, e.Cond)
		t.addCond(origin, e.Then)
		t.addCond(origin, e.Else)
	case *ir.Binary:
		// What is compared with a slot has the same values that matter.
		if slot, ok := e.X.(*ir.Slot); ok && (e.Op == ir.Eq || e.Op == ir.Lt) {
			t.addCopy(shifted{slot: slot}, e.Y)
		}
		t.addCond(origin, e.X)
		t.addCond(origin, e.Y)
	}
}

// addCopy notes that e is stored in a slot, from some bit up.
func (t *tests) addCopy(to shifted, e ir.Expr) {
	switch e := e.(type) {
	case *ir.Slot:
		t.copies[e] = append(t.copies[e], to)
		t.copies[to.slot] = append(t.copies[to.slot], shifted{e, -to.by})
	case *ir.Const:
		if e.Width() == to.slot.Bits && to.by == 0 {
			t.addCond(ofProgram, ir.NewBinary(ir.Eq, to.slot, e))
		}
	case *ir.Slice:
		t.addCopy(shifted{to.slot, to.by - e.Lo}, e.X)
	case *ir.Mux:
		t.addCopy(to, e.Then)
		t.addCopy(to, e.Else)
	case *ir.Binary:
		switch e.Op {
		case ir.Concat:
			t.addCopy(shifted{to.slot, to.by + e.Y.Width()}, e.X)
			t.addCopy(to, e.Y)
		case ir.And, ir.Or:
			t.addCopy(to, e.X)
			t.addCopy(to, e.Y)
		}
	}
}

// slotsIn returns the slots that e reads, once each.
func slotsIn(e ir.Expr) []*ir.Slot {
	var slots []*ir.Slot
	ir.WalkExpr(e, func(e ir.Expr) {
		if slot, ok := e.(*ir.Slot); ok && !slices.Contains(slots, slot) {
			slots = append(slots, slot)
		}
	})
	return slots
}
