package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// This file has the abstract state of the type system. The paper's state type gives each variable a set
// of values and a label. Here a state has the values, and a class has one labelling for a group of states.
// The states of a class are a disjunction: each run in the class is described by at least one of them.
//
// Under a high pc, the two runs of a pair may be in different arms. The class is then divided into parts,
// and their region counts how many parts exist. The pc may fall only where all of them have met, so every
// rule that makes or discards a class must keep that count right, by using part and drop.

// state is the value half of a state type. A slot without a cell is 0.
type state struct {
	cells vector[cell]
	way   *way // in a network, the path by which one of its runs came; no typing rule reads it
}

type cell struct {
	term  term
	shape uint64
}

// anything is the cell of a slot of which nothing is known.
var anything = &cell{}

// zeroShape stands for the shape of a slot without a cell.
const zeroShape = 1

func (c *cell) hash() uint64 {
	if c == nil {
		return zeroShape
	}
	return c.shape
}

// read returns the value that c gives to slot.
func (c *cell) read(slot *ir.Slot) term {
	switch {
	case c == nil:
		return constant(ir.Zero(slot.Bits))
	case c == anything && slot.Bits != endless:
		return unknown(slot.Bits)
	}
	return c.term
}

func newCell(slot *ir.Slot, x term) *cell {
	if !slices.ContainsFunc(x, func(p piece) bool { return !p.isUnknown() }) {
		return anything
	}
	if slot.Bits != endless {
		if v, ok := x.constant(); ok && v.IsZero() {
			return nil
		} else if ok && len(x) > 1 {
			x = constant(v)
		}
	}
	return &cell{x, x.shape()}
}

func (s *state) clone() *state { return &state{s.cells.clone(), s.way} }

func (s *state) get(slot *ir.Slot) term { return s.cells.get(slot.ID).read(slot) }

func (s *state) set(slot *ir.Slot, x term) { s.put(slot, newCell(slot, x)) }

func (s *state) put(slot *ir.Slot, c *cell) {
	if c != nil {
		for _, p := range c.term {
			if p.sym != nil && !slices.Contains(p.sym.holders, slot.ID) {
				p.sym.holders = append(p.sym.holders, slot.ID)
			}
		}
	}
	s.cells.set(slot.ID, c)
}

func cloneStates(states []*state) []*state {
	clones := make([]*state, len(states))
	for i, s := range states {
		clones[i] = s.clone()
	}
	return clones
}

// class is a group of states with one labelling, or under a high pc a part of one.
// It always has a state: T-EmptyType drops it otherwise.
type class struct {
	states []*state
	labels vector[labelling]
	pc     *flow
	region *region   // set exactly if pc is high
	left   remaining // serves only the parse on arrival
}

// labelling is the labels of a slot that is not all low.
type labelling struct {
	labels labels
	// ifInvalid says that two runs differ in this field only if its header is invalid
	// in both. It keeps what an earlier packet left there apart from what is emitted.
	ifInvalid bool
}

// region is the code from a high branch to the point where all its arms have met.
type region struct {
	parts int               // how many classes are in it
	entry vector[labelling] // the labels at the branch
	// endless marks the copies that a secret decided to make, whose pc never falls.
	endless bool
}

func (l *labelling) read() labels {
	if l == nil {
		return nil
	}
	return l.labels
}

func (c *class) labelsOf(slot *ir.Slot) labels { return c.labels.get(slot.ID).read() }

func (c *class) relabel(slot *ir.Slot, l labels) {
	if len(l) == 0 {
		c.labels.set(slot.ID, nil)
	} else {
		c.labels.set(slot.ID, &labelling{labels: l})
	}
}

// part returns a class like c that has these states. Under a high pc it is one more part
// of c's region, so the caller goes on to use or drop both.
func (c *class) part(states []*state) *class {
	if c.region != nil {
		c.region.parts++
	}
	return &class{states: states, labels: c.labels.clone(), pc: c.pc, region: c.region, left: c.left}
}

// drop records that c goes no further.
func (c *class) drop() {
	if c.region != nil {
		c.region.parts--
	}
}

// view returns a temporary class like c that has these states. It is not counted in the region of c,
// so it can be split or dropped without affecting c.
func (c *class) view(states []*state) *class {
	v := &class{states: states, labels: c.labels.clone(), pc: c.pc}
	if c.pc != nil {
		v.region = &region{endless: true}
	}
	return v
}

// raise makes the pc high, if f is, until the parts into which c then splits have met.
func (c *class) raise(f *flow) {
	if f != nil && c.region == nil {
		c.region = &region{parts: 1, entry: c.labels.clone()}
	}
	c.pc = lub(c.pc, f)
}

// always reports whether the boolean slot is b in every state of c.
func (c *class) always(slot *ir.Slot, b bool) bool {
	for _, s := range c.states {
		if !s.is(slot, b) {
			return false
		}
	}
	return true
}

func (s *state) is(slot *ir.Slot, b bool) bool {
	c := s.cells.get(slot.ID)
	if c == nil {
		return !b
	}
	return b && len(c.term) == 1 && c.term[0].isConstant()
}
