package term

import (
	"math/bits"
	"slices"
)

// A SAT solver needs very long to see that (i + 4) - head < L + (2 - cursor) hardly depends on
// the top bits of i and L, and sees it anew for each such comparison. So two sums (sum.go) are
// compared by their difference. Far atoms that they share cancel. Those that are left, here
// i - L, take one wide operation, which all comparisons over those atoms share:
//
//   - If its result is further from 0 than the near part can make up for, its sign decides.
//   - Otherwise its low bits are added to the near part, and the comparison is narrow.
//
// Each rewrite gives the very value of the term that it replaces.

// window is a sum as seen from close to 0.
type window struct {
	inside   *Term // the sum is up - down; else it is further from 0 than was asked for
	negative *Term // its sign, if it is not inside
	up, down *Term // nearBits wide
}

type windowKey struct {
	far  *Term
	bits int
}

const (
	// leastWindow is in bits. It is not 0, so the test for a window is on a narrower term than the sum.
	leastWindow = 3
	// maxChoices bounds the far muxes of a sum that are taken apart, as their arms multiply.
	maxChoices = 2
)

// isFarSum reports whether reading t as a sum can save wide operations.
func (b *Builder) isFarSum(t *Term) bool {
	if !t.hasOffsetWidth() || t.max <= nearMax || t.kind == constant {
		return false
	}
	s := b.sumOf(t)
	return t.kind == mux || len(s.parts) != 1 || s.parts[0].atom != t
}

// difference returns x - y, if each is a signed number and one of them is a far sum.
func (b *Builder) difference(x, y *Term) (d sum, ok bool) {
	if !b.isFarSum(x) && !b.isFarSum(y) {
		return sum{}, false
	}
	d = b.sumOf(x).minus(b.sumOf(y))
	far, _ := d.split()
	return d, b.sumOf(x).fits(x.width) && b.sumOf(y).fits(x.width) && far.fits(x.width)
}

// equalOffsets returns x == y, or nil.
func (b *Builder) equalOffsets(x, y *Term) *Term {
	d, ok := b.difference(x, y)
	if !ok {
		return nil
	}
	w := b.around(d, 0)
	return b.And(w.inside, b.Eq(w.up, w.down))
}

// lessOffset returns x < y, or nil. As an unsigned number, a negative sum is above all others.
func (b *Builder) lessOffset(x, y *Term) *Term {
	d, ok := b.difference(x, y)
	if !ok {
		return nil
	}
	xWraps, yWraps := b.isNegative(b.sumOf(x)), b.isNegative(b.sumOf(y))
	return b.Mux(b.Xor(xWraps, yWraps), yWraps, b.isNegative(d))
}

// SignedLt returns x < y for two signed numbers. For offsets it is cheaper than Lt, which has to
// ask whether a difference has wrapped.
func (b *Builder) SignedLt(x, y *Term) *Term {
	if d, ok := b.difference(x, y); ok {
		return b.isNegative(d)
	}
	if x.width <= 62 && max(x.max, y.max) <= ones(x.width-1) {
		return b.Lt(x, y)
	}
	sign := b.Concat(b.True, b.Int(x.width-1, 0))
	return b.Lt(b.Xor(x, sign), b.Xor(y, sign))
}

// SignedMax returns a number that x, as a signed one of at most 62 bits, is never above.
func (b *Builder) SignedMax(x *Term) uint64 {
	if x.hasOffsetWidth() {
		above, _ := b.sumOf(x).reach()
		return min(above, x.max)
	}
	return x.max
}

func (b *Builder) isNegative(s sum) *Term {
	if !s.mayBeNegative() {
		return b.False
	}
	w := b.around(s, 0)
	return b.Mux(w.inside, b.Lt(w.up, w.down), w.negative)
}

// narrowIndex returns an index that is below n just if the given one is, and is then the same.
func (b *Builder) narrowIndex(index *Term, n int) *Term {
	if n > nearMax || !b.isFarSum(index) || !b.sumOf(index).fits(index.width) {
		return index
	}
	w := b.around(b.sumOf(index), n)
	width := bits.Len64(max(w.up.max, w.down.max, uint64(n))) + 1 // so a negative index wraps to past n
	return b.Mux(w.inside, b.Sub(b.Resize(w.up, width), b.Resize(w.down, width)), b.Int(width, n))
}

// around returns a window that s is inside of whenever it is within some distance of 0.
func (b *Builder) around(s sum, distance int) window {
	far, near := s.split()
	above, below := near.reach()
	w := b.farWindow(far, max(leastWindow, bits.Len64(max(above, below)+uint64(distance))))
	w.up = b.Add(w.up, b.added(near, nearBits))
	w.down = b.Add(w.down, b.added(near.negated(), nearBits))
	return w
}

// farWindow returns a window of a sum of far atoms, which is inside if it is less than 2^k from 0.
func (b *Builder) farWindow(far sum, k int) window {
	zero := b.Int(nearBits, 0)
	switch {
	case len(far.parts) == 0:
		return window{inside: b.True, negative: b.False, up: zero, down: zero}
	case far.parts[0].subtracted: // so that x - y and y - x share their gates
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
	above, below := far.reach()
	width := max(bits.Len64(max(above, below)), k) + 1
	value := b.total(far, width)
	low, top := b.Resize(b.Slice(value, 0, k), nearBits), b.Slice(value, k, width-k)
	if below == 0 {
		return window{inside: b.Is(top, 0), negative: b.False, up: low, down: b.Int(nearBits, 0)}
	}
	negative := b.Slice(value, width-1, 1)
	inside := b.Or(b.Is(top, 0), b.Is(b.Not(top), 0))
	return window{inside: inside, negative: negative, up: low, down: b.When(negative, b.Int(nearBits, 1<<k))}
}

// isFarChoice reports whether t is a mux, each of whose arms only adds far atoms.
func (b *Builder) isFarChoice(t *Term) bool {
	addsFar := func(arm *Term) bool {
		s := b.sumOf(arm)
		above, below := s.reach()
		return s.constant == 0 && !slices.ContainsFunc(s.parts, part.near) && below == 0 && above <= t.max
	}
	return t.kind == mux && addsFar(t.b) && addsFar(t.c)
}

// eitherWindow is farWindow, with a far mux replaced by each of its arms.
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
