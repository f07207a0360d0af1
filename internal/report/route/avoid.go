package route

// What a guard kept from happening, in words: "the drop in table acl".

import (
	"github.com/p4ifc/p4ifc/ir"
)

// avoids says what a step kept from happening, and where that is.
func (s *slicer) avoids(e *event) (what string, at ir.Origin) {
	a := s.avoidedBy(e)
	if len(a.numbers) == 0 || e.kind == Parser {
		return "", ir.Origin{}
	}
	target := s.nodes[a.numbers[len(a.numbers)-1]]
	// An action's lines say less than the table or the branch that would have run it.
	if target.inAction {
		return a.String() + " in " + s.actionAround(target, e), ir.Origin{}
	}
	if target.branch >= 0 && target.branch != e.number {
		branch, ok := s.nodes[target.branch].stmt.(*ir.If)
		if ok && isElsewhere(target.stmt, branch) && !isPartOfCall(branch) {
			return a.String(), branch.Origin
		}
	}
	return a.String(), *target.stmt.Source()
}

func (a avoidance) String() string {
	if a.scrubbed == nil {
		return "the drop"
	}
	if header, isValidity := validityOf(a.scrubbed); isValidity {
		return "the change to the validity of " + header
	}
	if isTemporary(a.scrubbed) {
		return "the call"
	}
	return "the write to " + nameOf(a.scrubbed)
}

// actionAround names the table whose action has a statement, or the action if e is that table's lookup.
func (s *slicer) actionAround(n node, e *event) string {
	for {
		apply, isApply := s.nodes[n.branch].stmt.(*ir.Apply)
		switch {
		case isApply && n.branch == e.number:
			return lastName(apply.Table.Actions[n.arm].Name) + "()"
		case isApply:
			return "table " + lastName(s.witness.Program.Network.Unqualified(apply.Table))
		}
		n = s.nodes[n.branch]
	}
}

// isElsewhere reports whether a statement in the arm of a branch is of an action that it calls.
func isElsewhere(inner ir.Stmt, branch *ir.If) bool {
	pos := inner.Source().Pos
	return branch.Pos.IsValid() && (pos.File != branch.Pos.File || pos.Line < branch.Pos.Line)
}

// choosesPortAfter reports whether the packet got its port only because a branch went as it did.
func (s *slicer) choosesPortAfter(branch *event) bool {
	for _, store := range s.portStores {
		for e := store.control; e != nil; e = e.control {
			if e == branch || e == branch.twin {
				return true
			}
		}
	}
	return false
}

// avoidedBy returns what a guard avoided. A branch that leads to the choice of a port is in
// the slice for that, and may have avoided a drop too.
func (s *slicer) avoidedBy(e *event) avoidance {
	a, isGuard := s.avoided[e]
	if !isGuard && e.twin != nil {
		a, isGuard = s.avoided[e.twin]
	}
	if !isGuard && e.kind == Branch && s.choosesPortAfter(e) {
		a.numbers = s.drops.passedBy(e)
	}
	return a
}
