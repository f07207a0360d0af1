package infer

// The last phase reopens the passages that a proved restriction has closed.
//
// A witness of a passage makes some decisions, just as that of a leak does. While those are
// allowed, the passage is open. So they are pinned, with those of the passages that are open
// already, and the first two phases run again, and may not rule them out.
//
// That fails if the pinned decisions leak whatever else is ruled out. Another witness may do
// better, so the next one has to be another kind of packet than the one that leaks, or else to
// avoid a decision that the leak made. For example, the
// first witness of "port 2 gets to port 3" may put port 2 in the same zone as port 1, which
// must not get there. The next has to find another zone.
//
// As elsewhere, a restriction is kept only once it is proved, and a passage counts as open only
// by a replayed witness under that restriction.

import (
	"context"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/valueset"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// The limits on the work of this phase.
const (
	maxCandidates      = 6 // witnesses of one passage that are tried
	maxLargeCandidates = 2 // in a large program
	maxReopened        = 8 // passages that no reach demands
	// passageWork bounds the solver on a passage that no reach demands.
	passageWork     = 40_000_000
	hugePassageWork = 12_000_000 // the same, in a huge program
)

// Closure is a passage that was open, and that the contracts close.
type Closure struct {
	*Passage
	Tried bool // else no other contracts were looked for
	// Leak, if set, is what goes wrong once a packet may take the passage.
	Leak *witness.Leak
	Form int // the index of the form that Leak runs on

	reopened restriction // under which Leak happens
}

// traffic has the answer for each passage that was asked about. A status of Leaks means that the
// passage is open, and its leak is then the witness; Proved means that it is closed.
type traffic map[*Passage]answer

func (t traffic) isOpen(p *Passage) bool   { return t[p].status == Leaks }
func (t traffic) isClosed(p *Passage) bool { return t[p].status == Proved }

// openByRank counts the open passages of each rank.
func (t traffic) openByRank() []int {
	counts := make([]int, ranks)
	for p := range t {
		if t.isOpen(p) {
			counts[p.rank]++
		}
	}
	return counts
}

// survey finds out which of some passages are open under r, in the first form.
func (s *search) survey(ctx context.Context, r restriction, passages ...*Passage) traffic {
	found := traffic{}
	if len(passages) == 0 || ctx.Err() != nil || s.err != nil {
		return found
	}
	verdicts, err := s.solveReaches(ctx, r, passages)
	if err != nil {
		if ctx.Err() == nil {
			s.err = err
		}
		return found
	}
	for _, p := range passages {
		switch i := slices.IndexFunc(verdicts, func(v witness.Verdict) bool { return v.Output == p.reach }); {
		case i < 0 || verdicts[i].Status == witness.Secure:
			found[p] = answer{status: Proved}
		case verdicts[i].Status == witness.Leaks:
			found[p] = answer{Leaks, s.newLeak(0, verdicts[i].Leaks[0])}
		}
	}
	return found
}

// solveReaches returns the solver's verdicts on the passages that the type system does not find closed.
func (s *search) solveReaches(ctx context.Context, r restriction, passages []*Passage) ([]witness.Verdict, error) {
	form := s.Forms[0]
	pol, err := form.With(s.print(r, false))
	if err != nil {
		return nil, err
	}
	pol.Inputs, pol.Releases, pol.Declassifications, pol.Outputs = nil, nil, nil, nil
	for _, p := range passages {
		pol.Outputs = append(pol.Outputs, p.reach)
	}
	problem := typesys.Problem{Program: form.Program, Policy: pol}
	// Most passages are open, and finer types would not help to show that.
	typed, err := typesys.Check(ctx, problem, typesys.Options{Budget: s.quickBudget()})
	if err != nil {
		return nil, err
	}
	opts := s.Solver
	opts.Leaks = 1
	if passages[0].rank != demanded && opts.Work == 0 {
		opts.Work = passageWork
		if s.isHuge {
			opts.Work = hugePassageWork
		}
	}
	solved, err := witness.Solve(ctx, problem, typed, opts)
	if err != nil {
		return nil, err
	}
	return solved.Verdicts, nil
}

// opener holds the best restriction so far, and the traffic under it.
type opener struct {
	*search
	passages []*Passage
	proved   restriction
	traffic  traffic
	before   traffic    // with no restriction, of the passages that are closed
	tried    []*Passage // to reopen
}

// newOpener finds out which passages are open under a proved restriction.
func (s *search) newOpener(ctx context.Context, r restriction) *opener {
	o := &opener{search: s, proved: r}
	if len(r) == 0 {
		return o
	}
	o.passages = passagesOf(s.Forms[0])
	o.traffic = s.survey(ctx, r, o.passages...)
	o.addOrdinaryTraffic(ctx)
	return o
}

// blockedByRank counts the passages of each rank that are not known to be open.
func (o *opener) blockedByRank() []int {
	counts := make([]int, ranks)
	for _, p := range o.passages {
		if !o.traffic.isOpen(p) {
			counts[p.rank]++
		}
	}
	return counts
}

func (o *opener) isAllOpen() bool { return slices.Max(o.blockedByRank()) == 0 }

func (o *opener) closesLessThan(other *opener) bool {
	return slices.Compare(o.blockedByRank(), other.blockedByRank()) < 0
}

// askWhatWasOpen returns the closed passages, and finds out which of them were open with no restriction.
func (o *opener) askWhatWasOpen(ctx context.Context) (closed []*Passage) {
	closed = slices.DeleteFunc(slices.Clone(o.passages), func(p *Passage) bool { return !o.traffic.isClosed(p) })
	o.before = o.survey(ctx, nil, closed...)
	return closed
}

// keepOpen returns a proved restriction that closes as few passages as it can, starting from r.
func (s *search) keepOpen(ctx context.Context, r restriction) *opener {
	o := s.newOpener(ctx, r)
	closed := o.askWhatWasOpen(ctx)
	s.startPhase(s.forImprovement())
	if len(closed) > 0 && closed[0].rank == demanded {
		s.startPhase(s.forProof(allowanceOfProof))
	}
	for i, p := range closed {
		if o.before.isOpen(p) && o.traffic.isClosed(p) && s.isWorthReopening(p, i) {
			o.tried = append(o.tried, p)
			o.reopen(ctx, p)
		}
	}
	return o
}

// isWorthReopening reports whether to work on the nth closed passage. In a large program, what
// reopens a passage is seldom loosened enough to be readable, so a guess at what the operator
// wants only gets a warning.
func (s *search) isWorthReopening(p *Passage, n int) bool {
	return p.rank == demanded || n < maxReopened && (p.rank == named || !s.isLarge)
}

// addOrdinaryTraffic adds a passage for each that may be open only to the controller.
func (o *opener) addOrdinaryTraffic(ctx context.Context) {
	var added []*Passage
	for _, p := range o.passages {
		if !o.traffic.isOpen(p) {
			continue
		}
		if others := p.pastTheController(o.traffic[p].leak, o.program); others != nil {
			added = append(added, others)
		}
	}
	maps.Copy(o.traffic, o.survey(ctx, o.proved, added...))
	o.passages = append(o.passages, added...)
	slices.SortStableFunc(o.passages, byRank)
}

// reopen tries to open p, at first beside all that is open, and then in the place of lesser passages.
func (o *opener) reopen(ctx context.Context, p *Passage) {
	open := slices.DeleteFunc(slices.Clone(o.passages), func(q *Passage) bool { return !o.traffic.isOpen(q) })
	if o.reopenBeside(ctx, p, open) {
		return
	}
	// A later reach has its own turn to come, in which it can find a witness that suits this one.
	yields := func(q *Passage) bool {
		return q.rank > p.rank || q.rank == demanded && slices.Index(o.passages, q) > slices.Index(o.passages, p)
	}
	if weightier := slices.DeleteFunc(slices.Clone(open), yields); len(weightier) < len(open) && !o.isLarge {
		o.reopenBeside(ctx, p, weightier)
	}
}

// reopenBeside looks for a proved restriction under which p is open, and the kept passages still are.
func (o *opener) reopenBeside(ctx context.Context, p *Passage, kept []*Passage) (found bool) {
	defer o.pin()
	var witnesses []*leak
	for _, q := range kept {
		witnesses = append(witnesses, o.traffic[q].leak)
	}
	clear(o.avoided)
	keepsOpen := func(c *candidate) bool {
		o.pin(append(slices.Clip(witnesses), c.leak)...)
		r, status := o.choose(ctx, maxMoreWitnesses)
		return status == Proved && o.adopt(ctx, p, r)
	}
	first := &candidate{leak: o.before[p].leak, passage: p}
	if keepsOpen(first) {
		return true
	}
	candidates := maxCandidates
	if o.isLarge {
		candidates = maxLargeCandidates
	}
	// Another port or zone may help where no other address does, and the other way round. There
	// are too many of either to try them all, so each kind gets its own series of candidates.
	for _, bans := range []func([]use) []ban{o.bansOfArguments, o.bansOfKeys} {
		o.pin(append(slices.Clip(witnesses), first.leak)...)
		next := first
		for n := 1; n < candidates && ctx.Err() == nil && !o.allowance.isSpent(); n++ {
			if next = o.nextCandidate(ctx, next, bans); next == nil {
				break
			}
			if keepsOpen(next) {
				return true
			}
		}
	}
	return false
}

// pin keeps the decisions of just these witnesses from being ruled out.
func (s *search) pin(witnesses ...*leak) {
	clear(s.pinned)
	for _, w := range witnesses {
		for _, u := range w.uses {
			s.pinned[u.action] = s.Union(s.pinned[u.action], s.point(u.decision))
		}
	}
}

// adopt loosens a proved restriction, and takes it if it opens p and is no worse for the others.
func (o *opener) adopt(ctx context.Context, p *Passage, r restriction) bool {
	wasUnfinished := o.unfinished
	o.unfinished = false
	r = o.loosen(ctx, r)
	now := o.survey(ctx, r, o.passages...)
	if !now.isOpen(p) || p.rank != demanded && slices.Compare(now.openByRank(), o.traffic.openByRank()) <= 0 {
		o.unfinished = wasUnfinished
		return false
	}
	o.proved, o.traffic = r, now
	return true
}

// candidate is a witness of a passage, and what it had to avoid.
type candidate struct {
	*leak
	passage *Passage // with only the packets that are still tried
	banned  restriction
}

// nextCandidate returns a witness that avoids one more thing by which the last one leaks, or nil.
func (o *opener) nextCandidate(ctx context.Context, last *candidate, bans func([]use) []ban) *candidate {
	conflicting, shared := o.conflict(last.leak)
	if conflicting == nil {
		return nil
	}
	attempt := func(p *Passage, banned restriction) *candidate {
		if t := o.survey(ctx, banned, p); t.isOpen(p) {
			return &candidate{t[p].leak, p, banned}
		}
		return nil
	}
	arrival := &last.Outcomes[0][last.Packet].Arrival
	for _, cond := range o.guardedPackets(conflicting) {
		if !arrival.Holds(cond) {
			continue
		}
		if next := attempt(last.passage.except(cond), last.banned); next != nil {
			return next
		}
	}
	for _, b := range bans(shared) {
		banned := last.banned.with(b.action, o.Union(last.banned[b.action], o.Minus(b.set, b.fixed)))
		if !o.canMeet(b.subject, banned) {
			continue
		}
		if next := attempt(last.passage, banned); next != nil {
			return next
		}
	}
	return nil
}

// guardedPackets returns conditions on arrival that select the packets which a leak's property is about.
func (s *search) guardedPackets(l *leak) []ir.Expr {
	pol := s.Forms[0].Policy
	if out := declaredAt(pol, l.Output.Pos); out.IsNever() {
		return []ir.Expr{out.From}
	}
	var conds []ir.Expr
	for _, in := range pol.Inputs {
		if _, isConstant := ir.ConstValue(in.When); !isConstant {
			conds = append(conds, in.When)
		}
	}
	return conds
}

// conflict returns the leak that is hardest to rule out beside a pinned witness, and the
// decisions that the two share.
func (o *opener) conflict(pinned *leak) (hardest *leak, shared []use) {
	fewest := -1
	for _, c := range slices.Backward(o.counterexamples) {
		var common []use
		free := 0
		for _, u := range c.uses {
			switch {
			case o.Contains(u.fixed, u.value):
			case slices.ContainsFunc(pinned.uses, func(own use) bool { return own.decision == u.decision }):
				common = append(common, u)
			case !o.Contains(o.pinned[u.action], u.value):
				free++
			}
		}
		if len(common) > 0 && (fewest < 0 || free < fewest) {
			hardest, shared, fewest = c.leak, common, free
		}
	}
	return hardest, shared
}

// ban is a set of decisions that the next witness of a passage has to do without.
type ban struct {
	*action
	set valueset.Set
}

func withBan(bans []ban, a *action, set valueset.Set) []ban {
	if b := (ban{a, set}); !slices.Contains(bans, b) {
		return append(bans, b)
	}
	return bans
}

// bansOfArguments returns bans that hold some decisions for any key: at first their whole actions,
// and then their ports and other narrow arguments.
func (s *search) bansOfArguments(uses []use) []ban {
	var bans []ban
	for _, u := range uses {
		bans = withBan(bans, u.action, valueset.Full)
	}
	for _, u := range uses {
		bans = withBan(bans, u.action, s.like(u.decision, narrowAxes(u.results)))
	}
	return bans
}

// bansOfKeys returns bans for one decision after the other, the widest first: its action, the class
// of its arguments, its action for one value of a key, and its very arguments.
func (s *search) bansOfKeys(uses []use) []ban {
	var bans []ban
	for _, u := range uses {
		bans = withBan(bans, u.action, valueset.Full)
		bans = withBan(bans, u.action, s.classOf(u.decision, u.results))
		for _, x := range slices.SortedStableFunc(slices.Values(u.keys), func(a, b *axis) int { return a.bits - b.bits }) {
			bans = withBan(bans, u.action, s.classOf(u.decision, []*axis{x}))
			bans = withBan(bans, u.action, s.like(u.decision, []*axis{x}))
		}
		bans = withBan(bans, u.action, s.like(u.decision, u.results))
	}
	return bans
}

// closures returns the passages that were open and are closed, each with the leak that happens
// once the decisions of its witness are allowed too.
func (o *opener) closures(ctx context.Context) []Closure {
	var all []Closure
	for _, p := range o.passages {
		isTold := slices.ContainsFunc(all, func(c Closure) bool { return c.Pos == p.Pos })
		if isTold || !o.traffic.isClosed(p) || !o.before.isOpen(p) {
			continue
		}
		c := Closure{Passage: p, Tried: slices.Contains(o.tried, p), reopened: o.proved}
		for _, u := range o.before[p].leak.uses {
			c.reopened = c.reopened.with(u.action, o.Minus(c.reopened[u.action], o.point(u.decision)))
		}
		if a := o.check(ctx, c.reopened); a.status == Leaks {
			c.Leak, c.Form = a.leak.Leak, a.leak.form
		} else if p.rank != demanded && len(o.witnesses) > 0 {
			// The program is presumably at fault where the leak is that the search set out to stop.
			c.Leak, c.Form = o.witnesses[0].Leak, o.witnesses[0].form
		}
		all = append(all, c)
	}
	return all
}

// keptReaches returns the reaches that a witness shows to be open.
func (o *opener) keptReaches() []*Passage {
	return slices.DeleteFunc(slices.Clone(o.passages), func(p *Passage) bool { return p.rank != demanded || !o.traffic.isOpen(p) })
}

// undecided returns the passages that may have been closed, the weightiest of each declaration. A
// packet that is sent round for ever is among them, as the solver neither finds nor rules out its end.
// The reaches are left to the caller's check of the result.
func (o *opener) undecided() []*Passage {
	var all []*Passage
	for _, p := range o.passages {
		isDecided := o.traffic.isOpen(p) || o.traffic.isClosed(p) && o.before[p].status != Undecided
		isTold := slices.ContainsFunc(all, func(q *Passage) bool { return q.Pos == p.Pos })
		if p.rank != demanded && !isDecided && !isTold {
			all = append(all, p)
		}
	}
	return all
}
