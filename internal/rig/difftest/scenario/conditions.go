package scenario

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

var (
	inPort  = judge.Term{Source: judge.InPort}
	outPort = judge.Term{Source: judge.OutPort}
)

func arrivesOn(port uint64) judge.Cond {
	return judge.Compare(judge.Equal, inPort, judge.Constant(port))
}

func leavesOn(port uint64) judge.Cond {
	return judge.Compare(judge.Equal, outPort, judge.Constant(port))
}

// onArrival returns a condition on an arriving packet.
func (d *draft) onArrival(depth int) judge.Cond {
	return d.combine(depth, func() judge.Cond {
		switch d.IntN(8) {
		case 0:
			return d.compare(inPort, 0, 1, 2)
		case 1:
			return judge.Compare(judge.AtLeast, judge.Term{Source: judge.PacketSize}, judge.Constant(uint64(2+d.IntN(16))))
		case 2:
			if d.language == Current {
				return judge.Cond{Op: judge.Ended, Name: pick(d.generator, judge.NoError, judge.NoError, judge.PacketTooShort, judge.FailedVerify)}
			}
		}
		return d.onFields(d.arriving())
	})
}

// onLeaving returns a condition on a copy that leaves.
func (d *draft) onLeaving(depth int) judge.Cond {
	return d.combine(depth, func() judge.Cond {
		if d.chance(55) {
			return d.compare(outPort, 0, 1, 2, 3)
		}
		return d.onFields(fieldsOf(d.emitted))
	})
}

func (d *draft) combine(depth int, atom func() judge.Cond) judge.Cond {
	if depth == 0 || d.chance(40) {
		return atom()
	}
	x := d.combine(depth-1, atom)
	switch d.IntN(4) {
	case 0:
		return judge.All(x, d.combine(depth-1, atom))
	case 1:
		return judge.Any(x, d.combine(depth-1, atom))
	case 2:
		return x.Negated()
	default:
		return d.named(x)
	}
}

// named declares a condition with let, if the language has that.
func (d *draft) named(c judge.Cond) judge.Cond {
	if d.language == Released {
		return c
	}
	let := judge.Cond{Op: judge.Let, Name: d.name("cond"), Conds: []judge.Cond{c}}
	d.policy.Lets = append(d.policy.Lets, let)
	return let
}

func (d *draft) onFields(fields []*variable) judge.Cond {
	v := pick(d.generator, fields...)
	// Conditions on secrets mostly give them away, so public fields get a second chance.
	if v.owner != public {
		v = pick(d.generator, fields...)
	}
	switch d.IntN(7) {
	case 0:
		return judge.Cond{Op: judge.Valid, Name: v.header.name}
	case 1:
		wire := d.wire()
		return d.compare(wire, 0, 1, judge.Ones(wire.Bits-1))
	case 2:
		part := d.part(v)
		return d.compare(part, v.common[1]>>part.Offset&judge.Ones(part.Bits), 1)
	case 3:
		sum := v.term()
		sum.Value = 1 + d.Uint64N(judge.Ones(v.bits))
		return d.compare(sum, (v.common[0]+sum.Value)&judge.Ones(v.bits), sum.Value)
	case 4:
		return judge.Compare(pick(d.generator, judge.Equal, judge.Less), v.term(), pick(d.generator, fields...).term())
	default:
		return d.compare(v.term(), v.common...)
	}
}

// compare holds a term against some of the values that it is likely to have.
func (d *draft) compare(t judge.Term, likely ...uint64) judge.Cond {
	x, y := pick(d.generator, likely...), pick(d.generator, likely...)
	switch op := pick(d.generator, judge.Equal, judge.Equal, judge.Unequal, judge.Less, judge.AtLeast, judge.InRange, judge.InMask); op {
	case judge.InRange:
		return judge.Compare(op, t, judge.Constant(min(x, y)), judge.Constant(max(x, y)))
	case judge.InMask:
		mask := slices.Max(likely)&d.Uint64() | 1
		return judge.Compare(op, t, judge.Constant(x&mask), judge.Constant(mask))
	default:
		return judge.Compare(op, t, judge.Constant(x))
	}
}

// part returns a field, or a slice of it.
func (g *generator) part(v *variable) judge.Term {
	t := v.term()
	if g.chance(60) {
		t.Sliced, t.Offset = true, g.IntN(v.bits)
		t.Bits = 1 + g.IntN(v.bits-t.Offset)
	}
	return t
}

// wire returns some bits near the start of a packet.
func (g *generator) wire() judge.Term {
	return judge.Term{Source: judge.Wire, Offset: 4 * g.IntN(28), Bits: pick(g, 2, 4, 8)}
}
