package policy

import "github.com/p4ifc/p4ifc/ir"

// A parser may extract a local header and copy it to hdr.h only for some packets. On arrival, the
// IR then counts hdr.h as there whenever the local is extracted, which is too often. If the parse
// extracts nothing else by that name, the IR is right about every packet whose copy is made.
//
// So a condition that is monotone in "hdr.h is there" holds of all the packets that it is meant
// for, and perhaps of more. That is sound where more packets only make more to prove: in an assume,
// and in the "from" of a never. Any other test of hdr.h is refused.

// tentativeTest is a use of such a header in a condition.
type tentativeTest struct {
	name   name
	header *ir.Header
}

// widenedCond resolves a condition on arrival that may hold of more packets than it is meant for.
func (r *resolver) widenedCond(x expr) ir.Expr {
	var tests []tentativeTest
	r.tentativeTests = &tests
	cond := r.cond(x, packetScope{r, true})
	r.tentativeTests = nil
	for _, test := range tests {
		h := test.header
		if !isMonotone(cond, h.Valid, true) {
			fail(test.name.pos, "cannot tell which bits %s means under a negation: the parser extracts a local header%s that it does not always copy to %s; "+
				"test it without one, or use packet.bits(OFFSET, WIDTH)", test.name, placed(r.layout.tentative[h]), h.Name)
		}
		r.warn(test.name.pos, "%s also stands for the bits of a local header%s when the parser does not copy that to %s; "+
			"a proof covers such packets too, and a witness may be one of them", test.name, placed(r.layout.tentative[h]), h.Name)
	}
	return cond
}

// testTentative notes a test of h, or refuses it.
func (r *resolver) testTentative(n name, h *ir.Header) {
	if r.tentativeTests == nil || r.layout.contested[h] {
		r.refuseTentative(n, h)
	}
	*r.tentativeTests = append(*r.tentativeTests, tentativeTest{n, h})
}

func (r *resolver) refuseTentative(n name, h *ir.Header) {
	fail(n.pos, "cannot tell which bits %s means: the parser extracts a local header%s that it does not always copy to %s, "+
		"or copies over other bits; test them with packet.bits(OFFSET, WIDTH)", n, placed(r.layout.tentative[h]), h.Name)
}

// isMonotone reports whether setting a bit can only make cond true, or only false if rising is not set.
// It errs towards false.
func isMonotone(cond ir.Expr, bit *ir.Slot, rising bool) bool {
	switch x := cond.(type) {
	case *ir.Slot:
		return rising || x != bit
	case *ir.Not:
		return isMonotone(x.X, bit, !rising)
	case *ir.Binary:
		if x.Op == ir.And || x.Op == ir.Or {
			return isMonotone(x.X, bit, rising) && isMonotone(x.Y, bit, rising)
		}
	}
	mentions := false
	ir.WalkExpr(cond, func(part ir.Expr) { mentions = mentions || part == ir.Expr(bit) })
	return !mentions
}
