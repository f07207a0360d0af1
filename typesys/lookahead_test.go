package typesys

import (
	"slices"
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

// A condition on the bytes does not hide what another has fixed of the field that they are.
func TestFieldThatIsFixedByNameAndByPosition(t *testing.T) {
	for most, sinks := range map[uint64]string{1: "", 2: "shown"} {
		x := newToy(t)
		secret, shown := x.secret("secret", 8), x.public("shown", 8)
		x.given(within(&ir.Peek{Bits: 8}, 0, 9), within(secret, 1, most))
		x.wantSinks(sinks, set(shown, secret))
	}
}

// If each packet that is assumed takes one arm, the secret decides nothing.
func TestArmThatLacksAnAssumedHeader(t *testing.T) {
	for assumed, sinks := range map[bool]string{true: "", false: "length payload"} {
		x := newToy(t)
		secret := x.secret("secret", 8)
		next := &ir.Header{Name: "hdr.next", Valid: x.prog.NewSlot("hdr.next.$valid", 1), Fields: []ir.Field{{Slot: x.prog.NewSlot("f", 8)}}}
		x.prog.Headers = append(x.prog.Headers, next)
		if assumed {
			x.given(next.Valid)
		}
		p := x.problem()
		arrive := p.Program.Stages[0]
		arrive.Body = slices.Insert(arrive.Body, 1, ir.Stmt(when(within(secret, 0, 9), &ir.Extract{Header: next, As: next})))
		x.wantSinksOf(sinks, p)
	}
}

// An assumption speaks of the last extract of a header, and leaves the secret of an earlier one free.
func TestAssumptionOnAHeaderThatIsExtractedTwice(t *testing.T) {
	x := newToy(t)
	secret, shown, first := x.secret("secret", 8), x.public("shown", 8), x.prog.NewSlot("first", 8)
	x.given(within(secret, 1, 1))
	p := x.problem(set(shown, first))
	arrive := p.Program.Stages[0]
	arrive.Body = slices.Insert(arrive.Body, 0, ir.Stmt(&ir.Extract{Header: x.header, As: x.header}), set(first, secret))
	x.wantSinksOf("shown", p)
}

func TestJoinOfRemainingBytesAllowsWhatEitherDoes(t *testing.T) {
	all := []remaining{{}, {least: 2}, {below: 2}, {least: 1, below: 4}, {least: 3, below: 5}}
	for _, a := range all {
		for _, b := range all {
			for bytes := range 6 {
				for _, there := range []bool{false, true} {
					if (a.allows(bytes, there) || b.allows(bytes, there)) && !a.join(b).allows(bytes, there) {
						t.Errorf("the join of %v and %v rules out that a test for %d bytes gives %v", a, b, bytes, there)
					}
				}
			}
		}
	}
}
