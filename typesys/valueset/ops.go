package valueset

import "github.com/p4ifc/p4ifc/ir"

type operation int32

const (
	intersect operation = iota + 1
	union
	minus
)

// Intersect returns the values in both a and b.
func (s *Space) Intersect(a, b Set) Set { return s.apply(intersect, a, b) }

// Union returns the values in a or b.
func (s *Space) Union(a, b Set) Set { return s.apply(union, a, b) }

// Minus returns the values in a and not in b.
func (s *Space) Minus(a, b Set) Set { return s.apply(minus, a, b) }

// Not returns the values that are not in a.
func (s *Space) Not(a Set) Set { return s.apply(minus, Full, a) }

// UnionAll returns the union of sets, which it overwrites. Joining them pairwise keeps
// the cost of many small sets near linear.
func (s *Space) UnionAll(sets []Set) Set {
	if len(sets) == 0 {
		return Empty
	}
	for step := 1; step < len(sets); step *= 2 {
		for i := 0; i+step < len(sets); i += 2 * step {
			sets[i] = s.Union(sets[i], sets[i+step])
		}
	}
	return sets[0]
}

// shortcut returns the result if it needs no recursion. Only minus has a > b.
func (op operation) shortcut(a, b Set) (Set, bool) {
	switch op {
	case intersect:
		if a == Full {
			return b, true
		}
		return a, a == Empty || a == b
	case union:
		if a == Empty {
			return b, true
		}
		return a, a == Full || a == b
	default:
		if b == Empty {
			return a, true
		}
		return Empty, a == Empty || b == Full || a == b
	}
}

func (s *Space) apply(op operation, a, b Set) Set {
	if op != minus && a > b {
		a, b = b, a
	}
	if r, ok := op.shortcut(a, b); ok {
		return r
	}
	hash := mix(int32(op), a, b)
	if m := s.cache[hash&uint64(len(s.cache)-1)]; m.op == op && m.a == a && m.b == b {
		return m.r
	}
	x, y := s.nodes[a], s.nodes[b]
	pos := min(x.pos, y.pos)
	if x.pos > pos {
		x.zero, x.one = a, a
	}
	if y.pos > pos {
		y.zero, y.one = b, b
	}
	r := s.Branch(int(pos), s.apply(op, x.zero, y.zero), s.apply(op, x.one, y.one))
	s.cache[hash&uint64(len(s.cache)-1)] = memo{op, a, b, r}
	return r
}

// Move says that Bits positions, starting at From, go to the positions starting at To.
type Move struct{ From, To, Bits int }

// Remap returns the image of a under moves: it forgets the positions that no move takes,
// and renames the others. Of two moves that take one position, the first counts; two
// positions that go to one are made equal.
func (s *Space) Remap(a Set, moves ...Move) Set {
	return s.rebuild(a, func(pos int, zero, one Set) Set { return s.place(pos, moves, zero, one) })
}

// place joins the images of a node's two children at the new position of pos.
func (s *Space) place(pos int, moves []Move, zero, one Set) Set {
	for _, m := range moves {
		if pos < m.From || pos >= m.From+m.Bits {
			continue
		}
		to := pos - m.From + m.To
		if to < int(min(s.nodes[zero].pos, s.nodes[one].pos)) {
			return s.Branch(to, zero, one)
		}
		bit := s.Branch(to, Empty, Full)
		return s.Union(s.Minus(zero, bit), s.Intersect(one, bit))
	}
	return s.Union(zero, one)
}

// Flip returns the values of a, each xored with mask.
func (s *Space) Flip(a Set, mask ir.Value) Set {
	return s.rebuild(a, func(pos int, zero, one Set) Set {
		if mask.Bit(mask.Width() - 1 - pos) {
			zero, one = one, zero
		}
		return s.Branch(pos, zero, one)
	})
}

// rebuild replaces every node of a, from the leaves up.
func (s *Space) rebuild(a Set, replace func(pos int, zero, one Set) Set) Set {
	if a <= Full {
		return a
	}
	done := map[Set]Set{}
	var visit func(Set) Set
	visit = func(a Set) Set {
		if a <= Full {
			return a
		}
		r, ok := done[a]
		if !ok {
			n := s.nodes[a]
			r = replace(int(n.pos), visit(n.zero), visit(n.one))
			done[a] = r
		}
		return r
	}
	return visit(a)
}
