package encode

import (
	"cmp"
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// The passes of a packet form a tree, whose breadth-first order is that of the default
// schedule. A pass is named by the forks that lead to it, so the two runs share the tree, and
// a copy that only one of them makes is a pass that is alive only there:
//
//	arrive ── ingress ─┬─ clone ── egress
//	                   └─ egress ── parse again (cut, if a stage may not repeat)

// Pass is one copy of a packet going through one stage, in both runs.
type Pass struct {
	Stage  *ir.Stage
	Parent *Pass
	// Many is the nearest pass, from this one up, that stands for any number of passes.
	Many     *Pass
	Frames   Both[*Frame] // nil in a run that cannot make this copy
	Children []*Pass
	Hop      interp.Hop // from Parent to this pass

	fork        *ir.Fork
	sends       []*send
	applied     map[application][]*term.Term // the first run's arguments
	extractions map[Occasion]extraction
}

// InPlace reports whether the pass has the storage of its parent.
func (p *Pass) InPlace() bool { return p.fork != nil && p.fork.InPlace }

// Path returns the name that a schedule has for the copy.
func (p *Pass) Path() interp.Path {
	if p.Parent == nil {
		return nil
	}
	return append(p.Parent.Path(), p.Hop)
}

func (p *Pass) visits(stage *ir.Stage) int {
	n := 0
	for ; p != nil; p = p.Parent {
		if p.Stage == stage {
			n++
		}
	}
	return n
}

// Depth returns how often the copy that has gone furthest has come through one stage.
func (k *Packet) Depth() int {
	depth := 0
	for _, p := range k.Passes {
		depth = max(depth, p.visits(p.Stage))
		if next := k.enc.parsers[p.Stage]; next != nil {
			depth = max(depth, p.visits(next)+1)
		}
	}
	return depth
}

// child returns the pass of one copy that the fork at hand makes.
func (f *Frame) child(fork *ir.Fork, replica int) *Pass {
	p, hop := f.Pass, interp.Hop{Point: f.Enc.Point(f.Now()), Replica: replica}
	for _, c := range p.Children {
		if c.Hop == hop {
			return c
		}
	}
	c := &Pass{Stage: fork.Stage, Parent: p, Many: p.Many, Hop: hop, fork: fork}
	p.Children = append(p.Children, c)
	return c
}

// Alive returns whether a run makes the pass.
func (e *Encoding) Alive(p *Pass, side int) *term.Term {
	if p.Frames[side] == nil {
		return e.B.False
	}
	return p.Frames[side].Alive
}

// EverAlive returns whether either run makes the pass.
func (e *Encoding) EverAlive(p *Pass) *term.Term { return e.B.Or(e.Alive(p, 0), e.Alive(p, 1)) }

// Unroll runs the passes in the queue and those that follow from them, as far as the
// bounds allow, and returns the ones that it has cut off. It calls before ahead of each.
func (k *Packet) Unroll(ctx context.Context, queue []*Pass, before func(p *Pass, isCut bool)) (cut []*Pass, err error) {
	queue = slices.Clone(queue)
	for i := 0; i < len(queue); i++ {
		p := queue[i]
		isCut := k.beyondBounds(p)
		before(p, isCut)
		if isCut {
			cut = append(cut, p)
			continue
		}
		if err := k.Run(ctx, p); err != nil {
			return nil, err
		}
		queue = append(queue, p.Children...)
	}
	return cut, nil
}

// beyondBounds cuts a loop ahead of its parser, where the packet is still plain bytes.
func (k *Packet) beyondBounds(p *Pass) bool {
	e := k.enc
	if next := e.parsers[p.Stage]; next != nil && p.Parent.visits(next) >= e.Repeats {
		return true
	}
	return p.Parent.visits(p.Stage) >= e.Repeats || len(k.Passes) >= e.Passes
}

// Run executes a pass in both runs.
func (k *Packet) Run(ctx context.Context, p *Pass) error {
	if err := k.enc.charge(ctx); err != nil {
		return err
	}
	if err := k.mergeParses(ctx, p); err != nil {
		return err
	}
	k.ctx = ctx
	for _, f := range p.Frames {
		if f != nil {
			f.run()
		}
	}
	k.finish(p)
	return k.err
}

func (f *Frame) run() {
	f.Alive = f.b.And(f.Alive, f.b.Not(f.Enc.Stopped[f.Side]))
	f.exec(f.Pass.Stage.Body)
	f.Enc.env.Ends(f)
}

// finish lists a pass that has run, and puts its children in the order of the queue.
func (k *Packet) finish(p *Pass) {
	k.Passes = append(k.Passes, p)
	slices.SortStableFunc(p.Children, func(a, b *Pass) int {
		return cmp.Or(cmp.Compare(a.Hop.Point, b.Hop.Point), cmp.Compare(a.Hop.Replica, b.Hop.Replica))
	})
}

// fork queues the copies that s makes.
func (f *Frame) fork(s *ir.Fork) {
	if s.Replicas == nil {
		f.copyTo(f.child(s, 0), f.b.True).setUp(s)
		return
	}
	for i, r := range f.Enc.env.Replicas(f, s, f.Eval(s.Replicas.ID)) {
		if r.Exists == f.b.False {
			continue
		}
		p := f.child(s, i)
		if r.Many {
			p.Many = p
		}
		next := f.copyTo(p, r.Exists)
		next.set(s.Replicas.Port, r.Port)
		next.set(s.Replicas.Instance, r.Instance)
		next.setUp(s)
	}
}

func (f *Frame) setUp(s *ir.Fork) {
	f.exec(s.Setup)
	if s.Link {
		f.crossLink()
	}
	f.Port, f.queuedAt = f.Latest(f.Enc.Program.ReplicaPort()), f.clock
}

func (f *Frame) copyTo(p *Pass, exists *term.Term) *Frame {
	slots := make([]*term.Term, len(f.start))
	for i, slot := range f.Enc.Program.Slots {
		slots[i] = f.get(slot)
	}
	next := f.Packet.Start(p, f.Side, f.b.And(f.Executed(), exists), slots, f.Bytes)
	next.switches, next.hops = f.switches, f.hops
	f.Enc.env.Starts(next)
	return next
}
