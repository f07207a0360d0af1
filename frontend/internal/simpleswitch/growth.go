package simpleswitch

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// A packet's buffer has room for 512 bytes more than arrived, and all its copies get one of
// the same size. A deparser that needs more fails an assertion.
//
// The test costs the analyses precision, so it is left out where it cannot fail. A header
// that was extracted gives back no more than it took, so only the others can add bytes: those
// that the program makes valid, and those that are emitted twice. Their sum bounds the growth
// in one pass, and the test is made only once that bound is over 512.

const headroom = 512

// checkGrowth stops the switch if the packet outgrows its buffer.
func (s *Switch) checkGrowth(emits []ir.Emit) {
	added, all := Int(0), Int(0)
	for i, e := range emits {
		size := Pick(e.Header.Valid, sizeOf(e.Header), Int(0))
		all = all.Add(size)
		again := slices.ContainsFunc(emits[:i], func(earlier ir.Emit) bool { return earlier.Header == e.Header })
		if again || s.mayBeMade(e.Header) {
			added = added.Add(size)
		}
	}
	var arrived ir.Expr = &ir.Length{}
	if added.max.Sign() > 0 && s.recirculate.made != nil {
		s.arrivalLength = s.Temp("arrival_length", ir.SizeBits)
		total := s.Temp("added", ir.SizeBits)
		s.Store(total, s.Saturate(Unsigned(total).Add(added), ir.SizeBits, false).Low(ir.SizeBits))
		arrived, added = s.arrivalLength, Unsigned(total)
	}
	s.If(Int(headroom).Less(added), func() {
		room := s.Keep(Unsigned(arrived).Add(Int(headroom)).Sub(all))
		s.StopIf(ir.Some(room.negative(), has(room.Add(Int(1)))))
	}, nil)
}

func sizeOf(h *ir.Header) Number {
	fixed := Int(h.FixedBits() / 8)
	varbit, ok := varbitOf(h)
	if !ok {
		return fixed
	}
	return fixed.Add(spelt(Int(0).min, Int(varbit.Slot.Bits/8).max, inBytes(varbit.Len)))
}

// mayBeMade reports whether h may be valid though it was not extracted. A push or a pop
// hands that on to the whole of a stack.
func (s *Switch) mayBeMade(h *ir.Header) bool {
	for _, stack := range s.stacks {
		members := slices.Concat(stack.Elements...)
		if slices.Contains(members, h) {
			return slices.ContainsFunc(members, func(member *ir.Header) bool { return s.made[member] })
		}
	}
	return s.made[h]
}
