package infer

// The second phase takes one action at a time, and proposes to allow all of it again. While
// that leaks, it widens the witness's decision to a box of keys and arguments, which stays
// ruled out. A box is found along one axis at a time, so its corners may be safe. A sweep
// then tries each class of keys on its own.
//
// For example, forward(port in 10..20) is ruled out for all addresses. Allowed again, it leaks
// for 192.168.0.0, and so for that class, but is proved for the other addresses. The box is
// then 192.168.0.0/16 by 10..20, and all else comes back.
//
// The restriction only ever changes to one that has just been proved.

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// The limits on the work for one action.
const (
	maxBoxes = 32
	maxRuns  = 40 // of leaking values on one axis
	// The classes of keys that a sweep tries, in a small program and in a large one.
	maxSweep      = 256
	maxLargeSweep = 8
	// A check may take at most this share of the time that is left.
	checkShare = 4
)

// loosener gives back what it can of one action.
type loosener struct {
	*search
	action *action
	proved restriction
}

func (s *search) loosen(ctx context.Context, r restriction) restriction {
	actions := actionsOf(s.restricted(r))
	// What the given switches and a fresh one do comes back first.
	slices.SortStableFunc(actions, func(a, b *action) int { return s.harm(b, r[b]) - s.harm(a, r[a]) })
	for _, a := range actions {
		l := &loosener{s, a, r}
		l.shrinkToBoxes(ctx)
		l.sweep(ctx)
		r = l.proved
	}
	return r
}

func (l *loosener) ruledOut() valueset.Set { return l.proved[l.action] }

func (l *loosener) without(set valueset.Set) restriction {
	return l.proved.with(l.action, l.Minus(l.ruledOut(), set))
}

// try decides the policy as if some more decisions were allowed. If it leaks, it also
// returns those of them that the witness makes, of which there is at least one.
func (l *loosener) try(ctx context.Context, set valueset.Set) (answer, []use) {
	if set = l.Intersect(set, l.ruledOut()); set == valueset.Empty {
		return answer{status: Proved}, nil
	}
	ctx, cancel := WithShare(ctx, 1, checkShare)
	defer cancel()
	a := l.check(ctx, l.without(set))
	var uses []use
	if a.status == Leaks {
		uses = slices.DeleteFunc(slices.Clone(a.leak.uses), func(u use) bool { return u.action != l.action || !l.Contains(set, u.value) })
		if len(uses) == 0 {
			a = answer{}
		}
	}
	l.unfinished = l.unfinished || a.status == Undecided
	return a, uses
}

// allow gives some decisions back if the policy is proved with them.
func (l *loosener) allow(ctx context.Context, set valueset.Set) bool {
	a, _ := l.try(ctx, set)
	if a.status == Proved {
		l.proved = l.without(set)
	}
	return a.status == Proved
}

// leakingDecision returns a decision of set that leaks on its own, with a witness. Otherwise it has
// given all of set back, or could not decide.
func (l *loosener) leakingDecision(ctx context.Context, set valueset.Set) (*leak, use) {
	for range maxRuns {
		a, uses := l.try(ctx, set)
		if len(uses) > 1 {
			// They may leak only together, and then the first can come back.
			first := uses[0].decision
			if a, uses = l.try(ctx, l.point(first)); a.status == Proved {
				l.allowAbout(ctx, first, set)
				continue
			}
		}
		switch a.status {
		case Leaks:
			return a.leak, uses[0]
		case Proved:
			l.proved = l.without(set)
		}
		return nil, use{}
	}
	l.unfinished = true
	return nil, use{}
}

// allowAbout gives back a decision that is safe, and in set as many whole axes or classes
// about it as stay safe.
func (l *loosener) allowAbout(ctx context.Context, d decision, set valueset.Set) {
	safe := l.point(d)
	for _, x := range d.axes() {
		freed := l.only(safe, except(d.axes(), x))
		for _, wider := range []valueset.Set{freed, l.Intersect(freed, l.classOf(d, []*axis{x}))} {
			if a, _ := l.try(ctx, l.Intersect(wider, set)); a.status == Proved {
				safe = wider
				break
			}
		}
	}
	l.allow(ctx, l.Intersect(safe, set))
}

