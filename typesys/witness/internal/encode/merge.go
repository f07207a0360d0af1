package encode

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// A packet that is parsed again, after a recirculation or as a clone, reads its headers at
// positions that might lie in a secret payload. The terms of the two runs then differ from
// the first extract on, though their values seldom do. The same goes for the parse on arrival, once
// it has peeked at what may be payload, if no split (split.go) says where the runs part.
//
// So the encoding merges equivalent terms of the two runs, as SAT sweeping does for circuits. At each
// extract, and again once the parse is over, it asks the solver whether a term of the second run can
// differ from that of the first. If the solver proves that it cannot, the second run goes on with the
// first run's term. That changes no value, and makes the next such question easier.

// maxPartings bounds the extracts of a pass at which the runs turn out to differ. After
// that it is not worth asking.
const maxPartings = 2

// extraction is what the first run had at an Extract, or at the head of a loop.
type extraction struct {
	path
	bytes *term.Term
}

// never reports whether the solver has proved that t cannot hold. After an error it reports false, and
// keeps the error in the packet for Arrive or Run to return.
func (f *Frame) never(t *term.Term) bool {
	k := f.Packet
	if t == f.b.False || k.err != nil {
		return k.err == nil
	}
	var possible bool
	possible, k.err = f.Enc.Possible(k.ctx, f.Alive, t)
	return !possible && k.err == nil
}

// twinExtraction returns what the first run had at the statement at hand, if this is the
// second run and it is worth comparing them.
func (f *Frame) twinExtraction() (extraction, bool) {
	first, there := f.Pass.extractions[f.Now()]
	return first, there && f.Side == 1 && f.mayMerge() && f.Alive == f.Pass.Frames[0].Alive && f.partings < maxPartings
}

func (f *Frame) mayMerge() bool {
	return !f.arriving() || f.Packet.decisions.Whole() && len(f.Packet.peeks) > 0
}

// mergePath takes the first run's guard and cursor, if they are the same.
func (f *Frame) mergePath() {
	if f.Side == 0 {
		if f.Pass.extractions == nil {
			f.Pass.extractions = map[Occasion]extraction{}
		}
		f.Pass.extractions[f.Now()] = extraction{path: f.path}
	}
	first, comparable := f.twinExtraction()
	if !comparable {
		return
	}
	b := f.b
	if !f.reachedAlike(first.guard) {
		f.partings++
		return
	}
	f.guard = first.guard
	if !f.never(b.And(f.guard, b.Ne(first.Cursor, f.Cursor))) {
		f.partings++
		return
	}
	f.Cursor = first.Cursor
}

// reachedAlike reports whether the second run gets here exactly if the first does. On arrival the
// second run's parse is not complete, so the solver can prove only one direction: that the first run
// never gets here alone. The other follows by symmetry, since swapping the runs of a low-equivalent
// pair gives such a pair again, and is then added as a constraint.
func (f *Frame) reachedAlike(first *term.Term) bool {
	b := f.b
	if !f.arriving() {
		return f.never(b.Xor(first, f.guard))
	}
	if !f.never(b.And(first, b.Not(f.guard))) {
		return false
	}
	f.Enc.Require(b.Implies(b.And(f.Alive, f.guard), first))
	return true
}

// mergeBytes returns the first run's term for the bytes of a second parse, if they are the same.
func (f *Frame) mergeBytes(bytes *term.Term) *term.Term {
	if f.Side == 0 {
		f.Pass.extractions[f.Now()] = extraction{f.path, bytes}
	}
	first, comparable := f.twinExtraction()
	switch {
	case !comparable || first.guard != f.guard || f.arriving():
	case f.never(f.b.And(f.guard, f.b.Ne(first.bytes, bytes))):
		return first.bytes
	default:
		f.partings++
	}
	return bytes
}

// equality is a guess that the second run has the first run's value of something.
type equality struct {
	differs *term.Term
	use     func()
}

// mergeParses lets the second run of p share what it can with the first, if p follows a parse.
func (k *Packet) mergeParses(ctx context.Context, p *Pass) error {
	first, second := p.Frames[0], p.Frames[1]
	if first == nil || second == nil || p.Parent == nil || !k.enc.Parses(p.Parent.Stage) {
		return nil
	}
	if parse := p.Parent.Frames[1]; !parse.mayMerge() || parse.partings > 0 || parsedAlike(first, second) {
		return nil
	}
	guesses := equalities(first, second)
	for {
		ways := make([]*term.Term, len(guesses))
		for i, guess := range guesses {
			ways[i] = guess.differs
		}
		found, err := k.enc.Possible(ctx, k.b.True, k.b.Or(ways...))
		if err != nil {
			return err
		}
		if !found {
			break
		}
		guesses = slices.DeleteFunc(guesses, func(guess equality) bool { return k.enc.Solver.Holds(guess.differs) })
	}
	for _, guess := range guesses {
		guess.use()
	}
	return nil
}

func parsedAlike(first, second *Frame) bool {
	return first.Cursor == second.Cursor && !slices.ContainsFunc(first.Enc.Program.Headers, func(h *ir.Header) bool {
		return first.Latest(h.Valid) != second.Latest(h.Valid)
	})
}

// equalities returns the guesses about two frames that have run only their setup.
func equalities(first, second *Frame) []equality {
	b, prog := first.b, first.Enc.Program
	guesses := []equality{
		{b.Xor(first.Alive, second.Alive), func() { second.Alive = first.Alive }},
		{b.And(second.Alive, b.Ne(first.Cursor, second.Cursor)), func() { second.Cursor = first.Cursor }},
	}
	// The fields have been merged where they were extracted, and stale ones often differ.
	isField := first.Enc.FieldSlots()
	for _, slot := range prog.Slots {
		if x, y := first.Latest(slot), second.Latest(slot); x != y && !isField[slot] {
			guesses = append(guesses, equality{b.And(second.Alive, b.LazyDiffer(x, y)), func() { second.set(slot, x) }})
		}
	}
	return guesses
}
