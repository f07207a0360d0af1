package oracle

import (
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// point is a run in a world.
type point struct {
	// packets has packetBits for each packet: its inputs, and then the live bits of its bytes.
	packets uint64
	filling int // numbers the values in the holes
}

const (
	packetBits = 16
	inputBits  = 2 // the room for one input
	maxInputs  = 2
)

// liveMask returns the bits of a point that a packet of some length uses.
func (s *searcher) liveMask(bytes int) uint64 {
	mask := (uint64(1)<<(liveBits*bytes) - 1) << (maxInputs * inputBits)
	for i, in := range s.uses.inputs {
		mask |= (1<<in.Slot.Bits - 1) << (i * inputBits)
	}
	return mask
}

func (w *world) liveBits() (mask uint64) {
	for i, p := range w.run.Packets {
		mask |= w.liveMask(len(p.Data)) << (i * packetBits)
	}
	return mask
}

func (w *world) fillings() int {
	n := 1
	for _, h := range w.holes {
		n = min(n*len(h.values), 1<<40)
	}
	return n
}

// subsets yields every number that has no bit outside mask.
func subsets(mask uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for x := uint64(0); yield(x) && x != mask; {
			x = (x - mask) & mask
		}
	}
}

// execute sets the world's run to a point, and runs it.
func (w *world) execute(at point) []interp.Outcome {
	for _, h := range w.holes {
		h.set(h.values[at.filling%len(h.values)])
		at.filling /= len(h.values)
	}
	for i := range w.run.Packets {
		p, x := &w.run.Packets[i], at.packets>>(i*packetBits)
		for j, in := range w.uses.inputs {
			if v := ir.Uint(in.Slot.Bits, x>>(j*inputBits)); in == w.Program.InPort {
				p.Port = int(v.Uint64())
			} else {
				p.Supplied[in] = v
			}
		}
		for j := range p.Data {
			p.Data[j] = w.pad | byte(x>>(maxInputs*inputBits+j*liveBits))&3<<w.shift
		}
	}
	if w.answers = w.answers[:0]; w.uses.externs {
		w.sw.Externs = w.extern
	}
	w.truth.Runs++
	outcomes, err := w.sw.Replay(&w.run)
	if err != nil && !errors.Is(err, interp.ErrImpossibleOrder) { // which is no run, and has no outcomes
		w.err = err
	}
	return outcomes
}

// arrivals is what the policy says of a run's packets.
type arrivals struct {
	assumed   bool
	knowledge uint64 // the truth of each public condition
	secret    uint64 // as in point.packets
}

func (w *world) arrivalsOf(outcomes []interp.Outcome) (a arrivals) {
	for i := range outcomes {
		frame := &outcomes[i].Arrival
		for _, cond := range w.Policy.Assumes {
			// The search makes only packets that meet the closing assumption.
			if cond.Expr != w.closed && !frame.Holds(cond.Expr) {
				return arrivals{}
			}
		}
		learn := func(cond ir.Expr) { a.knowledge = a.knowledge<<1 | ir.Bool(frame.Holds(cond)).Uint64() }
		for _, cond := range w.Policy.Releases {
			learn(cond.Expr)
		}
		for _, in := range w.Policy.Inputs {
			learn(in.When)
		}
		secrets := w.claim.Secrets(frame)
		for j, in := range w.uses.inputs {
			a.secret |= secrets.Supplied[in.Slot].Uint64() << (i*packetBits + j*inputBits)
		}
		for j, mask := range secrets.Wire {
			a.secret |= uint64(mask>>w.shift&3) << (i*packetBits + maxInputs*inputBits + j*liveBits)
		}
	}
	a.assumed = outcomes != nil
	return a
}

// reference is a run against which others are held.
type reference struct {
	point
	arrivals
	views []claim.View // for each of the policy's outputs, for each packet
}

func (w *world) reference(at point) reference {
	outcomes := w.execute(at)
	r := reference{point: at, arrivals: w.arrivalsOf(outcomes)}
	var broken []*policy.Output
	for _, output := range w.Policy.Outputs {
		breaks := false
		for i := 0; i < len(outcomes) && r.assumed; i++ {
			view := w.claim.Observe(output, &outcomes[i])
			r.views, breaks = append(r.views, view), breaks || output.IsNever() && view.Copies > 0
		}
		if breaks && slices.Contains(w.open, output) {
			broken = append(broken, output)
		}
	}
	for _, never := range broken { // which takes only this run
		w.confirm(Target{w.claim.Observer, never}, at, at)
	}
	return r
}

