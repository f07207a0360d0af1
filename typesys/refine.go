package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// To refine a state by a condition is to narrow it to the runs that meet the condition. The
// result may describe more runs than those, and never fewer, so an arm whose result is empty
// cannot be taken. What is learnt is kept with a symbol, and so holds of all its copies:
//
//	meta.net = hdr.ipv4.dstAddr[31:24];
//	if (meta.net == 10) { ... }                 here dstAddr is in 10.0.0.0/8
//
// A test against a constant is exact. A comparison of two variables narrows each by the bounds of
// the other. "a || b" gives a state for each way to meet it, as one state could only say "anything".

// refine is the paper's refine, for cond and for its negation at once. It takes the
// states over, and leaves out the results that are empty.
func (t *stateTypes) refine(states []*state, cond ir.Expr) (yes, no []*state) {
	if len(states) == 0 {
		return nil, nil
	}
	switch e := cond.(type) {
	case *ir.Not:
		no, yes = t.refine(states, e.X)
		return yes, no
	case *ir.Mux:
		return t.refineMux(states, e.Cond, e.Then, e.Else)
	case *ir.Binary:
		switch {
		case e.Op == ir.And:
			return t.refineMux(states, e.X, e.Y, ir.False)
		case e.Op == ir.Or:
			return t.refineMux(states, e.X, ir.True, e.Y)
		case e.Op == ir.Xor:
			return t.refineMux(states, e.X, ir.NewNot(e.Y), e.Y)
		case e.Op == ir.Eq && e.X.Width() == 1:
			return t.refineMux(states, e.X, e.Y, ir.NewNot(e.Y))
		}
	}
	if cases := t.casesOf(cond); cases != nil {
		return t.refineMux(states, cases.Cond, cases.Then, cases.Else)
	}
	for _, s := range t.enumerated(states, cond) {
		y, n := t.refineAtom(s, cond)
		if y != nil {
			yes = append(yes, y)
		}
		if n != nil {
			no = append(no, n)
		}
	}
	return yes, no
}

func (t *stateTypes) refineMux(states []*state, cond, then, otherwise ir.Expr) (yes, no []*state) {
	a, b := t.refine(states, cond)
	aYes, aNo := t.refine(a, then)
	bYes, bNo := t.refine(b, otherwise)
	limit := max(len(states), min(2*t.allowance(), t.share(t.splitting)), 8)
	return t.hullPast(limit, append(aYes, bYes...)), t.hullPast(limit, append(aNo, bNo...))
}

// casesOf moves a Mux out of a test, so that "(c ? x : y) < 5" becomes "c ? x < 5 : y < 5". Each test
// is then refined knowing c, which keeps the range of a saturating sum. Without a Mux it returns nil.
func (d *domain) casesOf(test ir.Expr) *ir.Mux {
	const mostMuxes = 4
	var muxes []*ir.Mux
	ir.WalkExpr(test, func(e ir.Expr) {
		if mux, ok := e.(*ir.Mux); ok {
			muxes = append(muxes, mux)
		}
	})
	if len(muxes) == 0 || len(muxes) > mostMuxes {
		return nil
	}
	if d.cases[test] == nil {
		mux := muxes[0]
		d.cases[test] = &ir.Mux{Cond: mux.Cond, Then: rewrite.Substitute(test, mux, mux.Then), Else: rewrite.Substitute(test, mux, mux.Else)}
	}
	return d.cases[test]
}

// hullPast joins all states past a limit into one, since a condition can have exponentially many cases.
func (t *stateTypes) hullPast(limit int, states []*state) []*state {
	if len(states) <= limit {
		return states
	}
	t.forcedMerges++
	for _, s := range states[limit:] {
		t.joinStates(states[limit-1], s, t.everything)
	}
	return states[:limit]
}

func (t *stateTypes) refineAtom(s *state, cond ir.Expr) (yes, no *state) {
	switch e := cond.(type) {
	case *ir.Has:
		if end := t.extentOf(t.cursor, s).plus(t.extentOf(e.Bytes, s)); end.fixed() {
			return t.split(s, s.get(t.length), t.Match(0, ir.Between(size(end.min), ir.Ones(ir.SizeBits))))
		}
		return t.refineAtom(s, t.enough(e))
	case *ir.Not:
		no, yes = t.refineAtom(s, e.X)
		return yes, no
	case *ir.In:
		if v, ok := t.value(s, e.X).constant(); ok && len(e.Set) < 16 {
			return decided(s, e.Set.Contains(v))
		}
		if test := t.test(e); test.exact {
			return t.refineIn(s, e.X, test.set)
		}
	case *ir.Binary:
		if e.Op == ir.Eq || e.Op == ir.Lt {
			return t.refineComparison(s, e)
		}
	}
	x := t.value(s, cond)
	if v, ok := x.constant(); ok {
		return decided(s, !v.IsZero())
	}
	return t.split(s, x, t.Value(ir.Bool(true)))
}

func decided(s *state, holds bool) (yes, no *state) {
	if holds {
		return s, nil
	}
	return nil, s
}

// comparisonWork is the cost of comparing two variables, in states typed. Counting it keeps a
// condition with dozens of comparisons within the bounds on work.
const comparisonWork = 32

