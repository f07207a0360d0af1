// Package flat knows how p4c flattens a struct or header that holds a struct, and what can be
// learnt of the names that the source had.
//
// The path a.b_c of the fourth leaf becomes the member "_a_b_c3". That loses where the dots
// were: the source may as well have had a_b.c, or a plain a_b_c. A policy that names one leaf
// is not at risk, as any spelling leads to the same leaf. One that names the struct a is, since
// it matters whether this leaf is in it. So the front ends take the dots from the source text that
// p4c quotes ([Spellings]), and list the names that are still in doubt for the policy to refuse.
package flat

import (
	"slices"
	"strconv"
	"strings"
)

// Of returns a path as p4c flattens it, without the marks around it.
func Of(path string) string { return strings.ReplaceAll(path, ".", "_") }

// Members returns the members of one type without p4c's marks, and whether all have the marks.
// If not, the type was not flattened, and they are returned as they are.
func Members(members []string) (bare []string, flattened bool) {
	for i, member := range members {
		name, marked := strings.CutPrefix(member, "_")
		name, numbered := strings.CutSuffix(name, strconv.Itoa(i))
		if !marked || !numbered || name == "" {
			return members, false
		}
		bare = append(bare, name)
	}
	return bare, len(bare) > 0
}

// Structs returns the paths of the structs that hold the leaf at path, outermost first.
func Structs(path string) []string {
	var structs []string
	for i, c := range path {
		if c == '.' {
			structs = append(structs, path[:i])
		}
	}
	return structs
}

// Paths returns the dotted paths in a piece of source, each split into its parts. The indexes of
// stacks are left out, so hdr.tags[1].id has three parts.
func Paths(text string) [][]string {
	var plain strings.Builder
	var indexes []string // which may hold paths of their own
	for rest := text; rest != ""; {
		before, after, _ := strings.Cut(rest, "[")
		index, after, _ := strings.Cut(after, "]")
		plain.WriteString(before)
		indexes, rest = append(indexes, index), after
	}
	isOutsidePath := func(c rune) bool {
		return c != '.' && c != '_' && (c < '0' || c > '9') && (c < 'a' || c > 'z') && (c < 'A' || c > 'Z')
	}
	var paths [][]string
	for path := range strings.FieldsFuncSeq(plain.String()+" "+strings.Join(indexes, " "), isOutsidePath) {
		if parts := strings.Split(strings.Trim(path, "."), "."); len(parts) > 1 {
			paths = append(paths, parts)
		}
	}
	return paths
}

// Leaf is a member of a type, which may have been flattened.
type Leaf struct {
	Type   string // any name that tells the types apart
	Member string // as p4c has it: "_a_b3"
	Bare   string // without the marks: "a_b"
	// InHeader is set for a field of a header, which a path ends in. The member of a struct
	// follows the first part of a path, which is the name of a parameter.
	InHeader bool
}

// Spellings has the paths by which the source names leaves.
type Spellings map[Leaf][]string

// Learn notes how a piece of source spells the leaves that its code uses. The text alone would
// not do, since meta.inner_key says nothing about the header that is called inner_key.
func (s Spellings) Learn(text string, used []Leaf) {
	paths := Paths(text)
	for _, leaf := range used {
		isRival := func(other Leaf) bool {
			return other != leaf && (other.Bare == leaf.Bare ||
				(leaf.InHeader || other.InHeader) && (strings.HasSuffix(other.Bare, "_"+leaf.Bare) || strings.HasSuffix(leaf.Bare, "_"+other.Bare)))
		}
		if leaf.Member == leaf.Bare || slices.ContainsFunc(used, isRival) {
			continue
		}
		for _, path := range paths {
			if spelling, ok := leaf.in(path[1:]); ok && !slices.Contains(s[leaf], spelling) {
				s[leaf] = append(s[leaf], spelling)
			}
		}
	}
}

// in returns the run of parts that spells the leaf, if they have one where it belongs.
func (leaf Leaf) in(parts []string) (string, bool) {
	for n := 1; n <= len(parts); n++ {
		run := parts[:n]
		if leaf.InHeader {
			run = parts[len(parts)-n:]
		}
		if strings.Join(run, "_") == leaf.Bare {
			return strings.Join(run, "."), true
		}
	}
	return "", false
}

// Of returns the path of a leaf, if that is certain: there is only one way to spell it, or the
// source is quoted with only one.
func (s Spellings) Of(leaf Leaf) (path string, certain bool) {
	switch {
	case leaf.Member == leaf.Bare || !strings.Contains(strings.Trim(leaf.Bare, "_"), "_"):
		return leaf.Bare, true
	case len(s[leaf]) == 1:
		return s[leaf][0], true
	}
	return "", false
}

// Reading has a path for each leaf of one type. Those that are not certain are guesses.
type Reading struct {
	Paths   []string
	Certain []bool
}

// Under returns the indexes of the leaves that the reading has in the struct at path.
func (r Reading) Under(path string) []int {
	var leaves []int
	for i, leaf := range r.Paths {
		if strings.HasPrefix(leaf, path+".") {
			leaves = append(leaves, i)
		}
	}
	return leaves
}

// IsCertainLeaf reports whether a leaf is known to have path, which no struct can have then.
func (r Reading) IsCertainLeaf(path string) bool {
	i := slices.Index(r.Paths, path)
	return i >= 0 && r.Certain[i]
}

// Doubts returns the paths of the reading, of leaves and of structs, that may mean other leaves in
// the source. mayDiffer reports whether the source may have a struct at a path, with other leaves in
// it than the reading has. A path that the source does not have at all is no concern.
func (r Reading) Doubts(mayDiffer func(path string) bool) []string {
	guesses := map[string][]int{} // by flat name
	for i, path := range r.Paths {
		if !r.Certain[i] {
			guesses[Of(path)] = append(guesses[Of(path)], i)
		}
	}
	var doubts []string
	seen := map[string]bool{}
	for i := 0; i < len(r.Paths) && len(guesses) > 0; i++ {
		for _, path := range append(Structs(r.Paths[i]), r.Paths[i]) {
			if seen[path] || r.IsCertainLeaf(path) {
				continue
			}
			seen[path] = true
			mayBeAnotherLeaf := slices.ContainsFunc(guesses[Of(path)], func(j int) bool { return j != i })
			isBoth := slices.Contains(r.Paths, path) && len(r.Under(path)) > 0
			if mayBeAnotherLeaf || isBoth || mayDiffer(path) {
				doubts = append(doubts, path)
			}
		}
	}
	return doubts
}
