package encode

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// Paths are never enumerated. Each statement has a guard, its path condition, which says whether a
// run gets there. Each assignment takes effect under its guard, so the terms grow only with the
// size of the program:
//
//	x = 1;  if (c) { x = 2; y = x; }  z = x;        y = c ? 2 : y0      z = c ? 2 : 1
//
// A read takes the plain value of a write that is on every path to it, as y does, and
// passes over the writes of the other arms of the branches that it is in.

// Frame executes one pass of one run.
type Frame struct {
	Enc    *Encoding
	Packet *Packet
	Pass   *Pass
	Side   int
	Alive  *term.Term // the pass happens; guards take that for granted
	Port   *term.Term // Program.ReplicaPort as the copy was queued
	Sent   *term.Term // the pass has executed a Send
	path

	b        *term.Builder
	stmt     ir.Stmt // the one at hand
	laps     string  // how far each enclosing loop has got
	aborts   []path
	partings int // see maxPartings

	start    []*term.Term // by slot
	writes   []*write     // by slot: the latest
	scope    *scope
	clock    int
	queuedAt int      // the clock once the Setup had run
	others   []period // the arms that the open branches have already executed
	blocks   []*openBlock
	exits    int // the depth of the outermost block that has been left early

	// In a network, switches has all that the pass may be in, or is nil for any, and hops counts
	// the links that the copy has come by (network.go).
	switches []int
	hops     int

	buckets map[*ir.Table]*term.Term
}

// path is what differs, other than slots, between the ways to reach a statement.
type path struct {
	guard *term.Term
	Bytes
}

// write is an assignment, with the value that the slot has afterwards on any path.
type write struct {
	value, merged, guard *term.Term
	scope                *scope
	time                 int
	before               *write
}

// scope is an arm or a block. While it is open, its writes are on every path to here.
type scope struct{ closed bool }

type period struct{ from, to int }

type openBlock struct {
	block  *ir.Block
	breaks []path
}

// Start gives one run of a pass the state in which it starts.
func (k *Packet) Start(p *Pass, side int, alive *term.Term, slots []*term.Term, bytes Bytes) *Frame {
	p.Frames[side] = &Frame{
		Enc: k.enc, Packet: k, Pass: p, Side: side, Alive: alive, path: path{k.b.True, bytes},
		Port: slots[k.enc.Program.ReplicaPort().ID], Sent: k.b.False,
		b: k.b, start: slots, writes: make([]*write, len(slots)), scope: &scope{},
	}
	return p.Frames[side]
}

// Executed returns whether the statement at hand runs.
func (f *Frame) Executed() *term.Term { return f.b.And(f.Alive, f.guard) }

// Occasion is one execution of a statement. It is the same in both runs.
type Occasion struct {
	Stmt ir.Stmt
	Pass *Pass
	Laps string
}

// Now returns the execution at hand.
func (f *Frame) Now() Occasion { return Occasion{f.stmt, f.Pass, f.laps} }

// get returns the value of a slot on the paths that lead here.
func (f *Frame) get(s *ir.Slot) *term.Term {
	for w := f.writes[s.ID]; w != nil; w = w.before {
		if !w.scope.closed || w.guard == f.guard {
			return w.value
		}
		if !slices.ContainsFunc(f.others, func(p period) bool { return p.from < w.time && w.time <= p.to }) {
			return w.merged
		}
	}
	return f.start[s.ID]
}

// Latest returns the value of a slot after all statements so far, on any path.
func (f *Frame) Latest(s *ir.Slot) *term.Term {
	if w := f.writes[s.ID]; w != nil {
		return w.merged
	}
	return f.start[s.ID]
}

func (f *Frame) set(s *ir.Slot, v *term.Term) {
	f.clock++
	f.writes[s.ID] = &write{v, f.b.Mux(f.guard, v, f.Latest(s)), f.guard, f.scope, f.clock, f.writes[s.ID]}
}

// FinalCursor returns where the cursor is once the pass has run or has stopped the switch.
func (f *Frame) FinalCursor() *term.Term {
	cursor := f.Cursor
	for _, end := range f.aborts {
		cursor = f.b.Mux(end.guard, end.Cursor, cursor)
	}
	return cursor
}

