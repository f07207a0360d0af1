package simpleswitch

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// Hashes and checksums.

// Algorithm returns the hash function of a name, if the IR has it.
func Algorithm(name string) (ir.HashAlgorithm, bool) {
	for a := ir.CRC16; a <= ir.Identity; a++ {
		if a.String() == name {
			return a, true
		}
	}
	return ir.Csum16, name == "cksum16"
}

// IfValid returns a field of a header as an input of a hash, which leaves it out if the
// header is invalid.
func IfValid(part ir.HashPart, valid ir.Expr) ir.HashPart {
	if part.Len == nil {
		part.Len = build.Size(part.Value.Width())
	}
	part.Len = ir.NewMux(valid, part.Len, build.Size(0))
	return part
}

// Offset returns base + sum mod limit, in 64 bits. A limit of 0 gives base.
func (s *Switch) Offset(sum ir.Expr, base, limit Number) Number {
	base, limit = s.asUnsigned(base, 64), s.asUnsigned(limit, 64)
	var offset Number
	switch v, known := limit.Value(); {
	case !known:
		limit = s.once(limit)
		remainder := bounded(Int(0).min, limit.max, Unsigned(sum).divide(ir.Rem, limit).Low)
		offset = Pick(limit.NotZero(), remainder, Int(0))
	case v.Uint64() <= 1:
		offset = Int(0)
	case v.BitLen() > sum.Width():
		offset = Unsigned(sum)
	case v.Uint64()&(v.Uint64()-1) == 0:
		offset = Unsigned(sum).cut(v.BitLen() - 1)
	default:
		offset = bounded(Int(0).min, limit.Sub(Int(1)).max, Unsigned(sum).divide(ir.Rem, limit).Low)
	}
	return offset.Add(base).cut(64)
}

// maxCutPayload bounds the bytes of a truncated payload that a sum can cover.
const maxCutPayload = 2048

// Sum returns the value of h. After truncate(n), BMv2 hashes at most n bytes of the payload.
func (s *Switch) Sum(h *ir.Hash) ir.Expr {
	if !h.Payload || s.keep == nil {
		return h
	}
	sum := s.Temp("sum", h.Width())
	s.If(ir.All(s.truncated, &ir.Has{Bytes: s.keep}), func() {
		keep := bounded(Int(0).min, s.mostKept.max, Unsigned(s.keep).Low)
		s.UnmodelledIf(Int(maxCutPayload).Less(keep),
			fmt.Sprintf("this covers a payload that is truncated to more than %d bytes", maxCutPayload))
		cut := &ir.Hash{Algorithm: h.Algorithm, Parts: padded(h.Parts)}
		if most := ir.Big(ir.SizeBits, keep.max).Clamp(maxCutPayload); most > 0 {
			cut.Parts = append(cut.Parts, ir.HashPart{Value: s.Peek(0, 8*most), Len: keep.shiftLeft(Int(3)).Low(ir.SizeBits)})
		}
		s.Store(sum, cut)
	}, func() { s.Store(sum, h) })
	return sum
}

// padded returns parts, followed by the zeros that fill their last byte.
func padded(parts []ir.HashPart) []ir.HashPart {
	return append(slices.Clip(parts), ir.HashPart{Value: ir.NewConst(8, 0), Len: bitsToByte(parts).Low(ir.SizeBits)})
}

// BeforeHeader is told the inputs of a hash that come before a whole header. BMv2 asserts
// that they fill their last byte.
func (s *Switch) BeforeHeader(parts []ir.HashPart) { s.StopIf(bitsToByte(parts).NotZero()) }

func bitsToByte(parts []ir.HashPart) Number {
	padding := Int(0)
	for _, part := range parts {
		switch {
		case part.Value.Width()%8 == 0:
		case part.Len == nil:
			padding = padding.Sub(Int(part.Value.Width()))
		default:
			padding = padding.Sub(Unsigned(part.Len))
		}
	}
	return padding.cut(3)
}

// VerifyChecksum sets checksum_error unless a field has the whole of a sum.
func (s *Switch) VerifyChecksum(sum ir.Expr, field Number) {
	wrong := ir.NewNot(Unsigned(sum).Equals(s.asUnsigned(field, 64)))
	flag := s.standard.checksumError
	s.Store(flag, ir.NewBinary(ir.Or, flag, ir.Resize(wrong, flag.Bits)))
}
