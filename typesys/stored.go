package typesys

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A register with a start set holds only what it started with and what the program has stored.
// This file finds a bound on the second, before any observer is typed, so that a Load need not
// give any value.
//
// It guesses that nothing is stored, types any packet that meets the assumptions, and adds to
// the guess what each Store may then write, until that adds nothing. The last round is the proof:
// if every Load gives a value within the guess, every Store writes one. As the cells start
// within it, they are so at all times, by induction on the accesses in the order in which they
// happen, whichever packets and copies make them. The earlier rounds only find the guess, so
// they may jump ahead. For
//
//	register count in 0;        count.read(n, 0);  if (n < 1000) { count.write(0, n + 1); }
//
// the guess is {1}, then 1..2, and so on for a few rounds. It then jumps to the next constant
// with which the program compares the count, and 1..1000 turns out to add nothing.

// Stored says that the cells of a register from First to Last may hold Values.
type Stored struct {
	First, Last int
	Values      ir.Set
}

// registerValues is what a typing knows of the values of registers.
type registerValues struct {
	// stored has the start set of a register first. One that is not listed may hold anything.
	stored map[*ir.Register][]Stored
	// seeking is set in the typings that look for stored, to which those stores matter.
	seeking bool
}

// seeks reports whether the typing has to find what is stored in r.
func (m *model) seeks(r *ir.Register) bool { return m.seeking && m.Policy.Starts[r].Set != nil }

// written is what one Store may write, in the sets of one domain.
type written struct {
	first, last int
	values      valueset.Set
}

const (
	exactRounds = 8  // follow a small state machine without loss
	jumpEvery   = 3  // the rounds between two jumps let a step overshoot its bound
	maxRounds   = 48 // after which a Store that still grows may write anything
	// maxSeeking is the number of states typed after which it may do so too.
	maxSeeking = 2_000_000
	maxCubes   = 256 // in one Stored.Values
)

// cell returns the values that a Load may give in c.
func (t *typer) cell(s *ir.Load, c *class) term {
	stored := t.stored[s.Register]
	if stored == nil {
		return unknown(s.Dst.Bits).named()
	}
	first, last := t.cellsOf(s.Register, s.Index, c)
	var values ir.Set
	for _, part := range stored {
		if part.First <= last && first <= part.Last {
			values = append(values, part.Values...)
		}
	}
	return t.fresh(s.Dst.Bits, t.covering(values))
}

// cellsOf returns the first and the last cell of r that index may name in c.
func (t *typer) cellsOf(r *ir.Register, index ir.Expr, c *class) (first, last int) {
	end := max(0, r.Size-1)
	first = end
	for _, s := range c.states {
		lo, hi := t.bounds(t.value(s, index))
		first, last = min(first, lo.Clamp(end)), max(last, hi.Clamp(end))
	}
	return first, last
}

// noteStore records what a Store may write in c.
func (t *typer) noteStore(s *ir.Store, c *class) {
	var w written
	w.first, w.last = t.cellsOf(s.Register, s.Index, c)
	for _, state := range c.states {
		w.values = t.either(w.values, t.setOf(t.value(state, s.Value)))
	}
	if t.writes == nil {
		t.writes = map[*ir.Store]written{}
	}
	t.writes[s] = t.joinWrites(t.writes[s], w)
}

func (d *domain) joinWrites(a, b written) written {
	switch {
	case a.values == valueset.Empty:
		return b
	case b.values == valueset.Empty:
		return a
	}
	return written{min(a.first, b.first), max(a.last, b.last), d.either(a.values, b.values)}
}

// seeker is the search for what registers can hold.
type seeker struct {
	*checker
	*domain
	stores []*ir.Store // those to the registers with a start set
	guess  map[*ir.Store]written
	grown  map[*ir.Store]int // how often each guess has grown
}

// storedValues returns what the registers with a start set can hold, or nil if that is not known.
func storedValues(ctx context.Context, p Problem, opts Options) map[*ir.Register][]Stored {
	if len(p.Policy.Starts) == 0 {
		return nil
	}
	stored := map[*ir.Register][]Stored{}
	// With no input block there is one input case at most, so that one domain has all sets.
	unlabelled := *p.Policy
	unlabelled.Inputs, unlabelled.Releases, unlabelled.Outputs = nil, nil, nil
	p.Policy = &unlabelled
	c := newChecker(ctx, p, opts, registerValues{stored: stored, seeking: true})
	s := &seeker{checker: c, domain: c.domains[0], guess: map[*ir.Store]written{}, grown: map[*ir.Store]int{}}
	p.Program.Walk(func(stmt ir.Stmt) {
		if store, ok := stmt.(*ir.Store); ok && c.seeks(store.Register) {
			s.stores = append(s.stores, store)
		}
	})
	if !s.seek(seekingBudget(c.ladder(opts))) {
		return nil
	}
	return stored
}

