package proof

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// The copies of a packet run concurrently, but the encoding runs them one after the other. This
// file makes that one order stand for every schedule, which the two runs have in common.
//
// Two accesses to an object (a register, a meter or an extern instance) conflict if they are to
// the same cell, one of them writes, and neither happens before the other by the order of a pass
// and its forks. The hypothesis has two facts about each object, and the object is encoded by
// the stronger one that is left:
//
//   - raceFree: no two accesses conflict. Then every schedule gives each load the same value, so
//     the encoding's order serves for all. It is enough to look for conflicts in that order: up to
//     the first conflict of any schedule, each load has read what it reads in the encoding, unless
//     the encoding has a conflict of its own.
//   - passAtomic: accesses conflict only between passes of one thread, which do not overlap. The
//     passes may still come in any order, so the invariant of state.go is checked, and the object
//     havocked, between any two passes.
//   - Neither. Each access, but for those of alone.go, then finds any contents that the invariant
//     allows, and has to preserve the invariant by itself. This is rely-guarantee reasoning, with
//     the invariant as both the rely and the guarantee. In
//
//     r.write(0, 0);  r.read(x, 0);        with a concurrent      r.write(0, secret);
//
//     the last write breaks the equality of r, and so x may differ in spite of the first.
//
// A shared schedule is a fair assumption only while no secret picks the thread of a copy, since
// the copies of one thread keep their order and those of two do not. If one may, all that depends
// on the order counts as differing.
//
// Conflicts are looked for in the first run only, as every run is the first of some pair.

// order is what the encoding has noted about the schedule.
type order struct {
	// lone has the contents that each access sees of an object that is not even passAtomic,
	// and unchecked those of them whose obligations are still to be made.
	lone      map[loneKey]*encode.Cells
	unchecked []loneKey
	// stopped holds if either run stops the switch.
	stopped []*term.Term
}

type loneKey struct {
	encode.Occasion
	object encode.Object
	side   int // 0 if the runs share the key
}

func (p *prover) isRaceFree(o encode.Object) bool {
	return p.hypothesis.holds(fact{object: o, aspect: raceFree})
}

func (p *prover) isPassAtomic(o encode.Object) bool {
	return p.isRaceFree(o) || p.hypothesis.holds(fact{object: o, aspect: passAtomic})
}

// loneCells returns the contents of o for the access at hand alone.
func (p *prover) loneCells(f *encode.Frame, o encode.Object) *encode.Cells {
	key := loneKey{Occasion: f.Now(), object: o}
	if key.Laps != "" { // the runs may be in different laps, and so at different times
		key.side = f.Side
	}
	if p.lone[key] == nil {
		put(&p.lone, key, p.anyCells(o))
		p.unchecked = append(p.unchecked, key)
	}
	return p.lone[key]
}

// betweenPasses lets any other pass come between the last one and the next.
func (p *prover) betweenPasses() {
	for _, key := range p.unchecked {
		p.obligeInvariant(key.object, p.lone[key])
	}
	p.unchecked = nil
	p.checkAndHavoc(func(o encode.Object) bool { return !p.isRaceFree(o) })
	// A pass that stops the switch may be the last to run, so it cannot keep another from sending.
	b, stopped := p.b, p.enc.Stopped
	p.stops = append(p.stops, b.Xor(stopped[0], stopped[1])) // a second run that is not encoded never stops
	p.stopped = append(p.stopped, stopped[0], stopped[1])
	p.enc.Stopped = encode.Both[*term.Term]{b.False, b.False}
}

// obligeOrder makes the obligations about the schedule, once all passes have been encoded.
func (p *prover) obligeOrder(cut []*encode.Pass) {
	if p.flagged {
		return
	}
	p.compareStops(cut)
	secretOrder := p.b.And(p.hasCopies(cut), p.threadsDiffer(cut))
	p.obligePublicOrder(secretOrder)
	var objects []encode.Object
	accesses := map[encode.Object][]encode.Access{}
	for _, a := range p.packet.Accesses {
		if accesses[a.Object] == nil {
			objects = append(objects, a.Object)
		}
		accesses[a.Object] = append(accesses[a.Object], a)
	}
	// A general pass (induct.go) is concurrent with itself, unless the passes form a chain.
	inChain := len(objects) > 0 && p.hasGeneralPass() && p.hypothesis.holds(fact{aspect: chain})
	if inChain {
		p.oblige(fact{aspect: chain}, p.branches())
	}
	for _, o := range objects {
		if !p.isRaceFree(o) && p.hypothetical(o) {
			p.oblige(fact{object: o, cell: anyCell}, p.b.When(secretOrder, p.b.Const(ir.Ones(o.Width()))))
		}
		if !inChain && p.isPassAtomic(o) {
			p.obligeNoConflict(o, slices.DeleteFunc(accesses[o], func(a encode.Access) bool { return a.Side != 0 }))
		}
	}
}

func (p *prover) obligeNoConflict(o encode.Object, accesses []encode.Access) {
	var conflicts, overlaps []*term.Term
	for _, write := range accesses {
		if !write.Writes {
			continue
		}
		for _, other := range accesses {
			conflict, overlap := p.conflict(write, other)
			conflicts, overlaps = append(conflicts, conflict), append(overlaps, overlap)
		}
	}
	p.oblige(fact{object: o, aspect: raceFree}, p.b.Or(conflicts...))
	p.oblige(fact{object: o, aspect: passAtomic}, p.b.Or(overlaps...))
}

