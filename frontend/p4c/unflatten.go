package p4c

import (
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/text/flat"
)

// The mid-end flattens nested structs, as package flat describes. A dump has two kinds of fact
// about where the dots were. It quotes the source of most uses of a field. And the nested structs
// are still declared, so a struct in the source shows as a run of fields that spells one of those
// out, in names and types. Where several runs fit all facts, a name that they disagree on is in doubt.

// leaf is a field of a struct, at any depth, that is no struct itself.
type leaf struct {
	path string
	typ  Node
}

// run says that the fields from start on may be the leaves of one member of the source's type.
type run struct {
	start int
	paths []string // with the member's name in front
}

// unflatten sets the Source of each field of t, which owner declares, and the doubts of t.
func (tt *typeTable) unflatten(owner Node, t *Type) {
	bare, flattened := flattenedFields(owner)
	if !flattened {
		return
	}
	reading := flat.Reading{Paths: slices.Clone(bare), Certain: make([]bool, len(bare))}
	for i, f := range t.Fields {
		field := flat.Leaf{Type: owner.Text("name"), Member: f.Name, Bare: bare[i], InHeader: t.Kind == Header}
		if path, certain := owner.dump.spellings().Of(field); certain {
			reading.Paths[i], reading.Certain[i] = path, true
		}
	}
	var runs []run
	for i := range bare {
		runs = append(runs, tt.runsAt(i, owner, t, bare, reading)...)
	}
	guess(reading, runs)
	for i, path := range reading.Paths {
		t.Fields[i].Source = path
	}
	t.doubts = reading.Doubts(func(path string) bool {
		return slices.ContainsFunc(runs, func(r run) bool {
			leaves := r.under(path)
			return len(leaves) > 0 && !slices.Equal(leaves, reading.Under(path))
		})
	})
}

// flattenedFields returns the names of the fields of a type, without p4c's marks if the mid-end
// made them. The fields that it makes have no place in the source.
func flattenedFields(typ Node) (bare []string, flattened bool) {
	fields := typ.List("fields")
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.Text("name")
	}
	if len(fields) > 0 && fields[0].Pos().IsValid() {
		return names, false
	}
	return flat.Members(names)
}

// runsAt returns the runs that start at a field of t, and that fit what is certain.
func (tt *typeTable) runsAt(start int, owner Node, t *Type, bare []string, known flat.Reading) []run {
	var runs []run
	for _, n := range tt.structs {
		leaves := tt.leavesOf(n)
		if n.Text("name") == owner.Text("name") || len(leaves) == 0 || start+len(leaves) > len(bare) {
			continue
		}
		member, ok := strings.CutSuffix(bare[start], "_"+flat.Of(leaves[0].path))
		if !ok || member == "" || known.IsCertainLeaf(member) {
			continue
		}
		r := run{start: start}
		for i, l := range leaves {
			path, at := member+"."+l.path, start+i
			if flat.Of(path) != bare[at] || known.Certain[at] && known.Paths[at] != path || !sameShape(tt.of(l.typ), t.Fields[at].Type) {
				break
			}
			r.paths = append(r.paths, path)
		}
		isLeftOut := func(i int) bool { return i < start || i >= start+len(leaves) }
		if len(r.paths) == len(leaves) && !slices.ContainsFunc(known.Under(member), isLeftOut) {
			runs = append(runs, r)
		}
	}
	return runs
}

func sameShape(a, b *Type) bool {
	return a.Kind == b.Kind && a.Bits == b.Bits && a.Size == b.Size && len(a.Fields) == len(b.Fields)
}

// under returns the indexes of the fields that r has in the struct at path.
func (r run) under(path string) []int {
	leaves := flat.Reading{Paths: r.paths}.Under(path)
	for i := range leaves {
		leaves[i] += r.start
	}
	return leaves
}

// guess fills in the paths that are not certain, from the left. It takes the longest run, and of
// those the one with the most structs, as every struct that is declared is used somewhere.
func guess(reading flat.Reading, runs []run) {
	for at := 0; at < len(reading.Paths); {
		best := reading.Paths[at : at+1]
		for _, r := range runs {
			deeper := strings.Count(r.paths[0], ".") > strings.Count(best[0], ".")
			if r.start == at && (len(r.paths) > len(best) || len(r.paths) == len(best) && deeper) {
				best = r.paths
			}
		}
		at += copy(reading.Paths[at:], best)
	}
}

