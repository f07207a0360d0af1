package proof

import (
	"context"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// A packet may recirculate, or be cloned, any number of times, so its tree of passes cannot be unrolled
// in full. This file covers the rest by induction on the depth of that tree, with an invariant for the
// start of each stage.
//
// Where the unrolling cuts passes off, one general pass of their stage stands for all of them. It starts
// from a havocked state in which only the invariant is assumed, and is unrolled in turn. Each pass that is
// cut off gets the obligation that it starts in a state where the invariant holds. The cuts in the packet's
// own tree are the base case, and those below a general pass are the inductive step. So every pass of a
// real packet is an instance of some pass that has been encoded.
//
//	arrive ── ingress ── egress ──╳ parse again
//	                                any parse again ── ingress ── egress ──╳ parse again

// aspect is the kind of a fact. Most kinds describe the passes that are cut off at a stage.
type aspect uint8

const (
	equalSlot    aspect = iota
	equalIfValid        // a field is equal if its header is valid in both runs; stale ones often are not
	constantSlot        // as in hypothesis.constants
	copiedSlot          // as in hypothesis.originals
	boundedSlot         // a slot meets one of the tests of ranges.go
	unreached           // no pass is cut off at the stage
	inStep              // each pass exists in both runs or in neither
	rewound             // the cursor is at the start
	equalShape          // the lengths and the cursors are equal in both runs
	equalRest           // with equalShape: the bytes after the cursor are equal
	equalBytes          // with equalShape: all bytes are equal
	zeroBits            // has no stage: bits of a stale field are 0 in all header storage
	equalParsed         // with equalShape: the bytes that this parser consumes in the first run are equal
	storageMeets        // has no stage: all header storage meets a test of stale.go
	relatedCells        // has no stage: a relation between cells (relations.go)

	// These are about the schedule, and have no stage (order.go).

	raceFree   // of an object: no two accesses conflict
	passAtomic // of an object: accesses conflict only within one thread
	chain      // no pass makes two copies, or accesses an object after it has made one
)

// induct encodes a general pass for each stage at which passes were cut off. It returns the given cut
// passes, followed by those that are cut off below the general ones.
func (p *prover) induct(ctx context.Context, cut []*encode.Pass) ([]*encode.Pass, error) {
	covered := map[*ir.Stage]bool{}
	for i := 0; i < len(cut); i++ {
		pass := cut[i]
		if never := (fact{stage: pass.Stage, aspect: unreached}); p.hypothesis.holds(never) {
			p.oblige(never, p.enc.EverAlive(pass))
			continue
		}
		p.obligeEach(pass, !covered[pass.Stage])
		if err := p.obligeCopies(ctx, pass); err != nil {
			return nil, err
		}
		if err := p.obligePair(ctx, pass); err != nil {
			return nil, err
		}
		if covered[pass.Stage] {
			continue
		}
		covered[pass.Stage] = true
		general := p.anyPass(pass.Stage)
		if err := p.runAnyTime(ctx, general); err != nil {
			return nil, err
		}
		more, err := p.packet.Unroll(ctx, general.Children, func(*encode.Pass, bool) { p.checkpoint() })
		if err != nil {
			return nil, err
		}
		p.checkpoint()
		cut = append(cut, more...)
	}
	return cut, nil
}

// runAnyTime runs a pass whose place in the queue is not known.
func (p *prover) runAnyTime(ctx context.Context, pass *encode.Pass) error {
	err := p.packet.Run(ctx, pass)
	p.checkpoint()
	return err
}

// obligeEach demands the facts about one run, of the start of a pass. The first such pass
// of a stage proposes its constants.
func (p *prover) obligeEach(pass *encode.Pass, first bool) {
	b, h := p.b, p.hypothesis
	for _, f := range pass.Frames {
		if f == nil {
			continue
		}
		p.oblige(fact{stage: pass.Stage, aspect: rewound}, b.And(f.Alive, b.Not(b.Is(f.Cursor, 0))))
		p.obligeRanges(f)
		for _, slot := range p.enc.Program.Slots {
			same := fact{stage: pass.Stage, aspect: constantSlot, slot: slot}
			if _, proposed := h.constants[same]; first && !proposed {
				v, constant := f.Latest(slot).Const()
				if !constant {
					v = ir.Zero(slot.Bits)
					h.giveUp(same, ir.Bool(true))
				}
				h.constants[same] = v
			}
			if h.holds(same) {
				p.oblige(same, b.And(f.Alive, b.Ne(f.Latest(slot), b.Const(h.constants[same]))))
			}
		}
	}
}

// obligePair demands the facts about both runs.
func (p *prover) obligePair(ctx context.Context, pass *encode.Pass) error {
	if p.enc.Runs == 1 {
		return nil
	}
	b, prog := p.b, p.enc.Program
	about := func(a aspect, slot *ir.Slot) fact { return fact{stage: pass.Stage, aspect: a, slot: slot} }
	p.oblige(about(inStep, nil), b.Xor(p.enc.Alive(pass, 0), p.enc.Alive(pass, 1)))
	x, y := pass.Frames[0], pass.Frames[1]
	if x == nil || y == nil {
		return nil
	}
	together := b.And(x.Alive, y.Alive)
	for _, slot := range prog.Slots {
		p.oblige(about(equalSlot, slot), b.When(together, p.differing(x.Latest(slot), y.Latest(slot))))
	}
	for _, h := range prog.Headers {
		valid := b.And(together, x.Latest(h.Valid), y.Latest(h.Valid))
		for _, f := range h.Fields {
			p.oblige(about(equalIfValid, f.Slot), b.When(valid, p.differing(x.Latest(f.Slot), y.Latest(f.Slot))))
		}
	}
	first, second, start := x.Buffer, y.Buffer, encode.At(b, 0)
	p.oblige(about(equalShape, nil), b.And(together, b.Or(b.Ne(x.Cursor, y.Cursor), b.Ne(first.Length, second.Length))))
	p.oblige(about(equalRest, nil), b.And(together, p.packet.RestsDiffer(x.Bytes, y.Bytes)))
	p.oblige(about(equalBytes, nil), b.And(together, p.packet.RestsDiffer(encode.Bytes{Buffer: first, Cursor: start}, encode.Bytes{Buffer: second, Cursor: start})))
	if !p.reliesOnParse(pass.Stage) {
		return nil
	}
	// The pass is run only to see how far it reads. The general pass covers what follows.
	if err := p.runAnyTime(ctx, pass); err != nil {
		return err
	}
	i := encode.AnyPosition(b, b.SignedMax(first.Length))
	p.oblige(about(equalParsed, nil), b.And(together, b.Lt(i, x.FinalCursor()), b.Ne(first.At(i), second.At(i))))
	return nil
}

// reliesOnParse reports whether a stage's bytes may differ, but those that its parser consumes are
// equal. That fact keeps a secret payload out of the headers of a recirculated packet.
func (p *prover) reliesOnParse(stage *ir.Stage) bool {
	holds := func(a aspect) bool { return p.hypothesis.holds(fact{stage: stage, aspect: a}) }
	return p.enc.Parses(stage) && holds(equalShape) && holds(equalParsed) && !holds(equalBytes)
}

// anyPass returns the general pass of a stage, which starts from any state that the hypothesis allows.
func (p *prover) anyPass(stage *ir.Stage) *encode.Pass {
	b := p.b
	holds := func(a aspect) bool { return p.hypothesis.holds(fact{stage: stage, aspect: a}) }
	pair := func(width int, equal bool) encode.Both[*term.Term] {
		if v := b.Var(width); equal {
			return encode.Both[*term.Term]{v, v}
		}
		return encode.Both[*term.Term]{b.Var(width), b.Var(width)}
	}
	pass := &encode.Pass{Stage: stage}
	pass.Many = pass
	alive, slots := pair(1, holds(inStep)), p.anySlots(stage)
	cursor, length := pair(encode.OffsetBits-2, holds(equalShape)), pair(encode.OffsetBits-2, holds(equalShape))
	if holds(rewound) {
		cursor = encode.Both[*term.Term]{encode.At(b, 0), encode.At(b, 0)}
	}
	// The hypothesis may be weakened while these terms are still in use, so it is read now.
	all, rest, parsed := holds(equalShape) && holds(equalBytes), holds(equalShape) && holds(equalRest), p.reliesOnParse(stage)
	bytes, others := encode.NewMemory(), encode.NewMemory()
	at := encode.Both[func(*term.Term) *term.Term]{
		func(i *term.Term) *term.Term { return b.Apply(bytes, i) },
		func(i *term.Term) *term.Term { // is called only once the first run has parsed
			equal := b.Const(ir.Bool(all))
			if rest {
				equal = b.Or(equal, b.Le(encode.Offset(b, cursor[0]), i))
			}
			if parsed {
				equal = b.Or(equal, b.Lt(i, pass.Frames[0].FinalCursor()))
			}
			return b.Mux(equal, b.Apply(bytes, i), b.Apply(others, i))
		},
	}
	for side := range p.enc.Runs {
		buffer := &encode.Buffer{Length: encode.Offset(b, length[side]), At: at[side]}
		start := encode.Bytes{Buffer: buffer, Cursor: encode.Offset(b, cursor[side])}
		p.enc.Require(buffer.Reaches(b, start.Cursor)) // which these new unknowns can always meet
		p.packet.Start(pass, side, alive[side], slots[side], start)
	}
	return pass
}

func (p *prover) anySlots(stage *ir.Stage) (slots encode.Both[[]*term.Term]) {
	b, h, prog := p.b, p.hypothesis, p.enc.Program
	for _, slot := range prog.Slots {
		first := b.Var(slot.Bits)
		second := p.varied(first, h.givenUp(fact{stage: stage, aspect: equalSlot, slot: slot}, slot.Bits))
		if same := (fact{stage: stage, aspect: constantSlot, slot: slot}); h.holds(same) {
			first = b.Const(h.constants[same])
			second = first
		}
		slots[0], slots[1] = append(slots[0], first), append(slots[1], second)
	}
	for _, header := range prog.Headers {
		valid := b.And(slots[0][header.Valid.ID], slots[1][header.Valid.ID])
		for _, f := range header.Fields {
			first, second := slots[0][f.Slot.ID], slots[1][f.Slot.ID]
			differing := h.givenUp(fact{stage: stage, aspect: equalIfValid, slot: f.Slot}, f.Slot.Bits)
			slots[1][f.Slot.ID] = b.Mux(valid, b.Xor(first, b.And(b.Xor(first, second), b.Const(differing))), second)
		}
	}
	for _, values := range slots {
		p.assumeRanges(stage, values)
		p.assumeCopies(stage, values)
	}
	return slots
}
