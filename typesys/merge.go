package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// A high branch splits a class into parts, and the two runs of a pair may be in different parts. So
// where the parts meet, they must become one class again, with the join of their labels. Once all of
// them have met, both runs are at the same point and the pc is low again. A bit that then has the same
// constant value in all states of the class is equal in both runs, and so is low:
//
//	if (secret) { x = 1; y = 1; } else { x = 1; y = 2; }       x is low, and y is high
//
// That is the paper's joinOnHigh, and soundness needs it. The rest of this file only saves work.
//
// Each branch can double the state types, so where branches meet they are merged. Two
// classes become one by joining their labels and pooling their states, and two states become
// one by joining their values. Both keep the invariant, since a larger class has every pair
// of runs that the smaller ones had. So any choice of what to merge is sound.
//
// The choice is by likeness. After "if (p) { x = 1; } else { x = 2; }" the two classes stay
// apart if a later guard tests x, and are merged at no loss if none does. Over budget, less
// similar states are merged too, until few enough are left.

// meet is what happens where branches meet: joinOnHigh, and then merging.
func (t *stateTypes) meet(classes []*class, at *liveness) []*class {
	return t.meetWithin(classes, at, t.allowance())
}

// meetWithin is meet, which keeps at most budget states apart.
func (t *stateTypes) meetWithin(classes []*class, at *liveness, budget int) []*class {
	if t.cancelled() {
		return nil
	}
	classes = t.joinOnHigh(classes, at)
	n := countStates(classes)
	t.peakStates = max(t.peakStates, n)
	if n <= min(t.limits.LooseStates, budget) {
		return classes
	}
	t.work += n
	var low, parts []*class
	for _, c := range classes {
		if c.region == nil {
			low = append(low, c)
		} else {
			parts = append(parts, c)
		}
	}
	// Parts of different regions cannot be merged with each other, so each is merged by itself.
	merged := t.merge(low, at, budget)
	for _, c := range parts {
		merged = append(merged, t.merge([]*class{c}, at, min(budget, t.share(len(parts))))...)
	}
	return merged
}

// underCeiling merges the classes that enter an arm of a branch, if they have too many states. Without
// it, nested branches would multiply the states unchecked, since their arms meet only at the very end.
func (t *stateTypes) underCeiling(classes []*class) []*class {
	if countStates(classes) <= t.ceiling() {
		return classes
	}
	return t.meet(classes, t.everything)
}

func countStates(classes []*class) int {
	n := 0
	for _, c := range classes {
		n += len(c.states)
	}
	return n
}

// joinOnHigh makes one class of the parts of each region that are here: their labels are
// joined, and their states stay apart. If no part is elsewhere, the pc falls.
func (t *stateTypes) joinOnHigh(classes []*class, at *liveness) []*class {
	var first map[*region]*class
	classes = slices.DeleteFunc(classes, func(c *class) bool {
		into := first[c.region]
		switch {
		case into != nil:
			t.absorb(into, c, at)
			c.drop()
		case c.region != nil && first == nil:
			first = map[*region]*class{c.region: c}
		case c.region != nil:
			first[c.region] = c
		}
		return into != nil
	})
	for _, c := range classes {
		if r := c.region; r != nil && r.parts == 1 && !r.endless {
			c.pc, c.region = nil, nil
			c.labels.diff(&r.entry, at.live, func(id int, l, _ *labelling) {
				if l != nil && !l.ifInvalid {
					c.relabel(t.slots[id], t.lowWhereConstant(c, t.slots[id], l.labels))
				}
			})
		}
	}
	return classes
}

// absorb is the paper's join, which leaves values alone: c takes the states of other,
// and labels that are at least those of both.
func (t *stateTypes) absorb(c, other *class, at *liveness) {
	c.labels.diff(&other.labels, at.live, func(id int, x, y *labelling) {
		a, b := t.effective(c, id, x), t.effective(other, id, y)
		joined := labelling{a.labels.join(b.labels), a.ifInvalid && b.ifInvalid}
		switch {
		case len(joined.labels) == 0:
			c.labels.set(id, nil)
		case x.same(&joined):
		case y.same(&joined):
			c.labels.set(id, y)
		default:
			c.labels.set(id, &labelling{joined.labels, joined.ifInvalid})
		}
	})
	c.pc, c.left = lub(c.pc, other.pc), c.left.join(other.left)
	c.states = append(c.states, other.states...)
}

func (l *labelling) same(m *labelling) bool {
	return l == m || l != nil && m != nil && l.ifInvalid == m.ifInvalid && l.labels.same(m.labels)
}

// effective returns the least that l, the labelling of a slot in c, amounts to given
// what c knows of the validity of the slot's header.
func (t *stateTypes) effective(c *class, id int, l *labelling) labelling {
	h := t.headerOf[id]
	switch {
	case l == nil:
		return labelling{ifInvalid: true}
	case h == nil || c.pc != nil:
		return *l
	case c.always(h.Valid, false):
		return labelling{l.labels, true}
	case l.ifInvalid && c.always(h.Valid, true):
		return labelling{ifInvalid: true}
	}
	return *l
}

// likeness says what the classes and states that a merge takes for equal have in common.
type likeness struct {
	labels bool
	values valueScope
}

