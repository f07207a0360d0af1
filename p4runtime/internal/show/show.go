// Package show writes sets of values as a policy does.
package show

import (
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// Match shows the values of a field.
func Match(name string, m ir.Match) string {
	switch free := m.B.Not(); {
	case m.IsRange && m.A != m.B:
		return m.A.Show(name) + ".." + m.B.Show(name)
	case m.IsRange || free.IsZero():
		return m.A.Show(name)
	case free == ir.Ones(free.BitLen()).Resize(free.Width()):
		return m.A.Show(name) + "/" + strconv.Itoa(free.Width()-free.BitLen())
	}
	return m.A.Show(name) + " &&& " + m.B.Show(name)
}

// Set shows the values of a field.
func Set(name string, set ir.Set) string {
	items := make([]string, len(set))
	for i, m := range set {
		items[i] = Match(name, m)
	}
	if len(items) == 1 {
		return items[0]
	}
	return "{" + strings.Join(items, ", ") + "}"
}