// leavesOf returns the leaves of a struct, in the order in which the mid-end flattens them.
func (tt *typeTable) leavesOf(n Node) []leaf {
	leaves, known := tt.leaves[n]
	if known || len(n.Opt("typeParameters").List("parameters")) > 0 {
		return leaves
	}
	tt.leaves[n] = nil
	names, _ := flattenedFields(n)
	for i, f := range n.List("fields") {
		typ := f.Get("type")
		if typ.Kind() == "Type_Name" {
			typ = tt.symbols.globals[typ.pathName()]
		}
		if typ.Kind() != "Type_Struct" || len(leaves) > maxSlots {
			leaves = append(leaves, leaf{names[i], f.Get("type")})
			continue
		}
		for _, inner := range tt.leavesOf(typ) {
			leaves = append(leaves, leaf{names[i] + "." + inner.path, inner.typ})
		}
	}
	tt.leaves[n] = slices.Clip(leaves)
	return leaves
}

// spellings returns how the source spells the flattened fields that it uses.
func (d *Dump) spellings() flat.Spellings {
	d.learning.Lock()
	defer d.learning.Unlock()
	if d.spelt == nil {
		learner := speller{bare: map[Node]map[string]string{}}
		spelt := flat.Spellings{}
		// A large dump is read much faster in the order of its text than in that of a map.
		for _, at := range slices.Sorted(maps.Values(d.byID)) {
			if text, used := learner.quote(Node{d, at}); len(used) > 0 {
				spelt.Learn(text, used)
			}
		}
		d.spelt = spelt
	}
	return d.spelt
}

// speller finds the fields that each piece of code uses.
type speller struct {
	bare map[Node]map[string]string // by type: its fields without their marks
	todo []Node                     // kept for its memory
}

// quote returns the source of an expression or a simple statement, and the fields that it uses,
// if one of those is flattened.
func (s *speller) quote(n Node) (text string, used []flat.Leaf) {
	const maxNodes = 256
	if !n.Has("Source_Info") {
		return "", nil
	}
	s.todo = append(s.todo[:0], n)
	for i := 0; i < len(s.todo); i++ {
		if i == maxNodes {
			return "", nil
		}
		if field, ok := s.field(s.todo[i]); ok && !slices.Contains(used, field) {
			used = append(used, field)
		}
		s.todo = append(s.todo, s.todo[i].operands()...)
	}
	isFlattened := func(field flat.Leaf) bool { return field.Member != field.Bare }
	if !slices.ContainsFunc(used, isFlattened) {
		return "", nil
	}
	_, text = n.source()
	return text, used
}

// field returns the field of a struct or header that n selects, if it does.
func (s *speller) field(n Node) (flat.Leaf, bool) {
	if n.Kind() != "Member" {
		return flat.Leaf{}, false
	}
	owner := n.Opt("expr").Opt("type")
	if kind := owner.Kind(); kind != "Type_Struct" && kind != "Type_Header" {
		return flat.Leaf{}, false
	}
	if s.bare[owner] == nil {
		s.bare[owner] = map[string]string{}
		names, _ := flattenedFields(owner)
		for i, f := range owner.List("fields") {
			s.bare[owner][f.Text("name")] = names[i]
		}
	}
	member := n.Text("member")
	bare, ok := s.bare[owner][member]
	return flat.Leaf{Type: owner.Text("name"), Member: member, Bare: bare, InHeader: owner.Kind() == "Type_Header"}, ok
}

// sourceName returns what the source calls the field that a Member selects.
func (tt *typeTable) sourceName(member Node) string {
	name, owner := member.Text("member"), member.Get("expr").Opt("type")
	if kind := owner.Kind(); kind == "Type_Struct" || kind == "Type_Header" {
		for _, f := range tt.of(owner).Fields {
			if f.Name == name {
				return f.Source
			}
		}
	}
	return name
}