// conflict returns whether a write conflicts with another access, and whether it does so from
// another thread.
func (p *prover) conflict(write, other encode.Access) (conflict, overlap *term.Term) {
	b, pool := p.b, write.Pass.Stage.Threads
	samePool := pool != nil && pool == other.Pass.Stage.Threads
	ancestor := commonAncestor(write.Pass, other.Pass)
	if ancestor == nil || ancestor.Many != nil {
		// The terms describe one of many passes, and the other access may be that of another one,
		// which takes other branches. So they say nothing of the two together.
		switch {
		case !samePool:
			return write.When, write.When
		case pool.Count == 1:
			return write.When, b.False
		}
		// Two passes that index by their own ports share a cell only if they share a thread.
		return write.When, b.Or(p.strays(write), p.strays(other))
	}
	if write.Pass == other.Pass || p.precedes(write, other.Pass) || p.precedes(other, write.Pass) {
		return b.False, b.False
	}
	conflict = b.And(write.When, other.When)
	if write.Index != nil && other.Index != nil {
		conflict = b.And(conflict, b.Eq(write.Index, other.Index))
	}
	if !samePool {
		return conflict, conflict
	}
	return conflict, b.And(conflict, b.Ne(write.Pass.Frames[0].Thread(), other.Pass.Frames[0].Thread()))
}

// strays returns whether a is to another cell than the one that the port of its pass numbers.
func (p *prover) strays(a encode.Access) *term.Term {
	if a.Index == nil {
		return a.When
	}
	return p.b.And(a.When, p.b.Ne(a.Index, p.b.Resize(a.Pass.Frames[0].Port, encode.IndexBits)))
}

// precedes reports whether later descends from a fork that the pass of a executes after a.
func (p *prover) precedes(a encode.Access, later *encode.Pass) bool {
	for later != nil && later.Parent != a.Pass {
		later = later.Parent
	}
	return later != nil && p.enc.Point(a.Occasion) < later.Hop.Point
}

// commonAncestor returns the nearest pass that x and y both are or descend from, or nil.
func commonAncestor(x, y *encode.Pass) *encode.Pass {
	for ; x != nil; x = x.Parent {
		for above := y; above != nil; above = above.Parent {
			if above == x {
				return x
			}
		}
	}
	return nil
}

func (p *prover) hasGeneralPass() bool {
	return slices.ContainsFunc(p.packet.Passes[1:], func(pass *encode.Pass) bool { return pass.Parent == nil })
}

// branches returns whether some pass makes two copies, or accesses an object after it has made one.
func (p *prover) branches() *term.Term {
	b := p.b
	var ways []*term.Term
	for _, pass := range p.packet.Passes {
		earlier := b.False
		for _, child := range pass.Children {
			alive := p.enc.Alive(child, 0)
			if child.Many == child {
				ways = append(ways, alive)
			}
			ways, earlier = append(ways, b.And(earlier, alive)), b.Or(earlier, alive)
		}
	}
	for _, a := range p.packet.Accesses {
		for _, child := range a.Pass.Children {
			if a.Side == 0 && !p.precedes(a, child) {
				ways = append(ways, b.And(a.When, p.enc.Alive(child, 0)))
			}
		}
	}
	return b.Or(ways...)
}

// hasCopies returns whether the switch may hold two packets, each with header storage of its own.
func (p *prover) hasCopies(cut []*encode.Pass) *term.Term {
	copied := p.b.Const(ir.Bool(p.enc.Overlapping))
	for _, pass := range slices.Concat(p.packet.Passes[1:], cut) {
		if !pass.InPlace() {
			copied = p.b.Or(copied, p.enc.EverAlive(pass))
		}
	}
	return copied
}

// threadsDiffer returns whether some pass has another thread in each run.
func (p *prover) threadsDiffer(cut []*encode.Pass) *term.Term {
	var ways []*term.Term
	for _, pass := range slices.Concat(p.packet.Passes[1:], cut) {
		// A general pass has the thread of the cut passes that it stands for.
		if x, y := pass.Frames[0], pass.Frames[1]; x != nil && y != nil && pass.Parent != nil {
			ways = append(ways, p.b.And(x.Alive, y.Alive, p.b.Ne(x.Thread(), y.Thread())))
		}
	}
	return p.b.Or(ways...)
}

// compareStops demands that both runs stop the switch at the same statement, where another copy
// could be sent between two such statements.
func (p *prover) compareStops(cut []*encode.Pass) {
	b, copied := p.b, p.hasCopies(cut)
	for _, stop := range p.packet.Stops {
		concurrent := copied
		for _, child := range stop.Pass.Children {
			concurrent = b.Or(concurrent, p.enc.EverAlive(child))
		}
		p.stops = append(p.stops, b.And(concurrent, b.Xor(stop.When[0], stop.When[1])))
	}
}

// assumeOverlap gives up the facts that packets break by running at the same time. Any two
// accesses may then be concurrent, so it goes by the text of the program.
func (h *hypothesis) assumeOverlap(prog *ir.Program) {
	written, pools := map[encode.Object]bool{}, map[encode.Object][]*ir.Threads{}
	for _, stage := range prog.Stages {
		ir.Walk(stage.Body, func(s ir.Stmt) {
			if o, writes, accesses := encode.Accessed(s); accesses {
				written[o], pools[o] = written[o] || writes, append(pools[o], stage.Threads)
			}
		})
	}
	for o, all := range pools {
		if !written[o] {
			continue
		}
		h.giveUp(fact{object: o, aspect: raceFree}, ir.Bool(true))
		if all = slices.Compact(all); len(all) > 1 || all[0] == nil || all[0].Count > 1 {
			h.giveUp(fact{object: o, aspect: passAtomic}, ir.Bool(true))
		}
	}
}
