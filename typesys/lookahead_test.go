package typesys

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// What a lookahead sees is payload if the header that follows is cut short.
func TestLookaheadIntoAShortPacket(t *testing.T) {
	long := &ir.Has{Bytes: ir.NewConst(ir.SizeBits, 2)}
	for assumed, sinks := range map[ir.Expr]string{ir.True: "shown", long: ""} {
		x := newToy(t)
		shown := x.public("shown", 16)
		payload := policy.Region{Labelled: policy.Labelled{Label: policy.High}, Name: "payload", Kind: policy.Payload}
		x.in.Regions, x.out.Regions = []policy.Region{payload}, []policy.Region{payload}
		x.given(assumed)
		ahead := x.prog.NewSlot("ahead", 4)
		p := x.problem(&ir.Assign{Dst: x.header.Valid, Src: ir.True}, &ir.Assign{Dst: shown, Src: ir.Resize(ahead, shown.Bits)})
		arrive := p.Program.Stages[0]
		extract, fork := arrive.Body[0], arrive.Body[1]
		arrive.Body = []ir.Stmt{&ir.Assign{Dst: ahead, Src: &ir.Peek{Bits: ahead.Bits}}, when(long, extract), fork}
		x.wantSinksOf(sinks, p)
	}
}
