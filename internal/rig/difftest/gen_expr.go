package difftest

import (
	"fmt"
	"math/big"
	"slices"
)

// scalar is a type: bit<W>, int<W> or bool.
type scalar struct {
	bits            int
	signed, boolean bool
}

var (
	byteType = scalar{bits: 8}
	boolType = scalar{bits: 1, boolean: true}
)

func (t scalar) String() string {
	switch {
	case t.boolean:
		return "bool"
	case t.signed:
		return fmt.Sprintf("int<%d>", t.bits)
	}
	return fmt.Sprintf("bit<%d>", t.bits)
}

type variable struct {
	name string
	scalar
}

func (g *generator) numberType() scalar {
	t := scalar{bits: pick(g, 1, 2, 3, 4, 7, 8, 8, 8, 8, 8, 9, 12, 16, 16, 16, 24, 32, 32, 33, 48, 64, 65, 128)}
	t.signed = g.signs && t.bits > 1 && g.chance(50)
	return t
}

func (g *generator) anyType() scalar {
	if g.chance(10) {
		return boolType
	}
	return g.numberType()
}

// bitsOf returns an unsigned number that packets often hold.
func (g *generator) bitsOf(width int) *big.Int {
	bytes := make([]byte, (width+7)/8)
	filler := pick[byte](g, 0, 0, 0xff)
	for i := range bytes {
		bytes[i] = filler
		if g.chance(20) || i == len(bytes)-1 {
			bytes[i] = g.smallByte()
		}
	}
	n := new(big.Int).SetBytes(bytes)
	return n.And(n, ones(width))
}

func ones(width int) *big.Int {
	n := new(big.Int).Lsh(big.NewInt(1), uint(width))
	return n.Sub(n, big.NewInt(1))
}

// spell returns the literal of type t that has some bits.
func spell(t scalar, bits *big.Int) string {
	switch {
	case t.boolean:
		return fmt.Sprint(bits.Sign() != 0)
	case !t.signed:
		return fmt.Sprintf("%dw%#x", t.bits, bits)
	case bits.Bit(t.bits-1) == 0:
		return fmt.Sprintf("%ds%d", t.bits, bits)
	}
	return fmt.Sprintf("((%s) %dw%#x)", t, t.bits, bits)
}

func (g *generator) literal(t scalar) string { return spell(t, g.bitsOf(t.bits)) }

// convert returns e as another type, by the casts that P4 allows.
func convert(e string, from, to scalar) string {
	switch {
	case from == to:
		return e
	case from.boolean:
		return convert("((bit<1>) "+e+")", scalar{bits: 1}, to)
	case to.boolean:
		return "((bool) " + convert(e, from, scalar{bits: 1}) + ")"
	case from.signed == to.signed || from.bits == to.bits:
		return fmt.Sprintf("((%s) %s)", to, e)
	case to.bits == 1:
		return convert(convert(e, from, scalar{bits: from.bits}), scalar{bits: from.bits}, to)
	}
	resized := scalar{bits: to.bits, signed: from.signed}
	return convert(convert(e, from, resized), resized, to)
}

// scope is what the code in hand can use.
type scope struct {
	*generator
	variables []variable
	readOnly  []variable
	plain     bool // it has nothing but those: no headers, and no calls
}

// operand returns a variable, more often one that needs no cast.
func (s *scope) operand(t scalar) string {
	all := slices.Concat(s.variables, s.readOnly, s.readOnly)
	fitting := slices.DeleteFunc(slices.Clone(all), func(v variable) bool { return v.scalar != t })
	if len(fitting) > 0 && s.chance(60) {
		all = fitting
	}
	v := pick(s.generator, all...)
	return convert(v.name, v.scalar, t)
}

// someType returns the type of one of the variables that hold numbers.
func (s *scope) someType() scalar {
	if v := pick(s.generator, slices.Concat(s.variables, s.readOnly)...); !v.boolean {
		return v.scalar
	}
	return byteType
}

// element returns a field of a stack's element, at an index that is seldom out of range.
func (s *scope) element() variable {
	index := s.operand(scalar{bits: 1})
	switch {
	case s.stackSize == 4 || s.chance(3):
		index = s.value(scalar{bits: 2}, s.IntN(2))
	case s.chance(2):
		index = s.operand(scalar{bits: 2, signed: true})
	}
	f := pick(s.generator, s.tag...)
	return variable{fmt.Sprintf("hdr.tags[%s].%s", index, f.name), f.scalar}
}

