package proof

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Until a packet is first copied, nothing runs beside it, unless packets overlap. The accesses up to
// there need not each preserve the invariant, even if later copies race for the object:
//
//	ingress:  r.write(0, secret);  r.write(0, 0);  multicast
//
// They share one contents, of which the invariant is checked after their pass. Every other access
// to a raced object has contents of its own, so that check sees the object as the copies find it.

// runsAlone reports whether the access at hand happens before or after each other one, in every schedule.
func (p *prover) runsAlone(f *encode.Frame) bool {
	if p.enc.Overlapping || followsFork(f.Pass.Stage, f.Now().Stmt) {
		return false
	}
	pass := f.Pass
	for ; pass.Parent != nil; pass = pass.Parent {
		if !handsOver(pass.Parent.Stage) {
			return false
		}
	}
	return pass.Many == nil // the only other pass without a parent is a general one (induct.go)
}

// followsFork reports whether a Fork comes before a statement in the text of its stage.
func followsFork(stage *ir.Stage, stmt ir.Stmt) bool {
	forked, follows := false, false
	ir.Walk(stage.Body, func(s ir.Stmt) {
		_, isFork := s.(*ir.Fork)
		forked = forked || isFork
		follows = follows || forked && s == stmt
	})
	return follows
}

// handsOver reports whether a stage makes at most one copy, and accesses no object after that.
func handsOver(stage *ir.Stage) bool {
	forked, goesOn := false, false
	ir.Walk(stage.Body, func(s ir.Stmt) {
		if fork, isFork := s.(*ir.Fork); isFork {
			goesOn = goesOn || forked || fork.Replicas != nil
			forked = true
		}
		_, _, accesses := encode.Accessed(s)
		goesOn = goesOn || forked && accesses
	})
	return !goesOn
}
