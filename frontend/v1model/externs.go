package v1model

import (
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir"
)

// Defines implements p4c.Architecture.
func (*simpleSwitch) Defines(extern string) bool {
	return slices.Contains([]string{
		"counter", "direct_counter", "meter", "direct_meter", "register", "action_profile", "action_selector", "Checksum16",
	}, extern)
}

// Call implements p4c.Architecture.
func (s *simpleSwitch) Call(c *p4c.Call) bool {
	model := s.model(c)
	if model != nil {
		s.Extern(c, func() { model(c) })
	}
	return model != nil
}

// model returns what an extern does, or nil if v1model has no such extern.
func (s *simpleSwitch) model(c *p4c.Call) func(*p4c.Call) {
	name := c.Name
	if c.Instance != nil {
		name = c.Instance.Type.Name + "." + name
	}
	switch name {
	case "counter.count", "direct_counter.count", "digest", "log_msg":
		return func(*p4c.Call) {} // only the control plane sees these, and it is trusted
	case "mark_to_drop":
		return s.markToDrop
	case "assert", "assume":
		return func(c *p4c.Call) { s.If(ir.NewNot(s.scalar(c, 0, 1)), func() { s.Emit(&ir.Abort{}) }, nil) }
	case "random":
		return s.random
	case "hash":
		return s.hash
	case "verify_checksum", "verify_checksum_with_payload":
		return s.verifyChecksum
	case "update_checksum", "update_checksum_with_payload":
		return s.updateChecksum
	case "truncate":
		return s.truncate
	case "clone", "clone3", "clone_preserving_field_list":
		return s.askClone
	case "resubmit", "resubmit_preserving_field_list":
		return func(c *p4c.Call) { s.ask(&s.resubmit, s.preserved(c, 0)) }
	case "recirculate", "recirculate_preserving_field_list":
		return func(c *p4c.Call) { s.ask(&s.recirculate, s.preserved(c, 0)) }
	case "register.read", "register.write":
		return s.access
	case "meter.execute_meter":
		return s.executeMeter
	case "direct_meter.read":
		return func(c *p4c.Call) { s.meter(c.Instance).colour = s.Scalar(s.Value(c, 0)) }
	}
	return nil
}

// scalar returns an argument, cut or extended with zeros.
func (s *simpleSwitch) scalar(c *p4c.Call, i, bits int) ir.Expr {
	return p4c.Resized(s.Scalar(s.Value(c, i)), bits)
}

// result assigns to an argument.
func (s *simpleSwitch) result(c *p4c.Call, i int, value ir.Expr) {
	s.Store(s.Scalar(s.Value(c, i)), value)
}

func (s *simpleSwitch) markToDrop(c *p4c.Call) {
	std := s.std
	if c.Arity() > 0 {
		std = s.Value(c, 0)
	}
	spec, group := std.Field("egress_spec"), std.Field("mcast_grp")
	if spec == nil || group == nil {
		s.Fail("mark_to_drop needs the standard metadata")
	}
	s.Store(s.Scalar(spec), ir.NewConst(ir.SizeBits, dropPort))
	s.Store(s.Scalar(group), ir.NewConst(ir.SizeBits, 0))
}

func (s *simpleSwitch) random(c *p4c.Call) {
	bits := min(64, max(s.Value(c, 1).Type.Bits, s.Value(c, 2).Type.Bits, 1))
	lo, hi := s.Kept(s.scalar(c, 1, bits)), s.Kept(s.scalar(c, 2, bits))
	s.If(ir.NewNot(ir.NewBinary(ir.Lt, hi, lo)), func() {
		n := s.Choose("random@"+strconv.Itoa(s.Origin().Pos.Line), bits, false)
		s.result(c, 0, ir.NewMux(ir.Some(ir.NewBinary(ir.Lt, n, lo), ir.NewBinary(ir.Lt, hi, n)), lo, n))
	}, nil)
}

func (s *simpleSwitch) algorithm(n p4c.Node) ir.HashAlgorithm {
	name := s.EnumName(n)
	for a := ir.CRC16; a <= ir.Identity; a++ {
		if a.String() == name {
			return a
		}
	}
	n.Fail("BMv2 cannot load a program that uses HashAlgorithm.%s", name)
	return 0
}

