package proof

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// The equality of a register is not one fact, but one for each group of its cells. In a small
// register each cell is a group. A large one is often shared out by an index such as
//
//	slot * 10 + port
//
// where the cells of a port are those with one remainder. Any grouping is sound, as long as each
// cell is in some group.

// maxStride bounds the remainders that each have a fact.
const maxStride = 512

// strideOf returns the first small factor of a program that is no power of two, or 0. Where the
// factor is a power of two, the type system tells the cells apart.
func strideOf(prog *ir.Program) (stride int) {
	visit := func(e ir.Expr) {
		product, isBinary := e.(*ir.Binary)
		if !isBinary || product.Op != ir.Mul {
			return
		}
		for _, operand := range []ir.Expr{product.X, product.Y} {
			v, isConstant := ir.ConstValue(operand)
			if factor := v.Clamp(maxStride); isConstant && stride == 0 && factor&(factor-1) != 0 {
				stride = factor
			}
		}
	}
	prog.Walk(func(s ir.Stmt) { ir.WalkReads(s, visit) })
	return stride
}

// remainders returns the stride by which the cells of o are grouped, or 0 if they are not.
func (p *prover) remainders(o encode.Object) int {
	if o.Register == nil || p.separateCells(o) > 0 {
		return 0
	}
	return p.stride
}

// hasRemainder returns whether an index is in a group of that stride.
func (p *prover) hasRemainder(index *term.Term, remainder int) *term.Term {
	return p.b.Is(p.b.Binary(ir.Rem, index, p.b.Int(index.Width(), p.stride)), remainder)
}
