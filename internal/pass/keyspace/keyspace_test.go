package keyspace_test

import (
	"fmt"
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// within calls work with the space of the table acl, which has one key of 8 bits.
func within(t *testing.T, declarations, contract string, change func(*ir.Table), work func(*keyspace.Space)) {
	t.Helper()
	c := rules.Parse(t, fmt.Sprintf("secure:\n\tapply(acl, p)\ntables: %s\npolicy: table acl { %s }", declarations, contract))
	table := c.Program.Tables[0]
	if change != nil {
		change(table)
	}
	if !keyspace.With(table, c.Policy.Rows(table), work) {
		t.Fatal("the space is too large")
	}
}

func keys(k *keyspace.Space, first, last uint64) valueset.Set {
	return k.Match(0, ir.Between(ir.Uint(8, first), ir.Uint(8, last)))
}

func TestKeysLeftToTheDefault(t *testing.T) {
	for _, tc := range []struct {
		name, declarations, contract string
		first, last                  uint64 // none if last is below first
	}{
		{"every key can have an entry", "", "otherwise -> set();", 1, 0},
		{"a row that needs a miss", "", "key in 3..9 -> miss set();", 3, 9},
		{"another row allows an entry", "", "key in 3..9 -> miss set(); key in 5..20 -> hit put();", 3, 4},
		{"an action that no entry may have", "defaultOnly(acl)", "key in 3..9 -> set();", 3, 9},
		{"const entries", "constEntries(acl); entry(acl, span(0, 2), 1, skip()); entry(acl, span(10, 255), 1, skip())", "otherwise -> skip();", 3, 9},
	} {
		t.Run(tc.name, func(t *testing.T) {
			within(t, tc.declarations, tc.contract, nil, func(k *keyspace.Space) {
				if k.LeftToDefault() != keys(k, tc.first, tc.last) {
					t.Errorf("the keys left are not %d to %d", tc.first, tc.last)
				}
				if got := keyspace.NeedsDefault(k.Table, k.Rows); got != (tc.first <= tc.last) {
					t.Errorf("NeedsDefault = %v", got)
				}
			})
		})
	}
}

func TestMaskBoundsTheKeys(t *testing.T) {
	mask := func(t *ir.Table) { t.Keys[0].Mask = ir.Uint(8, 0x0f) }
	within(t, "", "key > 9 -> miss set();", mask, func(k *keyspace.Space) {
		if k.LeftToDefault() != keys(k, 10, 15) || k.Missing(nil) != keys(k, 0, 15) {
			t.Error("keys outside the mask count as possible")
		}
	})
}

func TestLawfulDefault(t *testing.T) {
	for _, tc := range []struct{ name, declarations, contract, want string }{
		{"the program's own", "", "key == 1 -> miss skip() | miss set();", "skip()"},
		{"the program's own, if no key needs it", "", "otherwise -> hit set();", "skip()"},
		{"the program's own, though an earlier action would do", "miss(acl, put(9))", "key == 1 -> miss skip() | miss put();", "put(9)"},
		{"the least argument that all rows allow", "", "key == 1 -> miss set(value in 3..9); key == 2 -> miss set(value in 7..20);", "set(7)"},
		{"a later action", "", "key == 1 -> miss set(value in 3) | miss put(value in 5); key == 2 -> miss put();", "put(5)"},
		{"either of two rows for a key", "", "key == 1 -> miss set(value in 3); key in 1..2 -> miss set(value in 5);", "set(5)"},
		{"rows without a common argument", "", "key == 1 -> miss set(value in 3); key == 2 -> miss set(value in 4);", "none"},
		{"rows without a common action", "", "key == 1 -> miss set(); key == 2 -> miss put();", "none"},
		{"a const default cannot be replaced", "constDefault(acl); defaultOnly(acl)", "key == 1 -> set();", "none"},
		{"an action that the switch refuses as the default", "constEntries(acl); tableOnly(acl)", "otherwise -> set();", "none"},
		{"an action that is allowed only on a hit", "constEntries(acl); entry(acl, 1, 1, set(1))", "otherwise -> hit set() | miss put(value in 2);", "put(2)"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			within(t, tc.declarations, tc.contract, nil, func(k *keyspace.Space) {
				got := "none"
				if call, exists := k.LawfulDefault(); exists {
					got = call.String()
				}
				if got != tc.want {
					t.Errorf("got %s, want %s", got, tc.want)
				}
			})
		})
	}
}

func TestEachArgumentOfADefaultHasItsOwnSet(t *testing.T) {
	within(t, "constEntries(acl)", "otherwise -> set(value in 3..9);", nil, func(k *keyspace.Space) {
		alt := &k.Rows[0].Alternatives[0]
		alt.Action.Params = append(alt.Action.Params, ir.Param{Name: "more", Slot: &ir.Slot{Bits: 4}})
		alt.Args = append(alt.Args, policy.Type{Set: ir.Set{ir.Exactly(ir.Uint(4, 5))}})
		if call, _ := k.LawfulDefault(); call.String() != "set(3, 5)" {
			t.Errorf("got %s", call)
		}
	})
}

func TestAllowingNeedsEveryCall(t *testing.T) {
	within(t, "", "key < 10 -> hit set(value in 1); key in 5..20 -> put(); otherwise -> skip();", nil, func(k *keyspace.Space) {
		call := func(action int, value uint64) ir.Invocation {
			return ir.Invocation{Action: k.Table.Actions[action], Args: []ir.Value{ir.Uint(8, value)}}
		}
		if k.Allowing(true, call(1, 1), call(2, 1)) != keys(k, 5, 9) {
			t.Error("the keys that allow both calls are not 5 to 9")
		}
		if k.Allowing(false, call(1, 1)) != valueset.Empty || k.Allowing(true, call(1, 2)) != valueset.Empty {
			t.Error("a call is allowed on a miss, or with another argument")
		}
	})
}

func TestKeysLieSideBySide(t *testing.T) {
	c := rules.Parse(t, "secure:\n\tapply(spread, p, b)\npolicy: table spread { key > 4 -> skip(); }")
	table := c.Program.Tables[0]
	table.Keys[1].Mask = ir.Uint(8, 0xf0)
	got := "nothing"
	keyspace.With(table, c.Policy.Rows(table), func(k *keyspace.Space) {
		secondIsNotZero := k.Not(k.Match(8, ir.Exactly(ir.Zero(8))))
		got = fmt.Sprint(k.Width, k.Least(k.Intersect(k.Intersect(k.Guards[0], k.Possible), secondIsNotZero)))
	})
	if want := fmt.Sprint(16, []ir.Value{ir.Uint(8, 5), ir.Uint(8, 16)}); got != want {
		t.Errorf("the width and the least key are %s, want %s", got, want)
	}
}
