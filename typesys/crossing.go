package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A link has a summary of all that has been sent on it: a few classes, each with a few states.
// Unlike the summary of a loop (widen.go), it keeps the values in the packet buffer, since the
// next switch parses its tags and addresses out of that.
//
// A class that is sent goes whole into one class of the summary, which takes its labels and
// comes to cover each of its states. Two twins are thus still in one class, which is the
// invariant of the type system. A class of the summary that has grown is typed again, whole.
//
// That ends, because the budget bounds the classes of a link and the states of a class, a
// value that has grown a few times is widened to any value, and labels only rise. Those of
// the buffer could rise for ever, one bit at a time, so they are widened too.

// crossing is the summary of one direction of a link.
type crossing struct{ classes []*crossingClass }

// crossingClass is a class of a summary.
type crossingClass struct {
	labels  *class // its states serve only to say that no header is valid
	shape   uint64 // of the labels with which it began
	states  []*outline
	rises   int  // how often the labels of the buffer have risen
	untyped bool // it has grown since it was last typed
}

// outline is the values of a state.
type outline struct {
	slots [][]outlinePart // for each slot whose value matters after a link, its parts
	way   *way            // that of the state which it last grew by
}

// outlinePart is some bits of a slot. Parts that have the same value are copies of each other.
type outlinePart struct {
	bits  int
	value *outlineValue // nil if nothing is known
}

type outlineValue struct {
	set     valueset.Set
	growths int
}

// How often the labels of a buffer may rise before they cover its end, and then all of it.
const (
	risesToEnd = 8
	risesToAll = 32
)

// spread returns how many states a class of a summary keeps apart, and how often a value may grow.
func (t *typer) spread() int {
	if t.exhausted() {
		return 1
	}
	return max(1, t.budget/16)
}

// admit makes a summary cover c, and reports whether it had to grow.
func (t *typer) admit(x *crossing, c *class) (grew bool) {
	at := t.atEntry[t.linkStage]
	into, isNew := t.classFor(x, c, at)
	grew = isNew || t.raiseLabels(into, c, at)
	for _, s := range c.states {
		grew = t.cover(into, s) || grew
	}
	c.drop()
	into.untyped = into.untyped || grew
	return grew
}

// classFor returns the class of a summary that takes c: one with like labels, if there is room
// for that. A copy that may have no twin never shares a class with those that have one.
func (t *typer) classFor(x *crossing, c *class, at *liveness) (into *crossingClass, isNew bool) {
	var shape uint64
	if c.pc == nil {
		c.labels.diff(&t.allLow, at.live, func(id int, l, _ *labelling) { shape += mix(uint64(id)<<32, l.read().shape()) })
	}
	candidates := 0
	for _, candidate := range x.classes {
		if (candidate.labels.pc == nil) != (c.pc == nil) {
			continue
		}
		if candidate.shape == shape {
			return candidate, false
		}
		into = candidate
		candidates++
	}
	if candidates >= 2*t.spread() {
		t.forcedMerges++
		return into, false
	}
	into = &crossingClass{labels: c.part(cloneStates(c.states[:1])), shape: shape}
	into.labels.drop()
	x.classes = append(x.classes, into)
	return into, true
}

// raiseLabels joins the labels of c to those of a class of a summary, and reports whether they rose.
func (t *typer) raiseLabels(into *crossingClass, c *class, at *liveness) (rose bool) {
	sum := into.labels
	before, pc, states := sum.labels.clone(), sum.pc, sum.states
	t.absorb(sum, c, at)
	sum.states = states
	rose = pc != nil && pc.sources != sum.pc.sources
	sum.labels.diff(&before, at.live, func(id int, now, was *labelling) {
		if now.same(was) {
			return
		}
		rose = true
		if slot := t.slots[id]; slot.Bits == endless && now != nil {
			switch into.rises++; {
			case into.rises > risesToAll:
				sum.relabel(slot, high(0, endless, now.labels.lub()))
			case into.rises > risesToEnd:
				sum.relabel(slot, high(now.labels[0].from, endless, now.labels.lub()))
			}
		}
	})
	return rose
}