// value returns an expression of type t.
func (s *scope) value(t scalar, depth int) string {
	if t.boolean {
		return s.condition(depth)
	}
	if depth == 0 {
		return s.operand(t)
	}
	inner := func(t scalar) string {
		if s.chance(25) {
			return s.literal(t)
		}
		return s.value(t, s.IntN(depth))
	}
	binary := func(operators ...string) func() string {
		return func() string {
			return fmt.Sprintf("(%s %s %s)", s.value(t, depth-1), pick(s.generator, operators...), inner(t))
		}
	}
	return choose(s.generator, []option[string]{
		{"", 6, true, func() string { return s.operand(t) }},
		{"", 6, true, binary("+", "-", "*", "&", "|", "^")},
		{"saturation", 3, true, binary("|+|", "|-|")},
		{"unary", 2, true, func() string { return "(" + pick(s.generator, "~", "-") + s.value(t, depth-1) + ")" }},
		{"shift", 4, true, func() string { return s.shift(t, depth) }},
		{"cast", 3, true, func() string { from := s.someType(); return convert(s.value(from, depth-1), from, t) }},
		{"slice", 3, true, func() string { return s.slice(t, depth) }},
		{"concat", 2, true, func() string {
			x, y := s.numberType(), s.numberType()
			y.signed = x.signed // p4c makes ill-typed code of a mix
			y.bits = max(y.bits, 2)
			joined := fmt.Sprintf("(%s ++ %s)", s.value(x, depth-1), inner(y))
			return convert(joined, scalar{bits: x.bits + y.bits, signed: x.signed}, t)
		}},
		{"mux", 2, true, func() string { return fmt.Sprintf("(%s ? %s : %s)", s.condition(depth-1), inner(t), inner(t)) }},
		{"element", 2, s.stacks && !s.plain, func() string { e := s.element(); return convert(e.name, e.scalar, t) }},
		{"truth", 1, true, func() string { return convert(s.condition(depth-1), boolType, t) }},
	}...)
}

func (s *scope) shift(t scalar, depth int) string {
	by := fmt.Sprint(s.IntN(min(t.bits+2, 130)))
	if s.chance(50) {
		by = s.value(scalar{bits: pick(s.generator, 2, 3, 8)}, 0)
	}
	return fmt.Sprintf("(%s %s %s)", s.value(t, depth-1), pick(s.generator, "<<", ">>"), by)
}

func (s *scope) slice(t scalar, depth int) string {
	from := s.someType()
	text, bits := s.sliceOf(s.value(from, depth-1), from.bits)
	return convert(text, scalar{bits: bits}, t)
}

func (g *generator) sliceOf(e string, width int) (text string, bits int) {
	lo := g.IntN(width)
	bits = 1 + g.IntN(width-lo)
	return fmt.Sprintf("%s[%d:%d]", e, lo+bits-1, lo), bits
}

// condition returns an expression of type bool.
func (s *scope) condition(depth int) string {
	compare := func() string {
		t := s.someType()
		other := pick(s.generator, s.literal(t), s.value(t, 0))
		return fmt.Sprintf("(%s %s %s)", s.value(t, depth), pick(s.generator, "==", "!=", "<", "<=", ">", ">="), other)
	}
	equality := func(pairs ...[2]string) func() string {
		return func() string {
			pair := pick(s.generator, pairs...)
			return fmt.Sprintf("(%s %s %s)", pair[0], pick(s.generator, "==", "!="), pair[1])
		}
	}
	return choose(s.generator, []option[string]{
		{"", 10, true, compare},
		{"", 3, true, func() string { return s.operand(boolType) }},
		{"not", 2, depth > 0, func() string { return "(!" + s.condition(depth-1) + ")" }},
		{"logic", 4, depth > 0, func() string {
			return fmt.Sprintf("(%s %s %s)", s.condition(depth-1), pick(s.generator, "&&", "||", "==", "!="), s.condition(depth-1))
		}},
		{"isValid", 3, !s.plain, func() string { return pick(s.generator, s.plainHeaders()...).name + ".isValid()" }},
		{"union isValid", 1, !s.plain && s.unions, func() string { return pick(s.generator, "hdr.u", "hdr.us[1]") + ".isValid()" }},
		{"equal headers", 1, !s.plain, equality([2]string{"hdr.a", "hdr.b"}, [2]string{"meta.inner", s.otherStruct})},
		{"equal stacks", 1, !s.plain && s.stacks, equality([2]string{"hdr.tags", "hdr.spare"}, [2]string{"hdr.tags[0]", "hdr.tags[1]"})},
		{"equal unions", 1, !s.plain && s.unions, equality([2]string{"hdr.u", "hdr.us[0]"})},
		{"equal varbits", 3, !s.plain && s.varbits, equality([2]string{"hdr.p.data", "hdr.q.data"}, [2]string{"hdr.p", "hdr.q"})},
		{"enums", 1, !s.plain, equality([2]string{"meta.colour", "colour_t.GREEN"}, [2]string{"(code_t) hdr.first.next", "code_t.ONE"})},
	}...)
}
