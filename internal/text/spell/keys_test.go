package spell_test

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/text/spell"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

func TestTerms(t *testing.T) {
	s := valueset.NewSpace()
	fields := []spell.Field{{Name: "a", Spelt: "a", Bits: 8}, {Name: "h", Spelt: "h.isValid()", At: 8, Bits: 1}}
	a := func(lo, hi uint64) valueset.Set { return s.Match(0, ir.Between(ir.Uint(8, lo), ir.Uint(8, hi))) }
	valid := s.Match(8, ir.Exactly(ir.Bool(true)))
	odd := s.Match(0, ir.Masked(ir.Uint(8, 1), ir.Uint(8, 1)))
	const tooLong = "too long"
	for _, c := range []struct {
		keys         valueset.Set
		terms, items int
		want         string
	}{
		{valueset.Full, 1, 1, "true"},
		{s.Not(a(7, 7)), 1, 1, "a != 7"},
		{s.Minus(s.Not(a(100, 120)), valid), 1, 1, "!(a in 100..120) && !h.isValid()"},
		{odd, 1, 1, "a in 1 &&& 1"},
		{s.Union(a(1, 1), a(3, 3)), 1, 2, "a in {1, 3}"},
		{s.Union(a(1, 1), a(6, 6)), 1, 1, tooLong},
		{s.Union(s.Intersect(a(1, 4), valid), a(2, 2)), 2, 1, "a in 1..4 && h.isValid() || a == 2"},
		{s.Union(s.Intersect(a(1, 4), valid), a(2, 2)), 1, 1, tooLong},
	} {
		got := tooLong
		if terms, ok := spell.Terms(s, c.keys, fields, spell.Limits{Terms: c.terms, Items: c.items}); ok {
			got = strings.Join(terms, " || ")
		}
		if got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
