package route

// The walk starts at the Send of each copy that shows the fault, or where a packet was dropped,
// and at each line that carries the secret. Asking of every value why it was not another would
// bring in most of a program, so that is asked only of egress_spec, of the sinks, and of what
// the guards so found read.

import (
	"math"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/pass/replay"
	"github.com/p4ifc/p4ifc/ir"
)

// A step's distance counts the steps that are shown between it and the packet's fate.
const (
	always      = -1 // a parse and its error, a table that the witness fills, the parting of the runs
	maxDistance = 3
	unreached   = math.MaxInt
)

// slicer walks back from the fate of a packet, and ranks the steps that it meets.
type slicer struct {
	*graph
	witness *Witness

	visited map[visit]int
	shown   map[*event]int // the distance of each step that can be shown
	// avoided has what each guard kept from happening.
	avoided map[*event]avoidance
	// transitions has the step of each parse that is nearest to the fate.
	transitions map[*event]*event
	// portStores has the assignments to egress_spec and mcast_grp that the switch went by.
	portStores []*event

	drops   *targets
	changes map[content]*targets
}

// visit is an event, as the walk comes to it. A guard is a branch that kept the packet from a
// drop or the secret from a scrub, or a step that a guard rests on. Only of a guard does the
// walk ask why the values that it read were not others.
type visit struct {
	*event
	isGuard bool
}

// content is a slot that holds some value.
type content struct {
	slot  *ir.Slot
	value ir.Value
}

// avoidance is some statements that a branch went past.
type avoidance struct {
	scrubbed *ir.Slot // what they would have overwritten; nil for drops
	numbers  []int
}

func newSlicer(g *graph, w *Witness) *slicer {
	return &slicer{
		graph: g, witness: w, visited: map[visit]int{}, shown: map[*event]int{}, avoided: map[*event]avoidance{},
		transitions: map[*event]*event{}, drops: g.targetsWhere(g.isDrop), changes: map[content]*targets{},
	}
}

// seed walks back from all that decided the fate of one run.
func (s *slicer) seed(h *history, run Run) {
	carriers := map[ir.Origin]bool{}
	for _, origin := range s.witness.Trace {
		carriers[origin] = true
	}
	sent, hasParted := run.Outcomes[s.witness.Packet].Sent, false
	for _, e := range h.events {
		isTold := e.Packet == s.witness.Packet
		switch {
		case e.parts() && !hasParted && carriers[e.origin()] && e.shownAs() != nil:
			hasParted = true
			s.visit(visit{event: e}, always)
		case e.kind == Stop, isTold && e.Pass == 0 && e.kind == Parser, s.isInstalled(e):
			s.show(e, always)
			s.visit(visit{event: e.control}, maxDistance-1)
		case isTold && s.isObserved(e):
			s.visit(visit{event: e}, 0)
		case e.sent != nil && isTold:
			if slices.Contains(run.Telling, &sent[0]) {
				s.seedCopy(e)
			}
			sent = sent[1:]
		}
		if carriers[e.origin()] && e.differs() {
			s.seedCarrier(e)
		}
	}
	if len(run.Telling) == 0 && s.witness.Register == nil {
		for _, e := range h.ends {
			s.visit(visit{event: e}, 0)
			if e.sent != nil {
				s.seedPort(e)
			}
		}
	}
	s.seedStateTests(h)
}

// isObserved reports whether e is a write to the observed register that the other run does not make.
func (s *slicer) isObserved(e *event) bool {
	store, ok := e.Stmt.(*ir.Store)
	return ok && store.Register == s.witness.Register && e.differs()
}

// isInstalled reports whether e is a lookup that finds something which the witness installs.
func (s *slicer) isInstalled(e *event) bool {
	if e.kind != Lookup || e.Lookup.Entry == nil && e.Lookup.Call.Equal(e.Lookup.Table.Default) {
		return false
	}
	return slices.ContainsFunc(s.witness.Tables, func(t Table) bool { return t.Table == e.Lookup.Table })
}

// differs reports whether the other run did not do the same here.
func (e *event) differs() bool {
	return e.Differs() || e.parts()
}

// seedCopy asks why a copy was sent, why the output saw it, and why its sinks were not scrubbed.
func (s *slicer) seedCopy(e *event) {
	s.visit(visit{event: e}, 0)
	s.seedPort(e)
	send := e.Stmt.(*ir.Send)
	for _, emit := range send.Emits {
		isValid := e.sent.read(emit.Header.Valid)
		for _, f := range emit.Header.Fields {
			if !isValid.value.IsZero() && slices.Contains(s.witness.Sinks, f.Slot.Name) {
				s.scrubs(e, e.sent.read(f.Slot))
				s.scrubs(e, isValid)
				s.visit(visit{event: isValid.writer}, 1)
			}
		}
	}
	for _, r := range e.sent.deciding(send.Limit) {
		s.scrubs(e, r)
	}
}

func (s *slicer) seedPort(e *event) {
	s.visit(visit{event: e.sent.read(s.OutPort).writer}, 0)
	for _, r := range e.sent.deciding(s.witness.Output) {
		s.visit(visit{event: r.writer}, 0)
		// Which header leaves, or with what in it, may be the fault.
		if strings.HasPrefix(r.slot.Name, "hdr.") {
			s.scrubs(e, r)
		}
	}
}

