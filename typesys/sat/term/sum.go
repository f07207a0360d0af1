package term

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// This file reads a bit-vector term as a linear sum of integers, so that offset.go can compare two
// packet offsets in a few bits. The summands are a constant and atoms: terms that are not taken
// apart further, each of which stands for its unsigned value. An atom is near if it is always
// small, as the size of a header is, and else far, as the length L of the packet is. The length
// after a deparser, and after a truncation, is read as
//
//	head + (L - cursor)                  +L  +head  -cursor
//	short ? 4 : head + (L - cursor)      +(short ? 0 : L)  +(short ? 4 : head)  -(short ? 0 : cursor)
//
// The invariant is that a sum is congruent to its term modulo 2^width. Addition and subtraction
// keep it, since they commute with the modulus. If the sum also fits, it lies in the range of the
// signed numbers of that width, and so is exactly the term's signed value.

const (
	// nearMax is the largest value of a near atom. The sizes in an IP header are near.
	nearMax = 1<<16 - 1
	// maxAtoms and maxConstant bound a sum, so that its near part fits in nearBits with room to spare.
	maxAtoms    = 24
	maxConstant = 1 << 20
	nearBits    = 32
)

// sum is some atoms, each added or subtracted, and a constant.
type sum struct {
	parts    []part // by the atom's id; none is both added and subtracted
	constant int64
}

type part struct {
	atom       *Term
	subtracted bool
}

func (p part) near() bool { return p.atom.max <= nearMax }

// hasOffsetWidth reports whether t is wider than a window, so that rewriting pays, and yet
// narrow enough to have a bound in Term.max.
func (t *Term) hasOffsetWidth() bool { return t.width > nearBits && t.width <= 62 }

func atomic(t *Term) sum { return sum{parts: []part{{atom: t}}} }

func (s sum) negated() sum {
	parts := slices.Clone(s.parts)
	for i := range parts {
		parts[i].subtracted = !parts[i].subtracted
	}
	return sum{parts, -s.constant}
}

// plus returns s + other, in which an atom that is both added and subtracted has cancelled.
func (s sum) plus(other sum) sum {
	all := slices.Concat(s.parts, other.parts)
	slices.SortStableFunc(all, func(p, q part) int { return cmp.Compare(p.atom.id, q.atom.id) })
	var parts []part
	for _, p := range all {
		if last := len(parts) - 1; last >= 0 && parts[last] == (part{p.atom, !p.subtracted}) {
			parts = parts[:last]
		} else {
			parts = append(parts, p)
		}
	}
	return sum{parts, s.constant + other.constant}
}

func (s sum) minus(other sum) sum { return s.plus(other.negated()) }

// split returns the far atoms of s, and its near atoms with its constant.
func (s sum) split() (far, near sum) {
	near.constant = s.constant
	for _, p := range s.parts {
		if p.near() {
			near.parts = append(near.parts, p)
		} else {
			far.parts = append(far.parts, p)
		}
	}
	return far, near
}

// reach returns bounds such that -below <= s <= above. They saturate at 2^62, which no sum that fits gets to.
func (s sum) reach() (above, below uint64) {
	const most = 1 << 62
	above, below = uint64(max(s.constant, 0)), uint64(max(-s.constant, 0))
	for _, p := range s.parts {
		if p.subtracted {
			below = min(below+p.atom.max, most)
		} else {
			above = min(above+p.atom.max, most)
		}
	}
	return above, below
}

func (s sum) mayBeNegative() bool {
	_, below := s.reach()
	return below > 0
}

// fits reports whether s is within the range of the signed numbers of a width, and within maxAtoms and maxConstant.
func (s sum) fits(width int) bool {
	above, below := s.reach()
	return len(s.parts) <= maxAtoms && max(s.constant, -s.constant) <= maxConstant && max(above, below) <= ones(width-1)
}

// sumOf returns t, which has the width of an offset, as a sum. The result need not fit.
func (b *Builder) sumOf(t *Term) sum {
	s, known := b.sums[t]
	if !known {
		if s = b.findSum(t); !s.fits(t.width) {
			s = atomic(t)
		}
		b.sums[t] = s
	}
	return s
}

func (b *Builder) findSum(t *Term) sum {
	far := t.max > nearMax
	switch {
	case t.kind == constant && !far:
		return sum{constant: int64(t.max)}
	case t.kind == constant && ones(t.width)-t.max < nearMax: // a small negative number
		return sum{constant: int64(t.max) - 1<<t.width}
	case t.is(ir.Add) && (far || t.b.kind == constant):
		return b.sumOf(t.a).plus(b.sumOf(t.b))
	case t.is(ir.Sub):
		return b.sumOf(t.a).minus(b.sumOf(t.b))
	case t.kind == mux && far:
		return b.sumOfMux(t)
	}
	return atomic(t)
}

// sumOfMux factors out the atoms that both arms of a mux have. What is left of the arms becomes three
// muxes: of their far atoms, of the near atoms that they add, and of those that they subtract. There
// is no mux for far atoms that are subtracted, so with any of those the whole mux stays one atom.
func (b *Builder) sumOfMux(t *Term) sum {
	then, otherwise := b.sumOf(t.b), b.sumOf(t.c)
	var common sum
	for _, p := range then.parts {
		if slices.Contains(otherwise.minus(common).parts, p) {
			common.parts = append(common.parts, p)
		}
	}
	thenFar, thenNear := then.minus(common).split()
	otherFar, otherNear := otherwise.minus(common).split()
	if thenFar.mayBeNegative() || otherFar.mayBeNegative() {
		return atomic(t)
	}
	choice := func(x, y sum) sum {
		chosen := b.Mux(t.a, b.added(x, t.width), b.added(y, t.width))
		if chosen.isZero() {
			return sum{}
		}
		return atomic(chosen)
	}
	added := choice(thenFar, otherFar).plus(choice(thenNear, otherNear))
	return common.plus(added).minus(choice(thenNear.negated(), otherNear.negated()))
}

// added returns a term for the positive summands of s alone, modulo 2^width.
func (b *Builder) added(s sum, width int) *Term {
	total := b.Int(width, 0)
	for _, p := range s.parts {
		if !p.subtracted {
			total = b.Add(total, b.Resize(p.atom, width))
		}
	}
	return b.Add(total, b.Int(width, int(max(s.constant, 0))))
}

// total returns a term for s, modulo 2^width.
func (b *Builder) total(s sum, width int) *Term {
	return b.Sub(b.added(s, width), b.added(s.negated(), width))
}
