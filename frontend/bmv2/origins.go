package bmv2

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// withPlaces mends the origins of an action's assignments. p4c starts each at the earliest
// of its parts, which may be its "=", or the declaration of a constant that it uses. The
// JSON does not say where the latter is, so it is guessed to be at the code before it.
func (l *primitiveLowerer) withPlaces(primitives []primitive) []primitive {
	placed, before := slices.Clone(primitives), l.Origin.Pos
	for i, p := range placed {
		switch {
		case p.op != "assign":
		case strings.HasPrefix(p.origin.Text, "="):
			placed[i].origin.Text = l.parsers.spell(p.args[0]) + " " + strings.TrimSuffix(p.origin.Text, "; ...")
		case build.StartsAtConstant(p.origin) && before.IsValid():
			guess := ir.Origin{Pos: before, Text: l.parsers.spell(p.args[0]) + " = " + l.parsers.spell(p.args[1])}
			placed[i].origin = l.Guess(guess, p.origin)
		}
		if pos := placed[i].origin.Pos; pos.IsValid() {
			before = pos
		}
	}
	return placed
}