// cover makes some state of a summary's class describe all that s does, and reports whether one
// had to be added or to grow.
func (t *typer) cover(into *crossingClass, s *state) (grew bool) {
	var nearest *outline
	least := 0
	for _, o := range into.states {
		distance := t.fit(o, s, false)
		if distance == 0 {
			return false
		}
		if nearest == nil || distance < least {
			nearest, least = o, distance
		}
	}
	if len(into.states) < t.spread() {
		into.states = append(into.states, t.outlineOf(s))
	} else {
		t.forcedMerges++
		t.fit(nearest, s, true)
		nearest.way = s.way
	}
	return true
}

// crossingSlots returns the slots whose values matter after a link.
func (t *typer) crossingSlots() []*ir.Slot {
	if t.kept == nil {
		tested := t.atEntry[t.linkStage].tested
		t.kept = slices.DeleteFunc(slices.Clone(t.slots), func(slot *ir.Slot) bool { return !tested.has(slot.ID) })
	}
	return t.kept
}

func (t *typer) outlineOf(s *state) *outline {
	type slice struct {
		sym      *symbol
		at, bits int
	}
	copies := map[slice]*outlineValue{}
	o := &outline{way: s.way}
	for _, slot := range t.crossingSlots() {
		var parts []outlinePart
		for _, p := range s.get(slot) {
			part, key := outlinePart{bits: p.bits}, slice{p.sym, p.at, p.bits}
			if !p.isUnknown() {
				if p.isConstant() || copies[key] == nil {
					copies[key] = &outlineValue{set: t.setOf(term{p})}
				}
				part.value = copies[key]
			}
			parts = append(parts, part)
		}
		o.slots = append(o.slots, parts)
	}
	return o
}

// fit returns 0 if o describes all that s does, and else a measure of how far it is from that.
// With grow, it changes o so that it does.
func (t *typer) fit(o *outline, s *state, grow bool) (distance int) {
	const apart = 16 // a value with nothing in common counts as that many that overlap
	bound := map[*outlineValue]term{}
	for i, slot := range t.crossingSlots() {
		whole, at := s.get(slot), 0
		for j := range o.slots[i] {
			part := &o.slots[i][j]
			x := whole.slice(at, part.bits)
			at += part.bits
			if part.value == nil {
				continue
			}
			if first, isCopy := bound[part.value]; isCopy {
				if first.identical(x) {
					continue
				}
				if distance++; grow {
					part.value = new(*part.value) // and is a copy no longer
				}
			}
			value := part.value
			bound[value] = x
			if value.set == valueset.Full {
				continue
			}
			set := t.setOf(x)
			joined := t.either(value.set, set)
			if joined == value.set {
				continue
			}
			if distance++; t.atMost(func() valueset.Set { return t.Intersect(value.set, set) }) == valueset.Empty {
				distance += apart
			}
			if grow {
				value.set = joined
				if value.growths++; value.growths > t.spread() {
					value.set = valueset.Full
				}
			}
		}
	}
	return distance
}

// resume returns the classes of a summary that are yet to be typed.
func (t *typer) resume(x *crossing) []*class {
	var classes []*class
	for _, sum := range x.classes {
		if !sum.untyped {
			continue
		}
		sum.untyped = false
		var states []*state
		for _, o := range sum.states {
			states = append(states, t.stateOf(o))
		}
		classes = append(classes, sum.labels.part(states))
	}
	return classes
}

// stateOf returns a state with the values of an outline, in symbols of its own.
func (t *typer) stateOf(o *outline) *state {
	if t.blank == nil {
		t.blank = &state{cells: newVector[cell](len(t.slots))}
		for _, slot := range t.slots {
			if t.atEntry[t.linkStage].live.has(slot.ID) {
				t.blank.put(slot, anything)
			}
		}
	}
	s, values := t.blank.clone(), map[*outlineValue]term{}
	s.way = o.way
	for i, slot := range t.crossingSlots() {
		var x term
		for _, part := range o.slots[i] {
			if part.value == nil {
				x = append(x, unknown(part.bits)...)
				continue
			}
			if values[part.value] == nil {
				values[part.value] = t.fresh(part.bits, part.value.set)
			}
			x = append(x, values[part.value]...)
		}
		s.set(slot, x)
	}
	return s
}
