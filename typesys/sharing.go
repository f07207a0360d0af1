package typesys

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir/policy"
)

// With a label for each of n tenants there are n observers and n input cases, but the n*n typings are
// nearly all alike: a tenant's packet is public to that tenant, and secret to each of the others. So
// observers share a typing whenever each would have had the very same one. A typing depends on
// its observer only through
//
//   - which secrets of the contracts are hidden from it (contractView),
//   - which regions of the input case are hidden from it,
//   - the labels of leftovers and extern objects that earlier rounds have found (carried.sameObjects),
//   - the labels of the cells that the typing reads, which are known only afterwards (typer.serves).
//
// What an observer sees of an output plays no part until a Send. There each observer that shares the
// typing is checked by itself, as a viewer.

// viewer is an observer for whom a typing checks the outputs.
type viewer struct {
	label    policy.Label
	suspects suspects
}

// task is an input case, and some observers that may be able to share a typing of it.
type task struct {
	inputCase int
	observers []*observer
	typings   []sharedTyping
}

// sharedTyping is what one typing has found, and the observers for whom it holds.
type sharedTyping struct {
	*findings
	observers []*observer
}

// groupBy parts a list into groups of alike elements, in the order of their first.
func groupBy[T any](list []T, alike func(a, b T) bool) [][]T {
	var groups [][]T
	for _, x := range list {
		if i := slices.IndexFunc(groups, func(group []T) bool { return alike(group[0], x) }); i >= 0 {
			groups[i] = append(groups[i], x)
		} else {
			groups = append(groups, []T{x})
		}
	}
	return groups
}

// hideAlike reports whether each of some labels is hidden from both observers, or from neither.
func (s *sources) hideAlike(labels []policy.Label, a, b policy.Label) bool {
	return !slices.ContainsFunc(labels, func(l policy.Label) bool { return s.lattice.Leq(l, a) != s.lattice.Leq(l, b) })
}

// contractView returns the first label to which the contracts look as they do to the observer.
func (s *sources) contractView(observer policy.Label) policy.Label {
	view := policy.Label(0)
	for !s.hideAlike(s.inContracts, view, observer) {
		view++
	}
	return view
}

// labelsOfCase returns the labels of the regions that may be secret in an input case.
func (m *model) labelsOfCase(truths inputCase) []policy.Label {
	var all []policy.Label
	for i, in := range m.Policy.Inputs {
		for _, r := range in.Regions {
			if truths[i] != fails {
				all = append(all, r.Label)
			}
		}
	}
	return all
}

// tasks returns the work of one round: each input case for each observer, once.
func (c *checker) tasks(observers []*observer) []task {
	var tasks []task
	for _, group := range groupBy(observers, func(a, b *observer) bool {
		return c.hideAlike(c.inContracts, a.label, b.label) && a.carried.sameObjects(b.carried)
	}) {
		for i, truths := range c.cases {
			labels := c.labelsOfCase(truths)
			for _, alike := range groupBy(group, func(a, b *observer) bool { return c.hideAlike(labels, a.label, b.label) }) {
				tasks = append(tasks, task{inputCase: i, observers: alike})
			}
		}
	}
	return tasks
}

// perform types the input case of a task for the first of its observers, and again for each one that
// no typing so far has served. It writes only the task, and each observer's result for the input case.
func (c *checker) perform(job *task, d *domain, how precision) {
	for waiting := job.observers; len(waiting) > 0; {
		t := c.typeCase(c.cases[job.inputCase], waiting, d, how)
		found := t.findings // a copy, which lets go of the typer
		shared := sharedTyping{findings: &found}
		var unserved []*observer
		for i, o := range waiting {
			if i > 0 && !t.serves(o) {
				unserved = append(unserved, o)
				continue
			}
			t.observeRegisters(&t.viewers[i], o.carried.cells)
			o.cases[job.inputCase] = caseResult{&found, t.viewers[i].suspects}
			shared.observers = append(shared.observers, o)
		}
		job.typings, waiting = append(job.typings, shared), unserved
	}
}

// typeCase types an input case for the first of some observers, with all of them as viewers.
func (c *checker) typeCase(truths inputCase, observers []*observer, d *domain, how precision) *typer {
	t := newTyper(c.ctx, c.model, d, observers[0].label, how.budget)
	t.sampled = how.sampled
	t.carry(observers[0].carried)
	t.viewers = make([]viewer, len(observers))
	for i, o := range observers {
		t.viewers[i].label = o.label
	}
	if start := t.start(truths); start != nil {
		t.run(start)
	}
	t.stats.PeakStates, t.stats.ForcedMerges, t.effort = t.peakStates, t.forcedMerges, t.work
	return t
}

// serves reports whether every cell that t has read has the same labels for another observer.
func (t *typer) serves(o *observer) bool {
	for read := range t.cellReads {
		cubes := t.cubesOf(read.cells)
		same := slices.EqualFunc(t.earlierCells.overlapping(read.array, cubes), o.carried.cells.overlapping(read.array, cubes),
			func(a, b labelledCells) bool { return a.cube == b.cube && a.labels.same(b.labels) })
		if !same {
			return false
		}
	}
	return true
}

// sameObjects reports whether c and other label the leftovers and the extern objects alike.
func (c carried) sameObjects(other carried) bool {
	return maps.EqualFunc(c.leftovers, other.leftovers, labels.same) && maps.EqualFunc(c.instances, other.instances, labels.same)
}

// sees reports whether an observer can see anything of an output.
func (m *model) sees(observer policy.Label, out *policy.Output) bool {
	return m.lattice.Leq(out.PacketLabel(m.lattice), observer) ||
		slices.ContainsFunc(out.Regions, func(r policy.Region) bool { return m.lattice.Leq(r.Label, observer) })
}
