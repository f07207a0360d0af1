package term

import (
	"math/bits"
	"slices"
)

// This file rewrites comparisons of packet offsets into narrow ones. Bit-blasted as it stands,
//
//	(i + 4) - head  <  L + (2 - cursor)
//
// takes several 44-bit adders, and a SAT solver has to learn anew for each such comparison that
// the top bits of i and L hardly matter. Instead, both sides are read as sums of integers
// (sum.go), and the comparison becomes a question about their difference:
//
//	(i - L)  +  (2 + cursor - head)
//	far part    near part
//
// An atom is a summand that is not taken apart further. It is near if it always fits in 16 bits, and
// else far. Far atoms that both sides have cancel.
//
// The far part that is left takes one wide subtraction, which all comparisons of i with L share.
// Then there are two cases:
//
//   - The far part is further from 0 than the near part can ever be. It alone decides the sign of
//     the difference, and the difference is not 0.
//   - The far part is small. Its low bits are then its exact value, and a narrow adder gives the
//     exact difference.
//
// Each rewrite is an equivalence, for two reasons:
//
//  1. It applies only to sums that fit (sum.fits). The integer value of such a sum is the value
//     of its term as a signed number, so facts about the integers are facts about the terms.
//  2. Every function that returns a window keeps the invariant that is stated at that type.
//
// The narrow additions cannot overflow. A difference has at most 2*maxAtoms near atoms and a constant of
// at most 2*maxConstant, so its near part is below 2^23, and all that a window adds up is below 2^26.

// window has the exact value of a sum if that is small, and else only its sign. For each value
// of the unknowns, one of these holds:
//
//   - inside is true, and the sum is up - down, as integers;
//   - inside is false, the sum is further from 0 than the distance that the window was made for,
//     and negative says whether it is below 0.
type window struct {
	inside, negative *Term
	up, down         *Term // unsigned, and nearBits wide
}

// windowKey identifies a far sum by its total. Two sums that fit, and have the same total modulo the
// width, are the same integer.
type windowKey struct {
	far  *Term
	bits int
}

const (
	// leastWindow is the least k of farWindow. As it is not 0, the test whether a sum is inside
	// compares a narrower term than the sum, and so the rewriting terminates.
	leastWindow = 3
	// maxChoices bounds the muxes on which a far sum is split into cases, since each doubles their number.
	maxChoices = 2
)

// isFarSum reports whether reading t as a sum can save wide operations. It is a heuristic.
func (b *Builder) isFarSum(t *Term) bool {
	if !t.hasOffsetWidth() || t.max <= nearMax || t.kind == constant {
		return false
	}
	s := b.sumOf(t)
	return t.kind == mux || len(s.parts) != 1 || s.parts[0].atom != t
}

// difference returns x - y as integers, where x and y are read as signed numbers. It fails if the
// rewrite does not pay, or if x, y or the far part of the difference may not fit.
func (b *Builder) difference(x, y *Term) (d sum, ok bool) {
	if !b.isFarSum(x) && !b.isFarSum(y) {
		return sum{}, false
	}
	d = b.sumOf(x).minus(b.sumOf(y))
	far, _ := d.split()
	return d, b.sumOf(x).fits(x.width) && b.sumOf(y).fits(x.width) && far.fits(x.width)
}

// equalOffsets returns x == y, or nil. A difference outside its window is not 0.
func (b *Builder) equalOffsets(x, y *Term) *Term {
	d, ok := b.difference(x, y)
	if !ok {
		return nil
	}
	w := b.around(d, 0)
	return b.And(w.inside, b.Eq(w.up, w.down))
}

// lessOffset returns the unsigned x < y, or nil. If x and y have the same sign, the unsigned order is
// the signed one. Otherwise the negative one is the larger, as its top bit is set.
func (b *Builder) lessOffset(x, y *Term) *Term {
	d, ok := b.difference(x, y)
	if !ok {
		return nil
	}
	xWraps, yWraps := b.isNegative(b.sumOf(x)), b.isNegative(b.sumOf(y))
	return b.Mux(b.Xor(xWraps, yWraps), yWraps, b.isNegative(d))
}

// SignedLt returns x < y for two signed numbers. For offsets it is cheaper than Lt, which also needs
// the sign of each.
func (b *Builder) SignedLt(x, y *Term) *Term {
	if d, ok := b.difference(x, y); ok {
		return b.isNegative(d)
	}
	if x.width <= 62 && max(x.max, y.max) <= ones(x.width-1) {
		return b.Lt(x, y) // neither is ever negative
	}
	// Flipping the sign bits turns the signed order into the unsigned one.
	sign := b.Concat(b.True, b.Int(x.width-1, 0))
	return b.Lt(b.Xor(x, sign), b.Xor(y, sign))
}

// SignedMax returns an upper bound on x, read as a signed number. x has at most 62 bits.
func (b *Builder) SignedMax(x *Term) uint64 {
	if x.hasOffsetWidth() {
		above, _ := b.sumOf(x).reach()
		return min(above, x.max)
	}
	return x.max
}

