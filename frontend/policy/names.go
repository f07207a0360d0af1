package policy

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/internal/text/dotted"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// matching returns the indexes of the control-plane names that text stands for: those
// equal to it, or else those that end in it. A leading dot asks for the whole name.
func matching(text string, names []string) []int {
	whole, rooted := strings.CutPrefix(text, ".")
	var equal, ending []int
	for i, n := range names {
		switch {
		case strings.TrimPrefix(n, ".") == whole:
			equal = append(equal, i)
		case !rooted && dotted.EndsIn(n, text):
			ending = append(ending, i)
		}
	}
	if len(equal) > 0 {
		return equal
	}
	return ending
}

// find returns the one candidate that n names. Kind and owner are for messages.
func find[T any](n name, kind, owner string, candidates []T, nameOf func(T) string) T {
	names := namesOf(candidates, nameOf)
	found := matching(n.text, names)
	switch {
	case len(names) == 0:
		fail(n.pos, "unknown %s %q: %s has none", kind, n, owner)
	case len(found) == 0:
		fail(n.pos, "%s has no %s %q%s", owner, kind, n, hint(n.text, names, "it has"))
	case len(found) > 1:
		ambiguous(n.node, kind, namesOf(found, func(i int) string { return names[i] }))
	}
	return candidates[found[0]]
}

func ambiguous(n node, kind string, meanings []string) {
	fail(n.pos, "%s %q is ambiguous: it could be %s", kind, n, strings.Join(meanings, " or "))
}

func namesOf[T any](list []T, nameOf func(T) string) []string {
	names := make([]string, len(list))
	for i, x := range list {
		names[i] = nameOf(x)
	}
	return names
}

// hint suggests the nearest of the known names or, if none is near and they are few, lists them.
func hint(text string, known []string, lead string) string {
	const few = 12
	if s := source.Suggest(text, known); s != "" || len(known) == 0 || len(known) > few {
		return s
	}
	return "; " + lead + " " + strings.Join(known, ", ")
}

// bind returns the path of the slots that n names. Every name of a field or header goes through
// here, and one is refused if this form of the program cannot tell which bits it means.
func (r *resolver) bind(n name) string {
	path := canonical(r.prog, n.text)
	if d := cmp.Or(doubtOf(r.prog.Doubts, n.text), doubtOf(r.prog.Doubts, path)); d != nil {
		fail(n.pos, "cannot tell which bits %s means: %s", n, d.Reason)
	}
	if nameable(path) {
		r.pol.NamesFields = true
	}
	return path
}

// doubtOf returns the doubt that covers a path, or nil.
func doubtOf(doubts []ir.Doubt, path string) *ir.Doubt {
	for i, d := range doubts {
		if path == d.Name || d.Members && under(path, d.Name) {
			return &doubts[i]
		}
	}
	return nil
}

// canonical replaces the program's own name for a parameter at the start of path.
func canonical(prog *ir.Program, path string) string {
	root, _, _ := strings.Cut(path, ".")
	if alias, ok := prog.Aliases[root]; ok && root != headers && root != standardMetadata {
		return alias + path[len(root):]
	}
	return path
}

// Spell returns a control-plane name as a policy writes it: in quotes unless it is a path.
func Spell(full string) string {
	if n, ok := parseAlone(full).(name); ok && !n.quoted && n.text == full && full != "otherwise" && !isTypeName(full) {
		return full
	}
	return strconv.Quote(full)
}

// Short is Spell for the shortest suffix of full that means no other of the names.
func Short(full string, names []string) string {
	for at := len(full); at > 0; {
		at = strings.LastIndexByte(full[:at], '.')
		suffix := full[at+1:]
		if found := matching(suffix, names); len(found) == 1 && names[found[0]] == full && Spell(suffix) == suffix {
			return suffix
		}
	}
	return Spell(full)
}

// parseAlone returns the expression that is the whole of text, or nil.
func parseAlone(text string) (x expr) {
	defer catch(new(error))
	p := newParser("", text)
	if whole := p.expr(); p.tok.kind == endOfFile {
		return whole
	}
	return nil
}

// Tables returns the tables of prog that can have a contract.
func Tables(prog *ir.Program) []*ir.Table {
	return slices.DeleteFunc(slices.Clone(prog.Tables), func(t *ir.Table) bool { return t.Hidden || t.ValueSet })
}
