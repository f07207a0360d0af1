package oracle

import (
	"fmt"
	"math/bits"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
)

// Case is a generated problem, and the shape of the packets that are worth sending to it.
type Case struct {
	typesys.Problem
	// Budget is the one whose result goes on to the solver.
	Budget int
	// Limits are so low that even this case gets the methods that are meant for large ones.
	Limits limits.Limits

	// Each byte of a packet has two live bits, from bit shift on; the others are as in pad.
	shift    int
	pad      byte
	maxBytes int
	// closed, if set, is the assumption that excludes all other packets.
	closed ir.Expr
	// guards has the tests that keep the program well-formed: of bounds, and of loops.
	guards map[ir.Stmt]bool
}

const (
	liveBits = 2 // the entropy of one byte of a packet
	longest  = 4 // the most bytes in a packet
)

// Cases returns a generator of cases. About half are secure, and many of the others are
// one slip away from it: it writes code that respects a rough labelling of the slots, and
// now and then lets a secret through.
func Cases() *rapid.Generator[*Case] { return cases(func(*generator) {}) }

// InstalledCases returns a generator of cases that all have tables with installed entries:
// more of them, with ties, default groups, empty groups and actions out of their scope.
func InstalledCases() *rapid.Generator[*Case] { return cases(func(g *generator) { g.crowded = true }) }

// cases lets setUp say of each case what kind it is.
func cases(setUp func(*generator)) *rapid.Generator[*Case] {
	coin := rapid.Bool()
	return rapid.Custom(func(t *rapid.T) *Case {
		g := &generator{flip: func() bool { return coin.Draw(t, "") }}
		setUp(g)
		return g.generate()
	})
}

// features are the parts of the IR that a case may use. Each has few, to stay small.
type features struct {
	tables, installed, externs, registers, meters, leftovers, aborts bool
	choices, hashes, varbits, egress, replicas, loops, truncation    bool
	reshapes                                                         bool // works more on the buffer than others do
}

type generator struct {
	Case
	features
	forms
	crowded bool // as in InstalledCases
	selects bool // as in SelectCases
	flip    func() bool
	prog    *ir.Program
	pol     *policy.Policy
	line    int
	slip    int // the chance, in percent, of a secret where a public value belongs

	headers []*ir.Header // those that the policy and the deparser know
	cells   []cell       // what statements read and write
	fields  []cell       // those of the cells that are in headers
	// probes, if there are any, are the fields of a header that only a Send emits. Each has
	// an output to itself, so that a leak into one cannot hide a false proof of another.
	probes  []cell
	scratch []cell    // those that are variables; the first is high
	spec    *ir.Slot  // the port that the program asks for
	depth   *ir.Input // an input that is supplied for egress
	passes  *ir.Slot  // counts the loops of a copy

	// facts has conditions that the policy mentions, for the program to test.
	facts []ir.Expr
	// unseen, if set, holds for the copies that no output covers.
	unseen ir.Expr

	signals []*policy.Output // the nevers that signal has made

	// late runs in the last stage, and afterForks at the very end of ingress.
	late, afterForks code

	first  bool        // in the first stage
	blocks []*ir.Block // around the statement at hand
	fuel   int         // statements left for the stage at hand
}

// cell is a few bits of a slot. High ones are meant for secrets.
type cell struct {
	slot     *ir.Slot
	header   *ir.Header
	lo, bits int
	high     bool
}

func (c cell) expr() ir.Expr { return ir.NewSlice(c.slot, c.lo, c.bits) }

// begin gives the case an empty program and policy, and the shape of its bytes.
func (g *generator) begin() {
	g.prog = &ir.Program{Name: "generated.p4"}
	g.pol = &policy.Policy{
		Tables: map[*ir.Table]*policy.TableContract{}, Externs: map[*ir.Call]*policy.ExternContract{},
		Registers: map[*ir.Register]policy.Labelled{}, Named: map[*ir.Input]bool{},
	}
	g.Program, g.Policy, g.guards = g.prog, g.pol, map[ir.Stmt]bool{}
	g.slip, g.Budget = oneOf(g, 9, 18, 25, 35), oneOf(g, 0, 1, 2)
	g.shift, g.pad = oneOf(g, 6, 0, 3), oneOf[byte](g, 0, 0, 0xff, 0x5a)
	g.pad &^= 3 << g.shift
}

