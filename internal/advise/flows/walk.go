package flows

// The walk is the classic flow-sensitive dependency analysis, and keeps this invariant for
// each source: two runs that differ only in it, and reach a point whose pc lacks it, agree
// on every slot whose taint lacks it.
//
// A write takes the pc, which is the taint of the open conditions. A condition stays open
// until all its arms have met: to the end of its statement, or of the outermost block that
// a later Break on any of its paths leaves. What outlives a packet has one taint for all
// times, which only grows, and the stages are walked until nothing does.
//
// For example, after "if (a == 1) { x = b; } else { x = c + 1; }" the taint of x has b
// unchanged, c computed, and a through a branch.

import (
	"context"
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
)

type analysis struct {
	typesys.Problem
	*places
	headerOf, validOf map[*ir.Slot]*ir.Header
	// The packet's buffer is four more slots: all its bytes, those after the cursor, the cursor
	// and the length.
	whole, rest, cursor, length *ir.Slot

	entries   map[*ir.Stage]*state
	registers map[*ir.Register]*taint
	meters    map[*ir.Meter]*taint
	instances map[string]*taint
	leftovers map[*ir.Slot]*taint
	storage   *taint              // what decides whose leftovers a packet gets
	repacked  map[*ir.Slot]*taint // what was put together again from each field
	peeked    map[*ir.Assign]*taint
	grew      bool // any of those

	makesCopies bool // some fork takes storage of its own

	keepsLayout bool // a later parse finds each field in its place; see layout.go
	mixes       bool // some parse may not

	arriving bool
	depth    int
	depths   map[*ir.Block]int
	leaving  map[*ir.Block]*state

	shown    [][]*taint // by output and sink
	warnings []source.Warning
}

func newAnalysis(p typesys.Problem, keepsLayout bool) *analysis {
	a := &analysis{
		keepsLayout: keepsLayout, repacked: map[*ir.Slot]*taint{},
		Problem: p, places: newPlaces(p.Program), headerOf: map[*ir.Slot]*ir.Header{}, validOf: map[*ir.Slot]*ir.Header{},
		entries: map[*ir.Stage]*state{}, registers: map[*ir.Register]*taint{}, meters: map[*ir.Meter]*taint{},
		instances: map[string]*taint{}, leftovers: map[*ir.Slot]*taint{}, peeked: map[*ir.Assign]*taint{},
		depths: map[*ir.Block]int{}, leaving: map[*ir.Block]*state{},
	}
	for _, h := range p.Program.Headers {
		a.validOf[h.Valid] = h
		for _, slot := range slotsOf(h) {
			a.headerOf[slot] = h
		}
	}
	p.Program.Walk(func(s ir.Stmt) {
		if fork, ok := s.(*ir.Fork); ok && !fork.InPlace {
			a.makesCopies = true
		}
	})
	start := &state{}
	for _, slot := range p.Program.Slots {
		start.cells = append(start.cells, &cell{constant: ir.Zero(slot.Bits)})
	}
	buffer := func(t *taint) *ir.Slot {
		start.cells = append(start.cells, &cell{taint: t})
		return &ir.Slot{ID: len(start.cells) - 1, Bits: ir.SizeBits}
	}
	a.whole, a.rest, a.cursor, a.length = buffer(a.ofPayload), buffer(a.ofPayload), buffer(nil), buffer(nil)
	a.entries[p.Program.Stages[0]] = start
	for range p.Policy.Outputs {
		a.shown = append(a.shown, make([]*taint, len(a.sinks)))
	}
	return a
}

// slotsOf returns the fields of a header, and the length of its varbit.
func slotsOf(h *ir.Header) []*ir.Slot {
	var slots []*ir.Slot
	for _, f := range h.Fields {
		if slots = append(slots, f.Slot); f.Len != nil {
			slots = append(slots, f.Len)
		}
	}
	return slots
}

func (a *analysis) run(ctx context.Context) error {
	for a.grew = true; a.grew; {
		a.grew = false
		for i, stage := range a.Program.Stages {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			a.arriving = i == 0
			if end := a.body(a.entries[stage].clone(), stage.Body); end != nil {
				a.release(end)
			}
		}
	}
	return nil
}

// raise joins t to what outlives a packet.
func raise[K comparable](a *analysis, taints map[K]*taint, key K, t *taint) {
	if !taints[key].covers(t) {
		taints[key], a.grew = taints[key].join(t), true
	}
}

