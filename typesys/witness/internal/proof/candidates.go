package proof

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// This file proposes the relations between cells (relations.go). A proof rests on only one thing
// here: that each holds on a fresh switch. All else is guesswork, which the obligations check.

const (
	// maxPlaces bounds the places that are related, since each pair of them has candidates.
	maxPlaces = 8
	// maxFlagValues bounds the values of a flag that each get a guard of their own.
	maxFlagValues = 6
)

// candidates returns the relations that hold on a fresh switch, alike for all provers of a campaign.
func (p *prover) candidates() []relation {
	var all []relation
	propose := func(r relation) {
		r.fact = fact{aspect: relatedCells, proposal: len(all) + 1}
		all = append(all, r)
	}
	places := placesOf(p.enc.Program)
	for i, first := range places {
		guards := guardsOf(p.enc.Question, first.register)
		for j, second := range places {
			if i < j && p.startEqual(first.register, second.register) {
				propose(relation{first: first, second: second})
			}
			// A hypothetical register starts equal in both runs, so it does under any guard.
			if i != j && p.hypothetical(second.object()) {
				for _, guard := range guards {
					propose(relation{first: first, second: second, guard: &guard})
				}
			}
		}
	}
	return all
}

// startEqual reports whether all cells of two registers have to start with the same value.
func (p *prover) startEqual(first, second *ir.Register) bool {
	x, y := p.enc.Policy.Starts[first].Set, p.enc.Policy.Starts[second].Set
	if first.Bits != second.Bits || x == nil || y == nil {
		return false
	}
	only := x[0].A
	allowsOthers := func(m ir.Match) bool { return m != ir.Exactly(only) && m != ir.Between(only, only) }
	return !slices.ContainsFunc(slices.Concat(x, y), allowsOthers)
}

// placesOf returns the first few places to which a program stores.
func placesOf(prog *ir.Program) []place {
	var places []place
	prog.Walk(func(s ir.Stmt) {
		store, isStore := s.(*ir.Store)
		if !isStore {
			return
		}
		at := place{store.Register, anyCell}
		if index, isConstant := ir.ConstValue(store.Index); isConstant {
			at.cell = index.Clamp(store.Register.Size)
		}
		if len(places) < maxPlaces && !slices.Contains(places, at) {
			places = append(places, at)
		}
	})
	return places
}

// guardsOf returns tests that part the values of a flag: one for each value that may have a meaning,
// and one for all others. Those values are 0 and 1, the constants that are stored in the flag, and
// those that tell secret packets from public ones, as a port does if the flag names an owner.
func guardsOf(q *encode.Question, flag *ir.Register) []valueTest {
	var values ir.Set
	add := func(e ir.Expr) {
		v, isConstant := ir.ConstValue(e)
		if isConstant && v.BitLen() <= flag.Bits && len(values) < maxFlagValues && !values.Contains(v.Resize(flag.Bits)) {
			values = append(values, ir.Exactly(v.Resize(flag.Bits)))
		}
	}
	add(ir.False)
	add(ir.True)
	q.Program.Walk(func(s ir.Stmt) {
		if store, isStore := s.(*ir.Store); isStore && store.Register == flag {
			add(store.Value)
		}
	})
	for _, in := range q.Policy.Inputs {
		ir.WalkExpr(in.When, add)
	}
	ir.WalkExpr(q.Output.When, add)
	var guards []valueTest
	for _, v := range values {
		guards = append(guards, valueTest{set: ir.Set{v}})
	}
	if flag.Bits > 1 {
		guards = append(guards, valueTest{set: values, outside: true})
	}
	return guards
}
