package valueset

import "github.com/p4ifc/p4ifc/ir"

// Value returns the set of v alone, at position 0.
func (s *Space) Value(v ir.Value) Set { return s.Match(0, ir.Exactly(v)) }

// Match returns the values whose bits from position at are matched by m.
func (s *Space) Match(at int, m ir.Match) Set { return s.Prepend(at, m, Full) }

// Matches returns the values whose bits from position at are in set.
func (s *Space) Matches(at int, set ir.Set) Set {
	sets := make([]Set, len(set))
	for i, m := range set {
		sets[i] = s.Match(at, m)
	}
	return s.UnionAll(sets)
}

// Key returns the values that are matched by matches laid side by side from position 0.
func (s *Space) Key(matches []ir.Match) Set {
	at := 0
	for _, m := range matches {
		at += m.A.Width()
	}
	set := Full
	for i := len(matches) - 1; i >= 0; i-- {
		at -= matches[i].A.Width()
		set = s.Prepend(at, matches[i], set)
	}
	return set
}

// Prepend returns the values of rest whose bits from position at are matched by m.
// rest may constrain only the positions after those.
func (s *Space) Prepend(at int, m ir.Match, rest Set) Set {
	last := at + m.A.Width() - 1
	if m.IsRange {
		return s.between(last, m.A, m.B, rest)
	}
	for i := range m.A.Width() {
		switch {
		case !m.B.Bit(i):
		case m.A.Bit(i):
			rest = s.Branch(last-i, Empty, rest)
		default:
			rest = s.Branch(last-i, rest, Empty)
		}
	}
	return rest
}

func (s *Space) between(last int, lo, hi ir.Value, rest Set) Set {
	atLeast, atMost := rest, rest
	for i := range lo.Width() {
		if lo.Bit(i) {
			atLeast = s.Branch(last-i, Empty, atLeast)
		} else {
			atLeast = s.Branch(last-i, atLeast, rest)
		}
		if hi.Bit(i) {
			atMost = s.Branch(last-i, rest, atMost)
		} else {
			atMost = s.Branch(last-i, atMost, Empty)
		}
	}
	return s.Intersect(atLeast, atMost)
}

// Contains reports whether v, at position 0, is in a, which constrains no later position.
func (s *Space) Contains(a Set, v ir.Value) bool {
	for a > Full {
		n := s.nodes[a]
		a = n.zero
		if v.Bit(v.Width() - 1 - int(n.pos)) {
			a = n.one
		}
	}
	return a == Full
}

// Min returns the least value of a, which is not empty and is width bits wide.
func (s *Space) Min(a Set, width int) ir.Value {
	bits := newBitString(width)
	for a > Full {
		n := s.nodes[a]
		a = n.zero
		if a == Empty {
			a = n.one
			bits.set(int(n.pos))
		}
	}
	return bits.value()
}

// Max returns the greatest value of a, which is not empty and is width bits wide.
func (s *Space) Max(a Set, width int) ir.Value {
	zeros := newBitString(width)
	for a > Full {
		n := s.nodes[a]
		a = n.one
		if a == Empty {
			a = n.zero
			zeros.set(int(n.pos))
		}
	}
	return zeros.value().Not()
}

// Single returns the only value of a, if it has exactly one of this width.
func (s *Space) Single(a Set, width int) (ir.Value, bool) {
	rest := a
	for pos := range width {
		n := s.nodes[rest]
		if int(n.pos) != pos || n.zero != Empty && n.one != Empty {
			return ir.Value{}, false
		}
		rest = max(n.zero, n.one)
	}
	return s.Min(a, width), rest == Full
}

// Known returns the smallest mask match that holds a, which is not empty: its mask has
// the bits on which all values agree.
func (s *Space) Known(a Set, width int) ir.Match {
	free, ones, zeros := newBitString(width), newBitString(width), newBitString(width)
	seen := map[Set]bool{}
	var visit func(a Set, from int)
	visit = func(a Set, from int) {
		if a == Empty {
			return
		}
		n := s.nodes[a]
		for pos := from; pos < min(width, int(n.pos)); pos++ {
			free.set(pos)
		}
		if a == Full || seen[a] {
			return
		}
		seen[a] = true
		if n.zero != Empty {
			zeros.set(int(n.pos))
		}
		if n.one != Empty {
			ones.set(int(n.pos))
		}
		visit(n.zero, int(n.pos)+1)
		visit(n.one, int(n.pos)+1)
	}
	visit(a, 0)
	varies := ir.Or.Apply(free.value(), ir.And.Apply(ones.value(), zeros.value()))
	return ir.Masked(ones.value(), varies.Not())
}

// bitString builds a value position by position.
type bitString struct {
	width int
	bytes []byte
}

func newBitString(width int) bitString { return bitString{width, make([]byte, (width+7)/8)} }

func (b bitString) set(pos int) {
	pos += 8*len(b.bytes) - b.width
	b.bytes[pos/8] |= 0x80 >> (pos % 8)
}

func (b bitString) value() ir.Value { return ir.Bytes(b.width, b.bytes) }
