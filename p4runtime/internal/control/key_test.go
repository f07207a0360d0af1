package control

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

func masked(key ir.Key, mask uint64) ir.Key {
	key.Mask = ir.Uint(key.Slot.Bits, mask)
	return key
}

func TestWhatAKeyIsStoredAs(t *testing.T) {
	u := ir.Uint
	for name, c := range map[string]struct {
		key   ir.Key
		field Field
		want  ir.Match
		rank  int
	}{
		"exact":                          {keyOf(ir.Exact, 8), Field{Value: u(8, 5)}, ir.Exactly(u(8, 5)), 0},
		"bits in the padding go":         {keyOf(ir.Exact, 4), Field{Value: u(8, 0x35)}, ir.Exactly(u(4, 5)), 0},
		"bits outside the mask go":       {masked(keyOf(ir.Exact, 8), 0xf0), Field{Value: u(8, 0x35)}, ir.Exactly(u(8, 0x30)), 0},
		"a prefix ranks by its length":   {keyOf(ir.LPM, 8), Field{Value: u(8, 0xff), Length: 3}, ir.Masked(u(8, 0xe0), u(8, 0xe0)), 3},
		"a prefix counts the padding":    {keyOf(ir.LPM, 9), Field{Value: u(16, 0x1ff), Length: 9}, ir.Masked(u(9, 0x180), u(9, 0x180)), 9},
		"the smaller priority wins":      {keyOf(ir.Ternary, 8), Field{Value: u(8, 0x35), Second: u(8, 0x0f)}, ir.Masked(u(8, 5), u(8, 0x0f)), -7},
		"optional is ternary":            {keyOf(ir.Optional, 8), Field{Value: u(8, 5), Second: u(8, 0)}, ir.Any(8), -7},
		"a range of one value":           {keyOf(ir.Range, 4), Field{Value: u(8, 9), Second: u(8, 9)}, ir.Between(u(4, 9), u(4, 9)), -7},
		"a range ends at the last value": {keyOf(ir.Range, 4), Field{Value: u(8, 2), Second: u(8, 0x10)}, ir.Between(u(4, 2), u(4, 15)), -7},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(keyOf(ir.Selector, 3), c.key)
			ok(t, errOf(b.Add(b.t, Key{Fields: []Field{c.field}, Priority: 7}, send(1))))
			got := b.Installed().Table(b.t).Entries[0]
			if got.Matches[0] != ir.Any(3) || got.Matches[1] != c.want || got.Rank != c.rank {
				t.Errorf("stored %v with rank %d, want %v with %d", got.Matches, got.Rank, c.want, c.rank)
			}
			// A client can ask for the same entry again.
			again, expressible := KeyOf(b.t, got)
			if _, err := b.Find(b.t, again); !expressible || err != nil && c.field.Second.BitLen() <= c.key.Slot.Bits {
				t.Errorf("KeyOf = %+v, %v, which finds %v", again, expressible, err)
			}
		})
	}
}

func TestKeysThatTheSwitchRefuses(t *testing.T) {
	for words, c := range map[string]struct {
		kind   ir.MatchKind
		fields []Field
	}{
		"needs a value":      {ir.Exact, nil},
		"a value of 2 bytes": {ir.Exact, []Field{{Value: ir.Zero(16)}}},
		"/9 is no prefix":    {ir.LPM, []Field{{Value: ir.Zero(8), Length: 9}}},
		"/-1 is no prefix":   {ir.LPM, []Field{{Value: ir.Zero(8), Length: -1}}},
		"is empty":           {ir.Range, []Field{{Value: ir.Uint(8, 2), Second: ir.Uint(8, 1)}}},
	} {
		b := newBench(keyOf(c.kind, 8))
		wantRefusal(t, errOf(b.Add(b.t, Key{Fields: c.fields}, send(1))), words)
	}
}

func TestKeysThatAreStoredAlikeAreOneKey(t *testing.T) {
	b := newBench(masked(keyOf(ir.Exact, 8), 0xf0))
	ok(t, errOf(b.Add(b.t, byteKey(0x31), send(1))))
	wantRefusal(t, errOf(b.Add(b.t, byteKey(0x32), send(2))), "already has an entry")
	b.wantWarning(t, "has no other bits")
}

func TestLengthMaskAndPriorityTellKeysApart(t *testing.T) {
	zero := ir.Zero(8)
	routes, rules := newBench(keyOf(ir.LPM, 8)), newBench(keyOf(ir.Ternary, 8))
	ok(t, errOf(routes.Add(routes.t, Key{Fields: []Field{{Value: zero, Length: 0}}}, send(1))),
		errOf(routes.Add(routes.t, Key{Fields: []Field{{Value: zero, Length: 8}}}, send(2))),
		errOf(rules.Add(rules.t, Key{Fields: []Field{{Value: zero, Second: zero}}}, send(1))),
		errOf(rules.Add(rules.t, Key{Fields: []Field{{Value: zero, Second: ir.Ones(8)}}}, send(2))),
		errOf(rules.Add(rules.t, Key{Fields: []Field{{Value: zero, Second: zero}}, Priority: 1}, send(3))))
	wantRefusal(t, errOf(routes.Add(routes.t, Key{Fields: []Field{{Value: zero}}, Priority: 1}, send(3))), "already has an entry")
}

func TestMatchesForWhichAClientCannotAsk(t *testing.T) {
	gappy, span := ir.Masked(ir.Uint(8, 1), ir.Uint(8, 5)), ir.Between(ir.Uint(8, 1), ir.Uint(8, 2))
	matches := map[ir.MatchKind]ir.Match{ir.Exact: gappy, ir.LPM: gappy, ir.Range: gappy, ir.Ternary: span}
	for kind, m := range matches {
		b := newBench(keyOf(kind, 8))
		e := ir.Entry{Matches: []ir.Match{m}, Members: b.sends(2)}
		if _, expressible := KeyOf(b.t, e); expressible {
			t.Errorf("a key of the kind %s takes %v", kind, m)
		}
		if ok(t, b.AddSpelt(b.t, e)); !b.Installed().Table(b.t).Entries[0].Equal(e) {
			t.Errorf("%s: the entry is not stored as it is", kind)
		}
		for next := range matches {
			two := &ir.Table{Keys: []ir.Key{keyOf(kind, 8), keyOf(next, 8)}}
			if _, expressible := KeyOf(two, ir.Entry{Matches: []ir.Match{m, ir.Exactly(ir.Uint(8, 1))}}); expressible {
				t.Errorf("a key of the kind %s takes %v, if one of the kind %s follows", kind, m, next)
			}
		}
	}
}

func TestSpeltEntriesAreRefusedLikeOthers(t *testing.T) {
	b := exactBench()
	e := ir.Entry{Matches: []ir.Match{ir.Exactly(ir.Uint(8, 1))}, Members: b.sends(2)}
	ok(t, b.AddSpelt(b.t, e), b.SetDefaultSpelt(b.t, append(b.sends(3), b.sends(4)...)))
	wantRefusal(t, b.AddSpelt(b.t, e), "already has an entry")
	b.t.ConstDefault = true
	wantRefusal(t, b.SetDefaultSpelt(b.t, b.sends(5)), "is const")
	b.wantTable(t, "1>2 *>3|4")
}
