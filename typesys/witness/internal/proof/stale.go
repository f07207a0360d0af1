package proof

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Stale fields come from earlier packets, which have met the assumptions. So with
//
//	assume !(hdr.udp.srcPort == 53 && hdr.udp.dstPort == 53);
//
// the two stale ports are not both 53 either, unless the program makes them so. The type system bounds
// each field by itself. A plan with Guesses also proposes that the fields of each header storage
// together meet such a condition.
//
//   - Base case. A fresh storage has 0 in each field, and only conditions that hold then are proposed.
//   - Assumption. A Leftover reads one storage, so the fields that it gives meet the condition. That
//     constrains only its new unknowns, which can all be 0, so it rules out no run.
//   - Inductive step. Each storage meets the condition when it is given back.

// storageTest is a condition on fields, with each header taken for valid.
type storageTest struct {
	fact
	cond   ir.Expr
	fields []*ir.Slot
}

// storageTestsOf returns the conjuncts of the assumptions that speak of several fields, and of nothing else.
func storageTestsOf(q *encode.Question) []storageTest {
	var all []storageTest
	for _, assumed := range q.Policy.Assumes {
		for _, cond := range conjuncts(asIfValid(q.Program, assumed.Expr)) {
			if fields := onlyFields(q.Program, cond); len(fields) > 1 && holdsOfZeros(cond) {
				all = append(all, storageTest{fact{aspect: storageMeets, proposal: len(all) + 1}, cond, fields})
			}
		}
	}
	return all
}

func asIfValid(prog *ir.Program, cond ir.Expr) ir.Expr {
	return rewrite.Expr(cond, func(part ir.Expr) ir.Expr {
		if slices.ContainsFunc(prog.Headers, func(h *ir.Header) bool { return part == ir.Expr(h.Valid) }) {
			return ir.True
		}
		return nil
	})
}

func conjuncts(cond ir.Expr) []ir.Expr {
	if both, isBinary := cond.(*ir.Binary); isBinary && both.Op == ir.And {
		return append(conjuncts(both.X), conjuncts(both.Y)...)
	}
	return []ir.Expr{cond}
}

// onlyFields returns the fields that cond reads, or nil if it reads anything else.
func onlyFields(prog *ir.Program, cond ir.Expr) (fields []*ir.Slot) {
	readsMore := false
	ir.WalkExpr(cond, func(part ir.Expr) {
		switch part := part.(type) {
		case *ir.Slot:
			isPart := func(f ir.Field) bool { return f.Slot == part }
			readsMore = readsMore || !slices.ContainsFunc(prog.Headers, func(h *ir.Header) bool { return slices.ContainsFunc(h.Fields, isPart) })
			if !slices.Contains(fields, part) {
				fields = append(fields, part)
			}
		case *ir.Hash, *ir.Peek, *ir.Has, *ir.Length, *ir.Old:
			readsMore = true
		case *ir.Const, *ir.Not, *ir.Binary, *ir.Slice, *ir.Mux, *ir.In:
		}
	})
	if readsMore {
		return nil
	}
	return fields
}

func holdsOfZeros(cond ir.Expr) bool {
	ofZeros := rewrite.Expr(cond, func(part ir.Expr) ir.Expr {
		if slot, isSlot := part.(*ir.Slot); isSlot {
			return ir.NewConst(slot.Bits, 0)
		}
		return nil
	})
	truth, isConstant := ir.ConstValue(ofZeros)
	return isConstant && !truth.IsZero()
}

// staleKey is what one run of a Leftover gives to a slot.
type staleKey struct {
	encode.Occasion
	side int
	slot *ir.Slot
}

// assumeStorageTests notes the stale value of a slot. Once a Leftover has given all the fields of a
// test, it requires that they meet it.
func (p *prover) assumeStorageTests(f *encode.Frame, slot *ir.Slot, v *term.Term) {
	given := func(field *ir.Slot) *term.Term { return p.staleValues[staleKey{f.Now(), f.Side, field}] }
	for _, test := range p.storageTests {
		if !slices.Contains(test.fields, slot) || !p.hypothesis.holds(test.fact) {
			continue
		}
		put(&p.staleValues, staleKey{f.Now(), f.Side, slot}, v)
		if !slices.ContainsFunc(test.fields, func(field *ir.Slot) bool { return given(field) == nil }) {
			p.enc.Require(encode.Evaluate(p.b, test.cond, given))
			p.usesBounds = true
		}
	}
}

// obligeStorageTests demands the tests of a storage that one run of a pass gives back.
func (p *prover) obligeStorageTests(f *encode.Frame, value func(*ir.Slot) *term.Term) {
	for _, test := range p.storageTests {
		p.oblige(test.fact, p.b.And(f.Alive, p.b.Not(encode.Evaluate(p.b, test.cond, value))))
	}
}
