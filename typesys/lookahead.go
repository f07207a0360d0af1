package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// This file types a lookahead in the parse on arrival, using the results of foresight.go. With a secret
// payload and
//
//	select(lookahead<bit<4>>()) { 4: ipv4; 6: ipv6; default: ethernet; }
//
// the four bits are secret only if the packet ends inside the header that they select, since they are then
// payload. So packets are split by how many bytes they have left, which is a low branch because lengths are
// public. With 14 to 19 bytes left, the bits are public unless they are 4 or 6. A high branch tells those two
// values apart, but both arms then fail the next length test in the same way, and meet again.

// remaining bounds the number of bytes after the cursor, in every run of a class. Its zero value says nothing.
type remaining struct {
	least int
	below int // they are fewer than this, unless it is 0
}

func (r remaining) join(other remaining) remaining {
	joined := remaining{min(r.least, other.least), max(r.below, other.below)}
	if r.below == 0 || other.below == 0 {
		joined.below = 0
	}
	return joined
}

// allows reports whether a test for some bytes can have an outcome.
func (r remaining) allows(bytes int, there bool) bool {
	if there {
		return r.below == 0 || bytes < r.below
	}
	return r.least < bytes
}

// after returns what is known once a test for some bytes has had an outcome.
func (r remaining) after(bytes int, there bool) remaining {
	switch {
	case there:
		r.least = max(r.least, bytes)
	case r.below == 0 || bytes < r.below:
		r.below = bytes
	}
	return r
}

// lookAt gives symbols to the bits of the packet that e reads. The states share the new one, so
// that copies of those bits are still known for copies once they are merged.
func (t *typer) lookAt(e *ir.Peek, states ...*state) {
	if e.Offset+e.Bits >= endless { // far bits stay unknown, which keeps the buffer's term short
		return
	}
	named := unknown(e.Bits).named()
	for _, s := range states {
		rest := s.get(t.rest)
		seen, at := rest.slice(e.Offset, e.Bits), 0
		for i, p := range seen {
			if p.isUnknown() {
				seen[i] = named[0].slice(at, p.bits)
			}
			at += p.bits
		}
		s.set(t.rest, rest.with(e.Offset, seen))
	}
}

// lookahead is T-Assign for a Peek. Where only a short packet can make the bits secret, it
// splits the class by the length, which is a low branch.
func (t *typer) lookahead(s *ir.Assign, e *ir.Peek, classes []*class) []*class {
	classes = t.byLength(classes, t.lengthsThatMatter(s, e))
	if t.tested[s] {
		var states []*state
		for _, c := range classes {
			states = append(states, c.states...)
		}
		t.lookAt(e, states...)
	}
	for _, c := range classes {
		t.assignWith(s, e, c, t.foreseen(t.ahead[s], c.left.least).slice(e.Offset, e.Bits))
	}
	return classes
}

// lengthsThatMatter returns the numbers of bytes below which a lookahead may see more secrets, the largest first.
func (t *typer) lengthsThatMatter(s *ir.Assign, e *ir.Peek) []int {
	const most = 4
	foreseen := func(bytesLeft int) labels { return t.foreseen(t.ahead[s], bytesLeft).slice(e.Offset, e.Bits) }
	always := foreseen(endless - 1)
	var lengths []int
	for _, start := range t.ahead[s] {
		if start.below == endless || slices.Contains(lengths, start.below) {
			continue
		}
		// Even if some way on makes the bits payload at any length, the others can then be split off.
		if isPayload := start.header == payload && start.at == 0 && t.payload != nil; isPayload || !foreseen(start.below-1).same(always) {
			lengths = append(lengths, start.below)
		}
	}
	slices.SortFunc(lengths, func(a, b int) int { return b - a })
	return lengths[:min(len(lengths), most)]
}

