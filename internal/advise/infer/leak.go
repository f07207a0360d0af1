package infer

// A replay takes a small part of the time of a check. So whether other arguments leak too is
// first tried on the packets of a witness that is already there.

import (
	"maps"
	"math"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/valueset"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// leak is a witness, with the decisions that it rests on.
type leak struct {
	*witness.Leak
	form  int         // its index in Problem.Forms
	judge claim.Judge // goes by the given policy alone
	uses  []use       // the nearest to the secret first
	// widened has the runs with tables that do for all keys what they did for one, since
	// another argument may lead to other keys.
	widened [2]*interp.Run
	// passes bounds the passes of a packet in a replay, or is 0 for the interpreter's own bound.
	passes int
}

// use is a decision, and where a witness makes it.
type use struct {
	decision
	lookup *interp.Lookup // nil for a replica
	group  entries.GroupID
	step   int // among those of its packet
}

func (s *search) newLeak(form int, found *witness.Leak) *leak {
	judge := claim.Claim{Program: s.Forms[form].Program, Policy: s.Forms[form].Policy, Observer: found.Observer}.Judge()
	l := &leak{Leak: found, form: form, judge: judge, uses: s.uses(found.Runs, found.Outcomes)}
	l.widened = [2]*interp.Run{widen(found.Runs[0], found), widen(found.Runs[1], found)}
	// Another decision may send a packet round for ever, which is slow to replay to the usual bound.
	short := [2]*interp.Run{withPasses(found.Runs[0], fewPasses), withPasses(found.Runs[1], fewPasses)}
	if _, err := judge.Refute(found.Output, short); err == nil {
		l.passes = fewPasses
	}
	// A table near the secret has less to do with other traffic than one that the packet met long before.
	steps := found.Outcomes[0][found.Packet].Steps
	secret := slices.IndexFunc(steps, func(step interp.Step) bool {
		return len(found.Trace) > 0 && step.Stmt.Source().Pos == found.Trace[0].Pos
	})
	if secret < 0 {
		secret = len(steps)
	}
	distance := func(u use) int { return max(u.step-secret, secret-u.step) }
	slices.SortStableFunc(l.uses, func(a, b use) int { return distance(a) - distance(b) })
	return l
}

const fewPasses = 64

// withPasses returns a run whose packets may make only so many passes, unless that is 0.
func withPasses(run *interp.Run, passes int) *interp.Run {
	if passes == 0 {
		return run
	}
	bounded := *run
	bounded.Packets = slices.Clone(run.Packets)
	for i := range bounded.Packets {
		bounded.Packets[i].Passes = passes
	}
	return &bounded
}

// widen returns a run in which the first entry that a witness needs of each table matches all
// keys that no other does. It returns run itself if there is none.
func widen(run *interp.Run, found *witness.Leak) *interp.Run {
	for _, need := range found.Needs {
		if need.Entry == nil || keyspace.Fixed(need.Table) {
			continue
		}
		e := ir.Entry{Rank: -1, Members: need.Entry.Members}
		for _, key := range need.Table.Keys {
			e.Matches = append(e.Matches, ir.Any(key.Slot.Bits))
		}
		run = copyOf(run)
		contents := *run.Installed.Table(need.Table)
		contents.Entries = append(slices.Clip(contents.Entries), e)
		run.Installed.Tables[need.Table] = &contents
	}
	return run
}

// copyOf returns a run in which whole tables and groups can be replaced.
func copyOf(run *interp.Run) *interp.Run {
	changed, installed := *run, entries.Installed{}
	if run.Installed != nil {
		installed = *run.Installed
	}
	tables := map[*ir.Table]*entries.Table{}
	maps.Copy(tables, installed.Tables)
	installed.Tables, installed.Groups = tables, maps.Clone(installed.Groups)
	changed.Installed = &installed
	return &changed
}

// uses returns the decisions in two runs that a new contract could rule out, once each.
func (s *search) uses(runs [2]*interp.Run, outcomes [2][]interp.Outcome) []use {
	var all []use
	for i, run := range runs {
		for _, outcome := range outcomes[i] {
			for n, step := range outcome.Steps {
				for _, u := range s.usesOfStep(run, step) {
					u.step = n
					if !slices.ContainsFunc(all, func(other use) bool { return other.decision == u.decision }) {
						all = append(all, u)
					}
				}
			}
		}
	}
	return all
}

func (s *search) usesOfStep(run *interp.Run, step interp.Step) []use {
	if step.Lookup != nil {
		if d, ok := s.decisionOf(step.Lookup); ok {
			return []use{{decision: d, lookup: step.Lookup}}
		}
	}
	fork, ok := step.Stmt.(*ir.Fork)
	if !ok || fork.Replicas == nil || run.Installed == nil {
		return nil
	}
	id := entries.GroupID{Kind: fork.Replicas.Kind, ID: int(step.Values[0].Uint64())}
	var all []use
	if group := run.Installed.Groups[id]; group != nil {
		at, _ := s.splitGroup(id.ID)
		a := s.subject(subjectName{kind: id.Kind, at: at}).actions[0]
		for _, r := range group.Replicas {
			value := ir.Concat.Apply(step.Values[0].Resize(ir.ReplicaIDBits), ir.Uint(a.args[0].bits, uint64(r.Port)))
			all = append(all, use{decision: decision{a, value}, group: id})
		}
	}
	return all
}

// decisionOf goes by names, since the lookup may be one of another form than the subject's.
func (s *search) decisionOf(found *interp.Lookup) (decision, bool) {
	if found.Table.Hidden || found.Call.Action == nil {
		return decision{}, false
	}
	sub := s.subject(subjectName{table: found.Table.Name})
	if sub == nil {
		return decision{}, false
	}
	i := slices.IndexFunc(sub.actions, func(a *action) bool { return a.source.Name == found.Call.Action.Name })
	if i < 0 || len(sub.actions[i].args) != len(found.Call.Args) {
		return decision{}, false
	}
	d := decision{sub.actions[i], ir.Zero(sub.actions[i].bits)}
	for _, x := range sub.keys {
		k := slices.IndexFunc(found.Table.Keys, func(key ir.Key) bool { return key.Slot == x.slots[0] })
		if k < 0 {
			k = slices.IndexFunc(found.Table.Keys, func(key ir.Key) bool { return key.Name == x.name && !key.Presence })
		}
		if k >= 0 {
			d = d.with(x, found.Key[k].Resize(x.bits))
		}
	}
	if d.hit != nil {
		d = d.with(d.hit, ir.Bool(found.Entry != nil))
	}
	for n, x := range d.args {
		d = d.with(x, found.Call.Args[n].Resize(x.bits))
	}
	return d, true
}

// leaksWith reports whether the packets of l still leak if another decision for the same key
// takes the place of u, and they make no further one that r rules out.
func (s *search) leaksWith(l *leak, u use, other decision, r restriction) bool {
	return s.runsLeakWith(l, l.Runs, u, other, r) || l.widened != l.Runs && s.runsLeakWith(l, l.widened, u, other, r)
}

func (s *search) runsLeakWith(l *leak, runs [2]*interp.Run, u use, other decision, r restriction) bool {
	runs, refuted, leaks := s.replayWith(l, runs, u, other)
	if !leaks {
		return false
	}
	return len(r) == 0 || !slices.ContainsFunc(s.uses(runs, refuted.Outcomes), func(made use) bool {
		return made.decision != other && s.rulesOut(r, made.decision)
	})
}

// replayWith returns some runs of l with another decision in the place of u, and whether they leak.
func (s *search) replayWith(l *leak, runs [2]*interp.Run, u use, other decision) (_ [2]*interp.Run, _ claim.Refutation, leaks bool) {
	for i, run := range runs {
		if runs[i] = copyOf(withPasses(run, l.passes)); s.isOver() || !install(runs[i].Installed, u, other) {
			return runs, claim.Refutation{}, false
		}
	}
	refuted, err := l.judge.Refute(l.Output, runs)
	if err != nil {
		return runs, claim.Refutation{}, false
	}
	return runs, *refuted, true
}

// install has a switch make a decision in the place of u.
func install(in *entries.Installed, u use, d decision) (ok bool) {
	if u.lookup == nil {
		replicas := slices.Clone(in.Groups[u.group].Replicas)
		for i := range replicas {
			if port := d.args[0]; uint64(replicas[i].Port) == u.on(port).Uint64() {
				replicas[i].Port = int(d.on(port).Uint64())
			}
		}
		in.SetGroup(u.group, &entries.Group{Replicas: replicas})
		return true
	}
	t := u.lookup.Table
	i := slices.IndexFunc(t.Actions, func(a *ir.Action) bool { return a.Name == d.source.Name && len(a.Params) == len(d.args) })
	if i < 0 {
		return false
	}
	call := ir.Invocation{Action: t.Actions[i]}
	for n, x := range d.args {
		call.Args = append(call.Args, d.on(x).Resize(call.Action.Params[n].Slot.Bits))
	}
	contents := *in.Table(t)
	if d.hit == nil && mayHit(t, call.Action) || d.hit != nil && !d.on(d.hit).IsZero() {
		contents.Entries = slices.Concat([]ir.Entry{entryFor(u.lookup, call)}, contents.Entries)
	} else {
		contents.Entries = slices.DeleteFunc(slices.Clone(contents.Entries), func(e ir.Entry) bool { return e.Covers(u.lookup.Key) })
		contents.Default = []ir.Invocation{call}
	}
	in.Tables[t] = &contents
	return true
}

// entryFor returns an entry that wins on just the key of a lookup.
func entryFor(found *interp.Lookup, call ir.Invocation) ir.Entry {
	e := ir.Entry{Rank: math.MaxInt32, Members: []ir.Invocation{call}}
	for _, v := range found.Key {
		e.Matches = append(e.Matches, ir.Exactly(v))
	}
	return e
}

// fewResults is the width up to which all results of an action are tried.
const fewResults = 6

// leakingResults returns the hits and arguments with which u's action leaks as it does in l,
// for any key. If they are wide, it tries one axis at a time.
func (s *search) leakingResults(l *leak, u use, r restriction) valueset.Set {
	if bits := u.bits - u.keyBits; bits <= fewResults {
		all := s.like(u.decision, u.results)
		whole := &axis{at: u.keyBits, bits: bits}
		for n := uint64(0); n < 1<<bits && bits > 0; n++ {
			if other := u.with(whole, ir.Uint(bits, n)); other != u.decision && s.leaksWith(l, u, other, r) {
				all = s.Union(all, s.like(other, u.results))
			}
		}
		return all
	}
	all := valueset.Full
	for _, x := range u.results {
		leaks := func(v ir.Value) bool { return v == u.on(x) || s.leaksWith(l, u, u.with(x, v), r) }
		values := valueset.Empty
		// A mask of no bits or all bits is special without any test.
		for _, class := range s.refine(s.refine(s.classesOf(x), s.Value(ir.Zero(x.bits))), s.Value(ir.Ones(x.bits))) {
			for _, v := range []ir.Value{u.on(x), s.Min(class, x.bits), s.Max(class, x.bits)} {
				if left := s.Minus(class, values); s.Contains(left, v) && leaks(v) {
					values = s.Union(values, s.around(v, left, leaks))
				}
			}
		}
		all = s.Intersect(all, s.along(x, values))
	}
	return all
}

// hasSafeAlternative reports whether some other action for u's key is seen to stop the leak.
func (s *search) hasSafeAlternative(l *leak, u use) bool {
	return slices.ContainsFunc(s.alternativesTo(u, nil), func(other decision) bool {
		return other.action != u.action && !s.leaksWith(l, u, other, nil)
	})
}
