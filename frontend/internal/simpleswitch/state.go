package simpleswitch

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// The externs that outlive a packet: registers, counters and meters.

// Result stores what an extern has computed.
type Result func(Number)

// indexBits is the width of the unsigned int to which BMv2 cuts an index before it tests it.
const indexBits = 32

// inRange lowers body for an index below size. BMv2 skips an access that is out of range.
func (s *Switch) inRange(index Number, size int, body func(index ir.Expr)) {
	index = s.asUnsigned(index, indexBits)
	s.If(index.Less(Int(size)), func() { body(index.exact()) }, nil)
}

// ReadRegister is register.read. A cell is unsigned.
func (s *Switch) ReadRegister(r *ir.Register, index Number, result Result) {
	s.inRange(index, r.Size, func(i ir.Expr) { result(s.load(r, i)) })
}

func (s *Switch) load(r *ir.Register, index ir.Expr) Number {
	cell := s.Temp("cell", r.Bits)
	s.Emit(&ir.Load{Dst: cell, Register: s.listed(r), Index: index})
	return Unsigned(cell)
}

// WriteRegister is register.write.
func (s *Switch) WriteRegister(r *ir.Register, index, value Number) {
	s.inRange(index, r.Size, func(i ir.Expr) {
		s.Emit(&ir.Store{Register: s.listed(r), Index: i, Value: value.Low(r.Bits)})
	})
}

// ReadCell is a register as an operand, in P4-14's JSON. An index out of range stops the switch.
func (s *Switch) ReadCell(r *ir.Register, index Number) Number {
	return s.load(r, s.checkedIndex(r, index))
}

// WriteCell is a register as the target of a primitive.
func (s *Switch) WriteCell(r *ir.Register, index, value Number) {
	i := s.checkedIndex(r, index)
	s.Emit(&ir.Store{Register: s.listed(r), Index: i, Value: value.Low(r.Bits)})
}

func (s *Switch) checkedIndex(r *ir.Register, index Number) ir.Expr {
	index = s.once(s.asUnsigned(index, 64))
	s.StopIf(ir.NewNot(index.Less(Int(r.Size))))
	return index.exact()
}

func (s *Switch) listed(r *ir.Register) *ir.Register {
	if !slices.Contains(s.Program.Registers, r) {
		s.Program.Registers = append(s.Program.Registers, r)
	}
	return r
}

// Tally is counter.count. Only the control plane sees the count, and it is trusted.
func (s *Switch) Tally(index Number) { s.asUnsigned(index, indexBits) }

// ExecuteMeter is meter.execute_meter.
func (s *Switch) ExecuteMeter(m *ir.Meter, index Number, result Result) {
	s.inRange(index, m.Size, func(i ir.Expr) { s.measure(m, i, result) })
}

func (s *Switch) measure(m *ir.Meter, index ir.Expr, result Result) {
	if !slices.Contains(s.Program.Meters, m) {
		s.Program.Meters = append(s.Program.Meters, m)
	}
	step := &ir.Measure{Dst: s.Temp("colour", 2), Meter: m, Index: index, Cost: build.Size(1)}
	if m.Bytes {
		step.Cost = &ir.Length{}
	}
	s.Emit(step)
	result(Unsigned(step.Dst))
}

// DirectMeter is a meter with a bucket for each entry of a table.
type DirectMeter struct {
	*ir.Meter
	// Colour is where the colour goes. Any action may say so, also one that is lowered
	// after the table. While it is nil, p4c leaves the meter out.
	Colour Result
	// Read, if set, is the call that stands for each measurement in a policy's contracts.
	Read *ir.Call
}

// Attach makes a direct meter colour every hit of a lookup, before whichever action runs.
func (s *Switch) Attach(apply *ir.Apply, m *DirectMeter) {
	for i, arm := range apply.Arms {
		apply.Arms[i] = append(s.Capture(func() {
			s.later(func() {
				if m.Colour == nil {
					return
				}
				m.Table = apply.Table
				if apply.Hit == nil {
					apply.Hit = s.Temp("hit", 1)
				}
				s.If(apply.Hit, func() { s.colour(m) }, nil)
			})
		}), arm...)
	}
}

func (s *Switch) colour(m *DirectMeter) {
	measure := func() { s.measure(m.Meter, nil, m.Colour) }
	if m.Read == nil {
		measure()
		return
	}
	s.Call(&ir.Call{Extern: m.Read.Extern, Args: slices.Clone(m.Read.Args)}, measure)
}
