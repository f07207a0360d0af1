package witness

import (
	"cmp"
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// pass is one copy of a packet going through one stage, in both runs. The passes of a
// packet form a tree, whose breadth-first order is the order of the switch's queue.
type pass struct {
	stage   *ir.Stage
	parent  *pass
	fork    *ir.Fork
	replica int
	// many is the nearest pass, from this one up, that stands for any number of passes.
	many     *pass
	frames   both[*frame] // nil in a run that cannot make this copy
	children []*pass
	sends    []*send
	twins    map[site][]*term.Term // what the first run passed to functions
	hashed   map[site]hashed
}

// site is a place where a statement applies a function.
type site struct {
	stmt ir.Stmt
	part any // tells the functions of one statement apart
}

func (p *pass) inPlace() bool { return p.parent == nil || p.fork.InPlace }

func (p *pass) visits(stage *ir.Stage) int {
	n := 0
	for ; p != nil; p = p.parent {
		if p.stage == stage {
			n++
		}
	}
	return n
}

func (p *pass) child(fork *ir.Fork, replica int) *pass {
	for _, c := range p.children {
		if c.fork == fork && c.replica == replica {
			return c
		}
	}
	c := &pass{stage: fork.Stage, parent: p, fork: fork, replica: replica, many: p.many}
	p.children = append(p.children, c)
	return c
}

// process runs a packet and its copies in both runs.
func (k *packet) process(ctx context.Context) {
	queue := []*pass{k.arrive()}
	var cut []*pass
	// Once passes that the encoding does not show may have run, state is known only by
	// the hypothesis, which each pass then has to keep.
	interleaved := false
	for i := 0; i < len(queue); i++ {
		k.checkBudget(ctx)
		p := queue[i]
		beyond := i > 0 && (p.parent.visits(p.stage) >= k.repeats || len(k.passes) >= k.bounds.passes)
		if interleaved = interleaved || beyond || p.many != nil; interleaved && k.proof != nil {
			k.checkpoint()
		}
		if beyond {
			cut = append(cut, p)
			continue
		}
		k.run(p)
		queue = append(queue, p.children...)
	}
	k.constrainSupplies()
	if k.proof != nil {
		k.checkpoint()
		k.induct(ctx, cut)
		k.constrainSupplies()
		k.obligeLeftovers()
		return
	}
	for _, p := range cut {
		k.reached.passes = true
		k.require(k.Not(k.Or(k.alive(p, 0), k.alive(p, 1))))
	}
}

// run executes a pass in both runs. The first one has been executed on arrival.
func (k *packet) run(p *pass) {
	k.passes = append(k.passes, p)
	for run, f := range p.frames {
		if f != nil && p.stage != k.Program.Stages[0] {
			f.alive = k.And(f.alive, k.Not(k.stopped[run]))
			f.exec(p.stage.Body)
		}
	}
	slices.SortStableFunc(p.children, func(a, b *pass) int {
		return cmp.Or(cmp.Compare(k.order[a.fork], k.order[b.fork]), cmp.Compare(a.replica, b.replica))
	})
}

func (e *encoding) alive(p *pass, run int) *term.Term {
	if p.frames[run] == nil {
		return e.False
	}
	return p.frames[run].alive
}

// fork queues the copies that s makes.
func (f *frame) fork(s *ir.Fork) {
	if s.Replicas == nil {
		f.copyTo(f.pass.child(s, 0), f.True).exec(s.Setup)
		return
	}
	for i, r := range f.replicate(s) {
		if r.exists == f.False {
			continue
		}
		p := f.pass.child(s, i)
		if r.many {
			p.many = p
		}
		next := f.copyTo(p, r.exists)
		next.set(s.Replicas.Port, r.port)
		next.set(s.Replicas.Instance, r.instance)
		next.exec(s.Setup)
	}
}

func (f *frame) copyTo(p *pass, exists *term.Term) *frame {
	slots := make([]*term.Term, len(f.start))
	for i, slot := range f.Program.Slots {
		slots[i] = f.get(slot)
	}
	return f.newFrame(p, f.side, f.And(f.executed(), exists), slots, f.buffer, f.cursor)
}

// operands pairs args with what the first run passed at the same place.
func (f *frame) operands(part any, args ...*term.Term) operands {
	at := site{f.stmt, [2]any{part, f.laps}}
	if f.side == 1 {
		return operands{args, f.pass.twins[at]}
	}
	if f.pass.twins == nil {
		f.pass.twins = map[site][]*term.Term{}
	}
	f.pass.twins[at] = args
	return operands{args: args}
}
