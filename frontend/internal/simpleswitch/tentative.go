package simpleswitch

import (
	"maps"

	"github.com/p4ifc/p4ifc/internal/pass/dataflow"
	"github.com/p4ifc/p4ifc/ir"
)

// naming.go finds where the bits of a local header may go. A condition on hdr.h needs more, or it
// would test bits that the program never sees under that name. None of these names them for sure:
//
//	extract(local);  if (x) { hdr.h = local; }
//	extract(hdr.h);  extract(local);  hdr.h = local;
//	extract(local);  saved = local;  extract(local);  hdr.h = local;  hdr.h = saved;
//
// A parse that ends in an error is let off the copy, since a sub-parser that fails has still
// extracted into its parameter.

// markTentative marks the extracts into locals whose names are not certain.
func markTentative(prog *ir.Program, parser []ir.Stmt, n *naming) {
	dataflow.Backward(certainty{n, prog.ParserError}, parser)
	dataflow.Backward(rivalry{}, parser)
	// A condition tests the last extract by a name, but another local may still hold an earlier one.
	for s, pending := range n.pending {
		for to := range pending {
			s.Tentative = s.Tentative || s.Contested && s.As != s.Header && to.named == s.As
		}
	}
}

// sureFates has the copies that every way on makes, unless that ends in an error.
type sureFates struct {
	fates
	all bool // no way on ends without an error
}

// certainty is the backward must-analysis whose facts are sureFates.
type certainty struct {
	*naming
	failure *ir.Slot
}

func (certainty) None() sureFates { return sureFates{all: true} }
func (certainty) End() sureFates  { return sureFates{fates: fates{}} }

func (certainty) Equal(f, g sureFates) bool { return f.all == g.all && maps.Equal(f.fates, g.fates) }

func (certainty) Advance(_ *ir.Advance, after sureFates) sureFates  { return after }
func (certainty) Overwrite(_ []*ir.Slot, after sureFates) sureFates { return after }

func (c certainty) Join(f, g sureFates) sureFates { return c.common(f, g, nil) }

// Branch keeps the copies of a local that are made if it is valid, as it is after its extract.
func (c certainty) Branch(s *ir.If, then, otherwise sureFates) sureFates {
	return c.common(then, otherwise, s.Cond)
}

// common returns the fates that both have, and those of f whose local has the given validity bit.
func (certainty) common(f, g sureFates, validity ir.Expr) sureFates {
	switch {
	case f.all:
		return g
	case g.all:
		return f
	}
	both := maps.Clone(f.fates)
	maps.DeleteFunc(both, func(to fate, _ bool) bool {
		other := to
		other.ifValid = !to.ifValid
		return !g.fates[to] && !g.fates[other] && validity != ir.Expr(to.local.Valid)
	})
	return sureFates{fates: both}
}

func (c certainty) Assign(s *ir.Assign, after sureFates) sureFates {
	if after.all || s.Dst == c.failure {
		return c.None()
	}
	return sureFates{fates: c.naming.Assign(s, after.fates)}
}

func (certainty) Extract(s *ir.Extract, after sureFates) sureFates {
	s.Tentative = s.As != s.Header && !after.all && !after.whole(s.Header, s.As)
	return after
}

// laterExtracts has the extracts that may follow.
type laterExtracts map[*ir.Extract]bool

// rivalry is the backward analysis that finds two extracts by one name in one parse.
type rivalry struct{}

func (rivalry) None() laterExtracts           { return laterExtracts{} }
func (rivalry) End() laterExtracts            { return laterExtracts{} }
func (rivalry) Equal(a, b laterExtracts) bool { return maps.Equal(a, b) }

func (rivalry) Assign(_ *ir.Assign, after laterExtracts) laterExtracts    { return after }
func (rivalry) Advance(_ *ir.Advance, after laterExtracts) laterExtracts  { return after }
func (rivalry) Overwrite(_ []*ir.Slot, after laterExtracts) laterExtracts { return after }

func (r rivalry) Branch(_ *ir.If, then, otherwise laterExtracts) laterExtracts {
	return r.Join(then, otherwise)
}

func (rivalry) Join(a, b laterExtracts) laterExtracts {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}

func (r rivalry) Extract(s *ir.Extract, after laterExtracts) laterExtracts {
	for later := range after {
		if later.As == s.As {
			s.Contested, later.Contested = true, true
		}
		if later.As == s.As && later.Header != s.Header {
			s.Tentative = s.Tentative || s.As != s.Header
			later.Tentative = later.Tentative || later.As != later.Header
		}
	}
	return r.Join(after, laterExtracts{s: true})
}