// byLength splits each class whose length is low by whether some numbers of bytes are left.
func (t *typer) byLength(classes []*class, lengths []int) []*class {
	for _, bytes := range lengths {
		has := &ir.Has{Bytes: &ir.Const{Value: size(bytes)}}
		var finer []*class
		for _, c := range classes {
			if t.labelOf(c, has) != nil {
				finer = append(finer, c)
				continue
			}
			long, short := t.branchOnArrival(c, has, &ir.Origin{}, func(_ int, states []*state) []*state { return states })
			finer = slices.Concat(finer, long, short)
		}
		classes = finer
	}
	return classes
}

// transition is branch, for the parse on arrival.
func (t *typer) transition(s *ir.If, classes []*class) (yes, no []*class) {
	rightGuesses := func(arm int, states []*state) []*state { return t.rightGuesses(states, t.arms[s][arm]) }
	for _, c := range classes {
		for _, part := range t.splitOffPublic(s, c) {
			a, b := t.branchOnArrival(part, s.Cond, s.Source(), rightGuesses)
			yes, no = append(yes, a...), append(no, b...)
		}
	}
	return yes, no
}

// branchOnArrival is branch, which also follows the bytes that are left. Of the states of each
// arm, 0 for Then, it keeps those that possible returns.
func (t *typer) branchOnArrival(c *class, cond ir.Expr, origin *ir.Origin, possible func(arm int, states []*state) []*state) (yes, no []*class) {
	left := c.left
	bytes, long, testsLength := lengthTest(cond)
	taken := func(arm int, states []*state) []*state {
		if testsLength && !left.allows(bytes, arm == long) {
			return nil
		}
		return possible(arm, states)
	}
	yes, no = t.branchBy([]*class{c}, cond, origin, func(states []*state) (yes, no []*state) {
		yes, no = t.refine(states, cond)
		return taken(0, yes), taken(1, no)
	})
	for arm, classes := range [...][]*class{yes, no} {
		for i := 0; testsLength && i < len(classes); i++ {
			classes[i].left = left.after(bytes, arm == long)
		}
	}
	return yes, no
}

// splitOffPublic splits c by the ways through a select in whose runs the bits that it has peeked at
// are public, as they are where they select the header that they are part of. Bits differ only if
// they are secret in both runs, so the other run has the same bits and takes that way too: the split
// is a low branch. What is left of c comes last, if anything is.
func (t *typer) splitOffPublic(s *ir.If, c *class) []*class {
	const mostCases = 8
	if t.window == 0 || c.pc != nil || t.labelOf(c, s.Cond) == nil || t.labelOf(c, t.cursor) != nil {
		return []*class{c}
	}
	var parts []*class
	reached := ir.True
	for i := 0; i < mostCases && s != nil; i++ {
		ways := [...]ir.Expr{ir.All(reached, s.Cond), ir.All(reached, ir.NewNot(s.Cond))}
		for arm, way := range ways {
			public := t.ifPublic(way, c, t.arms[s][arm])
			if public == nil {
				continue
			}
			if public.states, c.states = t.refine(c.states, way); len(public.states) > 0 {
				parts = append(parts, public)
			}
			if len(c.states) == 0 {
				return parts
			}
		}
		reached, s = ways[1], t.nextCase[s]
	}
	return append(parts, c)
}

// ifPublic returns c with the labels that hold for the runs which go on as ahead says, if those
// make a condition low. Otherwise it returns nil.
func (t *typer) ifPublic(cond ir.Expr, c *class, ahead starts) *class {
	public, later := c.part(c.states), t.foreseen(ahead, t.bytesLeft(c)).join(c.labelsOf(t.rest))
	ir.WalkExpr(cond, func(e ir.Expr) {
		if slot, ok := e.(*ir.Slot); ok {
			if at, peeked := t.peekedAt(c, slot); peeked {
				public.relabel(slot, later.slice(at, slot.Bits))
			}
		}
	})
	if t.labelOf(public, cond) != nil {
		return nil
	}
	return public
}

// bytesLeft returns a number of bytes that follow the cursor in every run of c.
func (t *typer) bytesLeft(c *class) int {
	least := endless - 1
	for _, s := range c.states {
		least = min(least, t.extentOf(t.length, s).min-t.extentOf(t.cursor, s).max)
	}
	return max(c.left.least, least)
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
