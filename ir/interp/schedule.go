package interp

import (
	"cmp"
	"errors"
	"iter"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// A schedule is a total order on all the meeting points (ir.MeetingPoints) that the copies of
// a packet could reach. It does not depend on which of them a run does reach, so two runs that
// take different branches can still have the same schedule, as the claim demands.
//
// Each point of each copy has a round, and lower rounds go first. Within a round, copies go in
// the order of a first-in-first-out queue, and the points of one copy in the order of the text.
// A copy starts in the round in which it was made, and only a Delay moves it to a later one.
// So with two replicas A and B, and one delay of A at its read,
//
//	A: write(0) ................ read        round 0: A's write, B's write
//	B:          write(secret)                round 1: A's read
//
// Every interleaving is the order of some schedule.

// Schedule says in which order the copies of one packet run. With its zero value each pass
// runs to its end, in the order in which the copies were made.
type Schedule struct {
	Delays []Delay
	// LateTransmit makes each copy that is sent keep its header storage until all passes have
	// ended. BMv2 frees it on the transmit thread, and that of a dropped copy at once.
	LateTransmit bool
}

// Delay puts a meeting point of one copy, and all that follows from it, in Round or later.
type Delay struct {
	Copy  Path
	Point int
	Round int
}

// Path names a copy by the forks that lead to it from the packet's arrival.
type Path []Hop

// Hop is one copy of one fork: the fork's meeting point, and the index of the replica.
type Hop struct{ Point, Replica int }

// ErrImpossibleOrder is the error of a schedule that makes a thread start a pass before it has
// finished those that were queued for it earlier.
var ErrImpossibleOrder = errors.New("the schedule takes the passes of one thread out of their order")

// IsZero reports whether s is the default schedule.
func (s Schedule) IsZero() bool { return len(s.Delays) == 0 && !s.LateTransmit }

// Equal reports whether s and other have the same delays.
func (s Schedule) Equal(other Schedule) bool {
	return s.LateTransmit == other.LateTransmit && slices.EqualFunc(s.Delays, other.Delays, func(a, b Delay) bool {
		return a.Point == b.Point && a.Round == b.Round && slices.Equal(a.Copy, b.Copy)
	})
}

// WithSchedule returns copies of the runs in which one packet has another schedule.
func WithSchedule(runs [2]*Run, packet int, schedule Schedule) (changed [2]*Run) {
	for side, run := range runs {
		copied := *run
		copied.Packets = slices.Clone(run.Packets)
		copied.Packets[packet].Schedule = schedule
		changed[side] = &copied
	}
	if runs[0] == runs[1] {
		changed[1] = changed[0]
	}
	return changed
}

// Compare orders copies as a first-in-first-out queue does.
func (p Path) Compare(other Path) int {
	return cmp.Or(cmp.Compare(len(p), len(other)), slices.CompareFunc(p, other, func(a, b Hop) int {
		return cmp.Or(cmp.Compare(a.Point, b.Point), cmp.Compare(a.Replica, b.Replica))
	}))
}

// Pass says how one copy of a packet came about.
type Pass struct {
	Stage   *ir.Stage
	Parent  int      // the number of the pass that made it
	Fork    *ir.Fork // nil for the parse on arrival
	Replica int
	Port    int // Program.ReplicaPort, once its Setup had run
}

// Paths returns the name of each of the Passes of o.
func (o *Outcome) Paths() []Path {
	var points stagePoints
	paths := make([]Path, len(o.Passes))
	for i, p := range o.Passes {
		if p.Fork != nil {
			paths[i] = paths[p.Parent].through(points.of(o.Passes[p.Parent].Stage), p.Fork, p.Replica)
		}
	}
	return paths
}

func (p Path) through(points ir.MeetingPoints, fork *ir.Fork, replica int) Path {
	point, _ := points.Of(fork)
	return append(slices.Clip(p), Hop{point, replica})
}

// stagePoints numbers the meeting points of a stage when they are first needed.
type stagePoints map[*ir.Stage]ir.MeetingPoints

func (m *stagePoints) of(stage *ir.Stage) ir.MeetingPoints {
	points, known := (*m)[stage]
	if !known {
		if *m == nil {
			*m = stagePoints{}
		}
		points = stage.MeetingPoints()
		(*m)[stage] = points
	}
	return points
}

// task is a pass under a schedule with delays. It runs as a coroutine.
type task struct {
	number int
	path   Path
	round  int
	thread thread

	resume func() (struct{}, bool) // nil until it has started
	stop   func()
	yield  func(struct{}) bool
}

// thread is one of a pool. Its zero value is a thread that no other pass has.
type thread struct {
	pool  *ir.Threads
	at    int // the switch of a network
	index int
}

// runDelayed runs the packet's passes in the order of its schedule.
func (sw *Switch) runDelayed() {
	sw.queue[0].task = &task{}
	sw.tasks = append(sw.tasks[:0], sw.queue[0].task)
	for len(sw.tasks) > 0 && sw.err == nil {
		next := slices.MinFunc(sw.tasks, func(a, b *task) int { return cmp.Or(cmp.Compare(a.round, b.round), a.path.Compare(b.path)) })
		if sw.aborted && next.number > 0 {
			break
		}
		if next.resume == nil {
			if sw.threadIsBusy(next) {
				sw.err = ErrImpossibleOrder
				break
			}
			next.resume, next.stop = iter.Pull(sw.coroutine(next))
		}
		if _, waits := next.resume(); !waits {
			sw.tasks = slices.DeleteFunc(sw.tasks, func(t *task) bool { return t == next })
		}
	}
	for _, t := range sw.tasks {
		if t.stop != nil {
			t.stop()
		}
	}
}

func (sw *Switch) coroutine(t *task) iter.Seq[struct{}] {
	return func(yield func(struct{}) bool) {
		t.yield = yield
		sw.runPass(t.number)
	}
}

// threadIsBusy reports whether the thread of t has an earlier pass that has not ended.
func (sw *Switch) threadIsBusy(t *task) bool {
	return t.thread.pool != nil && slices.ContainsFunc(sw.tasks, func(other *task) bool {
		return other.thread == t.thread && other.number < t.number
	})
}

// addTask schedules a copy that parent has just made and set up.
func (sw *Switch) addTask(parent, child *pass, fork *ir.Fork, replica int) {
	t := &task{number: child.number, path: parent.task.path.through(sw.points.of(parent.stage), fork, replica), round: parent.task.round}
	t.round = sw.roundAt(t, 0)
	if pool := child.stage.Threads; pool != nil {
		t.thread = thread{pool, sw.at(child.Slots), sw.portOf(child) % pool.Count}
	}
	child.task, sw.tasks = t, append(sw.tasks, t)
}

func (sw *Switch) portOf(p *pass) int { return int(p.Slots[sw.prog.ReplicaPort().ID].Uint64()) }

func (sw *Switch) roundAt(t *task, point int) int {
	round := t.round
	for _, d := range sw.packet.Schedule.Delays {
		if d.Point <= point && slices.Equal(d.Copy, t.path) {
			round = max(round, d.Round)
		}
	}
	return round
}

// awaitTurn lets the other passes do all that the schedule puts before s. It reports whether
// p may go on, which it may not once the switch has stopped.
func (sw *Switch) awaitTurn(p *pass, s ir.Stmt) bool {
	point, meets := sw.points.of(p.stage).Of(s)
	return !meets || sw.awaitPoint(p.task, point)
}

func (sw *Switch) awaitPoint(t *task, point int) bool {
	round := sw.roundAt(t, point)
	if round == t.round {
		return true
	}
	t.round = round
	return t.yield(struct{}{})
}
