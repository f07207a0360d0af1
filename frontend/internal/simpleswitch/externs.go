package simpleswitch

import (
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// The externs that work on one packet. Those that ask for a copy are in copies.go.

// Drop is mark_to_drop, on fields of the standard metadata. group may be nil.
func (s *Switch) Drop(spec, group *ir.Slot) {
	s.Write(spec, Int(dropPort))
	if group != nil {
		s.Write(group, Int(0))
	}
}

// DropPacket is P4-14's drop.
func (s *Switch) DropPacket() { s.Drop(s.standard.egressSpec, s.standard.multicastGroup) }

// Random gives a number from lo to hi, or nothing if there is none.
func (s *Switch) Random(lo, hi Number, result Result) {
	lo, hi = s.Keep(s.asUnsigned(lo, 64)), s.Keep(s.asUnsigned(hi, 64))
	s.If(ir.NewNot(hi.Less(lo)), func() {
		n := Unsigned(s.Choose("random@"+strconv.Itoa(s.Origin.Pos.Line), hi.Width(), false))
		result(Pick(ir.Some(n.Less(lo), hi.Less(n)), lo, n))
	}, nil)
}

// Truncate keeps the smallest length that it is given.
func (s *Switch) Truncate(length Number) {
	if s.InParser() {
		s.Fail("p4ifc cannot follow a parser that truncates the packet")
	}
	if s.keep == nil {
		s.truncated, s.keep, s.mostKept = s.Temp("truncated", 1), s.Temp("keep", ir.SizeBits), Int(0)
	}
	length = s.Saturate(s.asUnsigned(length, 64), ir.SizeBits, false)
	if length.max.Cmp(s.mostKept.max) > 0 {
		s.mostKept = Constant(length.max)
	}
	n := s.Kept(length.Low(ir.SizeBits))
	s.Store(s.keep, ir.NewMux(ir.All(s.truncated, ir.NewBinary(ir.Lt, s.keep, n)), s.keep, n))
	s.Set(s.truncated, 1)
}

// Log is log_msg, which ends the process unless its format takes just as many values as it gets.
func (s *Switch) Log(format string, values int) {
	if !takes(format, values) {
		s.Warn("this log_msg stops the switch: BMv2 does not find a {} for each value, and skips one at the start or right after another")
		s.stop()
	}
}

// takes scans a format as BMv2 does: it never looks at the first character, nor at the
// one after a value.
func takes(format string, values int) bool {
	found := 0
	for at := 1; at < len(format); at++ {
		if format[at] != '{' || format[at-1] == '\\' {
			continue
		}
		end := at
		for {
			next := strings.IndexByte(format[end:], '}')
			if next < 0 {
				return false
			}
			end += next + 1
			if format[end-2] != '\\' {
				break
			}
		}
		found++
		at = end
	}
	return found == values
}
