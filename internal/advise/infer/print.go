package infer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/text/spell"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// lineWidth is where a long row is broken.
const lineWidth = 100

// print returns the contracts that allow all but what r rules out. They have no row for the
// keys that may do anything.
func (s *search) print(r restriction, withReasons bool) string {
	contracts := map[int][]string{}
	for _, sub := range s.restricted(r) {
		var lines []string
		why, isConfined := s.confinedFor[sub]
		if withReasons && isConfined {
			lines = comment(why)
		}
		for _, keys := range s.rows(sub, r) {
			if withReasons && !isConfined {
				lines = append(lines, s.reasons(sub, keys, r)...)
			}
			lines = append(lines, s.row(sub, keys, r)...)
		}
		if sub.table == nil {
			contracts[sub.at] = append(contracts[sub.at], strings.Join(lines, "\n")+"\n")
		} else {
			contracts[sub.at] = append(contracts[sub.at], fmt.Sprintf("table %s {\n    %s\n}\n", sub.spelt, strings.Join(lines, "\n    ")))
		}
	}
	return s.placed(contracts)
}

// rows returns the sets of keys for which the same decisions are ruled out, and some are.
func (s *search) rows(sub *subject, r restriction) []valueset.Set {
	rows, bound := []valueset.Set{valueset.Full}, valueset.Empty
	for _, a := range sub.actions {
		for _, p := range s.split(r[a], sub.keyBits) {
			rows, bound = s.refine(rows, p.Head), s.Union(bound, p.Head)
		}
	}
	rows = slices.DeleteFunc(rows, func(keys valueset.Set) bool { return s.Intersect(keys, bound) == valueset.Empty })
	slices.SortFunc(rows, func(a, b valueset.Set) int { return s.Min(a, sub.keyBits).Cmp(s.Min(b, sub.keyBits)) })
	return rows
}

func (s *search) row(sub *subject, keys valueset.Set, r restriction) []string {
	if sub.table == nil {
		a := sub.actions[0]
		return []string{fmt.Sprintf("%s %s -> %s;", sub.spelt, s.values(sub.keys[0], keys), s.values(a.args[0], s.Minus(keys, r[a])))}
	}
	guard, calls := s.guard(sub, keys), s.alternatives(sub, keys, r)
	if line := guard + " -> " + strings.Join(calls, " | ") + ";"; len(line) <= lineWidth {
		return []string{line}
	}
	lines := strings.Split(strings.ReplaceAll(guard, " || ", "\n|| "), "\n")
	for i, call := range calls {
		switch last := len(lines) - 1; {
		case i == 0:
			lines = append(lines, "    -> "+call)
		case len(lines[last])+len(call) < lineWidth:
			lines[last] += " | " + call
		default:
			lines = append(lines, "     | "+call)
		}
	}
	lines[len(lines)-1] += ";"
	return lines
}

// alternatives returns what a table may do for the keys of one row.
func (s *search) alternatives(sub *subject, keys valueset.Set, r restriction) []string {
	mustHit := s.mustHit(sub, keys, r)
	var calls []string
	for _, a := range sub.actions {
		allowed := s.resultsOf(a, s.Minus(keys, r[a]))
		switch {
		case !mustHit:
			calls = append(calls, s.calls(a, allowed, s.argument)...)
		case a.hit != nil:
			calls = append(calls, s.calls(a, s.Intersect(allowed, s.along(a.hit, s.Value(ir.Bool(true)))), s.argument)...)
		case mayHit(sub.table, a.source):
			for _, call := range s.calls(a, allowed, s.argument) {
				calls = append(calls, policy.Hit.Prefix()+call)
			}
		}
	}
	return calls
}

// mustHit reports whether a row rules out a constant default action, and has to say so with
// "hit": the program can tell, or no other row allows that action, which would be an error.
func (s *search) mustHit(sub *subject, keys valueset.Set, r restriction) bool {
	t := sub.table
	if !t.ConstDefault {
		return false
	}
	a := sub.actions[t.Default.Action.Index]
	mayMiss := s.keysOf(sub, s.Minus(s.call(a, t.Default, false), r[a]))
	return mayMiss == valueset.Empty || s.tellsHits[t] && s.Intersect(keys, mayMiss) == valueset.Empty
}

func fieldsOf(axes []*axis) []spell.Field {
	fields := make([]spell.Field, len(axes))
	for i, x := range axes {
		fields[i] = spell.Field{Name: x.name, Spelt: x.spelt, At: x.at, Bits: x.bits}
	}
	return fields
}

// calls returns the alternatives that allow just some hits and arguments of an action.
func (s *search) calls(a *action, results valueset.Set, argument func(*axis, valueset.Set) string) []string {
	var calls []string
	boxes, _ := spell.Boxes(s.Space, results, fieldsOf(a.results), spell.NoLimit)
	for _, b := range boxes {
		word := ""
		var args []string
		for i, x := range a.results {
			switch {
			case b[i] == valueset.Full:
			case x != a.hit:
				args = append(args, argument(x, b[i]))
			case s.valuesOf(x, b[i]) == s.Value(ir.Bool(true)):
				word = policy.Hit.Prefix()
			default:
				word = policy.Miss.Prefix()
			}
		}
		isConstMiss := word == policy.Miss.Prefix() && a.table.ConstDefault
		if isConstMiss && s.Intersect(b.Set(s.Space), s.call(a, a.table.Default, false)) == valueset.Empty {
			continue // no switch can do it, and no policy may say so
		}
		calls = append(calls, word+a.spelt+"("+strings.Join(args, ", ")+")")
	}
	return calls
}

func (s *search) argument(x *axis, decisions valueset.Set) string {
	return x.spelt + " in " + s.values(x, decisions)
}

// guard returns the shorter of a condition on keys and the negation of its opposite.
func (s *search) guard(sub *subject, keys valueset.Set) string {
	if keys == valueset.Full {
		return "otherwise"
	}
	plain, negated := s.condition(sub, keys), "!("+s.condition(sub, s.Not(keys))+")"
	if len(negated) < len(plain) {
		return negated
	}
	return plain
}

func (s *search) condition(sub *subject, keys valueset.Set) string {
	terms, _ := spell.Terms(s.Space, keys, fieldsOf(sub.keys), spell.Limits{Terms: spell.NoLimit, Items: spell.NoLimit})
	return strings.Join(terms, " || ")
}

// values returns what some decisions have on an axis, as a policy writes a set.
func (s *search) values(x *axis, decisions valueset.Set) string {
	items, _ := spell.Items(s.Space, s.valuesOf(x, decisions), x.bits, spell.NoLimit)
	return spell.Set(x.name, items)
}
