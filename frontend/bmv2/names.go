package bmv2

import (
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
)

// A policy names fields as the source does, under "hdr", "meta" and "standard_metadata". The
// JSON has other names, from which this file recovers those.
//
//   - p4c lists local variables first, then "scalars", then the program's headers. In
//     "scalars", a field of the user's metadata is "type.field", and a local has no dot. A
//     header in that metadata is "userMetadata.header".
//   - P4-14's own compiler gives each piece of metadata a header, also those of the switch.
//   - A struct that holds another is flattened: its fourth field a.b_c becomes "_a_b_c3".
//     Where the dots were is learnt from the pieces of source that the JSON quotes.
//   - So are the program's own names for the three roots.

// names has the source's name of each header and field.
type names struct {
	headers map[*header]string
	fields  map[field]string
	aliases map[string]string

	paths  []string          // the dotted paths that the JSON quotes
	dotted map[string]string // their ends, by the name that flattening gives them
}

func findNames(p *program) *names {
	n := &names{headers: map[*header]string{}, fields: map[field]string{}, aliases: map[string]string{}, dotted: map[string]string{}}
	for _, text := range p.quoted {
		n.learn(text)
	}
	scalars := slices.IndexFunc(p.headers, isScalars)
	members := map[string]map[string]string{
		"hdr":  n.structMembers(memberLists(p.headers[scalars+1:], "hdr")),
		"meta": n.structMembers(slices.Insert(memberLists(p.headers[scalars+1:], "meta"), 0, scalarMembers(p.headers[:scalars+1]))),
	}
	for i, h := range p.headers {
		switch {
		case i == scalars:
			n.nameScalars(h, members["meta"])
			continue
		case i < scalars:
			n.headers[h] = "$" + h.name
		case h.name == simpleswitch.StandardMetadata:
			n.headers[h] = h.name
		case h.metadata:
			n.headers[h] = "meta." + h.name
		default:
			root, path := rootOf(h)
			member := firstPart(path)
			n.headers[h] = root + "." + members[root][member] + path[len(member):]
		}
		for i, name := range n.unflatten(h.typ.names) {
			n.fields[field{h, i}] = n.headers[h] + "." + name
		}
	}
	for name, f := range p.standard {
		n.fields[f] = simpleswitch.StandardMetadata + "." + name
	}
	n.findAliases()
	return n
}

func isScalars(h *header) bool {
	return h.metadata && strings.TrimRight(h.name, "_0123456789") == "scalars"
}

// firstPart returns the struct member that a header is, or is an element or a member of.
func firstPart(name string) string {
	if end := strings.IndexAny(name, ".["); end >= 0 {
		return name[:end]
	}
	return name
}

// learn notes the dotted paths in a piece of source.
func (n *names) learn(text string) {
	for path := range strings.FieldsFuncSeq(text, func(c rune) bool {
		return !strings.ContainsRune("._", c) && (c < '0' || c > '9') && (c < 'a' || c > 'z') && (c < 'A' || c > 'Z')
	}) {
		path = strings.TrimSuffix(strings.TrimSuffix(strings.Trim(path, "."), ".isValid"), ".setValid")
		if !strings.Contains(path, ".") {
			continue
		}
		n.paths = append(n.paths, path)
		for _, end, more := strings.Cut(path, "."); more; _, end, more = strings.Cut(end, ".") {
			// Every prefix counts too, as a path may go on into a header's fields.
			for part := end; ; part = part[:strings.LastIndexByte(part, '.')] {
				n.dotted[strings.ReplaceAll(part, ".", "_")] = part
				if !strings.Contains(part, ".") {
					break
				}
			}
		}
	}
}

// rootOf returns the struct that a header is in, and its path there.
func rootOf(h *header) (root, path string) {
	if first, rest, ok := strings.Cut(h.name, "."); ok && strings.TrimRight(first, "_0123456789") == "userMetadata" {
		return "meta", rest
	}
	return "hdr", h.name
}

func (n *names) nameScalars(h *header, members map[string]string) {
	n.headers[h] = "$" + h.name
	for i, name := range h.typ.names {
		n.fields[field{h, i}] = "$" + name
		if _, member, isMeta := strings.Cut(name, "."); isMeta {
			n.fields[field{h, i}] = "meta." + members[member]
		}
	}
}