// isNegative returns s < 0. The far part of s has to fit.
func (b *Builder) isNegative(s sum) *Term {
	if !s.mayBeNegative() {
		return b.False
	}
	w := b.around(s, 0)
	return b.Mux(w.inside, b.Lt(w.up, w.down), w.negative)
}

// narrowIndex returns a narrower index into n bytes. It equals the given one if that is below n,
// and is at least n otherwise. A sum outside its window is above n or negative, and so out of range.
func (b *Builder) narrowIndex(index *Term, n int) *Term {
	if n > nearMax || !b.isFarSum(index) || !b.sumOf(index).fits(index.width) {
		return index
	}
	w := b.around(b.sumOf(index), n)
	// With one spare bit, a negative difference wraps to a number above n.
	width := bits.Len64(max(w.up.max, w.down.max, uint64(n))) + 1
	return b.Mux(w.inside, b.Sub(b.Resize(w.up, width), b.Resize(w.down, width)), b.Int(width, n))
}

// around returns a window of s for a distance. It picks k so that 2^k is more than the distance plus
// the largest that the near part can be, in either direction. If the far part is outside its window,
// it is at least 2^k from 0, so s has the same sign and is further from 0 than the distance.
func (b *Builder) around(s sum, distance int) window {
	far, near := s.split()
	above, below := near.reach()
	w := b.farWindow(far, max(leastWindow, bits.Len64(max(above, below)+uint64(distance))))
	w.up = b.Add(w.up, b.added(near, nearBits))
	w.down = b.Add(w.down, b.added(near.negated(), nearBits))
	return w
}

// farWindow returns a window of a sum of far atoms that fits. Where it is not inside, the sum is at
// least 2^k from 0. That guarantee is symmetric, so it also holds for the negated sum.
func (b *Builder) farWindow(far sum, k int) window {
	zero := b.Int(nearBits, 0)
	switch {
	case len(far.parts) == 0:
		return window{inside: b.True, negative: b.False, up: zero, down: zero}
	case far.parts[0].subtracted: // so that x - y and y - x share their gates
		// negative is read only outside the window, where the sum is not 0, so it can be flipped.
		w := b.farWindow(far.negated(), k)
		return window{inside: w.inside, negative: b.Not(w.negative), up: w.down, down: w.up}
	}
	key := windowKey{b.total(far, far.parts[0].atom.width), k}
	w, known := b.windows[key]
	if !known {
		w = b.newFarWindow(far, k)
		b.windows[key] = w
	}
	return w
}

func (b *Builder) newFarWindow(far sum, k int) window {
	choices := slices.DeleteFunc(slices.Clone(far.parts), func(p part) bool { return !b.isFarChoice(p.atom) })
	if len(choices) > 0 && len(choices) <= maxChoices {
		return b.eitherWindow(far, choices[len(choices)-1], k)
	}
	// At this width the total is the exact value of the sum, in two's complement.
	above, below := far.reach()
	width := max(bits.Len64(max(above, below)), k) + 1
	value := b.total(far, width)
	low, top := b.Resize(b.Slice(value, 0, k), nearBits), b.Slice(value, k, width-k)
	if below == 0 {
		return window{inside: b.Is(top, 0), negative: b.False, up: low, down: b.Int(nearBits, 0)}
	}
	// The sum is from -2^k to 2^k-1 exactly if its top bits are all 0 or all 1. It is then low, or low - 2^k.
	negative := b.Slice(value, width-1, 1)
	inside := b.Or(b.Is(top, 0), b.Is(b.Not(top), 0))
	return window{inside: inside, negative: negative, up: low, down: b.When(negative, b.Int(nearBits, 1<<k))}
}

// isFarChoice reports whether t is a mux whose arms are sums of far atoms, from 0 up to t.max.
// Such a sum does not wrap, so as an integer it equals t wherever its arm is chosen. And a sum that
// fits still does with an arm in the place of t.
func (b *Builder) isFarChoice(t *Term) bool {
	addsFar := func(arm *Term) bool {
		s := b.sumOf(arm)
		above, below := s.reach()
		return s.constant == 0 && !slices.ContainsFunc(s.parts, part.near) && below == 0 && above <= t.max
	}
	return t.kind == mux && addsFar(t.b) && addsFar(t.c)
}

// eitherWindow is farWindow by cases: it makes a window for each arm of a mux, and selects between
// them. The atoms of an arm may cancel against others, which the mux itself cannot.
func (b *Builder) eitherWindow(far sum, choice part, k int) window {
	with := func(arm *Term) window {
		change := b.sumOf(arm).minus(atomic(choice.atom))
		if choice.subtracted {
			change = change.negated()
		}
		return b.farWindow(far.plus(change), k)
	}
	cond, x, y := choice.atom.a, with(choice.atom.b), with(choice.atom.c)
	return window{
		inside: b.Mux(cond, x.inside, y.inside), negative: b.Mux(cond, x.negative, y.negative),
		up: b.Mux(cond, x.up, y.up), down: b.Mux(cond, x.down, y.down),
	}
}