// branch runs arm(i) under conds[i], of which exactly one holds.
func (f *Frame) branch(conds []*term.Term, arm func(i int)) {
	entry, from := f.path, f.clock
	var ends []path
	whole := f.contained(len(f.blocks), func() {
		for i, cond := range conds {
			if cond == f.b.False {
				continue
			}
			f.path = entry
			f.guard = f.b.And(entry.guard, cond)
			f.others = append(f.others, period{from, f.clock})
			f.scoped(func() { arm(i) })
			f.others = f.others[:len(f.others)-1]
			ends = append(ends, f.path)
		}
	})
	f.join(entry, ends, whole)
}

// either is branch, for two arms.
func (f *Frame) either(cond *term.Term, then, otherwise func()) {
	arms := [...]func(){then, otherwise}
	f.branch([]*term.Term{cond, f.b.Not(cond)}, func(i int) { arms[i]() })
}

func (f *Frame) block(s *ir.Block) {
	entry, open := f.path, &openBlock{block: s}
	whole := f.contained(len(f.blocks), func() {
		f.blocks = append(f.blocks, open)
		f.scoped(func() { f.exec(s.Body) })
		f.blocks = f.blocks[:len(f.blocks)-1]
	})
	f.join(entry, append(open.breaks, f.path), whole)
}

func (f *Frame) leave(s *ir.Break) {
	depth := slices.IndexFunc(f.blocks, func(b *openBlock) bool { return b.block == s.Block })
	f.blocks[depth].breaks = append(f.blocks[depth].breaks, f.path)
	f.guard, f.exits = f.b.False, min(f.exits, depth)
}

// leaveStage ends the paths that lead here.
func (f *Frame) leaveStage() { f.guard, f.exits = f.b.False, -1 }

// contained runs body, and reports whether no path leaves one of the outer depth blocks.
func (f *Frame) contained(depth int, body func()) bool {
	outer := f.exits
	f.exits = depth
	body()
	whole := f.exits >= depth
	f.exits = min(f.exits, outer)
	return whole
}

func (f *Frame) scoped(body func()) {
	outer := f.scope
	f.scope = &scope{}
	body()
	f.scope.closed = true
	f.scope = outer
}

// join merges the paths that meet here, which are all those from entry if whole is set.
func (f *Frame) join(entry path, ends []path, whole bool) {
	b := f.b
	f.path = path{b.False, entry.Bytes}
	for _, end := range ends {
		switch {
		case end.guard == b.False:
		case f.guard == b.False:
			f.path = end
		default:
			f.Cursor = b.Mux(end.guard, end.Cursor, f.Cursor)
			f.Buffer = eitherBuffer(b, end.guard, end.Buffer, f.Buffer)
			if !whole {
				f.guard = b.Or(f.guard, end.guard)
			}
		}
	}
	if whole {
		f.guard = entry.guard
	}
}

// Apply returns fn(args). In the second run it also builds in the congruence with the first run's
// application at this place: equal arguments give the same result. The solver would otherwise have
// to learn that one lemma at a time. Either way the value is fn(args).
func (f *Frame) Apply(fn *term.Func, args ...*term.Term) *term.Term {
	b, at := f.b, application{f.stmt, f.laps, fn}
	result := b.Apply(fn, args...)
	if len(args) == 0 || f.Enc.Runs == 1 {
		return result
	}
	if f.Side == 0 {
		if f.Pass.applied == nil {
			f.Pass.applied = map[application][]*term.Term{}
		}
		f.Pass.applied[at] = args
		return result
	}
	twin := f.Pass.applied[at]
	if twin == nil || slices.Equal(twin, args) {
		return result
	}
	differ := b.False
	for i, arg := range args {
		differ = b.Or(differ, b.LazyDiffer(twin[i], arg))
	}
	return b.Mux(differ, result, b.Apply(fn, twin...))
}

// application is a place in a pass where a function is applied.
type application struct {
	stmt ir.Stmt
	laps string
	fn   *term.Func
}
