package infer

// In a large router, dozens of tables can each send a packet the wrong way, through hundreds of
// actions. To rule those out one at a time takes too many checks. But if the installed entries are
// secure, a safe contract for each table is at hand: to do no more than it does now.
//
// A table is at first confined loosely: it may do for any address what it now does for some, with
// any address as an argument, and may run its default action for any key. The narrow keys and
// arguments, such as ports, VRFs and next hops, stay as they are. Only if that is not enough is it
// held to its very entries.
//
// A program whose tables are all confined is quick to type, since most of its code cannot run. So
// that is tried first, and the tables that the proof can do without are released again. If the proof
// needs the solver, each witness confines the tables in which it departs from the entries.
//
// Entries that leak are a guide too, since most of them are usually right: see mend.

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

const (
	maxReleaseFailures = 60 // of checks by the type system
	maxSuspects        = 12 // subjects that are taken for the one at fault
	witnessesOfSuspect = 12
	releasedTogether   = 4
)

// confine returns a restriction that allows the given entries and proves the policy, or else
// its last attempt.
func (s *search) confine(ctx context.Context) (restriction, Status) {
	if r, proved := s.confineAll(ctx); proved {
		return r, Proved
	}
	clear(s.confinedFor)
	return s.confineByWitnesses(ctx)
}

// confineAll confines every table, and releases those that the types do not need.
func (s *search) confineAll(ctx context.Context) (r restriction, proved bool) {
	for _, allowed := range []func(*action) valueset.Set{s.likeInstalled, s.asInstalled} {
		all := s.allConfined(allowed)
		for _, budget := range slices.Compact([]int{s.quickBudget(), mediumBudget}) {
			if !s.isTyped(ctx, all, budget) {
				continue
			}
			for _, proposal := range []restriction{s.release(ctx, all, budget), all} {
				if s.check(ctx, proposal).status == Proved {
					return proposal, true
				}
			}
		}
	}
	return nil, false
}

// allConfined returns the restriction that holds all that is installed to what it is allowed.
func (s *search) allConfined(allowed func(*action) valueset.Set) restriction {
	var all restriction
	for _, sub := range s.allSubjects() {
		switch {
		case sub.table == nil: // a contract cannot forbid the groups that are not installed
			a := sub.actions[0]
			all = all.with(a, s.Minus(s.keysOf(sub, a.installed), s.asInstalled(a)))
			s.confinedFor[sub] = whyConfined(nil)
		case sub.isKnown:
			all = s.confined(all, sub, allowed, nil)
		}
	}
	return all
}

// mend returns a restriction that proves the policy although the entries leak, or else Undecided.
// Most often one table or group is wrong. So all others are confined, and the first phase finds the
// contract for that one. Each subject of the entries' leak is tried in turn, until traffic still flows.
func (s *search) mend(ctx context.Context) (restriction, Status) {
	defer func() {
		s.base = nil
		s.pin()
	}()
	all := s.allConfined(s.asInstalled)
	installed := s.check(ctx, all)
	if installed.status != Leaks {
		return all, installed.status
	}
	var suspects []*subject
	// A change to a table that forwards is the more likely to block traffic, so those come last.
	uses := installed.leak.uses
	forwarding := func(u use) bool { return s.forwards(u.action) }
	others := slices.DeleteFunc(slices.Clone(uses), forwarding)
	for _, u := range slices.Concat(others, uses) {
		if !slices.Contains(suspects, u.subject) {
			suspects = append(suspects, u.subject)
		}
	}
	s.pinBlameless(installed.leak)
	for _, suspect := range suspects[:min(len(suspects), maxSuspects)] {
		s.base = all.without([]*subject{suspect})
		r, status := s.choose(ctx, witnessesOfSuspect)
		if status != Proved || !s.newOpener(ctx, r).isAllOpen() {
			continue
		}
		// The comments of the others say what is ruled out, and why.
		for _, c := range s.causes {
			if r[c.action] != all[c.action] {
				delete(s.confinedFor, c.subject)
			}
		}
		if looser := s.release(ctx, r, mediumBudget); s.check(ctx, looser).status == Proved {
			r = looser
		}
		return r, Proved
	}
	return nil, Undecided
}

