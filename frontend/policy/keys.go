package policy

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/p4ifc/p4ifc/internal/text/dotted"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// keyScope gives the guards of a table's contract its keys. A key may be any expression,
// so keys and parts of guards are compared by a normal form of their spelling.
type keyScope struct {
	*resolver
	table        *ir.Table
	names, exprs []string         // the normal forms of each key's name and expression
	slices       []*sliceExpr     // each key's expression, if it is a slice
	computed     bool             // some key has an operator
	found        map[string][]int // what find has answered
}

func newKeyScope(r *resolver, t *ir.Table) *keyScope {
	s := &keyScope{resolver: r, table: t, found: map[string][]int{}}
	for _, key := range t.Keys {
		byName, byExpr := parseAlone(key.Name), parseAlone(key.Expr)
		s.names = append(s.names, normalForm(byName, asWritten))
		if byExpr != nil {
			s.exprs = append(s.exprs, normalForm(byExpr, asWritten))
		} else {
			// The compiler has moved the key to a temporary, and only its name tells what it was.
			byExpr = byName
			s.exprs = append(s.exprs, normalForm(byName, s.canonical))
		}
		slice, _ := byExpr.(*sliceExpr)
		s.slices = append(s.slices, slice)
		s.computed = s.computed || hasOperator(byName) || hasOperator(byExpr)
	}
	return s
}

// unparsed is the normal form of a name that is no expression.
const unparsed = "?"

func asWritten(path string) string { return path }

func hasOperator(x expr) bool {
	switch x.(type) {
	case *binaryExpr, *unaryExpr, *castExpr:
		return true
	}
	return false
}

// normalForm spells x in postfix, so that a dotted suffix of it that is an expression
// too differs only in the first name. What no key can be has a form that none has.
func normalForm(x expr, rename func(string) string) string {
	switch x := x.(type) {
	case name:
		return rename(x.text)
	case *validExpr:
		return rename(x.header.text) + ".$valid$"
	case *literal:
		return x.n.Text(16) + "#"
	case *sliceExpr:
		return fmt.Sprint(normalForm(x.x, rename), " ", normalForm(x.hi, rename), " ", normalForm(x.lo, rename), " :")
	case *castExpr:
		return fmt.Sprint(normalForm(x.x, rename), " ", x.width, x.signed)
	case *unaryExpr:
		return normalForm(x.x, rename) + " unary" + x.op
	case *binaryExpr:
		return normalForm(x.x, rename) + " " + normalForm(x.y, rename) + " " + x.op.text
	case nil:
		return unparsed
	}
	return strconv.Quote(x.at().text)
}

func (s *keyScope) canonical(path string) string { return canonical(s.prog, path) }

func (s *keyScope) lookup(x expr) (operand, bool) {
	switch x.(type) {
	case *literal, *logicExpr, *inExpr, *wireExpr:
		return operand{}, false
	}
	if hasOperator(x) && !s.computed {
		return operand{}, false
	}
	found := s.find(x)
	if len(found) > 1 {
		ambiguous(x.at(), "key", namesOf(found, func(i int) string { return Spell(s.table.Keys[i].Name) }))
	}
	if len(found) == 1 {
		return valueOf(x.at(), s.table.Keys[found[0]].Slot, ir.True), true
	}
	if slice, ok := x.(*sliceExpr); ok && len(s.find(slice.x)) == 0 {
		return s.partOfKey(slice)
	}
	return operand{}, false
}

// find returns the keys that x can mean: by whole name, else by whole expression, else
// by a suffix of either.
func (s *keyScope) find(x expr) []int {
	written := normalForm(x, asWritten)
	if found, ok := s.found[written]; ok {
		return found
	}
	renamed := normalForm(x, s.canonical)
	var found []int
	for _, means := range []func(int) bool{
		func(i int) bool { return s.table.Keys[i].Name == written || s.names[i] == written },
		func(i int) bool { return s.exprs[i] == renamed },
		func(i int) bool {
			return s.exprs[i] == written || dotted.EndsIn(s.table.Keys[i].Name, written) ||
				dotted.EndsIn(s.names[i], written) || dotted.EndsIn(s.exprs[i], written)
		},
		// A program from P4-14 names its keys without the parameter.
		func(i int) bool {
			return s.table.Keys[i].Expr == "" && (renamed == headers+"."+s.names[i] || renamed == userMetadata+"."+s.names[i])
		},
	} {
		found = s.keysThat(means)
		if len(found) > 0 {
			break
		}
	}
	if len(found) == 1 && s.table.Keys[found[0]].Kind == ir.Selector {
		// The field is meant, and so the key by which entries match it, if there is one.
		selector := found[0]
		found = s.keysThat(func(i int) bool { return s.same(i, selector) })
	}
	s.found[written] = found
	return found
}

// same reports whether two keys are known to be one expression.
func (s *keyScope) same(i, j int) bool {
	return i == j || s.exprs[i] == s.exprs[j] && s.exprs[i] != unparsed
}

// keysThat leaves out a key that repeats another, as a selector often repeats a match key.
func (s *keyScope) keysThat(means func(int) bool) []int {
	var found []int
	for i, key := range s.table.Keys {
		if !means(i) {
			continue
		}
		twin := slices.IndexFunc(found, func(j int) bool {
			other := s.table.Keys[j]
			return s.same(i, j) && (other.Name == key.Name || other.Kind == ir.Selector || key.Kind == ir.Selector)
		})
		if twin < 0 {
			found = append(found, i)
		} else if s.table.Keys[found[twin]].Kind == ir.Selector {
			found[twin] = i
		}
	}
	return found
}

// partOfKey resolves a slice of a field that lies within a key that is a wider slice of it.
func (s *keyScope) partOfKey(x *sliceExpr) (operand, bool) {
	field := normalForm(x.x, s.canonical)
	whole := shape{name: x.x.at().text, width: maxWidth}
	for i, key := range s.slices {
		if key == nil || normalForm(key.x, s.canonical) != field {
			continue
		}
		lo, width := s.bounds(x, whole)
		keyLo, keyWidth := s.bounds(key, whole)
		if slot := s.table.Keys[i].Slot; keyWidth == slot.Bits && keyLo <= lo && lo+width <= keyLo+keyWidth {
			return operand{node: x.node, value: ir.NewSlice(slot, lo-keyLo, width), present: ir.True}, true
		}
	}
	return operand{}, false
}

func (s *keyScope) unknown(x expr) {
	n := x.at()
	if len(s.table.Keys) == 0 {
		fail(n.pos, `table %s has no keys for a guard to test; write "otherwise"`, s.table.Name)
	}
	keys := namesOf(s.table.WrittenKeys(), func(k ir.Key) string { return k.Name })
	others := append(namesOf(s.table.WrittenKeys(), func(k ir.Key) string { return k.Expr }), "otherwise")
	advice := source.Suggest(n.text, slices.Concat(keys, others, s.constNames))
	if advice == "" {
		advice = hint("", keys, "its keys are")
	}
	fail(n.pos, "%s is not a key of table %s%s", n, s.table.Name, advice)
}
