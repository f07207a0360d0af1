package encode

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// The encoding runs one pass after the other. It notes here what each does at its meeting points
// (ir.MeetingPoints), so that an Environment can account for other schedules.

// Access is one run's load from an object, or its store to one.
type Access struct {
	Occasion
	Side   int
	Object Object
	Writes bool
	When   *term.Term
	Index  *term.Term // nil for any cell
}

// Stop is an execution of an Abort, with whether each run gets there.
type Stop struct {
	Occasion
	When Both[*term.Term]
}

// Accessed returns the object that s itself accesses, if there is one, and whether it may write it.
func Accessed(s ir.Stmt) (o Object, writes, accesses bool) {
	switch s := s.(type) {
	case *ir.Load:
		return Object{Register: s.Register}, false, true
	case *ir.Store:
		return Object{Register: s.Register}, true, true
	case *ir.Measure:
		return Object{Meter: s.Meter}, true, true
	case *ir.Call:
		return Object{Instance: s.Extern.Instance}, true, s.Extern.Instance != ""
	case *ir.Assign, *ir.If, *ir.Block, *ir.Break, *ir.Loop, *ir.Apply, *ir.Extract, *ir.Advance, *ir.Rewind, *ir.Repack,
		*ir.Send, *ir.Fork, *ir.Leftover, *ir.Supply, *ir.Choose, *ir.Abort:
	}
	return Object{}, false, false
}

// access notes an access by the statement at hand, and returns the contents that it finds.
func (f *Frame) access(o Object, index *term.Term, writes bool) *Cells {
	f.Packet.Accesses = append(f.Packet.Accesses, Access{f.Now(), f.Side, o, writes, f.Executed(), index})
	return f.Enc.env.Cells(f, o)
}

// noteStop notes that the statement at hand stops the switch.
func (f *Frame) noteStop() {
	k := f.Packet
	i := slices.IndexFunc(k.Stops, func(s Stop) bool { return s.Occasion == f.Now() })
	if i < 0 {
		i = len(k.Stops)
		k.Stops = append(k.Stops, Stop{f.Now(), Both[*term.Term]{f.b.False, f.b.False}})
	}
	k.Stops[i].When[f.Side] = f.Executed()
}

// Point returns the number of the meeting point that is executed at an occasion.
func (q *Question) Point(at Occasion) int {
	point, _ := q.points[at.Pass.Stage].Of(at.Stmt)
	return point
}

// EndPoint returns the number of the last meeting point of a stage.
func (q *Question) EndPoint(stage *ir.Stage) int { return q.points[stage].End() }

// Thread tells the thread of the pass from the others of its stage. In a network, each switch has
// threads, and header storage, of its own.
func (f *Frame) Thread() *term.Term {
	if net := f.Enc.Program.Network; net != nil {
		return f.b.Concat(f.Latest(net.At), f.threadInSwitch())
	}
	return f.threadInSwitch()
}

// threadInSwitch returns the number of the pass's thread within the pool of its stage, or 0 if it has none.
func (f *Frame) threadInSwitch() *term.Term {
	b, pool := f.b, f.Pass.Stage.Threads
	if pool == nil || pool.Count == 1 {
		return b.Int(IndexBits, 0)
	}
	port := b.Resize(f.Port, IndexBits)
	if pool.Count&(pool.Count-1) == 0 {
		return b.And(port, b.Int(IndexBits, pool.Count-1))
	}
	return b.Binary(ir.Rem, port, b.Int(IndexBits, pool.Count))
}

// Queued returns the value of a slot once the Setup of the copy had run.
func (f *Frame) Queued(s *ir.Slot) *term.Term {
	for w := f.writes[s.ID]; w != nil; w = w.before {
		if w.time <= f.queuedAt {
			return w.merged
		}
	}
	return f.start[s.ID]
}
