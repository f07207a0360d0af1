package keyspace_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

const contestBits, contestGroups = 4, 3

// contenders draws a table of prefixes, or one of masks and ranges with any ranks.
func contenders(t *rapid.T) []keyspace.Contender {
	value := func() ir.Value { return ir.Uint(contestBits, rapid.Uint64Range(0, 1<<contestBits-1).Draw(t, "value")) }
	isRouting := rapid.Bool().Draw(t, "routing")
	all := make([]keyspace.Contender, rapid.IntRange(0, 6).Draw(t, "entries"))
	for i := range all {
		c := keyspace.Contender{Rank: rapid.IntRange(0, contestBits).Draw(t, "rank"), Group: rapid.IntRange(0, contestGroups-1).Draw(t, "group")}
		c.Widened = rapid.IntRange(0, 9).Draw(t, "widened") == 9
		switch a, b := value(), value(); {
		case isRouting:
			c.Matches = []ir.Match{ir.Prefix(a, c.Rank)}
		case a.Cmp(b) < 0:
			c.Matches = []ir.Match{ir.Between(a, b)}
		default:
			c.Matches = []ir.Match{ir.Masked(a, b)}
		}
		all[i] = c
	}
	return all
}

func TestWinnersKeyByKey(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		all, space := contenders(t), valueset.NewSpace()
		outcome, exact := keyspace.Winners(space, all, contestGroups, 1<<20)
		if !exact {
			t.Fatal("gave up")
		}
		for n := range uint64(1) << contestBits {
			key := ir.Uint(contestBits, n)
			matches := func(c keyspace.Contender) bool { return ir.Set(c.Matches).Contains(key) }
			isTakenAbove := func(rank int) bool {
				return slices.ContainsFunc(all, func(c keyspace.Contender) bool { return c.Rank > rank && !c.Widened && matches(c) })
			}
			if got, want := space.Contains(outcome.Misses, key), !isTakenAbove(-1); got != want {
				t.Fatalf("key %d: misses is %t", n, got)
			}
			for group, keys := range outcome.Wins {
				wins := func(c keyspace.Contender) bool { return c.Group == group && matches(c) && !isTakenAbove(c.Rank) }
				if got := space.Contains(keys, key); got != slices.ContainsFunc(all, wins) {
					t.Fatalf("key %d: that group %d wins is %t", n, group, got)
				}
			}
		}
	})
}

func TestWinnersGivesUpPastItsLimit(t *testing.T) {
	odd := keyspace.Contender{Matches: []ir.Match{ir.Masked(ir.Uint(8, 0x55), ir.Uint(8, 0x55))}}
	if _, exact := keyspace.Winners(valueset.NewSpace(), []keyspace.Contender{odd}, 1, 2); exact {
		t.Error("a mask of four bits fits in two nodes")
	}
}

func TestPrefixesHaveNoLimit(t *testing.T) {
	var routes []keyspace.Contender
	for _, length := range []int{0, 3, 8} {
		routes = append(routes, keyspace.Contender{Matches: []ir.Match{ir.Prefix(ir.Uint(8, 0x55), length)}, Rank: length})
	}
	if _, exact := keyspace.Winners(valueset.NewSpace(), routes, 1, 0); !exact {
		t.Error("three routes are too many")
	}
}
