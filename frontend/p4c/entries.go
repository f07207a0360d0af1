package p4c

import (
	"slices"
	"strconv"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// lowerEntries gives a table the program's own entries. BMv2 takes no others then, also
// if they are not const.
func (l *tableLowerer) lowerEntries(table Node, t *ir.Table, entries Node) {
	t.ConstEntries = true
	for i, n := range entries.Get("value").List("entries") {
		parts := l.keysetParts(n.Get("keys"))
		if len(parts) == 1 && parts[0].Kind() == "DefaultExpression" {
			parts = slices.Repeat(parts, len(t.Keys))
		}
		if len(parts) != len(t.Keys) {
			n.Fail("this entry has %d values for %d keys", len(parts), len(t.Keys))
		}
		e := ir.Entry{Pos: n.Pos(), Priority: l.priority(n, i+1), Members: []ir.Invocation{l.invocation(table, n.Get("action"))}}
		prefix := 0
		restore := l.at(n)
		for k, key := range t.Keys {
			m := l.backEnd.compiledMatch(parts[k], key, l.match(parts[k], key.Slot.Bits))
			if key.Kind == ir.LPM {
				prefix = m.B.Width() - m.B.Not().BitLen()
			}
			e.Matches = append(e.Matches, m)
		}
		restore()
		simpleswitch.AddEntry(t, e, prefix)
	}
}

// priority returns BMv2's number for an entry, of which the smallest wins.
func (l *tableLowerer) priority(entry Node, position int) int {
	for _, a := range entry.Annotations("priority") {
		return l.annotationInts(a, 1)[0]
	}
	return position
}

// annotationInts returns the numbers in an annotation, of which it must have at least some.
func (l *tableLowerer) annotationInts(annotation Node, atLeast int) []int {
	var numbers []int
	for _, operand := range annotation.Operands() {
		if operand.Kind() != "AnnotationToken" {
			numbers = append(numbers, l.exprs.integer(operand, 1<<31-1))
		} else if text := operand.Text("text"); text != "," {
			n, err := strconv.ParseInt(text, 0, 32)
			if err != nil {
				annotation.Fail("this annotation needs plain numbers")
			}
			numbers = append(numbers, int(n))
		}
	}
	if len(numbers) < atLeast {
		annotation.Fail("this annotation needs a number")
	}
	return numbers
}

// match lowers one part of a keyset. BMv2 compares the bounds of a range as unsigned.
func (l *tableLowerer) match(n Node, bits int) ir.Match {
	switch n.Kind() {
	case "DefaultExpression":
		return ir.Any(bits)
	case "Mask":
		return ir.Masked(l.exprs.literal(n.Get("left"), bits), l.exprs.literal(n.Get("right"), bits))
	case "Range":
		return ir.Between(l.exprs.literal(n.Get("left"), bits), l.exprs.literal(n.Get("right"), bits))
	}
	return ir.Exactly(l.exprs.literal(n, bits))
}

// matchSet is match for a select, whose signed ranges p4c honours.
func (l *tableLowerer) matchSet(n Node, t *Type) ir.Set {
	m := l.match(n, t.Bits)
	if !m.IsRange || !t.Signed || t.Bits == 0 || m.A.Bit(t.Bits-1) == m.B.Bit(t.Bits-1) {
		return ir.Set{m}
	}
	if m.B.Bit(t.Bits - 1) {
		return nil
	}
	return ir.Set{ir.Between(m.A, ir.Ones(t.Bits)), ir.Between(ir.Zero(t.Bits), m.B)}
}

// keysetParts flattens the lists in a keyset.
func (l *tableLowerer) keysetParts(n Node) []Node {
	if n.Kind() != "ListExpression" {
		return []Node{n}
	}
	defer deeper(l.m)()
	var parts []Node
	for _, c := range n.List("components") {
		parts = append(parts, l.keysetParts(c)...)
	}
	return parts
}