func (l *loosener) shrinkToBoxes(ctx context.Context) {
	pending := l.ruledOut()
	for range maxBoxes {
		found, u := l.leakingDecision(ctx, pending)
		if found == nil {
			return
		}
		box := l.resultsLike(ctx, found, u)
		for _, x := range u.keys {
			box = l.Intersect(box, l.along(x, l.leakingValues(ctx, u.decision, x)))
		}
		l.causes = append(l.causes, cause{l.action, box, found})
		pending = l.Minus(pending, box)
	}
	l.unfinished = l.unfinished || pending != valueset.Empty
}

// resultsLike returns the hits and arguments that leak for u's key as u does. It asks the
// prover about an argument for which replays show no other value.
func (l *loosener) resultsLike(ctx context.Context, found *leak, u use) valueset.Set {
	results := l.leakingResults(found, u, l.proved)
	for _, x := range u.args {
		if x.bits > fewResults && l.valuesOf(x, results) == l.Value(u.on(x)) {
			results = l.Intersect(l.only(results, except(u.results, x)), l.along(x, l.leakingValues(ctx, u.decision, x)))
		}
	}
	return results
}

func except(axes []*axis, x *axis) []*axis {
	return slices.DeleteFunc(slices.Clone(axes), func(other *axis) bool { return other == x })
}

// leakingValues returns the values on one axis with which d, which leaks, leaks too.
func (l *loosener) leakingValues(ctx context.Context, d decision, x *axis) valueset.Set {
	line := l.like(d, except(d.axes(), x))
	leaks := func(v ir.Value) bool {
		a, _ := l.try(ctx, l.point(d.with(x, v)))
		return a.status != Proved
	}
	all := l.valuesOf(x, l.Intersect(line, l.ruledOut()))
	open, v := all, d.on(x)
	for range maxRuns {
		class := l.Intersect(open, l.classOn(x, v))
		if !l.isLarge {
			class = l.around(v, class, leaks)
		}
		open = l.Minus(open, class)
		a, uses := l.try(ctx, l.Intersect(line, l.along(x, open)))
		if a.status == Proved {
			return l.Minus(all, open)
		}
		if a.status == Undecided {
			return all
		}
		v = uses[0].on(x)
	}
	l.unfinished = true
	return all
}

// sweep tries one key of each class, with all its arguments.
func (l *loosener) sweep(ctx context.Context) {
	a := l.action
	for _, keys := range l.keyClasses() {
		d := decision{a, l.Min(l.Intersect(keys, l.ruledOut()), a.bits)}
		key := l.like(d, a.keys)
		open := l.Intersect(key, l.ruledOut())
		for range maxRuns {
			// What is safe for one key is likely to be so for its class, and reads better so.
			if answer, _ := l.try(ctx, open); answer.status == Proved && l.allow(ctx, l.Intersect(keys, l.resultsOf(a, open))) {
				break
			}
			found, u := l.leakingDecision(ctx, open)
			if found == nil {
				break
			}
			open = l.Minus(l.Intersect(open, l.ruledOut()), l.resultsLike(ctx, found, u))
		}
	}
}

// keyClasses returns the classes of keys for which something is ruled out, or none if they
// are too many to try.
func (l *loosener) keyClasses() []valueset.Set {
	limit := maxSweep
	if l.isLarge {
		limit = maxLargeSweep
	}
	var all []valueset.Set
	for _, p := range l.split(l.ruledOut(), l.action.keyBits) {
		all = append(all, p.Head)
	}
	for _, x := range l.action.keys {
		for _, class := range l.classesOf(x) {
			if all = l.refine(all, l.along(x, class)); len(all) > limit {
				return nil
			}
		}
	}
	return all
}
