package bmv2

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/text/flat"
	"github.com/p4ifc/p4ifc/ir"
)

// The JSON calls a header by its @name, and a policy by the name that it is declared with. The
// quotes can show a difference: the code for "hdr.b.v = 0" writes to the header "a".
//
//   - If no header is called "b", that one gets its name back.
//   - Otherwise the program's names are shuffled, and only those that a quote confirms can be used.
//
// p4c drops the @name of a member that it flattens, so this concerns only the others.
//
// p4c makes the name of a table's key from @names too, so a key confirms nothing. But the program
// may name a key itself, and a key that is named after one header and reads another shows a shuffle.

// sighting says that the source uses a name for a header. It has no indexes, and no root.
type sighting struct {
	name   string
	header *header
}

// indexes matches the indexes of stacks in the name of a header.
var indexes = regexp.MustCompile(`\[\d+]`)

func withoutIndexes(name string) string { return indexes.ReplaceAllString(name, "") }

// findRenames goes through the headers of one root, "hdr" or "meta".
func (n *names) findRenames(root string, quotes []quote, shared []*header) {
	own, taken := map[*header]string{}, map[string]bool{}
	for _, h := range shared {
		if in, path := rootOf(h); in == root && !h.metadata && n.headers[h] == root+"."+path {
			own[h] = withoutIndexes(path)
			taken[own[h]], taken[firstPart(path)] = true, true
		}
	}
	confirmed, renamed := map[string]bool{}, map[string]string{}
	var shuffle *sighting
	for _, s := range sightings(root, quotes, own) {
		switch name := own[s.header]; {
		case s.name == name:
			confirmed[firstPart(name)] = true
		case strings.HasSuffix(name, "."+s.name): // through a parameter that is a union
		case taken[s.name] || strings.Contains(s.name+name, "."):
			shuffle = &s
			renamed[firstPart(name)] = ""
		default:
			renamed[name] = s.name
		}
	}
	for _, h := range shared {
		member := firstPart(own[h])
		source, isRenamed := renamed[member]
		n.confirmed[h] = n.confirmed[h] || confirmed[member]
		switch {
		case member == "" || confirmed[member] && (!isRenamed || source != ""):
		case source != "":
			n.headers[h] = root + "." + source + strings.TrimPrefix(n.headers[h], root+"."+member)
			n.doubtHeader(root+"."+member, "that is the @name of "+root+"."+source+"; write that")
		case shuffle != nil:
			n.doubtHeader(root+"."+member, fmt.Sprintf("@name has changed the names of headers, so that the JSON has %s.%s as %q; %s",
				root, shuffle.name, own[shuffle.header], askForSourceOrBits))
		}
	}
	n.doubtByTypeNames(own, shared, confirmed)
}

const askForSourceOrBits = askForSource + ", or name the bits with packet.bits(OFFSET, WIDTH)"

// doubtWhole puts a header in doubt, and the stack or union that it is in.
func (n *names) doubtWhole(h *header, reason string) {
	if n.locals[h] {
		return
	}
	name, _, inStack := strings.Cut(n.headers[h], "[")
	if _, path := rootOf(h); !inStack && strings.Contains(path, ".") {
		name = name[:strings.LastIndexByte(name, '.')]
	}
	n.doubtHeader(name, reason+"; "+askForSourceOrBits)
}

func (n *names) doubtHeader(name, reason string) {
	if d := (ir.Doubt{Name: name, Members: true, Reason: reason}); !slices.Contains(n.doubts, d) {
		n.doubts = append(n.doubts, d)
	}
}

// sightings returns what the quotes call the headers that have an entry in own.
func sightings(root string, quotes []quote, own map[*header]string) []sighting {
	var all []sighting
	isOwn, isWritten := map[string]bool{}, map[string]bool{}
	for _, name := range own {
		isOwn[name] = true
	}
	isRoot := map[string]bool{root: true} // the names of the parameter that holds the headers
	for _, q := range quotes {
		if !q.assigns {
			continue
		}
		isWritten[own[q.fields[0].header]] = true
		target, _, _ := strings.Cut(q.text, "=")
		if paths := flat.Paths(target); len(paths) > 0 && strings.HasPrefix(target, paths[0][0]+"."+paths[0][1]) {
			if name, ok := headerIn(paths[0], q.fields[0]); ok && own[q.fields[0].header] != "" {
				all = append(all, sighting{name, q.fields[0].header})
				isRoot[paths[0][0]] = true
			}
		}
	}
	// p4c may read a value from where it was copied from. That cannot happen to a header that is
	// never written, so its name must stand where the code reads it. Nor can a copy explain a
	// member of the headers that the JSON does not have, or a field that the named header lacks.
	// In the metadata, a member that is no header may be a struct.
	lacks := func(name string, f field) bool {
		for h, called := range own {
			if called == name && !f.isValidity() {
				return h.typ.index(f.header.typ.names[f.index]) < 0
			}
		}
		return false
	}
	for _, q := range quotes {
		fields := slices.DeleteFunc(slices.Clone(q.fields), func(f field) bool { return own[f.header] == "" })
		var paths [][]string
		for _, path := range flat.Paths(q.text) {
			isField := func(f field) bool { _, ok := headerIn(path, f); return ok }
			if slices.ContainsFunc(fields, isField) && !slices.ContainsFunc(paths, func(p []string) bool { return slices.Equal(p, path) }) {
				paths = append(paths, path)
			}
		}
		for i := 0; i < len(paths) && len(paths) == len(fields); i++ {
			name, ok := headerIn(paths[i], fields[i])
			isOnlyRead, isRooted := isOwn[name] && !isWritten[name], isRoot[paths[i][0]]
			shows := isOnlyRead || isRooted && (!isOwn[name] && root == "hdr" || lacks(name, fields[i]))
			if q.isKeyName {
				shows = isOnlyRead && isRooted && name != own[fields[i].header]
			}
			if ok && shows {
				all = append(all, sighting{name, fields[i].header})
			}
		}
	}
	return all
}

// headerIn returns what a path calls the header of f, if the path ends as a use of f does.
func headerIn(path []string, f field) (name string, ok bool) {
	if len(path) < 3 {
		return "", false
	}
	last := path[len(path)-1]
	if f.isValidity() {
		ok = last == "isValid" || last == "setValid" || last == "setInvalid"
	} else {
		ok = last == f.header.typ.names[f.index]
	}
	parts := slices.DeleteFunc(slices.Clone(path[1:len(path)-1]), func(part string) bool { return part == "last" || part == "next" })
	return strings.Join(parts, "."), ok && len(parts) > 0
}
