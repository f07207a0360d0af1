package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// The rules for a lookahead on arrival, over the results of foresight.go.

// lookAt gives symbols to the bits of the packet that e reads.
func (t *typer) lookAt(s *state, e *ir.Peek) {
	// Far bits stay unknown, which keeps the buffer's term short.
	if e.Offset+e.Bits < endless {
		rest := s.get(t.rest)
		s.set(t.rest, rest.with(e.Offset, rest.slice(e.Offset, e.Bits).named()))
	}
}

// lookahead is T-Assign for a Peek. Where only a short packet can make the bits secret, it
// splits off the packets that are long enough, which is a low branch.
func (t *typer) lookahead(s *ir.Assign, e *ir.Peek, classes []*class) []*class {
	foreseen := func(bytesLeft int) labels { return t.foreseen(t.ahead[s], bytesLeft).slice(e.Offset, e.Bits) }
	always, enough := foreseen(endless-1), 0
	for _, start := range t.ahead[s] {
		if start.below < endless && !foreseen(start.below-1).same(always) {
			enough = max(enough, start.below)
		}
	}
	var done []*class
	peek := func(classes []*class, later labels) {
		for _, c := range classes {
			for i := 0; i < len(c.states) && t.tested[s]; i++ {
				t.lookAt(c.states[i], e)
			}
			t.assignWith(s, e, c, later)
		}
		done = append(done, classes...)
	}
	has := &ir.Has{Bytes: &ir.Const{Value: size(enough)}}
	for _, c := range classes {
		// The branch hands c on as one of its arms, so what is known of the short packets is read first.
		short, left := []*class{c}, c.left
		if enough > left && t.labelOf(c, has) == nil {
			var long []*class
			long, short = t.branch(short, has, &ir.Origin{})
			for _, part := range long {
				part.left = enough
			}
			peek(long, always)
		}
		peek(short, foreseen(left))
	}
	return done
}

// transition is branch, for the parse on arrival. Bits differ only if they are secret in
// both runs. So if those that a condition has peeked at are public in every run that takes
// one of the arms, the other run has the same bits and takes that arm too, and the branch is
// low. That is so where the bits select the header that they are part of.
func (t *typer) transition(s *ir.If, classes []*class, arms [2]starts) (yes, no []*class) {
	refine := func(states []*state) (yes, no []*state) {
		yes, no = t.refine(states, s.Cond)
		return t.rightGuesses(yes, arms[0]), t.rightGuesses(no, arms[1])
	}
	var taken [2][]*class
	for _, c := range classes {
		arm, public := t.settlingArm(s.Cond, c, arms)
		if public == nil {
			a, b := t.branchBy([]*class{c}, s.Cond, s.Source(), refine)
			taken[0], taken[1] = append(taken[0], a...), append(taken[1], b...)
			continue
		}
		var states [2][]*state
		parts := [2]*class{c, c}
		parts[arm] = public
		states[0], states[1] = refine(c.states)
		for i, part := range parts {
			if part.states = states[i]; len(part.states) > 0 {
				taken[i] = append(taken[i], part)
			}
		}
	}
	if bytes, arm, ok := lengthTest(s.Cond); ok {
		for _, c := range taken[arm] {
			c.left = max(c.left, bytes)
		}
	}
	return taken[0], taken[1]
}

// settlingArm returns an arm in whose runs a high condition is low, and c with the labels
// that hold for those runs. The class is nil if there is no such arm.
func (t *typer) settlingArm(cond ir.Expr, c *class, arms [2]starts) (int, *class) {
	if t.window == 0 || c.pc != nil || t.labelOf(c, cond) == nil || t.labelOf(c, t.cursor) != nil {
		return 0, nil
	}
	for arm, ahead := range arms {
		public, later := c.part(c.states), t.foreseen(ahead, t.bytesLeft(c)).join(c.labelsOf(t.rest))
		ir.WalkExpr(cond, func(e ir.Expr) {
			if slot, ok := e.(*ir.Slot); ok {
				if at, peeked := t.peekedAt(c, slot); peeked {
					public.relabel(slot, later.slice(at, slot.Bits))
				}
			}
		})
		if t.labelOf(public, cond) == nil {
			return arm, public
		}
	}
	return 0, nil
}

// bytesLeft returns a number of bytes that follow the cursor in every run of c.
func (t *typer) bytesLeft(c *class) int {
	least := endless - 1
	for _, s := range c.states {
		least = min(least, t.extentOf(t.length, s).min-t.extentOf(t.cursor, s).max)
	}
	return max(c.left, least)
}

// peekedAt returns how many bits after the cursor those of a slot lie, if the slot is a copy
// of the same bits in every state of c, and they are within reach of a lookahead.
func (t *typer) peekedAt(c *class, slot *ir.Slot) (at int, peeked bool) {
	x := c.states[0].get(slot)
	for _, p := range c.states[0].get(t.rest) {
		if len(x) > 0 && p.sym != nil && p.sym == x[0].sym {
			at += x[0].at - p.at
			return at, at >= 0 && at+slot.Bits <= t.window && !slices.ContainsFunc(c.states, func(s *state) bool {
				return !s.get(slot).identical(s.get(t.rest).slice(at, slot.Bits))
			})
		}
		at += p.bits
	}
	return 0, false
}

// foreseen returns the labels that the rest of the parse may give to the bytes after the
// cursor, if there are at least so many.
func (t *typer) foreseen(ahead starts, bytesLeft int) labels {
	var all labels
	for _, s := range ahead {
		switch {
		case s.at == t.window || s.below <= bytesLeft:
		case s.header == payload:
			all = all.join(high(s.at, endless, t.payload))
		default:
			at := extent{s.at, s.at}
			if s.orLater {
				at.max = endless
			}
			for _, field := range t.Program.Headers[s.header].Fields {
				all = all.join(t.fields[field.Slot].moved(at.min, at.max))
				at = at.plus(extentOfField(field))
			}
		}
	}
	return all
}
