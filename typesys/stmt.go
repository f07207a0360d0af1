package typesys

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// This file has the typing rules for statements. Each takes the classes that reach a statement, and
// returns those that get past it. Each preserves the invariant of doc.go, that two low-equivalent runs
// under a low pc are in one class and agree on its low bits:
//
//   - An assignment gives its target the labels of its source, joined with the pc. If those are low,
//     both runs execute it and compute the same bits.
//   - A branch on a low condition splits a class in two. Both runs take the same arm, so they are
//     still in one class.
//   - A branch on a high condition raises the pc, since the runs may take different arms. Whatever
//     either arm changes becomes high, and the arms become one class again where they meet (merge.go).
//
// The rules take ownership of the classes that they are given, and change them in place.

// seq is T-Seq. It returns the classes that get past body, and skips the statements that slicing.go
// has found to be irrelevant.
func (t *typer) seq(body []ir.Stmt, classes []*class) []*class {
	for _, s := range body {
		if len(classes) == 0 {
			break
		}
		if after, matters := t.after[s]; matters {
			t.work += countStates(classes)
			classes = t.stmt(s, classes, after)
		}
	}
	return classes
}

func (t *typer) stmt(s ir.Stmt, classes []*class, after *liveness) []*class {
	switch s := s.(type) {
	case *ir.Assign:
		if peek, ok := s.Src.(*ir.Peek); ok {
			return t.lookahead(s, peek, classes)
		}
		if after != nil {
			return t.meet(t.assignCases(s, t.source(s), classes), after)
		}
	case *ir.If:
		return t.cond(s, classes, after)
	case *ir.Block:
		classes = t.seq(s.Body, classes)
		classes = append(classes, t.leaving[s]...)
		delete(t.leaving, s)
		return t.meet(classes, after)
	case *ir.Break:
		t.leaving[s.Block] = append(t.leaving[s.Block], classes...)
		return nil
	case *ir.Loop:
		t.loop(s, classes, after)
		return nil
	case *ir.Apply:
		return t.apply(s, t.beforeRouting(s.Table, classes), after)
	case *ir.Call:
		return t.call(s, classes, after)
	case *ir.Fork:
		return t.fork(s, classes)
	case *ir.Extract:
		if g := t.prophecyOf[s.As]; g != nil && t.arriving() {
			return t.extractForeseen(s, g, classes, after)
		}
	case *ir.Load:
		return t.load(s, classes, after)
	case *ir.Measure:
		return t.measure(s, classes, after)
	case *ir.Abort:
		t.abort(s, classes)
		return nil
	}
	for _, c := range classes {
		t.step(s, c, after)
	}
	return classes
}

// step types a statement that neither branches nor ends a class.
func (t *typer) step(s ir.Stmt, c *class, after *liveness) {
	switch s := s.(type) {
	case *ir.Assign:
		t.assign(s, t.source(s), c)
	case *ir.Extract:
		t.extract(s, c, after)
	case *ir.Advance:
		t.advance(s, c)
	case *ir.Rewind:
		t.rewind(s, c)
	case *ir.Repack:
		t.repackAndCut(s, c)
	case *ir.Send:
		t.send(s, c)
	case *ir.Supply:
		t.supply(s, c)
	case *ir.Choose:
		t.define(c, s.Source(), s.Dst, t.replication.chosen(s), nil)
	case *ir.Leftover:
		t.leftover(s, c, after)
	case *ir.Store:
		if t.hasLinks {
			noteSecret(t.ways.toStore, c, lub(c.pc, t.labelOf(c, s.Index, s.Value)))
		}
		t.store(s, c)
	default:
		panic(fmt.Sprintf("typesys: unexpected statement %T", s))
	}
}

// assign is T-Assign.
func (t *typer) assign(s *ir.Assign, src ir.Expr, c *class) { t.assignWith(s, src, c, nil) }

// assignWith is assign, with more joined to the labels of src.
func (t *typer) assignWith(s *ir.Assign, src ir.Expr, c *class, more labels) {
	tested := t.tested[s]
	l := t.label(c, src).join(more)
	if c.pc != nil {
		l = l.join(high(0, s.Dst.Bits, c.pc).lowWhere(keptBits(s.Dst, src)))
	}
	t.writeLabels(c, s.Source(), s.Dst, l)
	if tested {
		c.states = t.enumerated(c.states, src)
	}
	for _, state := range c.states {
		if slot, ok := src.(*ir.Slot); ok {
			state.put(s.Dst, state.cells.get(slot.ID))
		} else if x := t.value(state, src); tested {
			state.set(s.Dst, x.named())
		} else {
			state.set(s.Dst, x)
		}
	}
}

// branches reports whether an assignment of e to a slot that is tested later is typed
// as a branch, so that the slot stays correlated with what decided it.
func branches(e ir.Expr) bool {
	switch e := e.(type) {
	case *ir.Mux, *ir.In, *ir.Has:
		return true
	case *ir.Binary, *ir.Not:
		return e.Width() == 1
	}
	return false
}

func (t *typer) assignCases(s *ir.Assign, src ir.Expr, classes []*class) []*class {
	if !branches(src) {
		for _, c := range classes {
			t.assign(s, src, c)
		}
		return classes
	}
	mux, ok := src.(*ir.Mux)
	if !ok {
		mux = &ir.Mux{Cond: src, Then: ir.True, Else: ir.False}
	}
	yes, no := t.branch(classes, mux.Cond, s.Source())
	yes, no = t.underCeiling(yes), t.underCeiling(no)
	return append(t.assignCases(s, mux.Then, yes), t.assignCases(s, mux.Else, no)...)
}

