package typesys

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A register with a start set holds only what it started with and what the program has stored.
// Likewise a stale field is 0, as on a fresh switch, or what some pass held in it at its end. This
// file finds a bound on those values, before any observer is typed, so that a Load or a Leftover need
// not give any value.
//
// It guesses that nothing is written, types any packet that meets the assumptions, and adds to the
// guess what may then be written, until that adds nothing. The last round proves that the guess is an
// inductive invariant: if every read gives a value within the guess, every write is within it. As the
// state starts within it, it is so at all times, by induction on the accesses in the order in which
// they happen, whichever packets and copies make them. The earlier rounds only find the guess, so
// they may widen it freely. For
//
//	register count in 0;        count.read(n, 0);  if (n < 1000) { count.write(0, n + 1); }
//
// the guess is {1}, then 1..2, and so on for a few rounds. It then jumps to the next constant
// with which the program compares the count, and 1..1000 turns out to add nothing.

// Stored says that some cells of a register may hold Values.
type Stored struct {
	First, Last int // no cell outside this range is among them
	Values      ir.Set
	// Cells has masks of 32 bits, one of which the index of each of the cells matches.
	// If it is nil, they are all the cells of the range.
	Cells ir.Set
}

// registerValues is what a typing knows of the values that outlive a packet.
type registerValues struct {
	// stored has the start set of a register first. One that is not listed may hold anything.
	stored map[*ir.Register][]Stored
	// stale has what a Leftover may give. For a slot that is not listed, that is anything.
	stale map[*ir.Slot]ir.Set
	// seeking is set in the typings that look for stored, to which those stores matter.
	seeking bool
	// seeksStale has, in those typings, the fields that an assumption speaks of. Any other field of an
	// arriving packet may have any value, so there is seldom anything to find out about it.
	seeksStale map[*ir.Slot]bool
}

// seeks reports whether the typing has to find what is stored in r.
func (m *model) seeks(r *ir.Register) bool { return m.seeking && m.Policy.Starts[r].Set != nil }

// target is where values are written: the cells that a Store names, or else the storage of a field.
type target struct {
	store *ir.Store
	cells valueset.Set
	field *ir.Slot
}

// written is what may be written to a target, in the sets of one domain.
type written struct {
	target
	values valueset.Set
}

const (
	exactRounds = 8  // follow a small state machine without loss
	jumpEvery   = 3  // the rounds between two jumps let a step overshoot its bound
	maxRounds   = 48 // after which a Store that still grows may write anything
	// maxSeeking is the number of states typed after which it may do so too.
	maxSeeking  = 2_000_000
	maxCubes    = 256 // in one Stored.Values
	maxTargets  = 512 // past which the cells of a Store are no longer told apart
	staleRounds = 3   // after which a stale field that still grows may hold anything
)

// cellValue returns the values that a Load may give in a state.
func (t *typer) cellValue(load *ir.Load, s *state) term {
	stored := t.stored[load.Register]
	if stored == nil {
		return unknown(load.Dst.Bits).named()
	}
	named := t.cubesOf(t.indices(load.Index, s))
	isNamed := func(m ir.Match) bool { return slices.ContainsFunc(named, cubeOf(m).overlaps) }
	var values ir.Set
	for _, part := range stored {
		if part.Cells == nil || slices.ContainsFunc(part.Cells, isNamed) {
			values = append(values, part.Values...)
		}
	}
	return t.fresh(load.Dst.Bits, t.covering(values))
}

// staleValue returns the values that a Leftover may give to a slot.
func (t *typer) staleValue(slot *ir.Slot) term {
	if values, bounded := t.stale[slot]; bounded {
		return t.fresh(slot.Bits, t.covering(values))
	}
	return unknown(slot.Bits).named()
}

// noteStore records what a Store may write in c.
func (t *typer) noteStore(s *ir.Store, c *class) {
	for _, state := range c.states {
		t.note(target{store: s, cells: t.indices(s.Index, state)}, t.setOf(t.value(state, s.Value)))
	}
}

// noteStorage records what c may leave in the stale fields that are sought, at the end of a stage.
func (t *typer) noteStorage(c *class) {
	for _, slot := range t.soughtStale {
		for _, state := range c.states {
			t.note(target{field: slot}, t.setOf(state.get(slot)))
		}
	}
}

