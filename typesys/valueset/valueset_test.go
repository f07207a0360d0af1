package valueset_test

import (
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// The tests hold sets of 6-bit values against their truth tables.
const width = 6

// table has bit x set if the value x is in a set.
type table uint64

func tabulate(in func(x uint64) bool) (t table) {
	for x := range uint64(1 << width) {
		if in(x) {
			t |= 1 << x
		}
	}
	return t
}

func (t table) has(x uint64) bool { return t>>x&1 == 1 }

// field returns n bits of x, from a position.
func field(x uint64, at, n int) ir.Value { return ir.Uint(n, x>>(width-at-n)) }

// checker is a property under test, with its space.
type checker struct {
	*rapid.T
	*valueset.Space
}

func check(t *testing.T, property func(checker)) {
	rapid.Check(t, func(t *rapid.T) {
		c := checker{t, valueset.NewSpace()}
		for range 10 { // in one space, which grows and reuses its cache
			property(c)
		}
	})
}

// build makes the set of a table with Branch alone.
func (c checker) build(t table) valueset.Set {
	var below func(pos int, prefix uint64) valueset.Set
	below = func(pos int, prefix uint64) valueset.Set {
		switch {
		case pos < width:
			return c.Branch(pos, below(pos+1, 2*prefix), below(pos+1, 2*prefix+1))
		case t.has(prefix):
			return valueset.Full
		}
		return valueset.Empty
	}
	return below(0, 0)
}

func (c checker) want(what string, got valueset.Set, want table) {
	members := tabulate(func(x uint64) bool { return c.Contains(got, ir.Uint(width, x)) })
	if members != want || got != c.build(want) {
		c.Fatalf("%s: got set %d with %064b, want set %d with %064b", what, got, members, c.build(want), want)
	}
}

func (c checker) upTo(n int) int { return rapid.IntRange(0, n).Draw(c.T, "number") }

func (c checker) value(n int) ir.Value {
	return ir.Uint(n, uint64(c.upTo(1<<n-1))*0x25) // an odd factor spreads rapid's small numbers
}

func (c checker) match(n int) ir.Match {
	a, b := c.value(n), c.value(n)
	return []ir.Match{ir.Masked(a, b), ir.Between(a, b), ir.Prefix(a, c.upTo(n)), ir.Exactly(a)}[c.upTo(3)]
}

// table returns any set, or one with structure.
func (c checker) table() table {
	if c.upTo(1) == 0 {
		return table(rapid.Uint64().Draw(c.T, "table") * 0x9e3779b97f4a7c15)
	}
	set := ir.Set{c.match(width), c.match(width)}[:c.upTo(2)]
	return tabulate(func(x uint64) bool { return set.Contains(ir.Uint(width, x)) })
}

func TestAlgebra(t *testing.T) {
	check(t, func(c checker) {
		x, y, z := c.table(), c.table(), c.table()
		a, b := c.build(x), c.build(y)
		c.want("Intersect", c.Intersect(a, b), x&y)
		c.want("Union", c.Union(a, b), x|y)
		c.want("Minus", c.Minus(a, b), x&^y)
		c.want("Not", c.Not(a), ^x)
		c.want("UnionAll", c.UnionAll([]valueset.Set{a, b, c.build(z)}), x|y|z)
		c.want("UnionAll of none", c.UnionAll(nil), 0)
		mask := c.value(width)
		c.want("Flip", c.Flip(a, mask), tabulate(func(v uint64) bool { return x.has(v ^ mask.Uint64()) }))
		if a != valueset.Empty && a != valueset.Full {
			pos, zero, one := c.Split(a)
			bit := uint64(1) << (width - 1 - pos)
			c.want("Split at 0", zero, tabulate(func(v uint64) bool { return x.has(v &^ bit) }))
			c.want("Split at 1", one, tabulate(func(v uint64) bool { return x.has(v | bit) }))
		}
	})
}

func TestMatches(t *testing.T) {
	check(t, func(c checker) {
		at := c.upTo(width - 2)
		n := 1 + c.upTo(width-at-2)
		m, other, last := c.match(n), c.match(n), c.match(width-at-n)
		in := func(m ir.Match, at int) table {
			return tabulate(func(x uint64) bool { return m.Contains(field(x, at, m.A.Width())) })
		}
		c.want("Match", c.Match(at, m), in(m, at))
		c.want("Matches", c.Matches(at, ir.Set{m, other}), in(m, at)|in(other, at))
		c.want("Prepend", c.Prepend(at, m, c.Match(at+n, last)), in(m, at)&in(last, at+n))
		c.want("Key", c.Key([]ir.Match{m, last}), in(m, 0)&in(last, n))
		v := c.value(width)
		c.want("Value", c.Value(v), 1<<v.Uint64())
	})
}

func TestSummaries(t *testing.T) {
	check(t, func(c checker) {
		x := c.table()
		a, least := c.build(x), ir.Uint(width, uint64(bits.TrailingZeros64(uint64(x))))
		if v, ok := c.Single(a, width); ok != (bits.OnesCount64(uint64(x)) == 1) || ok && v != least {
			c.Fatalf("Single of %064b is %s, %t", x, v, ok)
		}
		if x == 0 {
			return
		}
		if lo, hi := c.Min(a, width), c.Max(a, width); lo != least || hi != ir.Uint(width, uint64(bits.Len64(uint64(x))-1)) {
			c.Fatalf("the bounds of %064b are %s and %s", x, lo, hi)
		}
		var varies uint64
		for v := range uint64(1 << width) {
			if x.has(v) {
				varies |= v ^ least.Uint64()
			}
		}
		if got, want := c.Known(a, width), ir.Masked(least, ir.Uint(width, ^varies)); got != want {
			c.Fatalf("Known of %064b is %s, want %s", x, got, want)
		}
	})
}

func TestRemap(t *testing.T) {
	check(t, func(c checker) {
		x, moves := c.table(), make([]valueset.Move, c.upTo(3))
		goesTo := map[int]int{}
		for i := range moves {
			n := 1 + c.upTo(width-1)
			moves[i] = valueset.Move{From: c.upTo(width - n), To: c.upTo(width - n), Bits: n}
			for j := range n {
				if _, taken := goesTo[moves[i].From+j]; !taken {
					goesTo[moves[i].From+j] = moves[i].To + j
				}
			}
		}
		c.want("Remap", c.Remap(c.build(x), moves...), tabulate(func(image uint64) bool {
			var mask, bits uint64 // what image demands of a member
			for from, to := range goesTo {
				mask, bits = mask|1<<(width-1-from), bits|field(image, to, 1).Uint64()<<(width-1-from)
			}
			return x&tabulate(func(v uint64) bool { return v&mask == bits }) != 0
		}))
	})
}

func (c checker) expr(slots []*ir.Slot, n, depth int) ir.Expr {
	sub := func(n int) ir.Expr { return c.expr(slots, n, depth-1) }
	switch kind := c.upTo(7); {
	case depth == 0 && kind == 7:
		return &ir.Const{Value: c.value(n)}
	case depth == 0:
		return ir.Resize(slots[kind%2], n)
	case kind == 4:
		return ir.NewMux(sub(1), ir.NewNot(sub(n)), sub(n))
	case kind == 5:
		return ir.NewSlice(ir.NewBinary(ir.Concat, sub(n), sub(2)), c.upTo(2), n)
	case kind == 6:
		return ir.Resize(ir.NewIn(sub(3), ir.Set{c.match(3), c.match(3)}), n)
	}
	return ir.Resize(ir.NewBinary(ir.Op(c.value(4).Uint64())%ir.Concat, sub(3), sub(3)), n)
}

func TestCond(t *testing.T) {
	slots := []*ir.Slot{{ID: 0, Name: "x", Bits: 3}, {ID: 1, Name: "y", Bits: 3}}
	hold := func(c checker, e ir.Expr) {
		c.want(ir.ExprString(e), c.Cond(e, map[*ir.Slot]int{slots[0]: 0, slots[1]: 3}), tabulate(func(v uint64) bool {
			return !interp.Eval(e, []ir.Value{field(v, 0, 3), field(v, 3, 3)}).IsZero()
		}))
	}
	check(t, func(c checker) {
		hold(c, ir.NewSlice(c.expr(slots, 3, 1+c.upTo(2)), c.upTo(2), 1))
		e := ir.NewBinary(ir.Op(c.value(4).Uint64())%(ir.Concat+1), slots[0], slots[1])
		hold(c, ir.NewSlice(e, c.upTo(e.Width()-1), 1))
	})
}

func TestWithin(t *testing.T) {
	s := valueset.NewSpace()
	x, y := &ir.Slot{Bits: 32}, &ir.Slot{Bits: 32}
	equal := func() { s.Cond(ir.NewBinary(ir.Eq, x, y), map[*ir.Slot]int{x: 0, y: 32}) }
	if s.Within(1000, equal) || s.Size() > 1002 {
		t.Errorf("an exponential set was not stopped: %d nodes", s.Size())
	}
	if s.Within(100, func() { s.Within(1<<20, equal) }) {
		t.Error("an inner limit lifted an outer one")
	}
	if s.Within(100, func() { s.Cond(&ir.Has{Bytes: x}, nil) }) {
		t.Error("a test of the packet counted as a function of the slots")
	}
	v, got := ir.Shl.Apply(ir.Ones(128), ir.Uint(8, 3)), ir.Value{}
	if !s.Within(1000, func() { got, _ = s.Single(s.Value(v), 128) }) || got != v {
		t.Errorf("after a stop, the set of %s has %s", v, got)
	}
}
