package route

// A parse is shown as one step, with its states, and its error as another. A front end lays a
// parser out as blocks named "to STATE", and a transition is a Break out of one.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// transitionOf returns where two runs part in a parse, or else the transition that a guard
// rests on, or else the last one, or else the last step.
func (s *slicer) transitionOf(c candidate) ir.Origin {
	var lastSelect, lastStep ir.Origin
	for _, e := range c.first.inner {
		isSelect := e.isBranch() && !s.isCheck(e)
		switch {
		case isSelect && (e.parts() || e == s.transitions[c.first] && !c.first.parts()):
			return e.origin()
		case isSelect:
			lastSelect = e.origin()
		case e.origin().Pos.IsValid() && e.isBranch():
			lastStep = e.origin()
		}
	}
	return cmp.Or(lastSelect, lastStep)
}

// isCheck reports whether a branch of a parser tests for an error.
func (s *slicer) isCheck(e *event) (found bool) {
	branch, ok := e.Stmt.(*ir.If)
	if !ok {
		return false
	}
	ir.Walk(branch.Then, func(inner ir.Stmt) {
		_, isBreak := inner.(*ir.Break)
		found = found || !isBreak
	})
	return found
}

// maxStates bounds the states that a parse is shown with.
const maxStates = 8

// states names the states of a parse, and how it ended.
func states(parse *event) []string {
	names, end := []string{"start"}, "accept"
	for i, e := range parse.inner {
		if e.kind == ParserError {
			end = "error"
		}
		jump, ok := e.Stmt.(*ir.Break)
		if !ok {
			continue
		}
		entersLoop := false
		if i+1 < len(parse.inner) {
			_, entersLoop = parse.inner[i+1].Stmt.(*ir.Loop)
		}
		if name, isState := strings.CutPrefix(jump.Block.Name, "to "); isState && !entersLoop {
			names = append(names, lastName(name))
		}
	}
	if len(names) > maxStates {
		names = slices.Concat(names[:2], []string{"..."}, names[len(names)-maxStates+3:])
	}
	return append(names, end)
}

func (s *slicer) errorOutcome(e *event) string {
	code := e.Values[0].Uint64()
	text := "error " + cmp.Or(s.Errors[code], strconv.FormatUint(code, 10))
	if has := lengthTest(e); has != nil {
		text += fmt.Sprintf(": the packet has %d bytes", e.Length)
		if bytes, isConstant := ir.ConstValue(has.Bytes); isConstant {
			text += fmt.Sprintf(", and this needs %d", e.Cursor+int(bytes.Uint64()))
		}
	}
	// Users expect a reject to drop the packet.
	return text + "; ingress still runs"
}

// lengthTest returns the test of the packet's length that led to a parser's error, or nil.
func lengthTest(e *event) (found *ir.Has) {
	if e.control == nil {
		return nil
	}
	if branch, ok := e.control.Stmt.(*ir.If); ok && branch.Origin == e.origin() {
		ir.WalkExpr(branch.Cond, func(x ir.Expr) {
			if has, ok := x.(*ir.Has); ok {
				found = has
			}
		})
	}
	return found
}
