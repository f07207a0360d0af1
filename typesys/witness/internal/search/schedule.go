package search

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// With Bounds.Reordered the schedule (interp.Schedule) is one more unknown, which the runs share.
// Each pass may have one delay for each round after the first. The passes are still encoded in the
// order of the queue, so a load cannot know yet which stores come before it. It yields a new
// variable, which is tied to the stores once the whole packet has been encoded.
//
// Header storage stays in the order of the queue. Where that matters the replay refuses the model.

// laterRounds is the number of rounds after round 0.
const laterRounds = 2

type schedules struct {
	delays map[*encode.Pass]*[laterRounds]delay
	events []*event // of the packet at hand, in the order of the queue
}

// delay says that a pass, if delayed, is in some later round from a meeting point on.
type delay struct{ delayed, from *term.Term }

// round is a round in unary: element i says that it is later than round i.
type round [laterRounds]*term.Term

// event is what one run does to an object at one statement.
type event struct {
	encode.Occasion
	side   int
	object encode.Object
	cells  *encode.Cells // has its stores
	loads  []load
}

type load struct{ index, value *term.Term }

// eventCells returns the contents of o for the access at hand alone.
func (s *Search) eventCells(f *encode.Frame, o encode.Object) *encode.Cells {
	if n := len(s.events); n > 0 && s.events[n-1].Occasion == f.Now() && s.events[n-1].side == f.Side {
		return s.events[n-1].cells
	}
	e := &event{Occasion: f.Now(), side: f.Side, object: o}
	e.cells = &encode.Cells{Initial: func(_ int, index *term.Term) *term.Term {
		value := s.b.Var(o.Width())
		e.loads = append(e.loads, load{index, value})
		return value
	}}
	s.events = append(s.events, e)
	return e.cells
}

// schedule gives each load of the packet k the latest store before it, and leaves the objects as
// the last stores do.
func (s *Search) schedule(k *encode.Packet) {
	b := s.b
	s.enc.Require(b.Not(b.Or(s.enc.Stopped[:]...))) // what an abort cuts short depends on the order too
	s.keepThreadsInOrder(k)
	for i, e := range s.events {
		if len(e.loads) == 0 {
			continue
		}
		before := s.objectCells(e.object)
		found := &encode.Cells{Initial: func(side int, index *term.Term) *term.Term { return before.Read(b, side, index) }}
		s.replayStores(found, e.object, func(j int, store *event) *term.Term {
			switch {
			case store.side != e.side || j == i:
				return b.False
			case j < i:
				return s.notLater(s.roundOf(store), s.roundOf(e))
			}
			return b.Not(s.notLater(s.roundOf(e), s.roundOf(store)))
		})
		for _, l := range e.loads {
			s.enc.Require(b.Eq(l.value, found.Read(b, e.side, l.index)))
		}
	}
	var objects []encode.Object
	for _, e := range s.events {
		if !slices.Contains(objects, e.object) {
			objects = append(objects, e.object)
			s.replayStores(s.objectCells(e.object), e.object, func(int, *event) *term.Term { return b.True })
		}
	}
	s.events = nil
}

// replayStores makes the stores of some events on o take effect in cells, in the order of the schedule.
func (s *Search) replayStores(cells *encode.Cells, o encode.Object, included func(int, *event) *term.Term) {
	for number := range laterRounds + 1 {
		for i, e := range s.events {
			if e.object == o && e.cells.Written() {
				cells.Adopt(s.b, e.cells, s.b.And(included(i, e), s.isRound(s.roundOf(e), number)))
			}
		}
	}
}

// keepThreadsInOrder requires that a thread ends each pass before it starts one that was queued later.
func (s *Search) keepThreadsInOrder(k *encode.Packet) {
	b := s.b
	for i, second := range k.Passes {
		for _, first := range k.Passes[:i] {
			if pool := first.Stage.Threads; pool == nil || pool != second.Stage.Threads || first.Parent == nil {
				continue
			}
			inOrder := b.Mux(s.notLater(s.roundOfFork(first), s.roundOfFork(second)),
				s.notLater(s.roundAt(first, s.enc.EndPoint(first.Stage)), s.roundAt(second, 0)),
				b.Not(s.notLater(s.roundAt(first, 0), s.roundAt(second, s.enc.EndPoint(second.Stage)))))
			for side := range first.Frames {
				if x, y := first.Frames[side], second.Frames[side]; x != nil && y != nil {
					s.enc.Require(b.Implies(b.And(x.Alive, y.Alive, b.Eq(x.Thread(), y.Thread())), inOrder))
				}
			}
		}
	}
}

func (s *Search) roundOf(e *event) round { return s.roundAt(e.Pass, s.enc.Point(e.Occasion)) }

func (s *Search) roundOfFork(p *encode.Pass) round { return s.roundAt(p.Parent, p.Hop.Point) }

func (s *Search) roundAt(p *encode.Pass, point int) (r round) {
	b := s.b
	if p.Parent == nil { // the parse on arrival has nothing to wait for
		for i := range r {
			r[i] = b.False
		}
		return r
	}
	r, later := s.roundOfFork(p), b.False
	for i, d := range slices.Backward(s.delaysOf(p)[:]) {
		later = b.Or(later, b.And(d.delayed, b.Le(d.from, b.Int(d.from.Width(), point))))
		r[i] = b.Or(r[i], later)
	}
	return r
}

func (s *Search) delaysOf(p *encode.Pass) *[laterRounds]delay {
	if s.delays[p] == nil {
		var all [laterRounds]delay
		for i := range all {
			all[i] = delay{s.b.Var(1), s.b.Var(encode.SelectorBits(s.enc.EndPoint(p.Stage) + 1))}
		}
		put(&s.delays, p, &all)
	}
	return s.delays[p]
}

func (s *Search) notLater(x, y round) *term.Term {
	all := s.b.True
	for i := range x {
		all = s.b.And(all, s.b.Implies(x[i], y[i]))
	}
	return all
}

func (s *Search) isRound(r round, number int) *term.Term {
	is := s.b.True
	if number > 0 {
		is = r[number-1]
	}
	if number < len(r) {
		is = s.b.And(is, s.b.Not(r[number]))
	}
	return is
}

// scheduleOfModel returns the schedule that the solver's model has for k.
func (s *Search) scheduleOfModel(k *encode.Packet) interp.Schedule {
	m, schedule := s.enc.Solver, interp.Schedule{LateTransmit: s.bounds.LateTransmit}
	for _, p := range k.Passes {
		if s.delays[p] == nil || !m.Holds(s.enc.EverAlive(p)) {
			continue
		}
		for i, d := range s.delays[p] {
			if m.Holds(d.delayed) {
				schedule.Delays = append(schedule.Delays, interp.Delay{Copy: p.Path(), Point: int(m.Value(d.from).Uint64()), Round: i + 1})
			}
		}
	}
	return schedule
}

// simplifySchedules returns w without the parts of its schedules that the leak does not need.
func (s *Search) simplifySchedules(w *Witness) *Witness {
	try := func(packet int, simpler interp.Schedule) {
		if shorter, err := s.witness(interp.WithSchedule(w.Runs, packet, simpler)); err == nil && shorter.Packet == w.Packet {
			w = shorter
		}
	}
	for i := range w.Runs[0].Packets {
		current := func() interp.Schedule { return w.Runs[0].Packets[i].Schedule }
		if !current().IsZero() {
			try(i, interp.Schedule{})
		}
		for j := len(current().Delays) - 1; j >= 0; j-- {
			try(i, interp.Schedule{Delays: slices.Delete(slices.Clone(current().Delays), j, j+1)})
		}
	}
	return w
}