type valueScope int

const (
	testedValues valueScope = iota
	decisiveValues
	noValues
)

// likenesses are in order of lost precision: the first merges only what no later guard can tell
// apart, and the last merges everything.
var likenesses = [...]likeness{
	{true, testedValues}, {true, decisiveValues}, {true, noValues}, {false, decisiveValues}, {false, noValues},
}

// fingerprint hashes how a class differs from some other one, which is the same for all
// that are compared. A collision merges what is unlike, and that is still sound.
type fingerprint struct {
	labels uint64
	states [][noValues + 1]uint64
}

// merge joins the classes, and the states in each, under the strictest likeness that
// keeps them within the budget.
func (t *stateTypes) merge(classes []*class, at *liveness, budget int) []*class {
	if countStates(classes) <= 1 {
		return classes
	}
	prints := make([]fingerprint, len(classes))
	for i, c := range classes {
		prints[i] = t.fingerprint(c, classes[0], at, budget > 1)
	}
	like := likenesses[len(likenesses)-1]
	for i, candidate := range likenesses {
		if budget > 1 && candidate.survivors(prints) <= budget {
			like = candidate
			break
		}
		if i == 0 {
			t.forcedMerges++
		}
	}
	var out []*class
	classAt, stateAt := map[uint64]*class{}, map[[2]uint64]*state{}
	for i, c := range classes {
		key := like.classKey(prints[i])
		into := classAt[key]
		states := c.states
		if into == nil {
			into = c
			classAt[key] = c
			out = append(out, c)
			c.states = nil
		} else {
			n := len(into.states)
			t.absorb(into, c, at)
			into.states = into.states[:n]
		}
		for j, s := range states {
			key := [2]uint64{key, prints[i].states[j][like.values]}
			if twin := stateAt[key]; twin != nil {
				t.joinStates(twin, s, at)
			} else {
				stateAt[key] = s
				into.states = append(into.states, s)
			}
		}
	}
	return out
}

func (t *stateTypes) fingerprint(c, base *class, at *liveness, needed bool) fingerprint {
	p := fingerprint{states: make([][noValues + 1]uint64, len(c.states))}
	if !needed {
		return p
	}
	shape := func(c *class, id int, l *labelling) uint64 {
		if e := t.effective(c, id, l); !e.ifInvalid {
			return mix(uint64(id)<<32, e.labels.shape())
		}
		return 0
	}
	c.labels.diff(&base.labels, at.live, func(id int, x, y *labelling) {
		p.labels += shape(c, id, x) - shape(base, id, y)
	})
	for i, s := range c.states {
		s.cells.diff(&base.states[0].cells, at.tested, func(id int, x, y *cell) {
			h := mix(uint64(id)<<32, x.hash()) - mix(uint64(id)<<32, y.hash())
			p.states[i][testedValues] += h
			if t.decisive.has(id) {
				p.states[i][decisiveValues] += h
			}
		})
	}
	return p
}

// classKey is equal for the classes that have like labels and the same set of like states.
func (like likeness) classKey(p fingerprint) uint64 {
	var key uint64
	if like.labels {
		key = p.labels
	}
	for _, h := range like.distinct(p) {
		key = mix(key, h)
	}
	return key
}

func (like likeness) distinct(p fingerprint) []uint64 {
	hashes := make([]uint64, len(p.states))
	for i, s := range p.states {
		hashes[i] = s[like.values]
	}
	slices.Sort(hashes)
	return slices.Compact(hashes)
}

// survivors returns the number of states that a merge would leave.
func (like likeness) survivors(prints []fingerprint) int {
	seen, n := make(map[uint64]bool, len(prints)), 0
	for _, p := range prints {
		if key := like.classKey(p); !seen[key] {
			seen[key] = true
			n += len(like.distinct(p))
		}
	}
	return n
}

// joinStates makes s describe also the runs that other does.
func (t *stateTypes) joinStates(s, other *state, at *liveness) {
	clear(t.joined)
	s.cells.diff(&other.cells, at.live, func(id int, x, y *cell) {
		slot := t.slots[id]
		switch {
		case x == anything && !at.tested.has(id):
		case x != nil && y != nil && x.shape == y.shape && len(x.term) > 0 && slices.Equal(x.term, y.term):
		case !at.tested.has(id):
			s.cells.set(id, anything)
		default:
			s.put(slot, t.joinCells(slot, x, y))
		}
	})
}

// joinCells gives the slots that were copies in both states the same new symbol.
func (t *stateTypes) joinCells(slot *ir.Slot, x, y *cell) *cell {
	if slot.Bits == endless {
		return newCell(slot, t.joinBuffers(x.read(slot), y.read(slot)))
	}
	// Two slots that are both unknown need not be equal.
	vague := func(c *cell) bool { return c == anything || c != nil && slices.ContainsFunc(c.term, piece.isUnknown) }
	key := joinKey{x, y, slot.Bits}
	c, ok := t.joined[key]
	if !ok || vague(x) || vague(y) {
		c = newCell(slot, t.joinTerms(x.read(slot), y.read(slot)))
		t.joined[key] = c
	}
	return c
}

type joinKey struct {
	x, y *cell
	bits int
}