func (a *analysis) body(s *state, body []ir.Stmt) *state {
	for _, stmt := range body {
		if s == nil {
			break
		}
		a.depth++
		s = a.stmt(s, stmt).leave(a.depth)
		a.depth--
	}
	return s
}

func (a *analysis) stmt(s *state, stmt ir.Stmt) *state {
	switch stmt := stmt.(type) {
	case *ir.If:
		return a.branch(s, stmt)
	case *ir.Block:
		a.depths[stmt] = a.depth
		s, _ = a.body(s, stmt.Body).join(a.leaving[stmt])
		delete(a.leaving, stmt)
	case *ir.Break:
		for _, c := range s.open {
			c.until = min(c.until, a.depths[stmt.Block])
		}
		a.leaving[stmt.Block], _ = a.leaving[stmt.Block].join(s)
		return nil
	case *ir.Loop:
		for grew := true; grew; {
			s, grew = s.join(a.body(s.clone(), []ir.Stmt{stmt.Lap}))
		}
		return nil
	case *ir.Apply:
		return a.apply(s, stmt)
	case *ir.Call:
		return a.call(s, stmt)
	case *ir.Abort:
		a.abort(s, stmt)
		return nil
	case *ir.Fork:
		a.fork(s, stmt)
	case *ir.Send:
		a.send(s, stmt)
	default:
		a.step(s, stmt)
	}
	return s
}

// step follows a statement that only stores.
func (a *analysis) step(s *state, stmt ir.Stmt) {
	switch stmt := stmt.(type) {
	case *ir.Assign:
		a.assign(s, stmt)
	case *ir.Extract:
		a.extract(s, stmt)
	case *ir.Advance:
		a.store(s, a.cursor, a.decides(s, a.cursor, stmt.Bytes))
	case *ir.Rewind:
		if !a.keepsLayout {
			a.store(s, a.rest, a.taint(s, a.whole))
		}
		a.store(s, a.cursor, nil)
	case *ir.Repack:
		a.parseAgain(s, stmt.Emits)
	case *ir.Leftover:
		a.leftover(s, stmt)
	case *ir.Supply:
		a.store(s, stmt.Dst, a.ofInput[stmt.Input])
	case *ir.Choose:
		a.store(s, stmt.Dst, nil)
	case *ir.Load:
		a.store(s, stmt.Dst, a.ofRegister[stmt.Register].join(a.registers[stmt.Register], a.decides(s, stmt.Index)))
	case *ir.Store:
		raise(a, a.registers, stmt.Register, a.taint(s, stmt.Value).join(a.decides(s, stmt.Index), s.pc, s.made))
	case *ir.Measure:
		charged := a.taint(s, stmt.Cost).atMost(Computed).join(a.decides(s, stmt.Index), a.keys(s, stmt.Meter.Table), s.pc, s.made)
		raise(a, a.meters, stmt.Meter, charged)
		a.store(s, stmt.Dst, a.meters[stmt.Meter])
	default:
		panic(fmt.Sprintf("flows: unexpected statement %T", stmt))
	}
}

func (a *analysis) assign(s *state, stmt *ir.Assign) {
	v := a.eval(s, stmt.Src)
	if peek, ok := stmt.Src.(*ir.Peek); ok && a.arriving {
		// The bits have the names under which the parser goes on to extract them.
		s.peek(stmt, peek.Offset+peek.Bits)
		v.taint = a.peeked[stmt].join(a.decides(s, a.cursor))
	}
	a.write(s, stmt.Dst, v)
}

func (a *analysis) store(s *state, slot *ir.Slot, t *taint) { a.write(s, slot, value{taint: t}) }

func (a *analysis) write(s *state, slot *ir.Slot, v value) {
	if h := a.validOf[slot]; h != nil {
		for _, field := range slotsOf(h) {
			if c := s.cells[field.ID]; c.ifInvalid != nil && (v.constant != ir.Bool(false) || a.isValid(s, h, true)) {
				s.cells[field.ID] = &cell{taint: a.read(s, field).taint.join(c.taint), constant: c.constant}
			}
		}
	}
	if _, isLeft := a.leftovers[slot]; isLeft {
		raise(a, a.leftovers, slot, s.made) // without this copy, the storage keeps what it had
	}
	s.cells[slot.ID] = &cell{taint: v.taint.join(s.pc), constant: v.constant}
}

