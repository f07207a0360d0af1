package infer

import (
	"math/big"
	"slices"

	"github.com/p4ifc/p4ifc/internal/text/spell"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A set of an axis's own values starts at position 0. A set of decisions has each axis at
// its own position.

// move is a call of Remap, whose results are kept.
type move struct {
	set valueset.Set
	valueset.Move
}

func (s *search) move(set valueset.Set, from, to, bits int) valueset.Set {
	m := move{set, valueset.Move{From: from, To: to, Bits: bits}}
	moved, known := s.moves[m]
	if !known {
		moved = s.Remap(set, m.Move)
		s.moves[m] = moved
	}
	return moved
}

// along returns the decisions that have one of some values on an axis.
func (s *search) along(x *axis, values valueset.Set) valueset.Set {
	return s.move(values, 0, x.at, x.bits)
}

// valuesOf returns the values that some decisions have on an axis.
func (s *search) valuesOf(x *axis, decisions valueset.Set) valueset.Set {
	return s.move(decisions, x.at, 0, x.bits)
}

// keysOf returns all decisions for the keys of some.
func (s *search) keysOf(sub *subject, decisions valueset.Set) valueset.Set {
	return s.move(decisions, 0, 0, sub.keyBits)
}

// resultsOf returns what some decisions answer, for any key.
func (s *search) resultsOf(a *action, decisions valueset.Set) valueset.Set {
	return s.move(decisions, a.keyBits, a.keyBits, a.bits-a.keyBits)
}

// only frees some decisions on all axes but the given ones.
func (s *search) only(decisions valueset.Set, axes []*axis) valueset.Set {
	var moves []valueset.Move
	for _, x := range axes {
		moves = append(moves, valueset.Move{From: x.at, To: x.at, Bits: x.bits})
	}
	return s.Remap(decisions, moves...)
}

// decision is what the control plane answers to one lookup, or one replica of a group.
type decision struct {
	*action
	value ir.Value // all axes side by side, with 0 for the keys that have none
}

// on returns the value of d on an axis.
func (d decision) on(x *axis) ir.Value { return d.value.Slice(d.bits-x.at-x.bits, x.bits) }

// with returns d with another value on an axis.
func (d decision) with(x *axis, v ir.Value) decision {
	change := ir.Xor.Apply(d.on(x), v).Resize(d.bits)
	d.value = ir.Xor.Apply(d.value, ir.Shl.Apply(change, ir.Uint(ir.SizeBits, uint64(d.bits-x.at-x.bits))))
	return d
}

// like returns the decisions that agree with d on some axes, which are in order.
func (s *search) like(d decision, axes []*axis) valueset.Set {
	set := valueset.Full
	for _, x := range slices.Backward(axes) {
		set = s.Prepend(x.at, ir.Exactly(d.on(x)), set)
	}
	return set
}

func (a *action) axes() []*axis { return slices.Concat(a.keys, a.results) }

// point returns the set of d alone.
func (s *search) point(d decision) valueset.Set { return s.like(d, d.axes()) }

func (s *search) rulesOut(r restriction, d decision) bool { return s.Contains(r[d.action], d.value) }

// split parts a set at a position. It leaves out the part whose rest is empty.
func (s *search) split(set valueset.Set, at int) []spell.Part {
	parts, _ := spell.Parts(s.Space, set, at, spell.NoLimit)
	return parts
}

// refine splits each of some disjoint sets into what is in cut and what is not.
func (s *search) refine(sets []valueset.Set, cut valueset.Set) []valueset.Set {
	var finer []valueset.Set
	for _, set := range sets {
		for _, half := range []valueset.Set{s.Intersect(set, cut), s.Minus(set, cut)} {
			if half != valueset.Empty {
				finer = append(finer, half)
			}
		}
	}
	return finer
}

// around returns the run of values in class about v, which leaks, up to where they stop
// leaking. It takes all values between two that leak to leak too.
func (s *search) around(v ir.Value, class valueset.Set, leaks func(ir.Value) bool) valueset.Set {
	lo := s.lastLeaking(v, s.Min(class, v.Width()), class, leaks)
	hi := s.lastLeaking(v, s.Max(class, v.Width()), class, leaks)
	return s.Intersect(class, s.Match(0, ir.Between(lo, hi)))
}

// lastLeaking bisects the values of class from one that leaks to an end.
func (s *search) lastLeaking(leaking, end ir.Value, class valueset.Set, leaks func(ir.Value) bool) ir.Value {
	if end == leaking || leaks(end) {
		return end
	}
	for bits, safe := end.Width(), end; ; {
		lo, hi := leaking, safe
		if lo.Cmp(hi) > 0 {
			lo, hi = hi, lo
		}
		between := s.Minus(s.Intersect(class, s.Match(0, ir.Between(lo, hi))), s.Union(s.Value(lo), s.Value(hi)))
		if between == valueset.Empty {
			return leaking
		}
		sum := new(big.Int).Add(lo.Big(), hi.Big())
		next := s.Max(between, bits)
		if upper := s.Intersect(between, s.Match(0, ir.Between(ir.Big(bits, sum.Rsh(sum, 1)), hi))); upper != valueset.Empty {
			next = s.Min(upper, bits)
		}
		if leaks(next) {
			leaking = next
		} else {
			safe = next
		}
	}
}
