package typesys

import (
	"slices"
	"sync"

	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/internal/pass/rounds"
	"github.com/p4ifc/p4ifc/ir"
)

// model is what all jobs of one check know of the problem. They only read it.
type model struct {
	Problem
	limits limits.Limits
	slots  []*ir.Slot // the program's, then those below
	// overlapping is Options.Overlapping.
	overlapping bool

	// The packet buffer is typed through slots of our own.
	wire   *ir.Slot // all of it, kept only for a Rewind
	rest   *ir.Slot // what follows the cursor
	cursor *ir.Slot // in bytes
	length *ir.Slot // in bytes
	// secretHandover is high once a secret has decided whether the packet's storage went on to
	// another stage, so that a later write may reach that storage in one run only.
	secretHandover *ir.Slot
	// secretOrder is high once a secret has decided the thread of the copy, or whether it is sent.
	secretOrder *ir.Slot
	// copied may be 1 once the packet has had a copy with storage of its own.
	copied *ir.Slot
	// handedOn is 1 once a copy has taken the storage of the pass in both runs.
	handedOn *ir.Slot
	saved    [3]*ir.Slot // rest, cursor and length, while an output's condition sees the bytes sent

	headerOf []*ir.Header           // by slot ID: whose field it is
	validOf  []*ir.Header           // by slot ID: whose validity bit it is
	stages   []*ir.Stage            // each after those that fork to it, but for loops
	simpler  map[*ir.Assign]ir.Expr // see cancel.go
	// copying has the forks that take new storage, and those that such a fork may follow.
	copying   map[*ir.Fork]bool
	repeating map[*ir.Stage]bool // the stages that a copy can come through more than once
	size      int                // the number of statements

	countLimits func() map[*ir.Slot][]ir.Value // the widening thresholds of loops, found when first needed

	hasLinks        bool  // the program is a network
	registerOutputs []int // the places in Policy.Outputs of the observed registers

	registerValues
	sources
	arrival
	slicing
	wiring
}

func newModel(p Problem, thresholds limits.Limits, values registerValues) *model {
	m := &model{Problem: p, registerValues: values, limits: thresholds, slots: slices.Clone(p.Program.Slots)}
	m.wire, m.rest = m.newSlot("wire", endless), m.newSlot("rest", endless)
	m.cursor, m.length = m.newSlot("cursor", ir.SizeBits), m.newSlot("length", ir.SizeBits)
	m.secretHandover, m.copied = m.newSlot("secretHandover", 1), m.newSlot("copied", 1)
	m.handedOn, m.secretOrder = m.newSlot("handed on", 1), m.newSlot("secretOrder", 1)
	m.saved = [3]*ir.Slot{m.newSlot("saved", endless), m.newSlot("saved", ir.SizeBits), m.newSlot("saved", ir.SizeBits)}
	m.sources = newSources(p)
	m.studyArrival()
	m.headerOf, m.validOf = make([]*ir.Header, len(m.slots)), make([]*ir.Header, len(m.slots))
	for _, h := range p.Program.Headers {
		m.validOf[h.Valid.ID] = h
		for _, f := range h.Fields {
			m.headerOf[f.Slot.ID] = h
		}
	}
	for i, out := range p.Policy.Outputs {
		if out.Register != nil {
			m.registerOutputs = append(m.registerOutputs, i)
		}
	}
	m.findCancellations(p.Program)
	m.countLimits = sync.OnceValue(func() map[*ir.Slot][]ir.Value { return rounds.Limits(p.Program) })
	m.copying = copyingForks(p.Program)
	m.wiring = newWiring(p.Program)
	seen := map[*ir.Stage]bool{}
	if m.linkStage != nil { // which is to come right after the first
		m.orderStages(m.linkStage, seen)
	}
	m.orderStages(p.Program.Stages[0], seen)
	slices.Reverse(m.stages)
	m.repeating = map[*ir.Stage]bool{}
	for _, stage := range m.stages {
		m.repeating[stage] = repeats(stage)
	}
	m.slice()
	return m
}

func (m *model) newSlot(name string, bits int) *ir.Slot {
	s := &ir.Slot{ID: len(m.slots), Name: name, Bits: bits}
	m.slots = append(m.slots, s)
	return s
}

func copyingForks(prog *ir.Program) map[*ir.Fork]bool {
	copying := map[*ir.Fork]bool{}
	for _, stage := range prog.Stages {
		var forks []*ir.Fork
		ir.Walk(stage.Body, func(s ir.Stmt) {
			if fork, ok := s.(*ir.Fork); ok {
				forks = append(forks, fork)
			}
		})
		later := false
		for _, fork := range slices.Backward(forks) {
			later = later || !fork.InPlace
			copying[fork] = later
		}
	}
	return copying
}

// orderStages lists the stages that can be reached, in postorder.
func (m *model) orderStages(stage *ir.Stage, seen map[*ir.Stage]bool) {
	if seen[stage] {
		return
	}
	seen[stage] = true
	ir.Walk(stage.Body, func(s ir.Stmt) {
		m.size++
		if fork, ok := s.(*ir.Fork); ok {
			m.hasLinks = m.hasLinks || fork.Link
			m.orderStages(fork.Stage, seen)
		}
	})
	m.stages = append(m.stages, stage)
}