// compareClass holds every run that the observer may not tell from base against it. If
// all of them have the same secret bits, they are one class of an equivalence, and none
// needs to be a base again: that makes the search linear in the number of runs.
func (w *world) compareClass(base point, covered map[uint64]bool, limit int) {
	r := w.reference(base)
	if !r.assumed {
		return
	}
	var class []uint64
	uniform := true
	for flipped := range subsets(r.secret) {
		for filling := range min(w.fillings(), maxRuns) {
			other := point{base.packets ^ flipped, filling}
			if other == base {
				continue
			}
			if a := w.compare(&r, other); a.assumed && a.knowledge == r.knowledge {
				class, uniform = append(class, other.packets), uniform && a.secret == r.secret
			}
			if w.done(limit) {
				return
			}
		}
	}
	w.truth.Complete = w.truth.Complete && w.fillings() <= maxRuns
	for i := 0; i < len(class) && uniform; i++ {
		covered[class[i]] = true
	}
}

// compareSample holds a few of the runs that the observer may not tell from base against it.
func (w *world) compareSample(base point) {
	r := w.reference(base)
	others := min(6, w.fillings()<<min(8, bits.OnesCount64(r.secret))-1)
	for i := 0; i < others && r.assumed && len(w.open) > 0; {
		flipped := w.rng.Uint64() & r.secret
		if i%2 == 1 {
			flipped &= w.rng.Uint64() // fewer flips more often keep the public knowledge
		}
		if other := (point{base.packets ^ flipped, w.rng.IntN(w.fillings())}); other != base {
			w.compare(&r, other)
			i++
		}
	}
}

// compare runs other, and reports it if it breaks the claim together with r.
func (w *world) compare(r *reference, other point) arrivals {
	outcomes := w.execute(other)
	a := w.arrivalsOf(outcomes)
	if !a.assumed || a.knowledge != r.knowledge || (r.packets^other.packets)&^a.secret != 0 {
		return a
	}
	var differing []*policy.Output
	for i, output := range w.Policy.Outputs {
		for j := 0; j < len(outcomes) && slices.Contains(w.open, output); j++ {
			if w.claim.Observe(output, &outcomes[j]) != r.views[i*len(outcomes)+j] {
				differing = append(differing, output)
				break
			}
		}
	}
	for _, output := range differing {
		w.confirm(Target{w.claim.Observer, output}, r.point, other)
	}
	return a
}

// confirm has the judge check a leak that the search has found.
func (w *world) confirm(target Target, a, b point) {
	runs := [2]*interp.Run{w.standalone(a), w.standalone(b)}
	switch _, err := w.claim.Refute(target.Output, runs); {
	case err == nil:
		w.truth.Leaks[target] = runs
		w.open = slices.DeleteFunc(w.open, func(output *policy.Output) bool { return output == target.Output })
	case w.repeatsCall(runs) && !errors.Is(err, claim.ErrSameView) && !errors.Is(err, claim.ErrNoBreach):
		// One answer serves all passes, so it may be unlawful in a later one.
	default:
		w.err = fmt.Errorf("the judge rejects a leak that brute force found: %w\n%s", err, w.Describe(runs))
	}
}

// standalone returns the run at a point, which shares nothing that the search changes.
func (w *world) standalone(at point) *interp.Run {
	twin := w.build(replayed(&w.picks, nil))
	twin.execute(at)
	for _, a := range twin.answers {
		p := &twin.run.Packets[a.packet]
		if p.Results == nil {
			p.Results = map[*ir.Call]map[*ir.Slot]ir.Value{}
		}
		if a.results != nil {
			p.Results[a.call] = a.results
		}
	}
	return &twin.run
}

func (w *world) repeatsCall(runs [2]*interp.Run) bool {
	for _, run := range runs {
		outcomes, _ := interp.Tracing(w.Program).Replay(run) // no outcomes, if the run is not one
		for _, outcome := range outcomes {
			called := map[ir.Stmt]bool{}
			for _, step := range outcome.Steps {
				if called[step.Stmt] {
					return true
				}
				called[step.Stmt] = step.Before != nil
			}
		}
	}
	return false
}
