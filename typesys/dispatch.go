package typesys

import "github.com/p4ifc/p4ifc/ir"

// In a network, each statement that uses a switch's own tables or registers stands under a binary
// search for the switch that the packet is in. All states of one visit are in the same switch, so
// T-Cond would find one arm of each test empty. Going straight to the other arm gives the same
// classes, and saves a merge at each level of the search.

// dispatch returns the code that all classes run, if s is a search for the switch that they are in.
func (t *typer) dispatch(s *ir.If, classes []*class) (arm []ir.Stmt, ok bool) {
	if _, isSearch := t.switchBound(s); !isSearch {
		return nil, false
	}
	for _, c := range classes {
		if t.extentOf(t.Program.Network.At, c.states...) != (extent{t.at, t.at}) {
			return nil, false
		}
	}
	return t.armOfSwitch([]ir.Stmt{s}), true
}

// armOfSwitch follows a search down to the code of the switch that is being visited.
func (t *typer) armOfSwitch(body []ir.Stmt) []ir.Stmt {
	if len(body) != 1 {
		return body
	}
	s, isIf := body[0].(*ir.If)
	if !isIf {
		return body
	}
	switch bound, isSearch := t.switchBound(s); {
	case !isSearch:
		return body
	case t.at < bound:
		return t.armOfSwitch(s.Then)
	}
	return t.armOfSwitch(s.Else)
}

// switchBound returns n, if the condition of s is "At < n".
func (m *model) switchBound(s *ir.If) (n int, ok bool) {
	test, ok := s.Cond.(*ir.Binary)
	if !ok || m.Program.Network == nil || test.Op != ir.Lt || test.X != ir.Expr(m.Program.Network.At) {
		return 0, false
	}
	bound, ok := ir.ConstValue(test.Y)
	return bound.Clamp(endless), ok
}
