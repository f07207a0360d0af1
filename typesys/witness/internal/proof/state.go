package proof

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Registers, meters, extern instances and header storage outlive a packet. A proof is about one
// packet, so it covers the earlier ones by a relational inductive invariant: a set of bits of this
// state that are equal in the two runs.
//
//   - Base case. On a fresh switch all state is equal, but for the registers that the policy
//     labels secret, of which the invariant says nothing.
//   - Assumption. The packet finds the state havocked: in the first run the contents of an object
//     are an uninterpreted function of the index, and in the second they are the same but for
//     arbitrary values in the bits outside the invariant (anyCells, Leftover).
//   - Inductive step. Whatever the packet has written is equal again in the bits of the invariant
//     (obligeInvariant, obligeLeftovers).
//
// The invariant has two parts. The type system has proved that some state, down to single cells,
// is equal at all times, which needs no step here. For the rest, the hypothesis starts with all bits and
// gives up those whose step fails (hypothesis.go); a stateless plan gives them all up at once.
//
// Checking the invariant and havocking the state again is sound at any time, since it only forgets.
// It is needed wherever something that the encoding does not show may run (order.go, induct.go).

// state is what the encoding has read or written of all that outlives a packet.
type state struct {
	cells     map[encode.Object]*encode.Cells
	objects   []encode.Object // the keys of cells, in order
	stale     map[*ir.Slot]bool
	leftovers []*ir.Slot // the keys of stale, in order
	// staleValues has those of the fields of storageTests.
	staleValues map[staleKey]*term.Term
	// usesBounds says that a cell or a stale field was taken to meet a fact about its values.
	usesBounds bool
}

// anyCell is the cell of a fact about all cells.
const anyCell = -1

// carries reports whether an object may hold a secret, as far as the type system knows.
func (p *prover) carries(o encode.Object) bool {
	c := p.carried
	return c == nil || c.Registers[o.Register] || c.Meters[o.Meter] || c.Instances[o.Instance]
}

// hypothetical reports whether the equality of an object is a fact of the hypothesis, and so needs an
// inductive step. Otherwise it is already known to be equal, or is allowed to differ.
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
	bits := p.outsideHypothesis(o, index)
	if p.carried != nil && p.carried.Cells[o.Register] != nil {
		return p.b.When(p.b.In(index, p.carried.Cells[o.Register]), bits)
	}
	return bits
}

// outsideHypothesis is mayDiffer without what the type system knows of single cells.
func (p *prover) outsideHypothesis(o encode.Object, index *term.Term) *term.Term {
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
	for i := range p.remainders(o) {
		mask = b.Or(mask, b.When(p.hasRemainder(index, i), givenUp(i)))
	}
	return mask
}

// Cells returns the contents of o as the access at hand finds them.
func (p *prover) Cells(f *encode.Frame, o encode.Object) *encode.Cells {
	if !p.isPassAtomic(o) && !p.runsAlone(f) {
		return p.loneCells(f, o)
	}
	return p.sharedCells(o)
}

// sharedCells returns the contents of o that all accesses since its last havoc have in common.
func (p *prover) sharedCells(o encode.Object) *encode.Cells {
	if p.cells[o] == nil {
		put(&p.cells, o, p.anyCells(o))
		p.objects = append(p.objects, o)
	}
	return p.cells[o]
}

// anyCells returns arbitrary contents of o that meet the invariant.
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

// checkpoint demands that the invariant holds of every object now, and havocs them all.
func (p *prover) checkpoint() {
	p.betweenPasses()
	p.checkAndHavoc(func(encode.Object) bool { return true })
}

// checkAndHavoc does the same for the chosen objects. If one of them has a relation, that takes in
// all that have any.
func (p *prover) checkAndHavoc(isChosen func(encode.Object) bool) {
	withRelated := slices.ContainsFunc(p.related, isChosen)
	if withRelated {
		p.obligeRelations()
	}
	for _, o := range p.objects {
		if isChosen(o) || withRelated && slices.Contains(p.related, o) {
			p.obligeInvariant(o, p.cells[o])
			p.cells[o] = p.anyCells(o)
		}
	}
	if withRelated {
		p.assumeRelations()
	}
}

