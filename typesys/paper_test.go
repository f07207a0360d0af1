package typesys

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// The worked examples of the paper, from "Types and Security Condition" and
// "Security Type System".

// The paper's variables have 9 bits, which cannot hold its 1025; these have 12.
func TestPaperPolicyCases(t *testing.T) {
	for _, test := range []struct {
		name    string
		program func(a, b *ir.Slot) ir.Stmt
		sinks   string
	}{
		{"b = a", func(a, b *ir.Slot) ir.Stmt { return set(b, a) }, ""},
		{"if a <= 1024 then b = a", func(a, b *ir.Slot) ir.Stmt { return when(with(a, ir.Lt, 1025), set(b, a)) }, ""},
		{"b = a + 1000", func(a, b *ir.Slot) ir.Stmt { return set(b, with(a, ir.Add, 1000)) }, claim.SinkPresence},
		// Every run meets the output case here, so it is the first half of the sufficient condition that fails.
		{"b = a + 2000", func(a, b *ir.Slot) ir.Stmt { return set(b, with(a, ir.Add, 2000)) }, "b"},
	} {
		t.Run(test.name, func(t *testing.T) {
			x := newToy(t)
			a, b := x.secret("a", 12), x.public("b", 12)
			x.in.When, x.out.When = within(a, 0, 256), within(b, 1025, 4095)
			x.wantSinks(test.sinks, test.program(a, b))
		})
	}
}

func TestPaperNoninterferingBranch(t *testing.T) {
	for _, test := range []struct {
		highestY uint64
		sinks    string
	}{{1, ""}, {2, "x"}} {
		toy := newToy(t)
		x, y := toy.secret("x", 2), toy.public("y", 3)
		toy.out.Regions = nil
		toy.given(within(y, 1, test.highestY))
		toy.wantSinks(test.sinks, ifElse(with(y, ir.Eq, 1), setTo(x, 1), set(x, with(x, ir.Add, 1))))
	}
}

// The paper widens x[2:0] to all values in the update and in refine, since what is left
// is no interval. A set holds it exactly, which is sound as it leaves out only values
// that no run has.
func TestPaperSlicing(t *testing.T) {
	start := func(t *testing.T) (*toy, *ir.Slot, *ir.Slot) {
		toy := newToy(t)
		x := toy.public("x", 4)
		toy.given(within(x, 2, 8))
		return toy, x, toy.secret("h", 1)
	}
	allBut1 := append(interval(3, 0, 0), interval(3, 2, 7)...)
	t.Run("update", func(t *testing.T) {
		toy, x, h := start(t)
		g := toy.typed(set(x, concat(h, ir.NewSlice(x, 0, 3))))
		g.want(0, ir.NewSlice(x, 0, 3), allBut1, "LLL")
		g.want(0, ir.NewSlice(x, 3, 1), interval(1, 0, 1), "H")
	})
	t.Run("refine", func(t *testing.T) {
		toy, x, h := start(t)
		g := toy.typed(when(with(ir.NewSlice(x, 3, 1), ir.Lt, 1), setTo(h, 0)))
		g.wantClasses(2)
		g.want(0, x, interval(4, 2, 7), "LLLL")
		g.want(1, x, interval(4, 8, 8), "LLLL")
	})
	// The paper raises all of x, as one slice has one label. Ours are per bit, and
	// nothing secret has reached x[2:0] in either state type.
	t.Run("join", func(t *testing.T) {
		toy, x, h := start(t)
		y := toy.public("y", 4)
		g := toy.typed(ifElse(with(y, ir.Eq, 0), setTo(y, 1), set(x, concat(h, ir.NewSlice(x, 0, 3)))))
		g.wantClasses(2)
		states := g.classes[0].states
		g.absorb(g.classes[0], g.classes[1], g.everything)
		g.classes[0].states = states
		g.want(0, x, interval(4, 2, 8), "HLLL")
	})
}

func TestPaperJoinOnHigh(t *testing.T) {
	x := newToy(t)
	qdepth, ecn := x.secret("enq_qdepth", 19), x.public("ecn", 2)
	g := x.typed(when(ir.NewNot(with(qdepth, ir.Lt, 10)), setTo(ecn, 3)))
	g.wantClasses(1)
	g.want(0, ecn, interval(2, 0, 3), "HH")
	if c := g.classes[0]; len(c.states) != 2 || c.pc != nil {
		t.Errorf("got %d states under pc %v, want the two arms apart under a low pc", len(c.states), c.pc)
	}
}