// write gives slot the labels l, joined with the pc. Call it before the slot gets its new value.
func (t *typer) write(c *class, origin *ir.Origin, slot *ir.Slot, l labels) {
	t.writeLabels(c, origin, slot, l.join(high(0, slot.Bits, c.pc)))
}

// writeLabels is write, for labels that already have the pc in each bit that may change.
func (t *typer) writeLabels(c *class, origin *ir.Origin, slot *ir.Slot, l labels) {
	if h := t.validOf[slot.ID]; h != nil {
		t.settle(c, h)
	}
	l = t.passing(l, origin)
	if t.leftovers.has(slot.ID) {
		t.noteWrite(c, slot)
		t.carried.leave(slot, high(0, slot.Bits, c.labelsOf(t.secretHandover).lub()))
	}
	c.relabel(slot, l)
}

// define writes the same new value in every state of c.
func (t *typer) define(c *class, origin *ir.Origin, slot *ir.Slot, x term, l labels) {
	t.write(c, origin, slot, l)
	shared := newCell(slot, x)
	for _, s := range c.states {
		s.put(slot, shared)
	}
}

// settle is called before the validity of h changes. A field's label that is high only while h is invalid
// (labelling.ifInvalid) would then be out of date, so it is replaced by what reading the field gives now.
func (t *typer) settle(c *class, h *ir.Header) {
	for _, f := range h.Fields {
		if l := c.labels.get(f.Slot.ID); l != nil && l.ifInvalid {
			c.relabel(f.Slot, t.propagate(c, f.Slot))
		}
	}
}

// passing returns l with one more step in its traces.
func (t *typer) passing(l labels, origin *ir.Origin) labels {
	if len(l) == 0 || !origin.Pos.IsValid() {
		return l
	}
	out := make(labels, len(l))
	for i, s := range l {
		out[i] = span{s.from, s.to, s.flow.through(origin, t.stage, false)}
	}
	return out
}

// cond is T-Cond, and T-Trans, since a parser's select is a chain of conditions.
func (t *typer) cond(s *ir.If, classes []*class, after *liveness) []*class {
	if arm, ok := t.dispatch(s, classes); ok {
		return t.seq(arm, classes)
	}
	if sameCode(s.Then, s.Else) {
		return t.meet(t.seq(s.Then, classes), after)
	}
	var yes, no []*class
	if _, arriving := t.arms[s]; arriving {
		yes, no = t.transition(s, classes)
	} else {
		yes, no = t.branch(classes, s.Cond, s.Source())
	}
	yes, no = t.underCeiling(yes), t.underCeiling(no)
	return t.meet(append(t.seq(s.Then, yes), t.seq(s.Else, no)...), after)
}

// branch refines each class by cond and by its negation. An arm is left out only if no
// state of the class can take it: then both runs take the other one, whatever the label
// of cond. This is T-EmptyType, which needs no low pc because a class holds both runs.
func (t *typer) branch(classes []*class, cond ir.Expr, origin *ir.Origin) (yes, no []*class) {
	return t.branchBy(classes, cond, origin, func(states []*state) (yes, no []*state) { return t.refine(states, cond) })
}

// branchBy is branch, with a refine that may know more of the arms than their condition.
func (t *typer) branchBy(classes []*class, cond ir.Expr, origin *ir.Origin, refine func([]*state) (yes, no []*state)) (yes, no []*class) {
	classes = t.partPublicly(classes, cond)
	t.splitting = len(classes)
	defer func() { t.splitting = 0 }()
	for _, c := range classes {
		f := t.labelOf(c, cond)
		a, b := refine(c.states)
		switch {
		case len(a) > 0 && len(b) > 0:
			c.raise(f.through(origin, t.stage, true))
			c.states = a
			yes, no = append(yes, c), append(no, c.part(b))
		case len(a) > 0:
			c.states = a
			yes = append(yes, c)
		case len(b) > 0:
			c.states = b
			no = append(no, c)
		default:
			c.drop()
		}
	}
	return yes, no
}

// partPublicly first splits each class by the low tests inside a high condition, so that
// "public && secret" is a high branch only where "public" holds.
func (t *typer) partPublicly(classes []*class, cond ir.Expr) []*class {
	const maxTests = 4
	var out []*class
	for _, c := range classes {
		parts := []*class{c}
		if c.pc == nil {
			tests := t.lowTests(c, cond, nil)
			for _, test := range tests[:min(len(tests), maxTests)] {
				if len(parts) > 1 && 2*len(parts) > t.share(len(classes)) {
					t.forcedMerges++ // so that a larger budget is tried
					break
				}
				yes, no := t.branch(parts, test, &ir.Origin{})
				parts = slices.Concat(yes, no)
			}
		}
		out = append(out, parts...)
	}
	return out
}

// lowTests adds the largest low parts of a high boolean to tests.
func (t *typer) lowTests(c *class, cond ir.Expr, tests []ir.Expr) []ir.Expr {
	switch e := cond.(type) {
	case *ir.Not:
		return t.lowTests(c, e.X, tests)
	case *ir.Binary:
		if e.Op != ir.And && e.Op != ir.Or || t.labelOf(c, e) == nil {
			break
		}
		for _, operand := range []ir.Expr{e.X, e.Y} {
			if t.labelOf(c, operand) == nil {
				tests = append(tests, operand)
			} else {
				tests = t.lowTests(c, operand, tests)
			}
		}
	}
	return tests
}
