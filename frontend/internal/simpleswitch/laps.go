package simpleswitch

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// loops deals with the parser loops that no stack ends. A first run over the parser finds
// their back edges. A second unrolls the first laps, in which the solver looks for
// witnesses, and leaves all later ones to a single ir.Loop.
type loops struct {
	backEdges []backEdge
	looping   map[*State]bool // the states from which a back edge can be reached
	consuming map[*State]bool // the states that move the cursor on
	// firstNeeds has the test of the length with which a visit starts, if it has one.
	firstNeeds map[visitKey]need
	unrolled   int  // how many back edges a run takes before it gets to the ir.Loop
	ends       bool // every lap consumes a byte

	later    *visit // holds the ir.Loop
	lap      *ir.Block
	resume   *ir.Slot // the back edge at whose end the next lap starts
	lapOrder []*visit // the visits inside the ir.Loop, in postorder
}

// need is a test that Machine.Need has emitted, for a constant number of bytes.
type need struct {
	test  ir.Stmt
	bytes Number
}

type backEdge struct {
	from, to visitKey
	counters map[*Stack]int
}

func (u *unroller) planLaps() {
	u.looping, u.ends = map[*State]bool{}, true
	for _, edge := range u.backEdges {
		u.looping[edge.from.state] = true
		u.ends = u.ends && !u.idles(edge.to.state, edge.to.state, map[*State]bool{})
	}
	u.spread(func(from, to *State) bool {
		changed := u.looping[to] && !u.looping[from]
		if changed {
			u.looping[from] = true
		}
		return changed
	})
	// About the same amount of code for a small loop as for a large one.
	u.unrolled = max(1, 16/(len(u.looping)*len(u.backEdges)))
}

// idles reports whether a parse may get from state to goal without consuming a byte.
func (u *unroller) idles(state, goal *State, seen map[*State]bool) bool {
	if seen[state] || u.consuming[state] {
		return false
	}
	seen[state] = true
	return slices.ContainsFunc(state.Next, func(next *State) bool { return next == goal || u.idles(next, goal, seen) })
}

func consumes(s ir.Stmt) bool {
	//ir:partial a loop that is not known to consume is not proved to end
	switch s := s.(type) {
	case *ir.Extract:
		return s.Header.FixedBits() > 0
	case *ir.Advance:
		bytes, known := ir.ConstValue(s.Bytes)
		return known && !bytes.IsZero()
	}
	return false
}

func (u *unroller) inLoop(key visitKey) bool { return key.laps > u.unrolled }

// goesRound counts a lap in to if the transition is a back edge. It reports whether that
// leads to the ir.Loop, and has then emitted the jump.
func (u *unroller) goesRound(from visitKey, to *visitKey) bool {
	target, inside := *to, u.inLoop(from)
	from.laps, target.laps = 0, 0
	i := slices.IndexFunc(u.backEdges, func(e backEdge) bool { return e.from == from && e.to == target })
	if i < 0 {
		return false
	}
	to.laps++
	if !u.inLoop(*to) {
		return false
	}
	if !u.ends {
		u.UnrolledOut(u.unrolled + 1)
		return true
	}
	if u.later == nil {
		u.lowerLoop()
	}
	// A packet that is too short for the next lap fails here, as it would there. Two runs that a
	// lookahead into its last bytes has parted then still go round equally often, which a proof needs.
	if first, tested := u.firstNeeds[target]; tested {
		origin := u.Origin
		u.Origin = *first.test.Source()
		u.Need(first.bytes)
		u.Origin = origin
	}
	u.Store(u.resume, ir.NewConst(u.resume.Bits, uint64(i)))
	if inside {
		u.Break(u.lap)
	} else {
		u.Break(u.later.block)
	}
	return true
}

func (u *unroller) lowerLoop() {
	u.later, u.lap = &visit{block: &ir.Block{Name: "to loop"}}, &ir.Block{Name: "lap"}
	u.resume = u.Temp("resume", ir.SizeBits)
	dispatch := u.Capture(func() {
		for i, edge := range u.backEdges {
			edge.to.laps = u.unrolled + 1
			v, here := u.visit(edge.to, maps.Clone(edge.counters)), ir.True
			if i+1 < len(u.backEdges) {
				here = ir.NewBinary(ir.Eq, u.resume, ir.NewConst(u.resume.Bits, uint64(i)))
			}
			u.If(here, func() { u.Break(v.block) }, nil)
		}
	})
	u.lap.Body = layOut(dispatch, u.lapOrder)
	u.later.body = []ir.Stmt{&ir.Loop{Origin: u.Origin, Lap: u.lap}}
	u.order = append(u.order, u.later)
}
