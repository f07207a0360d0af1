package witness

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// frame executes one pass of one run. Paths are never enumerated: each assignment takes
// effect under a guard, so the terms grow with the program's size.
type frame struct {
	*packet
	pass  *pass
	side  int        // the run: 0 or 1
	alive *term.Term // the pass happens; guards take that for granted
	path
	stmt   ir.Stmt // the one at hand
	laps   string  // how far each enclosing loop has got
	aborts []path

	start  []*term.Term // by slot
	writes []*write     // by slot: the latest
	scope  *scope
	clock  int
	others []period // the arms that the open branches have already executed
	blocks []*openBlock
	exits  int // the depth of the outermost block that has been left early

	buckets map[*ir.Table]*term.Term // for direct meters: the entry that was last hit, or 0
}

// path is what differs, other than slots, between the ways to reach a statement.
type path struct {
	guard  *term.Term
	buffer *buffer
	cursor *term.Term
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

func (k *packet) newFrame(p *pass, side int, alive *term.Term, slots []*term.Term, b *buffer, cursor *term.Term) *frame {
	p.frames[side] = &frame{
		packet: k, pass: p, side: side, alive: alive, path: path{k.True, b, cursor},
		start: slots, writes: make([]*write, len(slots)), scope: &scope{},
	}
	return p.frames[side]
}

// executed returns whether the statement at hand runs.
func (f *frame) executed() *term.Term { return f.And(f.alive, f.guard) }

// get returns the value of a slot on the paths that lead here.
func (f *frame) get(s *ir.Slot) *term.Term {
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

// latest returns the value of a slot after all statements so far, on any path.
func (f *frame) latest(s *ir.Slot) *term.Term {
	if w := f.writes[s.ID]; w != nil {
		return w.merged
	}
	return f.start[s.ID]
}

func (f *frame) set(s *ir.Slot, v *term.Term) {
	f.clock++
	f.writes[s.ID] = &write{v, f.Mux(f.guard, v, f.latest(s)), f.guard, f.scope, f.clock, f.writes[s.ID]}
}

// branch runs arm(i) under conds[i], of which exactly one holds.
func (f *frame) branch(conds []*term.Term, arm func(i int)) {
	entry, from := f.path, f.clock
	var ends []path
	whole := f.contained(len(f.blocks), func() {
		for i, cond := range conds {
			if f.path = entry; cond == f.False {
				continue
			}
			f.guard = f.And(entry.guard, cond)
			f.others = append(f.others, period{from, f.clock})
			f.scoped(func() { arm(i) })
			f.others = f.others[:len(f.others)-1]
			ends = append(ends, f.path)
		}
	})
	f.join(entry, ends, whole)
}

func (f *frame) block(s *ir.Block) {
	entry, open := f.path, &openBlock{block: s}
	whole := f.contained(len(f.blocks), func() {
		f.blocks = append(f.blocks, open)
		f.scoped(func() { f.exec(s.Body) })
		f.blocks = f.blocks[:len(f.blocks)-1]
	})
	f.join(entry, append(open.breaks, f.path), whole)
}

func (f *frame) leave(s *ir.Break) {
	depth := slices.IndexFunc(f.blocks, func(b *openBlock) bool { return b.block == s.Block })
	f.blocks[depth].breaks = append(f.blocks[depth].breaks, f.path)
	f.guard, f.exits = f.False, min(f.exits, depth)
}

// contained runs body, and reports whether no path leaves one of the outer depth blocks.
func (f *frame) contained(depth int, body func()) bool {
	outer := f.exits
	f.exits = depth
	body()
	whole := f.exits >= depth
	f.exits = min(f.exits, outer)
	return whole
}

func (f *frame) scoped(body func()) {
	outer := f.scope
	f.scope = &scope{}
	body()
	f.scope.closed, f.scope = true, outer
}

// join merges the paths that meet here, which are all those from entry if whole is set.
func (f *frame) join(entry path, ends []path, whole bool) {
	f.path = path{f.False, entry.buffer, entry.cursor}
	for _, end := range ends {
		switch {
		case end.guard == f.False:
		case f.guard == f.False:
			f.path = end
		default:
			f.cursor = f.Mux(end.guard, end.cursor, f.cursor)
			f.buffer = f.either(end.guard, end.buffer, f.buffer)
			if !whole {
				f.guard = f.Or(f.guard, end.guard)
			}
		}
	}
	if whole {
		f.guard = entry.guard
	}
}