func (g *generator) generate() *Case {
	g.begin()
	g.chooseFeatures()
	g.declare()
	g.policy()
	g.pipeline()
	g.controlPlane()
	if g.forms != (forms{}) {
		g.addForms()
	}
	g.lowLimits()
	return &g.Case
}

func (g *generator) chooseFeatures() {
	g.features = features{
		tables: g.chance(25), installed: g.chance(9), externs: g.chance(9), registers: g.chance(9),
		meters: g.chance(6), leftovers: g.chance(6), aborts: g.chance(9), choices: g.chance(9),
		hashes: g.chance(12), varbits: g.chance(15), egress: g.chance(40), replicas: g.chance(12),
		loops: g.chance(15), truncation: g.chance(12),
	}
	if g.crowded {
		g.tables, g.installed, g.replicas = true, true, g.chance(30)
	}
	g.registers, g.tables = g.registers || g.starts || g.observes, g.tables || g.lookups
	// Faults hide where features meet, which chance alone would make rare.
	switch g.below(8) {
	case 5: // state and copies
		*oneOf(g, &g.registers, &g.meters, &g.leftovers, &g.leftovers) = true
		*oneOf(g, &g.replicas, &g.loops, &g.egress) = true
	case 6: // a buffer that changes shape
		g.loops, g.reshapes = true, true
		*oneOf(g, &g.varbits, &g.truncation, &g.hashes, &g.replicas) = true
	case 7: // a table, and something else
		g.tables = true
		*oneOf(g, &g.installed, &g.meters, &g.replicas, &g.reshapes) = true
	}
}

// lowLimits sets most thresholds as low as they go. A few stay high, since a method for
// large inputs can hide the next one.
func (g *generator) lowLimits() {
	g.Limits = (*limits.Limits)(nil).OrDefault()
	l := &g.Limits
	for _, limit := range []*int{
		&l.ExactEntries, &l.EntryNodes, &l.LooseStates, &l.SmallProgram, &l.EagerEntries, &l.PointLemmas, &l.FewValues,
		&l.ListedReplicas, &l.SeparateCells, &l.WeakeningRounds, &l.ParserSplits, &l.SmallParser, &l.SmallFormula, &l.AuditedEntries,
	} {
		if g.chance(75) {
			*limit = g.below(4) / 3
		}
	}
	for _, limit := range []*int{&l.Outcomes, &l.FanOuts, &l.InputCases, &l.SampledKinds, &l.MatchedCopies} {
		if g.chance(75) {
			*limit = 1 + g.below(4)/3
		}
	}
	if g.flip() {
		l.TableNodes = g.below(4)
	}
	if g.chance(25) {
		l.SetNodes = g.below(4)
	}
	if g.chance(25) {
		l.TypingWork = 16 * g.below(4)
	}
}

// below returns a number under n. It flips coins, as rapid's integers favour small values.
func (g *generator) below(n int) int {
	flips := bits.Len(uint(n - 1))
	if n&(n-1) != 0 {
		flips += 2
	}
	x := 0
	for range flips {
		if x *= 2; g.flip() {
			x++
		}
	}
	return x * n >> flips
}

func (g *generator) chance(percent int) bool { return g.below(32) >= 32-(percent*32+50)/100 }

func oneOf[T any](g *generator, options ...T) T { return options[g.below(len(options))] }

// pos returns a position that nothing else has.
func (g *generator) pos() source.Pos {
	g.line++
	return source.Pos{File: "g", Line: g.line}
}

func (g *generator) origin() ir.Origin { return ir.Origin{Pos: g.pos()} }

// temp returns a new slot that is no cell.
func (g *generator) temp(prefix string, width int) *ir.Slot {
	return g.prog.NewSlot(fmt.Sprint(prefix, len(g.prog.Slots)), width)
}

