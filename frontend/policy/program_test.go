package policy_test

import (
	"testing"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// program has one of everything that a policy can name, or must not.
type program struct {
	*irtest.Switch
	slots map[string]*ir.Slot
}

type column struct {
	name string
	bits int
}

func newProgram() *program {
	p := &program{Switch: irtest.New(), slots: map[string]*ir.Slot{}}
	p.Aliases = map[string]string{"h": "hdr", "sm": "standard_metadata"}
	for _, c := range []column{{"egress_port", 9}, {"egress_spec", 9}, {"mcast_grp", 16}, {"packet_length", 32}} {
		p.Metadata = append(p.Metadata, p.NewSlot("standard_metadata."+c.name, c.bits))
	}
	p.NewSlot("meta.colour", 2)
	p.addHeaders()
	p.addTables()
	p.addExterns()
	p.Register("Ingress.keys")
	p.Replicate(ir.Multicast)
	for _, s := range p.Slots {
		p.slots[s.Name] = s
	}
	p.slots["hdr.ip.delta"].Signed = true
	return p
}

func (p *program) header(name string, columns ...column) *ir.Header {
	var slots []*ir.Slot
	for _, c := range columns {
		slots = append(slots, p.NewSlot(name+"."+c.name, c.bits))
	}
	return p.Header(name, slots...)
}

func (p *program) addHeaders() {
	one := func(name string) *ir.Header { return p.header(name, column{"x", 8}) }
	ip := p.header("hdr.ip", column{"dst", 32}, column{"mac", 48}, column{"six", 128},
		column{"ttl", 8}, column{"delta", 8}, column{"flags.more", 1}, column{"flags.rest", 7})
	options, peeked, copied, moved := one("hdr.options"), one("hdr.peeked"), one("hdr.copied"), one("hdr.moved")
	options.Fields[0].Len = p.NewSlot("hdr.options.x.$len", ir.SizeBits)
	mixed, local, scratch, added := one("hdr.mixed"), one("local"), one("scratch"), one("hdr.added")
	extracted := []*ir.Header{ip, options, peeked, copied, mixed, scratch, one("hdr.stripped"),
		one("hdr.stack[0]"), one("hdr.stack[1]"), one("hdr.u.a"), one("hdr.u.b")}
	x := func(h *ir.Header) *ir.Slot { return h.Fields[0].Slot }
	ahead, at := p.NewSlot("tmp", 16), ir.Origin{Pos: source.Pos{File: "test.p4", Line: 7}}
	parse := []ir.Stmt{
		&ir.Assign{Dst: ahead, Src: &ir.Peek{Bits: 16}},
		&ir.Assign{Origin: at, Dst: x(peeked), Src: ir.NewSlice(ahead, 8, 8)},
		&ir.Assign{Origin: at, Dst: x(copied), Src: p.Extra},
		&ir.Assign{Origin: at, Dst: x(mixed), Src: x(scratch)},
		&ir.Extract{Header: local, As: moved},
		&ir.Assign{Dst: x(moved), Src: x(local)},
	}
	send := &ir.Send{Emits: []ir.Emit{{Header: added}, {Header: one("hdr.stack[2]")}}}
	for _, h := range extracted {
		parse = append(parse, &ir.Extract{Header: h, As: h})
		if h.Name != "hdr.stripped" {
			send.Emits = append(send.Emits, ir.Emit{Header: h})
		}
	}
	p.Stages[0].Body = append(parse, p.Stages[0].Body...)
	p.Do(send)
}

func (p *program) addTables() {
	for _, name := range []string{"Ingress.stats", "Egress.stats"} {
		p.Table(name, ir.Exact, p.Tag)
	}
	p.Table("tbl_act", ir.Exact, p.Tag).Hidden = true
	p.Table("Parser.ports", ir.Exact, p.Tag).ValueSet = true
	p.Table("Ingress.keyless", ir.Exact, p.Tag).Keys = nil
	key := func(name, expr string, bits int, kind ir.MatchKind) ir.Key {
		return ir.Key{Name: name, Expr: expr, Kind: kind, Slot: p.NewSlot(kind.String()+" "+name, bits)}
	}
	p.Table("Ingress.acl", ir.Exact, p.Tag).Keys = []ir.Key{
		key("hdr.ip.dst", "hdr.ip.dst", 32, ir.Selector),
		key("to", "hdr.ip.dst", 32, ir.LPM),
		key("h.ip.$valid$", "hdr.ip.isValid()", 1, ir.Exact),
		key("hdr.ip.mac[47:24]", "hdr.ip.mac[47:24]", 24, ir.Ternary),
		key("hdr.ip.ttl & 0xf0", "hdr.ip.ttl & 8w240", 8, ir.Exact),
		key("the-port", "standard_metadata.ingress_port", 9, ir.Range),
		key("hdr.u.a.x", "hdr.u.a.x", 8, ir.Exact),
		key("hdr.u.b.x", "hdr.u.b.x", 8, ir.Exact),
		key("h.stack[0].x", "", 8, ir.Exact),
		key("stack[1].x", "", 8, ir.Exact),
		key("ip.flags.rest", "", 7, ir.Selector),
	}
}

// addExterns calls one extern twice, at two widths.
func (p *program) addExterns() {
	cipher := &ir.Extern{Name: "Ingress.cipher.encrypt"}
	p.Externs = append(p.Externs, cipher)
	for line, slot := range []*ir.Slot{p.Extra, p.Tag} {
		p.Do(&ir.Call{Origin: ir.Origin{Pos: source.Pos{File: "test.p4", Line: 20 + line}}, Extern: cipher, Args: []ir.Arg{
			{Name: "plain", In: []ir.Expr{slot}},
			{Name: "state", In: []ir.Expr{p.Kind, p.Depth.Slot}, Out: []*ir.Slot{p.Kind, p.Depth.Slot}},
			{Name: "return", Out: []*ir.Slot{slot}},
		}})
	}
}

func (p *program) parse(t *testing.T, text string) *policy.Policy {
	t.Helper()
	pol, err := policyfile.Parse(p.Program, "p.ifc", text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return pol
}
