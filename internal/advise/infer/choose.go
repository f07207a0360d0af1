package infer

// The first phase is an implicit hitting set. Each witness offers exclusions: sets of decisions
// that hold one of its own. A restriction must take an exclusion for every witness, and leave each
// key something to do. The cheapest one is found anew for each further witness, so a table
// that stops all leaks wins over several that stop one each.
//
// For example, a first witness runs "insert" in one table and "set_1" in another, and either
// may be ruled out. If the next runs "insert" and "set_2", ruling out "insert" alone is cheapest.

import (
	"cmp"
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// The costs. Only their proportions matter.
const (
	costOfTable     = 12 // one more promise to keep; a line for a group or session is cheap to keep
	costOfExclusion = 2
	costOfAction    = 1 // it rules out an action with all its arguments
	costOfGuess     = 3 // it rules out more arguments than were seen to leak
	costOfClass     = 2 // it is for one class of keys, so that others may need their own
	costOfKey       = 6
	costOfDefault   = 4  // a fresh switch would break the contract
	costOfEntries   = 40 // a given switch would
	// costOfLongShot is for a decision in whose place every other was seen to leak too. Ruling
	// it out can help only together with another.
	costOfLongShot = 1000
)

// The limits on the work of the first phase.
const (
	maxWitnesses = 400
	// After freshWitnesses, a restriction is only added to for as long as it can be, which
	// takes fewer checks.
	freshWitnesses    = 24
	maxLongShots      = 96
	maxLargeLongShots = 16   // in a large program
	maxSteps          = 5000 // of one search for the cheapest restriction
)

// exclusion is a set of decisions, without which one witness is none.
type exclusion struct {
	decision // the witness's
	set      valueset.Set
	cost     int
}

// counterexample is a witness, and its exclusions from the cheapest up.
type counterexample struct {
	*leak
	exclusions []exclusion
}

// plan is a restriction, and the exclusions that make it.
type plan struct {
	restriction
	cost   int
	causes []cause
}

// cause is the leak for whose sake some decisions are ruled out.
type cause struct {
	*action
	set  valueset.Set
	leak *leak
}

// choose returns a restriction that proves the policy, or else its last attempt. It asks for
// at most so many further witnesses.
func (s *search) choose(ctx context.Context, witnesses int) (restriction, Status) {
	current := s.firstPlan()
	lastSound := current // it has no long shot
	longShots := maxLongShots
	if s.isLarge {
		longShots = maxLargeLongShots
	}
	for range witnesses {
		next, exhausted := s.nextPlan(current)
		if next != nil && next.cost >= costOfLongShot {
			longShots--
		}
		if next == nil && exhausted || longShots < 0 {
			return lastSound.restriction, Leaks
		}
		if next == nil {
			break
		}
		if current = *next; current.cost < costOfLongShot {
			lastSound = current
		}
		a := s.check(ctx, current.restriction)
		if a.status != Leaks {
			s.causes = append(s.causes, current.causes...)
			return current.restriction, a.status
		}
		if s.excludes(a.leak, current.restriction) {
			break // the prover does not read a contract as it is meant
		}
		s.counterexamples = append(s.counterexamples, counterexample{a.leak, s.exclusions(a.leak)})
	}
	return current.restriction, Undecided
}

// firstPlan returns the plan that all others extend.
func (s *search) firstPlan() plan {
	var r restriction
	for a, set := range s.base {
		r = r.with(a, s.Minus(set, s.pinned[a]))
	}
	return plan{restriction: r}
}

func (s *search) excludes(l *leak, r restriction) bool {
	return slices.ContainsFunc(l.uses, func(u use) bool { return s.rulesOut(r, u.decision) })
}

// nextPlan returns a plan for all counterexamples, or nil and whether it has tried every one.
func (s *search) nextPlan(current plan) (next *plan, exhausted bool) {
	counterexamples := s.counterexamples
	extended := &planner{search: s}
	extended.extend(current, counterexamples)
	if extended.best != nil && len(counterexamples) > freshWitnesses && extended.best.cost < costOfLongShot {
		return extended.best, false
	}
	// The newest witness is the one that the others' exclusions miss, so it prunes most.
	fresh := &planner{search: s, best: extended.best}
	newestFirst := slices.Clone(counterexamples)
	slices.Reverse(newestFirst)
	fresh.extend(s.firstPlan(), newestFirst)
	return fresh.best, fresh.steps < maxSteps
}

// planner searches for the cheapest plan, by branch and bound.
type planner struct {
	*search
	best  *plan
	steps int
}

func (p *planner) extend(from plan, counterexamples []counterexample) {
	for len(counterexamples) > 0 && p.excludes(counterexamples[0].leak, from.restriction) {
		counterexamples = counterexamples[1:]
	}
	if len(counterexamples) == 0 {
		p.best = &from
		return
	}
	for _, c := range counterexamples[0].exclusions {
		cost := from.cost + c.cost
		isRestricted := func(a *action) bool { return from.restriction[a] != valueset.Empty }
		if c.table != nil && !slices.ContainsFunc(c.actions, isRestricted) {
			cost += costOfTable
		}
		isSpared := p.avoided[c.subject] || p.rulesOut(p.pinned, c.decision)
		if isSpared || p.steps >= maxSteps || p.best != nil && cost >= p.best.cost {
			continue
		}
		p.steps++
		set := p.Minus(c.set, p.pinned[c.action])
		r := from.with(c.action, p.Union(from.restriction[c.action], set))
		if p.canMeet(c.subject, r) {
			causes := append(slices.Clip(from.causes), cause{c.action, set, counterexamples[0].leak})
			p.extend(plan{r, cost, causes}, counterexamples[1:])
		}
	}
}

// exclusions returns the ways to rule out a leak.
func (s *search) exclusions(l *leak) []exclusion {
	var all []exclusion
	for _, u := range l.uses {
		if !s.Contains(u.fixed, u.value) && (!s.Keep || !s.Contains(u.installed, u.value)) {
			all = append(all, s.exclusionsAt(l, u)...)
		}
	}
	slices.SortStableFunc(all, func(a, b exclusion) int { return cmp.Compare(a.cost, b.cost) })
	return all
}

// exclusionsAt returns the exclusions that hold one decision: for all keys, for its class and for its own.
func (s *search) exclusionsAt(l *leak, u use) []exclusion {
	seen := exclusion{u.decision, s.leakingResults(l, u, nil), costOfExclusion}
	if seen.set == valueset.Full {
		seen.cost += costOfAction
		if !s.hasSafeAlternative(l, u) {
			seen.cost += costOfLongShot
		}
	}
	results := []exclusion{seen}
	// Under a secret key, any one call may be safe where two are not.
	for _, twin := range l.uses {
		if others := s.Not(s.like(twin.decision, twin.results)); twin.action == u.action && s.Contains(others, u.value) {
			results = append(results, exclusion{u.decision, others, seen.cost})
		}
	}
	// Where each argument needs packets of its own, no replay shows how many leak.
	results = append(results,
		exclusion{u.decision, s.Union(seen.set, s.classOf(u.decision, u.results)), seen.cost + costOfGuess},
		exclusion{u.decision, valueset.Full, seen.cost + costOfGuess + costOfAction})
	// Those may all hold the one safe call, if it leaked only beside a second decision.
	if u.bits-u.keyBits <= fewResults {
		results = append(results, exclusion{u.decision, s.like(u.decision, u.results), costOfExclusion + costOfLongShot})
	}
	var all []exclusion
	add := func(keys valueset.Set, cost int) {
		for _, r := range results {
			set := s.Minus(s.Intersect(keys, r.set), s.spared(u))
			if !slices.ContainsFunc(all, func(c exclusion) bool { return c.set == set }) {
				all = append(all, exclusion{u.decision, set, r.cost + cost + s.harm(u.action, set)})
			}
		}
	}
	add(valueset.Full, 0)
	add(s.classOf(u.decision, u.keys), costOfClass)
	for _, x := range u.keys {
		if x.bits < wideArgument && len(u.keys) > 1 { // a zone or a VRF, beside an address
			add(s.like(u.decision, []*axis{x}), costOfKey-1)
		}
	}
	add(s.like(u.decision, u.keys), costOfKey)
	return all
}

// wideArgument is the width from which an argument, such as an address, is seldom restricted.
const wideArgument = 32

func narrowAxes(axes []*axis) []*axis {
	return slices.DeleteFunc(slices.Clone(axes), func(x *axis) bool { return x.bits >= wideArgument })
}

// spared returns the decisions that an exclusion for u must leave allowed.
func (s *search) spared(u use) valueset.Set {
	if !s.Keep {
		return u.fixed
	}
	if loose := s.only(u.installed, slices.Concat(u.keys, narrowAxes(u.results))); !s.Contains(loose, u.value) {
		return s.Union(u.fixed, loose)
	}
	return s.Union(u.fixed, u.installed)
}

// harm returns the cost of the switches that would break a contract without these decisions.
func (s *search) harm(a *action, set valueset.Set) (cost int) {
	if s.Intersect(set, a.installed) != valueset.Empty {
		cost += costOfEntries
	}
	if t := a.table; t != nil && t.Default.Action == a.source && s.Intersect(set, s.call(a, t.Default, false)) != valueset.Empty {
		cost += costOfDefault
	}
	return cost
}

// classOf returns the decisions that are in d's class on some axes.
func (s *search) classOf(d decision, axes []*axis) valueset.Set {
	set := valueset.Full
	for _, x := range axes {
		set = s.Intersect(set, s.along(x, s.classOn(x, d.on(x))))
	}
	return set
}

func (s *search) classOn(x *axis, v ir.Value) valueset.Set {
	classes := s.classesOf(x)
	return classes[slices.IndexFunc(classes, func(class valueset.Set) bool { return s.Contains(class, v) })]
}
