package bmv2

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// Hashes and checksums.

// hashLowerer lowers calculations and checksums.
type hashLowerer struct{ *lowerer }

func (l *hashLowerer) hash(p primitive) {
	c := parameterOf[*calculation](l.lowerer, p, 2)
	base, limit := l.exprs.number(p.args[1]), l.exprs.number(p.args[3])
	l.places.eachTarget(p.args[0], func(t target) {
		l.externs.builtin("hash", func() { t.store(l.Offset(l.sum(c), base, limit)) },
			result(t), ir.Arg{Name: "algo"}, in("base", base), l.data(c), in("max", limit))
	})
}

// data returns all that decides the input of a hash, but for the payload.
func (l *hashLowerer) data(c *calculation) ir.Arg {
	var fields []field
	for _, input := range c.inputs {
		switch input := input.(type) {
		case field:
			fields = append(fields, input)
		case *header:
			fields = append(fields, fieldsOf(input)...)
		}
	}
	for _, f := range fields {
		if valid := (field{f.header, len(f.header.typ.fields)}); !slices.Contains(fields, valid) {
			fields = append(fields, valid)
		}
	}
	return ir.Arg{Name: "data", In: exprsOf(l.externs.slotsOf(fields...))}
}

func (l *hashLowerer) sum(c *calculation) ir.Expr {
	algorithm, modelled := simpleswitch.Algorithm(c.algorithm)
	if !modelled {
		return l.unknownSum(c)
	}
	h := &ir.Hash{Algorithm: algorithm, Payload: c.payload}
	for _, input := range c.inputs {
		switch input := input.(type) {
		case constant:
			if input.bits > 0 {
				h.Parts = append(h.Parts, ir.HashPart{Value: &ir.Const{Value: ir.Big(input.bits, input.value)}})
			}
		case field:
			h.Parts = l.appendField(h.Parts, input)
		case *header:
			l.BeforeHeader(h.Parts)
			for i := range input.typ.fields {
				h.Parts = l.appendField(h.Parts, field{input, i})
			}
		}
	}
	return l.Sum(h)
}

func (l *hashLowerer) appendField(parts []ir.HashPart, f field) []ir.HashPart {
	part := ir.HashPart{Value: l.exprs.bits(f)}
	if part.Value == nil {
		return parts
	}
	if length := l.fields[f].Len; length != nil {
		part.Len = length
	}
	if !f.header.metadata {
		part = simpleswitch.IfValid(part, l.headers[f.header].Valid)
	}
	return append(parts, part)
}

// unknownSum treats a hash function that the IR lacks as an extern without a model.
func (l *hashLowerer) unknownSum(c *calculation) ir.Expr {
	if c.payload {
		l.Fail("p4ifc cannot follow %s over the payload", c.algorithm)
	}
	extern, sum := ir.Extern{Name: c.algorithm}, l.Temp("sum", 64)
	if remembers(c.algorithm) {
		extern = ir.Extern{Name: c.name + "." + c.algorithm, Instance: c.name}
	}
	l.Call(&ir.Call{Extern: l.Extern(extern), Args: []ir.Arg{l.data(c), {Name: "return", Out: []*ir.Slot{sum}}}}, nil)
	return sum
}

// verifyChecksums skips one whose field is in an invalid header, and does not look at its condition then.
func (l *hashLowerer) verifyChecksums() {
	for _, c := range l.decoded.checksums {
		if c.verify {
			l.If(l.exprs.someValid([]*header{c.target.header}), func() {
				l.checksum(c, "verify_checksum", nil, func(sum ir.Expr) { l.VerifyChecksum(sum, l.exprs.read(c.target)) })
			}, nil)
		}
	}
}

func (l *hashLowerer) updateChecksums() {
	for _, c := range l.decoded.checksums {
		if c.update {
			t := l.places.fieldTarget(c.target)
			l.checksum(c, "update_checksum", t.slots, func(sum ir.Expr) { t.store(simpleswitch.Unsigned(sum)) })
		}
	}
}

func (l *hashLowerer) checksum(c *checksum, name string, written []*ir.Slot, use func(sum ir.Expr)) {
	defer l.enter(c.at, l.placed(c.at.origin(), name+"("+l.names.fields[c.target]+")"))()
	sum, cond := c.sum, ir.True
	if c.cond != nil {
		cond = l.exprs.truth(c.cond)
	}
	if sum == nil {
		sum, cond = l.ipv4Sum(c.target), ir.All(cond, l.exprs.someValid([]*header{c.target.header}))
	}
	if sum.payload {
		name += "_with_payload"
	}
	l.externs.builtin(name, func() { l.If(cond, func() { use(l.sum(sum)) }, nil) },
		ir.Arg{Name: "condition", In: []ir.Expr{cond}}, l.data(sum),
		ir.Arg{Name: "checksum", In: exprsOf(l.externs.slotsOf(c.target)), Out: written}, ir.Arg{Name: "algo"})
}

// ipv4Sum returns what the old kind of checksum covers: its header, without bytes 10 and 11.
func (l *hashLowerer) ipv4Sum(target field) *calculation {
	const offset, width, maxBits = 80, 16, 480
	c := &calculation{algorithm: ir.Csum16.String()}
	before, all := 0, 0
	for i, typ := range target.header.typ.fields {
		if i != target.index {
			c.inputs = append(c.inputs, field{target.header, i})
		}
		if i < target.index && typ.Varbit {
			before = -maxBits
		} else if i < target.index {
			before += typ.Bits
		}
		all += typ.Bits
	}
	if typ := target.typ(); before != offset || typ.Bits != width || typ.Signed || typ.Varbit || all > maxBits {
		l.Fail("a checksum of type ipv4 needs an IPv4 header")
	}
	return c
}