func (t *typer) note(to target, values valueset.Set) {
	if i := slices.IndexFunc(t.writes, func(w written) bool { return w.target == to }); i >= 0 {
		t.writes[i].values = t.either(t.writes[i].values, values)
	} else {
		t.writes = append(t.writes, written{to, values})
	}
}

// seeker is the search for what registers and stale fields can hold.
type seeker struct {
	*checker
	*domain
	guess []written
	grown map[target]int // how often each guess has grown
}

// storedValues returns what is known of the registers with a start set, and of stale fields.
func storedValues(ctx context.Context, p Problem, opts Options) registerValues {
	values := registerValues{stored: map[*ir.Register][]Stored{}, stale: map[*ir.Slot]ir.Set{}, seeking: true, seeksStale: assumedFields(p)}
	if len(p.Policy.Starts) == 0 && len(values.seeksStale) == 0 {
		return registerValues{}
	}
	// With no input block there is one input case at most, so that one domain has all sets.
	unlabelled := *p.Policy
	unlabelled.Inputs, unlabelled.Releases, unlabelled.Outputs = nil, nil, nil
	p.Policy = &unlabelled
	c := newChecker(ctx, p, opts, values)
	s := &seeker{checker: c, domain: c.domains[0], grown: map[target]int{}}
	if len(p.Policy.Starts) == 0 && len(c.soughtStale) == 0 || !s.seek(seekingBudget(c.ladder(opts))) {
		return registerValues{}
	}
	if len(p.Policy.Starts) == 0 {
		values.stored = nil
	}
	return registerValues{stored: values.stored, stale: values.stale}
}

// assumedFields returns the fields of headers that the assumptions speak of.
func assumedFields(p Problem) map[*ir.Slot]bool {
	mentioned, fields := map[ir.Expr]bool{}, map[*ir.Slot]bool{}
	for _, cond := range p.Policy.Assumes {
		ir.WalkExpr(cond.Expr, func(e ir.Expr) { mentioned[e] = true })
	}
	for _, h := range p.Program.Headers {
		for _, f := range h.Fields {
			if mentioned[f.Slot] {
				fields[f.Slot] = true
			}
		}
	}
	return fields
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
			for _, w := range found.writes {
				if w.store != nil && s.isNew(w.target) && (round >= exactRounds || len(s.guess) >= maxTargets) {
					w.cells = valueset.Full // the index keeps changing, so it is widened too
				}
				grew = s.grow(w, giveUp) || grew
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
		s.stored[r] = []Stored{{Last: max(0, r.Size-1), Values: start.Set}}
	}
	for _, slot := range s.soughtStale {
		s.stale[slot] = ir.Set{ir.Exactly(ir.Zero(slot.Bits))}
	}
	for _, w := range s.guess {
		if w.field != nil {
			s.stale[w.field] = append(s.stale[w.field], s.cubes(w.values, w.field.Bits)...)
			continue
		}
		r := w.store.Register
		end := max(0, r.Size-1)
		s.stored[r] = append(s.stored[r], Stored{
			First: s.Min(w.cells, indexBits).Clamp(end), Last: s.Max(w.cells, indexBits).Clamp(end),
			Cells: s.cubes(w.cells, indexBits), Values: s.cubes(w.values, r.Bits),
		})
	}
}

func (s *seeker) isNew(to target) bool { return s.grown[to] == 0 }

// grow adds w to the guess, and reports whether it was not in it.
func (s *seeker) grow(w written, giveUp bool) bool {
	if w.values == valueset.Empty || w.store != nil && w.cells == valueset.Empty {
		return false
	}
	if s.isNew(w.target) {
		s.guess = append(s.guess, written{w.target, valueset.Empty})
	}
	guess := &s.guess[slices.IndexFunc(s.guess, func(old written) bool { return old.target == w.target })]
	values := s.either(guess.values, w.values)
	if values == guess.values {
		return false
	}
	s.grown[w.target]++
	switch late := s.grown[w.target] - exactRounds; {
	case giveUp, w.field != nil && s.grown[w.target] > staleRounds:
		values = valueset.Full
	case w.store != nil && late >= 0 && late%jumpEvery == 0:
		values = s.jump(w.store.Register, guess.values, values)
	}
	guess.values = values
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
