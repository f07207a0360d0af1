package ir

import (
	"fmt"
	"strconv"
	"strings"
)

// ExprString returns e in a notation close to P4's.
func ExprString(e Expr) string { return names(nil).expr(e) }

// names counts the slots that have each name.
type names map[string]int

func (n names) slot(s *Slot) string {
	if n[s.Name] > 1 {
		return s.Name + "#" + strconv.Itoa(s.ID)
	}
	return s.Name
}

func (n names) expr(e Expr) string {
	switch e := e.(type) {
	case *Const:
		return strconv.Itoa(e.Width()) + "w" + e.Value.String()
	case *Slot:
		return n.slot(e)
	case *Not:
		if e.Width() == 1 {
			return "!" + n.operand(e.X)
		}
		return "~" + n.operand(e.X)
	case *Binary:
		return n.operand(e.X) + " " + e.Op.String() + " " + n.operand(e.Y)
	case *Slice:
		return fmt.Sprintf("%s[%d:%d]", n.operand(e.X), e.Lo+e.Bits-1, e.Lo)
	case *Mux:
		return n.operand(e.Cond) + " ? " + n.operand(e.Then) + " : " + n.operand(e.Else)
	case *In:
		return n.operand(e.X) + " in {" + joined(e.Set, ", ", Match.String) + "}"
	case *Hash:
		return n.hash(e)
	case *Peek:
		return fmt.Sprintf("peek(%d, %d)", e.Offset, e.Bits)
	case *Has:
		return "has(" + n.expr(e.Bytes) + ")"
	case *Length:
		return "length()"
	case *Old:
		return "old(" + n.expr(e.X) + ")"
	}
	return fmt.Sprintf("%T", e)
}

// operand is expr, in parentheses if it has an operator of its own.
func (n names) operand(e Expr) string {
	switch e.(type) {
	case *Not, *Binary, *Mux, *In:
		return "(" + n.expr(e) + ")"
	}
	return n.expr(e)
}

func (n names) hash(e *Hash) string {
	var parts []string
	for _, part := range e.Parts {
		if part.Len == nil {
			parts = append(parts, n.expr(part.Value))
		} else {
			parts = append(parts, "top("+n.expr(part.Value)+", "+n.expr(part.Len)+")")
		}
	}
	if e.Payload {
		parts = append(parts, "payload")
	}
	return e.Algorithm.String() + "(" + strings.Join(parts, ", ") + ")"
}

// String returns m as P4 writes it.
func (m Match) String() string {
	switch {
	case m.IsRange:
		return m.A.String() + ".." + m.B.String()
	case m.B.IsZero():
		return "_"
	case m.B == Ones(m.B.width):
		return m.A.String()
	}
	return m.A.String() + " &&& " + m.B.String()
}

func (call Invocation) String() string {
	if call.Action == nil {
		return "no action"
	}
	return call.Action.Name + "(" + joined(call.Args, ", ", Value.String) + ")"
}

func (e Entry) String() string {
	return fmt.Sprintf("(%s) rank %d -> %s",
		joined(e.Matches, ", ", Match.String), e.Rank, joined(e.Members, " | ", Invocation.String))
}

func joined[T any](items []T, separator string, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, separator)
}