// obligeInvariant demands that the stores to cells have preserved the invariant.
func (p *prover) obligeInvariant(o encode.Object, cells *encode.Cells) {
	if !cells.Written() {
		return
	}
	b := p.b
	differingAt := func(index *term.Term) *term.Term {
		return p.differing(cells.Read(b, 0, index), cells.Read(b, 1, index))
	}
	switch {
	case !p.hypothetical(o):
	case p.separateCells(o) > 0:
		for i := range p.separateCells(o) {
			p.oblige(fact{object: o, cell: i}, differingAt(b.Int(encode.IndexBits, i)))
		}
	case p.remainders(o) > 0:
		index := b.Var(encode.IndexBits)
		for i := range p.remainders(o) {
			p.oblige(fact{object: o, cell: i}, b.When(p.hasRemainder(index, i), differingAt(index)))
		}
	default:
		p.oblige(fact{object: o, cell: anyCell}, differingAt(b.Var(encode.IndexBits)))
	}
	p.obligeBounds(o.Register, cells)
}

// Leftover returns an arbitrary stale value that meets the invariant.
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
	p.assumeStorageTests(f, slot, v)
	return v
}

func (p *prover) carriesLeftover(slot *ir.Slot) bool {
	return p.carried == nil || p.carried.Leftovers[slot]
}

// obligeLeftovers is the inductive step for header storage. The invariant is that the two runs
// have their storage in the same order in the pool, and that each pair has equal slots. So it
// takes that the order is the same after the packet, and that each storage is given back with
// equal slots. Where the order may differ, no slot is known to be equal.
func (p *prover) obligeLeftovers(cut []*encode.Pass) {
	b, releases := p.b, p.releases()
	reordered := b.And(p.hasCopies(cut), p.releasesDiffer(cut))
	for _, slot := range p.leftovers {
		compared := p.carriesLeftover(slot) && !p.stateless
		if compared {
			p.oblige(fact{slot: slot}, b.When(reordered, b.Const(ir.Ones(slot.Bits))))
		}
		for _, r := range releases {
			p.obligeGivenBack(r.pass, slot, compared, func(side int) *term.Term { return r.holds(side, slot) })
		}
	}
	for _, r := range releases {
		for side, f := range r.pass.Frames {
			if f != nil {
				p.obligeStorageTests(f, func(slot *ir.Slot) *term.Term { return r.holds(side, slot) })
			}
		}
	}
}

// release is a way in which a pass may give its storage back.
type release struct {
	pass  *encode.Pass
	holds func(side int, slot *ir.Slot) *term.Term
}

func (p *prover) releases() (all []release) {
	for _, pass := range p.packet.Passes {
		if !pass.InPlace() {
			all = append(all, release{pass, func(side int, slot *ir.Slot) *term.Term { return p.givenBack(pass, side, slot) }})
		}
		if p.enc.Overlapping && pass.Parent != nil && pass.Stage.Threads != pass.Parent.Stage.Threads {
			// A full queue drops the copy before its stage.
			all = append(all, release{pass, func(side int, slot *ir.Slot) *term.Term { return pass.Frames[side].Queued(slot) }})
		}
	}
	return all
}

// releasesDiffer returns whether the runs may take and give back storage in different orders under
// one schedule: because a copy exists in one run only, has another thread, or is sent in one and
// dropped in the other. A sent copy frees its storage later than a dropped one. With a single
// storage, handed on from pass to pass, there is no order to differ in.
func (p *prover) releasesDiffer(cut []*encode.Pass) *term.Term {
	e, b := p.enc, p.b
	ways := []*term.Term{p.threadsDiffer(cut)}
	for _, pass := range slices.Concat(p.packet.Passes[1:], cut) {
		ways = append(ways, b.Xor(e.Alive(pass, 0), e.Alive(pass, 1)))
		if x, y := pass.Frames[0], pass.Frames[1]; x != nil && y != nil {
			ways = append(ways, b.Xor(x.Sent, y.Sent))
		}
	}
	return b.Or(ways...)
}

// obligeGivenBack demands the invariant of what each run of a pass leaves in a slot of its storage.
func (p *prover) obligeGivenBack(pass *encode.Pass, slot *ir.Slot, compared bool, value func(side int) *term.Term) {
	b := p.b
	if x, y := pass.Frames[0], pass.Frames[1]; compared && x != nil && y != nil {
		p.oblige(fact{slot: slot}, b.When(b.And(x.Alive, y.Alive), p.differing(value(0), value(1))))
	}
	for side, f := range pass.Frames {
		if p.zeroBits && f != nil {
			p.oblige(fact{slot: slot, aspect: zeroBits}, b.When(f.Alive, value(side)))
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
