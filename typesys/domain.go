package typesys

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// This file converts between terms and sets of values, and joins terms. The sets are binary decision
// diagrams (package valueset), which are exact but can grow exponentially. So the operations that can blow
// up have a bound on new nodes, and fall back to a larger set, usually that of all values. That is sound,
// because a state only has to include every value that a run can have.

// domain relates terms to value sets. One goroutine owns it, and reuses it for its jobs.
type domain struct {
	*valueset.Space
	// maxNodes bounds the growth of the Space in one step. What does not fit is over-approximated.
	maxNodes  int
	tests     map[*ir.In]test
	cases     map[ir.Expr]*ir.Mux // see casesOf
	knowns    map[sized]ir.Match
	members   map[sized][]valueset.Set // see fewMembers
	cellCubes map[valueset.Set][]cube  // see cubesOf
	plans     map[planKey][]plannedRow
}

type sized struct {
	set  valueset.Set
	bits int
}

// test is the set of an ir.In, unless that is too large to build.
type test struct {
	set   valueset.Set
	exact bool
}

func newDomain(maxNodes int) *domain {
	return &domain{
		Space:     valueset.NewSpace(),
		maxNodes:  maxNodes,
		tests:     map[*ir.In]test{},
		cases:     map[ir.Expr]*ir.Mux{},
		knowns:    map[sized]ir.Match{},
		members:   map[sized][]valueset.Set{},
		cellCubes: map[valueset.Set][]cube{},
		plans:     map[planKey][]plannedRow{},
	}
}

// atMost returns the set that build makes, or every value if that is too large.
func (d *domain) atMost(build func() valueset.Set) valueset.Set {
	set := valueset.Full
	d.Within(d.maxNodes, func() { set = build() })
	return set
}

// covering returns a set that holds all of matches.
func (d *domain) covering(matches ir.Set) valueset.Set {
	return d.atMost(func() valueset.Set { return d.Matches(0, matches) })
}

// either returns a set that holds a and b.
func (d *domain) either(a, b valueset.Set) valueset.Set {
	if a == b {
		return a
	}
	return d.atMost(func() valueset.Set { return d.Union(a, b) })
}

func (d *domain) test(e *ir.In) test {
	t, ok := d.tests[e]
	if !ok {
		t.exact = d.Within(d.maxNodes, func() { t.set = d.Matches(0, e.Set) })
		d.tests[e] = t
	}
	return t
}

// fresh returns a new value that is any member of set, which is not empty.
func (d *domain) fresh(bits int, set valueset.Set) term {
	if v, ok := d.Single(set, bits); ok {
		return constant(v)
	}
	return term{{bits: bits, sym: &symbol{bits: bits}, set: set}}
}

// setOf returns a set that holds every value of x.
func (d *domain) setOf(x term) valueset.Set {
	if x.whole() {
		return x[0].set
	}
	set, at := valueset.Full, x.width()
	for i := len(x) - 1; i >= 0; i-- {
		at -= x[i].bits
		if x[i].isConstant() {
			set = d.Prepend(at, ir.Exactly(x[i].value), set)
		}
	}
	for _, p := range x.placements() {
		if p.set != valueset.Full {
			d.Within(d.maxNodes, func() { set = d.Intersect(set, d.Remap(p.set, p.moves...)) })
		}
	}
	for _, at := range x.repeatedBits() {
		set = d.Intersect(set, d.Matches(at, equalPair))
	}
	return set
}

// equalPair holds two bits that are equal.
var equalPair = ir.Set{ir.Exactly(ir.Zero(2)), ir.Exactly(ir.Ones(2))}

// bounds returns the least and the greatest value of x: its interval hull.
func (d *domain) bounds(x term) (lo, hi ir.Value) {
	if v, ok := x.constant(); ok {
		return v, v
	}
	set := d.setOf(x)
	return d.Min(set, x.width()), d.Max(set, x.width())
}

// known returns the bits that are the same in every value of x.
func (d *domain) known(x term) ir.Match {
	if x.unconstrained() {
		return ir.Any(x.width())
	}
	var all ir.Match
	for _, p := range x {
		m := ir.Any(p.bits)
		if p.isConstant() {
			m = ir.Exactly(p.value)
		} else if p.sym != nil && p.set != valueset.Full {
			m = d.knownOfSet(sized{p.set, p.sym.bits})
			lo := p.sym.bits - p.at - p.bits
			m.A, m.B = m.A.Slice(lo, p.bits), m.B.Slice(lo, p.bits)
		}
		all.A, all.B = ir.Concat.Apply(all.A, m.A), ir.Concat.Apply(all.B, m.B)
	}
	return all
}

func (d *domain) knownOfSet(key sized) ir.Match {
	m, ok := d.knowns[key]
	if !ok {
		m = d.Known(key.set, key.bits)
		d.knowns[key] = m
	}
	return m
}

// joinTerms returns a term that has the values of x and of y, which are of one width.
func (d *domain) joinTerms(x, y term) term {
	aligned := len(x) == len(y)
	for i := 0; aligned && i < len(x); i++ {
		aligned = x[i].sameBits(y[i])
	}
	if !aligned {
		if x.unconstrained() || y.unconstrained() {
			return d.fresh(x.width(), valueset.Full)
		}
		return d.fresh(x.width(), d.either(d.setOf(x), d.setOf(y)))
	}
	out := make(term, len(x))
	for i, p := range x {
		p.set = d.either(p.set, y[i].set)
		out[i] = p
	}
	return out
}

// joinBuffers is joinTerms for packet buffers, of which it keeps the common layout.
func (d *domain) joinBuffers(x, y term) term {
	var out term
	for i := 0; i < min(len(x), len(y)) && x[i].bits == y[i].bits; i++ {
		out = append(out, d.joinTerms(x[i:i+1], y[i:i+1])...)
	}
	return out
}
