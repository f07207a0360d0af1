package source

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// maxSuggested bounds the length of a name worth comparing, as the cost is quadratic.
const maxSuggested = 256

// Suggest returns `; did you mean "x"?` for the known name nearest to name, or "" if
// none is near. Case does not count, nor do the leading parts of a known dotted name
// that name leaves out. Of a tie it takes the first.
func Suggest(name string, known []string) string {
	if name == "" || len(name) > maxSuggested {
		return ""
	}
	folded := strings.ToLower(name)
	parts := 1 + strings.Count(name, ".")
	best, least := "", min(len(name), max(2, (len(name)+2)/3)+1)
	for _, candidate := range known {
		lower := strings.ToLower(candidate)
		distance := min(levenshtein.ComputeDistance(folded, lower), levenshtein.ComputeDistance(folded, lastParts(lower, parts)))
		if distance < least && candidate != name {
			best, least = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// lastParts returns the last n parts of a dotted name.
func lastParts(name string, n int) string {
	end := len(name)
	for ; n > 0 && end >= 0; n-- {
		end = strings.LastIndexByte(name[:end], '.')
	}
	return name[end+1:]
}
