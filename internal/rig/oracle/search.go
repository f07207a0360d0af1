package oracle

import (
	"maps"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/ideal"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// Target is one part of the claim.
type Target struct {
	Observer policy.Label
	Output   *policy.Output
}

// Truth is what brute force found.
type Truth struct {
	Leaks map[Target][2]*interp.Run // each confirmed by claim.Refute
	// Complete is set if the search covered every run, so that there is no other leak.
	Complete bool
	Runs     int
}

// The runs that a search spends on one observer: it tries all if they are at most
// maxRuns, and else a sample.
const (
	maxRuns     = 1500
	sampledRuns = 600
)

// Search looks for runs that break the claim. An error is a fault of the generator, the
// interpreter or the judge.
func Search(c *Case) (*Truth, error) {
	truth, err := searchAsListed(c)
	other := withTiesReversed(c)
	if err != nil || other == nil {
		return truth, err
	}
	more, err := searchAsListed(other)
	if err != nil {
		return nil, err
	}
	maps.Copy(more.Leaks, truth.Leaks)
	return &Truth{Leaks: more.Leaks, Complete: truth.Complete && more.Complete, Runs: truth.Runs + more.Runs}, nil
}

// withTiesReversed returns c with its installed entries in the other order, or nil if no two have
// the same priority. The interpreter lets the first of a tie win, and a proof has to allow each.
func withTiesReversed(c *Case) *Case {
	if c.Installed == nil {
		return nil
	}
	other, installed, tied := *c, *c.Installed, false
	other.Installed, installed.Tables = &installed, maps.Clone(installed.Tables)
	for t, contents := range c.Installed.Tables {
		ranks := map[int]bool{}
		for _, e := range contents.Entries {
			ranks[e.Rank] = true
		}
		if t.NeedsPriority() && !t.ConstEntries && len(ranks) < len(contents.Entries) {
			reversed := *contents
			reversed.Entries = slices.Clone(contents.Entries)
			slices.Reverse(reversed.Entries)
			installed.Tables[t], tied = &reversed, true
		}
	}
	if !tied {
		return nil
	}
	return &other
}

func searchAsListed(c *Case) (*Truth, error) {
	nevers := slices.DeleteFunc(slices.Clone(c.Policy.Outputs), func(out *policy.Output) bool { return !out.IsNever() })
	others := slices.DeleteFunc(slices.Clone(c.Policy.Outputs), (*policy.Output).IsNever)
	truth := &Truth{Leaks: map[Target][2]*interp.Run{}, Complete: true}

	// The claim about two runs is one about the program with ideal ciphers.
	enciphered, idealized := *c, ideal.Of(c.Program, c.Policy)
	enciphered.Program, enciphered.Policy = idealized.Program, idealized.Policy
	s, top := newSearcher(&enciphered, truth), c.Policy.Lattice.Top()
	for _, observer := range c.Policy.Lattice.Labels() {
		if observer != top && s.err == nil {
			s.search(observer, others)
		}
	}
	if s.err == nil && len(nevers) > 0 {
		unlabelled, pol := *c, *c.Policy
		unlabelled.Policy, pol.Named = &pol, nil // no label bears on a never
		s = newSearcher(&unlabelled, truth)
		s.search(top, nevers)
	}
	if s.err != nil {
		return nil, s.err
	}
	return truth, nil
}

func newSearcher(c *Case, truth *Truth) *searcher {
	s := &searcher{Case: c, sw: interp.New(c.Program, nil), rng: rand.New(rand.NewPCG(1, 2)), truth: truth}
	s.survey()
	truth.Complete = truth.Complete && s.enumerable()
	return s
}

// search looks for runs that break the claim at some outputs.
func (s *searcher) search(observer policy.Label, outputs []*policy.Output) {
	s.claim = claim.Claim{Program: s.Program, Policy: s.Policy, Observer: observer, Installed: s.Installed}
	s.open = slices.Clone(outputs)
	if s.sampling = s.estimate() > maxRuns; s.sampling {
		s.sample()
	} else {
		s.enumerate()
	}
}

type searcher struct {
	*Case
	uses   usage
	tables []*tableSpace
	places []place
	sw     *interp.Switch
	rng    *rand.Rand
	truth  *Truth
	err    error

	claim    claim.Claim
	open     []*policy.Output // those with no leak yet to the observer at hand
	sampling bool
	picks    []pick // those that made the world at hand
}

// usage is what a case uses of the things that multiply its runs.
type usage struct {
	inputs                             []*ir.Input
	replicas                           []ir.ReplicaKind
	externs, objects, stateful, aborts bool
}

func (u usage) memory() bool { return u.stateful || u.objects }

func (s *searcher) survey() {
	u := &s.uses
	s.places = placesOf(s.Program)
	supplied := map[*ir.Input]bool{}
	s.Program.Walk(func(stmt ir.Stmt) {
		//ir:partial the others add nothing to what a run can vary
		switch stmt := stmt.(type) {
		case *ir.Supply:
			supplied[stmt.Input] = true
		case *ir.Apply:
			s.surveyTable(stmt)
		case *ir.Fork:
			if r := stmt.Replicas; r != nil && !slices.Contains(u.replicas, r.Kind) {
				u.replicas = append(u.replicas, r.Kind)
			}
		case *ir.Call:
			u.externs, u.objects = true, u.objects || stmt.Extern.Instance != ""
		case *ir.Load, *ir.Measure, *ir.Leftover:
			u.stateful = true
		case *ir.Abort:
			u.aborts = true
		}
	})
	for _, out := range s.Policy.Outputs {
		u.stateful = u.stateful || out.Register != nil
		if out.IsNever() { // it can ask about an input of a program that does not read it
			var note func(e ir.Expr)
			note = func(e ir.Expr) {
				if old, ok := e.(*ir.Old); ok {
					ir.WalkExpr(old.X, note)
				}
				for _, in := range s.Program.Inputs {
					supplied[in] = supplied[in] || e == ir.Expr(in.Slot)
				}
			}
			ir.WalkExpr(ir.All(out.From, out.When), note)
		}
	}
	for _, in := range s.Program.Inputs {
		if supplied[in] || s.Policy.Named[in] {
			u.inputs = append(u.inputs, in)
		}
	}
}

func (s *searcher) surveyTable(apply *ir.Apply) {
	i := slices.IndexFunc(s.tables, func(t *tableSpace) bool { return t.Table == apply.Table })
	if i < 0 {
		i, s.tables = len(s.tables), append(s.tables, newTableSpace(s.Case, apply.Table))
	}
	s.tables[i].hitRead = s.tables[i].hitRead || apply.Hit != nil
}

// enumerable reports whether the worlds and packets that a search can make are all that
// the claim speaks of. Sequences, replicas and externs have no bound, and of an
// argument that is secret for some of an entry's keys it tries too little.
func (s *searcher) enumerable() bool {
	closed := slices.ContainsFunc(s.Policy.Assumes, func(c policy.Cond) bool { return c.Expr == s.closed })
	partial := slices.ContainsFunc(s.tables, func(t *tableSpace) bool {
		return s.Policy.Tables[t.Table] != nil && (s.Installed != nil || t.hitRead || t.ConstEntries || t.hasMissOnly() ||
			slices.ContainsFunc(t.Actions, func(a *ir.Action) bool { return a.DefaultOnly }))
	})
	return closed && !partial && !s.uses.memory() && !s.uses.externs && (len(s.uses.replicas) == 0 || s.Installed != nil)
}

// pick is one decision in the making of a world.
type pick struct{ chosen, of int }

// replayed returns a source of decisions that repeats picks, and then asks next.
func replayed(picks *[]pick, next func(int) int) func(int) int {
	at := 0
	return func(n int) int {
		at++
		if at > len(*picks) {
			*picks = append(*picks, pick{next(n), n})
		}
		return (*picks)[at-1].chosen
	}
}

func (s *searcher) randomWorld() *world {
	s.picks = s.picks[:0]
	return s.build(replayed(&s.picks, s.rng.IntN))
}

// estimate returns about how many runs there are.
func (s *searcher) estimate() float64 {
	s.sampling = false
	w := s.randomWorld()
	if w == nil {
		return math.Inf(1)
	}
	runs := float64(w.fillings()) / float64(s.maxBytes)
	for _, p := range s.picks {
		runs *= float64(p.of)
	}
	for range w.run.Packets {
		runs *= float64(uint64(1) << bits.OnesCount64(s.liveMask(s.maxBytes)))
	}
	return runs
}

func (s *searcher) done(limit int) bool {
	return len(s.open) == 0 || s.err != nil || s.truth.Runs >= limit
}

// enumerate visits every world, in the order of an odometer, and every packet in it.
func (s *searcher) enumerate() {
	limit := s.truth.Runs + 2*maxRuns
	for s.picks = s.picks[:0]; ; s.picks[len(s.picks)-1].chosen++ {
		if w := s.build(replayed(&s.picks, func(int) int { return 0 })); w != nil {
			w.enumeratePackets(limit)
		} else {
			s.truth.Runs++
		}
		if s.done(limit) {
			s.truth.Complete = s.truth.Complete && len(s.open) == 0
			return
		}
		for len(s.picks) > 0 && s.picks[len(s.picks)-1].chosen == s.picks[len(s.picks)-1].of-1 {
			s.picks = s.picks[:len(s.picks)-1]
		}
		if len(s.picks) == 0 {
			return
		}
	}
}

func (w *world) enumeratePackets(limit int) {
	covered := map[uint64]bool{}
	for packets := range subsets(w.liveBits()) {
		if w.done(limit) {
			return
		}
		if !covered[packets] {
			w.compareClass(point{packets: packets}, covered, limit)
		}
	}
}

func (s *searcher) sample() {
	s.truth.Complete = false
	for limit := s.truth.Runs + sampledRuns; !s.done(limit); {
		w := s.randomWorld()
		if w == nil {
			s.truth.Runs++
			continue
		}
		for range 2 {
			w.compareSample(point{s.rng.Uint64() & w.liveBits(), s.rng.IntN(w.fillings())})
		}
	}
}