func (g *generator) declarePorts() {
	p := g.prog
	input := func(name string, width int) *ir.Input {
		in := &ir.Input{Name: name, Slot: p.NewSlot("standard_metadata."+name, width)}
		p.Inputs, p.Metadata = append(p.Inputs, in), append(p.Metadata, in.Slot)
		return in
	}
	p.InPort, g.depth = input("ingress_port", 1), input("enq_qdepth", 2)
	p.OutPort, g.spec, g.passes = p.NewSlot("port", 2), p.NewSlot("spec", 2), p.NewSlot("passes", 2)
}

func (g *generator) declare() {
	p := g.prog
	g.declarePorts()
	if g.errors {
		p.ParserError = p.NewSlot("parser_error", 2)
	}
	for i := range oneOf(g, 2, 2, 2, 3) {
		h := g.header(fmt.Sprint("hdr.h", i), g.varbits && i == 1)
		g.headers, g.maxBytes = append(g.headers, h), g.maxBytes+h.FixedBits()/8
	}
	if g.varbits || g.chance(35) {
		g.maxBytes++
	}
	if g.selects {
		g.maxBytes = longest
	}
	g.maxBytes = min(g.maxBytes, longest)
	g.cells = append(g.cells, g.fields...)
	if g.chance(40) {
		g.cells = append(g.cells, cell{slot: p.InPort.Slot, bits: 1})
	}
	if g.chance(30) {
		g.cells = append(g.cells, cell{slot: g.depth.Slot, bits: 2})
	}
	g.scratch = []cell{{slot: p.NewSlot("hi", 2), bits: 2, high: true}, {slot: p.NewSlot("lo", 2), bits: 2}}
	if g.flip() {
		g.scratch = append(g.scratch, cell{slot: p.NewSlot("flag", 1), bits: 1, high: g.flip()})
	}
	g.cells = append(append(g.cells, cell{slot: g.spec, bits: 2}), g.scratch...)
	if g.chance(55) {
		g.declareProbes()
	}
}

func (g *generator) declareProbes() {
	h := &ir.Header{Name: "hdr.probe", Valid: g.prog.NewSlot("hdr.probe.$valid", 1)}
	for i := range 4 {
		slot := g.prog.NewSlot(fmt.Sprintf("hdr.probe.%c", 'a'+i), 2)
		h.Fields, g.probes = append(h.Fields, ir.Field{Slot: slot}), append(g.probes, cell{slot: slot, header: h, bits: 2})
	}
	g.prog.Headers = append(g.prog.Headers, h)
}

// header returns a header of one or two bytes, and adds the cells of its live bits.
func (g *generator) header(name string, varbit bool) *ir.Header {
	h := &ir.Header{Name: name, Valid: g.prog.NewSlot(name+".$valid", 1)}
	field := func(width int) *ir.Slot {
		slot := g.prog.NewSlot(fmt.Sprintf("%s.%c", name, 'a'+len(h.Fields)), width)
		h.Fields = append(h.Fields, ir.Field{Slot: slot})
		return slot
	}
	live := func(slot *ir.Slot, lo, width int) {
		g.fields = append(g.fields, cell{slot: slot, header: h, lo: lo, bits: width})
	}
	fixed := func() {
		if g.chance(25) {
			live(field(8), g.shift, liveBits)
			return
		}
		if before := 8 - liveBits - g.shift; before > 0 {
			field(before)
		}
		for _, width := range oneOf(g, []int{2}, []int{1, 1}) {
			live(field(width), 0, width)
		}
		if g.shift > 0 {
			field(g.shift)
		}
	}
	if !varbit || g.flip() {
		fixed()
	}
	if varbit {
		slot := field(oneOf(g, 8, 16))
		h.Fields[len(h.Fields)-1].Len = g.prog.NewSlot(slot.Name+".$len", ir.SizeBits)
		live(slot, slot.Bits-8+g.shift, liveBits)
	}
	if g.chance(12) {
		fixed()
	}
	g.prog.Headers = append(g.prog.Headers, h)
	return h
}

// varbitOf returns the varbit field of h, whose Len is nil if there is none.
func varbitOf(h *ir.Header) ir.Field {
	for _, f := range h.Fields {
		if f.Len != nil {
			return f
		}
	}
	return ir.Field{}
}

func size(n int) ir.Expr { return ir.NewConst(ir.SizeBits, uint64(n)) }

func has(bytes int) ir.Expr { return &ir.Has{Bytes: size(bytes)} }
