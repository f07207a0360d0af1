package p4c

import (
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// mendOrigin gives an assignment its own place and text. p4c starts it at the earliest of its
// parts, which may be its "=", or the declaration of a constant that it uses. Its left side is
// then only a guess, since that of an inlined control is at the control's call.
func (l *stmtLowerer) mendOrigin(n, left, right Node) {
	origin := &l.m.Origin
	if strings.HasPrefix(origin.Text, "=") {
		origin.Text = l.spelling(left) + " " + strings.TrimSuffix(origin.Text, "; ...")
		return
	}
	if !strings.HasSuffix(origin.Text, "...") || origin.Pos != right.Pos() || !n.Pos().IsValid() {
		return
	}
	pos, text := left.source()
	if !pos.IsValid() || pos == origin.Pos {
		return
	}
	if !build.StartsAtConstant(*origin) {
		// It copies the parameter of an action back to its argument.
		*origin = ir.Origin{Pos: pos, Text: text}
		return
	}
	value := "..."
	if right.Kind() == "Constant" || right.Kind() == "BoolLiteral" {
		value = strings.Trim(right.Get("value").raw(), `"`)
	}
	*origin = l.m.Guess(ir.Origin{Pos: pos, Text: l.spelling(left) + " = " + printable(value)}, *origin)
}

// spelling returns a variable or a field much as the source has it.
func (l *stmtLowerer) spelling(n Node) string {
	const maxDepth = 8
	path := ""
	for range maxDepth {
		_, text := n.source()
		switch {
		case n.Kind() == "Member" && !strings.HasSuffix(text, "."+n.Text("member")):
			path, n = "."+l.types.sourceName(n)+path, n.Get("expr")
		case text != "":
			return text + path
		case n.Kind() == "PathExpression":
			return printable(n.pathName()) + path
		}
	}
	return "..." + path
}
