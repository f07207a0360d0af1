package witness

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// wishKind is something that makes a witness easier to stage or to read, the most important first.
type wishKind uint8

const (
	notEmpty wishKind = iota
	ethernetSized
	zeroRegisters
	noQuirks
	noChance
	noMetadata
	noDropPort
	withinMTU
	sentBytes
	wholeHeaders
	plainPort
	wishKinds
)

func (e *encoding) wish(kind wishKind, t *term.Term) {
	if e.proof == nil && t != e.True {
		e.wishes[kind] = append(e.wishes[kind], t)
	}
}

// budget is the effort spent since the first witness, in units that do not depend on the clock.
type budget struct{ work int }

const (
	// spareWork bounds the effort on further leaks, and on a witness that is easier to stage.
	spareWork = 400_000
	// shrinkSteps bounds the terms that are evaluated to simplify one witness.
	shrinkSteps = 4_000_000
)

func (j *job) wantsMore(effort budget) bool {
	sources, sinks := j.unexplained()
	return effort.work < spareWork && (j.fallback != nil || len(j.leaks) < j.maxLeaks && len(sources)+len(sinks) > 0)
}

// unexplained returns the sources and sinks of the flows that no leak has shown.
func (j *job) unexplained() (sources, sinks []string) {
	for _, flow := range j.flows {
		sources, sinks = append(sources, flow.Sources...), append(sinks, flow.Sinks...)
	}
	for _, leak := range j.leaks {
		sources = slices.DeleteFunc(sources, func(s string) bool { return slices.Contains(leak.Sources, s) })
		sinks = slices.DeleteFunc(sinks, func(s string) bool {
			return s == typesys.SinkUnmodelled || slices.Contains(leak.Sinks, s)
		})
	}
	return sources, sinks
}

// searcher looks for the leaks of one encoding, in its last packet.
type searcher struct {
	*packet
	goals map[precision]*term.Term
}

// search adds the leaks that there are within bounds.
func (j *job) search(ctx context.Context, b bounds, reached *extent, effort *budget) error {
	e, err := j.encode(ctx, b, nil)
	if err != nil {
		return err
	}
	reached.include(e.reached)
	s := searcher{e.packets[len(e.packets)-1], map[precision]*term.Term{}}
	before := effort.work
	spend := func() {
		if len(j.leaks) > 0 || j.fallback != nil {
			effort.work = before + 10*e.Size() + e.solver.Work()
		}
	}
	defer func() {
		// In a large program, that there is no other leak can take long to find out.
		if spend(); !e.small() && len(j.leaks) > 0 {
			effort.work = spareWork
		}
	}()
	if len(j.leaks) == 0 {
		if err := s.first(ctx); err != nil || len(j.leaks) == 0 {
			return err
		}
	}
	for _, novel := range []func() *term.Term{s.otherSource, s.otherSink} {
		for spend(); j.wantsMore(*effort); spend() {
			leak, _, err := s.find(ctx, novel(), s.stageable())
			if err != nil {
				return err
			}
			if leak == nil || !j.independent(leak) {
				break
			}
			j.leaks = append(j.leaks, leak)
		}
	}
	return nil
}

// stageable says that the runs start on a fresh switch, which does what BMv2 does today.
func (s searcher) stageable() *term.Term {
	return s.And(s.And(s.wishes[zeroRegisters]...), s.And(s.wishes[noQuirks]...))
}

func (s searcher) first(ctx context.Context) error {
	demand := s.True
	if s.fallback != nil {
		demand = s.stageable()
	}
	leak, denied, err := s.find(ctx, demand)
	switch {
	case leak == nil:
	case denied[zeroRegisters] || denied[noQuirks]:
		s.fallback = leak
	default:
		s.leaks, s.fallback = []*Leak{leak}, nil
	}
	return err
}

func (j *job) independent(leak *Leak) bool {
	sources, sinks := j.unexplained()
	return slices.ContainsFunc(leak.Sources, func(s string) bool { return slices.Contains(sources, s) }) ||
		slices.ContainsFunc(leak.Sinks, func(s string) bool { return slices.Contains(sinks, s) })
}

// otherSource says that the secrets of earlier leaks do not differ.
func (s searcher) otherSource() *term.Term {
	if sources, _ := s.unexplained(); len(sources) == 0 {
		return s.False
	}
	silent := s.True
	for _, leak := range s.leaks {
		for _, source := range leak.Sources {
			silent = s.And(silent, s.Not(s.varying(source)))
		}
	}
	return silent
}

// otherSink says that the runs differ in a sink that no leak has shown.
func (s searcher) otherSink() *term.Term {
	_, sinks := s.unexplained()
	var ways []*term.Term
	if slices.Contains(sinks, claim.SinkAbort) {
		ways = append(ways, s.Xor(s.stopped[0], s.stopped[1]))
	}
	for _, send := range slices.Concat(s.sendGroups()...) {
		for _, d := range s.differences(send) {
			if slices.Contains(sinks, d.sink) {
				ways = append(ways, d.holds)
			}
		}
	}
	return s.Or(ways...)
}

// find returns a leak that meets the demands, or nil, and the wishes that it does not meet.
// It compares the outputs more closely each time that the replay refuses a model.
func (s searcher) find(ctx context.Context, demands ...*term.Term) (*Leak, [wishKinds]bool, error) {
	for p := inPlace; p <= byMultiset; p++ {
		if p == inPlace && (s.small() || len(s.leaks) > 0) {
			continue
		}
		if s.goals[p] == nil {
			s.goals[p] = s.Or(s.Xor(s.stopped[0], s.stopped[1]), s.tells(p))
		}
		found, denied, err := s.satisfyWishes(ctx, append(demands[:len(demands):len(demands)], s.goals[p]))
		if !found && p == inPlace && err == nil {
			continue
		}
		if !found {
			return nil, denied, err
		}
		s.solver.Shrink(ctx, shrinkSteps)
		if leak := s.replay(); leak != nil {
			return leak, denied, nil
		}
		if len(s.leaks) > 0 && !s.small() { // not worth it for one more leak
			break
		}
	}
	// With more copies than are matched, a false model is due to that bound.
	if !slices.ContainsFunc(s.sendGroups(), func(group []*send) bool { return len(group) > matchedCopies }) {
		s.reason = Unconfirmed
	}
	return nil, [wishKinds]bool{}, nil
}

// satisfyWishes finds a model of the goals that meets each wish which the more important ones allow.
func (e *encoding) satisfyWishes(ctx context.Context, goals []*term.Term) (found bool, denied [wishKinds]bool, err error) {
	wishes := make([]*term.Term, wishKinds)
	for kind := range wishes {
		wishes[kind] = e.And(e.wishes[kind]...)
	}
	// Those from first to last are in question; the ones before are among the goals, or denied.
	for first, last := 0, len(wishes); ; {
		if found, err = e.satisfy(ctx, slices.Concat(goals, wishes[first:last])...); err != nil {
			return false, denied, err
		}
		switch {
		case found && last == len(wishes):
			return true, denied, nil
		case found: // the wish at last has failed together with just these
			goals, denied[last] = slices.Concat(goals, wishes[first:last]), true
			first, last = last+1, len(wishes)
			continue
		}
		for last--; last >= first && !slices.Contains(e.solver.Failed(), wishes[last]); {
			last--
		}
		if last < first {
			return false, denied, nil
		}
	}
}
