package proof

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// What earlier packets have left behind is unknown. The second run finds what the first
// does, but for the bits that may differ: none if the type system has shown that no secret
// gets there, and else those that the hypothesis has given up. At the start of a run all
// is equal but secret registers, and the obligations here show that each packet keeps it so.

// state is what the encoding has read or written of all that outlives a packet.
type state struct {
	cells     map[encode.Object]*encode.Cells
	objects   []encode.Object // the keys of cells, in order
	stale     map[*ir.Slot]bool
	leftovers []*ir.Slot // the keys of stale, in order
	// usesBounds says that a cell was taken to meet a fact about its values.
	usesBounds bool
}

// anyCell is the cell of a fact about all cells.
const anyCell = -1

// carries reports whether the type system has left open that an object differs.
func (p *prover) carries(o encode.Object) bool {
	c := p.carried
	return c == nil || c.Registers[o.Register] || c.Meters[o.Meter] || c.Instances[o.Instance]
}

// hypothetical reports whether it is the hypothesis that says what of an object is equal.
func (p *prover) hypothetical(o encode.Object) bool {
	return p.carries(o) && !p.stateless && !p.enc.StartsSecret(o.Register)
}

// separateCells returns how many cells of o have facts of their own; if none, one covers all.
func (p *prover) separateCells(o encode.Object) int {
	if o.Register != nil && o.Register.Size <= p.enc.Limits.SeparateCells {
		return o.Register.Size
	}
	return 0
}

// mayDiffer returns the bits of a cell that are not known to be equal.
func (p *prover) mayDiffer(o encode.Object, index *term.Term) *term.Term {
	b := p.b
	if !p.hypothetical(o) {
		if p.carries(o) || p.enc.StartsSecret(o.Register) {
			return b.Const(ir.Ones(o.Width()))
		}
		return b.Int(o.Width(), 0)
	}
	givenUp := func(cell int) *term.Term {
		return b.Const(p.hypothesis.givenUp(fact{object: o, cell: cell}, o.Width()))
	}
	mask := givenUp(anyCell)
	for i := range p.separateCells(o) {
		mask = b.Or(mask, b.When(b.Is(index, i), givenUp(i)))
	}
	return mask
}

func (p *prover) Cells(o encode.Object) *encode.Cells {
	if p.cells[o] == nil {
		put(&p.cells, o, p.anyCells(o))
		p.objects = append(p.objects, o)
	}
	return p.cells[o]
}

func (p *prover) anyCells(o encode.Object) *encode.Cells {
	b := p.b
	contents, difference := &term.Func{Width: o.Width()}, &term.Func{Width: o.Width()}
	bounds := p.bounds(o.Register) // now, as the hypothesis may be weakened while these cells are in use
	return &encode.Cells{Initial: func(side int, index *term.Term) *term.Term {
		v := b.Apply(contents, index)
		if side == 1 {
			v = b.Xor(v, b.And(b.Apply(difference, index), p.mayDiffer(o, index)))
		}
		return p.confine(o.Register, bounds, index, v)
	}}
}

// checkpoint demands that the hypothesis holds now, and forgets all else about the objects.
func (p *prover) checkpoint() {
	b, stopped := p.b, p.enc.Stopped
	p.stops = append(p.stops, b.Xor(stopped[0], stopped[1])) // a second run that is not encoded never stops
	for _, o := range p.objects {
		cells := p.cells[o]
		compare := func(cell int, index *term.Term) {
			p.oblige(fact{object: o, cell: cell}, p.differing(cells.Read(b, 0, index), cells.Read(b, 1, index)))
		}
		if p.hypothetical(o) && cells.Written() {
			for i := range p.separateCells(o) {
				compare(i, b.Int(encode.IndexBits, i))
			}
			if p.separateCells(o) == 0 {
				compare(anyCell, b.Var(encode.IndexBits))
			}
		}
		if cells.Written() {
			p.obligeBounds(o.Register, cells)
		}
		p.cells[o] = p.anyCells(o)
	}
}

func (p *prover) Leftover(f *encode.Frame, slot *ir.Slot) *term.Term {
	if !p.stale[slot] {
		put(&p.stale, slot, true)
		p.leftovers = append(p.leftovers, slot)
	}
	v := p.shared(f, slot, slot.Bits)
	switch {
	case f.Side == 0, !p.carriesLeftover(slot):
	case p.stateless:
		v = p.varied(v, ir.Ones(slot.Bits))
	default:
		v = p.varied(v, p.hypothesis.givenUp(fact{slot: slot}, slot.Bits))
	}
	if p.zeroBits {
		v = p.b.And(v, p.b.Const(p.hypothesis.givenUp(fact{slot: slot, aspect: zeroBits}, slot.Bits)))
	}
	return v
}

func (p *prover) carriesLeftover(slot *ir.Slot) bool {
	return p.carried == nil || p.carried.Leftovers[slot]
}

// obligeLeftovers demands that the storage which the packet gives back is equal. That is
// so if the runs make the same copies, and each storage ends with equal slots. If they do not make
// the same, it can be so only as long as there is just one storage, handed on from pass to
// pass: any other copy changes which storage later packets get.
func (p *prover) obligeLeftovers(cut []*encode.Pass) {
	e, b := p.enc, p.b
	outOfStep, copied := b.False, b.False
	for _, pass := range slices.Concat(p.packet.Passes[1:], cut) {
		outOfStep = b.Or(outOfStep, b.Xor(e.Alive(pass, 0), e.Alive(pass, 1)))
		if !pass.InPlace() {
			copied = b.Or(copied, e.EverAlive(pass))
		}
	}
	for _, slot := range p.leftovers {
		compared := p.carriesLeftover(slot) && !p.stateless
		if compared {
			p.oblige(fact{slot: slot}, b.When(b.And(outOfStep, copied), b.Const(ir.Ones(slot.Bits))))
		}
		for _, pass := range p.packet.Passes {
			if pass.InPlace() {
				continue
			}
			if compared && pass.Frames[0] != nil && pass.Frames[1] != nil {
				together := b.And(e.Alive(pass, 0), e.Alive(pass, 1))
				p.oblige(fact{slot: slot}, b.When(together, p.differing(p.givenBack(pass, 0, slot), p.givenBack(pass, 1, slot))))
			}
			for side, f := range pass.Frames {
				if p.zeroBits && f != nil {
					p.oblige(fact{slot: slot, aspect: zeroBits}, b.When(f.Alive, p.givenBack(pass, side, slot)))
				}
			}
		}
	}
}

// givenBack returns what a slot holds when the storage of a pass is given back, after the
// last pass that it is handed on to.
func (p *prover) givenBack(pass *encode.Pass, side int, slot *ir.Slot) *term.Term {
	v := pass.Frames[side].Latest(slot)
	for _, child := range pass.Children {
		if child.InPlace() && child.Frames[side] != nil {
			v = p.b.Mux(child.Frames[side].Alive, p.givenBack(child, side, slot), v)
		}
	}
	return v
}
