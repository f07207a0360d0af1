// Package sat builds hash-consed boolean circuits, bit-blasts bit vectors into them, and asks a SAT
// solver for inputs that make them true. It is not a stable API.
//
// A [Circuit] folds constants and never holds one gate twice. A [Solver] is given only
// the cone of influence of its questions, so gates that go unused cost it nothing.
// Each answer "no model" is verified by an independent checker.
package sat

// Lit is a wire of a circuit, or its negation.
type Lit uint32

// The constants of every circuit.
const (
	False Lit = iota
	True
)

// Not returns the negation of a.
func (a Lit) Not() Lit { return a ^ 1 }

func (a Lit) gate() uint32  { return uint32(a >> 1) }
func (a Lit) negated() bool { return a&1 == 1 }

// gate is a ? b : c. A conjunction has False for c, an exclusive or has b negated for c,
// and an input is all zero.
type gate struct{ a, b, c Lit }

func (g gate) isInput() bool { return g.a == False }

func (g gate) hash() uint64 {
	h := (uint64(g.a)<<32 | uint64(g.b)) * 0x9e3779b97f4a7c15
	return (h ^ h>>29 + uint64(g.c)) * 0xbf58476d1ce4e5b9 >> 32
}

// Circuit is a growing set of gates. It is not safe for concurrent use.
type Circuit struct {
	gates []gate   // gates[0] is the constant
	index []uint32 // open addressing, a power of two long; 0 is free
}

// NewCircuit returns a circuit without gates.
func NewCircuit() *Circuit { return &Circuit{gates: make([]gate, 1, 256), index: make([]uint32, 512)} }

// Size returns the number of gates and inputs.
func (c *Circuit) Size() int { return len(c.gates) - 1 }

// Input returns a new input.
func (c *Circuit) Input() Lit {
	c.gates = append(c.gates, gate{})
	return Lit(len(c.gates)-1) << 1
}

// And returns a && b.
func (c *Circuit) And(a, b Lit) Lit {
	a, b = min(a, b), max(a, b)
	switch {
	case a == False, a == b.Not():
		return False
	case a == True, a == b:
		return b
	}
	return c.intern(gate{a, b, False})
}

// Or returns a || b.
func (c *Circuit) Or(a, b Lit) Lit { return c.And(a.Not(), b.Not()).Not() }

// Xor returns a != b.
func (c *Circuit) Xor(a, b Lit) Lit {
	sign := (a ^ b) & 1
	a, b = min(a, b)&^1, max(a, b)&^1
	switch a {
	case b:
		return sign
	case False:
		return b ^ sign
	}
	return c.intern(gate{a, b.Not(), b}) ^ sign
}

// Mux returns then if cond holds, else otherwise.
func (c *Circuit) Mux(cond, then, otherwise Lit) Lit {
	if cond.negated() {
		cond, then, otherwise = cond.Not(), otherwise, then
	}
	switch {
	case cond == False, then == otherwise:
		return otherwise
	case then == True, then == cond:
		return c.Or(cond, otherwise)
	case then == False, then == cond.Not():
		return c.And(cond.Not(), otherwise)
	case otherwise == False, otherwise == cond:
		return c.And(cond, then)
	case otherwise == True, otherwise == cond.Not():
		return c.Or(cond.Not(), then)
	case then == otherwise.Not():
		return c.Xor(cond, otherwise)
	}
	sign := then & 1
	return c.intern(gate{cond, then ^ sign, otherwise ^ sign}) ^ sign
}

// Any returns the disjunction of lits.
func (c *Circuit) Any(lits ...Lit) Lit {
	some := False
	for _, a := range lits {
		some = c.Or(some, a)
	}
	return some
}

func (c *Circuit) intern(g gate) Lit {
	if 2*len(c.gates) > len(c.index) {
		c.rehash()
	}
	at := c.find(g)
	if *at == 0 {
		*at = uint32(len(c.gates))
		c.gates = append(c.gates, g)
	}
	return Lit(*at) << 1
}

// find returns the place in the index where g is, or belongs.
func (c *Circuit) find(g gate) *uint32 {
	mask := uint64(len(c.index) - 1)
	i := g.hash() & mask
	for c.index[i] != 0 && c.gates[c.index[i]] != g {
		i = (i + 1) & mask
	}
	return &c.index[i]
}

func (c *Circuit) rehash() {
	size := len(c.index)
	for size < 4*len(c.gates) {
		size *= 2
	}
	c.index = make([]uint32, size)
	for i, g := range c.gates {
		if !g.isInput() {
			*c.find(g) = uint32(i)
		}
	}
}