// digest returns the hash of data. A checksum leaves out the fields of invalid headers.
func (s *simpleSwitch) digest(algorithm p4c.Node, data *p4c.Object, checksum bool) *ir.Hash {
	h := &ir.Hash{Algorithm: s.algorithm(algorithm)}
	data.Walk(func(o *p4c.Object) {
		if o.Expr == nil || o.Expr.Width() == 0 {
			return
		}
		part := ir.HashPart{Value: o.Expr, Len: o.Len}
		if checksum && o.Owner != nil {
			if part.Len == nil {
				part.Len = ir.NewConst(ir.SizeBits, uint64(o.Expr.Width()))
			}
			part.Len = ir.NewMux(o.Owner.Valid, part.Len, ir.NewConst(ir.SizeBits, 0))
		}
		h.Parts = append(h.Parts, part)
	})
	return h
}

// hash is base + H mod max, in 64 bits; a max of 0 gives base.
func (s *simpleSwitch) hash(c *p4c.Call) {
	var h ir.Expr = s.digest(c.Arg(1), s.Value(c, 3), false)
	limit := s.scalar(c, 4, 64)
	switch v, known := ir.ConstValue(limit); {
	case !known:
		limit = s.Kept(limit)
		h = ir.NewMux(ir.NewBinary(ir.Eq, limit, ir.NewConst(64, 0)), limit, ir.NewBinary(ir.Rem, ir.Resize(h, 64), limit))
	case v.Uint64() <= 1:
		h = ir.NewConst(64, 0)
	case v.BitLen() > h.Width():
	case v.Uint64()&(v.Uint64()-1) == 0:
		h = ir.Resize(h, v.BitLen()-1)
	default:
		h = ir.NewBinary(ir.Rem, h, ir.Resize(limit, h.Width()))
	}
	s.result(c, 0, ir.NewBinary(ir.Add, ir.Resize(h, 64), s.scalar(c, 2, 64)))
}

func (s *simpleSwitch) checksum(c *p4c.Call) *ir.Hash {
	h := s.digest(c.Arg(3), s.Value(c, 1), true)
	h.Payload = strings.HasSuffix(c.Name, "_with_payload")
	return h
}

func (s *simpleSwitch) verifyChecksum(c *p4c.Call) {
	cond, field := s.scalar(c, 0, 1), s.Value(c, 2)
	if field.Owner != nil {
		cond = ir.All(cond, field.Owner.Valid)
	}
	s.If(cond, func() {
		h := s.checksum(c)
		bits := max(h.Width(), field.Type.Bits)
		wrong, flag := ir.NewNot(ir.NewBinary(ir.Eq, ir.Resize(h, bits), s.scalar(c, 2, bits))), s.field("checksum_error")
		s.Store(flag, ir.NewBinary(ir.Or, flag, ir.Resize(wrong, flag.Bits)))
	}, nil)
}

func (s *simpleSwitch) updateChecksum(c *p4c.Call) {
	s.If(s.scalar(c, 0, 1), func() { s.result(c, 2, s.checksum(c)) }, nil)
}

// truncate keeps the smallest length that it is given.
func (s *simpleSwitch) truncate(c *p4c.Call) {
	if s.keep == nil {
		s.truncated, s.keep = s.Temp("truncated", 1), s.Temp("keep", ir.SizeBits)
	}
	n := s.Kept(s.scalar(c, 0, ir.SizeBits))
	s.Store(s.keep, ir.NewMux(ir.All(s.truncated, ir.NewBinary(ir.Lt, s.keep, n)), s.keep, n))
	s.set(s.truncated, 1)
}

// askClone ignores the clone's type, as BMv2 does: the stage that asks decides it.
func (s *simpleSwitch) askClone(c *p4c.Call) {
	const sessionBits = 15
	if s.session == nil {
		s.session = s.Temp("session", sessionBits)
	}
	s.Store(s.session, s.scalar(c, 1, sessionBits))
	s.ask(&s.clone, s.preserved(c, 2))
}

// preserved returns the metadata that a copy keeps: the field list that argument i
// numbers or, in the deprecated externs, spells out.
func (s *simpleSwitch) preserved(c *p4c.Call, i int) []*ir.Slot {
	switch {
	case i >= c.Arity():
		return nil
	case strings.HasSuffix(c.Name, "_field_list"):
		return s.fieldList(s.meta, s.Int(c.Arg(i), 255))
	}
	return s.Value(c, i).Slots()
}