// pinBlameless keeps the entries from being ruled out, but for those that are like one which a leak uses.
func (s *search) pinBlameless(l *leak) {
	s.pin()
	for _, a := range actionsOf(s.allSubjects()) {
		s.pinned[a] = a.installed
	}
	for _, u := range l.uses {
		s.pinned[u.action] = s.Minus(s.pinned[u.action], s.like(u.decision, narrowAxes(u.axes())))
	}
}

// release returns r without the subjects that the types prove the policy without. It tries a few
// at a time, and in halves if one of those is needed.
func (s *search) release(ctx context.Context, r restriction, budget int) restriction {
	ctx, cancel := WithShare(ctx, 2, 3)
	defer cancel()
	groups := slices.Collect(slices.Chunk(s.restricted(r), releasedTogether))
	testInGroups(ctx, groups, maxReleaseFailures, func(group []*subject) bool {
		without := r.without(group)
		isTyped := s.isTyped(ctx, without, budget)
		if isTyped {
			r = without
		}
		return isTyped
	})
	return r
}

// confineByWitnesses tightens some table for each witness, so it ends after two rounds for each.
func (s *search) confineByWitnesses(ctx context.Context) (restriction, Status) {
	r := restriction{}
	for _, c := range s.counterexamples {
		if !s.excludes(c.leak, r) {
			r = s.tighten(r, c.leak)
		}
	}
	for {
		a := s.check(ctx, r)
		if a.status != Leaks {
			return r, a.status
		}
		if s.excludes(a.leak, r) {
			return r, Undecided // the prover does not read a contract as it is meant
		}
		tighter := s.tighten(r, a.leak)
		if !s.excludes(a.leak, tighter) {
			return r, Leaks
		}
		r = tighter
	}
}

// isTyped reports whether the type system proves the policy of the first form under r.
func (s *search) isTyped(ctx context.Context, r restriction, budget int) bool {
	return s.typesProve(ctx, r, toProve(s.Forms[0].Policy), budget)
}

// typesProve is isTyped for some of the policy's properties.
func (s *search) typesProve(ctx context.Context, r restriction, properties []*policy.Output, budget int) bool {
	problem, err := s.problem(0, s.print(r, false))
	if err != nil {
		return false
	}
	problem.Policy.Outputs = properties
	typed, err := typesys.Check(ctx, problem, typesys.Options{Budget: budget})
	return err == nil && len(typed.Flows) == 0
}

// tighten returns r with the mildest confinement that rules out a leak, or r if none does.
func (s *search) tighten(r restriction, l *leak) restriction {
	for _, allowed := range []func(*action) valueset.Set{s.likeInstalled, s.asInstalled} {
		tighter := r
		for _, u := range l.uses {
			if u.table != nil && u.isKnown && !s.Contains(allowed(u.action), u.value) {
				tighter = s.confined(tighter, u.subject, allowed, l)
			}
		}
		if s.excludes(l, tighter) {
			return tighter
		}
	}
	// The entries lead to a group or session that is not installed, or that has other ports.
	for _, e := range s.exclusions(l) {
		if tighter := r.with(e.action, s.Union(r[e.action], e.set)); s.canMeet(e.subject, tighter) {
			s.causes = append(s.causes, cause{e.action, e.set, l})
			return tighter
		}
	}
	return r
}

// confined returns r with all that a table is not allowed ruled out, for the sake of a leak, which may be nil.
func (s *search) confined(r restriction, sub *subject, allowed func(*action) valueset.Set, l *leak) restriction {
	for _, a := range sub.actions {
		r = r.with(a, s.Union(r[a], s.Not(allowed(a))))
	}
	s.confinedFor[sub] = whyConfined(l)
	return r
}

func (s *search) asInstalled(a *action) valueset.Set { return s.Union(a.installed, a.fixed) }

// likeInstalled returns the decisions that differ from the installed ones only in wide keys and
// arguments, or that run an installed default action.
func (s *search) likeInstalled(a *action) valueset.Set {
	narrow := narrowAxes(a.axes())
	like := s.only(s.asInstalled(a), narrow)
	for _, in := range s.Installed {
		for _, call := range in.Table(a.table).Default {
			if call.Action == a.source {
				like = s.Union(like, s.only(s.call(a, call, false), narrow))
			}
		}
	}
	return like
}