// seedCarrier asks why a line that carries the secret ran. The line itself is in the trace,
// and is shown again only if it decides something, or reaches another packet.
func (s *slicer) seedCarrier(e *event) {
	if e.parts() || e.kind == State {
		s.show(e, 0)
	} else if e.isBranch() {
		s.show(e, 1)
	}
	s.visit(visit{event: e.control}, 1)
	if e.twin == nil {
		return
	}
	for _, r := range e.reads {
		isSecret := func(other read) bool { return other.slot == r.slot && other.value != r.value }
		if slices.ContainsFunc(e.twin.reads, isSecret) {
			s.scrubs(e, r)
		}
	}
}

// shownAs returns the step that stands for e in a route, or nil.
func (e *event) shownAs() *event {
	switch {
	case e.kind != "":
		return e
	case e.parse != nil && e.isBranch():
		return e.parse
	case e.isBranch() && followsLookup(e):
		return e.reads[0].lookup()
	}
	return nil
}

// show ranks the step that stands for e, and reports whether there is one.
func (s *slicer) show(e *event, distance int) bool {
	step := e.shownAs()
	if step == nil {
		return false
	}
	if known, ok := s.shown[step]; !ok || distance < known {
		s.shown[step] = distance
	}
	return true
}

// visit ranks an event, and all that it depends on.
func (s *slicer) visit(v visit, distance int) {
	if known, ok := s.visited[v]; v.event == nil || distance > maxDistance || ok && known <= distance {
		return
	}
	s.visited[v] = distance
	if v.isGuard && v.parse != nil && v.isBranch() {
		s.noteTransition(v)
	}
	isShown := s.show(v.event, distance)
	distance = max(distance, 0)
	// A copy or a register only passes on what other steps have decided.
	if isShown && v.kind != Copy && v.kind != State && v.shownAs() == v.event {
		distance++
	}
	s.visit(visit{event: v.control}, distance)
	if v.earlier != nil && v.earlier.Packet < v.Packet {
		// That write is the earlier packet's fate.
		s.visit(visit{v.earlier, v.isGuard}, 0)
	} else {
		s.visit(visit{v.earlier, v.isGuard}, distance)
	}
	if v.kind == Lookup {
		// Keys are many, and the entries show them.
		distance++
	}
	for _, r := range v.reads {
		s.visit(visit{r.writer, v.isGuard}, distance)
		if s.letsThrough(v.event, r) {
			if r.writer != nil {
				s.portStores = append(s.portStores, r.writer)
			}
			s.guards(v.event, r, s.drops, distance+1, func(e *event, passed []int) { s.avoid(e, avoidance{numbers: passed}) })
		} else if v.isGuard && v.kind != Lookup || replay.IsExitFlag(r.slot) {
			s.guards(v.event, r, s.changing(r), distance, nil)
		}
	}
}

func (s *slicer) noteTransition(v visit) {
	if known := s.transitions[v.parse]; known == nil || s.visited[v] < s.visited[visit{known, true}] {
		s.transitions[v.parse] = v.event
	}
}

// letsThrough reports whether r is the switch's own finding that the packet is not dropped.
func (s *slicer) letsThrough(e *event, r read) bool {
	if !e.isBranch() || e.origin().Pos.IsValid() {
		return false
	}
	return r.slot == s.egressSpec && r.value.Uint64() != dropPort || r.slot == s.group && !r.value.IsZero()
}

// scrubs visits the branches that kept a value from being overwritten before e read it.
func (s *slicer) scrubs(e *event, r read) {
	s.guards(e, r, s.changing(r), 1, func(guard *event, passed []int) {
		if guard.parse == nil {
			s.avoid(guard, avoidance{r.slot, passed})
		}
	})
}

// guards visits the branches that went past some targets, between the store that r found and e.
func (s *slicer) guards(e *event, r read, t *targets, distance int, note func(guard *event, passed []int)) {
	if len(t.numbers) == 0 || distance > maxDistance {
		return
	}
	found := 0
	for branch := e.before; branch != nil && branch != r.writer; branch = branch.before {
		if !branch.isBranch() {
			continue
		}
		passed := t.passedBy(branch)
		if len(passed) == 0 {
			continue
		}
		if note != nil {
			note(branch, passed)
		}
		// Each of many guards says little, and so does a table, as most can drop or rewrite.
		penalty := found / 3
		if branch.Lookup != nil {
			penalty++
		}
		found++
		s.visit(visit{branch, true}, min(distance+penalty, maxDistance))
	}
}

// avoid records what a guard avoided. A scrub says more than a drop.
func (s *slicer) avoid(guard *event, a avoidance) {
	if step := guard.shownAs(); step != nil && s.avoided[step].scrubbed == nil {
		s.avoided[step] = a
	}
}

// changing returns the statements that may give a slot another value than r found.
func (s *slicer) changing(r read) *targets {
	key := content{r.slot, r.value}
	if s.changes[key] == nil {
		s.changes[key] = s.targetsWhere(func(stmt ir.Stmt) bool { return mayChange(stmt, key) })
	}
	return s.changes[key]
}

func mayChange(stmt ir.Stmt, c content) bool {
	//ir:partial What the others store is not the program's choice.
	switch stmt := stmt.(type) {
	case *ir.Assign:
		value, isConstant := ir.ConstValue(stmt.Src)
		return stmt.Dst == c.slot && (!isConstant || value != c.value)
	case *ir.Extract:
		return stmt.Header.Valid == c.slot && c.value.IsZero()
	case *ir.Load:
		return stmt.Dst == c.slot
	case *ir.Call:
		return !stmt.Extern.Builtin && slices.Contains(ir.Writes(stmt), c.slot)
	}
	return false
}
