package infer

// The first phase is an implicit hitting set. Each witness offers cures: sets of decisions
// that hold one of its own. A restriction must take a cure for every witness, and leave each
// key something to do. The cheapest one is found anew for each further witness, so a table
// that stops all leaks wins over several that stop one each.

import (
	"cmp"
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// The costs. Only their proportions matter.
const (
	costOfSubject = 12 // each contract is one more promise to keep
	costOfCure    = 2
	costOfAction  = 1 // it rules out an action with all its arguments
	costOfClass   = 2 // it is for one class of keys, so that others may need their own
	costOfKey     = 6
	costOfDefault = 4  // a fresh switch would break the contract
	costOfEntries = 40 // a given switch would
	// costOfLongShot is for a decision in whose place every other was seen to leak too. Ruling
	// it out can help only together with another.
	costOfLongShot = 1000
)

// The limits on the work of the first phase.
const (
	maxWitnesses = 400
	// After freshWitnesses, a restriction is only added to for as long as it can be, which
	// takes fewer checks.
	freshWitnesses = 24
	maxLongShots   = 24
	maxSteps       = 20_000 // of one search for the cheapest restriction
)

// cure is a set of decisions, without which one witness is none.
type cure struct {
	*action
	set  valueset.Set
	cost int
}

// ailment is a witness, and its cures from the cheapest up.
type ailment struct {
	*leak
	cures []cure
}

// plan is a restriction, and the cures that make it.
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
	var current, lastSound plan // the latter has no long shot
	longShots := 0
	for range witnesses {
		next, exhausted := s.nextPlan(current)
		if next != nil && next.cost >= costOfLongShot {
			longShots++
		}
		if next == nil && exhausted || longShots > maxLongShots {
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
		if s.isCured(a.leak, current.restriction) {
			break // the prover does not read a contract as it is meant
		}
		s.ailments = append(s.ailments, ailment{a.leak, s.cures(a.leak)})
	}
	return current.restriction, Undecided
}

func (s *search) isCured(l *leak, r restriction) bool {
	return slices.ContainsFunc(l.uses, func(u use) bool { return s.rulesOut(r, u.decision) })
}

// nextPlan returns a plan for all ailments, or nil and whether it has tried every one.
func (s *search) nextPlan(current plan) (next *plan, exhausted bool) {
	ailments := s.ailments
	extended := &planner{search: s}
	extended.extend(current, ailments)
	if extended.best != nil && len(ailments) > freshWitnesses && extended.best.cost < costOfLongShot {
		return extended.best, false
	}
	// The newest witness is the one that the others' cures miss, so it prunes most.
	fresh := &planner{search: s, best: extended.best}
	newestFirst := slices.Clone(ailments)
	slices.Reverse(newestFirst)
	fresh.extend(plan{}, newestFirst)
	return fresh.best, fresh.steps < maxSteps
}

// planner searches for the cheapest plan, by branch and bound.
type planner struct {
	*search
	best  *plan
	steps int
}

func (p *planner) extend(from plan, ailments []ailment) {
	for len(ailments) > 0 && p.isCured(ailments[0].leak, from.restriction) {
		ailments = ailments[1:]
	}
	if len(ailments) == 0 {
		p.best = &from
		return
	}
	for _, c := range ailments[0].cures {
		cost := from.cost + c.cost
		if !slices.ContainsFunc(c.actions, func(a *action) bool { return from.restriction[a] != valueset.Empty }) {
			cost += costOfSubject
		}
		if p.avoided[c.subject] || p.steps >= maxSteps || p.best != nil && cost >= p.best.cost {
			continue
		}
		p.steps++
		r := from.with(c.action, p.Union(from.restriction[c.action], c.set))
		if p.canMeet(c.subject, r) {
			causes := append(slices.Clip(from.causes), cause{c.action, c.set, ailments[0].leak})
			p.extend(plan{r, cost, causes}, ailments[1:])
		}
	}
}

// cures returns the ways to rule out a leak.
func (s *search) cures(l *leak) []cure {
	var all []cure
	for _, u := range l.uses {
		if !s.Contains(u.fixed, u.value) && (!s.Keep || !s.Contains(u.installed, u.value)) {
			all = append(all, s.curesAt(l, u)...)
		}
	}
	slices.SortStableFunc(all, func(a, b cure) int { return cmp.Compare(a.cost, b.cost) })
	return all
}

// curesAt returns the cures that hold one decision: for all keys, for its class and for its own.
func (s *search) curesAt(l *leak, u use) []cure {
	results := []valueset.Set{s.leakingResults(l, u, nil)}
	cost := costOfCure
	if results[0] == valueset.Full {
		cost += costOfAction
		if !s.canBeMended(l, u) {
			cost += costOfLongShot
		}
	}
	// Under a secret key, any one call may be safe where two are not.
	for _, twin := range l.uses {
		if others := s.Not(s.like(twin.decision, twin.results)); twin.action == u.action && s.Contains(others, u.value) {
			results = append(results, others)
		}
	}
	var all []cure
	add := func(keys valueset.Set, cost int) {
		for _, set := range results {
			set = s.Minus(s.Intersect(keys, set), s.spared(u))
			if !slices.ContainsFunc(all, func(c cure) bool { return c.set == set }) {
				all = append(all, cure{u.action, set, cost + s.harm(u.action, set)})
			}
		}
	}
	add(valueset.Full, cost)
	add(s.classOf(u.decision, u.keys), cost+costOfClass)
	add(s.like(u.decision, u.keys), cost+costOfKey)
	return all
}

// wideArgument is the width from which an argument, such as an address, is seldom restricted.
const wideArgument = 32

// spared returns the decisions that a cure for u must leave allowed.
func (s *search) spared(u use) valueset.Set {
	if !s.Keep {
		return u.fixed
	}
	narrow := slices.DeleteFunc(slices.Clone(u.results), func(x *axis) bool { return x.bits >= wideArgument })
	if loose := s.only(u.installed, slices.Concat(u.keys, narrow)); !s.Contains(loose, u.value) {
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
