// Package valueset represents sets of bit vectors exactly, as hash-consed binary
// decision diagrams.
//
// Positions count from the most significant bit, which is position 0. A set has no width
// of its own: it constrains some positions and leaves all others free, so one set can
// speak of a field or of several keys laid side by side.
package valueset

import "math"

// Set is a set of bit vectors in some Space. Equal sets are ==.
type Set int32

// The two sets that every Space shares.
const (
	Empty Set = iota
	Full
)

// Space owns sets. It only grows, and is not safe for concurrent use.
type Space struct {
	nodes  []node
	unique []Set // open addressing; Empty marks a free cell
	cache  []memo
	limit  int
}

type node struct {
	pos       int32
	zero, one Set
}

type memo struct {
	op      operation
	a, b, r Set
}

// TooLarge is what an operation panics with when its Space passes its limit.
// Within turns it into a result.
type TooLarge struct{}

// NewSpace returns a space that has only Empty and Full.
func NewSpace() *Space {
	leaf := node{pos: math.MaxInt32}
	return &Space{nodes: []node{leaf, leaf}, unique: make([]Set, 256), cache: make([]memo, 128), limit: math.MaxInt32}
}

// Size returns the number of nodes in s.
func (s *Space) Size() int { return len(s.nodes) }

// Within runs work, and stops it and returns false once it has added extra nodes.
// Unions of masks can take exponential space; this is how a caller bounds that.
func (s *Space) Within(extra int, work func()) (finished bool) {
	outer := s.limit
	s.limit = min(outer, len(s.nodes)+extra)
	defer func() {
		s.limit = outer
		if r := recover(); r != nil && (r != TooLarge{} || len(s.nodes) >= outer) {
			panic(r)
		}
	}()
	work()
	return true
}

// Branch returns the set that is zero where the bit at pos is 0, and one where it is 1.
// Both may constrain only later positions.
func (s *Space) Branch(pos int, zero, one Set) Set {
	if zero == one {
		return zero
	}
	n := node{int32(pos), zero, one}
	cell := s.find(n)
	if *cell != Empty {
		return *cell
	}
	if len(s.nodes) >= s.limit {
		panic(TooLarge{})
	}
	set := Set(len(s.nodes))
	*cell = set
	s.nodes = append(s.nodes, n)
	if 2*len(s.nodes) > len(s.unique) {
		s.grow()
	}
	return set
}

// Split returns the first position that a constrains, and what a is where that bit is 0
// and where it is 1. a is neither Empty nor Full.
func (s *Space) Split(a Set) (pos int, zero, one Set) {
	n := s.nodes[a]
	return int(n.pos), n.zero, n.one
}

func (s *Space) find(n node) *Set {
	mask := uint64(len(s.unique) - 1)
	for i := mix(n.pos, n.zero, n.one); ; i++ {
		if cell := &s.unique[i&mask]; *cell == Empty || s.nodes[*cell] == n {
			return cell
		}
	}
}

func (s *Space) grow() {
	const maxCache = 1 << 18
	s.unique = make([]Set, 4*len(s.unique))
	for i := 2; i < len(s.nodes); i++ {
		*s.find(s.nodes[i]) = Set(i)
	}
	if len(s.cache) < maxCache {
		s.cache = make([]memo, min(maxCache, len(s.unique)/2))
	}
}

func mix(tag int32, a, b Set) uint64 {
	h := (uint64(a)<<32 | uint64(b)) + uint64(tag)*0x632be59bd9b4e019
	h = (h ^ h>>29) * 0x9e3779b97f4a7c15
	return h ^ h>>32
}
