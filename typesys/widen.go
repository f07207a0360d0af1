package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// loopHead is a stage that copies keep entering, under a low pc or a high one.
type loopHead struct {
	stage *ir.Stage
	high  bool
}

// summary describes all the copies that have entered a stage since its loop was found to
// be long. It has one state, in which no two slots share a symbol, so that comparing it
// slot by slot tells whether it has grown.
type summary struct {
	class *class
	typed bool // the stage has been typed from it, or from a smaller one
}

// widen adds the classes to the summaries of the stage, and returns those that grew.
func (t *typer) widen(classes []*class) []*class {
	var grown []*summary
	for _, c := range classes {
		head := loopHead{t.stage, c.pc != nil}
		s := t.summaries[head]
		if s == nil {
			s = &summary{}
			t.summaries[head] = s
		}
		if t.summarize(s, c) && !slices.Contains(grown, s) {
			grown = append(grown, s)
		}
	}
	classes = nil
	for _, s := range grown {
		s.typed = true
		classes = append(classes, s.class.part(cloneStates(s.class.states)))
	}
	return classes
}

// summarize makes s describe c too, and reports whether it had to grow. Once it has been
// typed, a value or a buffer that grows goes straight to the top, so that the loop ends.
func (t *typer) summarize(s *summary, c *class) (grew bool) {
	at := t.atEntry[t.stage]
	if s.class == nil {
		s.class, grew = c.part([]*state{t.detached(c.states[0], at)}), true
	}
	sum := s.class
	before, pc, states := sum.labels.clone(), sum.pc, sum.states
	t.absorb(sum, c, at)
	sum.states = states
	grew = grew || pc != nil && pc.sources != sum.pc.sources
	sum.labels.diff(&before, at.live, func(id int, now, was *labelling) {
		if now.same(was) {
			return
		}
		if grew = true; s.typed && t.slots[id].Bits == endless {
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
				states[0].set(slot, unknown(slot.Bits).named())
			default:
				states[0].set(slot, t.fresh(slot.Bits, set))
			}
			grew = grew || set != had
		})
	}
	return grew
}

// detached returns a state with the values of s that guards need, each in a symbol of its own.
func (t *typer) detached(s *state, at *liveness) *state {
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
