package encode

import (
	"iter"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// The program of a network has the code of every switch in each stage. But the links allow a pass
// to be in only some switches: at first those at which packets enter, and after each link their
// neighbours. A frame keeps that set, and leaves out the code of all other switches. That loses no
// run, since the set holds every switch that the pass can be in.
//
// A search may narrow the sets further, by a Confinement. It then requires the packet to stay in them.

// Confinement keeps the packets of a search to a part of a network. No proof may have one.
type Confinement struct {
	Within []int // if set: the only switches that a packet may be in, in order
	// Routes has, for each of the first packets, the switches that it is in first, one for each hop.
	Routes [][]int
	// Hops has, for each of the first packets, the most switches that it may pass.
	Hops []int
	// Absent has, for each of the first packets, headers that no switch may extract of it.
	Absent []map[*ir.Extract]bool
	Script Script // if set: what the parsers decide
}

// switchTests has, for each branch that tests only the switch, which switches meet its condition.
type switchTests map[*ir.If]func(index int) bool

func findSwitchTests(prog *ir.Program) switchTests {
	if prog.Network == nil {
		return nil
	}
	at, tests := prog.Network.At, switchTests{}
	truth := func(cond ir.Expr, index int) (ir.Value, bool) {
		return ir.ConstValue(rewrite.Substitute(cond, at, ir.NewConst(at.Bits, uint64(index))))
	}
	prog.Walk(func(s ir.Stmt) {
		branch, ok := s.(*ir.If)
		if !ok {
			return
		}
		readsAt, readsMore := false, false
		ir.WalkExpr(branch.Cond, func(e ir.Expr) {
			switch e.(type) {
			case *ir.Slot, *ir.Peek, *ir.Has, *ir.Length, *ir.Hash:
				readsAt, readsMore = readsAt || e == ir.Expr(at), readsMore || e != ir.Expr(at)
			}
		})
		if readsAt && !readsMore {
			tests[branch] = func(index int) bool {
				holds, _ := truth(branch.Cond, index)
				return !holds.IsZero()
			}
		}
	})
	return tests
}

// cond runs an If.
func (f *Frame) cond(s *ir.If) {
	holds, all := f.Enc.switchTests[s], f.switches
	if holds == nil || all == nil {
		f.either(f.decide(f.Eval(s.Cond)), func() { f.exec(s.Then) }, func() { f.exec(s.Else) })
		return
	}
	yes := slices.DeleteFunc(slices.Clone(all), func(index int) bool { return !holds(index) })
	no := slices.DeleteFunc(slices.Clone(all), holds)
	taken := f.b.Const(ir.Bool(len(no) == 0))
	if len(yes) > 0 && len(no) > 0 {
		taken = f.decide(f.Eval(s.Cond))
	}
	arm := func(switches []int, body []ir.Stmt) func() {
		return func() {
			f.switches = switches
			f.exec(body)
		}
	}
	f.either(taken, arm(yes, s.Then), arm(no, s.Else))
	f.switches = all
}

// enter gives the parse on arrival the switches at which packets enter.
func (f *Frame) enter() {
	prog := f.Enc.Program
	if prog.Network == nil {
		return
	}
	var switches []int
	for _, port := range prog.Network.Entries {
		index, _ := prog.Network.SplitPort(port)
		switches = append(switches, index)
	}
	f.confine(slices.Compact(switches), f.entrySwitch())
}

// crossLink gives a copy that has been set up for a link the switches that it may have come to.
func (f *Frame) crossLink() {
	net := f.Enc.Program.Network
	f.hops++
	if f.switches == nil { // a general pass may be anywhere
		return
	}
	var next []int
	for _, index := range f.switches {
		next = append(next, f.Enc.neighbours[index]...)
	}
	slices.Sort(next)
	f.confine(slices.Compact(next), f.Latest(net.At))
	if len(f.switches) == 1 {
		f.set(net.At, f.b.Int(net.At.Bits, f.switches[0]))
	}
}

// CrossesLink reports whether the pass is in another switch than its parent.
func (p *Pass) CrossesLink() bool { return p.fork != nil && p.fork.Link }

// Places yields each switch that a pass of a search may be in, with whether it is there.
// A switch that is alone has the index 0.
func (f *Frame) Places() iter.Seq2[int, *term.Term] {
	return func(yield func(int, *term.Term) bool) {
		net := f.Enc.Program.Network
		if net == nil {
			yield(0, f.b.True)
			return
		}
		at := f.Latest(net.At)
		if f.arriving() {
			at = f.entrySwitch()
		}
		for _, index := range f.switches {
			isThere := f.b.True
			if len(f.switches) > 1 {
				isThere = f.b.Is(at, index)
			}
			if !yield(index, isThere) {
				return
			}
		}
	}
}

// entrySwitch returns the index of the switch at which the packet enters the network.
func (f *Frame) entrySwitch() *term.Term {
	prog := f.Enc.Program
	return f.b.Slice(f.Packet.Inputs[prog.InPort.Slot][f.Side], prog.Network.Local.Bits, prog.Network.At.Bits)
}

// mayExtract reports whether the confinement lets the packet have the header of s.
func (f *Frame) mayExtract(s *ir.Extract) bool {
	absent, i := f.Enc.Confinement.Absent, slices.Index(f.Enc.Packets, f.Packet)
	return i < 0 || i >= len(absent) || !absent[i][s]
}

// confine makes some switches those of the frame, less any that the search leaves out.
func (f *Frame) confine(possible []int, at *term.Term) {
	c := f.Enc.Confinement
	packet := slices.Index(f.Enc.Packets, f.Packet)
	if packet >= 0 && packet < len(c.Hops) && f.hops >= c.Hops[packet] {
		f.Enc.Require(f.b.Not(f.Alive))
		f.switches = []int{}
		f.leaveStage() // so that nothing more of this copy is encoded
		return
	}
	var route []int
	if packet >= 0 && packet < len(c.Routes) {
		route = c.Routes[packet]
	}
	f.switches = slices.DeleteFunc(append([]int{}, possible...), func(index int) bool {
		_, isInside := slices.BinarySearch(c.Within, index)
		return c.Within != nil && !isInside || f.hops < len(route) && index != route[f.hops]
	})
	if len(f.switches) == len(possible) {
		return
	}
	inside := f.b.False
	for _, index := range f.switches {
		inside = f.b.Or(inside, f.b.Is(at, index))
	}
	f.Enc.Require(f.b.Implies(f.Alive, inside))
}
