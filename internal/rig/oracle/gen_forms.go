package oracle

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// FormCases returns a generator of cases whose policies have start sets, nevers, observed
// registers, hits and misses, declassifications or tests of the parser's error, and whose programs give those a part to play.
func FormCases() *rapid.Generator[*Case] {
	return cases(func(g *generator) {
		g.forms = forms{starts: g.flip(), nevers: g.flip(), observes: g.chance(30), lookups: g.chance(35), ciphers: g.chance(35), errors: g.chance(40)}
	})
}

// forms are the parts of the policy language that only FormCases uses.
type forms struct{ starts, nevers, observes, lookups, ciphers, errors bool }

// gate is a small state machine in a register: it counts or jumps, and in one state lets something happen.
func (g *generator) gate(pc bool) code {
	r, index := g.register(pc)
	state := g.temp("state", r.Bits)
	next := oneOf(g, g.constant(r.Bits), ir.NewBinary(oneOf(g, ir.Add, ir.Add, ir.Sub), state, ir.NewConst(r.Bits, 1)))
	moves, from := oneOf(g, ir.True, g.test(state)), ir.True
	switch g.below(4) {
	case 0:
		moves = ir.All(moves, g.cond(false))
	case 2: // the packets that move it are not those that the never is about
		from = g.prog.InPort.Slot
		moves = ir.All(moves, ir.NewNot(from))
	case 1: // which never holds, though only the solver can tell
		x, y := g.atom(false, 2), g.atom(false, 2)
		moves = ir.NewBinary(ir.Lt, ir.NewBinary(ir.Or, x, y), y)
	}
	_, written := g.register(pc)
	if r.Size == 1 || g.chance(75) {
		written = index
	}
	opens := oneOf(g, g.write(g.target(pc), g.atom(true, 2)), g.assign(g.spec, ir.NewConst(g.spec.Bits, gatedPort)))
	return code{
		&ir.Load{Origin: g.origin(), Dst: state, Register: r, Index: index},
		g.when(moves, code{&ir.Store{Origin: g.origin(), Register: r, Index: written, Value: next}}, nil),
		g.when(ir.NewBinary(ir.Eq, state, g.constant(r.Bits)), code{opens, g.signal(from)}, nil),
	}
}

// signal returns a statement that a never of its own forbids some packets to get to. Nothing
// else can break that never, so no other leak hides a false proof of it.
func (g *generator) signal(from ir.Expr) ir.Stmt {
	flag := g.temp("signal", 1)
	g.signals = append(g.signals, &policy.Output{Name: flag.Name, Pos: g.pos(), From: from, When: flag})
	return g.assign(flag, ir.True)
}

// gatedPort is where a gate sends packets.
const gatedPort = 2

// cipher is an action that a control calls. It works a secret into a cell, which the policy declassifies.
func (g *generator) cipher(pc bool) code {
	c := g.target(pc)
	name := fmt.Sprint("cipher", g.pos().Line)
	action := &ir.Block{Origin: g.origin(), Name: name, Action: name}
	action.Body = code{g.write(c, ir.NewBinary(oneOf(g, ir.Xor, ir.Add), g.atom(true, c.bits), g.atom(g.flip(), c.bits)))}
	if len(g.blocks) > 0 && g.chance(25) {
		action.Body = append(action.Body, g.leave(g.chance(25)))
	}
	action.Body = append(action.Body, g.body(pc, g.below(2))...)
	g.declassify(&policy.Declassification{Action: action.Action}, c)
	return code{action}
}

func (g *generator) declassify(d *policy.Declassification, c cell) {
	d.Labelled = policy.Labelled{Pos: g.pos(), Label: g.label(g.chance(12))}
	field := g.slotRegion(policy.Field, c)
	field.Label = d.Label
	d.Fields = []policy.Region{field}
	g.pol.Declassifications = append(g.pol.Declassifications, d)
}

