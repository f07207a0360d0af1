package simpleswitch

import (
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// A parser is lowered to a loop-free graph of visits. A visit is a state together with
// the counters of the stacks that can still be used, which are therefore constants, and
// a loop that fills a stack unrolls by itself. The visits are laid out in topological
// order, each after a block that a transition to it breaks out of. Other loops are in laps.go.

// State is a state of a parser. A nil one ends the parse.
type State struct {
	Name string
	Next []*State // all that it may go to
	// Counts has the names of the stacks whose counters it may read or move.
	Counts map[string]bool
	// Lower emits its statements, and then its transition by calls of jump. It stops
	// early once the machine is stuck.
	Lower func(jump func(*State))
}

// parsing is the machine's state inside a parser.
type parsing struct {
	counters  map[*Stack]int // each stack's nextIndex
	end       *ir.Block
	failure   *ir.Slot // gets the parser's error
	stuck     bool     // the visit in hand always fails before its transition
	firstNeed need     // of the visit in hand
	// varbitsFilled has the headers whose varbit some visit so far extracts.
	varbitsFilled map[*ir.Header]bool
}

type visitKey struct {
	state    *State
	counters string
	laps     int
}

type visit struct {
	block *ir.Block // ends where the visit starts
	body  []ir.Stmt
	done  bool
}

// layOut returns the visits, which are in postorder, after the code that leads to them.
func layOut(body []ir.Stmt, visits []*visit) []ir.Stmt {
	for _, v := range slices.Backward(visits) {
		if body != nil {
			v.block.Body = body
			body = []ir.Stmt{v.block}
		}
		body = append(slices.Clip(body), v.body...)
	}
	return body
}

type unroller struct {
	*Machine
	states []*State
	uses   map[*State]map[string]bool // the stacks that a state, or a later one, counts on
	visits map[visitKey]*visit
	order  []*visit // postorder

	loops
}

// Parse emits a parser, which stores the code of its error in failure. declare, which may
// emit statements, returns its states and the one that it starts in.
func (m *Machine) Parse(failure *ir.Slot, declare func() (states []*State, start *State)) {
	m.Block("parser", func(end *ir.Block) {
		m.parsing = parsing{counters: map[*Stack]int{}, end: end, failure: failure, varbitsFilled: map[*ir.Header]bool{}}
		defer func() { m.parsing = parsing{} }()
		states, start := declare()
		u := &unroller{Machine: m, states: states, loops: loops{consuming: map[*State]bool{}, firstNeeds: map[visitKey]need{}}}
		u.findUses()
		u.run(start)
		if len(u.backEdges) > 0 {
			u.planLaps()
			u.run(start)
		}
		m.Append(layOut(nil, u.order)...)
		for h := range m.varbitsFilled {
			if varbit, _ := varbitOf(h); m.Assigned[varbit.Len] {
				m.needs.varbitLengths = true
			}
		}
	})
}

func (u *unroller) findUses() {
	u.uses = map[*State]map[string]bool{}
	for _, state := range u.states {
		u.uses[state] = map[string]bool{}
		maps.Copy(u.uses[state], state.Counts)
	}
	u.spread(func(from, to *State) bool {
		before := len(u.uses[from])
		maps.Copy(u.uses[from], u.uses[to])
		return len(u.uses[from]) > before
	})
}

// spread calls join for every transition until it reports no change.
func (u *unroller) spread(join func(from, to *State) (changed bool)) {
	for changed := true; changed; {
		changed = false
		for _, from := range slices.Backward(u.states) {
			for _, to := range from.Next {
				if join(from, to) {
					changed = true
				}
			}
		}
	}
}

func (u *unroller) run(start *State) {
	u.visits, u.order = map[visitKey]*visit{}, nil
	u.visit(visitKey{state: start}, map[*Stack]int{})
}

func (u *unroller) visit(key visitKey, counters map[*Stack]int) *visit {
	if v := u.visits[key]; v != nil {
		return v
	}
	u.Enter()
	defer u.Leave()
	v := &visit{block: &ir.Block{Name: "to " + key.state.Name}}
	u.visits[key] = v
	outer, branches := u.parsing, u.Branches
	u.counters, u.stuck, u.firstNeed, u.Branches = counters, false, need{}, 0
	v.body = u.Capture(func() { key.state.Lower(func(to *State) { u.jump(key, to) }) })
	if len(v.body) > 0 && v.body[0] == u.firstNeed.test {
		u.firstNeeds[key] = u.firstNeed
	}
	u.parsing, u.Branches = outer, branches
	if slices.ContainsFunc(v.body, consumes) {
		u.consuming[key.state] = true
	}
	v.done = true
	if u.inLoop(key) {
		u.lapOrder = append(u.lapOrder, v)
	} else {
		u.order = append(u.order, v)
	}
	return v
}

// jump emits a transition.
func (u *unroller) jump(from visitKey, to *State) {
	if to == nil {
		u.Break(u.end)
		return
	}
	counters := maps.Clone(u.counters)
	maps.DeleteFunc(counters, func(stack *Stack, n int) bool { return n == 0 || !u.uses[to][stack.Name] })
	key := visitKey{state: to, counters: describe(counters)}
	if u.looping[to] {
		key.laps = from.laps
		if u.goesRound(from, &key) {
			return
		}
	}
	if v := u.visit(key, counters); v.done {
		u.Break(v.block)
	} else {
		u.backEdges = append(u.backEdges, backEdge{from, key, maps.Clone(counters)})
	}
}

func describe(counters map[*Stack]int) string {
	byID := map[int]int{}
	for stack, n := range counters {
		byID[stack.id] = n
	}
	return fmt.Sprint(byID) // in the order of the keys
}