func (a *analysis) branch(s *state, stmt *ir.If) *state {
	cond := a.eval(s, stmt.Cond)
	switch {
	case cond.isKnown() && cond.constant.IsZero():
		return a.body(s, stmt.Else)
	case cond.isKnown():
		return a.body(s, stmt.Then)
	}
	s.enter(cond.taint, a.depth)
	otherwise := s.clone()
	assume(s, stmt.Cond, true)
	assume(otherwise, stmt.Cond, false)
	s, _ = a.body(s, stmt.Then).join(a.body(otherwise, stmt.Else))
	return s
}

// keys returns the taint of what a table, which may be nil, looks up.
func (a *analysis) keys(s *state, t *ir.Table) (all *taint) {
	for i := 0; t != nil && i < len(t.Keys); i++ {
		all = all.join(a.decides(s, t.Keys[i].Slot))
	}
	return all
}

func (a *analysis) apply(s *state, stmt *ir.Apply) (after *state) {
	s.enter(a.keys(s, stmt.Table), a.depth)
	if stmt.Hit != nil {
		a.store(s, stmt.Hit, nil)
	}
	for _, action := range a.actions(stmt.Table) {
		arm := s.clone()
		if action != nil {
			for _, param := range action.Params {
				a.store(arm, param.Slot, nil)
			}
			arm = a.body(arm, stmt.Arms[action.Index])
		}
		after, _ = after.join(arm)
	}
	return after
}

// actions returns those that a table may run. An empty group runs nil.
func (a *analysis) actions(t *ir.Table) []*ir.Action {
	var all []*ir.Action
	add := func(action *ir.Action) {
		if !slices.Contains(all, action) {
			all = append(all, action)
		}
	}
	addGroup := func(members []ir.Invocation) {
		if len(members) == 0 {
			add(nil)
		}
		for _, call := range members {
			add(call.Action)
		}
	}
	contents := a.Installed.Table(t)
	isInstalled := a.Installed != nil && !contents.Unknown
	for _, e := range contents.Entries {
		addGroup(e.Members)
	}
	if isInstalled || t.ConstDefault {
		addGroup(contents.Default)
	}
	if isInstalled || t.ConstDefault && keyspace.Fixed(t) {
		return all
	}
	for _, row := range a.Policy.Rows(t) {
		for _, alt := range row.Alternatives {
			add(alt.Action)
		}
	}
	return all
}

func (a *analysis) call(s *state, stmt *ir.Call) (after *state) {
	uncovered := true
	if contract := a.Policy.Externs[stmt]; contract != nil {
		for _, row := range contract.Rows {
			s.enter(a.taint(s, row.Guard), a.depth)
			uncovered = uncovered && a.eval(s, row.Guard).constant != ir.Bool(true)
		}
		for _, row := range contract.Rows {
			arm := s.clone()
			a.results(arm, stmt, func(out *ir.Slot) bool { _, given := row.Results[out]; return given })
			after, _ = after.join(arm)
		}
	}
	switch {
	case !uncovered:
		return after
	case stmt.Extern.Builtin:
		s = a.body(s, stmt.Model)
	default:
		a.results(s, stmt, func(*ir.Slot) bool { return false })
	}
	after, _ = after.join(s)
	return after
}

// results has a call write its Out slots: those that a contract gives with no taint, and the
// others with all that the extern has read.
func (a *analysis) results(s *state, stmt *ir.Call, isGiven func(*ir.Slot) bool) {
	var read *taint
	for _, arg := range stmt.Args {
		read = read.join(a.taint(s, arg.In...).atMost(Computed))
	}
	if name := stmt.Extern.Instance; name != "" {
		raise(a, a.instances, name, read.join(s.pc, s.made))
		read = a.instances[name]
	}
	for _, arg := range stmt.Args {
		for _, out := range arg.Out {
			if isGiven(out) {
				a.store(s, out, nil)
			} else {
				a.store(s, out, read)
			}
		}
	}
}

func (a *analysis) abort(s *state, stmt *ir.Abort) {
	sink, t := claim.SinkAbort, s.pc.join(s.made)
	if stmt.Unmodelled != "" {
		sink = typesys.SinkUnmodelled
		for source := range a.sources {
			t = t.join(taintOf(source))
		}
		if w := source.Warnf(stmt.Pos, "anything may show from here on: %s", stmt.Unmodelled); !slices.Contains(a.warnings, w) {
			a.warnings = append(a.warnings, w)
		}
	}
	for output := range a.shown {
		a.show(output, sink, t)
	}
}
