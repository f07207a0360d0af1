package v1model

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir"
)

// The externs that outlive a packet: registers, meters and action profiles.

const maxCells = 1<<32 - 1

// inRange lowers body for an index below size. BMv2 skips an access that is out of range.
func (s *simpleSwitch) inRange(index *p4c.Object, size int, body func(index ir.Expr)) {
	i := p4c.Resized(s.Scalar(index), max(index.Type.Bits, 1))
	cond := ir.True
	if bound := ir.Uint(64, uint64(size)); bound.BitLen() <= i.Width() {
		cond = ir.NewBinary(ir.Lt, i, &ir.Const{Value: bound.Resize(i.Width())})
	}
	s.If(cond, func() { body(i) }, nil)
}

// access lowers register.read and register.write.
func (s *simpleSwitch) access(c *p4c.Call) {
	r := s.register(c.Instance)
	if c.Name == "write" {
		s.inRange(s.Value(c, 0), r.Size, func(i ir.Expr) {
			s.Emit(&ir.Store{Register: r, Index: i, Value: s.scalar(c, 1, r.Bits)})
		})
		return
	}
	s.inRange(s.Value(c, 1), r.Size, func(i ir.Expr) {
		cell := s.Temp("cell", r.Bits)
		s.Emit(&ir.Load{Dst: cell, Register: r, Index: i})
		s.result(c, 0, cell)
	})
}

func (s *simpleSwitch) register(in *p4c.Instance) *ir.Register {
	if s.registers[in] == nil {
		if len(in.Type.Args) == 0 || s.TypeOf(in.Type.Args[0]).Kind != p4c.Scalar || s.TypeOf(in.Type.Args[0]).Bits == 0 {
			in.Node.Fail("BMv2's registers hold only bit<W> and int<W>")
		}
		r := &ir.Register{Name: in.Name, Pos: in.Node.Pos(), Bits: s.TypeOf(in.Type.Args[0]).Bits, Size: s.Int(in.Arg(0), maxCells)}
		s.registers[in], s.Program.Registers = r, append(s.Program.Registers, r)
	}
	return s.registers[in]
}

type meter struct {
	*ir.Meter
	colour ir.Expr // where a direct meter's colour goes
}

func (s *simpleSwitch) meter(in *p4c.Instance) *meter {
	if s.meters[in] == nil {
		m, unit := &ir.Meter{Name: in.Name, Pos: in.Node.Pos()}, 0
		if in.Type.Name == "meter" {
			m.Size, unit = s.Int(in.Arg(0), maxCells), 1
		}
		m.Bytes = s.EnumName(in.Arg(unit)) == "bytes"
		s.meters[in] = &meter{Meter: m}
	}
	return s.meters[in]
}

func (s *simpleSwitch) measure(m *ir.Meter, index, dst ir.Expr) {
	if !slices.Contains(s.Program.Meters, m) {
		s.Program.Meters = append(s.Program.Meters, m)
	}
	step := &ir.Measure{Dst: s.Temp("colour", 2), Meter: m, Index: index, Cost: ir.NewConst(ir.SizeBits, 1)}
	if m.Bytes {
		step.Cost = &ir.Length{}
	}
	s.Emit(step)
	s.Store(dst, step.Dst)
}

func (s *simpleSwitch) executeMeter(c *p4c.Call) {
	m := s.meter(c.Instance)
	s.inRange(s.Value(c, 0), m.Size, func(i ir.Expr) { s.measure(m.Meter, i, s.Scalar(s.Value(c, 1))) })
}

// Implement implements p4c.Architecture.
func (s *simpleSwitch) Implement(apply *ir.Apply, properties map[string]*p4c.Instance) {
	if in := properties["implementation"]; in != nil {
		apply.Table.Profile = s.profile(in)
	}
	// A direct meter colours every hit, before whichever action runs.
	if in := properties["meters"]; in != nil && s.meter(in).colour != nil {
		m := s.meter(in)
		if m.Table = apply.Table; apply.Hit == nil {
			apply.Hit = s.Temp("hit", 1)
		}
		for i, arm := range apply.Arms {
			apply.Arms[i] = append(s.Capture(func() {
				s.If(apply.Hit, func() { s.measure(m.Meter, nil, m.colour) }, nil)
			}), arm...)
		}
	}
}

func (s *simpleSwitch) profile(in *p4c.Instance) *ir.Profile {
	if s.profiles[in] == nil {
		p := &ir.Profile{Name: in.Name, Selector: in.Type.Name == "action_selector"}
		if p.Selector {
			p.Hash = s.algorithm(in.Arg(0))
		} else if in.Type.Name != "action_profile" {
			in.Node.Fail("a table's implementation is an action_profile or an action_selector")
		}
		s.profiles[in] = p
	}
	return s.profiles[in]
}