// seekingBudget passes over the coarsest budget, at which few values survive a branch.
func seekingBudget(ladder []int) int {
	if len(ladder) == len(budgets) {
		return ladder[1]
	}
	return ladder[0]
}

// seek grows the guess until a round confirms it, and reports whether one has.
func (s *seeker) seek(budget int) bool {
	work := 0
	for round := 0; ; round++ {
		s.assumeGuess()
		o := &observer{label: s.lattice.Top()}
		s.fixedPoint([]*observer{o}, budget)
		work += o.work
		if s.ctx.Err() != nil {
			return false
		}
		grew, giveUp := false, round >= maxRounds || work > maxSeeking
		for _, found := range o.cases {
			if len(found.unmodelled) > 0 { // what follows there may store anything
				return false
			}
			for _, store := range s.stores {
				if s.grow(store, found.writes[store], giveUp) {
					grew = true
				}
			}
		}
		if !grew {
			return true
		}
	}
}

// assumeGuess makes the next round go by the guess, or by a little more.
func (s *seeker) assumeGuess() {
	for r, start := range s.Policy.Starts {
		s.stored[r] = []Stored{{0, max(0, r.Size-1), start.Set}}
	}
	for _, store := range s.stores {
		if w, r := s.guess[store], store.Register; w.values != valueset.Empty {
			s.stored[r] = append(s.stored[r], Stored{w.first, w.last, s.cubes(w.values, r.Bits)})
		}
	}
}

// grow adds w to the guess for a Store, and reports whether it was not in it.
func (s *seeker) grow(store *ir.Store, w written, giveUp bool) bool {
	old, r := s.guess[store], store.Register
	w = s.joinWrites(old, w)
	if w == old {
		return false
	}
	s.grown[store]++
	late := s.grown[store] - exactRounds
	if giveUp || late >= 0 && (w.first != old.first || w.last != old.last) {
		w.first, w.last = 0, max(0, r.Size-1)
	}
	if giveUp {
		w.values = valueset.Full
	} else if late >= 0 && late%jumpEvery == 0 {
		w.values = s.jump(r, old.values, w.values)
	}
	s.guess[store] = w
	return true
}

// jump returns a range that holds now. An end that has moved since old goes on to the next landmark.
func (s *seeker) jump(r *ir.Register, old, now valueset.Set) valueset.Set {
	lo, hi := s.Min(now, r.Bits), s.Max(now, r.Bits)
	marks := landmarks(s.Problem, r)
	if lo != s.Min(old, r.Bits) {
		at, exact := slices.BinarySearchFunc(marks, lo, ir.Value.Cmp)
		if !exact {
			lo = marks[at-1]
		}
	}
	if hi != s.Max(old, r.Bits) {
		at, _ := slices.BinarySearchFunc(marks, hi, ir.Value.Cmp)
		hi = marks[at]
	}
	return s.Match(0, ir.Between(lo, hi))
}

// cubes returns masks that together hold a set, which is not empty: exactly, if they are few.
func (d *domain) cubes(set valueset.Set, bits int) ir.Set {
	var all ir.Set
	var follow func(set valueset.Set, path ir.Match)
	follow = func(set valueset.Set, path ir.Match) {
		switch {
		case set == valueset.Empty || len(all) > maxCubes:
		case set == valueset.Full:
			all = append(all, path)
		default:
			pos, zero, one := d.Split(set)
			bit := ir.Shl.Apply(ir.Uint(bits, 1), size(bits-1-pos))
			mask := ir.Or.Apply(path.B, bit)
			follow(zero, ir.Masked(path.A, mask))
			follow(one, ir.Masked(ir.Or.Apply(path.A, bit), mask))
		}
	}
	follow(set, ir.Any(bits))
	if len(all) > maxCubes {
		return ir.Set{d.Known(set, bits)}
	}
	return all
}
