package search

import (
	"context"
	"errors"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Some leaks lie behind a count: the 1,000th packet of a source, or the 40th recirculation. Unrolling
// that far is too slow, so a search can use loop acceleration instead. It encodes one step, a packet
// or a lap through the pipeline, and guesses that k further steps each change the state by as much:
//
//	after + k * (after - before)        for each cell, or each slot, with one unknown k
//
// The formula goes on from there, so the solver picks the repeated step, the count and the last step
// together. The guess is right for counters and wrong for much else. That is harmless, because the
// interpreter then runs every step, and only what it confirms is a witness.

// Repetition is what a search may repeat many times.
type Repetition uint8

// The kinds of repetition.
const (
	NoRepetition   Repetition = iota
	RepeatedPacket            // the packet before the last
	RepeatedLap               // a way from a stage back to it, in the last packet
	// OpenEnded encodes the first passes of a packet, and leaves the rest to the interpreter (continuation.go).
	OpenEnded
	// Persistent leaves it to the interpreter to repeat the last packet (persistence.go).
	Persistent
)

const (
	// countBits bounds the steps that are skipped at 16,383.
	countBits = 14
	// acceleratedVisit is the visit to a stage at which laps are skipped. The first differs from the
	// others in how the packet got there, so the step is measured from the second to the third.
	acceleratedVisit = 3
	// guessWork bounds one question that only makes a witness shorter or plainer.
	guessWork = 2_000_000
)

// acceleration is the part of a search that skips steps.
type acceleration struct {
	skipped *term.Term // k
	// cellsBefore has the cells as the repeated packet found them.
	cellsBefore map[encode.Object]encode.Cells
	// slotsBefore has the slots as each pass found them.
	slotsBefore map[*encode.Pass]encode.Both[[]*term.Term]
	unitSteps   []*term.Term   // each says that a value changes by 0, 1 or -1 in a step
	jumps       []*encode.Pass // those that start after the skipped laps
}

// extrapolate returns a value after the skipped steps, given what one step has done to it.
func (s *Search) extrapolate(before, after *term.Term) *term.Term {
	if before == after {
		return after
	}
	b, step := s.b, s.b.Sub(after, before)
	k, width := b.Resize(s.count(), step.Width()), step.Width()
	// Most counts go up or down by one. Those cases need no multiplier, which is hard for a SAT engine.
	stays, up, down := b.Eq(before, after), b.Is(step, 1), b.Eq(step, b.Const(ir.Ones(width)))
	s.unitSteps = append(s.unitSteps, b.Or(stays, up, down))
	product := b.Mux(up, k, b.Mux(down, b.Sub(b.Int(width, 0), k), b.Binary(ir.Mul, k, step)))
	return b.Mux(stays, after, b.Add(after, product))
}

// count returns the number of steps that are skipped.
func (s *Search) count() *term.Term {
	if s.skipped == nil {
		s.skipped = s.b.Var(countBits)
	}
	return s.skipped
}

// beforePacket is called ahead of each packet, with the number of packets that follow it.
func (s *Search) beforePacket(following int) {
	if s.bounds.Repetition != RepeatedPacket || following > 1 {
		return
	}
	for o, cells := range s.cells {
		if following == 1 {
			put(&s.cellsBefore, o, *cells)
			continue
		}
		before, known := s.cellsBefore[o]
		if !known {
			before = encode.Cells{Initial: cells.Initial}
		}
		if o.Register != nil && cells.Written() {
			s.cells[o] = &encode.Cells{Initial: func(side int, index *term.Term) *term.Term {
				return s.extrapolate(before.Read(s.b, side, index), cells.Read(s.b, side, index))
			}}
		}
	}
}

// beforePass is called ahead of each pass, and skips laps if this is the place.
func (s *Search) beforePass(p *encode.Pass, isCut bool) {
	if s.bounds.Repetition != RepeatedLap || isCut || s.enc.Parses(p.Stage) {
		return
	}
	visits, afterJump := s.earlierVisits(p)
	if afterJump {
		return
	}
	var found encode.Both[[]*term.Term]
	for side, f := range p.Frames {
		for i := 0; f != nil && i < len(s.enc.Program.Slots); i++ {
			found[side] = append(found[side], f.Latest(s.enc.Program.Slots[i]))
		}
	}
	put(&s.slotsBefore, p, found)
	if len(visits)+1 < acceleratedVisit {
		return
	}
	s.jumps = append(s.jumps, p)
	for side, now := range found {
		for i, v := range now {
			p.Frames[side].Assign(s.enc.Program.Slots[i], s.extrapolate(s.slotsBefore[visits[0]][side][i], v))
		}
	}
}

// earlierVisits returns the passes through the stage of p that lead to p, the latest first, and
// whether laps were skipped on the way to p.
func (s *Search) earlierVisits(p *encode.Pass) (visits []*encode.Pass, afterJump bool) {
	for earlier := p.Parent; earlier != nil; earlier = earlier.Parent {
		if earlier.Stage == p.Stage {
			visits = append(visits, earlier)
		}
		afterJump = afterJump || slices.Contains(s.jumps, earlier)
	}
	return visits, afterJump
}

// goesOnAfterJump returns whether a run makes one more whole lap after those that are skipped. If the
// first and the last of some laps go round, a test such as "n < limit" lets those between go round too.
func (s *Search) goesOnAfterJump() *term.Term {
	goesOn := s.b.False
	for _, p := range s.last.Passes {
		if visits, _ := s.earlierVisits(p); len(visits) > 0 && slices.Contains(s.jumps, visits[0]) {
			goesOn = s.b.Or(goesOn, s.enc.EverAlive(p))
		}
	}
	return goesOn
}

// findRepeated is Find for a search that skips steps.
func (s *Search) findRepeated(ctx context.Context, demand Demand) (*Witness, error) {
	if s.bounds.Repetition == Persistent {
		return s.findPersistent(ctx, demand)
	}
	goals := append(s.demanded(demand), s.last.Suspect, s.b.Or(s.ways(comparison{Precision: encode.ByPart})...))
	if s.bounds.Repetition == RepeatedLap {
		goals = append(goals, s.goesOnAfterJump())
	}
	for _, likeness := range s.likenesses() {
		limited := ctx
		if likeness != s.b.True {
			limited = effort.Limit(ctx, guessWork)
		}
		goals := append(slices.Clip(goals), likeness)
		found, denied, err := s.satisfyBest(limited, goals...)
		if err != nil && !errors.Is(err, effort.ErrOverLimit) {
			return nil, err
		}
		if !found {
			continue
		}
		if err := s.fewestSteps(ctx, goals, denied); err != nil {
			return nil, err
		}
		if w, err := s.confirmRepeated(ctx); w != nil || err != nil {
			return staged(w, denied), err
		}
	}
	return nil, nil
}

// likenesses returns extra constraints under which to try first, the plainest first. That the repeated
// packet is like the last one also spares the solver the search for two inputs with the same hash.
func (s *Search) likenesses() []*term.Term {
	b := s.b
	if s.bounds.Repetition != RepeatedPacket {
		return slices.Compact([]*term.Term{b.And(s.unitSteps...), b.True})
	}
	arrived := func(k *encode.Packet, side int) []*term.Term {
		values := []*term.Term{k.Wire[side].Length, k.Inputs[s.enc.Program.InPort.Slot][side]}
		for _, h := range s.enc.Program.Headers {
			f := k.Passes[0].Frames[side]
			for _, field := range h.Fields {
				values = append(values, b.When(f.Latest(h.Valid), f.Latest(field.Slot)))
			}
		}
		return values
	}
	repeated := s.enc.Packets[len(s.enc.Packets)-2]
	inFirstRun := b.Same(arrived(repeated, 0), arrived(s.last, 0))
	return slices.Compact([]*term.Term{
		b.And(inFirstRun, b.Same(arrived(repeated, 1), arrived(s.last, 1))),
		b.And(inFirstRun, b.Same(arrived(repeated, 1), arrived(repeated, 0))),
		b.And(s.unitSteps...),
		b.True,
	})
}

// fewestSteps replaces the solver's model by one that skips as few steps as a binary search finds.
// The model keeps the preferences that it has met.
func (s *Search) fewestSteps(ctx context.Context, goals []*term.Term, denied denials) error {
	b := s.b
	for kind, preferred := range s.preferences {
		if !denied[kind] {
			goals = append(goals, b.And(preferred...))
		}
	}
	modelCount := func() int { return int(s.enc.Solver.Value(s.count()).Uint64()) }
	least, best := 0, modelCount()
	for least < best {
		middle := (least + best) / 2
		found, err := s.enc.Satisfy(effort.Limit(ctx, guessWork), append(slices.Clip(goals), b.Le(s.count(), b.Int(countBits, middle)))...)
		switch {
		case err != nil && !errors.Is(err, effort.ErrOverLimit):
			return err
		case found && err == nil:
			best = modelCount()
		default:
			least = middle + 1
		}
	}
	return s.plainestPackets(ctx, append(goals, b.Is(s.count(), best)))
}

// plainestPackets finds a model of the goals, if possible with short packets from a low port. Shrinking
// cannot do that for packets that have to stay alike, and a long packet makes each replay slow.
func (s *Search) plainestPackets(ctx context.Context, goals []*term.Term) error {
	const shortLength, lowPort = 64, 4
	b := s.b
	areShort, areLow := b.True, b.True
	for _, k := range s.enc.Packets {
		port := k.Inputs[s.enc.Program.InPort.Slot][0]
		areShort = b.And(areShort, b.Le(k.Wire[0].Length, encode.At(b, shortLength)))
		areLow = b.And(areLow, b.Le(port, b.Int(port.Width(), lowPort)))
	}
	for _, wish := range []*term.Term{areShort, areLow} {
		found, err := s.enc.Satisfy(effort.Limit(ctx, guessWork), append(slices.Clip(goals), wish)...)
		if err != nil && !errors.Is(err, effort.ErrOverLimit) {
			return err
		}
		if found && err == nil {
			goals = append(goals, wish)
		}
	}
	_, err := s.enc.Satisfy(ctx, goals...)
	return err
}

// confirmRepeated runs every step of the solver's model, and returns the witness if it is one.
func (s *Search) confirmRepeated(ctx context.Context) (*Witness, error) {
	skipped := int(s.enc.Solver.Value(s.count()).Uint64())
	s.enc.Shrink(ctx, shrinkSteps)
	skipped = max(skipped, int(s.enc.Solver.Value(s.count()).Uint64()))
	runs := s.runs()
	for _, run := range distinct(runs) {
		if at := len(run.Packets) - 2; s.bounds.Repetition == RepeatedPacket {
			run.Packets = slices.Insert(run.Packets, at, slices.Repeat([]interp.Packet{run.Packets[at]}, skipped)...)
		} else {
			s.allowPasses(run, (skipped+s.bounds.Repeats)*len(s.last.Passes))
		}
	}
	// The replay is the answer to this attempt, so it is charged as if it were short.
	if err := effort.Spend(ctx, skipped*stepWork); err != nil {
		return nil, err
	}
	w, _ := s.witness(runs)
	return fewerPasses(w), nil
}

// distinct returns the two runs, or the one that stands for both in a never.
func distinct(runs [2]*interp.Run) []*interp.Run { return slices.Compact(runs[:]) }

// staged returns w, which may be nil, with Stageable set from the preferences that it has given up.
func staged(w *Witness, denied denials) *Witness {
	if w != nil {
		w.denied = denied
		w.Stageable = !denied[zeroRegisters] && !denied[noQuirks]
	}
	return w
}
