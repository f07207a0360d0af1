package bmv2

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/text/flat"
	"github.com/p4ifc/p4ifc/ir"
)

// The JSON declares no nested struct, so the only facts about where the dots were are the quotes
// of code that uses a field. Any other field gets a guess, by which a policy can name that one
// field. The name of a struct that it may or may not be in is in doubt.

// flatType is a struct or a header type, which may have been flattened.
type flatType struct {
	leaves []flat.Leaf
	index  map[string]int // by member
	flat.Reading
}

func newFlatType(name string, members []string, isHeader bool) *flatType {
	t := &flatType{index: map[string]int{}}
	bare, _ := flat.Members(members)
	for i, member := range members {
		t.leaves = append(t.leaves, flat.Leaf{Type: name, Member: member, Bare: bare[i], InHeader: isHeader})
		t.index[member] = i
	}
	return t
}

func (t *flatType) leaf(member string) flat.Leaf { return t.leaves[t.index[member]] }
func (t *flatType) path(member string) string    { return t.Paths[t.index[member]] }

// unflatten gives every type its reading. quoted has all source text, also what is tied to no code.
func (n *names) unflatten(quotes []quote, quoted []string) {
	spellings := flat.Spellings{}
	for _, q := range quotes {
		var used []flat.Leaf
		for _, f := range q.fields {
			used = append(used, n.leavesOf(f)...)
		}
		spellings.Learn(q.text, used)
	}
	// Each run of parts in a quoted path is a likely spelling, by the name that flattening gives it.
	likely := map[string]string{}
	for _, path := range pathsIn(quoted) {
		for from := 1; from < len(path); from++ {
			for to := from + 1; to <= len(path); to++ {
				likely[strings.Join(path[from:to], "_")] = strings.Join(path[from:to], ".")
			}
		}
	}
	for _, t := range n.members {
		t.read(spellings, likely)
	}
	for _, t := range n.types {
		t.read(spellings, likely)
	}
}

// leavesOf returns the member of a root, and the field of a header, that the source names to use f.
func (n *names) leavesOf(f field) []flat.Leaf {
	var leaves []flat.Leaf
	h := f.header
	if !h.metadata && !n.locals[h] {
		root, path := rootOf(h)
		leaves = append(leaves, n.members[root].leaf(firstPart(path)))
	}
	if f.isValidity() {
		return leaves
	}
	if _, member, isMeta := strings.Cut(h.typ.names[f.index], "."); isMeta && h == n.scalars {
		return append(leaves, n.members["meta"].leaf(member))
	}
	return append(leaves, n.types[h.typ].leaves[f.index])
}

func (t *flatType) read(spellings flat.Spellings, likely map[string]string) {
	settled := make([]bool, len(t.leaves))
	for i, leaf := range t.leaves {
		path, certain := spellings.Of(leaf)
		settled[i] = certain
		if !certain {
			path, settled[i] = likely[leaf.Bare], true
		}
		if path == "" {
			path, settled[i] = leaf.Bare, false
		}
		t.Paths, t.Certain = append(t.Paths, path), append(t.Certain, certain)
	}
	for i := 1; i < len(t.Paths); i++ {
		if !settled[i] {
			t.join(i, i-1)
		}
	}
	for i := len(t.Paths) - 2; i >= 0; i-- {
		if !settled[i] {
			t.join(i, i+1)
		}
	}
	for i, path := range t.Paths {
		if !t.Certain[i] && slices.ContainsFunc(flat.Structs(path), t.IsCertainLeaf) {
			t.Paths[i] = t.leaves[i].Bare
		}
	}
}

// join puts a field that is never quoted in the innermost struct of its neighbour that its name fits.
func (t *flatType) join(i, neighbour int) {
	for _, parent := range slices.Backward(flat.Structs(t.Paths[neighbour])) {
		if strings.HasPrefix(t.Paths[i], parent+".") {
			return
		}
		if rest, ok := strings.CutPrefix(t.leaves[i].Bare, flat.Of(parent)+"_"); ok {
			t.Paths[i] = parent + "." + rest
			return
		}
	}
}

// mayDiffer reports whether the source may have a struct at path with other leaves than t has there.
func (t *flatType) mayDiffer(path string) bool {
	members := t.Under(path)
	known := slices.DeleteFunc(slices.Clone(members), func(i int) bool { return !t.Certain[i] })
	for i, leaf := range t.leaves {
		if t.Certain[i] || !strings.HasPrefix(leaf.Bare, flat.Of(path)+"_") {
			continue
		}
		// The leaves of a struct follow each other, so one between two that are in it is in it too.
		isBetween := len(known) > 0 && known[0] < i && i < known[len(known)-1]
		if !isBetween || !slices.Contains(members, i) {
			return true
		}
	}
	return false
}

// unseenStructs returns the names that t does not have, but that the source may have for a struct.
func (t *flatType) unseenStructs() []string {
	var names []string
	for i, path := range t.Paths {
		for at := 1; at < len(path) && !t.Certain[i]; at++ {
			if name := path[:at]; path[at] == '_' && !slices.Contains(t.Paths, name) && len(t.Under(name)) == 0 && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// doubt lists the names in doubt of the variable at name, whose type is t.
func (n *names) doubt(name string, t *flatType) {
	for _, path := range append(t.Doubts(t.mayDiffer), t.unseenStructs()...) {
		n.doubts = append(n.doubts, ir.Doubt{
			Name:   name + "." + path,
			Reason: "p4c has flattened the structs there, and the JSON does not say what each holds; " + askForSource + ", or name each header or field",
		})
	}
}

const askForSource = "name the .p4 file or its dump"
