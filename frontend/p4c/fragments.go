package p4c

import (
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/jsonindex"
)

// FragmentsAt is Fragments for the places that wanted accepts. It is much faster if those
// are few, as it decodes no other.
func (d *Dump) FragmentsAt(wanted func(line, column int) bool) []Fragment {
	var found []Fragment
	for i, v := range d.json.Values {
		if v.Tag == jsonindex.NoTag {
			continue
		}
		n := Node{d, int32(i)}
		info := n.Opt("Source_Info")
		if !info.Exists() || !wanted(memberNumber(info.raw(), `"line"`), memberNumber(info.raw(), `"column"`)+1) {
			continue
		}
		if pos, text := n.source(); pos.IsValid() {
			found = append(found, Fragment{pos, text})
		}
	}
	return found
}

// memberNumber returns the number that follows a quoted key in a flat JSON object, or 0.
func memberNumber(object, key string) int {
	_, rest, _ := strings.Cut(object, key)
	_, rest, _ = strings.Cut(rest, ":")
	rest, _, _ = strings.Cut(rest, ",")
	n, _ := strconv.Atoi(strings.TrimSpace(strings.TrimSuffix(rest, "}")))
	return n
}