// addForms completes the policy, once the program is there.
func (g *generator) addForms() {
	g.pol.Starts = map[*ir.Register]policy.Start{}
	for _, r := range g.prog.Registers {
		if g.starts && g.chance(85) {
			g.pol.Starts[r] = policy.Start{Pos: g.pos(), Set: oneOf(g, ir.Set{ir.Exactly(ir.Zero(r.Bits))}, g.set(r.Bits))}
		}
		if g.observes && g.chance(65) {
			g.observe(r)
		}
	}
	g.pol.Outputs = append(g.pol.Outputs, g.signals[:min(len(g.signals), 3)]...)
	for i := 0; g.nevers && i < 2; i++ {
		g.never(fmt.Sprint("never", i))
	}
	for _, t := range g.prog.Tables {
		if g.lookups && g.pol.Tables[t] != nil {
			g.markLookups(t)
		}
		if g.ciphers && !t.ValueSet && g.chance(35) {
			g.declassify(oneOf(g, &policy.Declassification{Table: t}, &policy.Declassification{Action: oneOf(g, t.Actions...).Name}), g.target(g.flip()))
		}
	}
}

func (g *generator) observe(r *ir.Register) {
	cells := policy.Region{Name: policy.RegisterName(r), Kind: policy.Packet}
	cells.Pos, cells.Label = g.pos(), g.label(g.chance(12))
	g.pol.Outputs = append(g.pol.Outputs, &policy.Output{Name: cells.Name, Pos: cells.Pos, When: ir.False, Regions: []policy.Region{cells}, Register: r})
}

func (g *generator) never(name string) {
	never := &policy.Output{Name: name, Pos: g.pos(), From: ir.True}
	if g.chance(65) {
		never.From = g.packetCond(2, func() ir.Expr { return oneOf(g, g.prog.Inputs...).Slot })
	}
	switch n := g.below(8); {
	case n < 3:
		never.When = ir.NewBinary(ir.Eq, g.prog.OutPort, ir.NewConst(g.prog.OutPort.Bits, gatedPort))
	case n < 5 && g.probes != nil:
		never.When = g.test(oneOf(g, g.probes...).expr())
	case n < 7 && !g.testsInputs(never.From): // that the packet leaves as it came
		never.When = ir.NewNot(never.From)
	default:
		never.When = g.packetCond(1, func() ir.Expr { return oneOf(g, g.prog.OutPort, g.prog.InPort.Slot) })
	}
	if g.chance(35) {
		never.When = g.lookingBack()
	}
	g.pol.Outputs = append(g.pol.Outputs, never)
}

// lookingBack returns a condition on a leaving copy that compares it with the packet that arrived.
func (g *generator) lookingBack() ir.Expr {
	old := func(e ir.Expr) ir.Expr { return &ir.Old{X: e} }
	if g.flip() {
		now := oneOf(g, g.fields...)
		before := oneOf(g, now, now, oneOf(g, g.fields...))
		same := ir.NewBinary(ir.Eq, ir.Resize(now.expr(), 2), ir.Resize(old(before.expr()), 2))
		return ir.All(now.header.Valid, old(before.header.Valid), oneOf(g, ir.NewNot(same), ir.NewNot(same), same))
	}
	cond := g.packetCond(1, func() ir.Expr { return g.prog.InPort.Slot })
	return ir.All(old(cond), oneOf(g, ir.NewNot(cond), ir.NewBinary(ir.Eq, g.prog.OutPort, ir.NewConst(g.prog.OutPort.Bits, gatedPort))))
}

// The codes of a generated parser's errors.
const (
	tooShort = 1 + iota
	rejected
)

// endParse returns the code that ends the parse with an error.
func (g *generator) endParse(reason uint64) code {
	stop := &ir.Break{Block: g.blocks[0]}
	if !g.errors {
		return code{stop}
	}
	return code{g.assign(g.prog.ParserError, ir.NewConst(g.prog.ParserError.Bits, reason)), stop}
}

func (g *generator) testsInputs(cond ir.Expr) (found bool) {
	ir.WalkExpr(cond, func(e ir.Expr) { found = found || e == ir.Expr(g.depth.Slot) })
	return found
}

// markLookups says "hit" or "miss" of some alternatives, where a switch can still keep the contract.
func (g *generator) markLookups(t *ir.Table) {
	for _, row := range g.pol.Tables[t].Rows {
		for i := 0; i < len(row.Alternatives) && !row.Implicit; i++ {
			alt := &row.Alternatives[i]
			alt.On = oneOf(g, policy.Hit, policy.Hit, policy.Miss, policy.HitOrMiss)
			_, err := typesys.Validate(g.prog, g.pol)
			isBadDefault := alt.On == policy.Miss && t.ConstDefault && !alt.Allows(t.Default)
			if err != nil || isBadDefault || !alt.On.Possible(t, alt.Action) || !g.canKeep(t) {
				alt.On = policy.HitOrMiss
			}
		}
	}
}
