package typesys

import (
	"math/bits"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A loop is first unrolled a few times, and then typed from a summary: one state type that describes
// all that has come round so far. Whenever a lap ends in a state that the summary does not describe,
// the summary grows and the loop is typed again. When no lap does, the summary is an inductive
// invariant of the loop, so what was typed from it covers any number of laps.
//
// The iteration ends because of widening. Once the loop has been typed from the summary, a value
// that grows again becomes any value at once. Only a count may first jump, a few times, to the next
// constant with which it is compared (widening with thresholds). Labels only rise, and there are
// finitely many.

// maxJumps bounds those jumps in one summary.
const maxJumps = 6

// summaries has one summary for the low classes that come round a loop, and one for the
// parts of each region, which must stay in it.
type summaries map[*region]*summary

// summary describes all that has come round a loop since it was found to be long. It has
// one state, in which no two slots share a symbol, so that comparing it slot by slot tells
// whether it has grown.
type summary struct {
	class *class // not counted as a part of its region
	typed bool   // the loop has been typed from it, or from a smaller one
	jumps int
}

// unrolled returns how often a loop is typed before it is summarized, which follows a
// small counter exactly.
func (t *stateTypes) unrolled() int { return bits.Len(uint(t.allowance())) - 1 }

func (t *typer) loop(s *ir.Loop, classes []*class, head *liveness) {
	all := summaries{}
	for lap := 1; len(classes) > 0; lap++ {
		if lap >= t.unrolled() {
			classes = t.widen(all, classes, head)
		}
		classes = t.seq([]ir.Stmt{s.Lap}, classes)
	}
}

// widen adds the classes to the summaries of a loop, and returns those that grew.
func (t *stateTypes) widen(all summaries, classes []*class, head *liveness) []*class {
	var grown []*summary
	for _, c := range classes {
		if all[c.region] == nil {
			all[c.region] = &summary{}
		}
		if s := all[c.region]; t.summarize(s, c, head) && !slices.Contains(grown, s) {
			grown = append(grown, s)
		}
		c.drop()
	}
	classes = nil
	for _, s := range grown {
		s.typed = true
		classes = append(classes, s.class.part(cloneStates(s.class.states)))
	}
	return classes
}

// summarize makes s describe c too, and reports whether it had to grow. Once it has been
// typed, a value or a buffer that grows is widened, so that the loop ends.
func (t *stateTypes) summarize(s *summary, c *class, at *liveness) (grew bool) {
	if s.class == nil {
		s.class = c.part([]*state{t.detached(c.states[0], at)})
		s.class.drop()
		grew = true
	}
	sum := s.class
	before, pc, states, left := sum.labels.clone(), sum.pc, sum.states, sum.left
	t.absorb(sum, c, at)
	sum.states, sum.left.least = states, 0
	if pc != nil && pc.sources != sum.pc.sources || left.below != sum.left.below {
		grew = true
	}
	sum.labels.diff(&before, at.live, func(id int, now, was *labelling) {
		if now.same(was) {
			return
		}
		grew = true
		if s.typed && t.slots[id].Bits == endless {
			sum.relabel(t.slots[id], high(0, endless, now.labels.lub()))
		}
	})
	for _, state := range c.states {
		states[0].cells.diff(&state.cells, at.live, func(id int, x, y *cell) {
			slot := t.slots[id]
			if x == anything {
				return
			}
			had := t.setOf(x.read(slot))
			set := t.either(had, t.setOf(y.read(slot)))
			switch {
			case set == had:
			case s.typed:
				states[0].set(slot, t.widened(s, slot, set))
			default:
				states[0].set(slot, t.fresh(slot.Bits, set))
			}
			grew = grew || set != had
		})
	}
	return grew
}

// widened returns a value for a slot of a summary that covers a set, and more.
func (t *stateTypes) widened(s *summary, slot *ir.Slot, set valueset.Set) term {
	marks := t.countLimits()[slot]
	next, _ := slices.BinarySearchFunc(marks, t.Max(set, slot.Bits), ir.Value.Cmp)
	if next == len(marks) || s.jumps == maxJumps {
		return unknown(slot.Bits).named()
	}
	s.jumps++
	return t.fresh(slot.Bits, t.Match(0, ir.Between(ir.Zero(slot.Bits), marks[next])))
}

// detached returns a state with the values of s that guards need, each in a symbol of its own.
func (t *stateTypes) detached(s *state, at *liveness) *state {
	s = s.clone()
	for id, slot := range t.slots {
		switch {
		case !at.live.has(id):
		case !at.tested.has(id) || slot.Bits == endless:
			s.put(slot, anything)
		default:
			s.set(slot, t.fresh(slot.Bits, t.setOf(s.get(slot))))
		}
	}
	return s
}
