package spell

// A set of keys has several fields side by side. It is written as a union of boxes, each of which
// tests every field on its own: a in 1..4 && b == 2 || a == 7.

import (
	"math"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// Field is a key of a table or an argument of an action, and its place in a set.
type Field struct {
	Name     string // in the program, which decides how a value is shown
	Spelt    string // as a policy writes it
	At, Bits int
}

// IsValid ends the spelling of a key that is a header's validity.
const IsValid = ".isValid()"

// NoLimit lets a text be of any length.
const NoLimit = math.MaxInt

// Limits bound the length of a condition.
type Limits struct {
	Terms int // joined by ||
	Items int // in one set
}

// Terms returns conjunctions whose union is a set of keys, which constrains only the given
// fields. It returns false if they would pass a limit.
func Terms(s *valueset.Space, keys valueset.Set, fields []Field, limits Limits) ([]string, bool) {
	boxes, ok := Boxes(s, keys, fields, limits.Terms)
	if !ok {
		return nil, false
	}
	var terms []string
	for _, box := range boxes {
		var tests []string
		for i, field := range fields {
			if box[i] == valueset.Full {
				continue
			}
			test, ok := field.test(s, s.Remap(box[i], valueset.Move{From: field.At, Bits: field.Bits}), limits.Items)
			if !ok {
				return nil, false
			}
			tests = append(tests, test)
		}
		if len(tests) == 0 {
			tests = []string{"true"}
		}
		terms = append(terms, strings.Join(tests, " && "))
	}
	return terms, true
}

// test returns the shortest condition that f has one of some values.
func (f Field) test(s *valueset.Space, values valueset.Set, maxItems int) (string, bool) {
	if v, ok := s.Single(values, f.Bits); ok {
		return f.equals(v), true
	}
	if v, ok := s.Single(s.Not(values), f.Bits); ok {
		return f.Spelt + " != " + v.Show(f.Name), true
	}
	inside, insideFits := Items(s, values, f.Bits, maxItems)
	outside, outsideFits := Items(s, s.Not(values), f.Bits, maxItems)
	in, notIn := f.Spelt+" in "+Set(f.Name, inside), "!("+f.Spelt+" in "+Set(f.Name, outside)+")"
	if outsideFits && (!insideFits || len(notIn) < len(in)) {
		return notIn, true
	}
	return in, insideFits
}

func (f Field) equals(v ir.Value) string {
	switch {
	case !strings.HasSuffix(f.Spelt, IsValid):
		return f.Spelt + " == " + v.Show(f.Name)
	case v.IsZero():
		return "!" + f.Spelt
	}
	return f.Spelt
}

// Box has a set for each of some fields, at that field's place. It stands for their intersection.
type Box []valueset.Set

// Set returns the set that b stands for.
func (b Box) Set(s *valueset.Space) valueset.Set {
	all := valueset.Full
	for _, set := range b {
		all = s.Intersect(all, set)
	}
	return all
}

// Boxes returns boxes whose union is a set, which constrains only the given fields. Each is as
// wide in its first field as the rest of it allows, so they may overlap. It returns false if it
// finds more than limit.
func Boxes(s *valueset.Space, set valueset.Set, fields []Field, limit int) ([]Box, bool) {
	if set == valueset.Empty {
		return nil, true
	}
	if len(fields) == 0 {
		return []Box{nil}, true
	}
	parts, ok := Parts(s, set, fields[0].At+fields[0].Bits, limit)
	if !ok {
		return nil, false
	}
	var all []Box
	for _, p := range parts {
		head := p.Head
		for _, other := range parts {
			if s.Minus(p.Rest, other.Rest) == valueset.Empty {
				head = s.Union(head, other.Head)
			}
		}
		rests, ok := Boxes(s, p.Rest, fields[1:], limit)
		if !ok {
			return nil, false
		}
		for _, rest := range rests {
			all = append(all, append(Box{head}, rest...))
		}
	}
	for i := len(all) - 1; i >= 0; i-- {
		if others := slices.Delete(slices.Clone(all), i, i+1); union(s, others) == set {
			all = others
		}
	}
	return all, len(all) <= limit
}

func union(s *valueset.Space, boxes []Box) valueset.Set {
	all := valueset.Empty
	for _, box := range boxes {
		all = s.Union(all, box.Set(s))
	}
	return all
}

// Part is the values of some leading bits that leave one and the same set of the later bits.
type Part struct{ Head, Rest valueset.Set }

// Parts splits a set at a position, and leaves out the part whose rest is empty. It returns
// false if there are more than limit.
func Parts(s *valueset.Space, set valueset.Set, at, limit int) ([]Part, bool) {
	known := map[valueset.Set][]Part{}
	fits := true
	var visit func(valueset.Set) []Part
	visit = func(set valueset.Set) []Part {
		if set == valueset.Empty || !fits {
			return nil
		}
		pos, zero, one := s.Split(set)
		if set == valueset.Full || pos >= at {
			return []Part{{valueset.Full, set}}
		}
		if parts, ok := known[set]; ok {
			return parts
		}
		var parts []Part
		for _, p := range visit(zero) {
			parts = append(parts, Part{s.Branch(pos, p.Head, valueset.Empty), p.Rest})
		}
		for _, p := range visit(one) {
			head := s.Branch(pos, valueset.Empty, p.Head)
			if i := slices.IndexFunc(parts, func(q Part) bool { return q.Rest == p.Rest }); i >= 0 {
				parts[i].Head = s.Union(parts[i].Head, head)
			} else {
				parts = append(parts, Part{head, p.Rest})
			}
		}
		known[set], fits = parts, fits && len(parts) <= limit
		return parts
	}
	parts := visit(set)
	return parts, fits
}
