package witness

import (
	"context"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// aspect is what a fact says of the copies that enter a stage beyond the unrolled passes.
type aspect uint8

const (
	equalSlot    aspect = iota
	equalIfValid        // a field is equal if its header is valid in both runs; stale ones often are not
	constantSlot        // as in hypothesis.constants
	unreached           // there are none
	inStep              // each is made in both runs
	equalShape          // their lengths and cursors are equal
	equalRest           // and the bytes after the cursor
	equalBytes          // and all bytes
	rewound             // the cursor is at the start
)

// induct covers the passes that were cut off, and all that follow from them. Unless none
// of a stage can happen, one pass stands for them all: it starts from any state that the
// hypothesis allows, and each copy that was cut off, or that it makes, has to be in one.
func (k *packet) induct(ctx context.Context, cut []*pass) {
	covered := map[*ir.Stage]bool{}
	for i := 0; i < len(cut); i++ {
		k.checkBudget(ctx)
		p := cut[i]
		k.reached.passes = true
		if f := (fact{stage: p.stage, aspect: unreached}); k.proof.holds(f) {
			k.oblige(f, k.Or(k.alive(p, 0), k.alive(p, 1)))
			continue
		}
		k.obligeEntry(p, !covered[p.stage])
		if !covered[p.stage] {
			covered[p.stage], k.stopped = true, both[*term.Term]{k.False, k.False}
			general := k.anyPass(p.stage)
			k.run(general)
			k.checkpoint()
			cut = append(cut, general.children...)
		}
	}
}

// obligeEntry demands that the hypothesis allows the start of p. The first such pass of a
// stage proposes its constants.
func (k *packet) obligeEntry(p *pass, first bool) {
	about := func(a aspect, slot *ir.Slot) fact { return fact{stage: p.stage, aspect: a, slot: slot} }
	k.oblige(about(inStep, nil), k.Xor(k.alive(p, 0), k.alive(p, 1)))
	for _, f := range p.frames {
		if f == nil {
			continue
		}
		k.oblige(about(rewound, nil), k.And(f.alive, k.Not(k.Is(f.cursor, 0))))
		for _, slot := range k.Program.Slots {
			same := about(constantSlot, slot)
			if _, proposed := k.proof.constants[same]; first && !proposed {
				if v, constant := f.latest(slot).Const(); constant {
					k.proof.constants[same] = v
				} else {
					k.proof.constants[same], k.proof.broken[same] = ir.Zero(slot.Bits), ir.Bool(true)
				}
			}
			k.oblige(same, k.And(f.alive, k.Ne(f.latest(slot), k.Const(k.proof.constants[same]))))
		}
	}
	a, b := p.frames[0], p.frames[1]
	if a == nil || b == nil {
		return
	}
	together, buffers := k.And(a.alive, b.alive), both[*buffer]{a.buffer, b.buffer}
	for _, slot := range k.Program.Slots {
		k.oblige(about(equalSlot, slot), k.When(together, k.differing(a.latest(slot), b.latest(slot))))
	}
	for _, h := range k.Program.Headers {
		valid := k.And(together, a.latest(h.Valid), b.latest(h.Valid))
		for _, f := range h.Fields {
			k.oblige(about(equalIfValid, f.Slot), k.When(valid, k.differing(a.latest(f.Slot), b.latest(f.Slot))))
		}
	}
	k.oblige(about(equalShape, nil), k.And(together, k.Or(k.Ne(a.cursor, b.cursor), k.Ne(a.buffer.length, b.buffer.length))))
	k.oblige(about(equalRest, nil), k.And(together, k.restsDiffer(buffers, both[*term.Term]{a.cursor, b.cursor})))
	k.oblige(about(equalBytes, nil), k.And(together, k.restsDiffer(buffers, both[*term.Term]{k.at(0), k.at(0)})))
}

// anyPass returns a pass that starts from any state that the hypothesis allows.
func (k *packet) anyPass(stage *ir.Stage) *pass {
	holds := func(a aspect) bool { return k.proof.holds(fact{stage: stage, aspect: a}) }
	pair := func(width int, equal bool) both[*term.Term] {
		if v := k.Var(width); equal {
			return both[*term.Term]{v, v}
		}
		return both[*term.Term]{k.Var(width), k.Var(width)}
	}
	alive := pair(1, holds(inStep))
	cursor, length := pair(offsetBits-2, holds(equalShape)), pair(offsetBits-2, holds(equalShape))
	bytes, others := newMemory(), newMemory()
	p := &pass{stage: stage}
	p.many = p
	slots := k.anySlots(stage)
	for side := range p.frames {
		from := k.offset(cursor[side])
		if holds(rewound) {
			from = k.at(0)
		}
		b := &buffer{length: k.offset(length[side]), at: func(i *term.Term) *term.Term {
			shared := k.Const(ir.Bool(side == 0 || holds(equalShape) && holds(equalBytes)))
			if holds(equalShape) && holds(equalRest) {
				shared = k.Or(shared, k.Le(from, i))
			}
			return k.Mux(shared, k.Apply(bytes, i), k.Apply(others, i))
		}}
		k.require(k.Le(from, b.length))
		k.newFrame(p, side, alive[side], slots[side], b, from)
	}
	return p
}

func (k *packet) anySlots(stage *ir.Stage) (slots both[[]*term.Term]) {
	for _, slot := range k.Program.Slots {
		first := k.Var(slot.Bits)
		differing := k.proof.mask(fact{stage: stage, slot: slot}, slot.Bits)
		second := k.Xor(first, k.And(k.Var(slot.Bits), k.Const(differing)))
		if same := (fact{stage: stage, aspect: constantSlot, slot: slot}); k.proof.holds(same) {
			first = k.Const(k.proof.constants[same])
			second = first
		}
		slots[0], slots[1] = append(slots[0], first), append(slots[1], second)
	}
	for _, h := range k.Program.Headers {
		valid := k.And(slots[0][h.Valid.ID], slots[1][h.Valid.ID])
		for _, f := range h.Fields {
			first, second := slots[0][f.Slot.ID], slots[1][f.Slot.ID]
			differing := k.proof.mask(fact{stage: stage, aspect: equalIfValid, slot: f.Slot}, f.Slot.Bits)
			slots[1][f.Slot.ID] = k.Mux(valid, k.Xor(first, k.And(k.Xor(first, second), k.Const(differing))), second)
		}
	}
	return slots
}