func (t *stateTypes) refineComparison(s *state, e *ir.Binary) (yes, no *state) {
	x, y := t.value(s, e.X), t.value(s, e.Y)
	a, xConst := x.constant()
	b, yConst := y.constant()
	zero, ones := ir.Zero(x.width()), ir.Ones(x.width())
	switch {
	case xConst && yConst:
		return decided(s, !e.Op.Apply(a, b).IsZero())
	case e.Op == ir.Eq && yConst:
		return t.refineIn(s, e.X, t.Value(b))
	case e.Op == ir.Eq && xConst:
		return t.refineIn(s, e.Y, t.Value(a))
	case yConst:
		no, yes = t.refineIn(s, e.X, t.Match(0, ir.Between(b, ones)))
		return yes, no
	case xConst:
		no, yes = t.refineIn(s, e.Y, t.Match(0, ir.Between(zero, a)))
		return yes, no
	}
	t.work += comparisonWork
	if v, ok := t.compare(e.Op, x, y).constant(); ok {
		return decided(s, !v.IsZero())
	}
	if e.Op == ir.Eq {
		return t.confine(t.confine(s.clone(), e.X, t.setOf(y)), e.Y, t.setOf(x)), s
	}
	xLo, xHi := t.bounds(x)
	yLo, yHi := t.bounds(y)
	yes = t.confine(s.clone(), e.X, t.Not(t.Match(0, ir.Between(yHi, ones))))
	yes = t.confine(yes, e.Y, t.Not(t.Match(0, ir.Between(zero, xLo))))
	no = t.confine(s, e.X, t.Match(0, ir.Between(yLo, ones)))
	return yes, t.confine(no, e.Y, t.Match(0, ir.Between(zero, xHi)))
}

// refineIn parts s by whether e is in set.
func (t *stateTypes) refineIn(s *state, e ir.Expr, set valueset.Set) (yes, no *state) {
	// Flipped bits are no copies, so the test is moved to the operand. Signed
	// comparisons come this way.
	switch e := e.(type) {
	case *ir.Not:
		return t.refineIn(s, e.X, t.Flip(set, ir.Ones(e.Width())))
	case *ir.Binary:
		if mask, ok := ir.ConstValue(e.Y); ok && e.Op == ir.Xor {
			return t.refineIn(s, e.X, t.Flip(set, mask))
		}
	}
	return t.split(s, t.value(s, e), set)
}

// split parts s by whether x is in set.
func (t *stateTypes) split(s *state, x term, set valueset.Set) (yes, no *state) {
	inside, outside := t.part(x, set)
	if inside == valueset.Empty || outside == valueset.Empty {
		return decided(s, outside == valueset.Empty)
	}
	return t.narrow(s.clone(), x, inside), t.narrow(s, x, outside)
}

// confine returns s with e in set, or nil if that is empty. It takes s over, which may be nil.
func (t *stateTypes) confine(s *state, e ir.Expr, set valueset.Set) *state {
	if s == nil || set == valueset.Full {
		return s
	}
	x := t.value(s, e)
	if v, ok := x.constant(); ok {
		yes, _ := decided(s, t.Contains(set, v))
		return yes
	}
	all := t.setOf(x)
	inside := t.atMost(func() valueset.Set { return t.Intersect(all, set) })
	switch inside {
	case valueset.Empty:
		return nil
	case all, valueset.Full:
		return s
	}
	return t.narrow(s, x, inside)
}

// confineCopy is confine, which leaves s as it is.
func (t *stateTypes) confineCopy(s *state, e ir.Expr, set valueset.Set) *state {
	if v, ok := t.value(s, e).constant(); ok && !t.Contains(set, v) {
		return nil // without a clone, after which s would have to copy what it next changes
	}
	return t.confine(s.clone(), e, set)
}

// narrow records in every copy of the symbols of x that x is in set, a part of its values.
func (t *stateTypes) narrow(s *state, x term, set valueset.Set) *state {
	for _, p := range x.placements() {
		narrowed := set
		if !x.whole() {
			for i, m := range p.moves {
				p.moves[i] = valueset.Move{From: m.To, To: m.From, Bits: m.Bits}
			}
			narrowed = t.atMost(func() valueset.Set { return t.Intersect(p.set, t.Remap(set, p.moves...)) })
		}
		switch narrowed {
		case valueset.Empty:
			return nil
		case p.set, valueset.Full:
		default:
			t.narrowSymbol(s, p.sym, narrowed)
		}
	}
	return s
}

func (t *stateTypes) narrowSymbol(s *state, sym *symbol, set valueset.Set) {
	value, single := t.Single(set, sym.bits)
	var old, narrowed *cell
	for _, id := range sym.holders {
		c := s.cells.get(id)
		if c == nil || !slices.ContainsFunc(c.term, func(p piece) bool { return p.sym == sym }) {
			continue
		}
		// Slots that share a cell go on sharing one, which is how a merge knows them for copies.
		if c != old {
			x := slices.Clone(c.term)
			for i, p := range x {
				if p.sym == sym && single {
					x[i] = constant(value)[0].slice(p.at, p.bits)
				} else if p.sym == sym {
					x[i].set = set
				}
			}
			old, narrowed = c, newCell(t.slots[id], x)
		}
		s.cells.set(id, narrowed)
	}
}
