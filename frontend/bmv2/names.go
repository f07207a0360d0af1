package bmv2

import (
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/internal/text/flat"
	"github.com/p4ifc/p4ifc/ir"
)

// A policy names fields as the source does, under "hdr", "meta" and "standard_metadata". The
// JSON has other names, from which this file recovers those.
//
//   - p4c lists local variables first, then "scalars", then the program's headers. In
//     "scalars", a field of the user's metadata is "type.field", and a local has no dot. A
//     header in that metadata is "userMetadata.header".
//   - P4-14's own compiler gives each piece of metadata a header, also those of the switch.
//   - A struct that holds another is flattened, as package flat describes. Where the dots were
//     is learnt from the pieces of source that the JSON quotes: see unflatten.go.
//   - So are the program's own names for the three roots, and the headers that @name has
//     renamed: see renames.go. Other traces of an @name are in types.go and annotations.go.
//
// A name that the JSON leaves in doubt is listed, and a policy may not use it.

// names has the source's name of each header and field.
type names struct {
	headers  map[*header]string
	compiled map[*header]string // as in ir.Header
	fields   map[field]string
	aliases  map[string]string
	doubts   []ir.Doubt

	members map[string]*flatType // of "hdr" and "meta"
	types   map[*headerType]*flatType
	scalars *header          // nil if there is none
	locals  map[*header]bool // those that come before it

	confirmed map[*header]bool // those that a quote shows to have their own names
}

func findNames(p *program) *names {
	n := &names{
		headers: map[*header]string{}, compiled: map[*header]string{}, fields: map[field]string{}, aliases: map[string]string{},
		types: map[*headerType]*flatType{}, locals: map[*header]bool{}, confirmed: map[*header]bool{},
	}
	scalars := slices.IndexFunc(p.headers, isScalars)
	shared := p.headers[scalars+1:]
	n.members = map[string]*flatType{
		"hdr":  newFlatType("hdr", inOrder(memberLists(shared, "hdr")), false),
		"meta": newFlatType("meta", inOrder(slices.Insert(memberLists(shared, "meta"), 0, scalarMembers(p.headers[:scalars+1]))), false),
	}
	for i, h := range p.headers {
		n.locals[h] = i < scalars
		if i == scalars {
			n.scalars = h
		}
		if n.types[h.typ] == nil {
			n.types[h.typ] = newFlatType(h.name, h.typ.names, true)
		}
	}
	quotes := p.quotes()
	n.unflatten(quotes, p.quoted)
	for _, h := range p.headers {
		n.nameHeader(h)
	}
	n.doubt("hdr", n.members["hdr"])
	n.doubt("meta", n.members["meta"])
	n.findRenames("hdr", quotes, shared)
	n.findRenames("meta", quotes, shared)
	n.doubtUnionMembers(p.unions)
	n.doubtByWidths(p)
	n.doubtAnnotated(p.headers, p.sources)
	for _, h := range p.headers {
		n.nameFields(h)
	}
	for name, f := range p.standard {
		n.fields[f] = simpleswitch.StandardMetadata + "." + name
	}
	n.findAliases(p.quoted)
	return n
}

func (n *names) nameHeader(h *header) {
	switch {
	case n.locals[h] || h == n.scalars:
		n.headers[h] = "$" + h.name
	case h.name == simpleswitch.StandardMetadata:
		n.headers[h] = h.name
	case h.metadata:
		n.headers[h] = "meta." + h.name
	default:
		root, path := rootOf(h)
		member := firstPart(path)
		n.headers[h] = root + "." + n.members[root].path(member) + path[len(member):]
	}
	n.compiled[h] = flat.Of(n.headers[h])
}

func (n *names) nameFields(h *header) {
	for i, name := range h.typ.names {
		switch _, member, isMeta := strings.Cut(name, "."); {
		case h != n.scalars:
			n.fields[field{h, i}] = n.headers[h] + "." + n.types[h.typ].Paths[i]
		case isMeta:
			n.fields[field{h, i}] = "meta." + n.members["meta"].path(member)
		default:
			n.fields[field{h, i}] = "$" + name
		}
	}
	n.doubt(n.headers[h], n.types[h.typ])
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

// rootOf returns the struct that a header is in, and its path there.
func rootOf(h *header) (root, path string) {
	if first, rest, ok := strings.Cut(h.name, "."); ok && strings.TrimRight(first, "_0123456789") == "userMetadata" {
		return "meta", rest
	}
	return "hdr", h.name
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

// inOrder returns the members of a struct in the order of their declarations, if they are flattened.
// The JSON lists each sort of member apart, so they are merged by their numbers. A name that
// ends in 36 also ends in 6, so the sort with the most members must come first.
func inOrder(lists [][]string) []string {
	var members []string
	for {
		lists = slices.DeleteFunc(lists, func(list []string) bool { return len(list) == 0 })
		if len(lists) == 0 {
			return members
		}
		isNext := func(list []string) bool { return strings.HasSuffix(list[0], strconv.Itoa(len(members))) }
		from := max(0, slices.IndexFunc(lists, isNext))
		members = append(members, lists[from][0])
		lists[from] = lists[from][1:]
	}
}

// findAliases takes the start of a quoted path for a root if the rest is a field of just that root.
func (n *names) findAliases(quoted []string) {
	roots, members := map[string][]string{}, map[string]bool{}
	for _, name := range n.fields {
		if root, rest, ok := strings.Cut(name, "."); ok && !strings.HasPrefix(root, "$") {
			roots[rest] = append(roots[rest], root)
			members[root], members[firstPart(rest)] = true, true
		}
	}
	ambiguous := map[string]bool{}
	for _, path := range pathsIn(quoted) {
		alias, rest := path[0], strings.Join(path[1:], ".")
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