// scalarMembers returns the members of the user's metadata that are in "scalars", which is the last of headers.
func scalarMembers(headers []*header) (members []string) {
	if len(headers) == 0 {
		return nil
	}
	for _, name := range headers[len(headers)-1].typ.names {
		if _, member, isMeta := strings.Cut(name, "."); isMeta {
			members = append(members, member)
		}
	}
	return members
}

// memberLists returns the members of a root that are headers or unions, and those that are stacks.
func memberLists(headers []*header, root string) [][]string {
	var plain, stacks []string
	for _, h := range headers {
		in, path := rootOf(h)
		member := firstPart(path)
		switch {
		case in != root || h.metadata || slices.Contains(plain, member) || slices.Contains(stacks, member):
		case strings.HasPrefix(path[len(member):], "["):
			stacks = append(stacks, member)
		default:
			plain = append(plain, member)
		}
	}
	return [][]string{plain, stacks}
}

// structMembers returns the source's names for the members of a struct, by those in the JSON.
// That lists each sort of member apart, so flattened ones are first merged by their numbers.
// A name that ends in 36 also ends in 6, so the sort with the most members must come first.
func (n *names) structMembers(lists [][]string) map[string]string {
	var members []string
	for {
		lists = slices.DeleteFunc(lists, func(list []string) bool { return len(list) == 0 })
		if len(lists) == 0 {
			break
		}
		isNext := func(list []string) bool { return strings.HasSuffix(list[0], strconv.Itoa(len(members))) }
		from := max(0, slices.IndexFunc(lists, isNext))
		members = append(members, lists[from][0])
		lists[from] = lists[from][1:]
	}
	source := map[string]string{}
	for i, name := range n.unflatten(members) {
		source[members[i]] = name
	}
	return source
}

// unflatten returns the source's names for the fields of one struct or header.
func (n *names) unflatten(fields []string) []string {
	names, quoted := make([]string, len(fields)), make([]bool, len(fields))
	for i, f := range fields {
		name, marked := strings.CutPrefix(f, "_")
		name, numbered := strings.CutSuffix(name, strconv.Itoa(i))
		if !marked || !numbered {
			return fields
		}
		names[i] = name
		if dotted, ok := n.dotted[name]; ok {
			names[i], quoted[i] = dotted, true
		}
	}
	// A field that is never quoted joins the struct of its neighbour, if its name fits.
	join := func(i, neighbour int) {
		for parent := names[neighbour]; !quoted[i] && strings.Contains(parent, "."); {
			parent = parent[:strings.LastIndexByte(parent, '.')]
			flat := strings.ReplaceAll(names[i], ".", "_")
			if rest, ok := strings.CutPrefix(flat, strings.ReplaceAll(parent, ".", "_")+"_"); ok && !strings.HasPrefix(names[i], parent+".") {
				names[i] = parent + "." + rest
				return
			}
		}
	}
	for i := 1; i < len(names); i++ {
		join(i, i-1)
	}
	for i := len(names) - 2; i >= 0; i-- {
		join(i, i+1)
	}
	return names
}

// findAliases takes the start of a quoted path for a root if the rest is a field of just that root.
func (n *names) findAliases() {
	roots, members := map[string][]string{}, map[string]bool{}
	for _, name := range n.fields {
		if root, rest, ok := strings.Cut(name, "."); ok && !strings.HasPrefix(root, "$") {
			roots[rest] = append(roots[rest], root)
			members[root], members[firstPart(rest)] = true, true
		}
	}
	ambiguous := map[string]bool{}
	for _, path := range n.paths {
		alias, rest, _ := strings.Cut(path, ".")
		if len(roots[rest]) != 1 || members[alias] {
			continue
		}
		if earlier := n.aliases[alias]; earlier != "" && earlier != roots[rest][0] {
			ambiguous[alias] = true
		}
		n.aliases[alias] = roots[rest][0]
	}
	for alias := range ambiguous {
		delete(n.aliases, alias)
	}
}
