package search

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
)

// A SAT engine is good at getting a packet to the output, and bad at checksums and at bytes that have
// moved. The interpreter is the other way round. So when the solver has given two low-equivalent runs
// that show no leak, a random walk goes on from them, as a fuzzer would. It flips one bit at a time, in
// both runs or only in the second, and keeps a flip if the judge finds the runs still low-equivalent. It
// ends when the observer sees a difference. Its seed is fixed, so that results are reproducible.

const (
	walkSteps = 300
	stepWork  = 12 // the effort of one step of the interpreter, with the judge's look at it
)

// flip is a bit of a packet, and the first of the runs in which it is flipped.
type flip struct{ packet, bit, from int }

func (f flip) apply(runs [2]*interp.Run) {
	for _, run := range distinct(runs)[f.from:] {
		run.Packets[f.packet].Data[f.bit/8] ^= 0x80 >> (f.bit % 8)
	}
}

// walker changes two runs in place.
type walker struct {
	moved []flip // those of all bits whose byte is another in the last copy that is sent
	*Search
	runs  [2]*interp.Run
	judge claim.Judge
	cost  int // of one replay
}

// walk returns a witness near two runs that the observer cannot tell apart, or nil.
func (s *Search) walk(ctx context.Context, runs [2]*interp.Run) (*Witness, error) {
	w := &walker{Search: s, runs: runs, judge: s.enc.Claim().Judge()}
	secret, all := w.flips()
	rng := rand.New(rand.NewPCG(1, uint64(len(all))))
	var kept []flip
	for step := 0; step < walkSteps && len(all) > 0; step++ {
		if err := effort.Spend(ctx, w.cost); err != nil {
			return nil, err
		}
		f := all[rng.IntN(len(all))]
		if step%2 == 0 && len(secret) > 0 {
			f = secret[rng.IntN(len(secret))]
		}
		f.apply(runs)
		switch _, err := w.judge.Refute(s.enc.Output, runs); {
		case err == nil:
			w.undoNeedless(kept)
			witness, _ := s.witness(runs)
			return witness, nil
		case errors.Is(err, claim.ErrSameView):
			kept = append(kept, f)
		default:
			f.apply(runs)
		}
	}
	return nil, nil
}

// flips returns those of the secret bits in the second run, and those of all bits in both.
func (w *walker) flips() (secret, all []flip) {
	outcomes, err := interp.Tracing(w.enc.Program).Replay(w.runs[0])
	if err != nil {
		return nil, nil
	}
	for i, outcome := range outcomes {
		w.cost += 2 * stepWork * (len(outcome.Steps) + len(w.enc.Program.Slots)/4)
		mask := w.enc.Claim().Secrets(&outcome.Arrival).Wire
		for bit := range 8 * len(mask) {
			all = append(all, flip{i, bit, 0})
			if hasMoved(&outcome, bit/8) {
				w.moved = append(w.moved, flip{i, bit, 0})
			}
			if mask[bit/8]&(0x80>>(bit%8)) != 0 {
				secret = append(secret, flip{i, bit, 1})
			}
		}
	}
	return secret, all
}

// hasMoved reports whether the last copy that is sent has another value at a byte than the packet had.
func hasMoved(outcome *interp.Outcome, at int) bool {
	if len(outcome.Sent) == 0 {
		return false
	}
	last := outcome.Sent[len(outcome.Sent)-1].Data
	return at < len(last) && last[at] != outcome.Arrival.Data[at]
}

// undoNeedless takes back the flips without which the leak stays.
func (w *walker) undoNeedless(flips []flip) {
	for _, f := range slices.Backward(flips) {
		f.apply(w.runs)
		if _, err := w.judge.Refute(w.enc.Output, w.runs); err != nil {
			f.apply(w.runs)
		}
	}
}

// Wander asks the solver only for a way to each copy that the output may cover, which is a
// question about one run, and walks from there.
func (s *Search) Wander(ctx context.Context) (*Witness, error) {
	for _, reaches := range s.last.Reaches() {
		found, denied, err := s.satisfyBest(ctx, s.last.Suspect, reaches)
		if err != nil {
			return nil, err
		}
		if !found {
			continue
		}
		if w, err := s.confirm(ctx, denied); w != nil || err != nil {
			return w, err
		}
	}
	return nil, nil
}
