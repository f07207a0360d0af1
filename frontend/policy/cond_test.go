package policy_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// conditions are about the packet that frame returns.
var conditions = []struct {
	cond string
	want bool
}{
	{"hdr.ip.dst == 10.1.2.3 && h.ip.dst == 0x0a01_0203 && sm.ingress_port == 0b100", true},
	{"hdr.ip.dst in 10.0.0.0/8 && hdr.ip.dst in 10.1.2.3..10.1.2.4 && hdr.ip.dst in 0.0.0.0/0", true},
	{"hdr.ip.dst in {11.0.0.0/8, 10.1.2.2, 0 &&& 1,}", false},
	{"hdr.ip.dst[31:24] == 10 && hdr.ip.dst[23:8][7:0] == 2", true},
	{"hdr.ip.mac == aa:00:00:00:01:11 && hdr.ip.mac in aa:00:00:00:00:00/8", true},
	{"hdr.ip.six == 2001:db8::1 && hdr.ip.six in 2001:db8::/32 && hdr.ip.six in ::..fe80::", true},
	{"hdr.ip.six in {::1, ::ffff:10.0.0.0/104}", false},
	{"hdr.ip.ttl == 8w200 && hdr.ip.ttl == 0o310 && hdr.ip.ttl == 0200 && hdr.ip.ttl > 4w15", true},
	{"hdr.ip.ttl >= 200 && hdr.ip.ttl <= 200 && 199 < hdr.ip.ttl && 201 > hdr.ip.ttl", true},
	{"hdr.ip.ttl > 200 || hdr.ip.ttl < 200 || hdr.ip.ttl != 200", false},
	{"hdr.ip.ttl < hdr.ip.dst && sm.ingress_port != hdr.ip.ttl", true},
	{"hdr.ip.ttl + 100 == 44 && hdr.ip.ttl - 201 == 255 && hdr.ip.ttl * 2 == 144 && -hdr.ip.ttl == 56", true},
	{"hdr.ip.ttl / 7 == 28 && hdr.ip.ttl % 7 == 4 && ~hdr.ip.ttl == 55 && (bit<9>) hdr.ip.ttl + 100 == 300", true},
	{"hdr.ip.ttl & 0xf == 8 && hdr.ip.ttl | 1 ^ 3 == 202 && hdr.ip.ttl >> 4 == 12 && hdr.ip.ttl << 1 == 144", true},
	{"hdr.ip.ttl ++ 4w1 == 0xc81 && hdr.ip.ttl == (1 << 8) - 7 * 8 && 1 - 2 < 0", true},
	{"hdr.ip.delta == -2 && hdr.ip.delta == 0xfe && hdr.ip.delta < 0 && hdr.ip.delta > -128 && hdr.ip.delta < 8s1", true},
	{"hdr.ip.delta in -3..3 && hdr.ip.delta in -2..-1 && hdr.ip.delta >> 1 == -1 && (int<16>) hdr.ip.delta == -2", true},
	{"hdr.ip.delta in -1..127 || hdr.ip.delta >= -1 || (bit<8>) hdr.ip.delta < 254", false},
	{"hdr.ip.flags.more && hdr.ip.flags.more == true && (bool) hdr.ip.flags.more && hdr.ip.flags.more in true", true},
	{"true || false && false", true},
	{"(1 == 1) == (2 == 3)", false},
	{"hdr.ip.isValid() && hdr.u.isValid() && !hdr.u.a.isValid() && hdr.stack[0x1].isValid() == false", true},
	{"sm.packet_length == 3 && packet.bits(4, 16) == 0xbcde && packet.bits(16, 8)[3:0] == 0xf", true},

	// What is not there.
	{"hdr.next.extra == 0", false},
	{"hdr.next.extra != 1", false},
	{"hdr.next.extra in 0..255", false},
	{"hdr.next.extra & 0 == 0", false},
	{"hdr.ip.ttl > hdr.next.extra + 1", false},
	{"!(hdr.next.extra == 0) && !hdr.next.extra[0:0]", true},
	{"packet.bits(24, 1) == 0", false},
	{"packet.bits(17, 8) != 0", false},
	{"!(packet.bits(24, 8) == 0)", true},
}

// frame has hdr.ip and hdr.u.b, but no other header.
func (p *program) frame() *interp.Frame {
	f := &interp.Frame{Data: irtest.Hex("ab cd ef")}
	for _, s := range p.Slots {
		f.Slots = append(f.Slots, ir.Zero(s.Bits))
	}
	for name, digits := range map[string]string{
		"hdr.ip.$valid": "01", "hdr.u.b.$valid": "01", "standard_metadata.ingress_port": "04",
		"hdr.ip.dst": "0a010203", "hdr.ip.mac": "aa0000000111", "hdr.ip.six": "20010db8 00000000 00000000 00000001",
		"hdr.ip.ttl": "c8", "hdr.ip.delta": "fe", "hdr.ip.flags.more": "01",
	} {
		f.Slots[p.slots[name].ID] = ir.Bytes(p.slots[name].Bits, irtest.Hex(digits))
	}
	return f
}

func TestConditions(t *testing.T) {
	p := newProgram()
	for _, c := range conditions {
		pol := p.parse(t, "assume "+c.cond+";")
		checkWellFormed(t, pol)
		if got := p.frame().Holds(pol.Assumes[0].Expr); got != c.want {
			t.Errorf("%s is %t: %s", c.cond, got, ir.ExprString(pol.Assumes[0].Expr))
		}
	}
}

// checkWellFormed holds a policy to what the analyses rely on.
func checkWellFormed(t *testing.T, pol *policy.Policy) {
	t.Helper()
	var conds []ir.Expr
	var regions []policy.Region
	for _, c := range append(pol.Assumes, pol.Releases...) {
		conds = append(conds, c.Expr)
	}
	for _, in := range pol.Inputs {
		conds, regions = append(conds, in.When), append(regions, in.Regions...)
	}
	for _, out := range pol.Outputs {
		conds, regions = append(conds, out.When), append(regions, out.Regions...)
	}
	for _, contract := range pol.Tables {
		for _, row := range contract.Rows {
			conds = append(conds, row.Guard)
		}
	}
	for _, contract := range pol.Externs {
		for _, row := range contract.Rows {
			conds = append(conds, row.Guard)
		}
	}
	for _, r := range regions {
		if r.Slot != nil && (r.Lo < 0 || r.Bits < 1 || r.Lo+r.Bits > r.Slot.Bits) {
			t.Errorf("region %s is outside its field", r.Name)
		}
	}
	for _, cond := range conds {
		ok := cond.Width() == 1
		ir.WalkExpr(cond, func(e ir.Expr) { ok = ok && widthsAgree(e) })
		if !ok {
			t.Errorf("the widths are wrong in %s", ir.ExprString(cond))
		}
	}
}

func widthsAgree(e ir.Expr) bool {
	switch e := e.(type) {
	case *ir.Binary:
		return e.X.Width() == e.Y.Width() || e.Op == ir.Concat || ir.Shl <= e.Op && e.Op <= ir.Sar
	case *ir.Slice:
		return e.Lo >= 0 && e.Bits > 0 && e.Lo+e.Bits <= e.X.Width()
	case *ir.In:
		for _, m := range e.Set {
			if m.A.Width() != e.X.Width() || m.B.Width() != e.X.Width() {
				return false
			}
		}
	}
	return e.Width() > 0
}
