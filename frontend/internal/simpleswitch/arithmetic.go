package simpleswitch

import (
	"fmt"
	"math/big"

	"github.com/p4ifc/p4ifc/ir"
)

// The operations on numbers that need statements: a temporary, or a stop of the switch.

// Keep returns the present value of n, which is cheap to repeat.
func (m *Machine) Keep(n Number) Number {
	if _, known := n.Value(); known {
		return n
	}
	return spelt(n.min, n.max, m.Kept(n.exact()))
}

// once is Keep for a number that is used before anything is assigned.
func (m *Machine) once(n Number) Number {
	if _, known := n.Value(); known {
		return n
	}
	return spelt(n.min, n.max, m.Once(n.exact()))
}

// asUnsigned converts n to an unsigned C++ type, which keeps its low bits. For a negative
// number that throws an exception, which nothing catches.
func (m *Machine) asUnsigned(n Number, bits int) Number {
	if n.mayBeNegative() {
		n = m.once(n)
		m.StopIf(n.negative())
		_, hi := hull(n.max, new(big.Int))
		n = bounded(new(big.Int), hi, n.Low)
	}
	return n.cut(bits)
}

// AsInt converts n to a C++ int, which saturates.
func (m *Machine) AsInt(n Number) Number { return m.Saturate(n, 32, true) }

// Saturate returns the bit<bits>, or the int<bits>, that is nearest to n.
func (m *Machine) Saturate(n Number, bits int, signed bool) Number {
	if n.Fits(bits, signed) {
		return n
	}
	lo, hi := Int(0), Constant(unsignedMax(bits))
	if signed {
		lo, hi = Constant(signedMin(bits)), Constant(signedMax(bits))
	}
	n = m.once(n)
	nearest := Pick(n.Less(lo), lo, Pick(hi.Less(n), hi, n))
	if _, known := nearest.Value(); known {
		return nearest
	}
	return bounded(lo.min, hi.max, nearest.Low)
}

// Divide returns x / y for ir.Div, and x % y for ir.Rem. BMv2 asserts that x is not
// negative and that y is positive.
func (m *Machine) Divide(op ir.Op, x, y Number) Number {
	x, y = m.once(x), m.once(y)
	m.StopIf(ir.Some(x.negative(), y.Less(Int(1))))
	return x.divide(op, y)
}

// ShiftLeft returns x << by.
func (m *Machine) ShiftLeft(x, by Number) Number {
	const distanceBits = 12
	by = m.asUnsigned(by, 32)
	if !by.Fits(distanceBits, false) {
		by = m.once(by)
		far := Constant(unsignedMax(distanceBits)).Less(by)
		m.UnmodelledIf(far, fmt.Sprintf("this may shift left by %v bits or more", power(distanceBits)))
		by = by.cut(distanceBits)
	}
	return x.shiftLeft(by)
}

// ShiftRight returns x >> by.
func (m *Machine) ShiftRight(x, by Number) Number { return x.shiftRight(m.asUnsigned(by, 32)) }

// Each lowers code once for each value of an index into a stack. One that is out of range
// stops the switch.
func (m *Machine) Each(index Number, size int, lower func(i int)) {
	index = m.Keep(m.asUnsigned(index, 64))
	var from func(i int)
	from = func(i int) {
		m.Enter()
		defer m.Leave()
		switch {
		case i == size:
			m.stop()
		case index.max.Cmp(big.NewInt(int64(i))) == 0:
			lower(i)
		default:
			m.If(index.Equals(Int(i)), func() { lower(i) }, func() { from(i + 1) })
		}
	}
	from(0)
}

func (m *Machine) stop() {
	m.Emit(&ir.Abort{})
	m.stuck = m.stuck || m.InParser() && m.Branches == 0
}

// Variable returns a temporary that can hold each of some numbers, and what stores in it.
func (m *Machine) Variable(values ...Number) (variable Number, store func(Number)) {
	lo, hi := values[0].min, values[0].max
	for _, n := range values {
		lo, hi = hull(lo, hi, n.min, n.max)
	}
	slot := m.Temp("element", Number{min: lo, max: hi}.Width())
	return spelt(lo, hi, slot), func(n Number) { m.Store(slot, n.Low(slot.Bits)) }
}
