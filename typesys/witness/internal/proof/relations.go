package proof

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Some programs are secure only because of how their cells go together:
//
//	r.write(0, x);  r.write(1, x);                      the two cells are equal, in each run
//	value.write(0, x);  private.write(0, isSecret);     while private is 0, value is equal in both runs
//
// A plan with Guesses adds facts of these two kinds to the hypothesis.
//
//   - Base case. Only relations that hold on a fresh switch are proposed (candidates.go).
//   - Assumption. The related registers are havocked all at once, and their new contents are
//     required to meet the relations. That constrains nothing but those new contents, and a fresh
//     switch has contents that meet it, so it rules out no run.
//   - Inductive step. The relations are demanded of the contents before each such havoc, and at
//     the end of the packet.
//
// A relation is broken for a moment between two writes, so no other copy may come between those.
// It is therefore used only while both its registers are passAtomic (order.go). Passes of different
// threads then commute on these registers, so every schedule has the effect of running whole passes
// one after the other, in the order in which they start. If both are raceFree too, the encoding's
// order is as good as any. If not, the relations are checked, and the registers havocked, between any
// two passes. And as for any fact that compares the two runs, no secret may then decide that order.

// place is a cell of a register. With anyCell, it is each cell in turn: a relation between two
// such places is one between the cells with the same index.
type place struct {
	register *ir.Register
	cell     int
}

func (c place) object() encode.Object { return encode.Object{Register: c.register} }

// relation is a fact about two places. Without a guard, it says that they are equal in each run.
// With one, it says that second is equal in both runs if first meets the guard in both.
type relation struct {
	fact
	first, second place
	guard         *valueTest
}

// relations is the part of the hypothesis that relates cells.
type relations struct {
	assumed []relation
	related []encode.Object // the registers of those
}

// isQuantified reports whether the relation speaks of each index of a register.
func (r relation) isQuantified(o encode.Object) bool {
	each := place{o.Register, anyCell}
	return r.first == each || r.second == each
}

// chooseRelations picks the candidates that the hypothesis has not given up, and gives their
// registers the contents that the packet finds.
func (p *prover) chooseRelations() {
	for _, r := range p.candidates() {
		objects := []encode.Object{r.first.object(), r.second.object()}
		if !p.hypothesis.holds(r.fact) || !p.isPassAtomic(objects[0]) || !p.isPassAtomic(objects[1]) {
			continue
		}
		p.assumed = append(p.assumed, r)
		for _, o := range objects {
			if !slices.Contains(p.related, o) {
				p.related = append(p.related, o)
				p.sharedCells(o)
			}
		}
	}
	p.assumeRelations()
}

// holdsAt returns whether some contents meet a relation at an index.
func (p *prover) holdsAt(r relation, contents map[encode.Object]*encode.Cells, index *term.Term) *term.Term {
	b := p.b
	read := func(c place, side int) *term.Term {
		if c.cell == anyCell {
			return contents[c.object()].Read(b, side, index)
		}
		return contents[c.object()].Read(b, side, b.Int(encode.IndexBits, c.cell))
	}
	if r.guard != nil {
		isGuarded := b.And(r.guard.meets(b, read(r.first, 0)), r.guard.meets(b, read(r.first, 1)))
		return b.Implies(isGuarded, b.Eq(read(r.second, 0), read(r.second, 1)))
	}
	isEqual := b.True
	for side := range p.enc.Runs {
		isEqual = b.And(isEqual, b.Eq(read(r.first, side), read(r.second, side)))
	}
	return isEqual
}

// assumeRelations requires the relations of the related registers, which have just been havocked.
// One that speaks of each index is instantiated at the indices that are read.
func (p *prover) assumeRelations() {
	havocked := map[encode.Object]*encode.Cells{}
	for _, o := range p.related {
		havocked[o] = p.cells[o]
	}
	for _, r := range p.assumed {
		if r.first.cell != anyCell && r.second.cell != anyCell {
			p.enc.Require(p.holdsAt(r, havocked, nil))
		}
	}
	for _, o := range p.related {
		instantiated := map[*term.Term]bool{}
		p.cells[o] = &encode.Cells{Initial: func(side int, index *term.Term) *term.Term {
			for _, r := range p.assumed {
				if !instantiated[index] && r.isQuantified(o) {
					p.enc.Require(p.holdsAt(r, havocked, index))
				}
			}
			instantiated[index] = true
			return havocked[o].Initial(side, index)
		}}
	}
}

// obligeRelations demands that the stores since the last havoc have preserved the relations.
func (p *prover) obligeRelations() {
	anyIndex := p.b.Var(encode.IndexBits)
	for _, r := range p.assumed {
		if p.cells[r.first.object()].Written() || p.cells[r.second.object()].Written() {
			p.oblige(r.fact, p.b.Not(p.holdsAt(r, p.cells, anyIndex)))
		}
	}
}

// obligePublicOrder demands of each relation that no secret decides the order of the passes on
// which it depends. secretOrder holds if one decides that of any passes. Even a relation within one
// run needs this, since it passes the equality of a raceFree register on to one that is not.
func (p *prover) obligePublicOrder(secretOrder *term.Term) {
	for _, r := range p.assumed {
		isOrderless := p.isRaceFree(r.first.object()) && p.isRaceFree(r.second.object())
		if !isOrderless {
			p.oblige(r.fact, secretOrder)
		}
	}
}
