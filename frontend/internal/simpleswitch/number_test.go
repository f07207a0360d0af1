package simpleswitch

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// computed is a Number, with the integer that it must be for some values of the slots.
type computed struct {
	Number
	want *big.Int
	text string
}

type numbers struct {
	*rand.Rand
	slots []ir.Value
}

func (g *numbers) slot(bits int) (*ir.Slot, *big.Int) {
	value := ir.Uint(bits, []uint64{0, g.Uint64(), g.Uint64(), ^uint64(0), 1 << (bits - 1)}[g.IntN(5)])
	g.slots = append(g.slots, value)
	return &ir.Slot{ID: len(g.slots) - 1, Bits: bits}, value.Big()
}

func (g *numbers) leaf() computed {
	bits := 1 + g.IntN(9)
	slot, value := g.slot(bits)
	switch g.IntN(3) {
	case 0:
		n := g.IntN(600) - 200
		return computed{Int(n), big.NewInt(int64(n)), fmt.Sprint(n)}
	case 1:
		return computed{Signed(slot), wrapped(value, bits), fmt.Sprintf("int<%d> %v", bits, value)}
	}
	return computed{Unsigned(slot), value, fmt.Sprintf("bit<%d> %v", bits, value)}
}

func wrapped(n *big.Int, bits int) *big.Int {
	half := power(bits - 1)
	shifted := new(big.Int).Add(n, half)
	return shifted.Sub(shifted.Mod(shifted, power(bits)), half)
}

func (g *numbers) distance() (Number, uint) {
	slot, value := g.slot(1 + g.IntN(4))
	if g.IntN(2) == 0 {
		return Constant(value), uint(value.Uint64())
	}
	return Unsigned(slot), uint(value.Uint64())
}

func (g *numbers) number(depth int) computed {
	if depth == 0 {
		return g.leaf()
	}
	x, y, z := g.number(depth-1), g.number(g.IntN(depth)), new(big.Int)
	by, distance := g.distance()
	bits := 1 + g.IntN(12)
	choices := []computed{
		{x.Add(y.Number), new(big.Int).Add(x.want, y.want), "+"},
		{x.Sub(y.Number), new(big.Int).Sub(x.want, y.want), "-"},
		{x.Mul(y.Number), new(big.Int).Mul(x.want, y.want), "*"},
		{x.And(y.Number), new(big.Int).And(x.want, y.want), "&"},
		{x.Or(y.Number), new(big.Int).Or(x.want, y.want), "|"},
		{x.Xor(y.Number), new(big.Int).Xor(x.want, y.want), "^"},
		{x.Not(), new(big.Int).Not(x.want), "not, and not"},
		{x.shiftLeft(by), new(big.Int).Lsh(x.want, distance), fmt.Sprintf("<< %d, and not", distance)},
		{x.shiftRight(by), new(big.Int).Rsh(x.want, distance), fmt.Sprintf(">> %d, and not", distance)},
		{x.Wrap(bits), wrapped(x.want, bits), fmt.Sprintf("as int<%d>, and not", bits)},
		{x.cut(bits), new(big.Int).Mod(x.want, power(bits)), fmt.Sprintf("as bit<%d>, and not", bits)},
		{Unsigned(x.Equals(y.Number)), ir.Bool(x.want.Cmp(y.want) == 0).Big(), "=="},
		{Pick(x.Less(y.Number), x.Number, y.Number), z, "min"},
	}
	least, _ := hull(x.want, y.want)
	z.Set(least)
	c := choices[g.IntN(len(choices))]
	c.text = fmt.Sprintf("(%s %s %s)", x.text, c.text, y.text)
	return c
}

func TestNumbersAreIntegers(t *testing.T) {
	for seed := range uint64(2000) {
		g := &numbers{Rand: rand.New(rand.NewPCG(seed, 0))}
		n := g.number(1 + g.IntN(4))
		if n.want.Cmp(n.min) < 0 || n.want.Cmp(n.max) > 0 {
			t.Fatalf("%s is %v, but its bounds are %v and %v", n.text, n.want, n.min, n.max)
		}
		for _, bits := range []int{1 + g.IntN(n.Width()), n.Width(), n.Width() + 3} {
			if got, want := interp.Eval(n.Low(bits), g.slots), ir.Big(bits, n.want); got != want {
				t.Fatalf("the low %d bits of %s are %v, not %v", bits, n.text, want, got)
			}
		}
	}
}
