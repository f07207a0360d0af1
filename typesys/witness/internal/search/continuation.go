package search

import (
	"context"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// A packet may go through hundreds of passes before it shows anything, as one does that circles in a
// network until its TTL runs out. Concolic execution finds such a leak without unrolling: the solver
// finds a suspect packet that is still under way where the encoding ends, and the interpreter runs
// it to its end. If that shows nothing, each bit of the packet is flipped in turn.

const (
	// maxPassValues bounds the memory of one replay: its passes, times the slots of each.
	maxPassValues = 16 << 20
	// maxContinued bounds the places at which the encoding ends, from which a packet is run on.
	maxContinued = 4
)

// allowPasses lets the last packet of a run make some number of passes, if the memory allows it.
func (s *Search) allowPasses(run *interp.Run, passes int) {
	if passes = min(passes, maxPassValues/len(s.enc.Program.Slots)); passes > interp.MaxPasses {
		run.Packets[len(run.Packets)-1].Passes = passes
	}
}

// fewerPasses takes the allowance away from each packet of w that has not needed it. w may be nil.
func fewerPasses(w *Witness) *Witness {
	for side := 0; w != nil && side < len(w.Runs); side++ {
		for i, outcome := range w.Outcomes[side] {
			if !slices.ContainsFunc(outcome.Steps, func(step interp.Step) bool { return step.Pass >= interp.MaxPasses/2 }) {
				w.Runs[side].Packets[i].Passes = 0
			}
		}
	}
	return w
}

// findContinued is Find for a search that leaves the end of a packet's way to the interpreter.
func (s *Search) findContinued(ctx context.Context, demand Demand) (*Witness, error) {
	continued := 0
	for _, pass := range slices.Backward(s.cut) {
		found, denied, err := s.satisfyBest(ctx, append(s.demanded(demand), s.last.Suspect, s.enc.EverAlive(pass))...)
		if err != nil {
			return nil, err
		}
		if !found {
			continue
		}
		s.enc.Shrink(ctx, shrinkSteps)
		runs := s.runs()
		s.installAll(runs)
		if w, err := s.sweep(ctx, runs); w != nil || err != nil {
			return staged(w, denied), err
		}
		if continued++; continued == maxContinued {
			break
		}
	}
	return nil, nil
}

// installAll gives the runs all that is known to be installed, since the passes that were not encoded
// may use more of it than the model has.
func (s *Search) installAll(runs [2]*interp.Run) {
	if s.enc.Installed == nil {
		return
	}
	for _, run := range distinct(runs) {
		run.Installed.Groups = maps.Clone(s.enc.Installed.Groups)
		for t, contents := range s.enc.Installed.Tables {
			if !contents.Unknown {
				put(&run.Installed.Tables, t, contents)
			}
		}
	}
}

// sweep returns the witness of the runs, or of the runs with one bit flipped, or nil.
func (s *Search) sweep(ctx context.Context, runs [2]*interp.Run) (*Witness, error) {
	w := &walker{Search: s, runs: runs, judge: s.enc.Claim().Judge()}
	secret, all := w.flips()
	if len(all) == 0 {
		return nil, nil
	}
	if runs[0] == runs[1] {
		secret = nil
	}
	// A count, such as a TTL, is among the bytes that change on the way. Its least significant bits
	// come first, as they move it by the least.
	slices.Reverse(w.moved)
	slices.Reverse(all)
	slices.Reverse(secret)
	leaks := func() bool {
		_, err := w.judge.Refute(s.enc.Output, runs)
		return err == nil
	}
	if leaks() {
		return s.withUsedEntries(runs), nil
	}
	for _, f := range slices.Concat(w.moved, secret, all) {
		if err := effort.Spend(ctx, w.cost); err != nil {
			return nil, err
		}
		if f.apply(runs); leaks() {
			return s.withUsedEntries(runs), nil
		}
		f.apply(runs)
	}
	return nil, nil
}

// withUsedEntries returns the witness of two runs that leak, without the installed entries that neither
// has hit. Any other table keeps its entries, since they also keep its contract for the other keys (fill.go).
func (s *Search) withUsedEntries(runs [2]*interp.Run) *Witness {
	whole, err := s.witness(runs)
	if err != nil {
		return nil
	}
	hit := map[*ir.Entry]bool{}
	for _, outcome := range slices.Concat(whole.Outcomes[:]...) {
		for _, step := range outcome.Steps {
			if step.Lookup != nil {
				hit[step.Lookup.Entry] = true
			}
		}
	}
	var pruned encode.Both[*interp.Run]
	for side, run := range runs {
		installed := *run.Installed
		installed.Tables = map[*ir.Table]*entries.Table{}
		for t, contents := range run.Installed.Tables {
			if s.enc.Installed != nil && !s.enc.Installed.Table(t).Unknown {
				contents = onlyHit(t, contents, hit)
			}
			installed.Tables[t] = contents
		}
		pruned[side] = &interp.Run{Installed: &installed, Packets: run.Packets, Early: run.Early}
	}
	if runs[0] == runs[1] {
		pruned[1] = pruned[0]
	}
	if w, err := s.witness(pruned); err == nil {
		return w
	}
	return whole
}

// onlyHit returns the contents of a table without the entries that were not hit, but for the program's own.
func onlyHit(t *ir.Table, contents *entries.Table, hit map[*ir.Entry]bool) *entries.Table {
	kept := *contents
	kept.Entries = nil
	for i := range contents.Entries {
		if entry := &contents.Entries[i]; hit[entry] || slices.ContainsFunc(t.Entries, entry.Equal) {
			kept.Entries = append(kept.Entries, *entry)
		}
	}
	return &kept
}
