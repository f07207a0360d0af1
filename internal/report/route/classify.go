package route

// One statement of P4 may be many of the IR, and p4c adds variables and branches of its own.
// This file tells the steps that a person has written from the rest.

import (
	"regexp"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/pass/replay"
	"github.com/p4ifc/p4ifc/ir"
)

// classify gives e its kind, if it is shown on its own.
func (h *history) classify(e *event) {
	n := &h.nodes[e.number]
	isPlaced := e.origin().Pos.IsValid()
	//ir:partial The others are shown only as a part of one of these.
	switch s := e.Stmt.(type) {
	case *ir.Block:
		if isParser(s) {
			e.kind = Parser
		}
	case *ir.Fork:
		if s.Replicas != nil || nextPass(s) != "" {
			e.kind = Copy
		}
	case *ir.Abort:
		e.kind = Stop
	case *ir.Load, *ir.Store, *ir.Measure:
		e.kind = State
	case *ir.Apply:
		if !n.inParser {
			e.kind = Lookup
		}
	case *ir.If:
		if isPlaced && !n.inParser && !isPartOfCall(s) && !followsLookup(e) && !e.TestsExitFlag() {
			e.kind = Branch
		}
	case *ir.Assign:
		switch {
		case !isPlaced:
		case s.Dst == h.ParserError:
			e.kind = ParserError
		case s.Pos.Line == 0 && !n.inParser: // p4c's own copying
		case !n.inAction && !isTemporary(s.Dst) && !isInitial(e):
			e.kind = Assignment
		}
	}
}

// nextPass says how a fork sends the packet through the pipeline again, or returns "".
func nextPass(fork *ir.Fork) string {
	for _, s := range fork.Setup {
		//ir:partial Only these two start the buffer again.
		switch s.(type) {
		case *ir.Rewind:
			return "resubmitted"
		case *ir.Repack:
			return "recirculated"
		}
	}
	return ""
}

// isPartOfCall recognizes the tests inside one statement, such as that of a register's index.
func isPartOfCall(s *ir.If) bool {
	return slices.ContainsFunc(slices.Concat(s.Then, s.Else), func(inner ir.Stmt) bool {
		//ir:partial Any other statement tells by its origin.
		switch inner := inner.(type) {
		case *ir.Break, *ir.Apply:
			return false
		case *ir.If:
			return inner.Origin == s.Origin && isPartOfCall(inner)
		}
		return *inner.Source() == s.Origin
	})
}

// followsLookup reports whether a branch only asks whether a table hit, or which action it ran.
func followsLookup(e *event) bool {
	return len(e.reads) > 0 && !slices.ContainsFunc(e.reads, func(r read) bool { return r.lookup() == nil })
}

// lookup returns the lookup whose answer r reads, or nil.
func (r read) lookup() *event {
	if r.writer == nil || !r.slot.Temporary {
		return nil
	}
	if apply, ok := r.writer.Stmt.(*ir.Apply); ok && apply.Hit == r.slot {
		return r.writer
	}
	if control := r.writer.control; r.slot.Name == "$action_run" && control != nil && control.Lookup != nil {
		return control
	}
	return nil
}

// madeByP4c matches the names of p4c's own local variables.
var madeByP4c = regexp.MustCompile(`^\$(.*[._])?(tmp|key|retval|hsiVar)(_?\d+)*$`)

// isTemporary reports whether p4c or a front end made a slot up.
func isTemporary(slot *ir.Slot) bool {
	return slot.Temporary || strings.HasPrefix(slot.Name, "key ") || madeByP4c.MatchString(slot.Name) || replay.IsExitFlag(slot)
}

// numbered matches what p4c puts after the name of a local variable to make it unique.
var numbered = regexp.MustCompile(`(_\d+)+$`)

// nameOf returns the name of a slot, and for a local variable the one that the source has.
func nameOf(slot *ir.Slot) string {
	local, isLocal := strings.CutPrefix(slot.Name, "$")
	if !isLocal || strings.HasSuffix(local, ".$valid") {
		return local
	}
	return numbered.ReplaceAllString(lastName(local), "")
}

// validityOf returns the name of the header whose validity a slot holds, if it does.
func validityOf(slot *ir.Slot) (header string, ok bool) {
	return strings.CutSuffix(nameOf(slot), ".$valid")
}

// isInitial reports whether an assignment gives a variable the value that all packets start with.
func isInitial(e *event) bool {
	return len(e.reads) == 0 && e.Values[0].IsZero() && (e.control == nil || !e.control.origin().Pos.IsValid())
}
