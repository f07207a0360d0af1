package simpleswitch

import (
	"math/big"
	"math/bits"

	"github.com/p4ifc/p4ifc/ir"
)

// Stack is a stack of headers or of unions. In a parser its counter is a constant, as
// parser.go explains. It gets a slot only in a program that reads it elsewhere.
type Stack struct {
	Name     string
	Elements [][]*ir.Header // a header, or the members of a union
	Unions   bool

	id      int
	counter *ir.Slot
}

// NewStack declares a stack. Its name is the one by which a State counts on it.
func (m *Machine) NewStack(name string, elements [][]*ir.Header, unions bool) *Stack {
	s := &Stack{Name: name, Elements: elements, Unions: unions, id: len(m.stacks)}
	for _, element := range elements {
		if len(element) != len(elements[0]) {
			m.Fail("the elements of %s have different types", name)
		}
		for i, h := range element {
			m.requireSameShape(h, elements[0][i])
		}
	}
	if m.has.counters {
		s.counter = m.Temp("next_index", bits.Len(uint(len(elements)))+1)
	}
	m.stacks = append(m.stacks, s)
	return s
}

// Count returns the index of the stack's next element.
func (m *Machine) Count(s *Stack) Number {
	if !m.InParser() {
		m.needs.counters = true
	}
	return m.count(s)
}

func (m *Machine) count(s *Stack) Number {
	if m.InParser() || s.counter == nil {
		return Int(m.counters[s])
	}
	return spelt(new(big.Int), big.NewInt(int64(len(s.Elements))), s.counter)
}

// LastIndex returns one less than Count, in a size_t.
func (m *Machine) LastIndex(s *Stack) Number { return m.Count(s).Sub(Int(1)).cut(64) }

func (m *Machine) setCount(s *Stack, n Number) {
	if s.counter != nil {
		m.Store(s.counter, n.Low(s.counter.Bits))
	}
	if !m.InParser() {
		return
	}
	value, _ := n.Value()
	if to := int(value.Int64()); to != m.counters[s] {
		if m.Branches > 0 {
			m.Fail("BMv2 cannot change a stack under a condition in a parser")
		}
		m.counters[s] = to
	}
}

// Next returns the index of the element that an extract fills. If the stack is full it
// ends the parse, and reports false.
func (m *Machine) Next(s *Stack) (int, bool) {
	m.requireParser()
	if next := m.counters[s]; next < len(s.Elements) {
		return next, true
	}
	m.RejectIf(ir.True, m.ErrorCode("StackOutOfBounds"))
	m.stuck = m.stuck || m.Branches == 0
	return 0, false
}

// Filled counts the element that has just been extracted.
func (m *Machine) Filled(s *Stack) { m.setCount(s, Int(m.counters[s]+1)) }

// CopyStack copies each header of src, and its counter.
func (m *Machine) CopyStack(dst, src *Stack) {
	if len(dst.Elements) != len(src.Elements) {
		m.Fail("%s and %s have different sizes", dst.Name, src.Name)
	}
	for i, element := range dst.Elements {
		m.CopyUnion(element, src.Elements[i])
	}
	m.setCount(dst, m.count(src))
}

// CopyUnion copies each member of src.
func (m *Machine) CopyUnion(dst, src []*ir.Header) {
	if len(dst) != len(src) {
		m.Fail("the two sides of this assignment have different types")
	}
	for i, h := range dst {
		m.CopyHeader(h, src[i])
	}
}

// Shift is push_front for a positive distance, and pop_front for a negative one. BMv2
// swaps elements, so the vacated ones keep the values that fell off the other end.
func (m *Machine) Shift(s *Stack, by int) {
	size := len(s.Elements)
	by = max(-size, min(by, size))
	moved := m.count(s).Add(Int(by))
	m.setCount(s, Pick(moved.negative(), Int(0), Pick(Int(size).Less(moved), Int(size), moved)))

	from := make([]int, size) // which element each one gets
	for i := range from {
		from[i] = i
	}
	for i := size - 1; by > 0 && i >= by; i-- {
		from[i], from[i-by] = from[i-by], from[i]
	}
	for i := 0; by < 0 && i < size+by; i++ {
		from[i], from[i-by] = from[i-by], from[i]
	}
	m.permute(s, from)
	if s.Unions {
		return // BMv2 does nothing to invalidate a union
	}
	vacated := s.Elements[:max(by, 0)]
	if by < 0 {
		vacated = s.Elements[size+by:]
	}
	for _, element := range vacated {
		m.Invalidate(element[0])
	}
}

// ShiftBy is Shift for a distance that may be known only at run time.
func (m *Machine) ShiftBy(s *Stack, distance Number, direction int) {
	distance = m.once(m.asUnsigned(distance, 64))
	size := Int(len(s.Elements))
	whole := size.Less(distance)
	m.Each(Pick(whole, size, distance), len(s.Elements)+1, func(by int) { m.Shift(s, direction*by) })
}

// permute gives each element the whole storage of another, cycle by cycle.
func (m *Machine) permute(s *Stack, from []int) {
	storage := func(element int) (slots []*ir.Slot) {
		for _, h := range s.Elements[element] {
			slots = append(slots, m.storage(h)...)
		}
		return slots
	}
	for start := range from {
		if from[start] == start {
			continue
		}
		var first []ir.Expr
		for _, slot := range storage(start) {
			first = append(first, m.Kept(slot))
		}
		at := start
		for from[at] != start {
			next := from[at]
			source := storage(next)
			for i, slot := range storage(at) {
				m.Store(slot, source[i])
			}
			from[at] = at
			at = next
		}
		for i, slot := range storage(at) {
			m.Store(slot, first[i])
		}
		from[at] = at
	}
}
