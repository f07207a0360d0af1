package proof

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// If a register has a start set, a proof may assume that its cells hold only reachable values. Two
// invariants bound those:
//
//   - The values that the type system has shown the cells to hold at all times (typesys.Stored).
//   - Facts of the hypothesis, each saying that a cell is in some superset of the start set. Such a
//     fact holds on a fresh switch, and every packet is obliged to preserve it at each checkpoint.
//     Checking that in the first run is enough, since any run is the first of some pair.
//
// The second kind finds what the type system cannot. With "register gate in 0" and
//
//	if (x ^ y ^ x != y) { gate.write(0, 1); }
//
// the type system thinks that 1 may be stored, but the solver proves that gate stays 0.

const (
	// The facts that are proposed besides the start set: that a cell is none of the first few
	// values, and that each of its first few bits stays 0.
	proposedValues = 8
	proposedBits   = 8
	// separatelyBounded is the size up to which each cell has facts of its own.
	separatelyBounded = 4
)

// valueTest says that a value is in a set, or that it is outside.
type valueTest struct {
	set     ir.Set
	outside bool
}

// bound is a fact, with the test that it says a cell meets.
type bound struct {
	fact
	valueTest
}

// bounds returns the facts about the values of r that have not been given up.
func (p *prover) bounds(r *ir.Register) []bound {
	start := p.enc.Policy.Starts[r].Set
	if start == nil || p.hypothesis.unbounded || len(p.enc.Stored[r]) == 1 { // nothing is stored, so there is nothing to add
		return nil
	}
	cells := []int{anyCell}
	if r.Size <= min(separatelyBounded, p.enc.Limits.SeparateCells) {
		cells = nil
		for i := range r.Size {
			cells = append(cells, i)
		}
	}
	var all []bound
	for number, proposed := range proposals(start, r.Bits) {
		for _, cell := range cells {
			if f := (fact{object: encode.Object{Register: r}, cell: cell, proposal: number + 1}); p.hypothesis.holds(f) {
				all = append(all, bound{f, proposed})
			}
		}
	}
	return all
}

// proposals returns tests that every value of start meets.
func proposals(start ir.Set, bits int) []valueTest {
	all := []valueTest{{set: start}}
	for n := range min(proposedValues, 1<<min(bits, proposedBits)) {
		if v := ir.Uint(bits, uint64(n)); !start.Contains(v) {
			all = append(all, valueTest{set: ir.Set{ir.Exactly(v)}, outside: true})
		}
	}
	used := ir.Zero(bits) // the bits that may be 1 at the start
	for _, m := range start {
		if m.IsRange {
			used = ir.Or.Apply(used, ir.Ones(m.B.BitLen()).Resize(bits))
		} else {
			used = ir.Or.Apply(used, ir.Or.Apply(m.A, m.B.Not()))
		}
	}
	for i := range min(bits, proposedBits) {
		if !used.Bit(i) {
			all = append(all, valueTest{set: ir.Set{ir.Masked(ir.Zero(bits), ir.Uint(bits, 1<<i))}})
		}
	}
	return all
}

func (x valueTest) meets(b *term.Builder, v *term.Term) *term.Term {
	if x.outside {
		return b.Not(b.In(v, x.set))
	}
	return b.In(v, x.set)
}

// confine returns v if a cell of r may hold it, and otherwise some value that the cell may hold. Unlike
// a constraint on v, this cannot make the formula unsatisfiable, and so it rules out no run.
func (p *prover) confine(r *ir.Register, bounds []bound, index, v *term.Term) *term.Term {
	b, start := p.b, p.enc.Policy.Starts[r].Set
	if start == nil {
		return v
	}
	possible := b.True
	if stored := p.enc.Stored[r]; stored != nil {
		possible = b.In(v, start)
		for _, part := range stored {
			cells := ir.Between(ir.Uint(encode.IndexBits, uint64(part.First)), ir.Uint(encode.IndexBits, uint64(part.Last)))
			possible = b.Or(possible, b.And(b.In(index, ir.Set{cells}), b.In(v, part.Values)))
		}
	}
	for _, x := range bounds {
		if x.cell == anyCell {
			possible = b.And(possible, x.meets(b, v))
		} else {
			possible = b.And(possible, b.Implies(b.Is(index, x.cell), x.meets(b, v)))
		}
	}
	p.usesBounds = p.usesBounds || len(bounds) > 0
	return b.Mux(possible, v, b.Const(encode.Member(start)))
}

// obligeBounds demands that the cells of r meet their bounds now.
func (p *prover) obligeBounds(r *ir.Register, cells *encode.Cells) {
	b := p.b
	anyIndex := b.Var(encode.IndexBits)
	for _, x := range p.bounds(r) {
		index := anyIndex
		if x.cell != anyCell {
			index = b.Int(encode.IndexBits, x.cell)
		}
		p.oblige(x.fact, b.Not(x.meets(b, cells.Read(b, 0, index))))
	}
}
