package flows

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// taint has the sources that a value may depend on, 64 to a word. It never changes, and nil has none.
type taint []word

// word has the sources that show in at least each way.
type word struct{ branch, computed, unchanged uint64 }

func taintOf(source int) *taint {
	t := make(taint, source/64+1)
	bit := uint64(1) << (source % 64)
	t[source/64] = word{bit, bit, bit}
	return &t
}

func (t *taint) way(source int) Way {
	if source/64 >= len(*t) {
		return Nowhere
	}
	w, shift := (*t)[source/64], source%64
	return Way(w.branch>>shift&1 + w.computed>>shift&1 + w.unchanged>>shift&1)
}

func (t *taint) covers(u *taint) bool {
	if u == nil || t == u {
		return true
	}
	if t == nil || len(*t) < len(*u) {
		return false
	}
	for i, w := range *u {
		if v := (*t)[i]; w.branch&^v.branch|w.computed&^v.computed|w.unchanged&^v.unchanged != 0 {
			return false
		}
	}
	return true
}

// join returns the least upper bound, which is t itself if that covers the others.
func (t *taint) join(others ...*taint) *taint {
	for _, u := range others {
		switch {
		case t.covers(u):
		case u.covers(t):
			t = u
		default:
			both := make(taint, max(len(*t), len(*u)))
			copy(both, *t)
			for i, w := range *u {
				both[i] = word{both[i].branch | w.branch, both[i].computed | w.computed, both[i].unchanged | w.unchanged}
			}
			t = &both
		}
	}
	return t
}

// atMost returns t with no source in a greater way than w.
func (t *taint) atMost(w Way) *taint {
	exceeds := func(v word) bool { return v.unchanged != 0 || w == Branch && v.computed != 0 }
	if t == nil || !slices.ContainsFunc(*t, exceeds) {
		return t
	}
	lower := slices.Clone(*t)
	for i := range lower {
		if lower[i].unchanged = 0; w == Branch {
			lower[i].computed = 0
		}
	}
	return &lower
}

// cell is what is known of a slot. It never changes.
type cell struct {
	taint *taint
	// ifInvalid counts too while the slot's header is invalid. It keeps what an earlier packet
	// left in a field apart from what the parser extracts.
	ifInvalid *taint
	constant  ir.Value // has no bits if the value is not known
}

func (c *cell) join(d *cell) *cell {
	if c == d {
		return c
	}
	both := cell{taint: c.taint.join(d.taint), ifInvalid: c.ifInvalid.join(d.ifInvalid)}
	if c.constant == d.constant {
		both.constant = c.constant
	}
	if both == *c {
		return c
	}
	return &both
}

// condition is a branch that a packet has taken, and whose arms have not all met again.
type condition struct {
	taint *taint
	until int // the depth of the statement at whose end they meet
}

// state is what is known at a point of the program. It is nil where no packet gets.
type state struct {
	cells []*cell // by slot, and then those of the buffer
	open  []*condition
	pc    *taint // of the open conditions
	made  *taint // what decides whether this copy exists
	// peeks has, for each lookahead on arrival, how many bits after the cursor it may have read.
	peeks map[*ir.Assign]int
}

func (s *state) clone() *state {
	if s == nil {
		return nil
	}
	return &state{slices.Clone(s.cells), slices.Clone(s.open), s.pc, s.made, maps.Clone(s.peeks)}
}

// join returns the least upper bound, and whether that is more than s. It takes both over.
func (s *state) join(other *state) (joined *state, grew bool) {
	if s == nil || other == nil {
		if s == nil {
			return other, other != nil
		}
		return s, false
	}
	for i, c := range s.cells {
		if c != other.cells[i] {
			s.cells[i] = c.join(other.cells[i])
			grew = grew || s.cells[i] != c
		}
	}
	for _, c := range other.open {
		if !slices.Contains(s.open, c) {
			s.open = append(s.open, c)
		}
	}
	for peek, bits := range other.peeks {
		if bits > s.peeks[peek] {
			s.peek(peek, bits)
			grew = true
		}
	}
	grew = grew || !s.pc.covers(other.pc) || !s.made.covers(other.made)
	s.pc, s.made = s.pc.join(other.pc), s.made.join(other.made)
	return s, grew
}

func (s *state) peek(at *ir.Assign, bits int) {
	if s.peeks == nil {
		s.peeks = map[*ir.Assign]int{}
	}
	s.peeks[at] = bits
}

// enter opens a condition of the statement at some depth.
func (s *state) enter(t *taint, depth int) {
	if t = t.atMost(Branch); t != nil {
		s.open, s.pc = append(s.open, &condition{t, depth}), s.pc.join(t)
	}
}

// leave closes the conditions whose arms meet at the end of the statement at some depth.
func (s *state) leave(depth int) *state {
	isClosed := func(c *condition) bool { return c.until >= depth }
	if s != nil && slices.ContainsFunc(s.open, isClosed) {
		s.open, s.pc = slices.DeleteFunc(s.open, isClosed), nil
		for _, c := range s.open {
			s.pc = s.pc.join(c.taint)
		}
	}
	return s
}