func TestPaperLowBranchIsNotMerged(t *testing.T) {
	toy := newToy(t)
	x, b := toy.secret("x", 3), toy.public("b", 1)
	lowBit := func(n uint64) ir.Stmt { return set(x, concat(ir.NewSlice(x, 1, 2), ir.NewConst(1, n))) }
	g := toy.typed(ifElse(b, lowBit(0), lowBit(1)))
	g.wantClasses(2)
	g.want(0, x, ir.Set{ir.Masked(ir.Uint(3, 0), ir.Uint(3, 1))}, "HHL")
	g.want(1, x, ir.Set{ir.Masked(ir.Uint(3, 1), ir.Uint(3, 1))}, "HHL")
}

// The paper must type an arm that is empty for one state type, because the other run may
// be in another state type. A class holds both runs, so we may prune an arm that is empty
// for all of its states, and only then.
func TestPaperEmptyType(t *testing.T) {
	for _, test := range []struct {
		name      string
		congested uint64
		sinks     string
	}{{"empty for one state", 50, "ecn"}, {"empty for the class", 6, ""}} {
		t.Run(test.name, func(t *testing.T) {
			x := newToy(t)
			h, qdepth, ecn := x.secret("h", 1), x.secret("enq_qdepth", 19), x.public("ecn", 2)
			x.wantSinks(test.sinks,
				ifElse(h, setTo(qdepth, 5), setTo(qdepth, test.congested)),
				when(ir.NewNot(with(qdepth, ir.Lt, 10)), setTo(ecn, 3)))
		})
	}
}

func TestPaperCall(t *testing.T) {
	for _, test := range []struct {
		lowest uint64
		want   ir.Set
	}{{1, interval(8, 0, 9)}, {0, append(interval(8, 0, 9), interval(8, 255, 255)...)}} {
		toy := newToy(t)
		ttl, x := toy.public("ttl", 8), toy.prog.NewSlot("x", 8)
		toy.given(within(ttl, test.lowest, 10))
		// decrease(ttl), as the front end spells it out.
		toy.typed(set(x, ttl), set(x, with(x, ir.Sub, 1)), set(ttl, x)).want(0, ttl, test.want, "LLLLLLLL")
	}
}

func TestPaperTable(t *testing.T) {
	x := newToy(t)
	dst, mac, port := x.public("dstAddr", 32), x.public("mac", 48), x.public("egress_spec", 9)
	table := x.table("ipv4_lpm", 32)
	forward := x.action(table, "ipv4_forward", 48, 9)
	top := ir.NewSlice(table.Keys[0].Slot, 24, 8)
	inside, outside := with(top, ir.Eq, 192), with(top, ir.Eq, 10)
	to := func(label policy.Label, lo, hi uint64) []policy.Alternative {
		return []policy.Alternative{{Action: forward, Args: []policy.Type{{Set: ir.Set{ir.Any(48)}, Label: label}, {Set: interval(9, lo, hi)}}}}
	}
	x.pol.Tables[table] = &policy.TableContract{Rows: []policy.Row{
		{Guard: inside, Alternatives: to(policy.High, 1, 9)},
		{Guard: outside, Alternatives: to(policy.Low, 10, 20)},
		{Guard: ir.NewNot(ir.Some(inside, outside)), Alternatives: []policy.Alternative{{Action: table.Default.Action}}},
	}}
	x.given(with(ir.NewSlice(dst, 16, 16), ir.Eq, 192<<8|168))
	g := x.typed(set(table.Keys[0].Slot, dst), &ir.Apply{Table: table, Arms: [][]ir.Stmt{
		{setTo(port, 511)}, {set(mac, forward.Params[0].Slot), set(port, forward.Params[1].Slot)},
	}})
	g.wantClasses(1)
	g.want(0, port, interval(9, 1, 9), strings.Repeat("L", 9))
	g.want(0, mac, ir.Set{ir.Any(48)}, strings.Repeat("H", 48))
}

// Under a high pc the paper labels all of egress_spec high. Its top six bits are 0 in
// both arms, so no two runs can differ in them.
func TestPaperExtern(t *testing.T) {
	for _, test := range []struct {
		secretGuard bool
		values      ir.Set
		labels      string
	}{{false, interval(9, 0, 0), "LLLLLLLLL"}, {true, append(interval(9, 0, 0), interval(9, 7, 7)...), "LLLLLLHHH"}} {
		x := newToy(t)
		spec, guard := x.public("egress_spec", 9), ir.True
		if test.secretGuard {
			guard = x.secret("h", 1)
		}
		x.given(with(spec, ir.Eq, 7))
		call := &ir.Call{Extern: &ir.Extern{Name: "mark_to_drop"}, Args: []ir.Arg{{Name: "sm", In: []ir.Expr{spec}, Out: []*ir.Slot{spec}}}}
		x.pol.Externs[call] = &policy.ExternContract{Rows: []policy.ExternRow{
			{Guard: ir.True, Results: map[*ir.Slot]policy.Type{spec: {Set: interval(9, 0, 0)}}},
		}}
		x.typed(when(guard, call)).want(0, spec, test.values, test.labels)
	}
}
